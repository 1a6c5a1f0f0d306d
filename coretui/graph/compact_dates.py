"""Reads dates that are written as bare digits: 2024, 202403, 20240314 or 20240314103000."""

from datetime import UTC, datetime

import numpy as np

from coretui.graph.dates import period_of
from coretui.runtime.kernel import Array

SMALLEST_COMPACT_DATE = 190_001
"""January 1900. Of smaller numbers, only years are dates."""

_YEAR_DIGITS = 4
_MONTH_DIGITS = 6
_DAY_DIGITS = 8
_HOUR_DIGITS = 10
_SECOND_DIGITS = 14
_MILLISECOND_DIGITS = 17
_ANY_YEARS = (1000, 2999)
# At some lengths, earlier years would take in real Unix times: 1701011200 is in November 2023.
_RECENT_YEARS = (1900, 2099)
_YEARS_BY_DIGITS = {
    _YEAR_DIGITS: _ANY_YEARS,
    _MONTH_DIGITS: _RECENT_YEARS,
    _DAY_DIGITS: _ANY_YEARS,
    _HOUR_DIGITS: _RECENT_YEARS,
    12: _RECENT_YEARS,
    _SECOND_DIGITS: _ANY_YEARS,
    _MILLISECOND_DIGITS: _ANY_YEARS,
}
_POWERS_OF_TEN = 10.0 ** np.arange(_MILLISECOND_DIGITS + 1)
# A column is first judged by so many of its numbers, which spares Unix times the calendar.
_SAMPLE_SIZE = 1000


def compact_period(text: str) -> tuple[float, float] | None:
    """Return the start and end of the year, month, day, minute or second that bare digits name.

    Return None if they name none. Ten digits are never taken for an hour, but for a Unix time.
    """
    if len(text) == _HOUR_DIGITS or len(text) > _SECOND_DIGITS:
        return None
    if not text.isdecimal() or text.startswith("0"):
        return None
    start = float(_seconds_of_each(np.array([float(text)]))[0])
    if np.isnan(start):
        return None
    if len(text) == _YEAR_DIGITS:
        return start, datetime(int(text) + 1, 1, 1, tzinfo=UTC).timestamp()
    length_in_iso = {6: len("2024-03"), 8: len("2024-03-14"), 12: len("2024-03-14T10:30")}
    iso = str(np.datetime64(int(start), "s"))
    return period_of(iso[: length_in_iso.get(len(text))])


def compact_seconds(numbers: Array) -> Array | None:
    """Return numbers as seconds since 1970, if most are compact dates. The others become NaN."""
    known = numbers[~np.isnan(numbers)]
    sample = known[:: max(1, len(known) // _SAMPLE_SIZE)]
    is_date = ~np.isnan(_seconds_of_each(sample))
    if not is_date.any() or 2 * np.count_nonzero(is_date) < len(sample):
        return None
    # Unix times have ten digits too, and one in a hundred of them spells an hour by chance.
    if not is_date.all() and (_digits_of(sample) == _HOUR_DIGITS).any():
        return None
    return _seconds_of_each(numbers)


def _digits_of(numbers: Array) -> Array:
    """Return how many digits each number has before its point."""
    return np.searchsorted(_POWERS_OF_TEN, numbers, side="right")


def _seconds_of_each(numbers: Array) -> Array:
    """Return the time at which each compact date starts, or NaN where a number is none."""
    seconds = np.full(len(numbers), np.nan)
    digits = _digits_of(numbers)
    for length in np.flatnonzero(np.bincount(digits)).tolist():
        if length not in _YEARS_BY_DIGITS:
            continue
        has_length = digits == length
        if length != _SECOND_DIGITS:  # Only seconds may have a fraction.
            has_length &= numbers == np.floor(numbers)
        seconds[has_length] = _seconds_at_length(numbers[has_length].astype(np.int64), length)
    return seconds


def _seconds_at_length(numbers: Array, length: int) -> Array:
    """Convert integers that all have `length` digits."""

    def part(end: int, default: int) -> Array:
        """Return the two digits that end at this position, or the default if there are none."""
        if length < end:
            return np.array(default)
        return numbers // 10 ** (length - end) % 100

    year = numbers // 10 ** (length - _YEAR_DIGITS)
    month = part(_MONTH_DIGITS, 1)
    day = part(_DAY_DIGITS, 1)
    hour = part(_HOUR_DIGITS, 0)
    minute = part(12, 0)
    second = part(_SECOND_DIGITS, 0)

    months_since_1970 = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    first_day = months_since_1970.astype("datetime64[D]").astype(np.int64)
    next_first_day = (months_since_1970 + 1).astype("datetime64[D]").astype(np.int64)
    days = first_day + day - 1
    first_year, last_year = _YEARS_BY_DIGITS[length]
    is_valid = (year >= first_year) & (year <= last_year) & (month >= 1) & (month <= 12)
    is_valid &= (day >= 1) & (days < next_first_day)
    is_valid &= (hour < 24) & (minute < 60) & (second <= 60)
    return np.where(is_valid, ((days * 24 + hour) * 60 + minute) * 60 + second, np.nan)
