"""Rows of numbers, for the formats that declare a size and then refer to nodes by position."""

from collections.abc import Iterator

import numpy as np

from coretui.readers.source.document import Document
from coretui.readers.tables.rows import Cells, Dialect, Rows, split_rows
from coretui.runtime.errors import count, quote
from coretui.runtime.kernel import Array, kernel

LARGEST_INDEX = 10**15
"""Whole numbers are exact as floats up to here."""
NO_ENDS = np.empty((0, 2), np.int64)

_MOST_DIGITS = 24
_PLUS, _MINUS, _POINT, _ZERO, _NINE = b"+-.09"
_LOWER_E, _LOWER_D, _LOWER_CASE = ord("e"), ord("d"), 32
_BY_BLANKS = Dialect()


class NumericRows:
    """Rows with every cell read as a float: NaN where it is not a number."""

    def __init__(self, rows: Rows) -> None:
        self.rows, self.widths, self.offsets = rows, rows.widths, rows.offsets
        self.starts: Array = np.cumsum(rows.widths) - rows.widths
        """Per row, its first cell."""
        self.values = parse_floats(rows.cells)

    def column(self, column: int | Array) -> Array:
        """NaN in rows that are too short. The column may differ from row to row."""
        values = self.values[np.minimum(self.starts + column, len(self.values) - 1)]
        return np.where(column < self.widths, values, np.nan)

    def places(self) -> tuple[Array, Array]:
        """Per cell, its row and its column."""
        row = np.repeat(np.arange(len(self.widths)), self.widths)
        return row, np.arange(len(row)) - self.starts[row]

    def first_bytes(self) -> Array:
        text, ends = self.rows.cells
        bytes_: Array = text[ends[self.starts]]
        return bytes_

    def first_lengths(self) -> Array:
        ends = self.rows.cells.ends
        lengths: Array = ends[self.starts + 1] - ends[self.starts]
        return lengths


def parse_floats(cells: Cells) -> Array:
    values = np.empty(len(cells.ends) - 1)
    _parse_floats(cells, values)
    return values


def numeric_rows(
    document: Document, start: int, stop: int | None = None, dialect: Dialect = _BY_BLANKS
) -> Iterator[NumericRows]:
    return map(NumericRows, split_rows(document, dialect, start, stop))


def whole_numbers(cells: list[str]) -> list[int]:
    """The leading cells that are whole numbers. Absurdly long ones are capped."""
    numbers = []
    for cell in cells:
        if not (cell.isascii() and cell.isdigit()):
            break
        numbers.append(int(cell.lstrip("0")[:_MOST_DIGITS] or "0"))
    return numbers


def within(values: Array, highest: int, lowest: int = 1) -> Array:
    """Which values are whole numbers in a range."""
    top = min(highest, LARGEST_INDEX)
    inside: Array = (values >= lowest) & (values <= top) & (values == np.floor(values))
    return inside


def first_true(flags: Array) -> int | None:
    return int(flags.argmax()) if flags.any() else None


def data_lines(document: Document, comments: str, start: int = 0) -> Iterator[tuple[int, str]]:
    """The trimmed lines that are not blank and start with none of the `comments` characters."""
    for offset, line in document.lines(start):
        document.job.check()
        if line.strip()[:1] not in comments:
            yield offset, line.strip()


def quote_line(document: Document, offset: int) -> str:
    return quote(next(document.lines(int(offset)))[1].strip())


def warn_at(document: Document, offset: int, warning: str) -> None:
    document.warnings.append(f"line {document.line_number(offset)}: {warning}")


def warn_if_short(document: Document, declared: int, found: int, *noun: str) -> None:
    if found < declared:
        document.warnings.append(
            f"{count(declared, *noun)} declared but {found:,} found; the file may be cut short"
        )


def is_symmetric(ends: Array) -> bool:
    """Whether each pair comes as often as its reverse. The numbers must fit in 31 bits."""
    first, second = ends.T
    return np.array_equal(np.sort(first << 32 | second), np.sort(second << 32 | first))


@kernel
def _parse_floats(cells: Cells, values: Array) -> None:
    """Exact for whole numbers however they are written (007, 7.0, 7e0); close for the rest."""
    text, ends = cells
    for cell in range(len(values)):
        at, end = ends[cell], ends[cell + 1]
        sign, mantissa, scale, digits, has_point = 1.0, 0.0, 0.0, 0, False
        if at < end and (text[at] == _MINUS or text[at] == _PLUS):
            sign = -1.0 if text[at] == _MINUS else 1.0
            at += 1
        while at < end:
            if _ZERO <= text[at] <= _NINE:
                digits += 1
                if mantissa < LARGEST_INDEX:
                    mantissa = 10 * mantissa + (text[at] - _ZERO)
                    scale -= has_point
                else:
                    scale += not has_point
            elif text[at] == _POINT and not has_point:
                has_point = True
            else:
                break
            at += 1
        # Fortran writes the exponent of a double with a D.
        if at + 1 < end and (text[at] | _LOWER_CASE) in (_LOWER_E, _LOWER_D):
            direction, exponent = -1 if text[at + 1] == _MINUS else 1, 0.0
            at += 2 if at + 2 < end and (text[at + 1] == _MINUS or text[at + 1] == _PLUS) else 1
            while at < end and _ZERO <= text[at] <= _NINE:
                exponent = 10 * exponent + (text[at] - _ZERO)
                at += 1
            scale += direction * exponent
        if scale:
            # Capped, so that no value but zero ever becomes zero.
            power = 10.0 ** min(abs(scale), 280.0)
            mantissa = mantissa * power if scale > 0 else mantissa / power
        values[cell] = sign * mantissa if digits and at == end else np.nan
