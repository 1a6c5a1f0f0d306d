"""Pajek networks (.net) and projects (.paj): `*Vertices`, then sections of arcs and edges."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from coretui.graph.names import Names
from coretui.graph.records import Records
from coretui.readers.formats.naming import choose_names, require_room_for
from coretui.readers.source.document import Document, Format
from coretui.readers.tables.numeric_rows import (
    LARGEST_INDEX,
    NO_ENDS,
    NumericRows,
    data_lines,
    first_true,
    is_symmetric,
    numeric_rows,
    quote_line,
    warn_at,
    warn_if_short,
    whole_numbers,
    within,
)
from coretui.readers.tables.rows import ALL_COMMENTS, NO_COMMENTS, Dialect, split_rows
from coretui.runtime.errors import count, quote
from coretui.runtime.kernel import Array

_SIGNATURE = re.compile(
    r"^[ \t]*\*(vertices[ \t]+\d|(arcs|edges)(list)?[ \t]*$)", re.IGNORECASE | re.MULTILINE
)
_HEADING = re.compile(rb"[ \t]*\*[ \t]*([A-Za-z]*)(.*)\n")
_PAIRS = ("arcs", "edges", "links")
_LISTS = ("arcslist", "edgeslist")
_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")
_IGNORED = ("description", "end")


class Section(NamedTuple):
    kind: str
    numbers: list[int]
    """Those that follow the keyword."""
    offset: int
    start: int
    stop: int


class Vertices(NamedTuple):
    declared: int | None
    first_mode: int
    """How many vertices the first side of a two-mode network has; otherwise 0."""
    labels: dict[int, str]
    """Of those that have a line."""


class Ends(NamedTuple):
    """Edges as (m, 2) positions among the cells of a batch."""

    batch: NumericRows
    cells: Array
    numbers: Array

    def offset(self, cell: int) -> int:
        return int(self.batch.offsets[np.searchsorted(self.batch.starts, cell, "right") - 1])


def recognises(document: Document) -> bool:
    return "*" in document.head and _SIGNATURE.search(document.head) is not None


def read(document: Document) -> Records:
    heading, sections = _first_network(document)
    vertices = _vertices(document, heading) if heading else Vertices(None, 0, {})
    if not sections:
        document.warnings.append("there is no section of arcs or edges; the file may be cut short")
    listed = [section for section in sections if section.kind != "matrix"]
    ids, ends = _listed_edges(document, listed, vertices)
    matrices = [_matrix(document, part, vertices) for part in sections if part.kind == "matrix"]
    ends = np.concatenate([ends, *matrices])
    if not any(vertices.labels.values()):
        return Records(ends, Names.of_integers(ids))
    labels = [vertices.labels.get(id) for id in ids.tolist()]
    names = choose_names(document, [*map(str, ids.tolist())], labels)
    return Records(ends, names)


def _headings(document: Document) -> Iterator[re.Match[bytes]]:
    data, at = document.data, 0
    while (star := data.find(b"*", at)) >= 0:
        document.job.check()
        if match := _HEADING.match(data, data.rfind(b"\n", 0, star) + 1):
            yield match
        at = document.next_line(star)


def _sections(document: Document) -> Iterator[Section]:
    headings = _headings(document)
    heading = next(headings, None)
    offset, line = next(data_lines(document, "%#"), (0, ""))
    if heading is None:
        raise document.error(f"expected '*Vertices', not {quote(line)}", offset)
    if offset < heading.start():
        warn_at(document, offset, "text before the first section was ignored")
    while heading:
        following = next(headings, None)
        stop = following.start() if following else len(document.data)
        numbers = whole_numbers(heading[2].decode().partition("%")[0].split(maxsplit=2))
        yield Section(heading[1].decode().lower(), numbers, heading.start(), heading.end(), stop)
        heading = following


def _first_network(document: Document) -> tuple[Section | None, list[Section]]:
    """Its `*Vertices` section, and those that hold its edges."""
    vertices, previous = None, ""
    edges: list[Section] = []
    for section in _sections(document):
        kind = section.kind
        own_vertices = kind == "vertices" and previous not in _OTHER_OBJECTS
        if (own_vertices and vertices) or (kind == "network" and (vertices or edges)):
            warn_at(document, section.offset, "another network starts; only the first was read")
            break
        if own_vertices:
            vertices = section
        elif kind in (*_PAIRS, *_LISTS, "matrix"):
            edges.append(section)
        elif kind not in ("network", "vertices", *_OTHER_OBJECTS, *_IGNORED):
            line = quote_line(document, section.offset)
            raise document.error(f"the section {line} is not supported", section.offset)
        previous = kind
    return vertices, edges


def _vertices(document: Document, section: Section) -> Vertices:
    if not section.numbers:
        raise document.error("expected a number after '*Vertices'", section.offset)
    declared, first_mode = [*section.numbers, 0][:2]
    require_room_for(document, declared, section.offset)
    if first_mode > declared:
        raise document.error("the first mode has more vertices than the network", section.offset)
    lines = list(_vertex_lines(document, section))
    labels: dict[int, str] = {}
    highest = declared - any(id == 0 for _, id, _ in lines)
    for offset, id, label in lines:
        if id in labels:
            raise document.error(f"vertex {id} is listed twice", offset)
        # A complete list may number its vertices as it likes, as networkx allows.
        if len(labels) == declared or (id > highest and len(lines) != declared):
            cause = f"vertex {id} is beyond the {count(declared, 'vertex', 'vertices')} declared"
            raise document.error(cause, offset)
        labels[id] = label
    return Vertices(declared, first_mode, labels)


def _vertex_lines(document: Document, section: Section) -> Iterator[tuple[int, int, str]]:
    for rows in split_rows(document, Dialect(first=0, second=1), section.start, section.stop):
        cells = rows.texts()
        for offset, id, label in zip(rows.offsets.tolist(), cells[::2], cells[1::2], strict=True):
            numbers = whole_numbers([id])
            if not numbers or numbers[0] > LARGEST_INDEX:
                raise document.error(f"expected a vertex number, not {quote(id)}", offset)
            yield offset, numbers[0], label


def _listed_edges(
    document: Document, sections: list[Section], vertices: Vertices
) -> tuple[Array, Array]:
    """The sorted vertex numbers, and the edges as positions among them."""
    # Where an end may be the label `#tag`, a line that starts that way is no comment.
    tagged = any(label.startswith("#") for label in vertices.labels.values())
    dialect = Dialect(comments=NO_COMMENTS if tagged else ALL_COMMENTS)
    parts = [np.empty((0, 2))]
    for section in sections:
        found = [ends.numbers for ends in _ends(document, section, dialect)]
        if section.numbers and section.kind in _PAIRS:
            warn_if_short(document, section.numbers[0], sum(map(len, found)), "edge")
        parts += found
    numbers = np.concatenate(parts)
    ids = _ids(vertices, numbers)
    if len(ids) and ids[0] == 0:
        document.notes.append("vertices are numbered from 0")
    positions = _positions(ids, numbers)
    if (positions < 0).any():
        batches = [ends for section in sections for ends in _ends(document, section, dialect)]
        positions = _by_label(document, batches, vertices, ids)
    return ids, positions


def _ids(vertices: Vertices, numbers: Array) -> Array:
    if vertices.declared is None:
        return np.unique(numbers[within(numbers, LARGEST_INDEX, 0)]).astype(np.int64)
    if len(vertices.labels) == vertices.declared:
        return np.array(sorted(vertices.labels), np.int64)
    uses_last = vertices.declared in vertices.labels or (numbers == vertices.declared).any()
    from_zero = 0 in vertices.labels or ((numbers == 0).any() and not uses_last)
    return np.arange(vertices.declared) + (0 if from_zero else 1)


def _positions(ids: Array, numbers: Array) -> Array:
    """-1 for a number that is not among the ids."""
    if not len(ids):
        return np.full(numbers.shape, -1)
    if ids[-1] - ids[0] == len(ids) - 1:
        known = within(numbers, int(ids[-1]), int(ids[0]))
        return np.where(known, numbers - ids[0], -1).astype(np.int64)
    positions = np.searchsorted(ids, numbers)
    return np.where(ids.take(positions, mode="clip") == numbers, positions, -1)


def _ends(document: Document, section: Section, dialect: Dialect) -> Iterator[Ends]:
    for batch in numeric_rows(document, section.start, section.stop, dialect):
        first = _has_relation(batch).astype(np.int64)
        is_data = batch.first_bytes() != ord("%")
        if section.kind in _LISTS:
            row, column = batch.places()
            targets = np.flatnonzero((column > first[row]) & is_data[row])
            cells = np.column_stack(((batch.starts + first)[row[targets]], targets))
            # Lists may give a vertex number a minus sign.
            numbers = np.abs(batch.values[cells])
        else:
            _check_pairs(document, batch, first, is_data)
            cells = (batch.starts + first)[is_data, None] + np.arange(2)
            numbers = batch.values[cells]
        if len(cells) and section.kind.startswith("arcs"):
            document.notes.append("directions ignored")
        yield Ends(batch, cells, numbers)


def _has_relation(batch: NumericRows) -> Array:
    """Which rows start with the number of a relation, as `1: 2 3` does."""
    text, ends = batch.rows.cells
    initial, final = batch.first_bytes(), text[ends[batch.starts + 1] - 1]
    marked: Array = (final == ord(":")) & (initial >= ord("0")) & (initial <= ord("9"))
    return marked


def _check_pairs(document: Document, batch: NumericRows, first: Array, is_data: Array) -> None:
    if (bad := first_true(is_data & (batch.widths < first + 2))) is not None:
        offset = batch.offsets[bad]
        raise document.error(f"expected two vertices, not {quote_line(document, offset)}", offset)
    weights = batch.column(first + 2)[is_data]
    if (~np.isnan(weights) & (weights != 1)).any():
        document.notes.append("weights ignored")


def _by_label(document: Document, batches: list[Ends], vertices: Vertices, ids: Array) -> Array:
    """Ends given by label. Unless all of them are, those that are numbers mean vertex numbers."""
    uses = Counter(vertices.labels.values())
    places = _positions(ids, np.array(list(vertices.labels), float)).tolist()
    labelled = zip(vertices.labels.values(), places, strict=True)
    place_of = {label: place for label, place in labelled if label and uses[label] == 1}
    parts = []
    for ends in batches:
        document.job.check()
        texts = ends.batch.rows.texts()
        parts.append(np.array([place_of.get(text, -1) for text in texts], np.int64)[ends.cells])
    if any((part < 0).any() for part in parts):
        for ends, part in zip(batches, parts, strict=True):
            np.copyto(part, _positions(ids, ends.numbers), where=~np.isnan(ends.numbers))
            if (bad := first_true(part.reshape(-1) < 0)) is not None:
                cell = int(ends.cells.flat[bad])
                text = ends.batch.rows.cell(cell)
                cause = "labels several vertices" if uses[text] > 1 else "is not a declared vertex"
                raise document.error(f"{quote(text)} {cause}", ends.offset(cell))
    document.notes.append("edges give their ends by label")
    return np.concatenate([NO_ENDS, *parts])


def _matrix(document: Document, section: Section, vertices: Vertices) -> Array:
    """Positions among the vertices. A row may be wrapped over several lines."""
    if not vertices.declared:
        raise document.error("a matrix needs a '*Vertices' line before it", section.offset)
    places, found = _nonzero_places(document, section)
    size, first_mode = vertices.declared, vertices.first_mode
    two_mode = 0 < first_mode < size and found != size * size
    rows, columns = (first_mode, size - first_mode) if two_mode else (size, size)
    if found != rows * columns:
        # With a value missing or extra, every later one would land on the wrong pair.
        cause = f"a {rows} by {columns} matrix has {rows * columns:,} values, not {found:,}"
        raise document.error(cause, section.offset)
    ends = np.column_stack((places // columns, places % columns + size - columns))
    if not two_mode and not is_symmetric(ends):
        document.notes.append("directions ignored")
    return ends


def _nonzero_places(document: Document, section: Section) -> tuple[Array, int]:
    """Which values are not zero, and how many values there are."""
    places, found = [np.empty(0, np.int64)], 0
    for batch in numeric_rows(document, section.start, section.stop):
        if (bad := first_true(np.isnan(batch.values))) is not None:
            offset = batch.offsets[batch.places()[0][bad]]
            raise document.error(f"expected a number, not {quote(batch.rows.cell(bad))}", offset)
        if ((batch.values != 0) & (batch.values != 1)).any():
            document.notes.append("weights ignored")
        places.append(np.flatnonzero(batch.values) + found)
        found += len(batch.values)
    return np.concatenate(places), found


PAJEK = Format("pajek", "Pajek", recognises, read)
