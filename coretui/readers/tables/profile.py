"""What each column of a table holds, judged on a sample."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import Literal

from coretui.graph.attributes import PLACEHOLDERS
from coretui.readers.tables.vocabulary import is_fraction, is_number, is_time

Kind = Literal["text", "id", "counter", "year", "fraction", "date", "object", "constant", "empty"]
_MOST_COLUMNS = 200
_VALUES_JUDGED = 200


@dataclass
class Column:
    name: str
    cells: list[str]
    """One per sampled row; empty where it is missing."""

    @cached_property
    def uses(self) -> Counter[str]:
        return Counter(filter(None, self.cells))

    @cached_property
    def missing(self) -> float:
        return self.cells.count("") / len(self.cells)

    @cached_property
    def is_key(self) -> bool:
        return len(self.uses) == len(self.cells)

    @cached_property
    def is_category(self) -> bool:
        return len(self.uses) <= min(10, self.uses.total() / 3)

    @cached_property
    def span(self) -> tuple[float, float] | None:
        """The lowest and the highest, if nearly all cells are numbers."""
        numbers = [float(cell.replace(",", ".")) for cell in self.uses if is_number(cell)]
        return (min(numbers), max(numbers)) if len(numbers) > 0.9 * len(self.uses) else None

    @cached_property
    def shapes(self) -> set[str]:
        return set(map(shape_of, self._judged))

    @cached_property
    def kind(self) -> Kind:
        values = self._judged
        if not values:
            return "empty"
        if all(map(is_time, values)) and not (self.span and len(values) < 3):
            return "date"
        if self.span and any(map(is_fraction, values)):
            return "fraction"
        if all(value[0] in "{[" and value[-1] in "]}" for value in values):
            return "object"
        if len(values) == 1 and self.uses.total() > 2:
            return "constant"
        if not self.span:
            return "text"
        low, high = self.span
        if self.is_key and low in (0, 1) and (high < 1.2 * len(self.cells) + 1 or self._rises):
            return "counter"
        return "year" if low >= 1800 and high < 2100 else "id"

    @cached_property
    def _judged(self) -> list[str]:
        return list(self.uses)[:: 1 + len(self.uses) // _VALUES_JUDGED]

    @property
    def _rises(self) -> bool:
        return self.cells == sorted(self.cells, key=lambda cell: (len(cell), cell))


def profile(rows: list[list[str]], names: list[str] | None = None) -> list[Column]:
    columns = list(zip_longest(*(row[:_MOST_COLUMNS] for row in rows), fillvalue=""))
    return [
        Column(name, ["" if cell in PLACEHOLDERS else cell for cell in cells])
        for name, cells in zip([*(names or ()), *[""] * len(columns)], columns, strict=False)
    ]


def shape_of(cell: str) -> str:
    """YAL001C and YBR112W have the same."""
    return re.sub(r"[a-z]", "a", re.sub(r"[A-Z]", "A", re.sub(r"\d+", "0", cell[:100])))
