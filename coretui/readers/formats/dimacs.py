"""Reads the graph files of the DIMACS challenges, in which a letter says what each line is.

    c A comment.
    p edge 3 2
    e 1 2
    e 2 3

The *problem line* `p` gives the kind of problem and the numbers of nodes and edges. Then `e` is an
edge, and `a` an *arc*, that is, a directed edge; a weight may follow either. The files of the PACE
challenges leave the letter out of their edges. Lines that start with n, d, v or x are skipped.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.notes import DIRECTIONS_NOTE, WEIGHTS_NOTE
from coretui.graph.records import Records
from coretui.readers.formats.edge_fields import NumberCells, flag_or_mask, lazy_numbers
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
# The kinds of problem. Those that are no graphs are recognised so that they can be refused.
_DIMACS_KINDS = ("edge", "edges", "col", "clq", "sp", "max", "min", "asn", "mat")
_PACE_KINDS = ("tw", "td", "ds", "vc", "cep", "tww", "ocr")
_NOT_GRAPHS = ("cnf", "wcnf", "sat", "hs", "aux")
_KNOWN_KINDS = _DIMACS_KINDS + _PACE_KINDS + _NOT_GRAPHS

_COMMENT_MARKS = "cC%#"
_EDGE_LINE = re.compile(r"[ea]\s+\d+\s+\d+(\s|$)", re.IGNORECASE)
_OTHER_LINE = re.compile(
    r"""
      [ndvx] \s             # a line that is skipped
    | -?\d+ \s+ -?\d        # an edge without a letter, or a clause of a formula
    """,
    re.IGNORECASE | re.VERBOSE,
)
# How many lines are judged to recognise the format. Every text file may pay for them.
_SAMPLE_LINES = 20
_LOWER_CASE_BIT = 32  # Setting it turns an ASCII letter into lower case.
_FIRST_VALUE_COLUMN = 3
_VALUE_NAMES = {"min": ("low", "capacity", "cost")}
"""What follows the ends of an edge, for the kinds of problem in which it is not a weight."""


class _Problem(NamedTuple):
    """What the problem line declares."""

    nodes: int
    edges: int
    kind: str


def recognises(document: Document) -> bool:
    """Return whether the document is DIMACS.

    An edge list may have nodes named c, p and e, so several lines must agree.
    """
    has_suffix = document.source.suffix in _SUFFIXES
    lines = (line for _, line in data_lines(document, _COMMENT_MARKS))
    first = next(lines, "")
    cells = first.lower().split(maxsplit=4)
    if cells[:1] != ["p"]:
        return has_suffix and all(map(_EDGE_LINE.match, [first, *islice(lines, _SAMPLE_LINES)]))
    if not whole_numbers(cells[2:]):
        return False
    sample = list(islice(lines, _SAMPLE_LINES))
    edge_lines = sum(1 for line in sample if _EDGE_LINE.match(line))
    valid_lines = edge_lines + sum(1 for line in sample if _OTHER_LINE.match(line))
    if cells[1] in _KNOWN_KINDS:
        # Half of the lines are enough: a bad one is for `read` to report.
        return has_suffix or 2 * valid_lines >= len(sample)
    # In an edge list, the first line would be no wider than the others.
    first_is_wider = len(cells) > 3 and any(len(line.split()) == 3 for line in sample)
    return edge_lines > 0 and valid_lines == len(sample) and (has_suffix or first_is_wider)


def read(document: Document) -> Records:
    offset, line = next(data_lines(document, _COMMENT_MARKS), (0, ""))
    if _EDGE_LINE.match(line):
        records = _read_edges(document, offset, _Problem(nodes=LARGEST_INDEX, edges=0, kind="edge"))
        document.warn("there is no 'p' line, so only nodes with edges count")
        return records
    problem = _parse_problem(document, offset, line)
    records = _read_edges(document, document.next_line(offset), problem)
    found = len(records.ends)
    has_arcs = bool(np.any(records.one_way))
    # Some undirected files count each edge in both directions but list it once.
    if has_arcs or problem.edges != 2 * found:
        warn_if_short(document, problem.edges, found, "edge")
    numbered = numbered_records(records.ends, problem.nodes)
    return replace(numbered, one_way=records.one_way, fields=records.fields)


def _parse_problem(document: Document, offset: int, line: str) -> _Problem:
    cells = line.lower().split(maxsplit=5)
    numbers = whole_numbers(cells[2:])
    if cells[:1] != ["p"] or not numbers:
        raise document.error(f"expected a line like 'p edge n m', not {quote(line)}", offset)
    kind = cells[1]
    if kind in _NOT_GRAPHS:
        raise document.error(f"a DIMACS {quote(kind)} problem is not a graph", offset)
    if kind == "ocr":  # It gives the sizes of two sides, which are numbered one after the other.
        numbers = [sum(numbers[:2]), *numbers[2:]]
    nodes = numbers[0]
    edges = numbers[1] if len(numbers) > 1 else 0
    require_room_for(document, nodes, offset)
    return _Problem(nodes, edges, kind)


def _read_edges(document: Document, start: int, problem: _Problem) -> Records:
    """Read the lines from the offset `start`. The ends stay the file's own numbers."""
    ends = [NO_ENDS]
    is_arc = [np.empty(0, bool)]
    widest_edge = 0
    for batch in numeric_rows(document, start):
        letter, is_edge = _classify_lines(batch)
        ends.append(_checked_ends(document, batch, letter, is_edge, problem.nodes))
        _note_what_is_ignored(document, batch, letter)
        is_arc.append(letter[is_edge] == ord("a"))
        widest_edge = max(widest_edge, batch.widths.max(initial=0, where=is_edge))
    value_names = _VALUE_NAMES.get(problem.kind, (WEIGHT,))
    fields = {
        name: lazy_numbers(document, partial(_values, document, start, column))
        for column, name in enumerate(value_names, _FIRST_VALUE_COLUMN)
        if column < widest_edge
    }
    one_way = flag_or_mask(np.concatenate(is_arc))
    return Records(np.concatenate(ends), one_way=one_way, fields=fields)


def _values(document: Document, start: int, column: int) -> Iterator[NumberCells]:
    """Yield the cells that the edges have in one column."""
    for batch in numeric_rows(document, start):
        _, is_edge = _classify_lines(batch)
        yield NumberCells.in_column(batch, np.flatnonzero(is_edge), column)


def _classify_lines(batch: NumericRows) -> tuple[Array, Array]:
    """Return each line's letter, and whether the line is an edge.

    The letter is a byte in lower case, or 0 if the first cell is longer than one character.
    """
    letter = np.where(batch.first_lengths() == 1, batch.first_bytes() | _LOWER_CASE_BIT, 0)
    is_bare_pair = (batch.widths == 2) & ~np.isnan(batch.column(0))
    return letter, _is_edge_letter(letter) | is_bare_pair


def _is_edge_letter(letter: Array) -> Array:
    return (letter == ord("e")) | (letter == ord("a"))


def _checked_ends(
    document: Document, batch: NumericRows, letter: Array, is_edge: Array, nodes: int
) -> Array:
    """Return the ends of a batch's edges. Refuse a line that is no valid edge and not skipped."""
    source_column = _is_edge_letter(letter).astype(np.int64)
    ends = np.column_stack((batch.column(source_column), batch.column(source_column + 1)))
    is_comment = (batch.first_bytes() | _LOWER_CASE_BIT) == ord("c")
    is_skipped = is_comment | np.isin(letter, list(b"ndvx"))
    is_valid = np.where(is_edge, within(ends, nodes).all(axis=1), is_skipped)
    bad_row = first_true(~is_valid)
    if bad_row is not None:
        expected = "an edge"
        if is_edge[bad_row] and nodes < LARGEST_INDEX:
            expected = f"two nodes from 1 to {nodes}"
        offset = batch.offsets[bad_row]
        raise document.error(f"expected {expected}, not {quote_line(document, offset)}", offset)
    return ends[is_edge].astype(np.int64)


def _note_what_is_ignored(document: Document, batch: NumericRows, letter: Array) -> None:
    if (letter == ord("a")).any():
        document.note(DIRECTIONS_NOTE)
    has_edge_weights = (_is_edge_letter(letter) & (batch.widths > _FIRST_VALUE_COLUMN)).any()
    has_node_weights = (letter == ord("n")).any()
    if has_edge_weights or has_node_weights:
        document.note(WEIGHTS_NOTE)


DIMACS = Format("dimacs", "DIMACS", recognises, read)
