"""Reads the graph files of METIS and Chaco: a header, and then a line of neighbours for each node.

    % 3 nodes and 2 edges: the path 1 - 2 - 3
    3 2
    2
    1 3
    2

Line i below the header belongs to node i, so blank lines count, and each edge is listed at both of
its ends. The header is `nodes edges [fmt [ncon]]`. The three digits of `fmt` say whether each line
starts with the node's size, whether `ncon` node weights follow, and whether a weight follows each
neighbour.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.notes import WEIGHTS_NOTE
from coretui.graph.records import Records
from coretui.readers.formats.edge_fields import NumberCells, lazy_numbers
from coretui.readers.formats.naming import (
    numbered_records,
    require_room_for,
    without_reverse_records,
)
from coretui.readers.source.document import Document, Format
from coretui.readers.tables.numeric_rows import (
    LARGEST_INDEX,
    NO_ENDS,
    NumericRows,
    data_lines,
    first_true,
    is_symmetric,
    numeric_rows,
    warn_if_short,
    whole_numbers,
    within,
)
from coretui.runtime.errors import count, quote
from coretui.runtime.kernel import Array

_SUFFIXES = (".graph", ".metis", ".chaco")
_FORMAT_CODES = (0, 1, 10, 11, 100, 101, 110, 111)
_COMMENT_LINE = re.compile(rb"\n[ \t]*[%#]")
# This much is judged first, so that a large edge list is ruled out without being parsed whole.
_SAMPLE_BYTES = 32 * 1024


class _Header(NamedTuple):
    nodes: int
    edges: int
    node_values: int
    """How many cells precede the neighbours on each line: the node's size and weights."""
    has_edge_weights: bool
    width: int
    """How many cells the header itself has."""
    offset: int

    @property
    def cells_per_neighbour(self) -> int:
        return 2 if self.has_edge_weights else 1


class _Fault(NamedTuple):
    """A reason why the lines are not valid METIS."""

    cause: str
    offset: int


@dataclass
class _Body:
    """What the lines below the header hold."""

    ends: Array
    """A row (node, neighbour) for each neighbour that is listed."""
    line_count: int
    """The number of lines, with blank ones but without comments."""
    last_node: int = 0
    """The last node whose line is not blank."""
    widths: set[int] = field(default_factory=set)
    """The numbers of cells that occur on a line."""
    fault: _Fault | None = None
    """The first one in the file, if there is any."""

    def loop_count(self) -> int:
        return int(np.count_nonzero(self.ends[:, 0] == self.ends[:, 1]))

    def is_symmetric_so_far(self) -> bool:
        """Return whether the nodes before the last, whose line may be cut, list each other."""
        among_complete_lines = self.ends[(self.ends < self.last_node).all(axis=1)]
        return is_symmetric(among_complete_lines)

    def shows_symmetry(self) -> bool:
        """Return whether the lines are symmetric so far, with at least one pair to show it."""
        node, neighbour = self.ends.T
        has_pair = bool(((neighbour < node) & (node < self.last_node)).any())
        return has_pair and self.is_symmetric_so_far()

    def looks_like_edge_list(self) -> bool:
        """Return whether the lines all have one width above 1, or all have two or three cells."""
        return 1 not in self.widths and (len(self.widths) <= 1 or self.widths == {2, 3})


def recognises(document: Document) -> bool:
    """Return whether the document is METIS.

    The format has no signature, and any edge `u v` looks like a header. So the lines below must
    agree with the header, though less is asked of a file with a METIS suffix.
    """
    header = _read_header(document)
    if header is None or not header.nodes:
        return False
    has_suffix = document.source.suffix in _SUFFIXES
    sample_end = document.next_line(min(header.offset + _SAMPLE_BYTES, len(document.data) - 1))
    body = _read_body(document, header, sample_end)
    if body.fault and not has_suffix:
        return False
    if body.looks_like_edge_list() and not body.is_symmetric_so_far():
        return False
    if sample_end < len(document.data):
        if body.widths == {header.width} and len(body.ends) > 2 * header.edges:
            return False
        body = _read_body(document, header, len(document.data))
    return _agrees_with_header(header, body, has_suffix)


def _agrees_with_header(header: _Header, body: _Body, has_suffix: bool) -> bool:
    """Return whether a whole body fits its header well enough to rule out other formats."""
    has_all_lines = body.last_node <= header.nodes <= body.line_count
    has_all_edges = len(body.ends) == 2 * header.edges
    if not body.widths:  # All lines are blank.
        return has_suffix and has_all_lines and has_all_edges
    # An adjacency list seems to have loops, since each of its lines starts with its own node.
    has_loops = body.loop_count() > 0
    symmetric = not body.fault and len(body.ends) > 0 and is_symmetric(body.ends)
    if body.widths == {header.width}:
        # It is as regular as an edge list. One headed by `n m` even has the right count.
        return symmetric and has_all_edges and not has_loops
    if symmetric and has_all_edges:
        return True
    if symmetric and not has_loops and (has_all_lines or has_suffix):
        return True
    if body.looks_like_edge_list():
        return has_suffix and body.shows_symmetry()
    if has_suffix:
        return has_all_lines or has_all_edges or body.shows_symmetry()
    return not body.fault and not has_loops and has_all_lines and has_all_edges


def read(document: Document) -> Records:
    header = _read_header(document)
    if header is None:
        offset, line = next(data_lines(document, "%"), (0, ""))
        raise document.error(f"expected a METIS header 'n m [fmt]', not {quote(line)}", offset)
    require_room_for(document, header.nodes, header.offset)
    body = _read_body(document, header, len(document.data))
    if body.fault:
        raise document.error(body.fault.cause, body.fault.offset)
    if header.node_values or header.has_edge_weights:
        document.note(WEIGHTS_NOTE)
    symmetric = is_symmetric(body.ends)
    _warn_of_disagreement(document, header, body, symmetric)
    fields = {}
    if header.has_edge_weights:
        fields[WEIGHT] = lazy_numbers(document, partial(_weights, document, header))
    records = replace(numbered_records(body.ends, header.nodes), one_way=False, fields=fields)
    return without_reverse_records(document, records) if symmetric else records


def _weights(document: Document, header: _Header) -> Iterator[NumberCells]:
    """Yield the edge weights, which are every second cell after the node's own values."""
    for batch in numeric_rows(document, document.next_line(header.offset)):
        row, column = batch.places()
        column -= header.node_values
        cells = np.flatnonzero((column > 0) & (column % 2 == 1))
        yield NumberCells.at(batch, row[cells], cells, np.nan)


def _warn_of_disagreement(
    document: Document, header: _Header, body: _Body, symmetric: bool
) -> None:
    """Warn if the body has other counts than the header declares, or is not symmetric."""
    listed = len(body.ends)
    # Writers disagree on whether a loop is listed once or twice, and some count every listing.
    accepted_counts = ((listed + body.loop_count()) // 2, listed // 2, listed)
    if symmetric and header.edges in accepted_counts:
        return
    warn_if_short(document, header.nodes, body.line_count, "node line")
    warn_if_short(document, header.edges, listed // 2, "edge")
    if listed > 2 * header.edges:
        document.warn(f"{count(header.edges, 'edge')} declared but more are listed")
    if not symmetric:
        document.warn("some edges are listed at only one of their ends")


def _read_header(document: Document) -> _Header | None:
    """Return the header, or None if the first line that is no comment cannot be one."""
    offset, line = next(data_lines(document, "%"), (0, ""))
    cells = line.partition("%")[0].split(maxsplit=4)
    numbers = whole_numbers(cells)
    if len(numbers) != len(cells) or not 2 <= len(cells) <= 4:
        return None
    nodes, edges, code, weights_per_node = numbers + [0] * (4 - len(numbers))
    if code not in _FORMAT_CODES or weights_per_node > len(document.data):
        return None
    has_sizes, has_node_weights, has_edge_weights = (digit == "1" for digit in f"{code:03}")
    node_values = 1 if has_sizes else 0
    if has_node_weights:
        node_values += max(weights_per_node, 1)
    return _Header(nodes, edges, node_values, has_edge_weights, len(cells), offset)


def _read_body(document: Document, header: _Header, stop: int) -> _Body:
    """Read the lines from the header to the offset `stop`, or until there are too many."""
    start = document.next_line(header.offset)
    line_starts = _node_line_starts(document, start, stop)
    body = _Body(NO_ENDS, len(line_starts))
    parts = [NO_ENDS]
    for batch in numeric_rows(document, start, stop):
        # A batch has no blank lines, so its rows are matched to their nodes by offset.
        node_of_row = np.searchsorted(line_starts, batch.offsets, "right")
        row, column = batch.places()
        column -= header.node_values
        is_neighbour = (column >= 0) & (column % header.cells_per_neighbour == 0)
        if not body.fault:
            body.fault = _first_fault(header, batch, node_of_row, row, is_neighbour)
        kept = is_neighbour & within(batch.values, LARGEST_INDEX, 0)
        neighbours = batch.values[kept].astype(np.int64)
        parts.append(np.column_stack((node_of_row[row[kept]], neighbours)))
        body.last_node = int(node_of_row[-1])
        body.widths.update(np.unique(batch.widths).tolist())
        if body.last_node > header.nodes:
            break
    body.ends = np.concatenate(parts)
    return body


def _node_line_starts(document: Document, start: int, stop: int) -> Array:
    """Return the offset of each line from `start` to `stop` that is no comment."""
    data = np.frombuffer(document.data, np.uint8)
    starts = np.flatnonzero(data[start - 1 : stop - 1] == ord("\n")) + start
    comments = _COMMENT_LINE.finditer(document.data, start - 1, stop)
    comment_starts = [comment.start() + 1 for comment in comments]
    return np.delete(starts, np.searchsorted(starts, comment_starts))


def _first_fault(
    header: _Header, batch: NumericRows, node_of_row: Array, row_of_cell: Array, is_neighbour: Array
) -> _Fault | None:
    """Return the earliest fault in a batch. `is_neighbour` marks the cells that must be nodes."""
    faults = []

    extra_row = first_true(node_of_row > header.nodes)
    if extra_row is not None:
        cause = f"more lines than the {count(header.nodes, 'declared node')}"
        faults.append(_Fault(cause, int(batch.offsets[extra_row])))

    is_valid = np.where(is_neighbour, within(batch.values, header.nodes), ~np.isnan(batch.values))
    bad_cell = first_true(~is_valid)
    if bad_cell is not None:
        cause = f"expected a node from 1 to {header.nodes}, not {quote(batch.rows.cell(bad_cell))}"
        faults.append(_Fault(cause, int(batch.offsets[row_of_cell[bad_cell]])))

    edge_cells = batch.widths - header.node_values
    short_row = first_true((edge_cells < 0) | (edge_cells % header.cells_per_neighbour != 0))
    if short_row is not None:
        cause = "a weight that the header announces is missing"
        faults.append(_Fault(cause, int(batch.offsets[short_row])))

    return min(faults, key=lambda fault: fault.offset, default=None)


METIS = Format("metis", "METIS", recognises, read)
