"""Finds another peeling order, in which more nodes are deficient.

A node of shell k is *deficient* if it has fewer than k later neighbours, and *tight* if it has
exactly k. No insertion walk starts at a deficient node, and few get past one, so more of them mean
less walking. Here a tight node is peeled only when no deficient one is left. By its turn it has
often lost another neighbour, and is deficient itself.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.simple import MOST_NODES
from coretui.measures.cores import Cores
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel

# The degree of a node that has not been counted yet.
_UNCOUNTED = -1
# The degree of a peeled node: it stays above any real one while its neighbours go.
_PEELED = 2 * MOST_NODES


class _Peeling(NamedTuple):
    """The scratch for peeling one shell."""

    degree: Array
    """Per node, its unpeeled neighbours in its own shell and in higher ones."""
    deficient: Array
    """A stack of the nodes whose degree is below k."""
    tight: Array
    """A queue of the nodes whose degree has come down to k."""


def peel_deficient_first(adjacency: Adjacency, cores: Cores, job: Job) -> Cores:
    """Return the same cores with another `peel_order` and `later_degree`. `support` is not read."""
    node_count = len(cores.core)
    reordered = cores._replace(
        peel_order=cores.peel_order.copy(), later_degree=cores.later_degree.copy()
    )
    peeling = _Peeling(*np.full((3, node_count), _UNCOUNTED, np.int32))
    job.begin("peeling again", node_count)
    start = 0
    for shell_size in np.bincount(cores.core).tolist():
        if shell_size:
            _reorder_shell(adjacency, reordered, peeling, start, start + shell_size)
            start += shell_size
            job.advance(shell_size)
    return reordered


@kernel
def _reorder_shell(
    adjacency: Adjacency, cores: Cores, peeling: _Peeling, start: int, stop: int
) -> None:
    """Peel the shell `cores.peel_order[start:stop]` again, and overwrite its part of `cores`.

    Tight nodes wait in a queue, so that they go in layers. With a stack, pruned walks in Holme-Kim
    graphs are far longer.
    """
    offsets, neighbours = adjacency
    degree, deficient, tight = peeling
    k = cores.core[cores.peel_order[start]]
    height = head = tail = 0
    for node in cores.peel_order[start:stop]:
        # To its later neighbours, add the earlier ones in the shell: those counted before it.
        degree[node] = cores.later_degree[node]
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            degree[node] += cores.core[neighbour] == k and degree[neighbour] != _UNCOUNTED
        if degree[node] == k:
            tight[tail] = node
            tail += 1
    position = start
    while position < stop:
        if height:
            height -= 1
            node = deficient[height]
        else:
            node = tight[head]
            head += 1
        if degree[node] > k:  # It became deficient while in the queue, and is peeled already.
            continue
        cores.peel_order[position] = node
        cores.later_degree[node] = degree[node]
        degree[node] = _PEELED
        position += 1
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            if cores.core[neighbour] == k:
                degree[neighbour] -= 1
                if degree[neighbour] == k:
                    tight[tail] = neighbour
                    tail += 1
                elif degree[neighbour] == k - 1:
                    deficient[height] = neighbour
                    height += 1
