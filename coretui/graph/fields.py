"""A column of the user's data, as a filter sees it: as numbers or as text, on request."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from coretui.runtime.errors import OptionError, quote
from coretui.runtime.kernel import Array

_NUMBER = re.compile(
    r"[+-]?(?:inf(?:inity)?|(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:e[+-]?[0-9]+)?)", re.IGNORECASE
)
_NAMES_LISTED = 60


class Texts(NamedTuple):
    """Cell i is `distinct[codes[i]]`. An empty one is the empty string."""

    codes: Array
    distinct: Sequence[str]

    @classmethod
    def of(cls, cells: Iterable[object]) -> "Texts":
        numbers: dict[str, int] = {}
        texts = (cell if isinstance(cell, str) else as_text(cell) for cell in cells)
        codes = np.fromiter((numbers.setdefault(text, len(numbers)) for text in texts), np.int32)
        return cls(codes, list(numbers))

    def each(self, function: Callable[[str], float], dtype: type) -> Array:
        """The function's value for each cell. It is called once per distinct text."""
        return np.array(list(map(function, self.distinct)), dtype)[self.codes]


class Numbers(NamedTuple):
    values: Array
    """NaN where a cell is empty or unreadable."""
    is_unreadable: Array


class Field(ABC):
    """One value per record, or per node."""

    is_text: bool | None = None
    """None where the file does not say."""

    @abstractmethod
    def texts(self) -> Texts: ...

    def numbers(self) -> Numbers:
        texts = self.texts()
        values = texts.each(as_number, float)
        return Numbers(values, np.isnan(values) & texts.each(bool, bool))

    def line(self, position: int) -> int | None:
        """Where the file has this cell."""
        return None


class TextField(Field):
    def __init__(
        self, texts: Texts, lines: Sequence[int] | None = None, is_text: bool | None = None
    ) -> None:
        self._texts = texts
        self._lines = lines
        self.is_text = is_text

    def texts(self) -> Texts:
        return self._texts

    def line(self, position: int) -> int | None:
        return None if self._lines is None else int(self._lines[position]) or None


class NumberField(Field):
    """NaN stands for an empty cell."""

    is_text = False

    def __init__(self, values: Array) -> None:
        self._values = values

    def texts(self) -> Texts:
        distinct, codes = np.unique(self._values, return_inverse=True)
        return Texts(codes, list(map(as_text, distinct.tolist())))

    def numbers(self) -> Numbers:
        return Numbers(self._values.astype(float, copy=False), np.zeros(len(self._values), bool))


class LazyField(Field):
    """Made anew at each use, so that it costs nothing until then and holds nothing after."""

    def __init__(self, make: Callable[[], Field]) -> None:
        self._make = make

    def texts(self) -> Texts:
        return self._make().texts()

    def numbers(self) -> Numbers:
        return self._make().numbers()

    def line(self, position: int) -> int | None:
        return self._make().line(position)


class PickedField(Field):
    """The cells of another field that a mask keeps."""

    def __init__(self, whole: Field, kept: Array) -> None:
        self._whole = whole
        self._kept = kept
        self.is_text = whole.is_text

    def texts(self) -> Texts:
        codes, distinct = self._whole.texts()
        return Texts(codes[self._kept], distinct)

    def numbers(self) -> Numbers:
        return Numbers(*(part[self._kept] for part in self._whole.numbers()))

    def line(self, position: int) -> int | None:
        return self._whole.line(int(np.flatnonzero(self._kept)[position]))


def as_number(text: str) -> float:
    """NaN if it is none. A comma is a decimal comma."""
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else math.nan


def as_text(value: object) -> str:
    """Empty for None and NaN."""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, float | np.floating):
        is_whole = float(value).is_integer() and abs(float(value)) < 2**53
        return "" if math.isnan(value) else str(int(value)) if is_whole else str(value)
    return "" if value is None else str(value)


def find_name(name: str, known: Iterable[str]) -> str | None:
    """As it is typed, or else in another case."""
    names = list(known)
    alike = (each for each in names if each.casefold() == name.casefold())
    return name if name in names else next(alike, None)


def unknown_name(noun: str, name: str, known: Sequence[str]) -> OptionError:
    listed = ", ".join(quote(each)[1:-1] for each in known[:_NAMES_LISTED])
    rest = f"choose from {listed}" + ", ..." * (len(known) > _NAMES_LISTED)
    return OptionError(f"there is no {noun} {quote(name)}; {rest if known else 'there are none'}")
