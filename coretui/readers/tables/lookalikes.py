"""Names that differ as text, but may stand for one node."""

import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal

import numpy as np

from coretui.readers.source.document import Document
from coretui.runtime.errors import count, quote
from coretui.runtime.kernel import Array

_WHOLE = re.compile(r"-?[0-9]+(?:\.0|(?:\.[0-9]+)?[eE]\+[0-9]{1,2})?")


def merge_spellings(document: Document, ends: Array, names: list[str]) -> tuple[Array, list[str]]:
    """Merge what nobody could mean as two nodes, and warn of what they might."""
    ends, names = _merge(document, ends, names, tidy, "in spacing or in how accents are stored")
    if all(map(_WHOLE.fullmatch, names)):
        # pandas writes 7.0 once a column has a gap, and R writes 100000 as 1e+05.
        ends, names = _merge(document, ends, names, _as_integer, "in how a number is written")
    _warn_of_twins(document, names)
    _warn_of_strays(document, names)
    return ends, names


def _merge(
    document: Document, ends: Array, names: list[str], standard: Callable[[str], str], how: str
) -> tuple[Array, list[str]]:
    forms = list(map(standard, names))
    numbers = {form: number for number, form in enumerate(dict.fromkeys(forms))}
    if len(numbers) == len(names):
        return ends, names
    document.notes.append(
        f"{count(len(names) - len(numbers), 'name')} merged that differed only {how}"
    )
    return np.array([numbers[form] for form in forms], np.int32)[ends], list(numbers)


def tidy(name: str) -> str:
    if not name.isascii():
        name = unicodedata.normalize("NFC", name).replace("\xa0", " ")
    return name.strip(" ") or name


def _as_integer(name: str) -> str:
    if "+" not in name:
        return name.removesuffix(".0")
    value = Decimal(name)
    return str(int(value)) if len(name) < 100 and value == int(value) else name


def _loosely(name: str) -> str:
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name).replace("\ufeff", "").replace("\u200b", "")
    return name.casefold().strip().rstrip(".")


def _warn_of_twins(document: Document, names: list[str]) -> None:
    forms = list(map(_loosely, names))
    twins = len(forms) - len(set(forms))
    first_of: dict[str, str] = {}
    for form, name in zip(forms if twins else (), names, strict=False):
        if first_of.setdefault(form, name) != name:
            more = f", as are {count(twins - 1, 'more such name')}" if twins > 1 else ""
            document.warnings.append(
                f"{quote(first_of[form])} and {quote(name)} are kept as two nodes{more}"
            )
            return


def _warn_of_strays(document: Document, names: list[str]) -> None:
    """A footer or a missing value among numeric ids."""
    strays = [name for name in names if name and not name.lstrip("-").isdecimal()]
    if 0 < len(strays) <= 4 and len(names) >= 3 * len(strays):
        listed = ", ".join(quote(name, 20) for name in strays)
        document.warnings.append(f"all nodes are numbers except {listed}, kept as typed")
