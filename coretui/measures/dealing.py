"""Measures how many core numbers differ between two versions of a graph by chance alone.

Two months of a message log differ even if nothing has changed, because each is only a sample of who
talks to whom. To see by how much, the records of both are pooled and *dealt* again at random into
two versions of the same sizes.
"""

from collections.abc import Callable

import numpy as np

from coretui.graph.simple import Adjacency
from coretui.measures.cores import peel
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel
from coretui.runtime.streams import below, new_stream, open_stream

DEALS = 20
"""How many deals are averaged. On a log of real size their results lie within a few percent."""
_LOW_HALF = 0xFFFFFFFF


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

    def deal_some(start: int, stop: int) -> None:
        for deal in range(start, stop):
            is_first = np.empty(len(keys), bool)
            _deal(is_first, first_size, new_stream(), key, deal)
            first = _core_numbers(keys, making_edges(is_first), node_count, job)
            second = _core_numbers(keys, making_edges(~is_first), node_count, job)
            changed[deal] = np.count_nonzero(first != second)

    job.in_chunks("dealing at random", DEALS, deal_some)
    return float(changed.mean())


def _core_numbers(keys: Array, is_taken: Array, node_count: int, job: Job) -> Array:
    """Return the core numbers in the graph of the records that a mask selects."""
    offsets = np.zeros(node_count + 2, np.int64)
    neighbours = np.empty(2 * np.count_nonzero(is_taken), np.uint32)
    _list_neighbours(keys, is_taken, np.empty(len(keys) + 1, np.int64), offsets, neighbours)
    adjacency = Adjacency(offsets[:-1], neighbours[: offsets[-1]])
    for array in adjacency:
        array.flags.writeable = False  # Like a graph's own, or kernels would be compiled twice.
    return peel(adjacency, job.quiet_part()).core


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
def _list_neighbours(
    keys: Array, is_taken: Array, edges: Array, offsets: Array, neighbours: Array
) -> None:
    """Fill in the CSR arrays of the taken records, using `edges` as scratch.

    `offsets` starts as zeros, and has one entry more than usual. Node u's degree is first counted
    at u + 2. After summing, u + 1 is then u's first slot, and it ends as the slot after u's last.
    """
    edge_count = 0
    latest = -1
    for record in range(len(keys)):
        # The keys are sorted, so the records of one pair follow each other.
        is_new = is_taken[record] & (keys[record] != latest)
        edges[edge_count] = keys[record]  # Kept only if the count grows: faster than a branch.
        edge_count += is_new
        latest = keys[record] if is_new else latest
    for edge in edges[:edge_count]:
        offsets[(edge >> 32) + 2] += 1
        offsets[(edge & _LOW_HALF) + 2] += 1
    for at in range(2, len(offsets)):
        offsets[at] += offsets[at - 1]
    for edge in edges[:edge_count]:
        u = edge >> 32
        v = edge & _LOW_HALF
        neighbours[offsets[u + 1]] = v
        offsets[u + 1] += 1
        neighbours[offsets[v + 1]] = u
        offsets[v + 1] += 1
