"""Attributes: the user's own data on the nodes, such as a department or an age."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from coretui.graph.cells import (
    FLAGS,
    are_flags,
    are_numbers,
    as_number,
    has_codes,
    has_padding,
    has_value,
    in_order,
    numbers_in,
)
from coretui.graph.fields import (
    EXACT_INTEGER_LIMIT,
    DecimalCommas,
    Field,
    NumberField,
    Strings,
    TextField,
    Texts,
    as_text,
)
from coretui.runtime.kernel import Array

Kind = Literal["number", "whole", "flag", "text"]
"""What an attribute holds: any numbers, whole numbers, booleans or text."""

# An integer that keeps its spelling as a float: it has no leading zero, and at most 15 digits.
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,14}")


class _Spellings(NamedTuple):
    """How the numbers or flags of an attribute were typed. Few are needed, so they are packed."""

    codes: Array
    """For each node, the position of its text among the lines."""
    lines: str
    """The distinct texts, one on each line. The last is empty, so the code -1 means no text."""

    @classmethod
    def of(cls, texts: Texts) -> "_Spellings":
        return cls(texts.codes.astype(np.int32, copy=False), "\n".join([*texts.distinct, ""]))

    def take(self, positions: Array) -> "_Spellings":
        return self._replace(codes=np.append(self.codes, np.int32(-1))[positions])

    def texts(self) -> Texts:
        distinct = self.lines.split("\n")
        return Texts(self.codes % len(distinct), distinct)


@dataclass(frozen=True, eq=False)
class Attribute:
    """One value per node. Every kind is stored as floats, so that all kinds sort the same way."""

    values: Array
    """One float per node; NaN where it has none.

    A flag is 0 or 1, and a text is its position in `texts`.
    """
    kind: Kind
    texts: Sequence[str] = ()
    """For the kind 'text', the distinct texts in order."""
    is_declared: bool = False
    """Whether the texts are ids or declared strings, which stay text whatever they spell."""
    spellings: _Spellings | None = None
    """For numbers and flags that were read from text, the cells as they were typed."""

    @classmethod
    def of(cls, cells: Iterable[object] | Texts) -> "Attribute":
        """Make an attribute of cells that are text, numbers, booleans or None.

        Its kind follows the rule in `cells.py`.
        """
        texts = cells if isinstance(cells, Texts) else Texts.of(cells)
        is_declared = isinstance(texts, Strings)
        if not is_declared:
            if are_flags(texts.distinct):
                values = texts.each(lambda text: FLAGS.get(text.lower(), np.nan), float)
                return cls(values, "flag", spellings=_Spellings.of(texts))
            numbers = _lossless_numbers(texts)
            if numbers is not None:
                values = numbers[texts.codes]
                kind: Kind = "whole" if _are_whole(values) else "number"
                return cls(values, kind, spellings=_Spellings.of(texts))
        ordered = in_order(set(texts.distinct) - {""})
        position_of = {text: position for position, text in enumerate(ordered)}
        values = texts.each(lambda text: position_of.get(text, np.nan), float)
        return cls(values, "text", ordered, is_declared)

    @classmethod
    def of_ids(cls, ids: Sequence[str]) -> "Attribute":
        """Make an attribute of distinct ids. They are numbers only if each keeps its spelling."""
        if all(map(_PLAIN_INTEGER.fullmatch, ids)):
            return cls(np.array(ids, float), "whole")
        folded = [id.casefold() for id in ids]
        order = sorted(range(len(ids)), key=folded.__getitem__)
        ranks = np.argsort(order).astype(float)
        return cls(ranks, "text", [ids[node] for node in order], is_declared=True)

    def take(self, positions: Array) -> "Attribute":
        """Return the attribute of the nodes at `positions`. The position -1 gives no value."""
        values = np.append(self.values, np.nan)[positions]
        spellings = self.spellings.take(positions) if self.spellings else None
        return replace(self, values=values, spellings=spellings)

    def as_typed(self) -> list[str]:
        """Return each node's cell as it was typed, or the empty text if it has none."""
        if self.spellings is None:
            return list(map(as_text, self.cells()))
        codes, distinct = self.spellings.texts()
        return [distinct[code] for code in codes.tolist()]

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
        if self.spellings is not None:
            return _SpelledNumbers(self.values, self.spellings)
        if self.kind != "text":
            return NumberField(self.values)
        codes = np.nan_to_num(self.values, nan=len(self.texts)).astype(np.int64)
        texts_class = Strings if self.is_declared else Texts
        return TextField(texts_class(codes, [*self.texts, ""]))


class _SpelledNumbers(NumberField):
    """Numbers or flags that were read from text, which a condition on text sees as typed."""

    is_text = None

    def __init__(self, values: Array, spellings: _Spellings) -> None:
        super().__init__(values)
        self._spellings = spellings

    def texts(self) -> Texts:
        return self._spellings.texts()


def _lossless_numbers(column: Texts) -> Array | None:
    """Return the number of each distinct text, or None if that would lose or guess anything."""
    texts = column.distinct
    first = next(filter(has_value, texts), "")
    if not are_numbers([first]):  # This spares most columns of text the steps below.
        return None
    if has_codes(texts) or has_padding(texts):
        return None
    if isinstance(column, DecimalCommas):
        numbers = np.array(list(map(as_number, texts)))
    else:
        numbers = np.array(numbers_in(texts))
    if any(has_value(texts[at]) for at in np.flatnonzero(np.isnan(numbers)).tolist()):
        return None
    return numbers


def _are_whole(values: Array) -> bool:
    """Tell whether all the values but NaN are integers that a float holds exactly."""
    known = values[~np.isnan(values)]
    is_whole = (known == np.floor(known)) & (np.abs(known) < EXACT_INTEGER_LIMIT)
    return bool(is_whole.all())
