"""Splits lines into cells, about a megabyte at a time, without making a Python string per cell.

Cells may be quoted as in RFC 4180 or as R does it. Between blanks, the tuples and dicts that
networkx writes stay in one piece.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from coretui.readers.source.document import Document
from coretui.runtime.kernel import Array, kernel, step

BLANKS = 0
"""The delimiter that stands for any run of spaces and tabs."""
EVERY = -1
"""The column that stands for all columns."""
NOT_INTEGER = -(2**63)
"""The value that `Rows.integers` gives a cell that is not an integer."""
MOST_INTEGER_DIGITS = 18
"""Any number with this many digits fits in an int64."""

# Which lines that start with # or % are comments.
NO_COMMENTS = 0
SPACED_COMMENTS = 1
"""Only those with a blank or a second marker after the first, so that `#tag` is a name."""
ALL_COMMENTS = 2

WINDOW_BYTES = 1 << 20
"""The size of a batch. Larger ones need more scratch memory, and are slower to cancel."""
LONGEST_ROW = 64 << 20
"""A longer row is refused, since splitting takes many times its size in memory."""
_LONGEST_TUPLE = 200
"""How far to look for a closing bracket, so that unclosed ones cannot make splitting quadratic."""

_TAB, _LF, _SPACE, _QUOTE, _BACKSLASH = b'\t\n "\\'
_HASH, _PERCENT, _MINUS, _ZERO, _COMMA = b"#%-0,"
_OPEN_BRACKET, _CLOSE_BRACKET, _OPEN_BRACE = b"(){"

# What is returned instead of the position after a quoted cell.
_NOT_QUOTED = -1
"""The quotes are only part of the cell, as in `"Al" Smith`."""
_UNFINISHED = -2
"""The data ends before the closing quote."""


class Dialect(NamedTuple):
    """How to split rows, and which of their cells to keep."""

    delimiter: int = BLANKS
    """A byte, or BLANKS."""
    comments: int = ALL_COMMENTS
    """NO_COMMENTS, SPACED_COMMENTS or ALL_COMMENTS."""
    first: int = EVERY
    """The first column to keep, from 0, or EVERY."""
    second: int = EVERY
    """A later column to keep, or `first` again to keep only that."""


class Cells(NamedTuple):
    """Cells, trimmed and unquoted, laid end to end: cell i is `text[ends[i]:ends[i + 1]]`."""

    text: Array
    """UTF-8 bytes. There may be unused ones after the last cell."""
    ends: Array
    """The bounds of the cells in `text`: 0, and then where each cell ends."""


@dataclass(frozen=True)
class Rows:
    """A batch of consecutive rows, without comments and empty rows."""

    cells: Cells
    """The kept cells, row after row. If the dialect chose columns, each row has a cell for each,
    empty where the row is too short. Otherwise each row has as many as its width."""
    widths: Array
    """How many cells each row has in the text, up to its last one that is not empty."""
    offsets: Array
    """Where each row starts in the document."""

    def __len__(self) -> int:
        return len(self.widths)

    def cell(self, index: int) -> str:
        text, bounds = self.cells
        return text[bounds[index] : bounds[index + 1]].tobytes().decode()

    def texts(self, most: int | None = None) -> list[str]:
        """Return all cells as strings, or only the first `most`."""
        text, bounds = self.cells
        if most is not None:
            bounds = bounds[: most + 1]
        return decode_cells(Cells(text, bounds))

    def first_cells(self) -> Array:
        """Return the index of each row's first cell, given that every column was kept."""
        first_cells: Array = np.cumsum(self.widths) - self.widths
        return first_cells

    def integers(self) -> Array:
        """Return each cell's value, or NOT_INTEGER unless it is written as `str(int)` writes it.

        So 007 is no integer, and stays a different name from 7.
        """
        values = np.empty(len(self.cells.ends) - 1, np.int64)
        _parse_integers(self.cells, values)
        return values


def decode_cells(cells: Cells) -> list[str]:
    """Return each cell as a string."""
    text = cells.text[: cells.ends[-1]].tobytes()
    bounds = pairwise(cells.ends.tolist())
    if text.isascii():  # Each byte is a character, so all cells can be decoded at once.
        characters = text.decode()
        return [characters[start:end] for start, end in bounds]
    return [text[start:end].decode() for start, end in bounds]


def require_sane_row(document: Document, start: int, end: int) -> None:
    """Raise if the row between two offsets is too long to split."""
    if end - start > LONGEST_ROW:
        raise document.error(f"the row is over {LONGEST_ROW >> 20} MB long", start)


def split_rows(
    document: Document,
    dialect: Dialect,
    start: int = 0,
    stop: int | None = None,
    batch_bytes: int = WINDOW_BYTES,
) -> Iterator[Rows]:
    """Yield the rows between two byte offsets in batches, and report progress.

    Both offsets are at the start of a line. Each batch comes from a window of whole lines. A row
    whose quoted cell runs past the window is left for the next one, and if it is the window's
    first row, the window doubles.
    """
    data = np.frombuffer(document.data, np.uint8)
    if stop is None:
        stop = len(data)
    document.job.begin("parsing", stop)
    document.job.advance(start)
    window = batch_bytes
    while start < stop:
        end = document.next_line(min(start + window, stop) - 1)
        if window == batch_bytes:
            last_line = document.data.rfind(b"\n", 0, end - 1) + 1
            require_sane_row(document, last_line, end)  # The lines before it fit in the window.
        else:
            require_sane_row(document, start, end)
        rows, bytes_used = _split_window(data, dialect, start, end)
        if len(rows):
            yield rows
        start += bytes_used
        if start < end and end == stop:
            raise document.error("a quote is opened and never closed", start)
        window = batch_bytes if bytes_used else 2 * window
        document.job.advance(bytes_used)


def _split_window(data: Array, dialect: Dialect, start: int, end: int) -> tuple[Rows, int]:
    """Return the complete rows between two offsets, and how many bytes those take up."""
    size = end - start
    text = np.empty(size, np.uint8)
    # There is at most a cell per byte, besides the leading 0 and two cells of padding.
    bounds = np.empty(size + 3, np.int64)
    widths = np.empty(size, np.int64)
    offsets = np.empty(size, np.int64)
    row_count, cell_count, bytes_used = _split(
        data[start:end], dialect, Cells(text, bounds), widths, offsets
    )
    cells = Cells(text, bounds[: cell_count + 1])
    return Rows(cells, widths[:row_count], offsets[:row_count] + start), bytes_used


@step
def byte_at(data: Array, at: int) -> int:
    """Return `data[at]`. An unsigned index spares the check for a negative one."""
    byte: int = data[np.uint64(at)]
    return byte


@step
def is_blank(byte: int, delimiter: int) -> bool:
    """Return whether a byte is white space that may pad a cell."""
    return (byte == _SPACE or byte == _TAB) and byte != delimiter


@step
def ends_cell(byte: int, delimiter: int) -> bool:
    # `|` is used for `or`, since it needs no branches.
    if delimiter == BLANKS:
        return (byte == _LF) | (byte == _SPACE) | (byte == _TAB)
    return (byte == _LF) | (byte == delimiter)


@step
def starts_comment(data: Array, at: int, column: int, dialect: Dialect) -> bool:
    """Return whether the # or % at the start of a cell makes the rest of its line a comment.

    A comment may fill a line, or in a table split at blanks, follow the first two cells.
    """
    may_start_here = column == 0 or (column > 1 and dialect.delimiter == BLANKS)
    if not may_start_here:
        return False
    if dialect.comments == SPACED_COMMENTS:
        return bool(data[at + 1] <= _SPACE or data[at + 1] == data[at])
    return dialect.comments == ALL_COMMENTS


@step
def _is_escaped_quote(data: Array, at: int, delimiter: int) -> bool:
    """Return whether a backslash at `at` escapes a quote, and is not just the cell's last byte."""
    if data[at] != _BACKSLASH or data[at + 1] != _QUOTE:
        return False
    if data[at + 2] == _QUOTE:
        return ends_cell(data[at + 3], delimiter)
    return not ends_cell(data[at + 2], delimiter)


@step
def _copy_quoted(
    data: Array, at: int, delimiter: int, has_backslashes: bool, text: Array, filled: int
) -> tuple[int, int]:
    """Copy the cell whose opening quote is at `at` to `text[filled:]`, without its quoting.

    Return the position after the cell (or _NOT_QUOTED or _UNFINISHED), and the new `filled`.
    """
    at += 1
    while at < len(data):
        byte = data[at]
        if byte == _LF and delimiter == BLANKS:
            return _NOT_QUOTED, filled
        if has_backslashes and _is_escaped_quote(data, at, delimiter):
            at += 1
        elif byte == _QUOTE:
            at += 1
            if data[at] != _QUOTE:  # Two quotes stand for one, and a single one closes the cell.
                while delimiter != BLANKS and is_blank(data[at], delimiter):
                    at += 1
                if ends_cell(data[at], delimiter):
                    return at, filled
                return _NOT_QUOTED, filled
        text[filled] = data[at]
        filled += 1
        at += 1
    return _UNFINISHED, filled


@step
def _end_of_tuple(data: Array, start: int) -> int:
    """Return the position of the bracket that closes a name like `(0, 1)`, or else `start`.

    networkx names a lattice's nodes so. A blank may only follow a comma.
    """
    depth = 0
    at = start
    while data[at] != _LF and at < start + _LONGEST_TUPLE:
        if data[at] == _OPEN_BRACKET:
            depth += 1
        elif data[at] == _CLOSE_BRACKET:
            depth -= 1
        if depth == 0:
            return at
        if is_blank(data[at], BLANKS) and data[at - 1] != _COMMA:
            break
        at += 1
    return start


@step
def _copy_unquoted(
    data: Array, at: int, delimiter: int, column: int, text: Array, filled: int
) -> tuple[int, int]:
    """Copy the cell at `at` to `text[filled:]`, without the blanks at its end.

    Return the position after the cell, and the new `filled`.
    """
    cell_start = filled
    terminator = delimiter
    unbroken_until = at
    if delimiter == BLANKS:
        if data[at] == _OPEN_BRACE and column > 1:
            terminator = _LF  # networkx writes an edge's attributes as a dict, with blanks inside.
        elif data[at] == _OPEN_BRACKET:
            unbroken_until = _end_of_tuple(data, at)
    while at < unbroken_until or not ends_cell(byte_at(data, at), terminator):
        text[np.uint64(filled)] = byte_at(data, at)
        filled += 1
        at += 1
    while filled > cell_start and is_blank(text[filled - 1], delimiter):
        filled -= 1
    return at, filled


@step
def _cells_per_row(dialect: Dialect, width: int) -> int:
    """Return how many cells a row of this width has in the output."""
    if dialect.first == EVERY or width == 0:
        return width
    return 2 if dialect.first < dialect.second else 1


@kernel
def _split(
    data: Array, dialect: Dialect, cells: Cells, widths: Array, offsets: Array
) -> tuple[int, int, int]:
    """Split whole lines into `cells`, `widths` and `offsets`, which are as in `Rows`.

    Return the numbers of rows made, cells made and bytes used. Not all bytes are used if a quote
    stays open. `data` ends in LF, which stops every inner loop.

    Every cell is copied to just after the last kept one. Keeping it means recording its end;
    otherwise the next cell overwrites it.
    """
    delimiter = dialect.delimiter
    text, bounds = cells
    row_count = 0
    cell_count = 0
    at = 0
    bounds[0] = 0
    while at < len(data):
        row_start = at
        cells_before_row = cell_count
        column = 0
        width = 0
        while True:
            while is_blank(data[at], delimiter):
                at += 1
            byte = data[at]
            if byte == _LF:
                break
            if (byte == _HASH or byte == _PERCENT) and starts_comment(data, at, column, dialect):
                break

            cell_start = bounds[cell_count]
            cell_end = cell_start
            after = _NOT_QUOTED
            if byte == _QUOTE:
                # RFC 4180 comes first. Only a cell that breaks it may have R's backslashes.
                for attempt in range(2):
                    after, cell_end = _copy_quoted(
                        data, at, delimiter, attempt == 1, text, cell_start
                    )
                    if after >= 0:
                        break
                if after == _UNFINISHED:
                    return row_count, cells_before_row, row_start
            if after == _NOT_QUOTED:
                after, cell_end = _copy_unquoted(data, at, delimiter, column, text, cell_start)
            at = after

            if cell_end > cell_start:
                width = column + 1
            if dialect.first == EVERY or column == dialect.first or column == dialect.second:
                cell_count += 1
                bounds[cell_count] = cell_end
            column += 1
            at += data[at] != _LF  # Step over the delimiter, without a branch.

        while data[at] != _LF:  # Skip any comment.
            at += 1
        at += 1
        # Drop the empty cells at the row's end, or add empty ones for chosen columns that it lacks.
        cells_after_row = cells_before_row + _cells_per_row(dialect, width)
        for missing in range(cell_count, cells_after_row):
            bounds[missing + 1] = bounds[missing]
        cell_count = cells_after_row
        widths[row_count] = width
        offsets[row_count] = row_start
        row_count += width > 0  # An empty row is overwritten by the next.
    return row_count, cell_count, at


@kernel
def _parse_integers(cells: Cells, values: Array) -> None:
    """Fill `values` as `Rows.integers` describes."""
    text, bounds = cells
    for cell in range(len(values)):
        start = bounds[cell]
        end = bounds[cell + 1]
        length = end - start
        is_negative = length > 1 and text[start] == _MINUS
        start += is_negative
        # Only "0" itself may start with a zero: neither "07" nor "-0" may.
        is_integer = 0 < end - start <= MOST_INTEGER_DIGITS and (
            text[start] != _ZERO or length == 1
        )
        value = 0
        for byte in text[start:end]:
            digit = byte - _ZERO
            is_integer &= (digit >= 0) & (digit <= 9)
            value = 10 * value + digit
        if is_negative:
            value = -value
        values[cell] = value if is_integer else NOT_INTEGER
