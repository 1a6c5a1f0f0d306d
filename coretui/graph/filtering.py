"""Which records or nodes pass a filter, and why none does."""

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
    **{"<": operator.lt, "<=": operator.le, "=": operator.eq},
    **{">": operator.gt, ">=": operator.ge, "!=": operator.ne},
}
_FLAGS = {"yes": 1.0, "true": 1.0, "no": 0.0, "false": 0.0}
_VALUES_LISTED = 6


class Sieve:
    """Conditions are tried from the left, each only on what is still open.

    So `score!=NA score>0.5` never tries to read `NA` as a number.
    """

    def __init__(self, size: int, field_named: Callable[[str], Field | None]) -> None:
        """Conditions on a name whose field is None hold for all."""
        self._size = size
        self._field_named = field_named
        self._read: dict[tuple[str, bool], Numbers] = {}
        self.empty_cells: dict[str, Array] = {}
        """Per field, a mask of the cells that failed a condition by being empty."""

    def passing(self, filter: Filter, among: Array | None = None) -> Array:
        among = np.ones(self._size, bool) if among is None else among
        if isinstance(filter, Condition):
            return among & self._test(filter, among)
        passed = among if isinstance(filter, AllOf) else np.zeros(self._size, bool)
        for part in filter.parts:
            if isinstance(filter, AllOf):
                passed = self.passing(part, passed)
            else:
                passed = passed | self.passing(part, among & ~passed)
        return passed

    def why_none(self, filter: Filter) -> str:
        nowhere = np.zeros(self._size, bool)
        hopeless = (each for each in conditions_in(filter) if not self._test(each, nowhere).any())
        reasons = list(dict.fromkeys(map(self._what_there_is, hopeless)))
        return "; ".join(reasons) or "each condition holds for some, but not all together"

    def _test(self, condition: Condition, among: Array) -> Array:
        field = self._field_named(condition.name)
        if field is None:
            return among
        if is_about_text(condition, field.is_text):
            texts = field.texts()
            self._note_empty(condition, among & ~texts.each(bool, bool) & bool(condition.value))
            return texts.each(lambda text: _holds_for_text(condition, text), bool)
        values, is_unreadable = self._numbers(condition, field)
        if (is_unreadable & among).any():
            raise _unreadable(condition, field, int((is_unreadable & among).argmax()))
        is_known = ~np.isnan(values)
        self._note_empty(condition, among & ~is_known)
        compare = _COMPARISONS[condition.comparison]
        if period := period_of(condition.value):
            # Within the period counts as equal to it.
            return is_known & compare((values >= period[1]) * 1 - (values < period[0]), 0)
        wanted = _number_in(condition)
        if field.is_text is None and abs(wanted) < 1e12:
            # Cells are read to 16 digits, and numpy writes 0.3 as 2.999999999999999889e-01.
            values = np.where(np.abs(values - wanted) <= 2e-15 * abs(wanted), wanted, values)
        return is_known & compare(values, wanted)

    def _numbers(self, condition: Condition, field: Field) -> Numbers:
        is_date = period_of(condition.value) is not None
        if (key := (condition.name, is_date)) not in self._read:
            self._read[key] = times_in(field, condition.name) if is_date else field.numbers()
        found = self._read[key]
        return found._replace(values=np.abs(found.values)) if condition.is_absolute else found

    def _note_empty(self, condition: Condition, is_empty: Array) -> None:
        if is_empty.any():
            self.empty_cells[condition.name] = is_empty | self.empty_cells.get(
                condition.name, False
            )

    def _what_there_is(self, condition: Condition) -> str:
        name, field = condition.name, self._field_named(condition.name)
        assert field is not None
        if is_about_text(condition, field.is_text):
            codes, distinct = field.texts()
            uses = np.bincount(codes, minlength=len(distinct))
            common = [distinct[at] for at in np.argsort(-uses, kind="stable") if uses[at]]
            listed = ", ".join(quote(text, 20) for text in common[:_VALUES_LISTED])
            return f"{name} is {listed}" + " and more" * (len(common) > _VALUES_LISTED)
        values = self._numbers(condition, field).values
        if not len(values := values[~np.isnan(values)]):
            return f"{name} is empty throughout"
        spell = date_text if period_of(condition.value) else as_text
        name = f"abs({name})" if condition.is_absolute else name
        low, high = spell(float(values.min())), spell(float(values.max()))
        return {"<": f"the min {name} is {low}", ">": f"the max {name} is {high}"}.get(
            condition.comparison[0], f"{name} runs from {low} to {high}"
        )


def is_about_text(condition: Condition, is_text: bool | None) -> bool:
    """Refuses a condition that makes no sense for such a field. None: it could be either."""
    if "~" in condition.comparison or not condition.value:
        is_possible, answer = condition.comparison[0] not in "<>", True
    elif period_of(condition.value):
        is_possible, answer = True, False
    elif condition.comparison[0] in "<>" or condition.is_absolute or is_text is False:
        is_possible, answer = not math.isnan(_number_in(condition)), False
    else:
        is_word = math.isnan(as_number(condition.value))
        is_possible, answer = True, bool(is_text or condition.is_quoted or is_word)
    if not is_possible:
        after = f"{condition.name}{condition.comparison}"
        raise OptionError(
            f"expected a number or a date after {after}, not {quote(condition.value)}"
        )
    return answer


def times_in(field: Field, name: str) -> Numbers:
    """In seconds since 1970, from ISO dates or from Unix times."""
    numbers = field.numbers()
    if np.count_nonzero(numbers.is_unreadable) > np.count_nonzero(~np.isnan(numbers.values)):
        texts = field.texts()
        values = texts.each(seconds_of, float)
        return Numbers(values, np.isnan(values) & texts.each(bool, bool))
    if (seconds := unix_seconds(numbers.values)) is None:
        raise OptionError(
            f"{quote(name)} holds neither dates nor Unix times; compare it with a number"
        )
    return numbers._replace(values=seconds)


def _number_in(condition: Condition) -> float:
    return _FLAGS.get(condition.value.lower(), as_number(condition.value))


def _holds_for_text(condition: Condition, text: str) -> bool:
    if not text:
        return condition.comparison == "=" and not condition.value
    holds = text == condition.value
    if "~" in condition.comparison:
        holds = condition.value.casefold() in text.casefold()
    return holds != condition.comparison.startswith("!")


def _unreadable(condition: Condition, field: Field, position: int) -> InputError:
    codes, distinct = field.texts()
    text = distinct[codes[position]]
    kind = "ISO date" if period_of(condition.value) else "number"
    skip = f"{spell_name(condition.name)}!={spell_value(text)}"
    advice = f"; a condition {skip} before this one would skip it" * (len(text) < 20)
    cause = f"{quote(condition.name)} is {quote(text)}, which is no {kind}{advice}"
    return InputError(cause, line=field.line(position))
