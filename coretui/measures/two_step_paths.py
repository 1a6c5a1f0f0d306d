"""Counts one node's two-step paths node-middle-end, and lists the nodes at distance 2."""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.lookahead import SLOTS_PER_CACHE_LINE
from coretui.runtime.bit_sets import clear_word, has_bit, new_bit_set, set_bit
from coretui.runtime.kernel import Array, large_step, step
from coretui.runtime.prefetch import prefetch

# So much of each middle's list is prefetched. The processor reads on from there by itself.
_PREFETCHED_SLOTS = 3 * SLOTS_PER_CACHE_LINE


class Surroundings(NamedTuple):
    """One thread's scratch for what lies within two steps of a node."""

    marks: Array
    """A bit set of the node and its neighbours, and of the nodes at distance 2 once listed.

    It is empty between one node and the next.
    """
    listed: Array
    """The nodes at distance 2."""
    paths_before: Array
    """For the i-th neighbour, how many two-step paths lead through the neighbours before it."""
    first_slots: Array
    """For the i-th neighbour, the slot at which its own list starts."""


def new_surroundings(node_count: int) -> Surroundings:
    """Return scratch for a graph of so many nodes."""
    return Surroundings(
        marks=new_bit_set(node_count),
        listed=np.empty(node_count, np.uint32),
        paths_before=np.empty(node_count, np.uint64),
        first_slots=np.empty(node_count, np.uint64),
    )


@step
def mark_and_count_paths(adjacency: Adjacency, around: Surroundings, node: int) -> int:
    """Mark the node and its neighbours, note where their paths start, and count the paths."""
    offsets, neighbours = adjacency
    set_bit(around.marks, node)
    paths = 0
    for index, middle in enumerate(neighbours[offsets[node] : offsets[node + 1]]):
        set_bit(around.marks, middle)
        around.paths_before[index] = paths
        around.first_slots[index] = offsets[middle]
        paths += offsets[middle + 1] - offsets[middle]
    return paths


@large_step
def list_distance_two(adjacency: Adjacency, around: Surroundings, node: int) -> int:
    """List and mark the nodes at distance 2, and return their number.

    The node and its neighbours must be marked.
    """
    offsets, neighbours = adjacency
    middles = neighbours[offsets[node] : offsets[node + 1]]
    for middle in middles:
        for ahead in range(0, _PREFETCHED_SLOTS, SLOTS_PER_CACHE_LINE):
            prefetch(neighbours, offsets[middle] + ahead)
    size = np.uint64(0)
    for middle in middles:
        for end in neighbours[offsets[middle] : offsets[middle + 1]]:
            if not has_bit(around.marks, end):
                set_bit(around.marks, end)
                around.listed[size] = end
                size += np.uint64(1)
    return np.int64(size)  # type: ignore[return-value]


@step
def clear_marks(adjacency: Adjacency, around: Surroundings, node: int, list_size: int) -> None:
    """Unmark the node, its neighbours and the listed nodes."""
    offsets, neighbours = adjacency
    if len(around.marks) < list_size:
        around.marks[:] = 0
        return
    clear_word(around.marks, node)
    for middle in neighbours[offsets[node] : offsets[node + 1]]:
        clear_word(around.marks, middle)
    for index in range(list_size):
        clear_word(around.marks, around.listed[index])
