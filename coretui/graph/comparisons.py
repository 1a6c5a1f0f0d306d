"""Decides whether a condition compares text, numbers or dates, and compares the cells so."""

import math
import operator
from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from coretui.graph.cells import (
    FLAGS,
    LOOKS_LIKE_THOUSANDS,
    PLACEHOLDERS,
    are_flags,
    are_numbers,
    as_number,
    equal_texts,
    is_long_id,
    is_marked_code,
)
from coretui.graph.compact_dates import compact_period
from coretui.graph.dates import period_of
from coretui.graph.fields import Field, Numbers, RememberedField, Strings, Texts
from coretui.graph.filter_syntax import Condition
from coretui.graph.local_dates import is_local_date
from coretui.graph.times import are_surely_times, has_written_dates, sample_of, times_in
from coretui.runtime.errors import OptionError, quote
from coretui.runtime.kernel import Array

_COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">": operator.gt,
    ">=": operator.ge,
    "!=": operator.ne,
}
_FLAG_WORDS = FLAGS | {"yes": 1.0, "no": 0.0}
# Cells of text are read to 16 digits, and numpy writes 0.3 as 2.999999999999999889e-01. So a cell
# counts as equal to the filter's number if they differ by no more than this share.
_RELATIVE_TOLERANCE = 2e-15
# Larger numbers, such as ids, are compared exactly, so that neighbouring integers stay apart.
_LARGEST_WITH_TOLERANCE = 1e12
# Within this share of a long id, floats may be in the wrong order, and the digits are compared.
_ROUNDING_OF_LONG_IDS = 1e-14


class Compared(NamedTuple):
    """The cells as a condition on numbers or dates sees them."""

    numbers: Numbers
    period: tuple[float, float] | None = None
    """If the numbers are times, the start and end of the period that the condition names."""


class Comparer:
    """Compares one field with the values of conditions. It reads each form of the cells once."""

    def __init__(self, field: Field, name: str) -> None:
        self.field = RememberedField(field)
        self._name = name
        self._times: Numbers | None = None

    def numbers_for(self, condition: Condition, undecided: Array) -> Compared | None:
        """Return what a condition compares, or None if that is the text.

        Words outside the `undecided` rows do not make a column text: the filter has skipped them.
        """
        if "~" in condition.comparison or not condition.value:
            is_about_text(condition, self.field.is_text)
            return None
        if names_placeholder(condition):
            return None
        if period := period_of(condition.value):
            return Compared(self._read_times(), period)
        if is_about_text(condition, self.field.is_text):
            return self._flags_for(condition)
        is_equality = _is_equality(condition)
        if is_equality and self.field.is_text is None and is_marked_code(condition.value):
            return None
        measurements = self.field.measurements() if is_equality else self.field.numbers()

        period = compact_period(condition.value)
        if period and not condition.is_absolute and self._has_dates(condition.value, undecided):
            return Compared(self._read_times(), period)
        if measurements is None:
            return self._flags_for(condition)
        is_word = measurements.is_unreadable & undecided
        if not is_word.any():
            return Compared(measurements)
        if flags := self._flags_for(condition):
            return flags
        if is_equality and _has_plain_words(self.field.texts(), is_word):
            return None
        return Compared(measurements)

    def holds_for_numbers(self, condition: Condition, compared: Compared) -> Array:
        """Return a mask of the cells that meet a condition on a number or a date."""
        compare = _COMPARISONS[condition.comparison]
        values = compared.numbers.values
        if condition.is_absolute:
            values = np.abs(values)
        if compared.period:
            start, end = compared.period
            return compare(_side(values < start, values >= end), 0)
        wanted = _number_in(condition)
        if self.field.is_text is None and abs(wanted) < _LARGEST_WITH_TOLERANCE:
            margin = _RELATIVE_TOLERANCE * abs(wanted)
            return compare(_side(values < wanted - margin, values > wanted + margin), 0)
        holds = compare(values, wanted)
        if is_long_id(condition.value) and math.isfinite(wanted):
            is_near = np.abs(values - wanted) <= _ROUNDING_OF_LONG_IDS * abs(wanted)
            for row in np.flatnonzero(is_near).tolist():
                text = self.field.texts().cell(row)
                if is_long_id(text):
                    cell = Decimal(text.lstrip("-") if condition.is_absolute else text)
                    holds[row] = compare(cell, Decimal(condition.value))
        return holds

    def holds_for_texts(self, condition: Condition) -> Array:
        """Return a mask of the cells that meet a condition on text.

        An empty cell meets only `name=""`. A placeholder among numbers is empty, unless the
        condition names it.
        """
        texts = self.field.texts()
        is_empty = self.empty_texts()
        if "~" in condition.comparison:
            part = condition.value.casefold()
            matches = texts.each(lambda text: part in text.casefold(), bool)
        elif not condition.value:
            return is_empty if condition.comparison == "=" else ~is_empty
        else:
            equal = {condition.value}
            is_number = not condition.is_quoted and not math.isnan(as_number(condition.value))
            if is_number and not self.field.is_text:
                equal = equal_texts(condition.value, texts.distinct)
            matches = texts.each(equal.__contains__, bool)
        if condition.comparison.startswith("!"):
            return ~matches & ~is_empty
        return matches & texts.is_filled()

    def empty_texts(self) -> Array:
        """Return a mask of the cells that are empty for a condition on text."""
        texts = self.field.texts()
        if not PLACEHOLDERS.isdisjoint(texts.distinct) and not self.field.is_text:
            has_no_words = are_numbers(texts.distinct) or are_flags(texts.distinct)
            if has_no_words and not isinstance(texts, Strings):
                return ~texts.have_values()
        return ~texts.is_filled()

    def _flags_for(self, condition: Condition) -> Compared | None:
        """Return the field as 0 and 1 if it holds flags. Numbers, too, can be yes or no."""
        if self.field.is_text or math.isnan(_number_in(condition)):
            return None
        texts = self.field.texts()
        is_flag_word = condition.value.lower() in _FLAG_WORDS
        if is_flag_word and are_numbers(texts.distinct):
            return Compared(self.field.numbers())
        if not are_flags(texts.distinct):
            return None
        return Compared(Numbers.parsed(texts, lambda text: FLAGS.get(text.lower(), math.nan)))

    def _has_dates(self, digits: str, undecided: Array) -> bool:
        """Tell whether the field holds dates, so that digits such as 2024 name a period."""
        numbers = self.field.numbers()
        has_words = (numbers.is_unreadable & undecided).any() or numbers.is_mostly_words()
        if has_words and has_written_dates(self.field.texts()):
            return True
        # Compact dates as long as the condition's compare rightly as they are, like any number.
        sample = sample_of(numbers.values)
        if not len(sample) or sample.max() < 10 ** len(digits):
            return False
        return are_surely_times(numbers.values, self._name)

    def _read_times(self) -> Numbers:
        if self._times is None:
            self._times = times_in(self.field, self._name, self.field.numbers())
        if self._times is None:
            raise OptionError(
                f"{quote(self._name)} holds neither dates nor Unix times; compare it with a number"
            )
        return self._times


def is_about_text(condition: Condition, is_text: bool | None) -> bool:
    """Tell whether a condition is sure to compare text, before the cells are looked at.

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


def names_placeholder(condition: Condition) -> bool:
    """Tell whether a condition is one like `score!=NA`, which suits the user's numbers too."""
    return _is_equality(condition) and condition.value in PLACEHOLDERS


def _is_equality(condition: Condition) -> bool:
    return condition.comparison in ("=", "!=") and not condition.is_absolute


def _has_plain_words(texts: Texts, is_word: Array) -> bool:
    """Tell whether any cell of a mask is neither a placeholder nor a number in doubt, as 1,500."""
    words = (texts.distinct[code] for code in np.unique(texts.codes[is_word]).tolist())
    return any(
        word not in PLACEHOLDERS and not LOOKS_LIKE_THOUSANDS.fullmatch(word) for word in words
    )


def _side(is_below: Array, is_above: Array) -> Array:
    """Return -1 below a range, 1 above it, and 0 within it, which so counts as equal."""
    return is_above.view(np.int8) - is_below.view(np.int8)


def _number_in(condition: Condition) -> float:
    """Return a condition's value as a number, or NaN. Yes and true are 1; no and false are 0."""
    return _FLAG_WORDS.get(condition.value.lower(), as_number(condition.value))


def _expected_number(condition: Condition) -> OptionError:
    start = f"{condition.name}{condition.comparison}"
    cause = f"expected a number or a date after {start}, not {quote(condition.value)}"
    if is_local_date(condition.value):
        cause += "; in a filter, write a date as YYYY-MM-DD"
    return OptionError(cause)
