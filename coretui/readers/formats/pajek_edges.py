"""Reads the edges of a Pajek network from its three kinds of section.

    *Edges          *Edgeslist      *Matrix
    1 2 0.5         1 2 3           0 1 1
    1 3                             1 0 0
                                    1 0 0

`*Arcs` and `*Arcslist` are the directed forms. A line may start with the number of a *relation*,
a type of edge, as in `2: 1 3`. Some writers give the ends by label, and not by number.

An edge is returned as two *positions*: indices into `ids`, the sorted numbers of all vertices.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from coretui.graph.notes import DIRECTIONS_NOTE, WEIGHTS_NOTE
from coretui.readers.formats.pajek_sections import LIST_KINDS, PAIR_KINDS, Section
from coretui.readers.formats.pajek_vertices import Vertices
from coretui.readers.source.document import Document
from coretui.readers.tables.numeric_rows import (
    LARGEST_INDEX,
    NO_ENDS,
    NumericRows,
    first_true,
    is_symmetric,
    numeric_rows,
    quote_line,
    warn_if_short,
    within,
)
from coretui.readers.tables.rows import Dialect
from coretui.runtime.errors import quote
from coretui.runtime.kernel import Array

_NO_VERTEX = -1


class SectionSummary(NamedTuple):
    """What was found in a section of edges."""

    section: Section
    edge_count: int
    has_weights: bool
    has_relations: bool
    """Whether any line starts with the number of a relation."""


class EdgeBatch(NamedTuple):
    """The edges in a batch of lines."""

    lines: NumericRows
    cells: Array
    """A row for each edge, with the indices of its two ends among the cells of `lines`."""
    numbers: Array
    """The values of those cells: vertex numbers, or NaN where a cell is no number."""
    source_column: Array
    """For each line, the column of its first end: 1 if a relation comes before it, or else 0."""

    def rows(self) -> Array:
        """Return the row of `lines` that each edge is in."""
        return np.searchsorted(self.lines.starts, self.cells[:, 0], "right") - 1

    def offset_of(self, cell: int) -> int:
        """Return the byte offset of the line that a cell is in."""
        row = np.searchsorted(self.lines.starts, cell, "right") - 1
        return int(self.lines.offsets[row])


def read_listed_edges(
    document: Document, sections: list[Section], vertices: Vertices, dialect: Dialect
) -> tuple[Array, Array, list[SectionSummary]]:
    """Read sections of pairs and lists. Return `ids`, the edges, and each section's summary."""
    parts = [np.empty((0, 2))]
    summaries = []
    for section in sections:
        section_parts, summary = _read_section(document, section, dialect)
        parts += section_parts
        summaries.append(summary)
    numbers = np.concatenate(parts)
    ids = _vertex_ids(vertices, numbers)
    if len(ids) and ids[0] == 0:
        document.note("vertices are numbered from 0")
    edges = _positions(ids, numbers)
    if (edges == _NO_VERTEX).any():
        batches: list[EdgeBatch] = []
        for section in sections:
            batches += edge_batches(document, section, dialect)
        edges = _positions_by_label(document, batches, vertices, ids)
    return ids, edges, summaries


def _read_section(
    document: Document, section: Section, dialect: Dialect
) -> tuple[list[Array], SectionSummary]:
    """Return the vertex numbers of a section's edges, batch by batch, and its summary."""
    parts = []
    has_weights = False
    has_relations = False
    for batch in edge_batches(document, section, dialect):
        parts.append(batch.numbers)
        has_relations |= bool(batch.source_column.any())
        if section.kind in PAIR_KINDS:
            has_third_cell = batch.lines.widths > batch.source_column + 2
            has_weights |= bool((has_third_cell & _is_data(batch.lines)).any())
    edge_count = sum(map(len, parts))
    if section.numbers and section.kind in PAIR_KINDS:
        warn_if_short(document, section.numbers[0], edge_count, "edge")
    return parts, SectionSummary(section, edge_count, has_weights, has_relations)


def edge_batches(document: Document, section: Section, dialect: Dialect) -> Iterator[EdgeBatch]:
    """Yield the edges in a section of pairs or of lists, a batch of lines at a time."""
    for lines in numeric_rows(document, section.start, section.stop, dialect):
        source_column = _starts_with_relation(lines).astype(np.int64)
        source_cells = lines.starts + source_column
        is_data = _is_data(lines)
        if section.kind in LIST_KINDS:
            row, column = lines.places()
            target_cells = np.flatnonzero((column > source_column[row]) & is_data[row])
            cells = np.column_stack((source_cells[row[target_cells]], target_cells))
            # Lists may give a vertex number a minus sign.
            numbers = np.abs(lines.values[cells])
        else:
            _check_pairs(document, lines, source_column, is_data)
            cells = source_cells[is_data, None] + np.arange(2)
            numbers = lines.values[cells]
        if len(cells) and section.kind.startswith("arcs"):
            document.note(DIRECTIONS_NOTE)
        yield EdgeBatch(lines, cells, numbers, source_column)


def _is_data(lines: NumericRows) -> Array:
    """Return which lines are not comments. A dialect that allows `#tag` lets `%` through too."""
    return lines.first_bytes() != ord("%")


def _starts_with_relation(lines: NumericRows) -> Array:
    """Return which lines start with the number of a relation, as `1: 2 3` does."""
    text, cell_ends = lines.rows.cells
    first_byte = lines.first_bytes()
    last_byte = text[cell_ends[lines.starts + 1] - 1]
    return (last_byte == ord(":")) & (first_byte >= ord("0")) & (first_byte <= ord("9"))


def _check_pairs(
    document: Document, lines: NumericRows, source_column: Array, is_data: Array
) -> None:
    """Refuse a line with fewer than two ends, and note whether any has a weight other than 1."""
    short_row = first_true(is_data & (lines.widths < source_column + 2))
    if short_row is not None:
        offset = lines.offsets[short_row]
        raise document.error(f"expected two vertices, not {quote_line(document, offset)}", offset)
    weights = lines.column(source_column + 2)[is_data]
    if (~np.isnan(weights) & (weights != 1)).any():
        document.note(WEIGHTS_NOTE)


def _vertex_ids(vertices: Vertices, numbers: Array) -> Array:
    """Return the sorted numbers of all vertices, given the numbers that the edges use."""
    if vertices.declared is None:
        return np.unique(numbers[within(numbers, LARGEST_INDEX, 0)]).astype(np.int64)
    if len(vertices.labels) == vertices.declared:
        return np.array(sorted(vertices.labels), np.int64)
    # Pajek numbers n vertices from 1 to n, but some writers from 0 to n - 1.
    uses_n = vertices.declared in vertices.labels or (numbers == vertices.declared).any()
    starts_at_zero = 0 in vertices.labels or ((numbers == 0).any() and not uses_n)
    first = 0 if starts_at_zero else 1
    return np.arange(first, first + vertices.declared)


def _positions(ids: Array, numbers: Array) -> Array:
    """Return the position of each number among the ids, or _NO_VERTEX if it is none of them."""
    if not len(ids):
        return np.full(numbers.shape, _NO_VERTEX)
    are_consecutive = ids[-1] - ids[0] == len(ids) - 1
    if are_consecutive:
        is_known = within(numbers, int(ids[-1]), int(ids[0]))
        return np.where(is_known, numbers - ids[0], _NO_VERTEX).astype(np.int64)
    positions = np.searchsorted(ids, numbers)
    return np.where(ids.take(positions, mode="clip") == numbers, positions, _NO_VERTEX)


def _positions_by_label(
    document: Document, batches: list[EdgeBatch], vertices: Vertices, ids: Array
) -> Array:
    """Return the edges of a file in which some ends are no vertex number.

    If every end is a label, all are read as labels, even those that look like numbers. Otherwise
    numbers are vertex numbers, and only the other ends are labels.
    """
    uses = Counter(vertices.labels.values())
    positions = _positions(ids, np.array(list(vertices.labels), float)).tolist()
    labelled = zip(vertices.labels.values(), positions, strict=True)
    position_of = {label: position for label, position in labelled if label and uses[label] == 1}
    parts = []
    for batch in batches:
        document.job.check()
        of_each_cell = [position_of.get(text, _NO_VERTEX) for text in batch.lines.rows.texts()]
        parts.append(np.array(of_each_cell, np.int64)[batch.cells])
    if any((edges == _NO_VERTEX).any() for edges in parts):
        for batch, edges in zip(batches, parts, strict=True):
            np.copyto(edges, _positions(ids, batch.numbers), where=~np.isnan(batch.numbers))
            _refuse_unknown_ends(document, batch, edges, uses)
    document.note("edges give their ends by label")
    return np.concatenate([NO_ENDS, *parts])


def _refuse_unknown_ends(
    document: Document, batch: EdgeBatch, edges: Array, label_uses: Counter[str]
) -> None:
    unknown = first_true(edges.reshape(-1) == _NO_VERTEX)
    if unknown is None:
        return
    cell = int(batch.cells.flat[unknown])
    text = batch.lines.rows.cell(cell)
    cause = "labels several vertices" if label_uses[text] > 1 else "is not a declared vertex"
    raise document.error(f"{quote(text)} {cause}", batch.offset_of(cell))


def read_matrix(document: Document, section: Section, vertices: Vertices) -> Array:
    """Return the edges of a `*Matrix` section. A row may be wrapped over several lines.

    In a two-mode network, the matrix may have rows only for the first mode, and columns only for
    the second.
    """
    if not vertices.declared:
        raise document.error("a matrix needs a '*Vertices' line before it", section.offset)
    nonzero, found = _nonzero_indices(document, section)
    size = vertices.declared
    is_two_mode = 0 < vertices.first_mode < size and found != size * size
    height = vertices.first_mode if is_two_mode else size
    first_column = vertices.first_mode if is_two_mode else 0
    width = size - first_column
    if found != height * width:
        # With a value missing or extra, every later one would land on the wrong pair.
        cause = f"a {height} by {width} matrix has {height * width:,} values, not {found:,}"
        raise document.error(cause, section.offset)
    edges = np.column_stack((nonzero // width, first_column + nonzero % width))
    if not is_two_mode and not is_symmetric(edges):
        document.note(DIRECTIONS_NOTE)
    return edges


def _nonzero_indices(document: Document, section: Section) -> tuple[Array, int]:
    """Return the indices of a section's values that are not zero, and the number of all values."""
    parts = [np.empty(0, np.int64)]
    found = 0
    for lines in numeric_rows(document, section.start, section.stop):
        word = first_true(np.isnan(lines.values))
        if word is not None:
            row, _ = lines.places()
            cause = f"expected a number, not {quote(lines.rows.cell(word))}"
            raise document.error(cause, lines.offsets[row[word]])
        if ((lines.values != 0) & (lines.values != 1)).any():
            document.note(WEIGHTS_NOTE)
        parts.append(np.flatnonzero(lines.values) + found)
        found += len(lines.values)
    return np.concatenate(parts), found
