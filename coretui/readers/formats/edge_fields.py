"""Makes the edge fields of a file, such as its weights.

A field has one cell for each record. The fields made here can name the line of a cell in an error.
Most commands use no field at all, so their cells are parsed only when somebody asks for them.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from coretui.graph.cells import LOOKS_LIKE_THOUSANDS, as_number
from coretui.graph.fields import Field, LazyField, NumberField, Numbers, Texts
from coretui.graph.records import Records
from coretui.readers.source.document import Document
from coretui.readers.source.log import ReadingLog
from coretui.readers.tables.numeric_rows import NumericRows
from coretui.runtime.kernel import Array

NOWHERE = -1
"""Stands for the byte offset, or the position among cells, of a cell that is not in the file."""

Reader = Callable[[Document], Records]
"""The `read` function of a format."""


class LocatedField(Field):
    """Wraps a field with the byte offset of each of its cells, so that errors can name a line."""

    def __init__(self, field: Field, document: Document, offsets: Array) -> None:
        self._field = field
        self.document = document
        self._offsets = offsets
        self.is_text = field.is_text

    def texts(self) -> Texts:
        return self._field.texts()

    def numbers(self) -> Numbers:
        return self._field.numbers()

    def measurements(self) -> Numbers | None:
        return self._field.measurements()

    def line(self, position: int) -> int | None:
        offset = int(self._offsets[position])
        return None if offset == NOWHERE else self.document.line_number(offset)


class NumberCells(NamedTuple):
    """A run of consecutive cells of a field that should hold numbers."""

    values: Array
    """Each cell as a float, or NaN if it is no number."""
    offsets: Array
    """The byte offset of each cell's line."""
    words: dict[int, str]
    """The text of the cells that are neither empty nor a number, by position in `values`."""

    @classmethod
    def at(cls, batch: NumericRows, rows: Array, cells: Array, missing: float) -> "NumberCells":
        """Pick cells from a batch of rows.

        `cells` holds their positions among all cells of the batch, and `rows` the row of each.
        A cell whose position is NOWHERE gets the value `missing`.
        """
        values = np.where(cells == NOWHERE, missing, batch.values[cells])
        words = {}
        # The batch's parser knows only plain numbers. The rest get a second, slower look.
        for position in np.flatnonzero(np.isnan(values) & (cells != NOWHERE)).tolist():
            text = batch.rows.cell(cells[position])
            values[position] = np.nan if LOOKS_LIKE_THOUSANDS.fullmatch(text) else as_number(text)
            if np.isnan(values[position]) and text.lower() not in ("", "nan"):
                words[position] = text
        return cls(values, batch.offsets[rows], words)

    @classmethod
    def in_column(
        cls, batch: NumericRows, rows: Array, column: int | Array, missing: float = np.nan
    ) -> "NumberCells":
        """Pick one column from the given rows of a batch. Rows that are too short give `missing`.

        `column` is either one number for all rows, or an array with one for each row of the batch.
        """
        cells = np.where(column < batch.widths, batch.starts + column, NOWHERE)
        return cls.at(batch, rows, cells[rows], missing)


class _NumbersAndWords(Field):
    """A field of numbers, in which a few cells may hold words instead."""

    def __init__(self, values: Array, words: dict[int, str]) -> None:
        self._values = values
        self._words = words

    def texts(self) -> Texts:
        codes, numbers = NumberField(self._values).texts()
        words = Texts.of(self._words.values())
        codes[list(self._words)] = len(numbers) + words.codes
        return Texts(codes, [*numbers, *words.distinct])

    def numbers(self) -> Numbers:
        is_unreadable = np.zeros(len(self._values), bool)
        is_unreadable[list(self._words)] = True
        return Numbers(self._values, is_unreadable)

    def measurements(self) -> Numbers | None:
        return self.numbers()  # The format says that they are numbers.


def number_field(document: Document, parts: Iterable[NumberCells]) -> Field:
    """Join runs of cells into one field."""
    values = [np.empty(0)]
    offsets = [np.empty(0, np.int64)]
    words: dict[int, str] = {}
    size = 0
    for part in parts:
        words |= {size + position: text for position, text in part.words.items()}
        values.append(part.values)
        offsets.append(part.offsets)
        size += len(part.values)
    field = _NumbersAndWords(np.concatenate(values), words)
    return LocatedField(field, document, np.concatenate(offsets))


def lazy_numbers(document: Document, parse: Callable[[], Iterable[NumberCells]]) -> Field:
    """Return a field that calls `parse` for its cells when it is first used."""
    return LazyField(lambda: number_field(document, parse()))


def flag_or_mask(is_one_way: Array) -> bool | Array:
    """Return the value for `Records.one_way`: one flag if all records agree, or else the mask."""
    if is_one_way.all():
        return True
    if not is_one_way.any():
        return False
    return is_one_way


def with_unread_fields(
    records: Records, document: Document, read: Reader, names: Iterable[str]
) -> Records:
    """Return the records with a field for each of `names`, though not all of them were read.

    A format skips the cells of fields that the document does not want. If such a field is used
    after all, `read` parses a copy of the document that wants it.
    """

    def read_field(name: str) -> Field:
        # With a log of its own, the second reading does not repeat the warnings of the first.
        findings = document.findings.copy()
        again = replace(document, log=ReadingLog(), findings=findings, extra_field=name)
        return read(again).fields[name]

    fields = {
        name: records.fields.get(name) or LazyField(partial(read_field, name)) for name in names
    }
    return replace(records, fields=fields)
