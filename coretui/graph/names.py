"""Node names, in the order that numbers the nodes."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import overload

import numpy as np

from coretui.runtime.kernel import Array

_INTEGER = re.compile(r"[+-]?[0-9]{1,4000}")  # Python refuses to convert much longer ones.
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_COMPARED = 20_000
_FORMULA_START = re.compile(r"[\t\r]|\s*[=+@-]")


def _by_value(name: str) -> tuple[int, str]:
    return int(name), name


class Names(Sequence[str]):
    """Distinct names, sorted: by value when all are integers, otherwise by code point.

    Plain integer names stay in an array, since millions of strings are slow to make.
    """

    def __init__(self, ordered: Array, numeric: bool) -> None:
        self._values = ordered
        self._numeric = numeric

    @classmethod
    def of_integers(cls, ordered: Array) -> "Names":
        return cls(ordered.astype(np.int64, copy=False), numeric=True)

    @classmethod
    def sort(cls, names: Sequence[str]) -> tuple["Names", Array]:
        """Sort distinct names. Also gives the number that each one received."""
        numeric = all(map(_INTEGER.fullmatch, names))
        keys = [_by_value(name) for name in names] if numeric else names
        order = np.array(sorted(range(len(names)), key=keys.__getitem__), np.int64)
        numbers = np.empty(len(names), np.int32)
        numbers[order] = np.arange(len(names), dtype=np.int32)
        return cls(np.array(names, object)[order], numeric), numbers

    def __len__(self) -> int:
        return len(self._values)

    @overload
    def __getitem__(self, node: int) -> str: ...
    @overload
    def __getitem__(self, node: slice) -> list[str]: ...
    def __getitem__(self, node: int | slice) -> str | list[str]:
        return self.take(node) if isinstance(node, slice) else str(self._values[node])

    def __iter__(self) -> Iterator[str]:
        return iter(self.take(slice(None)))

    @property
    def numeric(self) -> bool:
        return self._numeric

    def take(self, nodes: Array | slice) -> list[str]:
        values = self._values[nodes].tolist()
        return values if self._values.dtype == object else list(map(str, values))

    def among(self, nodes: Array) -> "Names":
        return Names(self._values[nodes], self._numeric)

    def find(self, name: str) -> int | None:
        """The node with exactly this name."""
        if self._values.dtype != object:
            if not _PLAIN_INTEGER.fullmatch(name) or abs(int(name)) >= 2**63:
                return None
            node = int(np.searchsorted(self._values, int(name)))
        elif not self._numeric:
            node = bisect_left(self._values, name)
        elif _INTEGER.fullmatch(name):
            node = bisect_left(self._values, _by_value(name), key=_by_value)
        else:
            return None
        return node if node < len(self) and self[node] == name else None

    def complete(self, start: str) -> str | None:
        """The first name that starts so. Numbers are not completed: any might be whole."""
        node = len(self) if self._numeric else bisect_left(self._values, start)
        return self[node] if node < len(self) and self[node].startswith(start) else None

    def similar(self, name: str) -> list[str]:
        """Up to three names that may have been meant."""
        from difflib import get_close_matches

        wanted = name.casefold().strip()[:100]
        if self._numeric and _INTEGER.fullmatch(wanted):
            near = bisect_left(self, int(wanted), key=int)
            return self[max(0, near - 1) : near + 1]
        folded = {other.casefold(): other for other in self}
        holding = sorted((key for key in folded if wanted and wanted in key), key=len)
        # Comparing is slow, so in a large graph only names that start or end alike take part.
        alike = (
            key
            for key in folded
            if len(folded) <= _COMPARED or key[:3] == wanted[:3] or key[-3:] == wanted[-3:]
        )
        close = get_close_matches(wanted, list(islice(alike, _COMPARED)), cutoff=0.7)
        return [folded[key] for key in dict.fromkeys(close[:1] + holding[:3] + close)][:3]


def number_integers(ends: Array) -> tuple[Array, Names]:
    """For (m, 2) integer names: the same as node numbers, and the names."""
    if len(ends) and ends.min() >= 0 and ends.max() < 8 * len(ends):
        used = np.zeros(int(ends.max()) + 1, bool)
        used[ends] = True
        values = np.flatnonzero(used)
        numbers: Array = (np.cumsum(used, dtype=np.int32) - 1)[ends]
    else:
        values, numbers = np.unique(ends, return_inverse=True)
    return numbers.reshape(-1, 2), Names.of_integers(values)


def labelled_names(ids: Sequence[str], labels: Sequence[str | None]) -> list[str]:
    """A shared label becomes `label (id)`, and a missing one the id."""
    uses = Counter(labels)
    return [
        id if not label else label if uses[label] == 1 else f"{label} ({id})"
        for id, label in zip(ids, labels, strict=True)
    ]


def guard_formula(name: str) -> str:
    """Put a ' before a name that a spreadsheet would run. Plain numbers are left alone.

    A name that already looks guarded gets one more, so that `unguard_formula` is exact.
    """
    return "'" + name if _is_formula(name.lstrip("'")) else name


def unguard_formula(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _is_formula(cell.lstrip("'")) else cell


def _is_formula(text: str) -> bool:
    return bool(_FORMULA_START.match(text)) and not _NUMBER.fullmatch(text)
