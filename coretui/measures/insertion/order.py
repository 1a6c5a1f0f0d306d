"""Lays a graph out along its peeling order, which is the form that the insertion judges read.

A node's *position* is its index in the peeling order. Core numbers never fall along that order, so
each shell is a range of positions, and a node of shell k has at most k neighbours after it.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.lookahead import look_ahead
from coretui.measures.cores import Cores
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel

RISES = 2**31 - 1
"""The verdict of a node that rises with an edge to a higher shell. It exceeds every position."""
UNKNOWN = RISES - 1
"""The verdict of a node that has not been tried yet."""


class Order(NamedTuple):
    """The graph by positions, with only the edges that lead forwards within a shell."""

    position: Array
    """The position of each node. This is indexed by node, and all other arrays by position."""
    core: Array
    later_degree: Array
    """How many neighbours come later, those in higher shells included."""
    offsets: Array
    later: Array
    """Position p's later neighbours in its own shell are `later[offsets[p]:offsets[p + 1]]`."""
    verdict: Array
    """What an edge to a higher shell does to the node: RISES, UNKNOWN, or else its *horizon*.

    A horizon says that the node does not rise, and that no later position had a part in that.
    """


def build_order(adjacency: Adjacency, cores: Cores, job: Job) -> Order:
    """Return the graph laid out along `cores.peel_order`, with every verdict UNKNOWN."""
    job.begin("peeling order")
    nodes = cores.peel_order
    position = np.empty(len(nodes), np.int32)
    position[nodes] = np.arange(len(nodes), dtype=np.int32)
    order = Order(
        position,
        core=cores.core[nodes],
        later_degree=cores.later_degree[nodes],
        offsets=np.zeros(len(nodes) + 1, np.int64),
        later=np.empty(len(adjacency.neighbours) // 2 + 1, np.uint32),
        verdict=np.full(len(nodes), UNKNOWN, np.int32),
    )
    shell_end = np.cumsum(np.bincount(cores.core))
    _list_later_neighbours(adjacency, nodes, shell_end, order)
    return order._replace(later=order.later[: order.offsets[-1]])


def deficient_positions(order: Order) -> tuple[Array, Array]:
    """Return the positions with fewer than k later neighbours, and the rank of each.

    Ranks count from the end of the shell: its last deficient node has rank 0.
    """
    deficient = np.flatnonzero(order.later_degree < order.core)
    shells = order.core[deficient]
    last_of_shell = np.searchsorted(shells, shells, side="right") - 1
    return deficient, last_of_shell - np.arange(len(deficient))


def renumber_by_position(adjacency: Adjacency, nodes: Array, position: Array) -> Adjacency:
    """Return the whole graph with `nodes[p]` renamed to p, and with sorted neighbour lists.

    `position` is the inverse of `nodes`.
    """
    offsets = np.append(0, np.cumsum(np.diff(adjacency.offsets)[nodes]))
    renumbered = Adjacency(offsets, np.empty_like(adjacency.neighbours))
    _fill_renumbered(adjacency, nodes, position, offsets[:-1].copy(), renumbered.neighbours)
    for array in renumbered:
        array.flags.writeable = False  # Like a graph's own, or kernels would be compiled twice.
    return renumbered


@kernel
def _list_later_neighbours(
    adjacency: Adjacency, nodes: Array, shell_end: Array, order: Order
) -> None:
    """Fill in `order.offsets` and `order.later`. `nodes` is the peeling order."""
    offsets, neighbours = adjacency
    size = 0
    for here in range(len(nodes)):
        look_ahead(adjacency, nodes, here, order.position)
        node = nodes[here]
        end = shell_end[order.core[here]]
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            there = order.position[neighbour]
            order.later[size] = there  # Kept only if the size grows: faster than a branch.
            size += (here < there) & (there < end)
        order.offsets[here + 1] = size


@kernel
def _fill_renumbered(
    adjacency: Adjacency, nodes: Array, position: Array, next_slot: Array, lists: Array
) -> None:
    """Append each position in turn to the lists of its neighbours, which so come out sorted."""
    offsets, neighbours = adjacency
    for here in range(len(nodes)):
        node = nodes[here]
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            there = position[neighbour]
            lists[next_slot[there]] = here
            next_slot[there] += 1
