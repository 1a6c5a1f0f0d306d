"""Reads the ends of a plain table straight into integers, on all cores.

A table is *plain* if both ends of every row are integers, and no cell is quoted. Each line is then
a row of its own, so the text can be cut at any line and its windows read in any order. Nearly all
huge edge lists are plain.

This is only a shortcut. At the first line that is not plain it gives up, and leaves the table to
`rows.py`, which reads plain ones alike and is the only one to report errors.
"""

from typing import NamedTuple

import numpy as np

from coretui.readers.source.document import Document
from coretui.readers.tables.rows import (
    BLANKS,
    LONGEST_ROW,
    MOST_INTEGER_DIGITS,
    NOT_INTEGER,
    WINDOW_BYTES,
    Dialect,
    byte_at,
    ends_cell,
    is_blank,
    starts_comment,
)
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

_USUAL_DELIMITERS = (BLANKS, *b"\t,;|")
"""The user may choose any other, even one that can be part of an integer."""
_NOT_PLAIN = -1
"""What is returned instead of a position or a count, for text that is not plain."""
_LF, _QUOTE, _HASH, _PERCENT, _MINUS, _ZERO, _NINE, _OPEN_BRACKET, _OPEN_BRACE = b'\n"#%-09({'


class _NotPlain(Exception):
    """Some line is not plain."""


class _TooLarge(Exception):
    """Some name does not fit the type that was tried."""


class _Window(NamedTuple):
    """Some whole lines of the text."""

    data: Array
    first_line: int
    """How many lines the earlier windows have."""
    line_count: int


def read_integer_ends(
    document: Document, dialect: Dialect, start: int, stop: int, most_cells: int
) -> Array | None:
    """Return the two chosen columns as an (m, 2) array, or None if the table is not plain.

    The rows lie between two offsets. One with more than `most_cells` cells is not plain. The array
    has 32 bits if all names fit in them.
    """
    if dialect.delimiter not in _USUAL_DELIMITERS or dialect.first == dialect.second:
        return None
    try:
        windows = _cut_into_windows(document, start, stop)
        try:
            return _read_windows(windows, dialect, most_cells, np.int32, document.job)
        except _TooLarge:
            return _read_windows(windows, dialect, most_cells, np.int64, document.job)
    except _NotPlain:
        return None


def _cut_into_windows(document: Document, start: int, stop: int) -> list[_Window]:
    data = np.frombuffer(document.data, np.uint8)
    windows = []
    first_line = 0
    while start < stop:
        document.job.check()
        end = document.next_line(min(start + WINDOW_BYTES, stop) - 1)
        if end - start > LONGEST_ROW:
            raise _NotPlain
        line_count = int(np.count_nonzero(data[start:end] == _LF))
        windows.append(_Window(data[start:end], first_line, line_count))
        first_line += line_count
        start = end
    return windows


def _read_windows(
    windows: list[_Window], dialect: Dialect, most_cells: int, dtype: type[np.integer], job: Job
) -> Array:
    """Return the ends in all windows. Each window has room for a row on each of its lines."""
    ends = np.empty((sum(window.line_count for window in windows), 2), dtype)
    row_counts = [0] * len(windows)
    # These are raised after the job. Its threads would keep a traceback, and with it the text.
    obstacles: list[type[Exception]] = []

    def read(start: int, stop: int) -> None:
        for index in range(start, stop):
            if obstacles:
                return
            data, first_line, line_count = windows[index]
            values = np.empty(2 * line_count, np.int64)
            filled = _read_lines(data, dialect, most_cells, values)
            if filled == _NOT_PLAIN:
                obstacles.append(_NotPlain)
                return
            rows = values[:filled].reshape(-1, 2)
            if max(rows.max(initial=0), -rows.min(initial=0)) > np.iinfo(dtype).max:
                obstacles.append(_TooLarge)
                return
            ends[first_line : first_line + len(rows)] = rows
            row_counts[index] = len(rows)

    job.in_chunks("parsing", len(windows), read)
    if obstacles:
        raise obstacles[0]
    return _without_gaps(ends, windows, row_counts)


def _without_gaps(ends: Array, windows: list[_Window], row_counts: list[int]) -> Array:
    """Move the rows together, where comments and empty lines have left room unused."""
    filled = 0
    for window, row_count in zip(windows, row_counts, strict=True):
        if filled < window.first_line:
            ends[filled : filled + row_count] = ends[window.first_line :][:row_count]
        filled += row_count
    return ends[:filled]


@step
def _skip_blanks(data: Array, at: int, delimiter: int) -> int:
    while is_blank(byte_at(data, at), delimiter):
        at += 1
    return at


@step
def _end_of_line(data: Array, at: int) -> int:
    while byte_at(data, at) != _LF:
        at += 1
    return at


@step
def _read_integer(data: Array, at: int) -> tuple[int, int]:
    """Return the integer at `at` as `Rows.integers` would, and the position after its digits."""
    is_negative = byte_at(data, at) == _MINUS
    if is_negative:
        at += 1
    start = at
    value = 0
    while _ZERO <= byte_at(data, at) <= _NINE:
        value = 10 * value + (byte_at(data, at) - _ZERO)
        at += 1
    if not 0 < at - start <= MOST_INTEGER_DIGITS:
        return NOT_INTEGER, at
    if byte_at(data, start) == _ZERO and (is_negative or at - start > 1):
        return NOT_INTEGER, at
    if is_negative:
        return -value, at
    return value, at


@step
def _skip_cell(data: Array, at: int, column: int, delimiter: int) -> int:
    """Return the position after a cell that is no end, or _NOT_PLAIN if it may be a special one."""
    byte = byte_at(data, at)
    if byte in (_QUOTE, _HASH, _PERCENT, _OPEN_BRACKET):
        return _NOT_PLAIN
    if byte == _OPEN_BRACE and delimiter == BLANKS and column > 1:
        return _end_of_line(data, at)  # It is networkx's dict of attributes.
    while not ends_cell(byte_at(data, at), delimiter):
        at += 1
    return at


@step
def _read_row(
    data: Array, at: int, dialect: Dialect, most_cells: int, values: Array, filled: int
) -> int:
    """Put the ends of the row at `at` in `values[filled:]`. Return its LF's position, if plain."""
    delimiter = dialect.delimiter
    for column in range(most_cells):
        if column == dialect.first or column == dialect.second:
            value, at = _read_integer(data, at)
            if delimiter != BLANKS:
                at = _skip_blanks(data, at, delimiter)
            if value == NOT_INTEGER or not ends_cell(byte_at(data, at), delimiter):
                return _NOT_PLAIN
            values[filled] = value
            filled += 1
        else:
            at = _skip_cell(data, at, column, delimiter)
            if at == _NOT_PLAIN:
                return _NOT_PLAIN

        is_last = byte_at(data, at) == _LF
        if not is_last:
            at = _skip_blanks(data, at + 1, delimiter)
            is_last = byte_at(data, at) == _LF
        if is_last:
            return at if column >= dialect.second else _NOT_PLAIN
    return _NOT_PLAIN


@kernel
def _read_lines(data: Array, dialect: Dialect, most_cells: int, values: Array) -> int:
    """Fill `values` with the ends of each row, and return how many those are, or _NOT_PLAIN.

    `data` ends in LF, which stops every inner loop.
    """
    filled = 0
    at = 0
    while at < len(data):
        at = _skip_blanks(data, at, dialect.delimiter)
        byte = byte_at(data, at)
        if byte in (_HASH, _PERCENT) and starts_comment(data, at, 0, dialect):
            at = _end_of_line(data, at)
        elif byte != _LF:
            at = _read_row(data, at, dialect, most_cells, values, filled)
            if at == _NOT_PLAIN:
                return _NOT_PLAIN
            filled += 2
        at += 1
    return filled
