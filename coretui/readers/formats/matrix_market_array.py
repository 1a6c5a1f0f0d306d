"""Reads the dense layout of Matrix Market, which lists every entry, column by column.

    %%MatrixMarket matrix array real general
    2 2
    0
    1.5
    0
    0

This has 1.5 in row 2 of column 1. Each entry that is not zero is an edge. A matrix with a symmetry
lists only its lower triangle, and a complex one has two numbers for each entry.
"""

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.fields import Field, NumberField
from coretui.graph.notes import WEIGHTS_NOTE
from coretui.graph.records import Records
from coretui.readers.formats.edge_fields import NumberCells, number_field
from coretui.readers.formats.matrix_entries import Entries
from coretui.readers.formats.matrix_market_parts import (
    Banner,
    Size,
    check_entry_count,
    check_size,
    has_symmetry,
    matrix_records,
)
from coretui.readers.source.document import Document
from coretui.readers.tables.numeric_rows import NumericRows, first_true, numeric_rows, whole_numbers
from coretui.runtime.kernel import Array

# The numbers that are spelled as words: the value that each is read as, and the note on it.
_NUMBER_WORDS = {
    "inf": (np.inf, "infinite entries count as edges"),
    "infinity": (np.inf, "infinite entries count as edges"),
    "nan": (0.0, "NaN entries are no edges"),
}


def read_array(document: Document, banner: Banner, offset: int, size_line: str) -> Records:
    """Read the matrix whose size line is at `offset`."""
    shape = whole_numbers(size_line.split(maxsplit=3))
    if len(shape) < 2:
        raise document.error("expected the numbers of rows and columns", offset)
    size = Size(shape[0], shape[1], entries=0)
    check_size(document, banner, size, offset)
    first_rows = _first_stored_rows(banner, size.columns)
    # The index of each column's first entry among all stored entries, and at the end their number.
    column_starts = np.concatenate(([0], np.cumsum(size.rows - first_rows)))
    numbers_per_entry = 2 if "complex" in banner else 1
    start = document.next_line(offset)
    indices, values = _nonzero_numbers(document, start, int(column_starts[-1]), numbers_per_entry)
    indices, weights = _nonzero_entries(document, indices, values, numbers_per_entry)
    columns = np.searchsorted(column_starts, indices, "right") - 1
    rows = indices - column_starts[columns] + first_rows[columns]
    entries = Entries(rows, columns, weights.numbers().values)
    return matrix_records(document, banner, entries, size, {WEIGHT: weights})


def _first_stored_rows(banner: Banner, columns: int) -> Array:
    """Return for each column the first row that the file lists, counted from 0."""
    if "skew-symmetric" in banner:  # Its diagonal is zero, and is left out.
        return np.arange(columns) + 1
    if has_symmetry(banner):
        return np.arange(columns)
    return np.zeros(columns, np.int64)


def _nonzero_numbers(
    document: Document, start: int, declared: int, numbers_per_entry: int
) -> tuple[Array, list[NumberCells]]:
    """Read the `declared` entries, and return two things for the numbers that are not zero.

    They are the index of the entry that each belongs to, and their values.
    """
    indices = [np.empty(0, np.int64)]
    kept: list[NumberCells] = []
    numbers_read = 0
    leftover = None
    for batch in numeric_rows(document, start):
        values = batch.values[: declared * numbers_per_entry - numbers_read]
        _fill_in_number_words(document, batch, values)
        values = values[: first_true(np.isnan(values))]
        cells = np.flatnonzero(values)
        indices.append((cells + numbers_read) // numbers_per_entry)
        cell_rows = np.searchsorted(batch.starts, cells, side="right") - 1
        kept.append(NumberCells(values[cells], batch.offsets[cell_rows], {}))
        numbers_read += len(values)
        if ((values != 0) & (values != 1)).any():
            document.note(WEIGHTS_NOTE)
        if len(values) < len(batch.values):
            row, _ = batch.places()
            leftover = int(batch.offsets[row[len(values)]])
            break
    check_entry_count(document, declared, numbers_read // numbers_per_entry, leftover)
    return np.concatenate(indices), kept


def _nonzero_entries(
    document: Document, indices: Array, values: list[NumberCells], numbers_per_entry: int
) -> tuple[Array, Field]:
    """Merge the numbers of each entry, and return the entries' indices and their weights.

    A complex entry weighs its modulus.
    """
    weights = number_field(document, values)
    if numbers_per_entry == 1:
        return indices, weights
    distinct, entry_of_number = np.unique(indices, return_inverse=True)
    moduli = np.zeros(len(distinct))
    with np.errstate(over="ignore"):
        np.hypot.at(moduli, entry_of_number, weights.numbers().values)
    return distinct, NumberField(moduli)


def _fill_in_number_words(document: Document, batch: NumericRows, values: Array) -> None:
    """Set the values that are spelled as words, up to the first cell that is no number at all."""
    words_seen = set()
    for cell in np.flatnonzero(np.isnan(values)).tolist():
        text = batch.rows.cell(cell)
        word = text.lower().lstrip("+-")
        if word not in _NUMBER_WORDS:
            return
        value, note = _NUMBER_WORDS[word]
        values[cell] = -value if text.startswith("-") else value
        if word not in words_seen:
            words_seen.add(word)
            document.note(note)
