"""DIMACS: a problem line `p kind n m`, then `e u v` or `a u v`; in PACE files, bare `u v`."""

import re
from itertools import islice
from typing import NamedTuple

import numpy as np

from coretui.graph.records import Records
from coretui.readers.formats.naming import numbered_records, require_room_for
from coretui.readers.source.document import Document, Format
from coretui.readers.tables.numeric_rows import (
    LARGEST_INDEX,
    NO_ENDS,
    NumericRows,
    data_lines,
    first_true,
    numeric_rows,
    quote_line,
    warn_if_short,
    whole_numbers,
    within,
)
from coretui.runtime.errors import quote
from coretui.runtime.kernel import Array

_SUFFIXES = (".col", ".clq", ".dimacs", ".gr", ".max", ".min", ".mis")
_NOT_GRAPHS = ("cnf", "wcnf", "sat", "hs", "aux")
_KINDS = (
    *("edge", "edges", "col", "clq", "sp", "max", "min", "asn", "mat"),
    *("tw", "td", "ds", "vc", "cep", "tww", "ocr"),
    *_NOT_GRAPHS,
)
_COMMENTS = "cC%#"
_EDGE_LINE = re.compile(r"[ea]\s+\d+\s+\d+(\s|$)", re.IGNORECASE)
_OTHER_LINE = re.compile(r"([ndvx]\s|-?\d+\s+-?\d)", re.IGNORECASE)
_SAMPLE_LINES = 20
_LOWER_CASE = 32


class Problem(NamedTuple):
    nodes: int
    edges: int


def recognises(document: Document) -> bool:
    """An edge list may have nodes named c, p and e, so several lines must agree."""
    lines = (line for _, line in data_lines(document, _COMMENTS))
    first, hinted = next(lines, ""), document.suffix in _SUFFIXES
    cells = first.lower().split(maxsplit=4)
    if cells[:1] != ["p"]:
        return hinted and all(map(_EDGE_LINE.match, [first, *islice(lines, _SAMPLE_LINES)]))
    if not whole_numbers(cells[2:]):
        return False
    sample = list(islice(lines, _SAMPLE_LINES))
    edges = sum(1 for line in sample if _EDGE_LINE.match(line))
    fitting = edges + sum(1 for line in sample if _OTHER_LINE.match(line))
    if cells[1] in _KINDS:
        # One bad line is for `read` to report.
        return hinted or 2 * fitting >= len(sample)
    wider_than_edges = any(len(line.split()) == 3 for line in sample) and len(cells) > 3
    return edges > 0 and fitting == len(sample) and (hinted or wider_than_edges)


def read(document: Document) -> Records:
    offset, line = next(data_lines(document, _COMMENTS), (0, ""))
    if _EDGE_LINE.match(line):
        ends = _edges(document, offset, LARGEST_INDEX)
        document.warnings.append("there is no 'p' line, so only nodes with edges count")
        return Records(ends)
    problem = _problem(document, offset, line)
    ends = _edges(document, document.next_line(offset), problem.nodes)
    # Some files count each edge in both directions but list it once.
    if problem.edges != 2 * len(ends) or "directions ignored" in document.notes:
        warn_if_short(document, problem.edges, len(ends), "edge")
    return numbered_records(ends, problem.nodes)


def _problem(document: Document, offset: int, line: str) -> Problem:
    cells = line.lower().split(maxsplit=5)
    numbers = whole_numbers(cells[2:])
    if cells[:1] != ["p"] or not numbers:
        raise document.error(f"expected a line like 'p edge n m', not {quote(line)}", offset)
    if cells[1] in _NOT_GRAPHS:
        raise document.error(f"a DIMACS {quote(cells[1])} problem is not a graph", offset)
    if cells[1] == "ocr":  # Gives the sizes of two sides, numbered one after the other.
        numbers = [sum(numbers[:2]), *numbers[2:]]
    require_room_for(document, numbers[0], offset)
    return Problem(*[*numbers, 0][:2])


def _edges(document: Document, start: int, nodes: int) -> Array:
    batches = numeric_rows(document, start)
    return np.concatenate([NO_ENDS, *(_batch_edges(document, batch, nodes) for batch in batches)])


def _batch_edges(document: Document, batch: NumericRows, nodes: int) -> Array:
    initial = batch.first_bytes() | _LOWER_CASE
    letter = np.where(batch.first_lengths() == 1, initial, 0)
    lettered = np.isin(letter, list(b"ea"))
    is_edge = lettered | ((batch.widths == 2) & ~np.isnan(batch.column(0)))
    skipped = (initial == ord("c")) | np.isin(letter, list(b"ndvx"))
    first = lettered.astype(np.int64)
    ends = np.column_stack((batch.column(first), batch.column(first + 1)))
    valid = np.where(is_edge, within(ends, nodes).all(axis=1), skipped)
    if (bad := first_true(~valid)) is not None:
        numbered = is_edge[bad] and nodes < LARGEST_INDEX
        wanted = f"two nodes from 1 to {nodes}" if numbered else "an edge"
        offset = batch.offsets[bad]
        raise document.error(f"expected {wanted}, not {quote_line(document, offset)}", offset)
    if (letter == ord("a")).any():
        document.notes.append("directions ignored")
    if (lettered & (batch.widths > 3)).any() or (letter == ord("n")).any():
        document.notes.append("weights ignored")
    edges: Array = ends[is_edge].astype(np.int64)
    return edges


DIMACS = Format("dimacs", "DIMACS", recognises, read)
