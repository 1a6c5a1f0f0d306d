"""Orders neighbours and nodes by the hubs among them, which speeds up drawing candidates."""

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.lookahead import look_ahead
from coretui.runtime.job import LARGEST_CHUNK, Job
from coretui.runtime.kernel import Array, kernel
from coretui.runtime.prefetch import prefetch

# A node's number fits in so many bits.
_NODE_BITS = 32


def list_hubs_first(adjacency: Adjacency, job: Job) -> Adjacency:
    """Return the same graph, with each node's neighbours listed by falling degree."""
    degrees = np.diff(adjacency.offsets)
    job.begin("sorting neighbours", len(degrees))
    nodes = _nodes_sorted_by(len(degrees) - degrees)
    next_slot = adjacency.offsets[:-1].copy()
    lists = np.empty_like(adjacency.neighbours)
    for start in range(0, len(nodes), LARGEST_CHUNK):
        chunk = nodes[start : start + LARGEST_CHUNK]
        _append_to_lists(adjacency, chunk, next_slot, lists)
        job.advance(len(chunk))
    return Adjacency(adjacency.offsets, lists)


def group_by_largest_neighbour(hubs_first: Adjacency) -> Array:
    """Return all nodes, with those that have the same first neighbour next to each other.

    Most of a node's two-step paths lead through that neighbour. So the nodes of a group read much
    the same memory, and find it in the cache.
    """
    offsets, neighbours = hubs_first
    has_neighbours = offsets[:-1] < offsets[1:]
    first_neighbours = np.zeros(len(has_neighbours), np.uint32)
    first_neighbours[has_neighbours] = neighbours[offsets[:-1][has_neighbours]]
    return _nodes_sorted_by(first_neighbours)


def _nodes_sorted_by(keys: Array) -> Array:
    """Return the nodes by rising key, and then by number. This is faster than `np.argsort`."""
    keys_and_nodes = keys.astype(np.int64) << _NODE_BITS
    keys_and_nodes |= np.arange(len(keys))
    keys_and_nodes.sort()
    return keys_and_nodes.astype(np.uint32)


@kernel
def _append_to_lists(adjacency: Adjacency, nodes: Array, next_slot: Array, lists: Array) -> None:
    """Append each of `nodes` in turn to its neighbours' lists, which so come out in that order."""
    offsets, neighbours = adjacency
    for index, node in enumerate(nodes):
        look_ahead(adjacency, nodes, index, next_slot)
        if index + 1 < len(nodes):
            following = nodes[index + 1]
            for neighbour in neighbours[offsets[following] : offsets[following + 1]]:
                prefetch(lists, next_slot[neighbour])
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            lists[next_slot[neighbour]] = node
            next_slot[neighbour] += 1
