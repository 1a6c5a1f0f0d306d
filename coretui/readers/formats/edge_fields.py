"""Edge fields as the formats make them: with their lines, and at no cost until they are wanted."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from coretui.graph.attributes import LOOKS_LIKE_THOUSANDS
from coretui.graph.fields import Field, LazyField, NumberField, Numbers, Texts, as_number
from coretui.graph.records import Records
from coretui.readers.source.document import Document
from coretui.readers.tables.numeric_rows import NumericRows
from coretui.runtime.kernel import Array

NOWHERE = -1
"""As an offset, or as a position among cells."""

Reader = Callable[[Document], Records]


class LocatedField(Field):
    """A field, and the offset in the document of each of its cells."""

    def __init__(self, field: Field, document: Document, offsets: Array) -> None:
        self._field, self._document, self._offsets = field, document, offsets
        self.is_text = field.is_text

    def texts(self) -> Texts:
        return self._field.texts()

    def numbers(self) -> Numbers:
        return self._field.numbers()

    def line(self, position: int) -> int | None:
        offset = int(self._offsets[position])
        return None if offset == NOWHERE else self._document.line_number(offset)


class NumberCells(NamedTuple):
    """Consecutive cells of a field that should be numbers."""

    values: Array
    offsets: Array
    words: dict[int, str]
    """By position, the cells that are none."""

    @classmethod
    def at(cls, batch: NumericRows, rows: Array, cells: Array, missing: float) -> "NumberCells":
        """`cells` are positions in the batch, or NOWHERE, and `rows` say which row each is in."""
        values, words = np.where(cells == NOWHERE, missing, batch.values[cells]), {}
        for at in np.flatnonzero(np.isnan(values) & (cells != NOWHERE)).tolist():
            text = batch.rows.cell(cells[at])
            values[at] = np.nan if LOOKS_LIKE_THOUSANDS.fullmatch(text) else as_number(text)
            if np.isnan(values[at]) and text.lower() not in ("", "nan"):
                words[at] = text
        return cls(values, batch.offsets[rows], words)

    @classmethod
    def in_column(
        cls, batch: NumericRows, rows: Array, column: int | Array, missing: float = np.nan
    ) -> "NumberCells":
        """The column may differ from row to row."""
        cells = np.where(column < batch.widths, batch.starts + column, NOWHERE)
        return cls.at(batch, rows, cells[rows], missing)


class _NumbersAndWords(Field):
    def __init__(self, values: Array, words: dict[int, str]) -> None:
        self._values, self._words = values, words

    def texts(self) -> Texts:
        codes, numbers = NumberField(self._values).texts()
        words = Texts.of(self._words.values())
        codes[list(self._words)] = len(numbers) + words.codes
        return Texts(codes, [*numbers, *words.distinct])

    def numbers(self) -> Numbers:
        is_unreadable = np.zeros(len(self._values), bool)
        is_unreadable[list(self._words)] = True
        return Numbers(self._values, is_unreadable)


def number_field(document: Document, parts: Iterable[NumberCells]) -> Field:
    values, offsets, size = [np.empty(0)], [np.empty(0, np.int64)], 0
    words: dict[int, str] = {}
    for part in parts:
        words |= {size + at: text for at, text in part.words.items()}
        values.append(part.values)
        offsets.append(part.offsets)
        size += len(part.values)
    field = _NumbersAndWords(np.concatenate(values), words)
    return LocatedField(field, document, np.concatenate(offsets))


def lazy_numbers(document: Document, parse: Callable[[], Iterable[NumberCells]]) -> Field:
    return LazyField(lambda: number_field(document, parse()))


def all_or_each(is_one_way: Array) -> bool | Array:
    """For `Records.one_way`: a mask only if the records differ."""
    return True if is_one_way.all() else is_one_way if is_one_way.any() else False


def with_unread(
    records: Records, document: Document, read: Reader, names: Iterable[str]
) -> Records:
    """With all these fields. One that this reading passed over takes another, if it is used."""

    def read_for(name: str) -> Field:
        again = replace(document, choices={}, notes=[], warnings=[], memo=dict(document.memo))
        again.wanted_fields = frozenset([name.casefold()])
        return read(again).fields[name]

    fields = {
        name: records.fields.get(name) or LazyField(partial(read_for, name)) for name in names
    }
    return replace(records, fields=fields)
