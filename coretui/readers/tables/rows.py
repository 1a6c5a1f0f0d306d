"""Split lines into cells, a few megabytes at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from coretui.readers.source.document import Document
from coretui.runtime.kernel import Array, kernel, step

BLANKS = 0
"""As a delimiter: any run of spaces and tabs."""
EVERY = -1
"""As a column: keep all cells."""
NOT_INTEGER = -(2**63)

# Which lines that start with # or % are comments.
NO_COMMENTS, SPACED_COMMENTS, ALL_COMMENTS = range(3)

WINDOW_BYTES = 1 << 20
LONGEST_ROW = 64 << 20
_TAB, _LF, _SPACE, _QUOTE, _HASH, _PERCENT, _MINUS, _ZERO, _BACKSLASH, _BRACE = b'\t\n "#%-0\\{'
_OPEN, _CLOSE, _COMMA = b"(),"
_LONGEST_TUPLE = 200
_NOT_QUOTED, _UNFINISHED = -1, -2


class Dialect(NamedTuple):
    delimiter: int = BLANKS
    """A byte, or BLANKS."""
    comments: int = ALL_COMMENTS
    """SPACED_COMMENTS needs a blank or a second marker after the first, so `#tag` is a name."""
    first: int = EVERY
    second: int = EVERY
    """The two columns to keep, from 0, with first < second; or twice the same, to keep one."""


class Cells(NamedTuple):
    """Cell i is `text[ends[i]:ends[i + 1]]`, trimmed and unquoted."""

    text: Array
    ends: Array


@dataclass(frozen=True)
class Rows:
    """Some consecutive rows, without comments and empty rows.

    With columns chosen, each row has a cell for each, empty where it is too short. Otherwise it
    has `width` of them.
    """

    cells: Cells
    widths: Array
    """Per row, the cells up to its last non-empty one."""
    offsets: Array
    """Per row, where it starts in the document."""

    def __len__(self) -> int:
        return len(self.widths)

    def cell(self, index: int) -> str:
        text, ends = self.cells
        return text[ends[index] : ends[index + 1]].tobytes().decode()

    def texts(self, most: int | None = None) -> list[str]:
        text, ends = self.cells
        return decode_cells(Cells(text, ends if most is None else ends[: most + 1]))

    def integers(self) -> Array:
        """Each cell's value; NOT_INTEGER unless it is written as `str(int)` would write it."""
        values = np.empty(len(self.cells.ends) - 1, np.int64)
        _parse_integers(self.cells, values)
        return values


def decode_cells(cells: Cells) -> list[str]:
    text = cells.text[: cells.ends[-1]].tobytes()
    return [text[start:end].decode() for start, end in pairwise(cells.ends.tolist())]


def require_sane_row(document: Document, start: int, end: int) -> None:
    if end - start > LONGEST_ROW:
        raise document.error(f"the row is over {LONGEST_ROW >> 20} MB long", start)


def split_rows(
    document: Document,
    dialect: Dialect,
    start: int = 0,
    stop: int | None = None,
    batch_bytes: int = WINDOW_BYTES,
) -> Iterator[Rows]:
    """The rows between two byte offsets, both at the start of a line. Reports progress."""
    data = np.frombuffer(document.data, np.uint8)
    stop = len(data) if stop is None else stop
    document.job.begin("parsing", stop)
    document.job.advance(start)
    window = batch_bytes
    while start < stop:
        end = document.next_line(min(start + window, stop) - 1)
        size = end - start
        # Only the window's last line can be long, unless an open quote made the window grow.
        last_row = document.data.rfind(b"\n", 0, end - 1) + 1 if window == batch_bytes else start
        require_sane_row(document, last_row, end)
        cells = Cells(np.empty(size, np.uint8), np.empty(size + 3, np.int64))
        widths, offsets = np.empty(size, np.int64), np.empty(size, np.int64)
        rows, kept, used = _split(data[start:end], dialect, cells, widths, offsets)
        if rows:
            cells = Cells(cells.text, cells.ends[: kept + 1])
            yield Rows(cells, widths[:rows], offsets[:rows] + start)
        if used < size and end == stop:
            raise document.error("a quote is opened and never closed", start + used)
        window = batch_bytes if used else 2 * window
        start += used
        document.job.advance(used)


@step
def _is_blank(byte: int, delimiter: int) -> bool:
    return (byte == _SPACE or byte == _TAB) and byte != delimiter


@step
def _ends_cell(byte: int, delimiter: int) -> bool:
    if delimiter == BLANKS:
        return (byte == _LF) | (byte == _SPACE) | (byte == _TAB)
    return (byte == _LF) | (byte == delimiter)


@step
def _copy_quoted(
    data: Array, at: int, delimiter: int, escapes: int, text: Array, used: int
) -> tuple[int, int]:
    """Copy a quoted cell. Returns the position after it, and how full `text` is then.

    The position is _NOT_QUOTED if the quotes are only part of the cell, as in `"Al" Smith`.
    """
    at += 1
    while at < len(data):
        byte = data[at]
        if byte == _LF and delimiter == BLANKS:
            return _NOT_QUOTED, used
        if escapes and byte == _BACKSLASH and data[at + 1] == _QUOTE:
            # R escapes quotes this way, but a cell may also just end in a backslash.
            if (not _ends_cell(data[at + 2], delimiter) and data[at + 2] != _QUOTE) or (
                data[at + 2] == _QUOTE and _ends_cell(data[at + 3], delimiter)
            ):
                at += 1
        elif byte == _QUOTE:
            at += 1
            if data[at] != _QUOTE:
                while delimiter != BLANKS and _is_blank(data[at], delimiter):
                    at += 1
                return (at if _ends_cell(data[at], delimiter) else _NOT_QUOTED), used
        text[used] = data[at]
        used += 1
        at += 1
    return _UNFINISHED, used


@step
def _end_of_tuple(data: Array, start: int) -> int:
    """networkx writes a lattice's nodes as `(0, 1)`. Returns `start` if this is no such name."""
    depth, at = 0, start
    while data[at] != _LF and at < start + _LONGEST_TUPLE:
        depth += int(data[at] == _OPEN) - int(data[at] == _CLOSE)
        if depth == 0:
            return at
        if _is_blank(data[at], BLANKS) and data[at - 1] != _COMMA:
            break
        at += 1
    return start


@kernel
def _split(
    data: Array, dialect: Dialect, cells: Cells, widths: Array, offsets: Array
) -> tuple[int, int, int]:
    """Returns the rows and cells made and the bytes used: fewer than all if a quote stays open.

    `data` ends in LF, which stops every inner loop.
    """
    delimiter, comments, first, second = dialect
    text, ends = cells
    rows = kept = at = 0
    ends[0] = 0
    while at < len(data):
        row_start, kept_before = at, kept
        column = width = 0
        while True:
            while _is_blank(data[at], delimiter):
                at += 1
            byte = data[at]
            if byte == _LF:
                break
            if byte == _HASH or byte == _PERCENT:
                spaced = data[at + 1] <= _SPACE or data[at + 1] == byte
                if column == 0 and comments + spaced >= ALL_COMMENTS:
                    break
                if column > 1 and delimiter == BLANKS and comments + spaced >= ALL_COMMENTS:
                    break
            used = ends[kept]
            after = _NOT_QUOTED
            if byte == _QUOTE:
                # RFC 4180 comes first. Only a cell that breaks it may have R's backslashes.
                for escapes in range(2):
                    after, used = _copy_quoted(data, at, delimiter, escapes, text, ends[kept])
                    if after >= 0:
                        break
                if after == _UNFINISHED:
                    return rows, kept_before, row_start
            if after == _NOT_QUOTED:
                used = ends[kept]
                # networkx writes an edge's attributes as a dict, with blanks inside.
                stop_at = _LF if byte == _BRACE and column > 1 and not delimiter else delimiter
                unbroken = _end_of_tuple(data, at) if byte == _OPEN and not delimiter else at
                while at < unbroken or not _ends_cell(data[at], stop_at):
                    text[used] = data[at]
                    used += 1
                    at += 1
                while used > ends[kept] and _is_blank(text[used - 1], delimiter):
                    used -= 1
            else:
                at = after
            if used > ends[kept]:
                width = column + 1
            if first == EVERY or column == first or column == second:
                kept += 1
                ends[kept] = used
            column += 1
            at += data[at] != _LF
        while data[at] != _LF:
            at += 1
        at += 1
        wanted = kept_before + (width if first == EVERY or not width else 1 + (first < second))
        for missing in range(kept, wanted):
            ends[missing + 1] = ends[missing]
        kept = wanted
        widths[rows], offsets[rows] = width, row_start
        rows += width > 0
    return rows, kept, at


@kernel
def _parse_integers(cells: Cells, values: Array) -> None:
    text, ends = cells
    for cell in range(len(values)):
        start, end = ends[cell], ends[cell + 1]
        negative = end - start > 1 and text[start] == _MINUS
        start += negative
        plain = 0 < end - start <= 18 and (text[start] != _ZERO or end - ends[cell] == 1)
        value = 0
        for byte in text[start:end]:
            digit = byte - _ZERO
            plain &= (digit >= 0) & (digit <= 9)
            value = 10 * value + digit
        values[cell] = (-value if negative else value) if plain else NOT_INTEGER
