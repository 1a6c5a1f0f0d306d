"""Looks for node names that a spreadsheet has changed, and words the warnings.

A spreadsheet keeps 15 digits of a number, and saves a long one to CSV as 1.23457E+17. It also takes
names such as MARCH1 and SEPT2 for dates. Neither can be undone, and both may merge nodes.
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from coretui.graph.names import Names
from coretui.graph.records import Records
from coretui.runtime.errors import count, quote

_DIGITS_KEPT = 15
_NAMES_PER_SEARCH = 2**14
"""Names are joined and searched as one text, which is fast. This bounds the size of that text."""
_MOST_SUSPECTS = 1000
"""So many suspect names are enough to judge by."""
_LEAST_LOST_DIGITS = 4
"""Exact ids have this many zeros, in just the places that are lost, once in 10,000 times."""
_LEAST_ROUNDED_SHARE = 0.25
"""One column may be rounded and the other exact. By chance, 1 id in 100 ends in two zeros."""
_LEAST_DATES_IN_COLUMN = 3
"""A column with this many dates and nothing else is meant to hold dates."""

_MONTH = (
    r"(?i:jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec"
    r"|mrz|mär|mars|mrt|maa|set|okt|ott|out|dez|déc|dic|abr|avr|ago)"
)
_DATE = rf"""
      \d\d? (?: - | \.[ ]? | / ) {_MONTH} \.? (?: -\d\d (?:\d\d)? )?       # 1-Mar, 01. Mrz
    | (?: Mar | Sep | Oct | Dec | Nov | Apr | Feb ) - [0-3]\d              # Mar-01, but not Oct-4
    | (?: (?:19|20)\d\d-[01]\d-[0-3]\d | [0-3]?\d [/.] [0-3]?\d [/.] (?:19|20)\d\d )
      (?: [ T] 0?0:00 (?::00)? )?                                          # 2024-03-01, 3/1/2024
"""
# Spreadsheets use an exponent from 12 digits on. R writes the exact 100000000000 as 1e+11.
_EXPONENT = r"\d (?: [.,]\d+ [eE] | E ) \+ (?: 1[1-9] | [2-9]\d )"
_SUSPECT = re.compile(
    rf"""\n (?= [\dADFMNOS] )
    (?: (?P<long> [1-9]\d{{{_DIGITS_KEPT},}} ) | (?P<exponent> {_EXPONENT} ) | (?P<date> {_DATE} ) )
    (?= \n )""",
    re.VERBOSE,
)


def signs_of_spoiled_names(records: Records) -> Iterator[str]:
    """Yield a warning for ids that seem rounded, and one for names that seem turned into dates."""
    suspects = _find_suspects(records.names or ())
    rounded = suspects["exponent"] or _rounded_ids(suspects["long"])
    if rounded:
        yield (
            f"ids such as {quote(rounded[0])} seem rounded by a spreadsheet, so different nodes "
            "may have merged; export them again from their source, as text"
        )
    dates = suspects["date"]
    if dates and len(dates) < _MOST_SUSPECTS and not _fill_a_column(dates, records):
        yield (
            f"a spreadsheet seems to have turned {count(len(dates), 'name')} into dates "
            f"(first: {quote(dates[0])}), as it does with MARCH1; restore them, as text"
        )


def _find_suspects(names: Sequence[str]) -> dict[str, list[str]]:
    """Return the first names that are long integers, that have an exponent, and that are dates."""
    if isinstance(names, Names) and names.numeric:
        names = names[-_MOST_SUSPECTS:]  # They are sorted by value, so the long ones come last.
    suspects: dict[str, list[str]] = {kind: [] for kind in _SUSPECT.groupindex}
    for start in range(0, len(names), _NAMES_PER_SEARCH):
        lines = "\n".join(names[start : start + _NAMES_PER_SEARCH])
        for match in _SUSPECT.finditer(f"\n{lines}\n"):
            kind = str(match.lastgroup)
            suspects[kind].append(match[kind])
            if len(suspects[kind]) == _MOST_SUSPECTS:
                return suspects
    return suspects


def _rounded_ids(long_ids: list[str]) -> list[str]:
    """Return the ids with only zeros after the digits that are kept, if that is no coincidence."""
    rounded = [id for id in long_ids if not id[_DIGITS_KEPT:].strip("0")]
    if len(rounded) < len(long_ids):
        rounded = [id for id in rounded if len(id) >= _DIGITS_KEPT + 2]
    lost_digits = sum(len(id) - _DIGITS_KEPT for id in rounded)
    are_many = len(rounded) >= max(2, _LEAST_ROUNDED_SHARE * len(long_ids))
    return rounded if are_many and lost_digits >= _LEAST_LOST_DIGITS else []


def _fill_a_column(dates: list[str], records: Records) -> bool:
    """Return whether all sources or all targets are dates, as where people attend events."""
    if len(dates) < _LEAST_DATES_IN_COLUMN:
        return False
    date_set = set(dates)
    is_date = np.array([name in date_set for name in records.names or ()])
    return bool(is_date[records.ends].all(axis=0).any())
