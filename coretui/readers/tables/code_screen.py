"""Rules out codes in a column while its cells are still bytes.

The rule in `graph/cells.py` needs a string for each distinct cell, and making those takes longer
than reading the file. Most columns of numbers show none of the signs that it looks for.
"""

import numpy as np

from coretui.graph.cells import SMALLEST_LONG_ID
from coretui.readers.tables.rows import Cells
from coretui.runtime.kernel import Array

_POINT, _PLUS, _ZERO, _ONE = np.frombuffer(b".+01", np.uint8)
_SHORTEST_TELEPHONE_NUMBER = len("+1234567")


class CodeScreen:
    """Looks at the batches of one column. It may suspect codes wrongly, but it misses none."""

    def __init__(self) -> None:
        self._may_be_sections = True
        self._endings: set[bytes] = set()
        """Which of .1 and .10 a cell has ended in."""

    def suspects(self, cells: Cells, values: Array, lengths: Array) -> bool:
        """Take in a batch with its numbers, and tell whether the column may now hold codes."""
        if not len(values) or not cells.ends[-1]:
            return False
        if lengths.max() > 1 and _has_long_or_marked(cells, values, lengths):
            return True
        if self._may_be_sections:
            self._look_for_sections(cells, values)
        return self._may_be_sections and len(self._endings) == 2

    def _look_for_sections(self, cells: Cells, values: Array) -> None:
        text, bounds = cells
        if not (text[: bounds[-1]] == _POINT).any():
            return
        hundredths = values * 100
        if (values < 0).any() or (np.abs(hundredths - np.rint(hundredths)) > 0.01).any():
            self._may_be_sections = False  # No section has a sign, or a third decimal.
            return
        ends = bounds[1:][values >= 1]
        last = text[ends - 1]
        ends = ends[last <= _ONE]
        for ending in (b".1", b".10"):
            fits = np.ones(len(ends), bool)
            for back, byte in enumerate(reversed(ending), 1):
                fits &= text.take(ends - back, mode="clip") == byte
            if fits.any():
                self._endings.add(ending)


def _has_long_or_marked(cells: Cells, values: Array, lengths: Array) -> bool:
    """Tell whether a cell may be a long id, or have a zero or a plus before a code's digits."""
    text, bounds = cells
    longest = lengths.max()
    if longest >= len(str(int(SMALLEST_LONG_ID))) and (np.abs(values) >= SMALLEST_LONG_ID).any():
        return True
    first = text.take(bounds[:-1], mode="clip")
    if longest >= _SHORTEST_TELEPHONE_NUMBER:
        is_signed = (first == _PLUS) & (lengths >= _SHORTEST_TELEPHONE_NUMBER)
        if (values[is_signed] % 1 == 0).any():
            return True
    starts_with_zero = (first == _ZERO) & (lengths > 1)
    if not starts_with_zero.any():
        return False
    second = text[1:].take(bounds[:-1], mode="clip")
    # Any other character comes out above 9, since bytes wrap around.
    return bool((starts_with_zero & (second - _ZERO <= 9)).any())
