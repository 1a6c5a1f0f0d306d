"""DIMACS: a problem line `p kind n m`, then `e u v` or `a u v`; in PACE files, bare `u v`."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.records import Records
from coretui.readers.formats.edge_fields import NumberCells, all_or_each, lazy_numbers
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
_FIRST_VALUE = 3
_VALUES = {"min": ("low", "capacity", "cost")}
"""What follows the ends, for the problems where it is not a weight."""


class Problem(NamedTuple):
    nodes: int
    edges: int
    kind: str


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
        records = _edges(document, offset, Problem(LARGEST_INDEX, 0, "edge"))
        document.warnings.append("there is no 'p' line, so only nodes with edges count")
        return records
    problem = _problem(document, offset, line)
    records = _edges(document, document.next_line(offset), problem)
    # Some files count each edge in both directions but list it once.
    if problem.edges != 2 * len(records.ends) or "directions ignored" in document.notes:
        warn_if_short(document, problem.edges, len(records.ends), "edge")
    numbered = numbered_records(records.ends, problem.nodes)
    return replace(numbered, one_way=records.one_way, fields=records.fields)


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
    return Problem(numbers[0], [*numbers, 0][1], cells[1])


def _edges(document: Document, start: int, problem: Problem) -> Records:
    ends, is_arc, width = [NO_ENDS], [np.empty(0, bool)], 0
    for batch in numeric_rows(document, start):
        letter, is_edge = _kinds_of_lines(batch)
        ends.append(_batch_edges(document, batch, letter, is_edge, problem.nodes))
        is_arc.append(letter[is_edge] == ord("a"))
        width = max(width, batch.widths.max(initial=0, where=is_edge))
    names = zip(range(_FIRST_VALUE, width), _VALUES.get(problem.kind, (WEIGHT,)), strict=False)
    fields = {
        name: lazy_numbers(document, partial(_values, document, start, column))
        for column, name in names
    }
    return Records(np.concatenate(ends), one_way=all_or_each(np.concatenate(is_arc)), fields=fields)


def _values(document: Document, start: int, column: int) -> Iterator[NumberCells]:
    for batch in numeric_rows(document, start):
        yield NumberCells.in_column(batch, np.flatnonzero(_kinds_of_lines(batch)[1]), column)


def _kinds_of_lines(batch: NumericRows) -> tuple[Array, Array]:
    """The letter that each starts with, or 0, and whether it is an edge."""
    letter = np.where(batch.first_lengths() == 1, batch.first_bytes() | _LOWER_CASE, 0)
    is_bare_pair = (batch.widths == 2) & ~np.isnan(batch.column(0))
    return letter, np.isin(letter, list(b"ea")) | is_bare_pair


def _batch_edges(
    document: Document, batch: NumericRows, letter: Array, is_edge: Array, nodes: int
) -> Array:
    lettered = (letter == ord("e")) | (letter == ord("a"))
    skipped = (batch.first_bytes() | _LOWER_CASE == ord("c")) | np.isin(letter, list(b"ndvx"))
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
