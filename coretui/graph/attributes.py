"""Attributes: the user's own data on the nodes, such as a department or an age."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from coretui.graph.fields import (
    EXACT_INTEGER_LIMIT,
    Field,
    NumberField,
    TextField,
    Texts,
    as_number,
)
from coretui.runtime.kernel import Array

Kind = Literal["number", "whole", "flag", "text"]
"""What an attribute holds: any numbers, whole numbers, booleans or text."""
PLACEHOLDERS = frozenset(
    ("-", "--", "?", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None", "\\N")
)
"""What programs write in a cell that has no value."""
LOOKS_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")
"""Matches a number such as 1,500, whose comma may be decimal or may separate thousands."""

_FLAGS = {"false": 0, "true": 1}
# Digits that must stay text: a number would lose the + of a telephone number, the leading zeros
# of a postcode, and the end of a long id.
_DIGIT_CODE = re.compile(r"(?:\+|-?0\d|-?\d{16})\d*")


@dataclass(frozen=True, eq=False)
class Attribute:
    """One value per node. Every kind is stored as floats, so that all kinds sort the same way."""

    values: Array
    """One float per node; NaN where it has none.

    A flag is 0 or 1, and a text is its position in `texts`.
    """
    kind: Kind
    texts: Sequence[str] = ()
    """For the kind 'text', the distinct texts in alphabetical order."""

    @classmethod
    def of(cls, cells: Iterable[object] | Texts) -> "Attribute":
        """Make an attribute of cells that are text, numbers, booleans or None.

        Its kind is 'text', unless all cells that have a value are booleans or all are numbers.
        """
        texts = cells if isinstance(cells, Texts) else Texts.of(cells)
        filled = [text for text in texts.distinct if text and text not in PLACEHOLDERS]
        if filled and all(text.lower() in _FLAGS for text in filled):
            values = texts.each(lambda text: _FLAGS.get(text.lower(), np.nan), float)
            return cls(values, "flag")
        if filled and _are_numbers(filled):
            values = texts.each(as_number, float)
            return cls(values, "whole" if _are_whole(values) else "number")
        ordered = sorted(set(texts.distinct) - {""}, key=lambda text: (text.casefold(), text))
        position_of = {text: position for position, text in enumerate(ordered)}
        values = texts.each(lambda text: position_of.get(text, np.nan), float)
        return cls(values, "text", ordered)

    def take(self, positions: Array) -> "Attribute":
        """Return the attribute of the nodes at `positions`. The position -1 gives no value."""
        return replace(self, values=np.append(self.values, np.nan)[positions])

    def cells(self) -> Array:
        """Return the values as an array of Python objects: str, int, float, bool or None."""
        is_missing = np.isnan(self.values)
        values = np.where(is_missing, 0, self.values)
        if self.kind == "text":
            # The None keeps position 0 valid when there are no texts at all.
            cells = np.array([*self.texts, None], object)[values.astype(np.int64)]
        else:
            dtype = {"whole": np.int64, "flag": bool, "number": float}[self.kind]
            cells = values.astype(dtype).astype(object)
        cells[is_missing] = None
        return cells

    def field(self) -> Field:
        """Return the values in the form that filters test."""
        if self.kind != "text":
            return NumberField(self.values)
        codes = np.nan_to_num(self.values, nan=len(self.texts)).astype(np.int64)
        return TextField(Texts(codes, [*self.texts, ""]), is_text=True)


def _are_numbers(texts: list[str]) -> bool:
    """Tell whether all the texts can be stored as numbers without loss or doubt."""
    if any(np.isnan(as_number(text)) or _DIGIT_CODE.fullmatch(text) for text in texts):
        return False
    with_commas = [text for text in texts if "," in text]
    if not with_commas:
        return True
    # One text such as 1,5 shows that the commas are decimal. With only 1,500 it is unclear.
    return not all(map(LOOKS_LIKE_THOUSANDS.fullmatch, with_commas))


def _are_whole(values: Array) -> bool:
    """Tell whether all the values but NaN are integers that a float holds exactly."""
    known = values[~np.isnan(values)]
    is_whole = (known == np.floor(known)) & (np.abs(known) < EXACT_INTEGER_LIMIT)
    return bool(is_whole.all())
