"""Measures how many core numbers differ between two versions of a graph by chance alone.

Two months of a message log differ even if nothing has changed, because each is only a sample of who
talks to whom. To see by how much, the records of both are pooled and *dealt* again at random into
two versions of the same sizes. So dealing says nothing on whether the sizes differ by chance.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.streams import below, new_stream, open_stream

DEALS = 20
"""How many deals are averaged."""
_LOW_HALF = 0xFFFFFFFF
# Neighbours are copied so many at a time. Most nodes have no more, so the loop is predictable.
_COPIED_AT_ONCE = 8


class _Scratch(NamedTuple):
    """One thread's room to build and peel a dealt version."""

    edges: Array
    offsets: Array
    neighbours: Array
    remaining: Array
    """The nodes that have not been peeled."""
    wave: Array
    """The nodes that are peeled next, all at once."""
    losers: Array
    """The neighbours of a wave, once for each edge that they lose to it."""

    @classmethod
    def sized(cls, node_count: int, record_count: int) -> "_Scratch":
        slots = 2 * record_count + _COPIED_AT_ONCE
        return cls(
            edges=np.empty(record_count + 1, np.int64),
            offsets=np.empty(node_count + 1, np.uint32),
            neighbours=np.empty(slots, np.uint32),
            remaining=np.empty(node_count, np.uint32),
            wave=np.empty(node_count + 1, np.uint32),
            losers=np.empty(slots, np.uint32),
        )


def changed_by_dealing(
    keys: Array,
    node_count: int,
    first_size: int,
    making_edges: Callable[[Array], Array],
    key: np.uint64,
    job: Job,
) -> float:
    """Return the mean number of nodes whose core number differs between two dealt versions.

    Args:
        keys: The pooled records in sorted order, each as a packed pair with its lower node first.
        first_size: How many of them the first version gets.
        making_edges: Narrows a mask of one version's records to those that make its edges.
        key: The key of the random streams.
    """
    changed = np.zeros(DEALS, np.int64)
    larger_size = max(first_size, len(keys) - first_size)

    def core_numbers(is_taken: Array, scratch: _Scratch) -> Array:
        job.check()
        core = np.zeros(node_count, np.int32)
        _find_core_numbers(keys, making_edges(is_taken), scratch, core)
        return core

    def deal_some(scratch: _Scratch, start: int, stop: int) -> None:
        is_first = np.empty(len(keys), bool)
        for deal in range(start, stop):
            _deal(is_first, first_size, new_stream(), key, deal)
            first = core_numbers(is_first, scratch)
            second = core_numbers(~is_first, scratch)
            changed[deal] = np.count_nonzero(first != second)

    job.with_scratch(
        "dealing at random", DEALS, lambda: _Scratch.sized(node_count, larger_size), deal_some
    )
    return float(changed.mean())


@kernel
def _deal(is_first: Array, wanted: int, stream: Array, key: np.uint64, deal: int) -> None:
    """Mark `wanted` of the records, so that each set of that size is equally likely.

    Each record is taken with the chance (still wanted) / (still to come): Knuth's Algorithm S.
    """
    open_stream(stream, key, deal, 0)
    for record in range(len(is_first)):
        is_first[record] = below(stream, len(is_first) - record) < wanted
        wanted -= is_first[record]


@kernel
def _find_core_numbers(keys: Array, is_taken: Array, scratch: _Scratch, degree: Array) -> None:
    """Turn `degree` from zeros into the core numbers in the graph of the taken records.

    `cores.peel` takes one node after another, for the sake of their order. No order is needed
    here, so nodes are peeled in waves, whose reads from memory do not wait for each other.
    While shell k is peeled, no degree goes below k. So a peeled node's degree is its core number.
    Indices are made unsigned, which spares numba's test for negative ones.
    """
    _list_neighbours(keys, is_taken, scratch, degree)
    remaining = scratch.remaining
    left = len(degree)
    for node in range(left):
        remaining[node] = node
    k = 0
    while left:
        wave_size = 0
        deeper = 0
        for node in remaining[:left]:
            # Each is kept only if its count grows, which is faster than a branch.
            scratch.wave[np.uint64(wave_size)] = node
            remaining[np.uint64(deeper)] = node
            wave_size += degree[node] == k
            deeper += degree[node] > k
        left = deeper
        while wave_size:
            wave_size = _peel_wave(scratch, degree, wave_size, k)
        k += 1


@step
def _peel_wave(scratch: _Scratch, degree: Array, wave_size: int, k: int) -> int:
    """Peel a wave of shell k, replace it with the nodes that come down to k, and count those."""
    loser_count = np.int64(0)
    for node in scratch.wave[:wave_size]:
        start = np.int64(scratch.offsets[node])
        length = np.int64(scratch.offsets[np.uint64(node + 1)]) - start
        # What is copied beyond the node's last neighbour is overwritten, or never read.
        copied = 0
        while copied < length:
            for at in range(_COPIED_AT_ONCE):
                neighbour = scratch.neighbours[np.uint64(start + copied + at)]
                scratch.losers[np.uint64(loser_count + copied + at)] = neighbour
            copied += _COPIED_AT_ONCE
        loser_count += length
    next_size = 0
    for node in scratch.losers[:loser_count]:
        had = degree[node]
        degree[node] = had - (had > k)
        scratch.wave[np.uint64(next_size)] = node
        next_size += had == k + 1
    return next_size


@step
def _list_neighbours(keys: Array, is_taken: Array, scratch: _Scratch, degree: Array) -> None:
    """Fill in the degrees and the CSR arrays of the taken records.

    A node's offset starts after its last slot, and comes down to its first as they are filled.
    """
    edges = scratch.edges
    offsets = scratch.offsets
    neighbours = scratch.neighbours
    edge_count = 0
    is_listed = False
    latest = -1
    for record in range(len(keys)):
        # The keys are sorted, so the records of one pair follow each other.
        is_listed &= keys[record] == latest
        latest = keys[record]
        edges[np.uint64(edge_count)] = latest  # Kept only if the count grows.
        edge_count += is_taken[record] & (not is_listed)
        is_listed |= is_taken[record]
    for edge in edges[:edge_count]:
        degree[np.uint64(edge >> 32)] += 1
        degree[np.uint64(edge & _LOW_HALF)] += 1
    slots = 0
    for node in range(len(degree)):
        slots += degree[node]
        offsets[node] = slots
    offsets[len(degree)] = slots
    for edge in edges[:edge_count]:
        u = np.uint64(edge >> 32)
        v = np.uint64(edge & _LOW_HALF)
        offsets[u] -= 1
        neighbours[offsets[u]] = v
        offsets[v] -= 1
        neighbours[offsets[v]] = u
