"""Forcing nodes out of a k-core, and putting them back.

Any edges that push a node out of the k-core can be retold as a sequence of *forced drops*: in the
order in which nodes fall, each one that does not fall by itself loses its spare supporters plus
one. Which of its edges those are does not matter, since a fallen node supports nobody. So the
search for few edges is a search for a cheap sequence of nodes.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency
from coretui.measures.cores import Cores
from coretui.runtime.kernel import Array, step


class Lists(NamedTuple):
    """Some of each node's neighbours, in their order: `nodes[offsets[node]:ends[node]]`."""

    nodes: Array
    ends: Array


class ShrinkingCore(NamedTuple):
    """The graph, and one thread's changes to it. Between searches, all nodes stand."""

    adjacency: Adjacency
    cores: Cores
    spare: Array
    """Standing neighbours in the k-core, less k. Negative once the node has fallen."""
    spare_for: Array
    """The k for which `spare` is valid."""
    inner: Lists
    """Neighbours in the k-core."""
    near: Lists
    """Those of them whose core number is k or k + 1."""
    listed_for: Array
    """The k for which a node's lists are valid. Then so is `spare` for all that they hold."""
    fallen: Array
    forced: Array
    paid: Array
    fallen_before: Array
    """These three: per forced drop, its node, its cost, and how many had fallen before it."""
    counts: Array


K, FALLEN, DEPTH, SPENT, WORK = range(5)


def new_shrinking_core(adjacency: Adjacency, cores: Cores) -> ShrinkingCore:
    size = len(cores.core) + 1
    spare, spare_for, listed_for = np.full((3, size), -1, np.int32)
    inner, near = (
        Lists(np.empty(len(adjacency.neighbours), np.uint32), np.empty(size, np.int64))
        for _ in range(2)
    )
    drops = *np.full((4, size), -1, np.int64), np.zeros(16, np.int64)
    return ShrinkingCore._make(
        [adjacency, cores, spare, spare_for, inner, near, listed_for, *drops]
    )


@step
def spare_of(k_core: ShrinkingCore, node: int) -> int:
    """For a node of the k-core. Higher nodes are counted when first met, before any loss."""
    k = k_core.counts[K]
    if k_core.spare_for[node] != k:
        offsets, neighbours = k_core.adjacency
        support = k_core.cores.support[node]
        if k_core.cores.core[node] > k:
            support = 0
            for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
                support += k_core.cores.core[neighbour] >= k
        k_core.spare_for[node], k_core.spare[node] = k, support - k
    return k_core.spare[node]


@step
def list_neighbours(k_core: ShrinkingCore, node: int) -> None:
    """Once per k. Searches pass a node thousands of times, and then need test no neighbour."""
    k = k_core.counts[K]
    if k_core.listed_for[node] == k:
        return
    offsets, neighbours = k_core.adjacency
    inner = near = offsets[node]
    for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
        if k_core.cores.core[neighbour] >= k:
            spare_of(k_core, np.int64(neighbour))  # type: ignore[arg-type]
            k_core.inner.nodes[inner] = k_core.near.nodes[near] = neighbour
            inner += 1
            near += k_core.cores.core[neighbour] <= k + 1
    k_core.listed_for[node], k_core.inner.ends[node], k_core.near.ends[node] = k, inner, near


@step
def force_out(k_core: ShrinkingCore, first: int) -> None:
    """Pay for a standing node, and let the cascade run."""
    offsets, inner, counts = k_core.adjacency.offsets, k_core.inner, k_core.counts
    depth, head = counts[DEPTH], counts[FALLEN]
    k_core.forced[depth], k_core.fallen_before[depth] = first, head
    k_core.paid[depth] = spare_of(k_core, first) + 1
    k_core.spare[first], k_core.fallen[head] = -1, first
    size = head + 1
    while head < size:
        node = k_core.fallen[head]
        head += 1
        counts[WORK] += 4 + offsets[node + 1] - offsets[node]
        list_neighbours(k_core, node)
        for neighbour in inner.nodes[offsets[node] : inner.ends[node]]:
            spare = k_core.spare[neighbour]
            k_core.spare[neighbour] = spare - 1
            if spare == 0:
                k_core.fallen[size] = neighbour
                size += 1
    counts[FALLEN], counts[DEPTH] = size, depth + 1
    counts[SPENT] += k_core.paid[depth]


@step
def restore(k_core: ShrinkingCore, depth: int) -> None:
    """Undo forced drops until `depth` are left."""
    offsets, inner, counts = k_core.adjacency.offsets, k_core.inner, k_core.counts
    while counts[DEPTH] > depth:
        counts[DEPTH] -= 1
        last = counts[DEPTH]
        for node in k_core.fallen[k_core.fallen_before[last] : counts[FALLEN]]:
            for neighbour in inner.nodes[offsets[node] : inner.ends[node]]:
                k_core.spare[neighbour] += 1
        k_core.spare[k_core.forced[last]] += k_core.paid[last]
        counts[FALLEN] = k_core.fallen_before[last]
        counts[SPENT] -= k_core.paid[last]
