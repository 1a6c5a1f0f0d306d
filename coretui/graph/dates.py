"""Converts between ISO dates and seconds since 1970. A date without a zone is taken as UTC."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import numpy as np

from coretui.runtime.kernel import Array

EARLIEST_UNIX_TIME = 1e8
"""Smaller numbers, before March 1973, are not taken for times: 20240517 is no day in 1970."""
# As seconds this is past the year 5000, so larger numbers must count milliseconds or less.
_LATEST_UNIX_TIME = 1e11
# The dates that can be written with four digits, as seconds since 1970.
FIRST_SECOND = -62_135_596_800
LAST_SECOND = 253_402_300_799

_ISO_DATE = re.compile(r"(\d{4})[-/](\d\d)(?:[-/](\d\d)([T ]\d\d.*)?)?")
_TIME_WITH_SECONDS = re.compile(r"[T ]\d\d:\d\d:")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# The layout of an ISO date or time that numpy parses as `seconds_of` does, with 0 for any digit.
_PLAIN_LAYOUT = re.compile(r"0000-00-00(?:[T ]00:00(?::00(?:\.0{1,9})?)?)?")
_DIGITS_TO_0 = str.maketrans("123456789", "000000000")
_UTC_MARK = re.compile(r"(?<=:\d\d)(?:\.\d+)?(Z|\+00:00)$")
_DATES_PER_BATCH = 4096  # One odd date slows only its own batch.
_MICROSECONDS = 1e6


def period_of(text: str) -> tuple[float, float] | None:
    """Return the start and end of the month, day, minute or second that a date names.

    For example, 2024-02 lasts from 1 February up to 1 March. Return None if `text` is no date.
    """
    match = _ISO_DATE.fullmatch(text)
    if not match:
        return None
    year, month, day, time = match.groups()
    try:
        start = datetime.fromisoformat(f"{year}-{month}-{day or '01'}{time or ''}")
        if not start.tzinfo:
            start = start.replace(tzinfo=UTC)
        end = _end_of_period(start, day, time)
    except ValueError:
        return None
    except OverflowError:  # Databases write 9999-12-31 for "no end", and no day follows it.
        return (start - _EPOCH).total_seconds(), LAST_SECOND + 1
    return (start - _EPOCH).total_seconds(), (end - _EPOCH).total_seconds()


def _end_of_period(start: datetime, day: str | None, time: str | None) -> datetime:
    """Return the start of the next month, day, minute or second, by the parts that were given."""
    if not day:
        in_next_month = start + timedelta(days=31)
        return in_next_month.replace(day=1)
    if not time:
        return start + timedelta(days=1)
    if _TIME_WITH_SECONDS.match(time):
        return start + timedelta(seconds=1)
    return start + timedelta(minutes=1)


def seconds_of(text: str) -> float:
    """Return the time at which a date starts, or NaN if `text` is no date."""
    period = period_of(text)
    return period[0] if period else math.nan


def iso_seconds(texts: Sequence[str]) -> Array:
    """Return `seconds_of` each text. A log may have millions of distinct ones."""
    seconds = np.empty(len(texts))
    for start in range(0, len(seconds), _DATES_PER_BATCH):
        batch = slice(start, start + _DATES_PER_BATCH)
        seconds[batch] = _parse_batch(texts[batch])
    return seconds


def _parse_batch(dates: Sequence[str]) -> Array:
    """Parse some dates: all at once if they are in UTC and laid out alike, and else one by one."""
    plain = dates
    if mark := _UTC_MARK.search(dates[0]):
        plain = [date.removesuffix(mark[1]) for date in dates]
    layout = plain[0].translate(_DIGITS_TO_0)
    are_alike = "|".join(plain).translate(_DIGITS_TO_0) == "|".join([layout] * len(plain))
    if are_alike and _PLAIN_LAYOUT.fullmatch(layout):
        with suppress(ValueError):  # A date such as 30 February.
            seconds = np.array(plain, "datetime64[us]").astype(np.int64) / _MICROSECONDS
            if seconds.min() >= FIRST_SECOND:
                return seconds
    return np.array([seconds_of(date) for date in dates])


def unix_seconds(numbers: Array) -> Array | None:
    """Convert Unix times in seconds, milliseconds or a finer unit to seconds.

    The largest number decides the unit. Return None if all are too small to be times, as years
    and step counts are.
    """
    largest = np.abs(numbers).max(initial=0, where=np.isfinite(numbers))
    if largest < EARLIEST_UNIX_TIME:
        return None
    factors_of_1000 = max(0, math.ceil(math.log(largest / _LATEST_UNIX_TIME, 1000)))
    return numbers / 1000**factors_of_1000


def date_text(seconds: float) -> str:
    """Return the day of a time, as in 2024-05-17. Beyond the calendar, give its end."""
    seconds = min(max(seconds, FIRST_SECOND), LAST_SECOND)
    return str(np.datetime64(int(seconds), "s"))[: len("YYYY-MM-DD")]
