"""GUESS and Gephi's GDF: a table of nodes under `nodedef>`, and one of edges under `edgedef>`."""

import re
from collections.abc import Iterator

from coretui.graph.records import Records
from coretui.readers.formats.declared import DeclaredGraph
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


def recognises(document: Document, name: str) -> bool:
    return bool(_START.match(document.head))


def read(document: Document) -> Records:
    graph, sections = DeclaredGraph(document), set()
    overlong: list[int] = []
    for section, columns, cells, offset in _rows(document):
        sections.add(section)
        if not cells:
            continue
        if any(cells[len(columns) :]):
            overlong.append(offset)
        try:
            _add(graph, section, cells, dict(zip(columns, cells, strict=False)))
        except InputError as error:
            raise document.error(error.cause, offset) from None
    if "edge" not in sections:
        document.warnings.append("there is no edgedef> line; the file may be cut short")
    if overlong:
        document.warnings.append(
            f"{count(len(overlong), 'row')} with more cells than columns "
            f"(first: line {document.line_number(overlong[0])})"
        )
    return graph.finish()


def _add(graph: DeclaredGraph, section: str, cells: list[str], attributes: dict[str, str]) -> None:
    """The id comes first, whatever its column is called. So do the ends, unless named."""
    if section == "node":
        attributes.pop(next(iter(attributes)))
        graph.add_node(cells[0], attributes)
        return
    source, target = [*cells, ""][:2]
    graph.add_edge(attributes.get("node1", source), attributes.get("node2", target), attributes)
    graph.directed |= attributes.get("directed", "").lower() in ("true", "1")


def _rows(document: Document) -> Iterator[tuple[str, list[str], list[str], int]]:
    """Each row's section, columns, cells and offset. A section's own line has no cells."""
    data, offset, section = document.data, 0, ""
    columns: list[str] = []
    document.job.begin("parsing", len(data))
    while offset < len(data):
        if heading := _SECTION.match(data, offset):
            if section == "edge" and heading[1].lower() == b"node":
                cause = "a second graph starts here; save each in a file of its own"
                raise document.error(cause, offset)
            section, end = heading[1].decode().lower(), heading.end()
            declared = heading[2].decode().lower().split(",")
            columns = [_COLUMN.sub("", column.strip()).strip("'\"") for column in declared]
            yield section, columns, [], offset
        else:
            cells, end = _cells(data, offset)
            is_comment = cells[0].startswith(("#", "//")) and (
                not section or (len(cells) == 1 and len(columns) > 1)
            )
            if any(cells) and not is_comment:
                if not section:
                    raise document.error("expected nodedef> or edgedef>", offset)
                yield section, columns, cells, offset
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
