"""Reads dates as spreadsheets save them: 14/03/2024, 3/14/24 10:30 AM or 14 March 2024.

One such cell may not show which part is the day. So the whole column decides: its order is the only
one that fits every cell.
"""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from coretui.graph.dates import seconds_of
from coretui.runtime.errors import quote

_PART = r"([0-9]{1,4}+|[a-z]{3,9}+)(?:st|nd|rd|th)?"
_BETWEEN = r"(?:[/-]|[.,] ?| )"
_LOCAL_DATE = re.compile(
    rf"""
    (?: (?:mon|tue|wed|thu|fri|sat|sun) [a-z]*+ ,? [ ] )?
    (?P<day> (?-x:{_PART}{_BETWEEN}{_PART}{_BETWEEN}{_PART}) ) \.?
    (?:
        (?: ,? [ ]++ | T )
        (?P<hour> [0-9]{{1,2}} ) (?P<rest> :[0-9]{{2}} (?: :[0-9]{{2}} (?: \.[0-9]++ )? )? )
        \s? (?P<half> [ap]m )?
        [ ]? (?: Z | UTC | GMT | (?P<zone> [+-][0-9]{{2}} :? [0-9]{{2}} ) )?
    )?
    """,
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_LONGEST_MONTH = 31
_HOURS_ON_A_CLOCK = 12
# As in POSIX, a year of two digits lies from 1969 to 2068.
_FIRST_SHORT_YEAR = 69
_ADVICE = "write the dates as YYYY-MM-DD"

_Parts = tuple[str, ...]
"""The three parts of a date, as they were typed."""


class _Order(NamedTuple):
    """Where the year, the month and the day stand among the parts of a date."""

    name: str
    year: int
    month: int
    day: int


_ORDERS = (
    _Order("day-first", year=2, month=1, day=0),
    _Order("month-first", year=2, month=0, day=1),
    _Order("year-first", year=0, month=1, day=2),
)


class DateOrderError(Exception):
    """A column does not show in which order its dates are. `text` is a cell that is in doubt."""

    def __init__(self, cause: str, text: str) -> None:
        super().__init__(f"{cause}; {_ADVICE}")
        self.text = text


def is_local_date(text: str) -> bool:
    """Tell whether a text is a date in at least one order."""
    match = _LOCAL_DATE.fullmatch(text)
    return bool(match and _readings(_parts_of(match)))


def local_seconds(texts: Sequence[str]) -> list[float]:
    """Return the texts of a column as seconds since 1970, with NaN for those that are no dates.

    Raise a DateOrderError if more than one order fits them all, or none does.
    """
    example_of: dict[_Parts, str] = {}
    for text in texts:
        if match := _LOCAL_DATE.fullmatch(text):
            example_of.setdefault(_parts_of(match), text)
    if not example_of:
        return [math.nan] * len(texts)
    iso_days = _iso_days(example_of)
    seconds = []
    for text in texts:
        match = _LOCAL_DATE.fullmatch(text)
        if match and _parts_of(match) in iso_days:
            seconds.append(seconds_of(iso_days[_parts_of(match)] + _iso_time(match)))
        else:
            seconds.append(math.nan)
    return seconds


def _parts_of(match: re.Match[str]) -> _Parts:
    return match.group(2, 3, 4)


def _iso_days(example_of: dict[_Parts, str]) -> dict[_Parts, str]:
    """Return each day of a column as YYYY-MM-DD. Parts that fit no order are left out."""
    iso_days = {}
    dependent = {}  # The days whose order must be the column's, with their readings.
    for parts in example_of:
        readings = _readings(parts)
        speaks_for_itself = len(parts[0]) > 2 or not parts[1].isdecimal()
        if readings and speaks_for_itself:  # 14-Mar-24 is day-first, as spreadsheets write it.
            iso_days[parts] = next(iter(readings.values()))
        elif readings:
            dependent[parts] = readings

    orders = list(_ORDERS)
    narrowed_by = ""
    for parts, readings in dependent.items():
        fitting = [order for order in orders if order in readings]
        text = example_of[parts]
        if not fitting:
            own = f"{next(iter(readings)).name} {quote(text)}"
            cause = f"mixes {orders[0].name} dates such as {quote(narrowed_by)} with the {own}"
            raise DateOrderError(cause, text)
        if fitting != orders:
            narrowed_by = text
        orders = fitting

    for parts, readings in dependent.items():
        if len({readings[order] for order in orders}) > 1:
            text = example_of[parts]
            choices = " or ".join(order.name for order in orders)
            cause = f"is {quote(text)}, and no cell shows whether its dates are {choices}"
            raise DateOrderError(cause, text)
        iso_days[parts] = readings[orders[0]]
    return iso_days


def _readings(parts: _Parts) -> dict[_Order, str]:
    """Return the day, as YYYY-MM-DD, that the parts name in each order that fits them."""
    readings = {}
    for order in _ORDERS:
        year = _year_of(parts[order.year])
        month = _month_of(parts[order.month])
        day = parts[order.day]
        if year and month and day.isdecimal() and len(day) <= 2 and 1 <= int(day) <= _LONGEST_MONTH:
            readings[order] = f"{year:04}-{month:02}-{int(day):02}"
    return readings


def _year_of(part: str) -> int | None:
    if not part.isdecimal() or len(part) not in (2, 4):
        return None
    if len(part) == 4:
        return int(part)
    century = 1900 if int(part) >= _FIRST_SHORT_YEAR else 2000
    return century + int(part)


def _month_of(part: str) -> int | None:
    """Return the month from 1 to 12 that a number or an English name stands for, or None."""
    if part.isdecimal():
        return int(part) if len(part) <= 2 and int(part) <= len(_MONTH_NAMES) else None
    for month, name in enumerate(_MONTH_NAMES, 1):
        if name.startswith(part.lower()):
            return month
    return None


def _iso_time(match: re.Match[str]) -> str:
    """Return what follows the day in an ISO time, or nothing if the cell has no time of day."""
    if not match["hour"]:
        return ""
    hour = int(match["hour"])
    if match["half"]:
        hour %= _HOURS_ON_A_CLOCK
        if match["half"].lower() == "pm":
            hour += _HOURS_ON_A_CLOCK
    return f"T{hour:02}{match['rest']}{match['zone'] or ''}"
