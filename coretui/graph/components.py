"""Connected components."""

import numpy as np

from coretui.graph.simple import Adjacency
from coretui.runtime.kernel import Array, kernel


def find_components(adjacency: Adjacency) -> Array:
    """Per node: 1 for the largest, and so on. Equal ones go by their first node."""
    size = len(adjacency.offsets) - 1
    found = np.full(size, -1, np.int32)
    _label(adjacency, found, np.empty(size, np.uint32))
    order = np.argsort(-np.bincount(found), kind="stable")
    return (np.argsort(order) + 1).astype(np.int32)[found]


@kernel
def _label(adjacency: Adjacency, found: Array, stack: Array) -> None:
    offsets, neighbours = adjacency
    components = 0
    for start in range(len(found)):
        if found[start] >= 0:
            continue
        found[start], stack[0], height = components, start, 1
        while height:
            height -= 1
            node = stack[height]
            for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
                if found[neighbour] < 0:
                    found[neighbour], stack[height] = components, neighbour
                    height += 1
        components += 1
