"""What the user knows about each node."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from coretui.graph.fields import Field, NumberField, TextField, Texts, as_number
from coretui.runtime.kernel import Array

Kind = Literal["number", "whole", "flag", "text"]
"""Values are always numbers, to sort by. A 'flag' is 0 or 1, and a 'text' its place in a list."""
PLACEHOLDERS = frozenset(
    ("-", "--", "?", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None", "\\N")
)
LOOKS_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")
_FLAGS = {"false": 0, "true": 1}
# A number would lose the zeros of a postcode, the + of a telephone, and the end of a long id.
_IS_A_CODE = re.compile(r"(?:\+|-?0\d|-?\d{16})\d*")


@dataclass(frozen=True, eq=False)
class Attribute:
    values: Array
    """One float per node; NaN where it has none."""
    kind: Kind
    texts: Sequence[str] = ()

    @classmethod
    def of(cls, cells: Iterable[object] | Texts) -> "Attribute":
        """Cells may be text, numbers, booleans or None. It is a number only if all are."""
        texts = cells if isinstance(cells, Texts) else Texts.of(cells)
        filled = [text for text in texts.distinct if text and text not in PLACEHOLDERS]
        if filled and all(text.lower() in _FLAGS for text in filled):
            return cls(texts.each(lambda text: _FLAGS.get(text.lower(), np.nan), float), "flag")
        if filled and _are_numbers(filled):
            values = texts.each(as_number, float)
            known = values[~np.isnan(values)]
            is_whole = bool(((known == np.floor(known)) & (np.abs(known) < 2**53)).all())
            return cls(values, "whole" if is_whole else "number")
        ordered = sorted(set(texts.distinct) - {""}, key=lambda text: (text.casefold(), text))
        places = {text: place for place, text in enumerate(ordered)}
        return cls(texts.each(lambda text: places.get(text, np.nan), float), "text", ordered)

    def take(self, positions: Array) -> "Attribute":
        """-1 gives no value."""
        return replace(self, values=np.append(self.values, np.nan)[positions])

    def cells(self) -> Array:
        """As Python objects: text, int, float, bool or None."""
        is_missing = np.isnan(self.values)
        known = np.where(is_missing, 0, self.values)
        if self.kind == "text":
            cells = np.array([*self.texts, None], object)[known.astype(np.int64)]
        else:
            cells = known.astype({"whole": np.int64, "flag": bool}.get(self.kind, float)).astype(
                object
            )
        cells[is_missing] = None
        return cells

    def field(self) -> Field:
        if self.kind != "text":
            return NumberField(self.values)
        codes = np.nan_to_num(self.values, nan=len(self.texts)).astype(np.int64)
        return TextField(Texts(codes, [*self.texts, ""]), is_text=True)


def _are_numbers(texts: list[str]) -> bool:
    if any(np.isnan(as_number(text)) or _IS_A_CODE.fullmatch(text) for text in texts):
        return False
    with_commas = [text for text in texts if "," in text]
    return not with_commas or not all(map(LOOKS_LIKE_THOUSANDS.fullmatch, with_commas))
