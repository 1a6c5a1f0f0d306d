"""Give each distinct cell a number, without making a Python string per cell."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from coretui.readers.tables.rows import NOT_INTEGER, Cells, Rows, decode_cells
from coretui.runtime.kernel import Array, kernel

_FREE = -1
_FNV_PRIME = np.uint64(0x100000001B3)
_SPREAD = np.uint64(0x9E3779B97F4A7C15)


class Numbered(NamedTuple):
    """A sequence of names. Where `names` is None, each is the integer in `values`."""

    values: Array
    names: list[str] | None


def number_cells(batches: Callable[[], Iterable[Rows]]) -> Numbered:
    """Every cell of every batch, in order. Starts over if a name turns out not to be an integer."""
    parts = [np.empty(0, np.int32)]
    for rows in batches():
        values = rows.integers()
        lowest, highest = values.min(initial=0), values.max(initial=0)
        if lowest == NOT_INTEGER:
            break
        parts.append(values.astype(np.int32) if max(highest, -lowest) < 2**31 else values)
    else:
        return Numbered(np.concatenate(parts), None)
    table = NameTable()
    parts = [table.number(rows.cells) for rows in batches()]
    return Numbered(np.concatenate(parts), table.names())


class NameTable:
    """A hash table of names, numbered as they first appear."""

    def __init__(self) -> None:
        self._known = Cells(np.empty(0, np.uint8), np.zeros(1, np.int64))
        self._count = 0
        self._slots = np.empty(0, np.int32)

    def number(self, cells: Cells) -> Array:
        self._make_room(len(cells.ends) - 1, int(cells.ends[-1]))
        numbers = np.empty(len(cells.ends) - 1, np.int32)
        self._count = _look_up(cells, self._slots, self._known, self._count, numbers)
        return numbers

    def names(self) -> list[str]:
        return decode_cells(self._stored())

    def _stored(self) -> Cells:
        return Cells(self._known.text, self._known.ends[: self._count + 1])

    def _make_room(self, more_names: int, more_bytes: int) -> None:
        text, ends = self._known
        most_names, most_bytes = self._count + more_names, int(ends[self._count]) + more_bytes
        if len(text) < most_bytes:
            text = np.pad(text, (0, 2 * most_bytes - len(text)))
        if len(ends) <= most_names:
            ends = np.pad(ends, (0, 2 * most_names - len(ends) + 1))
        self._known = Cells(text, ends)
        if len(self._slots) <= 2 * most_names:
            self._slots = np.full(2 << (2 * most_names).bit_length(), _FREE, np.int32)
            # Entering the known names again copies each onto itself.
            _look_up(self._stored(), self._slots, self._known, 0, np.empty(self._count, np.int32))


@kernel
def _look_up(cells: Cells, slots: Array, known: Cells, count: int, numbers: Array) -> int:
    """Number the cells, adding new names to `known`. Returns how many names there are then."""
    mask = len(slots) - 1
    for cell in range(len(numbers)):
        name = cells.text[cells.ends[cell] : cells.ends[cell + 1]]
        digest = np.uint64(len(name))
        for byte in name:
            digest = (digest ^ np.uint64(byte)) * _FNV_PRIME
        slot = np.int64((digest * _SPREAD) >> 31) & mask
        while slots[slot] != _FREE:
            start, end = known.ends[slots[slot]], known.ends[slots[slot] + 1]
            same = 0
            if end - start == len(name):
                while same < len(name) and known.text[start + same] == name[same]:
                    same += 1
                if same == len(name):
                    break
            slot = (slot + 1) & mask
        if slots[slot] == _FREE:
            start = known.ends[count]
            for index in range(len(name)):
                known.text[start + index] = name[index]
            known.ends[count + 1] = start + len(name)
            slots[slot] = count
            count += 1
        numbers[cell] = slots[slot]
    return count
