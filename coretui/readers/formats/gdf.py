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
from coretui.readers.formats.declared import DeclaredGraph
from coretui.readers.formats.drawing import Drawing, colour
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
# Writers seldom escape quotes, so one closes a cell only before a comma or the line's end.
_CELL = re.compile(
    rb"""
    [ \t]*+
    (?: " ( (?: [^"]++ | "" )*+ ) "                         # 1: quoted as in CSV
      | " ( (?: [^"\n]++ | " (?![ \t]*+[,\n]) )*+ ) "       # 2: with unescaped quotes inside
      | ' ( (?: [^'\n]++ | ' (?![ \t]*+[,\n]) )*+ ) '       # 3: the same in single quotes
      | ' ( (?: [^'\\]++ | '' | \\'? )*+ ) '                # 4: in single quotes, on several lines
      | ( [^,\n]*+ )                                        # 5: unquoted
    )
    [ \t]*+ [,\n]
    """,
    re.VERBOSE,
)
_QUOTE_BY_GROUP = {1: '"', 2: '"', 3: "'", 4: "'"}
_TYPE_AND_DEFAULT = re.compile(
    r"""
    \s+
    (?: (?:var)?char | (?:tiny|small|big)?int(?:eger)? | long | double | float | bool(?:ean)?
      | default
    )
    \b .*
    """,
    re.IGNORECASE | re.VERBOSE,
)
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

    @classmethod
    def of(cls, heading: re.Match[bytes]) -> "_Section":
        titles = []
        defaults = {}
        for column, declaration in enumerate(heading["columns"].decode().split(",")):
            declaration = declaration.strip()
            titles.append(_TYPE_AND_DEFAULT.sub("", declaration).strip("'\""))
            if default := _DEFAULT.search(declaration):
                defaults[column] = default["value"].strip("'\"")
        keys = [title.lower() for title in titles]
        source = keys.index("node1") if "node1" in keys else 0
        target = keys.index("node2") if "node2" in keys else 1
        field_columns = [column for column in range(len(keys)) if column not in (source, target)]
        return cls(heading["kind"].decode().lower(), titles, keys, defaults, field_columns)

    def with_defaults(self, cells: list[str]) -> list[str]:
        """Return a row's cells, with those that are empty or missing set to their defaults."""
        padded = cells + [""] * (len(self.titles) - len(cells))
        return [cell or self.defaults.get(column, "") for column, cell in enumerate(padded)]

    def is_comment(self, cells: list[str]) -> bool:
        """Return whether a line that starts with # or // is a comment, and not a row.

        An id may start so too. Within a table, only a line that lacks the other cells is a comment.
        """
        return not self.kind or (len(cells) == 1 and len(self.titles) > 1)


def recognises(document: Document, name: str) -> bool:
    """Return whether the document is GDF. `name`, the format's name, is not needed here."""
    return bool(_START.match(document.head))


def read(document: Document) -> Records:
    graph = DeclaredGraph(document)
    has_edge_section = False
    overlong_rows: list[int] = []
    for section, cells, offset in _rows(document):
        if not cells:  # The section's heading.
            if section.kind == "edge":
                has_edge_section = True
                for column in section.field_columns:
                    graph.fields.declare(section.titles[column])
            continue
        if any(cells[len(section.titles) :]):
            overlong_rows.append(offset)
        try:
            if section.kind == "node":
                _add_node(graph, section, cells)
            else:
                _add_edge(graph, section, cells, offset)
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


def _add_node(graph: DeclaredGraph, section: _Section, cells: list[str]) -> None:
    """Add the node in a row. Its id is the first cell, whatever that column is called."""
    by_key = dict(zip(section.keys[1:], cells[1:], strict=False))
    attributes = dict(zip(section.titles[1:], section.with_defaults(cells)[1:], strict=False))
    size: Drawing = {"size": by_key["width"]} if "width" in by_key else {}
    graph.add_node(cells[0], by_key, attributes, size | colour(by_key.get("color", "")))


def _add_edge(graph: DeclaredGraph, section: _Section, cells: list[str], offset: int) -> None:
    """Add the edge in a row. Its ends are in the columns node1 and node2, or else the first two."""
    if section.defaults:
        cells = section.with_defaults(cells)
    by_key = dict(zip(section.keys, cells, strict=False))
    second_cell = cells[1] if len(cells) > 1 else ""
    is_directed = by_key.get("directed", "").lower() in ("true", "1")
    graph.directed |= is_directed
    source = by_key.get("node1", cells[0])
    target = by_key.get("node2", second_cell)
    edge = graph.add_edge(source, target, is_directed)
    if graph.fields.wanted:
        values = {
            section.titles[column]: cells[column]
            for column in section.field_columns
            if column < len(cells)
        }
        graph.fields.add(edge, values, offset)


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
            cells, end = _split_row(data, offset)
            is_comment = cells[0].startswith(("#", "//")) and section.is_comment(cells)
            if any(cells) and not is_comment:
                if not section.kind:
                    raise document.error("expected nodedef> or edgedef>", offset)
                yield section, cells, offset
        document.job.advance(end - offset)
        offset = end


def _split_row(data: bytes, offset: int) -> tuple[list[str], int]:
    """Return the cells of the row that starts at an offset, and the offset of the next row."""
    cells = []
    for cell in _CELL.finditer(data, offset):
        group = cell.lastindex or 0
        text = cell[group].decode().strip()
        if mark := _QUOTE_BY_GROUP.get(group):
            # A quote inside a cell may be escaped by doubling it, or by a backslash.
            text = text.replace(mark + mark, mark).replace(f"\\{mark}", mark)
        cells.append(text)
        if cell[0].endswith(b"\n"):
            return cells, cell.end()
    return cells, len(data)
