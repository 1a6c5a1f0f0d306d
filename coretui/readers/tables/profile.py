"""Describes what each column of a table holds, judged on a sample of its rows."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import Literal, NamedTuple

from coretui.graph.cells import PLACEHOLDERS
from coretui.readers.tables.vocabulary import is_fraction, is_number, is_time

Kind = Literal["text", "id", "counter", "year", "fraction", "date", "object", "constant", "empty"]
"""What a column's values are. An "id" is any whole number that is not plainly a year or a
"counter", which numbers the rows. An "object" is a printed dict or list."""

# These limits bound the time that profiling takes.
_MOST_COLUMNS = 200
_VALUES_JUDGED = 200
_LONGEST_SHAPE = 100

# A column of categories has few distinct values, each of which comes several times.
_MOST_CATEGORIES = 10
_LEAST_ROWS_PER_CATEGORY = 3

_NUMERIC_SHARE = 0.9
"""A column is numeric above this share of numbers, which allows for a stray word or footer."""
_COUNTER_SLACK = 1.2
"""Row numbers may run this many times as high as there are rows, since some rows get deleted."""
_LEAST_ROWS_FOR_CONSTANT = 3
_LEAST_NUMERIC_TIMES = 3
"""Ten digits may be a Unix time or an id. This many distinct ones are needed to call them times."""
_FIRST_YEAR = 1800
_YEAR_LIMIT = 2100


class NumberRange(NamedTuple):
    lowest: float
    highest: float


@dataclass
class ColumnProfile:
    """The sampled cells of one column, and facts about them that are computed when asked for."""

    title: str
    """Empty if the column has none."""
    cells: list[str]
    """One per sampled row; empty where the value is missing."""

    @cached_property
    def counts(self) -> Counter[str]:
        """How often each value occurs, not counting missing ones."""
        return Counter(filter(None, self.cells))

    @cached_property
    def missing_share(self) -> float:
        return self.cells.count("") / len(self.cells)

    @cached_property
    def is_key(self) -> bool:
        """Whether every row has a value of its own."""
        return len(self.counts) == len(self.cells)

    @cached_property
    def is_category(self) -> bool:
        """Whether the column repeats a few values."""
        most_values = min(_MOST_CATEGORIES, self.counts.total() / _LEAST_ROWS_PER_CATEGORY)
        return len(self.counts) <= most_values

    @cached_property
    def number_range(self) -> NumberRange | None:
        """The range of the values if nearly all are numbers, and otherwise None."""
        numbers = [float(cell.replace(",", ".")) for cell in self.counts if is_number(cell)]
        if len(numbers) > _NUMERIC_SHARE * len(self.counts):
            return NumberRange(min(numbers), max(numbers))
        return None

    @cached_property
    def shapes(self) -> set[str]:
        """The patterns of letters and digits that the values have; see `shape_of`."""
        return set(map(shape_of, self._judged_values))

    @cached_property
    def kind(self) -> Kind:
        values = self._judged_values
        if not values:
            return "empty"
        may_be_ids = self.number_range and len(values) < _LEAST_NUMERIC_TIMES
        if all(map(is_time, values)) and not may_be_ids:
            return "date"
        if self.number_range and any(map(is_fraction, values)):
            return "fraction"
        if all(value[0] in "{[" and value[-1] in "]}" for value in values):
            return "object"
        if len(values) == 1 and self.counts.total() >= _LEAST_ROWS_FOR_CONSTANT:
            return "constant"
        if not self.number_range:
            return "text"
        lowest, highest = self.number_range
        if self._numbers_the_rows(lowest, highest):
            return "counter"
        if lowest >= _FIRST_YEAR and highest < _YEAR_LIMIT:
            return "year"
        return "id"

    @cached_property
    def _judged_values(self) -> list[str]:
        """An evenly spaced selection of the distinct values."""
        stride = 1 + len(self.counts) // _VALUES_JUDGED
        return list(self.counts)[::stride]

    def _numbers_the_rows(self, lowest: float, highest: float) -> bool:
        """Return whether the numbers are distinct, start at 0 or 1, and are dense or rising."""
        if not self.is_key or lowest not in (0, 1):
            return False
        if highest < _COUNTER_SLACK * len(self.cells) + 1:
            return True
        # The sample skips parts of a large file, so there the numbers leap, but they still rise.
        return self.cells == sorted(self.cells, key=numeric_order)


def profile_columns(rows: list[list[str]], titles: list[str] | None = None) -> list[ColumnProfile]:
    """Return a profile of each column of the rows. Placeholders such as NA count as missing."""
    titles = titles or []
    columns = zip_longest(*(row[:_MOST_COLUMNS] for row in rows), fillvalue="")
    profiles = []
    for position, cells in enumerate(columns):
        title = titles[position] if position < len(titles) else ""
        values = ["" if cell in PLACEHOLDERS else cell for cell in cells]
        profiles.append(ColumnProfile(title, values))
    return profiles


def are_named_alike(first: ColumnProfile, second: ColumnProfile) -> bool:
    """Return whether two columns both hold numbers, or both hold something else."""
    return bool(first.number_range) == bool(second.number_range)


def numeric_order(cell: str) -> tuple[int, str]:
    """Return a key that sorts whole numbers by value without parsing them."""
    return len(cell), cell


def shape_of(cell: str) -> str:
    """Return a cell's pattern of letters and digits: YAL001C and YBR112W both give AAA0A."""
    shape = re.sub(r"\d+", "0", cell[:_LONGEST_SHAPE])
    shape = re.sub(r"[A-Z]", "A", shape)
    return re.sub(r"[a-z]", "a", shape)
