"""Handles node names that differ as text, but may stand for one node."""

import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal

import numpy as np

from coretui.readers.source.document import Document
from coretui.runtime.errors import count, quote
from coretui.runtime.kernel import Array

_WHOLE_NUMBER = re.compile(r"-?[0-9]+(?:\.0|(?:\.[0-9]+)?[eE]\+[0-9]{1,2})?")
"""A whole number as 7, 7.0 or 1e+05."""
_LONGEST_EXPANDED_NUMBER = 100
_NO_BREAK_SPACE = "\xa0"
_BYTE_ORDER_MARK = "\ufeff"
_ZERO_WIDTH_SPACE = "\u200b"

# Words among numeric names are suspect only while they are few, and a small part of all names.
_MOST_STRAY_WORDS = 4
_LEAST_NAMES_PER_STRAY_WORD = 3
_LONGEST_QUOTED_NAME = 20


def merge_spellings(document: Document, ends: Array, names: list[str]) -> tuple[Array, list[str]]:
    """Merge names that nobody could mean as two nodes, and warn of those that somebody might.

    `ends` holds positions in `names`. Both are returned, renumbered if any names were merged.
    """
    ends, names = _merge(document, ends, names, tidy, "in spacing or in how accents are stored")
    if all(map(_WHOLE_NUMBER.fullmatch, names)):
        # pandas writes 7.0 once a column has a gap, and R writes 100000 as 1e+05.
        ends, names = _merge(document, ends, names, _as_integer, "in how a number is written")
    _warn_of_similar_names(document, names)
    _warn_of_words_among_numbers(document, names)
    return ends, names


def tidy(name: str) -> str:
    """Return a name with composed accents and plain spaces, and no spaces around it."""
    if not name.isascii():
        name = unicodedata.normalize("NFC", name).replace(_NO_BREAK_SPACE, " ")
    return name.strip(" ") or name


def merge_equal_names(positions: Array, names: list[str]) -> tuple[Array, list[str]]:
    """Return the positions renumbered into the distinct names, and those in their first order."""
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    new_positions = np.array([numbers[name] for name in names], np.int32)
    return new_positions[positions], list(numbers)


def _merge(
    document: Document, ends: Array, names: list[str], normalise: Callable[[str], str], how: str
) -> tuple[Array, list[str]]:
    """Merge the names that have the same normal form. If none do, all keep their spelling."""
    forms = list(map(normalise, names))
    merged_count = len(names) - len(set(forms))
    if not merged_count:
        return ends, names
    document.note(f"{count(merged_count, 'name')} merged that differed only {how}")
    return merge_equal_names(ends, forms)


def _as_integer(name: str) -> str:
    """Return a name such as 7.0 or 1e+05 in plain digits, if it is a whole number."""
    if "+" not in name:
        return name.removesuffix(".0")
    value = Decimal(name)
    if len(name) < _LONGEST_EXPANDED_NUMBER and value == int(value):
        return str(int(value))
    return name


def _loose_form(name: str) -> str:
    """Return a name without case, invisible characters and final full stops."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name)
        name = name.replace(_BYTE_ORDER_MARK, "").replace(_ZERO_WIDTH_SPACE, "")
    return name.casefold().strip().rstrip(".")


def _warn_of_similar_names(document: Document, names: list[str]) -> None:
    """Warn of the first two names that have the same loose form, such as Ann and ann."""
    forms = list(map(_loose_form, names))
    similar_count = len(forms) - len(set(forms))
    if not similar_count:
        return
    first_with_form: dict[str, str] = {}
    for form, name in zip(forms, names, strict=True):
        first = first_with_form.setdefault(form, name)
        if first != name:
            warning = f"{quote(first)} and {quote(name)} are kept as two nodes"
            if similar_count > 1:
                warning += f", as are {count(similar_count - 1, 'more such name')}"
            document.warn(warning)
            return


def _warn_of_words_among_numbers(document: Document, names: list[str]) -> None:
    """Warn of a few words among numeric ids, which may be a footer or stand for missing values."""
    words = [name for name in names if name and not name.lstrip("-").isdecimal()]
    are_few = len(words) <= min(_MOST_STRAY_WORDS, len(names) / _LEAST_NAMES_PER_STRAY_WORD)
    if words and are_few:
        listed = ", ".join(quote(word, _LONGEST_QUOTED_NAME) for word in words)
        document.warn(f"all nodes are numbers except {listed}, kept as typed")
