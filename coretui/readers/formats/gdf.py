"""Reads GDF, the format of GUESS and Gephi: a table of nodes, and then a table of edges.

    nodedef> name VARCHAR, label VARCHAR, age INT DEFAULT 0
    a, Ada, 36
    b, "Bob, Jr.",
    edgedef> node1 VARCHAR, node2 VARCHAR, weight DOUBLE
    a, b, 0.5

Each table is a *section*. Its heading gives the title of each column, and may add a type and a
default. The types are not used. As in Gephi, an edge is undirected unless `directed` is true.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from coretui.graph.records import Records
from coretui.readers.formats.copied_values import CopiedValues
from coretui.readers.formats.declared import DeclaredGraph
from coretui.readers.formats.drawing import Drawing, colour
from coretui.readers.formats.gdf_cells import split_row
from coretui.readers.formats.unsupported import SECOND_GRAPH
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, count

_START = re.compile(
    r"""
    (?: \s*+ (?: \# | // ) .*+ \n )*+       # comment lines
    \s*+ (?: node | edge ) def \s* >
    """,
    re.IGNORECASE | re.VERBOSE,
)
_HEADING = re.compile(rb"(?i)[ \t]*(?P<kind>node|edge)def[ \t]*>(?P<columns>.*)\n")
_TYPE_AND_DEFAULT = re.compile(
    r"""
    (?<!\s) \s++
    (?: (?:var)?char | (?:tiny|small|big)?int(?:eger)? | long | double | float | bool(?:ean)?
      | default
    )
    \b .*
    """,
    re.IGNORECASE | re.VERBOSE,
)
_STRING_TYPE = re.compile(r"(?i)\s(?:var)?char\b")
_DEFAULT = re.compile(r"(?i)\sdefault\s+(?P<value>.*)")


class _Section(NamedTuple):
    """What a heading says of the table below it."""

    kind: str
    """Either 'node' or 'edge'; it is empty above the first heading."""
    titles: list[str]
    keys: list[str]
    """The titles in lower case."""
    defaults: dict[int, str]
    """The default of each column that has one, by the column's position."""
    field_columns: list[int]
    """In a table of edges, the positions of the columns that hold neither end."""
    string_titles: tuple[str, ...] = ()
    """The titles of the columns that are declared to hold strings."""

    @classmethod
    def of(cls, heading: re.Match[bytes]) -> "_Section":
        titles = []
        defaults = {}
        strings = []
        for column, declaration in enumerate(heading["columns"].decode().split(",")):
            declaration = declaration.strip()
            titles.append(_TYPE_AND_DEFAULT.sub("", declaration).strip("'\""))
            if _STRING_TYPE.search(declaration):
                strings.append(titles[-1])
            default = _DEFAULT.search(declaration)
            if default and (value := default["value"].strip("'\"")):
                defaults[column] = value
        keys = [title.lower() for title in titles]
        source = keys.index("node1") if "node1" in keys else 0
        target = keys.index("node2") if "node2" in keys else 1
        field_columns = [column for column in range(len(keys)) if column not in (source, target)]
        kind = heading["kind"].decode().lower()
        return cls(kind, titles, keys, defaults, field_columns, tuple(strings))

    def is_comment(self, cells: list[str]) -> bool:
        """Return whether a line that starts with # or // is a comment, and not a row.

        An id may start so too. Within a table, only a line that lacks the other cells is a comment.
        """
        return not self.kind or (len(cells) == 1 and len(self.titles) > 1)


class _NodeTable:
    """Adds the rows of a table of nodes. A row costs nothing for the cells that it leaves out."""

    def __init__(self, graph: DeclaredGraph, section: _Section, copied: CopiedValues) -> None:
        self._graph = graph
        self._copied = copied
        self._keys = section.keys[1:]
        self._titles = section.titles[1:]
        self._defaults = {
            section.titles[column]: value for column, value in section.defaults.items() if column
        }
        self._is_first_row = True

    def add(self, cells: list[str], offset: int) -> None:
        """Add the node in a row. Its id is the first cell, whatever that column is called."""
        id, *values = cells
        by_key = dict(zip(self._keys, values, strict=False))
        attributes = dict(zip(self._titles, values, strict=False))
        if self._is_first_row:  # It names all attributes, so that they keep the heading's order.
            attributes = dict.fromkeys(self._titles, "") | attributes
            self._is_first_row = False
        if self._defaults:
            self._copied.add(self._defaults, offset)
            for title, default in self._defaults.items():
                attributes[title] = attributes.get(title) or default
        size: Drawing = {"size": by_key["width"]} if "width" in by_key else {}
        self._graph.add_node(id, by_key, attributes, size | colour(by_key.get("color", "")))


class _EdgeTable:
    """Adds the rows of a table of edges. It looks only at the columns that are needed."""

    def __init__(self, graph: DeclaredGraph, section: _Section, copied: CopiedValues) -> None:
        self._graph = graph
        self._copied = copied
        self._section = section
        self._wanted_columns = {}
        for column in section.field_columns:
            if graph.fields.declare(section.titles[column]):
                self._wanted_columns[section.titles[column]] = column
        column_of = {key: column for column, key in enumerate(section.keys)}
        self._source_column = column_of.get("node1", 0)
        self._target_column = column_of.get("node2", 1)
        self._directed_column = column_of.get("directed")

    def add(self, cells: list[str], offset: int) -> None:
        """Add the edge in a row. Its ends are in the columns node1 and node2, or the first two."""
        is_directed = False
        if self._directed_column is not None:
            is_directed = self._cell(cells, self._directed_column).lower() in ("true", "1")
        self._graph.directed |= is_directed
        source = self._cell(cells, self._source_column)
        target = self._cell(cells, self._target_column)
        edge = self._graph.add_edge(source, target, is_directed)
        if self._wanted_columns:
            wanted = self._wanted_columns.items()
            values = {title: self._cell(cells, column) for title, column in wanted}
            if self._section.defaults:
                self._copied.add(values, offset)
            self._graph.fields.add(edge, values, offset)

    def _cell(self, cells: list[str], column: int) -> str:
        """Return a row's cell in a column, or the column's default if it is empty or missing."""
        if column < len(cells) and cells[column]:
            return cells[column]
        return self._section.defaults.get(column, "")


def recognises(document: Document, name: str) -> bool:
    """Return whether the document is GDF. `name`, the format's name, is not needed here."""
    return bool(_START.match(document.head))


def read(document: Document) -> Records:
    graph = DeclaredGraph(document)
    copied = CopiedValues(document)
    table: _NodeTable | _EdgeTable
    has_edge_section = False
    overlong_rows: list[int] = []
    for section, cells, offset in _rows(document):
        if not cells:  # The section's heading.
            for title in section.string_titles:
                graph.types[section.kind].declare(title, is_string=True)
            if section.kind == "edge":
                has_edge_section = True
                table = _EdgeTable(graph, section, copied)
            else:
                table = _NodeTable(graph, section, copied)
            continue
        if any(cells[len(section.titles) :]):
            overlong_rows.append(offset)
        try:
            table.add(cells, offset)
        except InputError as error:
            raise document.error(error.cause, offset) from None
    if not has_edge_section:
        document.warn("there is no edgedef> line; the file may be cut short")
    if overlong_rows:
        document.warn(
            f"{count(len(overlong_rows), 'row')} with more cells than columns "
            f"(first: line {document.line_number(overlong_rows[0])})"
        )
    return graph.finish(read)


def _rows(document: Document) -> Iterator[tuple[_Section, list[str], int]]:
    """Yield the section, the cells and the byte offset of each row. A heading has no cells."""
    data = document.data
    section = _Section(kind="", titles=[], keys=[], defaults={}, field_columns=[])
    offset = 0
    document.job.begin("parsing", len(data))
    while offset < len(data):
        if heading := _HEADING.match(data, offset):
            if section.kind == "edge" and heading["kind"].lower() == b"node":
                raise document.error(SECOND_GRAPH, offset)
            section = _Section.of(heading)
            end = heading.end()
            yield section, [], offset
        else:
            cells, end = split_row(data, offset)
            is_comment = cells[0].startswith(("#", "//")) and section.is_comment(cells)
            if any(cells) and not is_comment:
                if not section.kind:
                    raise document.error("expected nodedef> or edgedef>", offset)
                yield section, cells, offset
        document.job.advance(end - offset)
        offset = end
