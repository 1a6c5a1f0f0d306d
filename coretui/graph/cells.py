"""The one rule for what a cell is, which edge fields, node attributes and ids all follow.

A cell is the text that was typed. What it means is decided by its whole column:

- Ids, and cells that the file or the data frame declares to be strings, are text.
- A column of true and false holds flags.
- A column of numbers holds measurements, so 1 equals 1.0, and a placeholder such as NA is empty.
- But if reading it so would lose a distinction, it holds codes, which are text: 01234 is not 1234.
- Any other column is text.

The functions here take a column's distinct texts. `times.py` says which columns hold dates.
"""

import math
import re
from collections.abc import Collection, Sequence

PLACEHOLDERS = frozenset(
    ("-", "--", "?", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None", "\\N")
)
"""What programs write in a cell that has no value."""
LOOKS_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")
"""Matches a number such as 1,500, whose comma may be decimal or may separate thousands."""
FLAGS = {"false": 0.0, "true": 1.0}
"""The number for which each flag stands, by its text in lower case."""
SMALLEST_LONG_ID = 1e15
"""The first integer of 16 digits. A float cannot tell all of those apart."""

_NUMBER = re.compile(
    r"[+-]?(?:inf(?:inity)?|(?:[0-9]++[.,]?+[0-9]*+|[.,][0-9]++)(?:e[+-]?[0-9]++)?)", re.IGNORECASE
)
# A postcode such as 01234, or a telephone number. The month 03 and the sign +1 are none.
_MARKED_CODE = re.compile(r"0[0-9]{2,}+|\+[0-9]{7,}+")
_LONG_ID = re.compile(r"-?[0-9]{16,}+")
# An integer with a zero or a plus in front, which its number would not show.
_PADDED = re.compile(r"(?:\+|-?0[0-9])[0-9]*+")
# The number of a section or a version, such as 2 or 1.10. Its parts count, so 1.05 is none.
_SECTION = re.compile(r"(0|[1-9][0-9]{0,8})(?:\.(0|[1-9][0-9]?))?")
# As a string, 2E3 is likelier the code of a seat or a class than it is 2000.
_LIKE_A_SEAT = re.compile(r"[0-9]++[eE][0-9]++")
_WHOLE_WITH_POINT = re.compile(r"(-?[0-9]++)\.0++")


def as_number(text: str) -> float:
    """Return the number that a text spells, or NaN. A comma is read as a decimal comma."""
    if not _NUMBER.fullmatch(text):
        return math.nan
    return float(text.replace(",", "."))


def has_value(text: str) -> bool:
    """Tell whether a cell is neither empty nor a placeholder."""
    return bool(text) and text not in PLACEHOLDERS


def numbers_in(texts: Sequence[str]) -> list[float]:
    """Return the number of each text in a column, or NaN where it has none.

    One text such as 1,5 shows that commas are decimal. Without one, 1,500 is given no number.
    """
    numbers = list(map(as_number, texts))
    with_commas = [at for at, text in enumerate(texts) if "," in text and _NUMBER.fullmatch(text)]
    if all(LOOKS_LIKE_THOUSANDS.fullmatch(texts[at]) for at in with_commas):
        for at in with_commas:
            numbers[at] = math.nan
    return numbers


def are_flags(texts: Collection[str]) -> bool:
    """Tell whether a column has values, and all of them are true or false, in any case."""
    if not any(map(has_value, texts)):
        return False
    return all(text.lower() in FLAGS for text in texts if has_value(text))


def are_numbers(texts: Collection[str]) -> bool:
    """Tell whether a column has values, and all of them spell numbers. They may still be codes."""
    if not any(map(has_value, texts)):
        return False
    return all(_NUMBER.fullmatch(text) for text in texts if has_value(text))


def is_marked_code(text: str) -> bool:
    """Tell whether the zero or the plus in front of some digits shows that they are a code."""
    return bool(_MARKED_CODE.fullmatch(text))


def is_long_id(text: str) -> bool:
    """Tell whether a text is an integer with more digits than a float is sure to keep."""
    return bool(_LONG_ID.fullmatch(text))


def has_codes(texts: Collection[str]) -> bool:
    """Tell whether reading a column as numbers would lose a distinction."""
    if any(map(_LONG_ID.fullmatch, texts)):
        return True
    padded = list(filter(_PADDED.fullmatch, texts))
    if any(map(is_marked_code, padded)):
        return True
    without_zero = {text[1:] for text in padded if text.startswith("0")}
    if without_zero and not without_zero.isdisjoint(texts):  # It has both 03 and 3.
        return True
    return _has_sections(texts)


def has_padding(texts: Collection[str]) -> bool:
    """Tell whether a column has a cell such as 03 or +1, which is shown as it was typed."""
    return any(map(_PADDED.fullmatch, texts))


def _has_sections(texts: Collection[str]) -> bool:
    """Tell whether a column numbers sections or versions, of which 1.10 is not 1.1.

    Counting reaches .10 before .20, so that is the clash to look for. Others, such as that of 0.5
    and 0.50, are measurements that were written with more or fewer decimals.
    """
    firsts = {text[:-1] for text in texts if text.endswith(".10") and text != "0.10"}
    if not firsts or firsts.isdisjoint(texts):
        return False
    return all(_SECTION.fullmatch(text) for text in texts if _NUMBER.fullmatch(text))


def equal_texts(wanted: str, texts: Collection[str]) -> set[str]:
    """Return the texts of a column of text that equal an unquoted value in a filter.

    That is the value as it was typed. Many programs save every number as a string, so if the
    column lacks that text, 0.5 also finds 0.50. Among codes or words, only 1 still finds 1.0.
    """
    if wanted in texts:
        return {wanted}
    if are_numbers(texts) and not has_codes([wanted, *texts]):
        number = as_number(wanted)
        listed = [text for text in texts if not _LIKE_A_SEAT.fullmatch(text)]
        return {text for text, own in zip(listed, numbers_in(listed), strict=True) if own == number}
    whole = _without_zero_decimals(wanted)
    return {text for text in texts if _without_zero_decimals(text) == whole}


def _without_zero_decimals(text: str) -> str:
    match = _WHOLE_WITH_POINT.fullmatch(text)
    return match[1] if match else text


def in_order(texts: Collection[str]) -> list[str]:
    """Sort the texts of a column: by value if they all spell numbers, and else alphabetically."""
    if not are_numbers(texts):
        return sorted(texts, key=lambda text: (text.casefold(), text))
    filled = list(filter(has_value, texts))
    if _has_sections(filled):
        filled.sort(key=lambda text: [int(part) for part in text.split(".")])
    else:
        filled.sort()  # This breaks ties, such as that of two long ids with one float.
        filled.sort(key=lambda text: float(text.replace(",", ".")))
    return filled + sorted(text for text in texts if not has_value(text))
