"""Reads what the comments above an edge list declare, as the SNAP and KONECT collections do.

A KONECT file starts with its kind and then its sizes, and a SNAP file has a line of sizes:

    % bip unweighted          # Directed graph
    % 1476 829 551            # Nodes: 7115 Edges: 103689
"""

import re
from typing import NamedTuple

import numpy as np

from coretui.readers.tables.edge_table import EdgeTable
from coretui.readers.tables.numeric_rows import first_true, parse_floats
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array

_KONECT_KIND = re.compile(r"[%#]\s*(?P<structure>sym|asym|bip)\b\s*(?P<weights>\w*)")
_KONECT_SIZES = re.compile(r"[%#]\s*(?P<edges>\d{1,18})\s+\d+\s+\d+\s*")
_SNAP_SIZES = re.compile(r"#\s*Nodes:\s*[\d,]+\s+Edges:\s*(?P<edges>\d{1,18})\b")
_DIRECTION_WORD = re.compile(r"\b(?:(?:un)?directed|a?sym)\b")
_SIGN_AND_TIME_COLUMNS = (2, 3)


class Preamble(NamedTuple):
    """What the comments above an edge list declare."""

    two_mode: bool
    """The sources and the targets are two kinds of node, each numbered on its own."""
    is_dynamic: bool
    """Each row has a sign and a time after its ends: 1 adds the edge, and -1 removes it."""
    directed: bool | None
    """None if the comments do not say."""
    edge_count: int
    """0 if the comments do not say."""


def read_preamble(lines: list[str]) -> Preamble:
    """Return what the comment lines above the first row declare."""
    konect = _KONECT_KIND.match(lines[0]) if lines else None

    direction_words = set(_DIRECTION_WORD.findall(" ".join(lines).lower()))
    directed = None
    if direction_words:
        directed = "directed" in direction_words or "asym" in direction_words

    sizes = [_SNAP_SIZES.match(line) for line in lines]
    if konect and len(lines) > 1:
        sizes.append(_KONECT_SIZES.fullmatch(lines[1]))

    return Preamble(
        two_mode=konect is not None and konect["structure"] == "bip",
        is_dynamic=konect is not None and konect["weights"] == "dynamic",
        directed=directed,
        edge_count=max((int(size["edges"]) for size in sizes if size), default=0),
    )


def rows_of_last_state(edge_table: EdgeTable, preamble: Preamble, ends: Array) -> Array:
    """Return a mask of the rows of a dynamic network that add an edge and are the latest on it."""
    signs, times = _read_signs_and_times(edge_table)
    pairs = ends if preamble.directed or preamble.two_mode else np.sort(ends, axis=1)
    order = np.lexsort((times, *pairs.T))  # This sorts by pair, and within a pair by time.
    sorted_pairs = pairs[order]
    differs_from_next = (sorted_pairs[:-1] != sorted_pairs[1:]).any(axis=1)
    latest_rows = order[np.append(differs_from_next, True)]

    is_present = np.zeros(len(ends), bool)
    is_present[latest_rows] = signs[latest_rows] > 0
    removed = count(len(latest_rows) - int(is_present.sum()), "edge")
    document = edge_table.table.document
    document.note(f"dynamic: its last state, without {removed} removed on the way")
    return is_present


def _read_signs_and_times(edge_table: EdgeTable) -> tuple[Array, Array]:
    parts = []
    for rows in edge_table.batches(_SIGN_AND_TIME_COLUMNS):
        values = parse_floats(rows.cells).reshape(-1, 2)
        bad_row = first_true(np.abs(values[:, 0]) != 1)
        if bad_row is not None:
            cause = "a row of a dynamic network needs 1 or -1 after its ends"
            raise edge_table.table.document.error(cause, rows.offsets[bad_row])
        parts.append(values)
    signs, times = np.concatenate(parts).T
    return signs, times
