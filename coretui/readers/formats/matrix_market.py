"""Reads Matrix Market (.mtx): a banner, a size line, and then the entries of a matrix.

    %%MatrixMarket matrix coordinate real symmetric
    % The size line has the numbers of rows, columns and entries.
    3 3 2
    2 1 0.5
    3 2 1

Each entry is an edge between its row and its column, which count from 1. The entries of a *pattern*
matrix have no value. Files from public collections may lack the banner, and may lack the size line
or have it in a comment. `matrix_market_array` reads the dense layout.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.fields import Field, NumberField
from coretui.graph.notes import WEIGHTS_NOTE
from coretui.graph.records import Records
from coretui.readers.formats.edge_fields import (
    NOWHERE,
    NumberCells,
    lazy_numbers,
)
from coretui.readers.formats.matrix_entries import Entries
from coretui.readers.formats.matrix_market_array import read_array
from coretui.readers.formats.matrix_market_parts import (
    Banner,
    Size,
    check_entry_count,
    check_size,
    find_banner,
    has_symmetry,
    matrix_records,
    note_directions,
)
from coretui.readers.formats.symmetry import as_mirrored
from coretui.readers.source.document import Document, Format
from coretui.readers.tables.numeric_rows import (
    LARGEST_INDEX,
    NO_ENDS,
    data_lines,
    first_true,
    numeric_rows,
    whole_numbers,
    within,
)
from coretui.readers.tables.rows import Dialect
from coretui.runtime.kernel import Array

_COMMENTED_SIZE = re.compile(
    rb"""
    ^ [ \t]* %+ [ \t]*
    ( \d+ [ \t]+ \d+ [ \t]+ \d+ )       # three whole numbers, and nothing else
    [ \t]* $
    """,
    re.MULTILINE | re.VERBOSE,
)
_VALUE_COLUMN = 2
# Three numbers above this few rows of three numbers could fit a size line by chance.
_MOST_ENTRIES_BY_CHANCE = 2


class _Entries(NamedTuple):
    """A run of lines that each start with two whole numbers."""

    ends: Array
    """The row and the column of each entry."""
    values: Array
    """Each entry's value, or NaN if it has none. For a complex one, its larger part, unsigned."""
    offsets: Array
    """The byte offset of each entry."""
    stop: int | None
    """The byte offset of the line that ends the run, or None if the file ends with it."""
    has_values: bool
    """Whether any line has a third cell, be it a number or not."""

    def outside(self, size: Size) -> Array:
        """Return which entries lie outside a matrix of this size."""
        rows, columns = self.ends.T
        return ~(within(rows, size.rows) & within(columns, size.columns))

    def match(self, size: Size) -> bool:
        """Return whether there are as many entries as the size says, and all lie inside."""
        return len(self.ends) == size.entries and not self.outside(size).any()

    def sliced(self, which: slice) -> "_Entries":
        return self._replace(
            ends=self.ends[which], values=self.values[which], offsets=self.offsets[which]
        )


def recognises(document: Document) -> bool:
    offset, line = _first_data_line(document)
    has_banner = find_banner(document, offset) is not None
    return has_banner or _starts_with_size_line(document, offset, line)


def _first_data_line(document: Document, start: int = 0) -> tuple[int, str]:
    """Return the offset and the text of the first line that is neither blank nor a comment."""
    return next(data_lines(document, "%", start), (len(document.data), ""))


def _starts_with_size_line(document: Document, offset: int, line: str) -> bool:
    """Return whether the first line of a file without a banner is a size, not a weighted edge."""
    size = _parse_size(line)
    if size is None:
        return False
    has_suffix = document.source.suffix == ".mtx"
    start = document.next_line(offset)
    _, second_line = _first_data_line(document, start)
    is_pattern = len(second_line.split()) == 2
    is_square_pattern = size.is_square and is_pattern
    if not has_suffix and not is_square_pattern:
        return False
    entries = _read_entries(document, start)
    is_distinctive = size.is_square or is_pattern or size.entries > _MOST_ENTRIES_BY_CHANCE
    if size.entries and is_distinctive and entries.match(size):
        return True
    # Only a size line explains one row of three numbers above rows of two.
    return has_suffix and is_square_pattern and bool(np.isnan(entries.values).all())


def read(document: Document) -> Records:
    offset, line = _first_data_line(document)
    banner = find_banner(document, offset) or set()
    if "vector" in banner:
        raise document.error("this is a vector, not a matrix", 0)
    if "array" in banner:
        stored = read_array(document, banner, offset, line)
    else:
        stored = _read_coordinates(document, banner, offset, line)
    if not has_symmetry(banner):
        return stored
    if "skew-symmetric" in banner and WEIGHT in stored.fields and not document.options.bipartite:
        return _with_negated_triangle(stored)
    return as_mirrored(stored)


def _with_negated_triangle(stored: Records) -> Records:
    """Add the triangle that a skew-symmetric matrix leaves out: the same entries, negated.

    Those may pass a filter on the weight that the stored ones fail.
    """
    weights, is_unreadable = stored.fields[WEIGHT].numbers()
    if is_unreadable.any():  # Keep the stored field, which can name the line of the bad cell.
        return replace(stored, one_way=False)
    ends = np.concatenate((stored.ends, stored.ends[:, ::-1]))
    return replace(stored, ends=ends, fields={WEIGHT: NumberField(np.append(weights, -weights))})


def _read_coordinates(document: Document, banner: Banner, offset: int, line: str) -> Records:
    """Read the sparse layout. Its first data line is either the size line or already an entry."""
    size = _parse_size(line)
    commented = _commented_size(document, offset)
    if size is None:
        return _read_without_size_line(document, banner, _read_entries(document, offset), commented)
    if commented:
        all_lines = _read_entries(document, offset)
        if _starts_with_entry(all_lines, size, commented):
            return _read_without_size_line(document, banner, all_lines, commented)
    check_size(document, banner, size, offset)
    entries = _read_entries(document, document.next_line(offset))
    entries = _declared_entries(document, entries, size)
    _note_values(document, entries.values)
    fields = _fields(document, banner, entries)
    ends = entries.ends
    ends -= 1  # In place, since a copy of the largest array would raise the peak of memory.
    stored = Entries(ends[:, 0], ends[:, 1], entries.values)
    if not fields:
        stored = stored._replace(values=np.ones(len(ends), bool))
    elif "complex" in banner or np.isnan(entries.values).any():
        stored = stored._replace(values=fields[WEIGHT].numbers().values)
    return matrix_records(document, banner, stored, size, fields)


def _read_without_size_line(
    document: Document, banner: Banner, entries: _Entries, commented: Size | None
) -> Records:
    """Make records in which only the rows and columns that have an entry become nodes."""
    size = _in_standard_order(commented, entries) if commented else None
    found = len(entries.ends)
    if size:
        check_entry_count(document, size.entries, found, entries.stop)
        document.note("the size line is commented out, so only nodes with edges count")
    else:
        # Nothing says where the entries end, so a line that follows them should have been one.
        expected = found if entries.stop is None else found + 1
        check_entry_count(document, expected, found, entries.stop)
        document.warn("there is no size line, so only nodes with edges count")
    _note_values(document, entries.values)
    fields = _fields(document, banner, entries)
    if size and not size.is_square and not has_symmetry(banner):
        _refuse_entries_outside(document, entries, size)
        return Records(entries.ends, two_mode=True, fields=fields)
    note_directions(document, banner, entries.ends)
    return Records(entries.ends, fields=fields)


def _parse_size(line: str) -> Size | None:
    """Return the size that a line gives, or None unless it is exactly three whole numbers."""
    cells = line.partition("%")[0].split(maxsplit=3)
    numbers = whole_numbers(cells)
    return Size(*numbers) if len(cells) == len(numbers) == 3 else None


def _commented_size(document: Document, stop: int) -> Size | None:
    """Return the size in the last comment before the offset `stop` that looks like a size line."""
    found = _COMMENTED_SIZE.findall(document.data, 0, stop)
    return _parse_size(found[-1].decode()) if found else None


def _in_standard_order(commented: Size, entries: _Entries) -> Size:
    """Mend a commented size that has the entries first, as Network Repository and KONECT do."""
    first, second, third = commented
    if first == len(entries.ends) and third != len(entries.ends):
        return Size(rows=second, columns=third, entries=first)
    return commented


def _starts_with_entry(all_lines: _Entries, first_line: Size, commented: Size) -> bool:
    """Return whether three whole numbers below a commented size are an entry, and not the size.

    `all_lines` has those numbers as its first entry, and `first_line` has them as a size.
    """
    commented = _in_standard_order(commented, all_lines)
    if first_line == commented:
        return False
    rest = all_lines.sliced(slice(1, None))
    if len(rest.ends) and np.isnan(rest.values).all():  # No other entry has a third number.
        return False
    if all_lines.match(commented):
        return True
    rest_fits_first_line = (
        len(rest.ends) <= first_line.entries and not rest.outside(first_line).any()
    )
    return not rest_fits_first_line and not all_lines.outside(commented).any()


def _read_entries(document: Document, start: int) -> _Entries:
    """Read from the offset `start` up to the first line that is no entry."""
    ends = [NO_ENDS]
    values = [np.empty(0)]
    offsets = [np.empty(0, np.int64)]
    stop = None
    has_values = False
    for batch in numeric_rows(document, start):
        rows = batch.column(0)
        columns = batch.column(1)
        is_entry = within(rows, LARGEST_INDEX, 0) & within(columns, LARGEST_INDEX, 0)
        first_other = first_true(~is_entry)
        run = slice(first_other)
        real = batch.column(_VALUE_COLUMN)
        imaginary = np.abs(batch.column(_VALUE_COLUMN + 1))
        ends.append(np.column_stack((rows, columns))[run].astype(np.int64))
        values.append(np.where(imaginary > 0, np.fmax(np.abs(real), imaginary), real)[run])
        offsets.append(batch.offsets[run])
        has_values |= bool((batch.widths[run] > _VALUE_COLUMN).any())
        if first_other is not None:
            stop = int(batch.offsets[first_other])
            break
    return _Entries(
        np.concatenate(ends), np.concatenate(values), np.concatenate(offsets), stop, has_values
    )


def _declared_entries(document: Document, entries: _Entries, size: Size) -> _Entries:
    """Return as many entries as the size line declares, after checking them against it."""
    found = len(entries.ends)
    leftover = int(entries.offsets[size.entries]) if found > size.entries else entries.stop
    declared = entries.sliced(slice(size.entries))
    _refuse_entries_outside(document, declared, size)
    check_entry_count(document, size.entries, found, leftover)
    return declared


def _refuse_entries_outside(document: Document, entries: _Entries, size: Size) -> None:
    entry = first_true(entries.outside(size))
    if entry is not None:
        row, column = entries.ends[entry]
        cause = f"entry ({row}, {column}) is outside rows 1-{size.rows}, columns 1-{size.columns}"
        raise document.error(cause, entries.offsets[entry])


def _note_values(document: Document, values: Array) -> None:
    if (~np.isnan(values) & (values != 1)).any():
        document.note(WEIGHTS_NOTE)
    if (values == 0).any():
        document.note("entries stored with the value 0 count as edges")


def _fields(document: Document, banner: Banner, entries: _Entries) -> dict[str, Field]:
    """Return the field `weight` if the entries have values, whatever the banner says of that."""
    if not entries.has_values or not len(entries.ends):
        return {}
    start = int(entries.offsets[0])
    parse = partial(_weights, document, start, len(entries.ends), "complex" in banner)
    return {WEIGHT: lazy_numbers(document, parse)}


def _weights(
    document: Document, start: int, entry_count: int, is_complex: bool
) -> Iterator[NumberCells]:
    """Yield the weights of the entries from `start` on. A complex entry weighs its modulus."""
    # The dialect picks only the values from each line: the real part, and any imaginary part.
    cells_per_row = 2 if is_complex else 1
    dialect = Dialect(first=_VALUE_COLUMN, second=_VALUE_COLUMN + cells_per_row - 1)
    remaining = entry_count
    for batch in numeric_rows(document, start, None, dialect):
        rows = np.arange(min(remaining, len(batch.widths)))
        real_cells = rows * cells_per_row
        has_value = batch.widths[rows] > _VALUE_COLUMN
        weights = NumberCells.at(batch, rows, np.where(has_value, real_cells, NOWHERE), np.nan)
        if is_complex:
            with np.errstate(over="ignore"):
                np.hypot(weights.values, batch.values[real_cells + 1], out=weights.values)
        yield weights
        remaining -= len(rows)
        if not remaining:
            return


MATRIX_MARKET = Format("mtx", "Matrix Market", recognises, read)
