"""GUESS and Gephi's GDF: a table of nodes under `nodedef>`, and one of edges under `edgedef>`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from coretui.graph.records import Records
from coretui.readers.formats.declared import DeclaredGraph
from coretui.readers.formats.drawing import Drawing, colour
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, count

_START = re.compile(r"(?i)(?:\s*+(?:#|//).*+\n)*+\s*+(?:node|edge)def\s*>")
_SECTION = re.compile(rb"(?i)[ \t]*(node|edge)def[ \t]*>(.*)\n")
# Writers seldom escape quotes, so one closes a cell only before a comma or the line's end.
_CELL = re.compile(
    rb"""[ \t]*+(?:
        "((?:[^"]++|"")*+)"
      | "((?:[^"\n]++|"(?![ \t]*+[,\n]))*+)"
      | '((?:[^'\n]++|'(?![ \t]*+[,\n]))*+)'
      | ([^,\n]*+)
    )[ \t]*+[,\n]""",
    re.VERBOSE,
)
_QUOTES = {1: '"', 2: '"', 3: "'"}
_COLUMN = re.compile(
    r"(?i)\s+(?:(?:var)?char|(?:tiny|small|big)?int(?:eger)?|long|double|float|boolean|default)\b.*"
)
_DEFAULT = re.compile(r"(?i)\sdefault\s+(.*)")


class _Section(NamedTuple):
    kind: str
    """'node' or 'edge'; empty above the first."""
    titles: list[str]
    keys: list[str]
    """The titles in lower case."""
    defaults: dict[int, str]
    """By column."""
    others: list[int]
    """Of edges, the columns that hold no end."""

    @classmethod
    def of(cls, heading: re.Match[bytes]) -> "_Section":
        declared = [column.strip() for column in heading[2].decode().split(",")]
        titles = [_COLUMN.sub("", column).strip("'\"") for column in declared]
        found = enumerate(map(_DEFAULT.search, declared))
        defaults = {at: default[1].strip("'\"") for at, default in found if default}
        keys = [title.lower() for title in titles]
        ends = [keys.index(key) if key in keys else at for at, key in enumerate(("node1", "node2"))]
        others = [at for at in range(len(keys)) if at not in ends]
        return cls(heading[1].decode().lower(), titles, keys, defaults, others)

    def filled(self, cells: list[str]) -> list[str]:
        cells = cells + [""] * (len(self.titles) - len(cells))
        return [cell or self.defaults.get(at, "") for at, cell in enumerate(cells)]


def recognises(document: Document, name: str) -> bool:
    return bool(_START.match(document.head))


def read(document: Document) -> Records:
    graph, sections = DeclaredGraph(document), set()
    overlong: list[int] = []
    for section, cells, offset in _rows(document):
        sections.add(section.kind)
        if not cells:
            for at in section.others if section.kind == "edge" else ():
                graph.fields.offer(section.titles[at])
            continue
        if any(cells[len(section.titles) :]):
            overlong.append(offset)
        try:
            if section.kind == "node":
                _add_node(graph, section, cells)
            else:
                _add_edge(graph, section, cells, offset)
        except InputError as error:
            raise document.error(error.cause, offset) from None
    if "edge" not in sections:
        document.warnings.append("there is no edgedef> line; the file may be cut short")
    if overlong:
        document.warnings.append(
            f"{count(len(overlong), 'row')} with more cells than columns "
            f"(first: line {document.line_number(overlong[0])})"
        )
    return graph.finish(read)


def _add_node(graph: DeclaredGraph, section: _Section, cells: list[str]) -> None:
    """The id comes first, whatever its column is called."""
    known = dict(zip(section.keys[1:], cells[1:], strict=False))
    attributes = dict(zip(section.titles[1:], section.filled(cells)[1:], strict=False))
    size: Drawing = {"size": known["width"]} if "width" in known else {}
    graph.add_node(cells[0], known, attributes, size | colour(known.get("color", "")))


def _add_edge(graph: DeclaredGraph, section: _Section, cells: list[str], offset: int) -> None:
    """The ends come first, unless they are named."""
    cells = section.filled(cells) if section.defaults else cells
    known = dict(zip(section.keys, cells, strict=False))
    source, target = [*cells, ""][:2]
    is_directed = known.get("directed", "").lower() in ("true", "1")
    graph.directed |= is_directed
    one_way = is_directed or "directed" not in section.keys
    edge = graph.add_edge(known.get("node1", source), known.get("node2", target), one_way)
    if graph.fields.wanted:
        values = {section.titles[at]: cells[at] for at in section.others if at < len(cells)}
        graph.fields.add(edge, values, offset)


def _rows(document: Document) -> Iterator[tuple[_Section, list[str], int]]:
    """Each row's section, cells and offset. A section's own line has no cells."""
    data, offset, section = document.data, 0, _Section("", [], [], {}, [])
    document.job.begin("parsing", len(data))
    while offset < len(data):
        if heading := _SECTION.match(data, offset):
            if section.kind == "edge" and heading[1].lower() == b"node":
                cause = "a second graph starts here; save each in a file of its own"
                raise document.error(cause, offset)
            section, end = _Section.of(heading), heading.end()
            yield section, [], offset
        else:
            cells, end = _cells(data, offset)
            is_comment = cells[0].startswith(("#", "//")) and (
                not section.kind or (len(cells) == 1 and len(section.titles) > 1)
            )
            if any(cells) and not is_comment:
                if not section.kind:
                    raise document.error("expected nodedef> or edgedef>", offset)
                yield section, cells, offset
        document.job.advance(end - offset)
        offset = end


def _cells(data: bytes, offset: int) -> tuple[list[str], int]:
    """The row that starts at an offset, and where it ends."""
    cells = []
    for cell in _CELL.finditer(data, offset):
        group = cell.lastindex or 0
        text = cell[group].decode().strip()
        if mark := _QUOTES.get(group):
            text = text.replace(mark * 2, mark).replace(f"\\{mark}", mark)
        cells.append(text)
        if cell[0].endswith(b"\n"):
            return cells, cell.end()
    return cells, len(data)
