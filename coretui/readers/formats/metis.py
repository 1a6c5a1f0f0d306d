"""METIS and Chaco: a header `n m [fmt [ncon]]`, then line i lists the neighbours of node i."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.records import Records
from coretui.readers.formats.edge_fields import NumberCells, lazy_numbers
from coretui.readers.formats.naming import numbered_records, once_each, require_room_for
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
_COMMENT = re.compile(rb"\n[ \t]*[%#]")
_SAMPLE_BYTES = 32 * 1024


class Header(NamedTuple):
    nodes: int
    edges: int
    node_values: int
    """How many cells precede the neighbours on each line: a size and weights."""
    stride: int
    """2 if a weight follows each neighbour, else 1."""
    width: int
    offset: int


@dataclass
class Body:
    ends: Array
    """(node, neighbour) for each neighbour listed."""
    lines: int
    """Blank ones included."""
    last_node: int = 0
    """The last whose line is not blank."""
    widths: set[int] = field(default_factory=set)
    fault: tuple[str, int] | None = None
    """The first cause for refusal, and its offset."""

    def is_mutual(self) -> bool:
        """Whether the lines list each other, as far as they go. The last may be cut short."""
        known = self.ends[(self.ends < self.last_node).all(axis=1)]
        return is_symmetric(known)

    def has_mutual_pair(self) -> bool:
        node, neighbour = self.ends.T
        return bool(((neighbour < node) & (node < self.last_node)).any()) and self.is_mutual()

    def looks_like_table(self) -> bool:
        return 1 not in self.widths and (len(self.widths) <= 1 or self.widths == {2, 3})


def recognises(document: Document) -> bool:
    """There is no signature, and any edge `u v` looks like a header, so the body must fit it."""
    header = _header(document)
    if header is None or not header.nodes:
        return False
    hinted = document.suffix in _SUFFIXES
    stop = document.next_line(min(header.offset + _SAMPLE_BYTES, len(document.data) - 1))
    body = _body(document, header, stop)
    if (body.fault and not hinted) or (body.looks_like_table() and not body.is_mutual()):
        return False
    if stop < len(document.data):
        if body.widths == {header.width} and len(body.ends) > 2 * header.edges:
            return False
        body = _body(document, header, len(document.data))
    return _fits(header, body, hinted)


def _fits(header: Header, body: Body, hinted: bool) -> bool:
    listed = len(body.ends)
    all_lines = body.last_node <= header.nodes <= body.lines
    all_edges = listed == 2 * header.edges
    if not body.widths:
        return hinted and all_lines and all_edges
    has_loops = bool((body.ends[:, 0] == body.ends[:, 1]).any())
    symmetric = not body.fault and listed > 0 and is_symmetric(body.ends)
    if body.widths == {header.width}:
        # As regular as an edge list. One headed by `n m` even has the right count.
        return symmetric and all_edges and not has_loops
    if symmetric and (all_edges or ((all_lines or hinted) and not has_loops)):
        return True
    if body.looks_like_table():
        return hinted and body.has_mutual_pair()
    if hinted:
        return all_lines or all_edges or body.has_mutual_pair()
    # Loops are how an adjacency list looks from here: each line starts with its own node.
    return not body.fault and not has_loops and all_lines and all_edges


def read(document: Document) -> Records:
    header = _header(document)
    if header is None:
        offset, line = next(data_lines(document, "%"), (0, ""))
        raise document.error(f"expected a METIS header 'n m [fmt]', not {quote(line)}", offset)
    require_room_for(document, header.nodes, header.offset)
    body = _body(document, header, len(document.data))
    if body.fault:
        raise document.error(*body.fault)
    if header.node_values or header.stride > 1:
        document.notes.append("weights ignored")
    symmetric = is_symmetric(body.ends)
    _compare_with_header(document, header, body, symmetric)
    weights = lazy_numbers(document, partial(_weights, document, header))
    fields = {WEIGHT: weights} if header.stride > 1 else {}
    records = replace(numbered_records(body.ends, header.nodes), one_way=False, fields=fields)
    return once_each(document, records) if symmetric else records


def _weights(document: Document, header: Header) -> Iterator[NumberCells]:
    for batch in numeric_rows(document, document.next_line(header.offset)):
        row, column = batch.places()
        column -= header.node_values
        cells = np.flatnonzero((column > 0) & (column % 2 == 1))
        yield NumberCells.at(batch, row[cells], cells, np.nan)


def _compare_with_header(document: Document, header: Header, body: Body, symmetric: bool) -> None:
    listed = len(body.ends)
    loops = int(np.count_nonzero(body.ends[:, 0] == body.ends[:, 1]))
    # Writers disagree on whether a loop is listed once or twice, and some count every listing.
    if symmetric and header.edges in ((listed + loops) // 2, listed // 2, listed):
        return
    warn_if_short(document, header.nodes, body.lines, "node line")
    warn_if_short(document, header.edges, listed // 2, "edge")
    if listed > 2 * header.edges:
        document.warnings.append(f"{count(header.edges, 'edge')} declared but more are listed")
    if not symmetric:
        document.warnings.append("some edges are listed at only one of their ends")


def _header(document: Document) -> Header | None:
    offset, line = next(data_lines(document, "%"), (0, ""))
    cells = line.partition("%")[0].split(maxsplit=4)
    numbers = whole_numbers(cells)
    if not 2 <= len(numbers) == len(cells) <= 4:
        return None
    nodes, edges, code, constraints = [*numbers, 0, 0][:4]
    if code not in _FORMAT_CODES or constraints > len(document.data):
        return None
    node_values = code // 100 + code // 10 % 10 * max(constraints, 1)
    return Header(nodes, edges, node_values, 1 + code % 10, len(cells), offset)


def _body(document: Document, header: Header, stop: int) -> Body:
    start = document.next_line(header.offset)
    line_starts = _line_starts(document, start, stop)
    body, parts = Body(NO_ENDS, len(line_starts)), [NO_ENDS]
    for batch in numeric_rows(document, start, stop):
        nodes = np.searchsorted(line_starts, batch.offsets, "right")
        row, column = batch.places()
        column -= header.node_values
        is_neighbour = (column >= 0) & (column % header.stride == 0)
        valid = np.where(is_neighbour, within(batch.values, header.nodes), ~np.isnan(batch.values))
        body.fault = body.fault or _fault(header, batch, nodes, row, valid)
        kept = is_neighbour & within(batch.values, LARGEST_INDEX, 0)
        parts.append(np.column_stack((nodes[row[kept]], batch.values[kept].astype(np.int64))))
        body.last_node = int(nodes[-1])
        body.widths.update(np.unique(batch.widths).tolist())
        if body.last_node > header.nodes:
            break
    body.ends = np.concatenate(parts)
    return body


def _line_starts(document: Document, start: int, stop: int) -> Array:
    """Where each node's line starts: every line but the comments."""
    data = np.frombuffer(document.data, np.uint8)
    starts = np.flatnonzero(data[start - 1 : stop - 1] == ord("\n")) + start
    comments = [match.start() + 1 for match in _COMMENT.finditer(document.data, start - 1, stop)]
    return np.delete(starts, np.searchsorted(starts, comments))


def _fault(
    header: Header, batch: NumericRows, nodes: Array, row: Array, valid: Array
) -> tuple[str, int] | None:
    listed = batch.widths - header.node_values
    faults = []
    if (bad := first_true(nodes > header.nodes)) is not None:
        faults.append((f"more lines than the {count(header.nodes, 'declared node')}", bad))
    if (bad := first_true(~valid)) is not None:
        cell = quote(batch.rows.cell(bad))
        faults.append((f"expected a node from 1 to {header.nodes}, not {cell}", int(row[bad])))
    if (bad := first_true((listed < 0) | (listed % header.stride != 0))) is not None:
        faults.append(("a weight that the header announces is missing", bad))
    located = [(cause, int(batch.offsets[bad])) for cause, bad in faults]
    return min(located, key=lambda fault: fault[1], default=None)


METIS = Format("metis", "METIS", recognises, read)
