"""Evaluates a parsed filter on records or nodes, and explains why nothing passes it."""

from collections.abc import Callable

import numpy as np

from coretui.graph import comparisons, dates
from coretui.graph.fields import Field, as_text
from coretui.graph.filter_syntax import (
    AllOf,
    Condition,
    Filter,
    conditions_in,
    spell_name,
    spell_value,
)
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array

# These two keep a message to about one line: how many cells it quotes, and how long they may be.
_VALUES_LISTED = 6
_CELL_CHARACTERS_SHOWN = 20


class FilterEvaluator:
    """Tests filters on `size` rows, which are records or nodes.

    Conditions are tried from the left, each only on the rows that are still undecided. So
    `score!=low score>0.5` never tries to read `low` as a number.

    `field_named` gives the cells for a name in a filter. If it gives None, conditions on that name
    hold for all rows.
    """

    def __init__(self, size: int, field_named: Callable[[str], Field | None]) -> None:
        self._size = size
        self._field_named = field_named
        self._comparers: dict[str, comparisons.Comparer] = {}
        self.empty_cells: dict[str, Array] = {}
        """For each field, a mask of the rows that failed a condition because they are empty."""

    def passing(self, filter: Filter, among: Array | None = None) -> Array:
        """Return a mask of the rows that pass. With the mask `among`, only those are tried."""
        if among is None:
            among = np.ones(self._size, bool)
        if isinstance(filter, Condition):
            return among & self._test(filter, among)
        if isinstance(filter, AllOf):
            for part in filter.parts:
                among = self.passing(part, among)
            return among
        passed = np.zeros(self._size, bool)
        for part in filter.parts:
            passed |= self.passing(part, among & ~passed)
        return passed

    def why_none(self, filter: Filter) -> str:
        """Explain why no row passes, by what the fields hold whose conditions no row meets."""
        reasons = [
            self._describe_cells(condition)
            for condition in conditions_in(filter)
            if not self._holds_for_any(condition)
        ]
        if not reasons:
            return "each condition holds for some, but not all together"
        return "; ".join(dict.fromkeys(reasons))

    def _holds_for_any(self, condition: Condition) -> bool:
        """Tell whether any row meets a condition on its own. Unreadable cells do not."""
        comparer = self._comparer(condition.name)
        if comparer is None:
            return True
        compared = comparer.numbers_for(condition, np.ones(self._size, bool))
        if compared is None:
            return bool(comparer.holds_for_texts(condition).any())
        is_known = ~np.isnan(compared.numbers.values)
        return bool((is_known & comparer.holds_for_numbers(condition, compared)).any())

    def _test(self, condition: Condition, undecided: Array) -> Array:
        """Return a mask of all rows that meet a condition.

        Only in the `undecided` rows is an unreadable cell an error, and an empty one recorded.
        """
        comparer = self._comparer(condition.name)
        if comparer is None:
            return undecided
        compared = comparer.numbers_for(condition, undecided)
        if compared is None:
            if condition.value:
                self._record_empty(condition.name, undecided & comparer.empty_texts())
            return comparer.holds_for_texts(condition)
        values, is_unreadable = compared.numbers
        is_error = is_unreadable & undecided
        if is_error.any():
            is_error &= comparer.field.texts().have_values()
        if is_error.any():
            kind = "date" if compared.period else "number"
            raise _unreadable_cell(condition, comparer.field, int(is_error.argmax()), kind)
        is_known = ~np.isnan(values)
        self._record_empty(condition.name, undecided & ~is_known)
        return is_known & comparer.holds_for_numbers(condition, compared)

    def _comparer(self, name: str) -> "comparisons.Comparer | None":
        """Return the comparer for a name, or None if conditions on it hold for all rows."""
        if name not in self._comparers:
            field = self._field_named(name)
            if field is None:
                return None
            self._comparers[name] = comparisons.Comparer(field, name)
        return self._comparers[name]

    def _record_empty(self, name: str, is_empty: Array) -> None:
        if is_empty.any():
            self.empty_cells[name] = is_empty | self.empty_cells.get(name, False)

    def _describe_cells(self, condition: Condition) -> str:
        """Say what a condition's field holds, as in 'the max score is 1'."""
        comparer = self._comparer(condition.name)
        assert comparer is not None
        compared = comparer.numbers_for(condition, np.ones(self._size, bool))
        if compared is None:
            return _describe_texts(condition.name, comparer.field)
        return _describe_range(condition, compared)


def _describe_texts(name: str, field: Field) -> str:
    """List a field's commonest texts."""
    codes, distinct = field.texts()
    uses = np.bincount(codes, minlength=len(distinct))
    commonest = [distinct[code] for code in np.argsort(-uses, kind="stable") if uses[code]]
    listed = ", ".join(quote(text, _CELL_CHARACTERS_SHOWN) for text in commonest[:_VALUES_LISTED])
    if len(commonest) > _VALUES_LISTED:
        listed += " and more"
    return f"{name} is {listed}"


def _describe_range(condition: Condition, compared: "comparisons.Compared") -> str:
    """State the end of a field's range that a condition misses, or both ends."""
    values = compared.numbers.values
    values = values[~np.isnan(values)]
    if not len(values):
        return f"{condition.name} is empty throughout"
    name = condition.name
    if condition.is_absolute:
        name = f"abs({name})"
        values = np.abs(values)
    spell = dates.date_text if compared.period else as_text
    low = spell(float(values.min()))
    high = spell(float(values.max()))
    if condition.comparison.startswith("<"):
        return f"the min {name} is {low}"
    if condition.comparison.startswith(">"):
        return f"the max {name} is {high}"
    return f"{name} runs from {low} to {high}"


def _unreadable_cell(condition: Condition, field: Field, position: int, kind: str) -> InputError:
    """Return the error for a cell that is not the number or date that a condition needs."""
    text = field.texts().cell(position)
    cause = f"{quote(condition.name)} is {quote(text)}, which is no {kind}"
    if len(text) < _CELL_CHARACTERS_SHOWN:
        skip = f"{spell_name(condition.name)}!={spell_value(text)}"
        cause += f"; a condition {skip} before this one would skip it"
    return InputError(cause, line=field.line(position))
