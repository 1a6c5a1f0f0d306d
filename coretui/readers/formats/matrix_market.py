"""Matrix Market: a banner, a size line, then entries by coordinate or a dense array."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.fields import Field, NumberField
from coretui.graph.records import Records
from coretui.readers.formats.edge_fields import (
    NOWHERE,
    NumberCells,
    lazy_numbers,
    number_field,
    with_unread,
)
from coretui.readers.formats.naming import require_room_for
from coretui.readers.source.document import Document, Format
from coretui.readers.tables.numeric_rows import (
    LARGEST_INDEX,
    NO_ENDS,
    NumericRows,
    data_lines,
    first_true,
    is_symmetric,
    numeric_rows,
    quote_line,
    warn_at,
    warn_if_short,
    whole_numbers,
    within,
)
from coretui.readers.tables.rows import Dialect
from coretui.runtime.kernel import Array

_BANNER = re.compile(r"^[ \t]*%+[ \t]*matrixmarket\b(.*)", re.IGNORECASE | re.MULTILINE)
_COMMENTED_SIZE = re.compile(rb"^[ \t]*%+[ \t]*(\d+[ \t]+\d+[ \t]+\d+)[ \t]*$", re.MULTILINE)
_SYMMETRIES = {"symmetric", "skew-symmetric", "hermitian"}
_WORDS = {
    **dict.fromkeys(("inf", "infinity"), (np.inf, "infinite entries count as edges")),
    "nan": (0.0, "NaN entries are no edges"),
}


class Size(NamedTuple):
    rows: int
    columns: int
    entries: int


class Entries(NamedTuple):
    """The run of lines that start with two whole numbers."""

    ends: Array
    values: Array
    """The largest magnitude among an entry's real and imaginary parts; NaN if it has neither."""
    offsets: Array
    stop: int | None
    """Where the first line that is no entry starts."""
    has_values: bool

    def outside(self, size: Size) -> Array:
        rows, columns = self.ends.T
        return ~(within(rows, size.rows) & within(columns, size.columns))

    def bear_out(self, size: Size) -> bool:
        return len(self.ends) == size.entries and not self.outside(size).any()

    def part(self, which: slice) -> "Entries":
        ends, values, offsets = self.ends[which], self.values[which], self.offsets[which]
        return self._replace(ends=ends, values=values, offsets=offsets)


def recognises(document: Document) -> bool:
    offset, line = next(data_lines(document, "%"), (len(document.data), ""))
    return _banner(document, offset) is not None or _is_bare_matrix(document, offset, line)


def _banner(document: Document, first_data: int) -> set[str] | None:
    match = _BANNER.search(document.head, 0, first_data)
    return set(match[1].lower().split()) if match else None


def _is_bare_matrix(document: Document, offset: int, line: str) -> bool:
    """Whether a file without a banner starts with a size line, and not with a weighted edge."""
    size, hinted = _size(line), document.suffix == ".mtx"
    if size is None:
        return False
    start, square = document.next_line(offset), size.rows == size.columns
    pattern = len(next(data_lines(document, "%", start), (0, ""))[1].split()) == 2
    if not hinted and not (square and pattern):
        return False
    entries = _entries(document, start)
    if size.entries and entries.bear_out(size) and (square or pattern or size.entries > 2):
        return True
    # Only a size line explains one row of three numbers above rows of two.
    return hinted and square and pattern and bool(np.isnan(entries.values).all())


def read(document: Document) -> Records:
    offset, line = next(data_lines(document, "%"), (len(document.data), ""))
    banner = _banner(document, offset) or set()
    records = _read_stored(document, banner, offset, line)
    if not banner & _SYMMETRIES:
        return records
    uses_weights = WEIGHT in records.fields and document.wanted_fields
    if "skew-symmetric" in banner and uses_weights and not document.options.bipartite:
        return _with_negated_mirror(records)
    return replace(records, one_way=False)


def _with_negated_mirror(half: Records) -> Records:
    """The entries that are not stored may pass a condition that the stored ones fail."""
    stored, is_unreadable = half.fields[WEIGHT].numbers()
    if is_unreadable.any():
        return replace(half, one_way=False)  # Its own field can name the cell.
    ends = np.concatenate((half.ends, half.ends[:, ::-1]))
    return replace(half, ends=ends, fields={WEIGHT: NumberField(np.append(stored, -stored))})


def _read_stored(document: Document, banner: set[str], offset: int, line: str) -> Records:
    if "vector" in banner:
        raise document.error("this is a vector, not a matrix", 0)
    if "array" in banner:
        again = partial(_read_array, banner=banner, offset=offset, line=line)
        return with_unread(_read_array(document, banner, offset, line), document, again, [WEIGHT])
    size = _size(line)
    commented = _commented_size(document, offset)
    if size is None or commented:
        entries = _entries(document, offset)
        if size is None or (commented and _starts_with_entry(entries, size, commented)):
            records = _read_unsized(document, banner, entries, commented)
            return replace(records, fields=_fields(document, banner, entries))
    _check_size(document, banner, size, offset)
    entries = _declared(document, _entries(document, document.next_line(offset)), size)
    _note_values(document, entries.values)
    records = _graph(document, banner, entries.ends, size)
    return replace(records, fields=_fields(document, banner, entries))


def _fields(document: Document, banner: set[str], entries: Entries) -> dict[str, Field]:
    """A file may have values though its banner says `pattern`, or none though it says `real`."""
    if not entries.has_values or not len(entries.ends):
        return {}
    start, size = int(entries.offsets[0]), len(entries.ends)
    parse = partial(_weights, document, start, size, "complex" in banner)
    return {WEIGHT: lazy_numbers(document, parse)}


def _weights(document: Document, start: int, size: int, is_complex: bool) -> Iterator[NumberCells]:
    """Of the first `size` entries. A complex one weighs its modulus."""
    for batch in numeric_rows(document, start, None, Dialect(first=2, second=2 + is_complex)):
        rows = np.arange(min(size, len(batch.widths)))
        places = np.where(batch.widths[rows] > 2, rows * (1 + is_complex), NOWHERE)
        cells = NumberCells.at(batch, rows, places, np.nan)
        if is_complex:
            with np.errstate(over="ignore"):
                np.hypot(cells.values, batch.values[2 * rows + 1], out=cells.values)
        yield cells
        if not (size := size - len(rows)):
            return


def _size(line: str) -> Size | None:
    cells = line.partition("%")[0].split(maxsplit=3)
    numbers = whole_numbers(cells)
    return Size(*numbers) if len(cells) == len(numbers) == 3 else None


def _commented_size(document: Document, first_data: int) -> Size | None:
    found = _COMMENTED_SIZE.findall(document.data, 0, first_data)
    return _size(found[-1].decode()) if found else None


def _reordered(commented: Size, entries: Entries) -> Size:
    """Network Repository and KONECT put the number of entries first in their comment."""
    if commented.rows == len(entries.ends) != commented.entries:
        return Size(commented.columns, commented.entries, commented.rows)
    return commented


def _starts_with_entry(entries: Entries, first: Size, commented: Size) -> bool:
    """Whether three whole numbers below a commented-out size line are a weighted entry."""
    rest, commented = entries.part(slice(1, None)), _reordered(commented, entries)
    if len(rest.ends) and np.isnan(rest.values).all():
        return False
    if entries.bear_out(commented):
        return first != commented
    fits = len(rest.ends) <= first.entries and not rest.outside(first).any()
    return not fits and first != commented and not entries.outside(commented).any()


def _check_size(document: Document, banner: set[str], size: Size, offset: int) -> None:
    square = size.rows == size.columns
    require_room_for(document, size.rows if square else size.rows + size.columns, offset)
    if not square and banner & _SYMMETRIES:
        cause = f"a symmetric matrix must be square, not {size.rows} by {size.columns}"
        raise document.error(cause, offset)


def _entries(document: Document, start: int) -> Entries:
    ends, values, offsets, stop = [NO_ENDS], [np.empty(0)], [np.empty(0, np.int64)], None
    has_values = False
    for batch in numeric_rows(document, start):
        rows, columns = batch.column(0), batch.column(1)
        bad = first_true(~(within(rows, LARGEST_INDEX, 0) & within(columns, LARGEST_INDEX, 0)))
        real, imaginary = batch.column(2), np.abs(batch.column(3))
        ends.append(np.column_stack((rows, columns))[:bad].astype(np.int64))
        values.append(np.where(imaginary > 0, np.fmax(np.abs(real), imaginary), real)[:bad])
        offsets.append(batch.offsets[:bad])
        has_values |= bool((batch.widths[:bad] > 2).any())
        if bad is not None:
            stop = int(batch.offsets[bad])
            break
    return Entries(
        np.concatenate(ends), np.concatenate(values), np.concatenate(offsets), stop, has_values
    )


def _declared(document: Document, entries: Entries, size: Size) -> Entries:
    """The entries that the size line declares, checked against it."""
    found = len(entries.ends)
    after = int(entries.offsets[size.entries]) if found > size.entries else entries.stop
    entries = entries.part(slice(size.entries))
    if (bad := first_true(entries.outside(size))) is not None:
        row, column = entries.ends[bad]
        cause = f"entry ({row}, {column}) is outside rows 1-{size.rows}, columns 1-{size.columns}"
        raise document.error(cause, entries.offsets[bad])
    _check_end(document, size.entries, found, after)
    return entries


def _check_end(document: Document, declared: int, found: int, after: int | None) -> None:
    if after is None:
        warn_if_short(document, declared, found, "entry", "entries")
    elif found < declared:
        raise document.error(f"expected a matrix entry, not {quote_line(document, after)}", after)
    else:
        warn_at(document, after, "text after the declared entries was ignored")


def _read_unsized(
    document: Document, banner: set[str], entries: Entries, commented: Size | None
) -> Records:
    """Without a size line, only the rows and columns in use become nodes."""
    size = commented and _reordered(commented, entries)
    found = len(entries.ends)
    if size:
        _check_end(document, size.entries, found, entries.stop)
        document.notes.append("the size line is commented out, so only nodes with edges count")
    else:
        _check_end(document, found + (entries.stop is not None), found, entries.stop)
        document.warnings.append("there is no size line, so only nodes with edges count")
    _note_values(document, entries.values)
    if size and size.rows != size.columns and not banner & _SYMMETRIES:
        if entries.outside(size).any():
            _declared(document, entries, size._replace(entries=found))
        return Records(entries.ends, two_mode=True)
    _note_directions(document, banner, entries.ends)
    return Records(entries.ends)


def _note_values(document: Document, values: Array) -> None:
    if (~np.isnan(values) & (values != 1)).any():
        document.notes.append("weights ignored")
    if (values == 0).any():
        document.notes.append("entries stored with the value 0 count as edges")


def _note_directions(document: Document, banner: set[str], ends: Array) -> None:
    if "general" in banner and not is_symmetric(ends):
        document.notes.append("directions ignored")


def _graph(document: Document, banner: set[str], ends: Array, size: Size) -> Records:
    if size.rows == size.columns:
        _note_directions(document, banner, ends)
    return Records.of_matrix(ends - 1, size.rows, size.columns)


def _read_array(document: Document, banner: set[str], offset: int, line: str) -> Records:
    """A dense matrix, column by column; only the lower triangle if it has a symmetry."""
    shape = whole_numbers(line.split(maxsplit=3))
    if len(shape) < 2:
        raise document.error("expected the numbers of rows and columns", offset)
    size = Size(shape[0], shape[1], 0)
    _check_size(document, banner, size, offset)
    first_rows = np.zeros(size.columns, np.int64)
    if banner & _SYMMETRIES:
        first_rows = np.arange(size.columns) + ("skew-symmetric" in banner)
    column_starts = np.concatenate(([0], np.cumsum(size.rows - first_rows)))
    parts = 2 if "complex" in banner else 1
    start = document.next_line(offset)
    places, weights = _nonzero_places(document, start, int(column_starts[-1]), parts)
    columns = np.searchsorted(column_starts, places, "right") - 1
    rows = places - column_starts[columns] + first_rows[columns]
    records = _graph(document, banner, np.column_stack((rows, columns)) + 1, size)
    return replace(records, fields=weights)


def _nonzero_places(
    document: Document, start: int, declared: int, parts: int
) -> tuple[Array, dict[str, Field]]:
    """Which of the `declared` values, of `parts` numbers each, are not zero, and their weights."""
    places, seen, after = [np.empty(0, np.int64)], 0, None
    kept: list[NumberCells] = []
    for batch in numeric_rows(document, start):
        values = batch.values[: declared * parts - seen]
        _read_words(document, batch, values)
        values = values[: first_true(np.isnan(values))]
        cells = np.flatnonzero(values)
        places.append((cells + seen) // parts)
        if document.wanted_fields:
            kept.append(NumberCells(values[cells], batch.offsets[batch.places()[0][cells]], {}))
        seen += len(values)
        if ((values != 0) & (values != 1)).any():
            document.notes.append("weights ignored")
        if len(values) < len(batch.values):
            after = int(batch.offsets[batch.places()[0][len(values)]])
            break
    _check_end(document, declared, seen // parts, after)
    found = np.concatenate(places)
    if not document.wanted_fields:
        return np.unique(found), {}
    weights = number_field(document, kept)
    if parts == 1:
        return found, {WEIGHT: weights}
    found, entry = np.unique(found, return_inverse=True)
    moduli = np.zeros(len(found))
    with np.errstate(over="ignore"):
        np.hypot.at(moduli, entry, weights.numbers().values)
    return found, {WEIGHT: NumberField(moduli)}


def _read_words(document: Document, batch: NumericRows, values: Array) -> None:
    """Fill in the values that are spelled as words, up to the first that is no number at all."""
    for cell in np.flatnonzero(np.isnan(values)).tolist():
        word = batch.rows.cell(cell).lower().lstrip("+-")
        if word not in _WORDS:
            return
        values[cell], note = _WORDS[word]
        values[cell] *= -1 if batch.rows.cell(cell).startswith("-") else 1
        if note not in document.notes:
            document.notes.append(note)


MATRIX_MARKET = Format("mtx", "Matrix Market", recognises, read)
