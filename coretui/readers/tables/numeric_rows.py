"""Reads rows of numbers, for the formats that declare a size and then give nodes by position."""

from collections.abc import Iterator

import numpy as np

from coretui.readers.source.document import Document
from coretui.readers.tables.rows import Cells, Dialect, Rows, split_rows
from coretui.runtime.errors import count, quote
from coretui.runtime.kernel import Array, kernel, step

LARGEST_INDEX = 10**15
"""Whole numbers are exact as floats up to here."""
NO_ENDS = np.empty((0, 2), np.int64)
"""The ends of no edges, to start a list of arrays that will be joined."""

_MOST_DIGITS = 24
"""A longer number is cut to this many digits. It is still too large for any size or index."""
_LARGEST_EXPONENT = 280.0
"""Exponents are capped within the range of floats, so that only zero is ever read as zero."""
_PLUS, _MINUS, _POINT, _COMMA, _ZERO, _NINE, _LOWER_E, _LOWER_D = b"+-.,09ed"
_LOWER_CASE_BIT = 32
_BY_BLANKS = Dialect()


class NumericRows:
    """A batch of rows with every cell read as a float."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.widths = rows.widths
        """How many cells each row has."""
        self.offsets = rows.offsets
        """Where each row starts in the document."""
        self.starts = rows.first_cells()
        """The index in `values` of each row's first cell."""
        self.values = parse_floats(rows.cells)
        """The value of each cell, row after row; NaN where it is not a number."""

    def column(self, column: int | Array) -> Array:
        """Return each row's value in a column, or NaN if the row is too short.

        `column` may also be an array, with a column for each row.
        """
        cells = np.minimum(self.starts + column, len(self.values) - 1)
        return np.where(column < self.widths, self.values[cells], np.nan)

    def places(self) -> tuple[Array, Array]:
        """Return the row of each cell, and the column of each cell."""
        rows = np.repeat(np.arange(len(self.widths)), self.widths)
        columns = np.arange(len(rows)) - self.starts[rows]
        return rows, columns

    def first_bytes(self) -> Array:
        """Return the first byte of each row's first cell."""
        text, bounds = self.rows.cells
        first_bytes: Array = text[bounds[self.starts]]
        return first_bytes

    def first_lengths(self) -> Array:
        """Return the length in bytes of each row's first cell."""
        bounds = self.rows.cells.ends
        lengths: Array = bounds[self.starts + 1] - bounds[self.starts]
        return lengths


def parse_floats(cells: Cells) -> Array:
    """Return each cell's value, or NaN if it is not a number.

    Whole numbers are exact however they are written (007, 7.0, 7e0). Others may be off in their
    last digits.
    """
    values = np.empty(len(cells.ends) - 1)
    _parse_floats(cells, values)
    return values


def with_decimal_points(cells: Cells) -> Cells:
    """Return a copy of the cells in which every comma is a point."""
    text = cells.text[: cells.ends[-1]].copy()
    text[text == _COMMA] = _POINT
    return Cells(text, cells.ends)


def numeric_rows(
    document: Document, start: int, stop: int | None = None, dialect: Dialect = _BY_BLANKS
) -> Iterator[NumericRows]:
    """Yield the rows between two byte offsets in batches, read as numbers."""
    return map(NumericRows, split_rows(document, dialect, start, stop))


def whole_numbers(cells: list[str]) -> list[int]:
    """Return the values of the cells up to the first that is not all digits."""
    numbers = []
    for cell in cells:
        if not (cell.isascii() and cell.isdigit()):
            break
        digits = cell.lstrip("0")[:_MOST_DIGITS]
        numbers.append(int(digits or "0"))
    return numbers


def within(values: Array, highest: int, lowest: int = 1) -> Array:
    """Return a mask of the values that are whole numbers from `lowest` to `highest`."""
    highest = min(highest, LARGEST_INDEX)
    is_inside: Array = (values >= lowest) & (values <= highest) & (values == np.floor(values))
    return is_inside


def first_true(flags: Array) -> int | None:
    """Return the index of the first true flag, or None if there is none."""
    return int(flags.argmax()) if flags.any() else None


def data_lines(document: Document, comments: str, start: int = 0) -> Iterator[tuple[int, str]]:
    """Yield the offset and trimmed text of each line that is neither blank nor a comment.

    A comment starts with one of the characters in `comments`.
    """
    for offset, line in document.lines(start):
        document.job.check()
        text = line.strip()
        if text and text[0] not in comments:
            yield offset, text


def quote_line(document: Document, offset: int) -> str:
    """Return the line at an offset, quoted for a message."""
    _, line = next(document.lines(int(offset)))
    return quote(line.strip())


def warn_if_short(document: Document, declared: int, found: int, *noun: str) -> None:
    """Warn if the file has fewer things than it declares. `noun` is a singular and any plural."""
    if found < declared:
        document.warn(
            f"{count(declared, *noun)} declared but {found:,} found; the file may be cut short"
        )


def is_symmetric(ends: Array) -> bool:
    """Return whether each pair comes as often as its reverse.

    Each pair is packed into one number, so `ends` must be int64 with values that fit in 31 bits.
    """
    sources, targets = ends.T
    forward = sources << 32 | targets
    backward = targets << 32 | sources
    return np.array_equal(np.sort(forward), np.sort(backward))


@step
def _is_sign(byte: int) -> bool:
    return (byte == _MINUS) | (byte == _PLUS)


@step
def _read_exponent(text: Array, at: int, end: int) -> tuple[float, int]:
    """Read an exponent such as `e-3` if one starts at `at`. Return it and the position after it."""
    # Fortran writes the exponent of a double with a D.
    if at + 1 >= end or (text[at] | _LOWER_CASE_BIT) not in (_LOWER_E, _LOWER_D):
        return 0.0, at
    at += 1
    is_negative = text[at] == _MINUS
    if at + 1 < end and _is_sign(text[at]):
        at += 1
    exponent = 0.0
    while at < end and _ZERO <= text[at] <= _NINE:
        exponent = 10 * exponent + (text[at] - _ZERO)
        at += 1
    if is_negative:
        exponent = -exponent
    return exponent, at


@kernel
def _parse_floats(cells: Cells, values: Array) -> None:
    """Fill `values`. Each is read as `sign * mantissa * 10**exponent`, with a whole mantissa."""
    text, bounds = cells
    for cell in range(len(values)):
        at = bounds[cell]
        end = bounds[cell + 1]
        sign = 1.0
        if at < end and _is_sign(text[at]):
            sign = -1.0 if text[at] == _MINUS else 1.0
            at += 1

        mantissa = 0.0
        exponent = 0.0
        has_digits = False
        is_after_point = False
        while at < end:
            if _ZERO <= text[at] <= _NINE:
                has_digits = True
                if mantissa < LARGEST_INDEX:
                    mantissa = 10 * mantissa + (text[at] - _ZERO)
                    if is_after_point:
                        exponent -= 1
                elif not is_after_point:  # The mantissa is full, so the digit only scales it.
                    exponent += 1
            elif text[at] == _POINT and not is_after_point:
                is_after_point = True
            else:
                break
            at += 1

        written_exponent, at = _read_exponent(text, at, end)
        exponent += written_exponent
        if exponent:
            power = 10.0 ** min(abs(exponent), _LARGEST_EXPONENT)
            mantissa = mantissa * power if exponent > 0 else mantissa / power
        values[cell] = sign * mantissa if has_digits and at == end else np.nan
