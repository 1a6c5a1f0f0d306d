"""Cuts the time of day off ISO times while they are still bytes.

A log has millions of distinct times but few days, and making a string of each time would take
longer than reading the file.
"""

import re

import numpy as np

from coretui.readers.tables.rows import Cells

_UTC_TIME = re.compile(rb"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?Z?")
_DATE_LENGTH = len("YYYY-MM-DD")
# Where the tens of each part of the time stand in a cell, and the number that it stays below.
_LIMIT_AT = {11: 24, 14: 60, 17: 60}
_ZERO = np.uint8(ord("0"))


def without_times_of_day(cells: Cells) -> Cells:
    """Return only the dates, if all cells are UTC times in one layout. Otherwise change nothing."""
    lengths = np.diff(cells.ends)
    if not len(lengths) or (lengths != lengths[0]).any():
        return cells
    grid = cells.text[: cells.ends[-1]].reshape(len(lengths), int(lengths[0]))
    if not _UTC_TIME.fullmatch(grid[0].tobytes()):
        return cells
    digits = grid - _ZERO  # Any other character comes out above 9, since bytes wrap around.
    is_as_in_first = np.where(digits[0] <= 9, digits <= 9, grid == grid[0])
    if not is_as_in_first.all():
        return cells
    for at, limit in _LIMIT_AT.items():
        if (10 * digits[:, at] + digits[:, at + 1] >= limit).any():
            return cells
    text = np.zeros_like(cells.text)
    text[: len(lengths) * _DATE_LENGTH] = grid[:, :_DATE_LENGTH].ravel()
    return Cells(text, np.arange(len(cells.ends), dtype=cells.ends.dtype) * _DATE_LENGTH)
