"""Numbers the nodes of a graph whose names are integers, without sorting all their mentions."""

from typing import NamedTuple

import numpy as np

from coretui.graph.names import Names
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel

_STAGE = "numbering the nodes"
_EDGES_PER_PART = 2**17
"""A part this long takes about a millisecond, and so does a copy of it in another type."""
_MOST_TABLE_ENTRIES_PER_EDGE = 8
"""A table with an entry for every integer up to the largest name is faster than hashing. This
bounds its size, and so its memory."""
_FREE = -1
"""Marks a slot of the hash table that holds no name."""
_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)
"""2**64 over the golden ratio. Multiplying by it spreads similar names over the high bits."""
_HALF_BITS = np.uint64(32)


class _HashTable(NamedTuple):
    """Integers, numbered as they first appear. It probes linearly, and is at most half full."""

    slots: Array
    """Positions in `known`, or _FREE. Its length is a power of two."""
    known: Array
    """The integers, with spare room at the back."""


def number_integers(
    ends: Array, job: Job | None = None, may_overwrite: bool = False
) -> tuple[Array, Names]:
    """Turn an (m, 2) array of integer names into node numbers. Return those and the names.

    For example, [[30, 10], [10, 20]] gives [[2, 0], [0, 1]] and the names 10, 20 and 30.
    Without a `job`, the work stays on this thread. With `may_overwrite`, the numbers may take the
    place of `ends`, which saves their memory.
    """
    job = job or Job(threads=1)
    can_hold_numbers = ends.dtype == np.int32 and ends.flags.c_contiguous and ends.flags.writeable
    numbered = ends if may_overwrite and can_hold_numbers else np.empty(ends.shape, np.int32)
    most_entries = min(_MOST_TABLE_ENTRIES_PER_EDGE * len(ends), np.iinfo(np.int32).max)
    highest = int(ends.max(initial=0))
    if highest < most_entries and ends.min() >= 0:
        values = _number_by_table(ends, highest, numbered, job)
    else:
        values = _number_by_hashing(ends, numbered, job)
    return numbered, Names.of_integers(values)


def renumber(ends: Array, numbers: Array, new_ends: Array, job: Job) -> None:
    """Fill the (m, 2) int32 array `new_ends` with `numbers[ends]`. It may be `ends` itself."""

    def look_up(start: int, stop: int) -> None:
        for part in range(start, stop):
            old_ends = _part_of(ends, part, np.int32).view(np.uint32)
            _look_up_all(old_ends, numbers, _part_of(new_ends, part, np.int32))

    job.in_chunks(_STAGE, _part_count(ends), look_up)


def _part_count(ends: Array) -> int:
    return len(ends) // _EDGES_PER_PART + 1


def _part_of(ends: Array, part: int, dtype: type[np.integer]) -> Array:
    """Return a part's ends as a flat array for a kernel. It is a view, if they have that form."""
    own_ends = ends[part * _EDGES_PER_PART : (part + 1) * _EDGES_PER_PART]
    return np.require(own_ends, dtype, ("C", "W")).reshape(-1)


def _number_by_table(ends: Array, highest: int, numbered: Array, job: Job) -> Array:
    """Fill `numbered` for names from 0 to `highest`, and return the distinct names in order."""
    is_name = np.zeros(highest + 1, np.uint8)

    def mark(start: int, stop: int) -> None:
        for part in range(start, stop):
            _mark_all(_part_of(ends, part, np.int32).view(np.uint32), is_name)

    job.in_chunks(_STAGE, _part_count(ends), mark)
    numbers = np.cumsum(is_name, dtype=np.int32)
    numbers -= 1
    renumber(ends, numbers, numbered, job)
    return np.flatnonzero(is_name)


def _number_by_hashing(ends: Array, numbered: Array, job: Job) -> Array:
    """Fill `numbered` for any names, and return the distinct names in order.

    The names are first numbered as they appear. So only the distinct ones have to be sorted.
    """
    table = _HashTable(np.empty(0, np.int32), np.empty(0, np.int64))
    count = 0
    job.begin(_STAGE, _part_count(ends))
    for part in range(_part_count(ends)):
        names = _part_of(ends, part, np.int64)
        if count + len(names) > len(table.known):
            table = _table_with_room(table.known[:count], count + len(names))
        count = _enter_all(names, table, count, _part_of(numbered, part, np.int32))
        job.advance()

    order = np.argsort(table.known[:count])
    numbers = np.empty(count, np.int32)
    numbers[order] = np.arange(count, dtype=np.int32)
    renumber(numbered, numbers, numbered, job)
    return table.known[order]


def _table_with_room(known: Array, most_names: int) -> _HashTable:
    """Return a table that has these names in their positions, and can grow to `most_names`."""
    room = 1 << most_names.bit_length()
    table = _HashTable(np.full(2 * room, _FREE, np.int32), np.empty(room, np.int64))
    unused_positions = np.empty(len(known), np.int32)
    _enter_all(known, table, 0, unused_positions)
    return table


@kernel
def _mark_all(names: Array, is_name: Array) -> None:
    """Set `is_name` for each of the names. Threads may share it, since all write the same."""
    for name in names:
        if not is_name[name]:  # Writing it again would take it out of the other cores' caches.
            is_name[name] = 1


@kernel
def _look_up_all(positions: Array, numbers: Array, found: Array) -> None:
    for index in range(len(positions)):
        found[index] = numbers[positions[index]]


@kernel
def _enter_all(names: Array, table: _HashTable, count: int, positions: Array) -> int:
    """Fill `positions`, add new names to the `count` in the table, and return the new count."""
    slots, known = table
    slot_mask = len(slots) - 1
    for index in range(len(names)):
        name = names[index]
        # Two rounds, so that ids that differ only in their high or their low half spread alike.
        digest = np.uint64(name) * _GOLDEN_RATIO
        digest = (digest ^ (digest >> _HALF_BITS)) * _GOLDEN_RATIO
        slot = np.int64(digest >> _HALF_BITS) & slot_mask
        while slots[slot] != _FREE and known[slots[slot]] != name:
            slot = (slot + 1) & slot_mask
        if slots[slot] == _FREE:
            slots[slot] = count
            known[count] = name
            count += 1
        positions[index] = slots[slot]
    return count
