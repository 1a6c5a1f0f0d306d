"""Forces nodes out of a k-core, and puts them back.

A node's *spare* support is the number of its neighbours in the k-core, less k. A *forced drop*
removes that many of its edges and one more, which is its cost. The node then leaves the k-core, and
others may follow in a cascade, for free.

Any set of edges that pushes a node out of the k-core can be retold as a sequence of forced drops:
take the nodes in the order in which they leave, and force each one that does not leave by itself.
Which of its edges are removed does not matter, since a dropped node supports nobody. So the search
for few edges is a search for a cheap sequence of nodes.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.measures.cores import Cores
from coretui.runtime.kernel import Array, step

# The entries of `ShrinkingCore.counts`: the present k, how many nodes have dropped, how many of
# those were forced, what they cost in edges, and the work done, in edges looked at.
K, DROPPED_COUNT, FORCED_COUNT, EDGES_SPENT, WORK = range(5)
# Dropping a node counts as this much work, besides its edges.
_WORK_PER_NODE = 4
_UNSET = -1


class NeighbourLists(NamedTuple):
    """Some of each node's neighbours: `nodes[adjacency.offsets[node]:ends[node]]`."""

    nodes: Array
    ends: Array


class ShrinkingCore(NamedTuple):
    """The graph, and one thread's changes to its k-core. Between searches, nothing is dropped.

    What depends on k is computed when a node is first met, and kept until k changes.
    """

    adjacency: Adjacency
    cores: Cores
    spare: Array
    """Per node, its spare support among the nodes still in the k-core. Negative once it drops."""
    spare_valid_for: Array
    """Per node, the k for which `spare` was computed."""
    in_core: NeighbourLists
    """The neighbours in the k-core."""
    in_lowest_shells: NeighbourLists
    """The neighbours whose core number is k or k + 1."""
    lists_valid_for: Array
    """Per node, the k for which its lists were made. `spare` is then valid for all in them."""
    dropped: Array
    """The stack of dropped nodes."""
    forced: Array
    """Per forced drop, its node."""
    forced_cost: Array
    """Per forced drop, its cost in edges."""
    dropped_before: Array
    """Per forced drop, how many nodes had dropped before it."""
    counts: Array
    """The entries named above. It is padded, so that threads share no cache line."""


def new_shrinking_core(adjacency: Adjacency, cores: Cores) -> ShrinkingCore:
    size = len(cores.core) + 1

    def new_lists() -> NeighbourLists:
        nodes = np.empty(len(adjacency.neighbours), np.uint32)
        return NeighbourLists(nodes, ends=np.empty(size, np.int64))

    return ShrinkingCore(
        adjacency,
        cores,
        spare=np.full(size, _UNSET, np.int32),
        spare_valid_for=np.full(size, _UNSET, np.int32),
        in_core=new_lists(),
        in_lowest_shells=new_lists(),
        lists_valid_for=np.full(size, _UNSET, np.int32),
        dropped=np.full(size, _UNSET, np.int64),
        forced=np.full(size, _UNSET, np.int64),
        forced_cost=np.full(size, _UNSET, np.int64),
        dropped_before=np.full(size, _UNSET, np.int64),
        counts=np.zeros(16, np.int64),
    )


@step
def spare_of(k_core: ShrinkingCore, node: int) -> int:
    """Return the spare support of a node of the k-core, and compute it if it is first met.

    A node is always met before it loses a supporter, so it can be counted in the whole k-core.
    """
    k = k_core.counts[K]
    if k_core.spare_valid_for[node] != k:
        offsets, neighbours = k_core.adjacency
        support = k_core.cores.support[node]
        if k_core.cores.core[node] > k:
            support = 0
            for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
                support += k_core.cores.core[neighbour] >= k
        k_core.spare_valid_for[node] = k
        k_core.spare[node] = support - k
    return k_core.spare[node]


@step
def list_neighbours(k_core: ShrinkingCore, node: int) -> None:
    """Make the node's two lists of neighbours, unless they are valid for this k.

    Searches pass a node thousands of times, and with the lists need not test any neighbour.
    """
    k = k_core.counts[K]
    if k_core.lists_valid_for[node] == k:
        return
    offsets, neighbours = k_core.adjacency
    core_end = lowest_end = offsets[node]
    for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
        if k_core.cores.core[neighbour] >= k:
            spare_of(k_core, np.int64(neighbour))  # type: ignore[arg-type]
            k_core.in_core.nodes[core_end] = neighbour
            core_end += 1
            k_core.in_lowest_shells.nodes[lowest_end] = neighbour  # Kept only if the end moves.
            lowest_end += k_core.cores.core[neighbour] <= k + 1
    k_core.lists_valid_for[node] = k
    k_core.in_core.ends[node] = core_end
    k_core.in_lowest_shells.ends[node] = lowest_end


@step
def force_out(k_core: ShrinkingCore, first: int) -> None:
    """Make a forced drop of a node that is still in the k-core, and run the cascade."""
    offsets = k_core.adjacency.offsets
    in_core = k_core.in_core
    counts = k_core.counts
    index = counts[FORCED_COUNT]
    head = counts[DROPPED_COUNT]
    k_core.forced[index] = first
    k_core.dropped_before[index] = head
    k_core.forced_cost[index] = spare_of(k_core, first) + 1
    k_core.spare[first] = -1
    k_core.dropped[head] = first
    size = head + 1
    while head < size:
        node = k_core.dropped[head]
        head += 1
        counts[WORK] += _WORK_PER_NODE + offsets[node + 1] - offsets[node]
        list_neighbours(k_core, node)
        for neighbour in in_core.nodes[offsets[node] : in_core.ends[node]]:
            spare = k_core.spare[neighbour]
            k_core.spare[neighbour] = spare - 1
            if spare == 0:
                k_core.dropped[size] = neighbour
                size += 1
    counts[DROPPED_COUNT] = size
    counts[FORCED_COUNT] = index + 1
    counts[EDGES_SPENT] += k_core.forced_cost[index]


@step
def undo_forced_drops(k_core: ShrinkingCore, kept: int) -> None:
    """Undo the latest forced drops and their cascades, until only the first `kept` are left."""
    offsets = k_core.adjacency.offsets
    in_core = k_core.in_core
    counts = k_core.counts
    while counts[FORCED_COUNT] > kept:
        counts[FORCED_COUNT] -= 1
        last = counts[FORCED_COUNT]
        for node in k_core.dropped[k_core.dropped_before[last] : counts[DROPPED_COUNT]]:
            for neighbour in in_core.nodes[offsets[node] : in_core.ends[node]]:
                k_core.spare[neighbour] += 1
        k_core.spare[k_core.forced[last]] += k_core.forced_cost[last]
        counts[DROPPED_COUNT] = k_core.dropped_before[last]
        counts[EDGES_SPENT] -= k_core.forced_cost[last]
