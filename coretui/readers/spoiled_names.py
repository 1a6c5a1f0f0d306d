"""Looks for node names that a spreadsheet has changed, and words the warnings.

A spreadsheet keeps 15 digits of a number, and saves a long one to CSV as 1.23457E+17. It also takes
names such as MARCH1 and SEPT2 for dates. Neither can be undone, and both may merge nodes.
"""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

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
_DAY_ZERO = date(1899, 12, 30)
"""Spreadsheets count their days from this one."""
_HIGHEST_IN_GENE_FAMILY = {3: 11, 9: 15, 10: 11, 12: 2}
"""By month, the last day that a gene's name turns into: MARCH11, SEPT15, OCT11 and DEC2."""
_MOST_GENES_LIKE_DATES = sum(_HIGHEST_IN_GENE_FAMILY.values())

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
    rf"""\n (?= \d{{1,4}}+ [-./,E\d] | [ADFMNOS]..- )       # This rejects most names at once.
    (?: (?P<long> [1-9]\d{{{_DIGITS_KEPT},}}+ ) | (?P<day> [34]\d{{4}} )
      | (?! \d{{5}} ) (?: (?P<exponent> {_EXPONENT} ) | (?P<date> {_DATE} ) ) )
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
    dates = suspects["date"] or _days_of_genes(suspects["day"], records.names or ())
    if dates and len(dates) < _MOST_SUSPECTS and not _fill_a_column(dates, records):
        yield (
            f"a spreadsheet seems to have made dates of {count(len(dates), 'name')} "
            f"(first: {quote(dates[0])}), as it does with MARCH1; restore them, as text"
        )


def _find_suspects(names: Sequence[str]) -> dict[str, list[str]]:
    """Return the first suspect names of each kind: `long`, `exponent`, `date` and `day`."""
    if isinstance(names, Names) and names.numeric:
        names = names[-_MOST_SUSPECTS:]  # They are sorted by value, so the long ones come last.
    suspects: dict[str, list[str]] = {kind: [] for kind in _SUSPECT.groupindex}
    for start in range(0, len(names), _NAMES_PER_SEARCH):
        lines = "\n".join(names[start : start + _NAMES_PER_SEARCH])
        for match in _SUSPECT.finditer(f"\n{lines}\n"):
            kind = str(match.lastgroup)
            suspects[kind].append(match[kind])
            if kind != "day" and len(suspects[kind]) == _MOST_SUSPECTS:
                return suspects
    return suspects


def _rounded_ids(long_ids: list[str]) -> list[str]:
    """Return the ids that have no more digits than a spreadsheet keeps, unless by coincidence."""
    rounded = list(filter(_is_rounded, long_ids))
    if len(rounded) < len(long_ids):
        rounded = [id for id in rounded if len(id) >= _DIGITS_KEPT + 2]
    lost_digits = sum(len(id) - _DIGITS_KEPT for id in rounded)
    are_many = len(rounded) >= max(2, _LEAST_ROUNDED_SHARE * len(long_ids))
    return rounded if are_many and lost_digits >= _LEAST_LOST_DIGITS else []


def _is_rounded(id: str) -> bool:
    """Return whether an id ends in zeros, or is the float that a workbook stores for such an id."""
    if not id[_DIGITS_KEPT:].strip("0"):
        return True
    nearest_kept = float(f"{float(id):.{_DIGITS_KEPT}g}")
    return f"{nearest_kept:.0f}" == id


def _days_of_genes(numbers: list[str], names: Sequence[str]) -> list[str]:
    """Return the numbers if they stand among words, and all are days such as 1 March.

    A date whose cell is then formatted as text shows as its number of days, such as 45352.
    """
    if not numbers or len(numbers) > _MOST_GENES_LIKE_DATES:
        return []
    sample = names[:: 1 + len(names) // _MOST_SUSPECTS]
    if any(name.isdecimal() and name not in numbers for name in sample):
        return []
    days = [_DAY_ZERO + timedelta(int(number)) for number in numbers]
    are_genes = all(day.day <= _HIGHEST_IN_GENE_FAMILY.get(day.month, 0) for day in days)
    return numbers if are_genes and len(numbers) < len(names) else []


def _fill_a_column(dates: list[str], records: Records) -> bool:
    """Return whether all sources or all targets are dates, as where people attend events."""
    if len(dates) < _LEAST_DATES_IN_COLUMN:
        return False
    date_set = set(dates)
    is_date = np.array([name in date_set for name in records.names or ()])
    return bool(is_date[records.ends].all(axis=0).any())
