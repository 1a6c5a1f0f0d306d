"""Computes core numbers, the order that peels them, and each node's support.

To *peel* is to remove a node of least degree, again and again. A node's core number is the highest
such degree met up to its removal. Shell k is the set of nodes with core number k.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.simple import MOST_NODES
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel

# The degree of a peeled node: it stays above any real one while its neighbours go.
_PEELED = 2 * MOST_NODES


class Cores(NamedTuple):
    """The core decomposition. Every array has one int32 per node."""

    core: Array
    """K(u): the largest k such that u lies in a subgraph of minimum degree k."""
    peel_order: Array
    """The nodes by rising core number; each has at most K neighbours after it."""
    later_degree: Array
    """How many of a node's neighbours come after it in `peel_order`."""
    support: Array
    """How many of a node's neighbours have a core number at least its own."""


def decompose(adjacency: Adjacency, job: Job) -> Cores:
    """Return the graph's complete core decomposition."""
    cores = peel(adjacency, job)
    job.in_chunks(
        "support",
        len(cores.core),
        lambda start, stop: _count_support(adjacency, cores, start, stop),
    )
    return cores


def peel(adjacency: Adjacency, job: Job) -> Cores:
    """Return the decomposition without `support`, which is left unset."""
    return peel_with_degrees(adjacency, np.diff(adjacency.offsets).astype(np.int32), job)


def peel_with_degrees(adjacency: Adjacency, degree: Array, job: Job) -> Cores:
    """Do what `peel` does, starting from the given degrees, which are overwritten.

    They may count further neighbours outside `adjacency`, which are never peeled.
    """
    node_count = len(degree)
    cores = Cores(*(np.empty(node_count, np.int32) for _ in Cores._fields))
    remaining = np.arange(node_count, dtype=np.uint32)
    stack = np.empty(node_count + len(adjacency.neighbours) // 2 + 1, np.uint32)
    job.begin("core numbers", node_count)
    while len(remaining):
        left = _peel_shell(adjacency, cores, degree, remaining, stack)
        job.advance(len(remaining) - left)
        remaining = remaining[:left]
    return cores


def core_strength(cores: Cores) -> Array:
    """Return each node's Core Strength, support - K + 1 (Laishram et al., 2018).

    That is how many of its own edges to supporters it must lose to be sure to drop.
    """
    return cores.support - cores.core + 1


def is_vulnerable(cores: Cores) -> Array:
    """Return a mask of the nodes that drop if they lose any one supporter: support = K > 0."""
    return (cores.core > 0) & (cores.support == cores.core)


@kernel
def _peel_shell(
    adjacency: Adjacency, cores: Cores, degree: Array, remaining: Array, stack: Array
) -> int:
    """Peel the lowest shell, move the rest to the front of `remaining`, and count them.

    `degree` counts unpeeled neighbours. A node of degree k or less goes on top of the stack
    each time it loses one. So a node with support to spare follows closely on its neighbours,
    and the walks of `insertion.walk`, which end at such nodes, stay brief even in a lattice.
    """
    offsets, neighbours = adjacency
    k = degree[remaining[0]]
    for node in remaining:
        if degree[node] < k:
            k = degree[node]
    height = 0
    for node in remaining:
        stack[height] = node  # Kept only if the height grows: faster than a branch.
        height += degree[node] == k
    peeled = len(degree) - len(remaining)
    while height:
        height -= 1
        node = stack[height]
        if degree[node] > k:  # Stacked twice, and peeled already.
            continue
        cores.core[node] = k
        cores.later_degree[node] = degree[node]
        degree[node] = _PEELED
        cores.peel_order[peeled] = node
        peeled += 1
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            degree[neighbour] -= 1
            # Here a branch is faster: the processor guesses it, and fetches the next degrees early.
            if degree[neighbour] <= k:
                stack[height] = neighbour
                height += 1
    left = 0
    for node in remaining:
        remaining[left] = node
        left += degree[node] < MOST_NODES  # It is not peeled.
    return left


@kernel
def _count_support(adjacency: Adjacency, cores: Cores, start: int, stop: int) -> None:
    """Fill in `cores.support` for the nodes from `start` to `stop`."""
    offsets, neighbours = adjacency
    for node in range(start, stop):
        k = cores.core[node]
        support = 0
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            support += cores.core[neighbour] >= k
        cores.support[node] = support
