"""Writes a block of cells as lines of text, without a Python object for each number.

A number gets the same characters that Python's `repr` gives it. A float that is not a short
decimal, such as 1/3, is left to the caller, who passes it in as a text.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from coretui.runtime.kernel import Array, kernel, step

# The kinds of cell, which say what a cell's value stands for.
INTEGER = 0  # It is the number itself.
DECIMAL = 1  # It is a float, counted in millionths.
TEXT = 2  # It is a position in the list of texts.

# Measures are rounded to six decimals, so nearly all of them are a whole number of millionths.
_MILLION = 1_000_000
# Below this, `repr` writes an exponent.
_LEAST_DECIMAL = 1e-4
# Below this, six decimals make at most 15 digits. No two such decimals round to the same float.
_DECIMAL_LIMIT = 1e9
_LONGEST_NUMBER = len(str(-(2**63)))

_ZERO = ord("0")
_MINUS = ord("-")
_POINT = ord(".")
_TEN = np.uint64(10)
# In UTF-8, every byte but a character's first has the high bits 10.
_HIGH_BITS = 0b1100_0000
_CONTINUATION = 0b1000_0000


class Block(NamedTuple):
    """Some rows of a table. Both arrays are indexed by column, and then by row."""

    kinds: Array  # uint8
    values: Array  # int64

    @classmethod
    def empty(cls, columns: int, rows: int) -> "Block":
        return cls(np.empty((columns, rows), np.uint8), np.empty((columns, rows), np.int64))


class _Texts(NamedTuple):
    """Texts in UTF-8. Text i is `data[bounds[i]:bounds[i + 1]]`."""

    data: Array
    bounds: Array


def put_decimals(block: Block, column: int, floats: Array) -> None:
    """Fill a column with floats. Those that get the kind TEXT still need their values."""
    _put_decimals(np.array(floats, np.float64), block.kinds[column], block.values[column])


def write_lines(block: Block, texts: Sequence[str]) -> str:
    """Return a block as text, with a line for each row.

    The list of texts opens with the *delimiters*: one to go before each column's cell, and one to
    end the line. For CSV of two columns they are "", "," and a line feed.
    """
    encoded = _encode(texts)
    output = np.empty(_most_bytes(block, encoded), np.uint8)
    size = _write_rows(block, encoded, output)
    return str(output[:size].data, "utf-8", "surrogatepass")


def _encode(texts: Sequence[str]) -> _Texts:
    """Encode all texts at once. A lone surrogate passes, for the writer of the file to refuse."""
    joined = "".join(texts)
    data = np.frombuffer(joined.encode("utf-8", "surrogatepass"), np.uint8)
    bounds = np.zeros(len(texts) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, texts), np.int64, len(texts)), out=bounds[1:])
    if not joined.isascii():
        character_starts = np.flatnonzero(data & _HIGH_BITS != _CONTINUATION)
        bounds = np.append(character_starts, len(data))[bounds]
    return _Texts(data, bounds)


@kernel
def _put_decimals(floats: Array, kinds: Array, values: Array) -> None:
    """Count each float in millionths, if that decimal is what `repr` would write.

    `repr` writes the shortest decimal that reads back as the same float. Dividing by a million
    rounds just as reading does, and within the limits only one decimal can pass that test.
    """
    for row in range(len(floats)):
        value = floats[row]
        kinds[row] = TEXT
        is_zero = value == 0 and math.copysign(1.0, value) > 0  # An integer has no -0.0.
        if is_zero or _LEAST_DECIMAL <= abs(value) < _DECIMAL_LIMIT:
            millionths = int(value * _MILLION + math.copysign(0.5, value))
            if millionths / _MILLION == value:
                kinds[row] = DECIMAL
                values[row] = millionths


@kernel
def _most_bytes(block: Block, texts: _Texts) -> int:
    """Return a size that the block's lines cannot exceed."""
    columns, rows = block.kinds.shape
    size = rows * texts.bounds[columns + 1]  # The delimiters.
    for column in range(columns):
        for row in range(rows):
            if block.kinds[column, row] == TEXT:
                text = block.values[column, row]
                size += texts.bounds[text + 1] - texts.bounds[text]
            else:
                size += _LONGEST_NUMBER
    return size


@kernel
def _write_rows(block: Block, texts: _Texts, output: Array) -> int:
    """Write all rows to `output`, and return how many bytes they take.

    Each step below writes from the position `end` on, and returns the new end.
    """
    columns, rows = block.kinds.shape
    end = 0
    for row in range(rows):
        for column in range(columns):
            end = _write_text(texts, column, output, end)
            kind = block.kinds[column, row]
            value = block.values[column, row]
            if kind == TEXT:
                end = _write_text(texts, value, output, end)
                continue
            if value < 0:
                output[end] = _MINUS
                end += 1
            if kind == INTEGER:
                end = _write_digits(abs(value), output, end)
            else:
                end = _write_decimal(abs(value), output, end)
        end = _write_text(texts, columns, output, end)
    return end


@step
def _write_text(texts: _Texts, text: int, output: Array, end: int) -> int:
    for position in range(texts.bounds[text], texts.bounds[text + 1]):
        output[end] = texts.data[position]
        end += 1
    return end


@step
def _write_digits(magnitude: int, output: Array, end: int) -> int:
    """Write an integer's digits, from the last to the first."""
    # Unsigned division is faster, and it also mends `abs` of the lowest int64, which overflows.
    rest = np.uint64(magnitude)
    last = end
    while rest >= _TEN:
        rest //= _TEN
        last += 1
    rest = np.uint64(magnitude)
    for position in range(last, end - 1, -1):
        output[position] = _ZERO + rest % _TEN
        rest //= _TEN
    return last + 1


@step
def _write_decimal(millionths: int, output: Array, end: int) -> int:
    """Write the whole part, a point, and the decimals up to the last that is not 0, or else one."""
    end = _write_digits(millionths // _MILLION, output, end)
    output[end] = _POINT
    end += 1
    fraction = millionths % _MILLION
    while True:
        fraction *= 10
        output[end] = _ZERO + fraction // _MILLION
        end += 1
        fraction %= _MILLION
        if fraction == 0:
            return end
