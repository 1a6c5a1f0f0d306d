"""Another peeling order, in which as many nodes as is easy have fewer than k later neighbours.

No walk starts at such a *short* node, and few get past one. So a node with k neighbours left waits
for as long as any other can go: by its turn it has often lost one more.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import MOST_NODES, Adjacency
from coretui.measures.cores import Cores
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel

_UNCOUNTED, _PEELED = -1, 2 * MOST_NODES


class _Waiting(NamedTuple):
    degree: Array
    """Unpeeled neighbours in the node's own core."""
    short: Array
    """A stack of the nodes with fewer than k."""
    tight: Array
    """A queue of those that have come down to k."""


def peel_short_first(adjacency: Adjacency, cores: Cores, job: Job) -> Cores:
    """The same cores, with another `peel_order` and `later_degree`. `support` is not read."""
    size = len(cores.core)
    again = cores._replace(
        peel_order=cores.peel_order.copy(), later_degree=cores.later_degree.copy()
    )
    waiting = _Waiting(*np.full((3, size), _UNCOUNTED, np.int32))
    job.begin("peeling again", size)
    start = 0
    for count in filter(None, np.bincount(cores.core).tolist()):
        _peel_shell_again(adjacency, again, waiting, start, start + count)
        start += count
        job.advance(count)
    return again


@kernel
def _peel_shell_again(
    adjacency: Adjacency, cores: Cores, waiting: _Waiting, start: int, stop: int
) -> None:
    """The queue peels in layers. With a stack, narrow walks in Holme-Kim graphs are far longer."""
    (offsets, neighbours), (degree, short, tight) = adjacency, waiting
    k = cores.core[cores.peel_order[start]]
    height = head = tail = 0
    for node in cores.peel_order[start:stop]:
        degree[node] = cores.later_degree[node]
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            degree[node] += cores.core[neighbour] == k and degree[neighbour] != _UNCOUNTED
        if degree[node] == k:
            tight[tail] = node
            tail += 1
    while start < stop:
        if height:
            height -= 1
            node = short[height]
        else:
            node = tight[head]
            head += 1
        if degree[node] > k:  # It became short while in the queue, and is peeled already.
            continue
        cores.peel_order[start], cores.later_degree[node] = node, degree[node]
        degree[node] = _PEELED
        start += 1
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            if cores.core[neighbour] == k:
                degree[neighbour] -= 1
                if degree[neighbour] == k:
                    tight[tail] = neighbour
                    tail += 1
                elif degree[neighbour] == k - 1:
                    short[height] = neighbour
                    height += 1
