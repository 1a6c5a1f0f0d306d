"""Evaluates a parsed filter on records or nodes, and explains why nothing passes it."""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from coretui.graph.dates import date_text, period_of, seconds_of, unix_seconds
from coretui.graph.fields import Field, Numbers, as_number, as_text
from coretui.graph.filter_syntax import (
    AllOf,
    Condition,
    Filter,
    conditions_in,
    spell_name,
    spell_value,
)
from coretui.runtime.errors import InputError, OptionError, quote
from coretui.runtime.kernel import Array

_COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">": operator.gt,
    ">=": operator.ge,
    "!=": operator.ne,
}
_FLAGS = {"yes": 1.0, "true": 1.0, "no": 0.0, "false": 0.0}
# Cells of text are read to 16 digits, and numpy writes 0.3 as 2.999999999999999889e-01. So a cell
# counts as equal to the filter's number if they differ by no more than this share.
_RELATIVE_TOLERANCE = 2e-15
# Larger numbers, such as ids, are compared exactly, so that neighbouring integers stay apart.
_LARGEST_WITH_TOLERANCE = 1e12
# These two keep a message to about one line: how many cells it quotes, and how long they may be.
_VALUES_LISTED = 6
_CELL_CHARACTERS_SHOWN = 20


class FilterEvaluator:
    """Tests filters on `size` rows, which are records or nodes.

    Conditions are tried from the left, each only on the rows that are still undecided. So
    `score!=NA score>0.5` never tries to read `NA` as a number.

    `field_named` gives the cells for a name in a filter. If it gives None, conditions on that name
    hold for all rows.
    """

    def __init__(self, size: int, field_named: Callable[[str], Field | None]) -> None:
        self._size = size
        self._field_named = field_named
        self._parsed: dict[tuple[str, bool], Numbers] = {}
        """The numbers of each field, by its name and by whether it was read as dates."""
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
        no_rows = np.zeros(self._size, bool)
        reasons = [
            self._describe_cells(condition)
            for condition in conditions_in(filter)
            if not self._test(condition, no_rows).any()
        ]
        if not reasons:
            return "each condition holds for some, but not all together"
        return "; ".join(dict.fromkeys(reasons))

    def _test(self, condition: Condition, undecided: Array) -> Array:
        """Return a mask of all rows that meet a condition.

        Only in the `undecided` rows is an unreadable cell an error, and an empty one recorded.
        """
        field = self._field_named(condition.name)
        if field is None:
            return undecided
        if is_about_text(condition, field.is_text):
            texts = field.texts()
            if condition.value:
                self._record_empty(condition.name, undecided & ~texts.is_filled())
            return texts.each(lambda text: _holds_for_text(condition, text), bool)
        values, is_unreadable = self._numbers(condition, field)
        is_error = is_unreadable & undecided
        if is_error.any():
            raise _unreadable_cell(condition, field, int(is_error.argmax()))
        is_known = ~np.isnan(values)
        self._record_empty(condition.name, undecided & ~is_known)
        return is_known & _holds_for_numbers(condition, values, field.is_text is None)

    def _numbers(self, condition: Condition, field: Field) -> Numbers:
        """Return the numbers that a condition compares: plain, absolute, or times in seconds."""
        is_date = period_of(condition.value) is not None
        key = (condition.name, is_date)
        if key not in self._parsed:
            self._parsed[key] = _times_in(field, condition.name) if is_date else field.numbers()
        numbers = self._parsed[key]
        if condition.is_absolute:
            return numbers._replace(values=np.abs(numbers.values))
        return numbers

    def _record_empty(self, name: str, is_empty: Array) -> None:
        if is_empty.any():
            self.empty_cells[name] = is_empty | self.empty_cells.get(name, False)

    def _describe_cells(self, condition: Condition) -> str:
        """Say what a condition's field holds, as in 'the max score is 1'."""
        field = self._field_named(condition.name)
        assert field is not None
        if is_about_text(condition, field.is_text):
            return _describe_texts(condition.name, field)
        return _describe_range(condition, self._numbers(condition, field).values)


def is_about_text(condition: Condition, is_text: bool | None) -> bool:
    """Tell whether a condition compares text, rather than numbers or dates.

    `is_text` says what the field holds, and is None if it could be either. Raise an OptionError
    if the condition needs a number or a date and has neither.
    """
    is_ordering = condition.comparison[0] in "<>"
    if "~" in condition.comparison or not condition.value:
        if is_ordering:
            raise _expected_number(condition)
        return True
    if period_of(condition.value):
        return False
    if is_ordering or condition.is_absolute or is_text is False:
        if math.isnan(_number_in(condition)):
            raise _expected_number(condition)
        return False
    is_word = math.isnan(as_number(condition.value))
    return bool(is_text or condition.is_quoted or is_word)


def _times_in(field: Field, name: str) -> Numbers:
    """Return a field as seconds since 1970, from ISO dates or Unix times, whichever are more."""
    numbers = field.numbers()
    if np.count_nonzero(numbers.is_unreadable) > np.count_nonzero(~np.isnan(numbers.values)):
        return Numbers.parsed(field.texts(), seconds_of)
    seconds = unix_seconds(numbers.values)
    if seconds is None:
        raise OptionError(
            f"{quote(name)} holds neither dates nor Unix times; compare it with a number"
        )
    return numbers._replace(values=seconds)


def _number_in(condition: Condition) -> float:
    """Return a condition's value as a number, or NaN. Yes and true are 1; no and false are 0."""
    return _FLAGS.get(condition.value.lower(), as_number(condition.value))


def _holds_for_numbers(condition: Condition, values: Array, are_from_text: bool) -> Array:
    """Return a mask of the values that meet a condition on a number or a date."""
    compare = _COMPARISONS[condition.comparison]
    if period := period_of(condition.value):
        start, end = period
        # This is -1 before the period, 1 after it, and 0 within it, which so counts as equal.
        side = (values >= end).astype(int) - (values < start)
        return compare(side, 0)
    wanted = _number_in(condition)
    if are_from_text and abs(wanted) < _LARGEST_WITH_TOLERANCE:
        is_close = np.abs(values - wanted) <= _RELATIVE_TOLERANCE * abs(wanted)
        values = np.where(is_close, wanted, values)
    return compare(values, wanted)


def _holds_for_text(condition: Condition, text: str) -> bool:
    """Tell whether a cell meets a condition on text. An empty cell meets only `name=""`."""
    if not text:
        return condition.comparison == "=" and not condition.value
    if "~" in condition.comparison:
        matches = condition.value.casefold() in text.casefold()
    else:
        matches = text == condition.value
    is_negated = condition.comparison.startswith("!")
    return not matches if is_negated else matches


def _describe_texts(name: str, field: Field) -> str:
    """List a field's commonest texts."""
    codes, distinct = field.texts()
    uses = np.bincount(codes, minlength=len(distinct))
    commonest = [distinct[code] for code in np.argsort(-uses, kind="stable") if uses[code]]
    listed = ", ".join(quote(text, _CELL_CHARACTERS_SHOWN) for text in commonest[:_VALUES_LISTED])
    if len(commonest) > _VALUES_LISTED:
        listed += " and more"
    return f"{name} is {listed}"


def _describe_range(condition: Condition, values: Array) -> str:
    """State the end of a field's range that a condition misses, or both ends."""
    values = values[~np.isnan(values)]
    if not len(values):
        return f"{condition.name} is empty throughout"
    name = f"abs({condition.name})" if condition.is_absolute else condition.name
    spell = date_text if period_of(condition.value) else as_text
    low = spell(float(values.min()))
    high = spell(float(values.max()))
    if condition.comparison.startswith("<"):
        return f"the min {name} is {low}"
    if condition.comparison.startswith(">"):
        return f"the max {name} is {high}"
    return f"{name} runs from {low} to {high}"


def _expected_number(condition: Condition) -> OptionError:
    start = f"{condition.name}{condition.comparison}"
    return OptionError(f"expected a number or a date after {start}, not {quote(condition.value)}")


def _unreadable_cell(condition: Condition, field: Field, position: int) -> InputError:
    """Return the error for a cell that is not the number or date that a condition needs."""
    text = field.texts().cell(position)
    kind = "ISO date" if period_of(condition.value) else "number"
    cause = f"{quote(condition.name)} is {quote(text)}, which is no {kind}"
    if len(text) < _CELL_CHARACTERS_SHOWN:
        skip = f"{spell_name(condition.name)}!={spell_value(text)}"
        cause += f"; a condition {skip} before this one would skip it"
    return InputError(cause, line=field.line(position))
