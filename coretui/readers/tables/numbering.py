"""Gives each distinct cell a number, without making a Python string per cell."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from coretui.readers.tables.rows import NOT_INTEGER, Cells, Rows, decode_cells
from coretui.runtime.kernel import Array, kernel, step

_FREE = -1
"""Marks a slot of the hash table that holds no name."""
_FNV_PRIME = np.uint64(0x100000001B3)
_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)
"""2**64 over the golden ratio. Multiplying by it spreads similar hashes over the high bits."""
_LOW_BITS_DROPPED = 31


class Numbered(NamedTuple):
    """A sequence of cells, each given as a number."""

    values: Array
    """Each cell's position in `names`, or without those, the integer that the cell spells."""
    names: list[str] | None
    """The distinct cells in order of first appearance, or None if all cells are integers."""


def number_cells(batches: Callable[[], Iterable[Rows]]) -> Numbered:
    """Number every cell of every batch, in order.

    Integers need no hashing, so they are tried first. If some cell turns out not to be one,
    `batches` is called a second time to start over.
    """
    integers = _read_integers(batches())
    if integers is not None:
        return Numbered(integers, None)
    name_table = NameTable()
    parts = [name_table.number(rows.cells) for rows in batches()]
    return Numbered(np.concatenate(parts), name_table.names())


def _read_integers(batches: Iterable[Rows]) -> Array | None:
    """Return all cells as integers, in 32 bits if they fit, or None if any is not an integer."""
    parts = [np.empty(0, np.int32)]
    for rows in batches:
        values = rows.integers()
        lowest = values.min(initial=0)
        if lowest == NOT_INTEGER:
            return None
        if max(values.max(initial=0), -lowest) < 2**31:
            values = values.astype(np.int32)
        parts.append(values)
    return np.concatenate(parts)


class NameTable:
    """Numbers names from 0 as they first appear.

    It is a hash table with linear probing, kept less than half full. A slot holds a name's number,
    and the names' bytes lie end to end in `_known`, whose arrays have spare room at the back.
    """

    def __init__(self) -> None:
        self._known = Cells(np.empty(0, np.uint8), np.zeros(1, np.int64))
        self._count = 0
        self._slots = np.empty(0, np.int32)

    def number(self, cells: Cells) -> Array:
        """Return each cell's number, and remember the cells that are new."""
        cell_count = len(cells.ends) - 1
        self._make_room(cell_count, int(cells.ends[-1]))
        numbers = np.empty(cell_count, np.int32)
        self._count = _look_up(cells, self._slots, self._known, self._count, numbers)
        return numbers

    def names(self) -> list[str]:
        """Return all names so far, each at its number."""
        return decode_cells(self._known_without_spare_room())

    def _known_without_spare_room(self) -> Cells:
        return Cells(self._known.text, self._known.ends[: self._count + 1])

    def _make_room(self, more_names: int, more_bytes: int) -> None:
        """Grow the arrays to hold a batch in which every cell is new, since a kernel cannot."""
        text, bounds = self._known
        most_names = self._count + more_names
        most_bytes = int(bounds[self._count]) + more_bytes
        if len(text) < most_bytes:
            text = np.pad(text, (0, 2 * most_bytes - len(text)))
        if len(bounds) <= most_names:
            bounds = np.pad(bounds, (0, 2 * most_names - len(bounds) + 1))
        self._known = Cells(text, bounds)
        if len(self._slots) <= 2 * most_names:
            slot_count = 2 << (2 * most_names).bit_length()  # It must be a power of two.
            self._slots = np.full(slot_count, _FREE, np.int32)
            # Entering the known names again copies each onto itself, under the same number.
            unused_numbers = np.empty(self._count, np.int32)
            _look_up(self._known_without_spare_room(), self._slots, self._known, 0, unused_numbers)


@step
def _first_slot(name: Array, slot_mask: int) -> int:
    """Return the slot at which the search for a name starts, from an FNV-1a hash of its bytes."""
    digest = np.uint64(len(name))
    for byte in name:
        digest = (digest ^ np.uint64(byte)) * _FNV_PRIME
    return int(np.int64((digest * _GOLDEN_RATIO) >> _LOW_BITS_DROPPED) & slot_mask)


@step
def _is_known_as(name: Array, known: Cells, number: int) -> bool:
    """Return whether a name has the same bytes as the known name with this number."""
    start = known.ends[number]
    if known.ends[number + 1] - start != len(name):
        return False
    matched = 0
    while matched < len(name) and known.text[start + matched] == name[matched]:
        matched += 1
    return matched == len(name)


@kernel
def _look_up(cells: Cells, slots: Array, known: Cells, count: int, numbers: Array) -> int:
    """Fill `numbers`, add new names to the `count` in `known`, and return the new count."""
    slot_mask = len(slots) - 1
    for cell in range(len(numbers)):
        name = cells.text[cells.ends[cell] : cells.ends[cell + 1]]
        slot = _first_slot(name, slot_mask)
        while slots[slot] != _FREE and not _is_known_as(name, known, slots[slot]):
            slot = (slot + 1) & slot_mask
        if slots[slot] == _FREE:
            start = known.ends[count]
            for index in range(len(name)):
                known.text[start + index] = name[index]
            known.ends[count + 1] = start + len(name)
            slots[slot] = count
            count += 1
        numbers[cell] = slots[slot]
    return count
