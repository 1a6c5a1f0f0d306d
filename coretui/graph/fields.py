"""Fields: columns of the user's data, which give their cells as numbers or as text on request."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from coretui.graph.cells import has_codes, has_value, numbers_in
from coretui.runtime.errors import OptionError, quote
from coretui.runtime.kernel import Array

EXACT_INTEGER_LIMIT = 2**53
"""A float holds every integer below this exactly."""

# An error lists at most this many names, so that a very wide table does not flood the screen.
_NAMES_LISTED = 60


class Texts(NamedTuple):
    """A column of text in which each distinct text is stored once.

    The cells a, b, a have the codes [0, 1, 0] and the distinct texts ['a', 'b']. An empty cell is
    the empty string.
    """

    codes: Array
    """For each cell, the position of its text in `distinct`."""
    distinct: Sequence[str]

    @classmethod
    def of(cls, cells: Iterable[object]) -> "Texts":
        """Encode cells of any type. Those that are not text are spelled by `as_text`."""
        code_of: dict[str, int] = {}
        texts = (cell if isinstance(cell, str) else as_text(cell) for cell in cells)
        codes = np.fromiter((code_of.setdefault(text, len(code_of)) for text in texts), np.int32)
        return cls(codes, list(code_of))

    def cell(self, position: int) -> str:
        """Return the text of one cell."""
        return self.distinct[self.codes[position]]

    def each(self, function: Callable[[str], float], dtype: type) -> Array:
        """Return the function's value for each cell. It is called once per distinct text."""
        return np.array(list(map(function, self.distinct)), dtype)[self.codes]

    def is_filled(self) -> Array:
        """Return a mask of the cells that are not empty."""
        return self.each(bool, bool)

    def have_values(self) -> Array:
        """Return a mask of the cells that are neither empty nor a placeholder such as NA."""
        return self.each(has_value, bool)


class Strings(Texts):
    """Texts that a file or a data frame declares to be strings, so that they stay as typed."""

    __slots__ = ()


class DecimalCommas(Texts):
    """Texts from a table with semicolons between its cells, in which even 1,500 is a decimal."""

    __slots__ = ()


class Numbers(NamedTuple):
    """A column read as numbers."""

    values: Array
    """One float per cell; NaN where the cell is empty or unreadable."""
    is_unreadable: Array
    """A mask of the cells that hold something other than a number."""

    @classmethod
    def parsed(cls, texts: Texts, parse: Callable[[str], float]) -> "Numbers":
        """Read each cell with `parse`, which gives NaN for a text that it cannot read."""
        return cls.of(texts, list(map(parse, texts.distinct)))

    @classmethod
    def of(cls, texts: Texts, of_distinct: Sequence[float] | Array) -> "Numbers":
        """Give each cell the number of its distinct text, which is NaN if that has none."""
        values = np.asarray(of_distinct, float)[texts.codes]
        return cls(values, np.isnan(values) & texts.is_filled())

    def is_mostly_words(self) -> bool:
        """Tell whether more cells are unreadable than are numbers."""
        words = np.count_nonzero(self.is_unreadable)
        return bool(words and words > np.count_nonzero(~np.isnan(self.values)))

    def without_placeholders(self, field: "Field") -> "Numbers":
        """Return these numbers of a field, with placeholders such as NA as empty cells."""
        if not self.is_unreadable.any():
            return self
        return self._replace(is_unreadable=self.is_unreadable & field.texts().have_values())

    def take(self, kept: Array) -> "Numbers":
        """Return the cells that a mask or a list of positions selects."""
        return Numbers(self.values[kept], self.is_unreadable[kept])


class Field(ABC):
    """A column with one cell per record, or per node."""

    is_text: bool | None = None
    """Whether the cells are text rather than numbers. None where the file does not say."""

    @abstractmethod
    def texts(self) -> Texts:
        """Return the cells as text."""

    def numbers(self) -> Numbers:
        """Return the cells as numbers."""
        texts = self.texts()
        return Numbers.of(texts, numbers_in(texts.distinct))

    def measurements(self) -> Numbers | None:
        """Return the cells as numbers, or None if they are ids, declared strings or codes.

        Those can still be put in order as numbers, but only their text says which are equal.
        """
        texts = self.texts()
        if self.is_text or isinstance(texts, Strings) or has_codes(texts.distinct):
            return None
        return self.numbers()

    def days(self) -> Texts:
        """Return the cells as text, for a caller who needs only the day of any ISO time.

        A field may leave out times of day in UTC, where that saves it work.
        """
        return self.texts()

    def line(self, position: int) -> int | None:
        """Return the number of the file's line that has this cell, or None if it is not known."""
        return None


class TextField(Field):
    """A field that is stored as text. `lines` has each cell's line number, or 0 if unknown."""

    def __init__(
        self, texts: Texts, lines: Sequence[int] | None = None, is_text: bool | None = None
    ) -> None:
        self._texts = texts
        self._lines = lines
        self.is_text = is_text

    def texts(self) -> Texts:
        return self._texts

    def line(self, position: int) -> int | None:
        if self._lines is None:
            return None
        return int(self._lines[position]) or None


class NumberField(Field):
    """A field that is stored as numbers. NaN stands for an empty cell."""

    is_text: bool | None = False

    def __init__(self, values: Array) -> None:
        self._values = values

    def texts(self) -> Texts:
        distinct, codes = np.unique(self._values, return_inverse=True)
        return Texts(codes, list(map(as_text, distinct.tolist())))

    def numbers(self) -> Numbers:
        is_unreadable = np.zeros(len(self._values), bool)
        return Numbers(self._values.astype(float, copy=False), is_unreadable)

    def measurements(self) -> Numbers | None:
        if self._values.dtype.kind in "iu":
            largest = max(int(self._values.max(initial=0)), -int(self._values.min(initial=0)))
            if largest >= EXACT_INTEGER_LIMIT:
                return None
        return self.numbers()


class LazyField(Field):
    """A field that is made anew at each use, so it costs no time before and no memory after."""

    def __init__(self, make: Callable[[], Field]) -> None:
        self._make = make

    def texts(self) -> Texts:
        return self._make().texts()

    def numbers(self) -> Numbers:
        return self._make().numbers()

    def measurements(self) -> Numbers | None:
        return None if self.is_text else self._make().measurements()

    def line(self, position: int) -> int | None:
        return self._make().line(position)


class RememberedField(Field):
    """A field that keeps its cells once they are parsed, for work that asks for them often."""

    def __init__(self, field: Field) -> None:
        self._texts = cache(field.texts)
        self._measurements = cache(field.measurements)
        self._read_numbers = field.numbers
        self._numbers: Numbers | None = None
        self._days = field.days
        self._line = field.line
        self.is_text = field.is_text

    def texts(self) -> Texts:
        return self._texts()

    def numbers(self) -> Numbers:
        if self._numbers is None:
            self._numbers = self._read_numbers()
        return self._numbers

    def measurements(self) -> Numbers | None:
        measurements = self._measurements()
        if measurements is not None:
            self._numbers = measurements
        return measurements

    def days(self) -> Texts:
        return self._days()

    def line(self, position: int) -> int | None:
        return self._line(position)


class PickedField(Field):
    """The cells of the field `whole` that `kept` selects: a mask, or a list of positions."""

    def __init__(self, whole: Field, kept: Array) -> None:
        self._whole = whole
        self._kept = kept
        self.is_text = whole.is_text

    def texts(self) -> Texts:
        texts = self._whole.texts()
        return texts._replace(codes=texts.codes[self._kept])

    def numbers(self) -> Numbers:
        return self._whole.numbers().take(self._kept)

    def measurements(self) -> Numbers | None:
        measurements = self._whole.measurements()
        return None if measurements is None else measurements.take(self._kept)

    def days(self) -> Texts:
        codes, distinct = self._whole.days()
        return Texts(codes[self._kept], distinct)

    def line(self, position: int) -> int | None:
        positions = np.flatnonzero(self._kept) if self._kept.dtype == bool else self._kept
        return self._whole.line(int(positions[position]))


def as_text(value: object) -> str:
    """Spell a value as a cell: 2.0 as '2', True as 'true', and None and NaN as ''."""
    if value is None:
        return ""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, float | np.floating):
        if math.isnan(value):
            return ""
        if float(value).is_integer() and abs(float(value)) < EXACT_INTEGER_LIMIT:
            return str(int(value))
    return str(value)


def find_name(name: str, known: Iterable[str]) -> str | None:
    """Return the known name that equals `name`, or else the first that differs only in case."""
    candidates = list(known)
    if name in candidates:
        return name
    for candidate in candidates:
        if candidate.casefold() == name.casefold():
            return candidate
    return None


class UnknownNameError(OptionError):
    """The user named a field, an attribute or a column that does not exist."""


def unknown_name(noun: str, name: str, known: Sequence[str]) -> UnknownNameError:
    """Return the error that says that there is no `noun` of this name, and lists the `known`."""
    problem = f"there is no {noun} {quote(name)}"
    if not known:
        return UnknownNameError(f"{problem}; there are none")
    listed = [quote(each)[1:-1] for each in known[:_NAMES_LISTED]]  # Escaped, without the quotes.
    if len(known) > _NAMES_LISTED:
        listed.append("...")
    return UnknownNameError(f"{problem}; choose from {', '.join(listed)}")
