"""Sorts a list of edges into compressed sparse rows (CSR), on all cores and in their own memory.

Each edge takes two slots, one at each end. Consecutive nodes form a *bucket*, so few of them that
a slot's owner within its bucket and its neighbour fit together in one 32-bit *key*. Then:

1. Each part of the list counts its keys for each bucket.
2. That gives each part its own stretch of each bucket, to which it writes its keys.
3. Each bucket is sorted, which is quick since it fits in the processor's cache.
4. Repeated keys are dropped, and the others are cut down to their neighbours, in place.

Sorting makes the result independent of the order of the edges, and of the number of threads.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

_STAGE = "building the graph"
_KEY_BITS = 32
_KEYS_PER_BUCKET = 2**14
"""The size to aim at. Larger buckets are slower to sort, and more buckets are slower to fill."""
_EDGES_PER_PART = 2**18
"""A part this long takes a few milliseconds."""
_LEAST_EDGES_PER_COUNT = 32
"""Each part has a count for each bucket. Parts grow so that all those counts take little room."""
_KEYS_PER_CALL = 2**22
"""About this many keys are cut down between two checks for cancel."""


class _Layout(NamedTuple):
    """How a key is made: the low bits of the owner, followed by all bits of the neighbour."""

    owner_bits: int
    """A bucket has `2**owner_bits` nodes."""
    neighbour_bits: int


def sort_into_rows(ends: Array, node_count: int, job: Job) -> tuple[Adjacency, int]:
    """Return the simple graph of an (m, 2) array of nodes, and how many self-loops were dropped."""
    layout = _choose_layout(node_count, len(ends))
    keys, bounds = _keys_by_bucket(ends, node_count, layout, job)
    loops = len(ends) - len(keys) // 2
    _sort_buckets(keys, bounds, job)
    offsets = _keys_to_neighbours(keys, bounds, node_count, layout, job)
    keys.resize(offsets[-1], refcheck=False)  # This frees the room of repeats. No view is left.
    return Adjacency(offsets, keys), loops


def _choose_layout(node_count: int, edge_count: int) -> _Layout:
    """Return the layout whose buckets are nearest to the best size, among those that fit a key."""
    neighbour_bits = node_count.bit_length()
    nodes_per_bucket = node_count * _KEYS_PER_BUCKET // max(1, 2 * edge_count)
    owner_bits = min(nodes_per_bucket.bit_length(), _KEY_BITS - neighbour_bits)
    return _Layout(owner_bits, neighbour_bits)


def _keys_by_bucket(ends: Array, node_count: int, layout: _Layout, job: Job) -> tuple[Array, Array]:
    """Return the keys and the bounds of the buckets: b has `keys[bounds[b]:bounds[b + 1]]`."""
    bucket_count = (node_count >> layout.owner_bits) + 1
    part_size = max(_EDGES_PER_PART, _LEAST_EDGES_PER_COUNT * bucket_count)
    part_count = len(ends) // part_size + 1

    def ends_of(part: int) -> Array:
        """Return a part's ends in the form that the kernels take. They are copied only if not."""
        own_ends = ends[part * part_size : (part + 1) * part_size]
        return np.require(own_ends, np.int32, ("C", "W")).reshape(-1).view(np.uint32)

    counts = np.zeros((part_count, bucket_count), np.int64)

    def count(start: int, stop: int) -> None:
        for part in range(start, stop):
            _count_keys(ends_of(part), layout, counts[part])

    job.in_chunks(_STAGE, part_count, count)
    bounds = np.zeros(bucket_count + 1, np.int64)
    np.cumsum(counts.sum(axis=0), out=bounds[1:])
    next_slots = bounds[:-1] + np.cumsum(counts, axis=0) - counts
    keys = np.empty(bounds[-1], np.uint32)

    def write(start: int, stop: int) -> None:
        for part in range(start, stop):
            _write_keys(ends_of(part), layout, next_slots[part], keys)

    job.in_chunks(_STAGE, part_count, write)
    return keys, bounds


def _sort_buckets(keys: Array, bounds: Array, job: Job) -> None:
    """Sort each bucket in place. numpy does so with vector instructions, and without the GIL."""
    unsorted = np.flatnonzero(np.diff(bounds) > 1)

    def sort(start: int, stop: int) -> None:
        for bucket in unsorted[start:stop].tolist():
            keys[bounds[bucket] : bounds[bucket + 1]].sort()

    job.in_chunks(_STAGE, len(unsorted), sort)


def _keys_to_neighbours(
    keys: Array, bounds: Array, node_count: int, layout: _Layout, job: Job
) -> Array:
    """Overwrite the front of the sorted keys with the nodes' neighbours, and return the offsets."""
    offsets = np.zeros(node_count + 1, np.int64)
    bucket_count = len(bounds) - 1
    buckets_per_call = max(1, bucket_count * _KEYS_PER_CALL // max(1, len(keys)))
    filled = 0
    for start in range(0, bucket_count, buckets_per_call):
        job.check()
        stop = min(start + buckets_per_call, bucket_count)
        filled = _keep_neighbours(keys, bounds, layout, offsets, filled, start, stop)
    # A node without neighbours still has 0 for its end, and takes that of the node before it.
    np.maximum.accumulate(offsets, out=offsets)
    return offsets


@kernel
def _count_keys(ends: Array, layout: _Layout, counts: Array) -> None:
    """Count the keys that these edges give to each bucket. Self-loops give none."""
    for edge in range(len(ends) // 2):
        u = ends[2 * edge]
        v = ends[2 * edge + 1]
        if u != v:
            counts[u >> layout.owner_bits] += 1
            counts[v >> layout.owner_bits] += 1


@step
def _write_key(owner: int, neighbour: int, layout: _Layout, next_slots: Array, keys: Array) -> None:
    bucket = owner >> layout.owner_bits
    owner_in_bucket = owner - (bucket << layout.owner_bits)
    slot = next_slots[bucket]
    keys[slot] = owner_in_bucket << layout.neighbour_bits | neighbour
    next_slots[bucket] = slot + 1


@kernel
def _write_keys(ends: Array, layout: _Layout, next_slots: Array, keys: Array) -> None:
    """Write the keys that `_count_keys` counted, each to the next free slot of its bucket."""
    for edge in range(len(ends) // 2):
        u = ends[2 * edge]
        v = ends[2 * edge + 1]
        if u != v:
            _write_key(u, v, layout, next_slots, keys)
            _write_key(v, u, layout, next_slots, keys)


@kernel
def _keep_neighbours(
    keys: Array, bounds: Array, layout: _Layout, offsets: Array, filled: int, start: int, stop: int
) -> int:
    """Append the neighbours in some buckets to `keys[:filled]`, and return the new `filled`.

    Each key gives at most one neighbour, so writing never overtakes reading. `offsets` gets the
    end of each list that is not empty.
    """
    neighbour_mask = (1 << layout.neighbour_bits) - 1
    for bucket in range(start, stop):
        first_node = bucket << layout.owner_bits
        previous = -1
        for key in keys[bounds[bucket] : bounds[bucket + 1]]:
            keys[filled] = key & neighbour_mask
            filled += key != previous  # A repeat is overwritten: faster than a branch.
            previous = key
            owner = first_node + (key >> layout.neighbour_bits)
            offsets[owner + 1] = filled
    return filled
