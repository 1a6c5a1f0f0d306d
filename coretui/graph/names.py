"""Node names: their order, which numbers the nodes, looking them up, and spelling them safely."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import overload

import numpy as np

from coretui.runtime.kernel import Array

_INTEGER = re.compile(r"[+-]?[0-9]{1,4000}")  # Python refuses to convert much longer ones.
# An integer as `str` spells it, with no more digits than an int64 may have.
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")
_NUMBER = re.compile(r"[+-]?(?:[0-9]++\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_FORMULA_START = re.compile(r"[\t\r]|\s*[=+@-]")

_MOST_SUGGESTIONS = 3
# difflib is slow, so it gets at most this many names, and this many characters of the wanted one.
_MOST_COMPARED = 20_000
_LONGEST_COMPARED = 100
# The difflib ratio, from 0 to 1, that makes a name a likely typo. Lower suggests more strangers.
_LEAST_SIMILARITY = 0.7


def _by_value(name: str) -> tuple[int, str]:
    """Return the sort key of an integer name. Its spelling breaks the tie of 7 and 007."""
    return int(name), name


class Names(Sequence[str]):
    """Distinct names, sorted: by value when all are integers, otherwise by code point.

    A name's position is its node's number. Names that were read as integers stay in an int64
    array, since millions of strings are slow to make. Others are in an array of strings.
    """

    def __init__(self, ordered: Array, numeric: bool) -> None:
        self._values = ordered
        self._numeric = numeric

    @classmethod
    def of_integers(cls, ordered: Array) -> "Names":
        """Make names of distinct integers that are already sorted."""
        return cls(ordered.astype(np.int64, copy=False), numeric=True)

    @classmethod
    def sort(cls, names: Sequence[str]) -> tuple["Names", Array]:
        """Sort distinct names. Return them, and the node number that each given name received."""
        numeric = all(map(_INTEGER.fullmatch, names))
        keys = [_by_value(name) for name in names] if numeric else names
        order = np.array(sorted(range(len(names)), key=keys.__getitem__), np.int64)
        numbers = np.empty(len(names), np.int32)
        numbers[order] = np.arange(len(names), dtype=np.int32)
        return cls(np.array(names, object)[order], numeric), numbers

    @classmethod
    def unite(cls, several: Sequence["Names"]) -> tuple["Names", list[Array]]:
        """Return the names of several graphs together, and each graph's node numbers among them."""
        if all(names._values.dtype != object for names in several):
            integers = np.unique(np.concatenate([names._values for names in several]))
            numberings = [np.searchsorted(integers, names._values) for names in several]
            return cls.of_integers(integers), numberings
        position_of: dict[str, int] = {}
        positions = [
            [position_of.setdefault(name, len(position_of)) for name in names] for names in several
        ]
        united, numbers = cls.sort(list(position_of))
        return united, [numbers[np.array(each, np.int64)] for each in positions]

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
        """Whether all names are integers, and so are sorted by value."""
        return self._numeric

    @property
    def integers(self) -> Array | None:
        """The names as an int64 array, if they are kept as one."""
        return None if self._values.dtype == object else self._values

    def take(self, nodes: Array | slice) -> list[str]:
        """Return the names of these nodes."""
        values = self._values[nodes].tolist()
        return values if self._values.dtype == object else list(map(str, values))

    def among(self, nodes: Array) -> "Names":
        """Return the Names of a graph that has only these nodes, which are in rising order."""
        return Names(self._values[nodes], self._numeric)

    def find(self, name: str) -> int | None:
        """Return the node with exactly this name, or None."""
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
        """Return the first name that begins with `start`, or None.

        Integer names are never completed, since any start might already be the whole name.
        """
        if self._numeric:
            return None
        node = bisect_left(self._values, start)
        if node < len(self) and self[node].startswith(start):
            return self[node]
        return None

    def similar(self, name: str) -> list[str]:
        """Return up to three names that may have been meant by one that does not exist.

        Those are the integers on either side of it; or else the closest spelling, then the
        shortest names that contain it, then other close spellings.
        """
        wanted = name.casefold().strip()[:_LONGEST_COMPARED]
        if self._numeric and _INTEGER.fullmatch(wanted):
            above = bisect_left(self, int(wanted), key=int)
            return self[max(0, above - 1) : above + 1]
        name_of_folded = {other.casefold(): other for other in self}
        containing = sorted((key for key in name_of_folded if wanted and wanted in key), key=len)
        close = _close_spellings(wanted, name_of_folded)
        best = dict.fromkeys(close[:1] + containing[:_MOST_SUGGESTIONS] + close)
        return [name_of_folded[key] for key in best][:_MOST_SUGGESTIONS]


def _close_spellings(wanted: str, names: Collection[str]) -> list[str]:
    """Return the few names that are spelled most like `wanted`, the closest first.

    In a large graph, only names that share its first or last three characters are compared.
    """
    from difflib import get_close_matches

    if len(names) > _MOST_COMPARED:
        alike = (name for name in names if name[:3] == wanted[:3] or name[-3:] == wanted[-3:])
        names = list(islice(alike, _MOST_COMPARED))
    return get_close_matches(wanted, names, _MOST_SUGGESTIONS, _LEAST_SIMILARITY)


def labelled_names(ids: Sequence[str], labels: Sequence[str | None]) -> list[str]:
    """Return each node's label as its name: `label (id)` if shared, and the id if it has none."""
    uses = Counter(labels)
    names = []
    for id, label in zip(ids, labels, strict=True):
        if not label:
            names.append(id)
        elif uses[label] == 1:
            names.append(label)
        else:
            names.append(f"{label} ({id})")
    return names


def guard_formula(name: str) -> str:
    """Put a ' before a name that a spreadsheet would run as a formula.

    A name that already looks guarded gets one more, so that `unguard_formula` is exact.
    """
    return "'" + name if _is_formula(name.lstrip("'")) else name


def unguard_formula(cell: str) -> str:
    """Remove the ' that `guard_formula` would have put before this cell's name."""
    return cell[1:] if cell.startswith("'") and _is_formula(cell.lstrip("'")) else cell


def _is_formula(text: str) -> bool:
    """Tell whether a spreadsheet would run this text. A plain number such as -3 is harmless."""
    return bool(_FORMULA_START.match(text)) and not _NUMBER.fullmatch(text)
