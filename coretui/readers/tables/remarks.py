"""What the comments above an edge list say about it, as SNAP and KONECT write them."""

import re

import numpy as np

from coretui.readers.tables.edge_table import EdgeTable
from coretui.readers.tables.numeric_rows import NumericRows, first_true
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array

_KONECT = re.compile(r"[%#]\s*(sym|asym|bip)\b\s*(\w*)")
_KONECT_SIZES = re.compile(r"[%#]\s*(\d{1,18})\s+\d+\s+\d+\s*")
_SNAP_SIZES = re.compile(r"#\s*Nodes:\s*[\d,]+\s+Edges:\s*(\d{1,18})\b")


class Remarks:
    def __init__(self, lines: list[str]) -> None:
        konect = _KONECT.match(lines[0]) if lines else None
        self.two_mode = bool(konect and konect[1] == "bip")
        self.is_dynamic = bool(konect and konect[2] == "dynamic")
        """Its rows add an edge with 1, and remove it with -1."""
        said = set(re.findall(r"\b(?:(?:un)?directed|a?sym)\b", " ".join(lines).lower()))
        self.directed = bool(said & {"directed", "asym"}) if said else None
        sizes = [_SNAP_SIZES.match(line) for line in lines]
        sizes += map(_KONECT_SIZES.fullmatch, lines[1:2] if konect else ())
        self.edge_count = max((int(size[1]) for size in sizes if size), default=0)


def still_present(edge_table: EdgeTable, remarks: Remarks, ends: Array) -> Array:
    """Which rows of a dynamic network add an edge, and are the last word on it."""
    table, parts = edge_table.table, []
    for rows in table.batches(edge_table.heading.body[0].offset, (2, 3)):
        parts.append(NumericRows(rows).values.reshape(-1, 2))
        if (bad := first_true(np.abs(parts[-1][:, 0]) != 1)) is not None:
            cause = "a row of a dynamic network needs 1 or -1 after its ends"
            raise table.document.error(cause, rows.offsets[bad])
    signs, times = np.concatenate(parts).T
    pairs = ends if remarks.directed or remarks.two_mode else np.sort(ends, axis=1)
    order = np.lexsort((times, *pairs.T))
    is_last = np.append((pairs[order][1:] != pairs[order][:-1]).any(axis=1), True)
    present = np.zeros(len(ends), bool)
    present[order[is_last]] = signs[order[is_last]] > 0
    removed = count(int(is_last.sum() - present.sum()), "edge")
    table.document.notes.append(f"dynamic: its last state, without {removed} removed on the way")
    return present
