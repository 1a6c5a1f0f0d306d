"""Splits records by a field: into its values, intervals of it, periods of time, or two halves."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from coretui.graph.cells import are_numbers, has_value, in_order, is_long_id
from coretui.graph.compact_dates import compact_seconds
from coretui.graph.dates import (
    EARLIEST_UNIX_TIME,
    FIRST_SECOND,
    LAST_SECOND,
    date_text,
    unix_seconds,
)
from coretui.graph.fields import EXACT_INTEGER_LIMIT, Field, Numbers, TextField, Texts, as_text
from coretui.graph.names import Names
from coretui.graph.times import are_surely_times, has_written_dates, times_in
from coretui.runtime.errors import InputError, OptionError, quote
from coretui.runtime.kernel import Array

MOST_VERSIONS = 1000
"""The limit on the versions of one comparison. It allows days for well over two years."""
PERIODS = ("day", "week", "month", "year")
HALF_RECORDS = "half-records"
HALF_SPAN = "half-span"
HALVES = (HALF_RECORDS, HALF_SPAN)
"""The splits into two parts: with equal numbers of records, and of equal length."""
NAMED_SPLITS = (*PERIODS, *HALVES)
NO_PART = -1
SECONDS_PER_DAY = 86_400

_SECONDS_PER_MINUTE = 60
_DAYS_PER_WEEK = 7
_WEEKDAY_OF_DAY_0 = 3  # 1 January 1970 was a Thursday, and weeks start on Monday.
_NUMPY_UNITS = {"day": "D", "month": "M", "year": "Y"}
# 0.3 / 0.1 is 2.9999999999999996. Rounding first puts 0.3 into the interval that starts at 0.3.
_QUOTIENT_DECIMALS = 9
_LARGEST_YEAR = 9999


class Split(NamedTuple):
    """The parts that a field splits some records into, in order."""

    names: list[str]
    part_of: Array
    """Each record's part, or NO_PART if its cell is empty."""
    span: tuple[str, str] | None = None
    """The first and last day with a record, if they leave the first or last period incomplete."""
    has_order: bool = True
    """Whether the order means something, as that of numbers and dates does."""

    def positions(self) -> list[Array]:
        """Return the positions of each part's records."""
        # There are few parts, and numpy sorts 16-bit numbers fastest.
        order = np.argsort(self.part_of.astype(np.int16), kind="stable")
        starts = np.searchsorted(self.part_of[order], np.arange(len(self.names)))
        _, *parts = np.split(order, starts)  # The records of no part come first.
        return parts


def split_by(field: Field, name: str, every: str | float | None) -> Split:
    """Split records by their cells in a field, which messages call `name`.

    `every` is one of NAMED_SPLITS, the width of an interval, or None for a part for each value.
    Periods and intervals between the first and the last are all listed, even without records.
    """
    if every is None:
        return _by_value(field, name)
    if not isinstance(every, str):
        return _by_interval(field, name, every)
    if every in HALVES:
        return _into_halves(field, name, every)
    return _by_period(field, name, every)


def units_per_second(values: Array, name: str) -> int | None:
    """Return 1 for Unix times in seconds, 1000 for milliseconds, and None for other numbers."""
    if not are_surely_times(values, name) or compact_seconds(values) is not None:
        return None
    largest = np.abs(values).max(initial=0, where=np.isfinite(values))
    seconds = unix_seconds(np.array([largest]))
    return None if seconds is None else round(float(largest / seconds[0]))


def _by_value(field: Field, name: str) -> Split:
    numbers = field.measurements()
    if numbers is None or numbers.without_placeholders(field).is_unreadable.any():
        return _by_text(field, name)
    values = numbers.values
    if numbers.is_unreadable.any() and np.isnan(values).all():  # NA may be North America.
        return _by_text(field, name)
    is_filled = ~np.isnan(values)
    distinct = np.unique(values[is_filled])
    _require_few(len(distinct), name, "values; give `every` to split it into periods or intervals")
    part_of = np.where(is_filled, np.searchsorted(distinct, values), NO_PART)
    return Split([as_text(value) for value in distinct.tolist()], part_of)


def _by_text(field: Field, name: str) -> Split:
    """Make a part for each text, in the order of numbers, of dates, or else of names."""
    codes, distinct = field.texts()
    used = [code for code in np.unique(codes).tolist() if distinct[code]]
    _require_few(len(used), name, "values; if they are dates, give `every`")
    names, has_order = _ordered([distinct[code] for code in used], name)
    part_of_name = {text: part for part, text in enumerate(names)}
    part_of_code = np.full(len(distinct), NO_PART)
    part_of_code[used] = [part_of_name[distinct[code]] for code in used]
    return Split(names, part_of_code[codes], has_order=has_order)


def _ordered(texts: list[str], name: str) -> tuple[list[str], bool]:
    """Sort the names of parts. Return them, and whether their order means something."""
    if are_numbers(texts):
        return in_order(texts), all(has_value(text) and not is_long_id(text) for text in texts)
    names = list(Names.sort(texts)[0])
    field = TextField(Texts.of(names))
    with suppress(InputError):  # The order of day and month is in doubt.
        times = times_in(field, name, field.numbers())
        if times is not None and not times.is_unreadable.any():
            return [names[part] for part in np.argsort(times.values, kind="stable")], True
    return names, not names


def _finite_numbers(field: Field, name: str) -> Array:
    """Return a field's numbers, with NaN where it is empty. Refuse any other cell."""
    values, is_unreadable = field.numbers().without_placeholders(field)
    _refuse_unreadable(field, name, is_unreadable | np.isinf(values), "finite number")
    return values


def _by_interval(field: Field, name: str, width: float) -> Split:
    values = _finite_numbers(field, name)
    with np.errstate(over="ignore", invalid="ignore"):
        quotients = values / width
        if not float(width).is_integer():
            quotients = np.round(quotients, _QUOTIENT_DECIMALS)
    first, part_of, part_count = _consecutive_parts(np.floor(quotients), name, "intervals")
    multiples = range(first, first + part_count)
    units = units_per_second(values, name)
    if units is None or width < units:  # Dates would not tell fractions of a second apart.
        names = [f"{each * width:.15g} to <{(each + 1) * width:.15g}" for each in multiples]
        return Split(names, part_of)
    length = width / units
    names = [_time_range(each * length, (each + 1) * length - 1, length) for each in multiples]
    return Split(names, part_of)


def _into_halves(field: Field, name: str, kind: str) -> Split:
    """Split records into the earlier and the later ones, each named by its first and last value."""
    numbers = field.numbers()
    are_times = numbers.is_mostly_words() or are_surely_times(numbers.values, name)
    values = _seconds_in(field, numbers, name, kind) if are_times else _finite_numbers(field, name)
    is_filled = ~np.isnan(values)
    filled = values[is_filled]
    if not len(filled):
        return Split([], np.full(len(values), NO_PART))
    is_later = _is_in_later_half(filled, kind)
    part_of = np.full(len(values), NO_PART)
    part_of[is_filled] = is_later
    halves = [half for half in (filled[~is_later], filled[is_later]) if len(half)]
    bounds = [(float(half.min()), float(half.max())) for half in halves]
    if not are_times:
        return Split([_range_name(as_text(low), as_text(high)) for low, high in bounds], part_of)
    span = float(np.ptp(filled))
    return Split([_time_range(low, high, span) for low, high in bounds], part_of)


def _is_in_later_half(values: Array, kind: str) -> Array:
    """Tell which values are in the second half. Equal values stay together."""
    lowest = values.min()
    if kind == HALF_SPAN:
        middle = lowest / 2 + values.max() / 2  # Their sum could overflow.
        return (values >= middle) & (values > lowest)
    position = len(values) // 2
    median = np.partition(values, position)[position]
    below = np.count_nonzero(values < median)
    above = np.count_nonzero(values > median)
    # The records at the median join the smaller side, which brings the halves closest in size.
    is_later: Array = values >= median if below > above else values > median
    return is_later


def _time_range(first: float, last: float, length: float) -> str:
    """Name the times from one second to another, finely enough to tell steps of `length` apart."""
    if length >= SECONDS_PER_DAY:
        layout = "YYYY-MM-DD"
    elif length >= _SECONDS_PER_MINUTE:
        layout = "YYYY-MM-DD hh:mm"
    else:
        layout = "YYYY-MM-DD hh:mm:ss"
    seconds = np.floor(np.clip([first, last], FIRST_SECOND, LAST_SECOND)).astype(np.int64)
    times = seconds.astype("datetime64[s]")
    start, end = (str(time).replace("T", " ")[: len(layout)] for time in times)
    return _range_name(start, end)


def _range_name(first: str, last: str) -> str:
    return first if first == last else f"{first} to {last}"


def _by_period(field: Field, name: str, period: str) -> Split:
    cells = field.numbers()
    seconds = _seconds_in(field, cells, name, period)
    is_filled = ~np.isnan(seconds)
    if not is_filled.any():
        return Split([], np.full(len(seconds), NO_PART))
    days = np.floor(seconds[is_filled] / SECONDS_PER_DAY).astype(np.int64)
    # The calendar is slow, so it is asked once for each day and not for each record.
    period_of_day = _period_numbers(np.arange(days.min(), days.max() + 1), period)
    numbers = np.full(len(seconds), np.nan)
    numbers[is_filled] = period_of_day[days - days.min()]
    first, part_of, part_count = _consecutive_parts(numbers, name, f"{period}s")
    names = [_period_name(number, period) for number in range(first, first + part_count)]
    if (cells.values[is_filled] <= _LARGEST_YEAR).all():  # Each cell stands for its whole year.
        return Split(names, part_of)
    # A period is incomplete if the day before the first record, or after the last, is in it too.
    before, after = _period_numbers(np.array([days.min() - 1, days.max() + 1]), period)
    if before != first and after != first + part_count - 1:
        return Split(names, part_of)
    span = date_text(np.nanmin(seconds)), date_text(np.nanmax(seconds))
    return Split(names, part_of, span)


def _seconds_in(field: Field, numbers: Numbers, name: str, every: str) -> Array:
    """Return a field of dates or times as seconds since 1970, with NaN where it is empty.

    The time of day may be lost if `every` is a period, which has no need of it.
    """
    if np.isnan(numbers.values).all() and not numbers.is_unreadable.any():
        return numbers.values
    times = times_in(field, name, numbers, only_days=every in PERIODS)
    if times is None:
        raise OptionError(
            f"{quote(name)} holds neither dates nor Unix times; "
            "give `every` a number, or leave it out for a version for each value"
        )
    seconds, is_unreadable = times.without_placeholders(field)
    _refuse_unreadable(field, name, is_unreadable, "date")
    _refuse_unreadable(field, name, (seconds < FIRST_SECOND) | (seconds > LAST_SECOND), "time")
    if every in PERIODS and every != "year":
        # A year stands for all of it, so it lies in no one month.
        is_year = numbers.values <= _LARGEST_YEAR
        if is_year.any() and not (numbers.values >= EARLIEST_UNIX_TIME).any():
            position = int(is_year.argmax())
            year = quote(field.texts().cell(position))
            cause = f"{quote(name)} is {year}, which is a whole year; set `every` to year"
            raise InputError(cause, line=field.line(position))
    return seconds


def _period_numbers(days: Array, period: str) -> Array:
    """Return the period of each day. Both are counted from 1970."""
    if period == "week":
        return (days + _WEEKDAY_OF_DAY_0) // _DAYS_PER_WEEK
    dates = days.astype("datetime64[D]")
    return dates.astype(f"datetime64[{_NUMPY_UNITS[period]}]").astype(np.int64)


def _period_name(number: int, period: str) -> str:
    """Name a period as ISO 8601 does: 2024-05-17, 2024-W20, 2024-05 or 2024."""
    if period != "week":
        return str(np.array(number).astype(f"datetime64[{_NUMPY_UNITS[period]}]"))
    monday = np.datetime64(number * _DAYS_PER_WEEK - _WEEKDAY_OF_DAY_0, "D")
    year, week, _ = monday.item().isocalendar()
    return f"{year}-W{week:02}"


def _consecutive_parts(numbers: Array, name: str, noun: str) -> tuple[int, Array, int]:
    """Return the lowest of some whole numbers, each one's distance from it, and the range's size.

    NaN stands for an empty cell.
    """
    is_filled = ~np.isnan(numbers)
    if not is_filled.any():
        return 0, np.full(len(numbers), NO_PART), 0
    first = float(np.nanmin(numbers))
    part_count = float(np.nanmax(numbers)) - first + 1
    _require_few(part_count, name, f"{noun}; make `every` larger, or narrow `edges_where`")
    part_of = np.where(is_filled, numbers - first, NO_PART).astype(np.int64)
    return int(first), part_of, int(part_count)


def _require_few(part_count: float, name: str, noun_and_advice: str) -> None:
    """Refuse more parts than can be compared."""
    if part_count <= MOST_VERSIONS:
        return
    # The count is infinite or NaN where an interval is so narrow that the quotients overflow.
    how_many = f"{part_count:,.0f}" if part_count < EXACT_INTEGER_LIMIT else "countless"
    raise InputError(
        f"at most {MOST_VERSIONS:,} versions can be compared, "
        f"but {quote(name)} has {how_many} {noun_and_advice}"
    )


def _refuse_unreadable(field: Field, name: str, is_bad: Array, kind: str) -> None:
    """Raise an error for the first cell of a mask, which is not the `kind` of value needed."""
    if not is_bad.any():
        return
    position = int(is_bad.argmax())
    text = field.texts().cell(position)
    cause = f"{quote(name)} is {quote(text)}, which is no {kind}"
    if kind == "finite number" and has_written_dates(Texts.of([text])):
        cause += f"; for dates, `every` is one of {', '.join(NAMED_SPLITS)}"
    raise InputError(cause, line=field.line(position))
