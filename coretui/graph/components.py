"""Finds the connected components of a graph."""

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.simple import Graph
from coretui.runtime.kernel import Array, kernel


def find_components(adjacency: Adjacency) -> Array:
    """Return the number of each node's component: 1 for the largest, 2 for the next, and so on.

    Components of equal size are in the order of their lowest nodes.
    """
    node_count = len(adjacency.offsets) - 1
    labels = np.full(node_count, -1, np.int32)
    _label_components(adjacency, labels, np.empty(node_count, np.uint32))
    labels_by_size = np.argsort(-np.bincount(labels), kind="stable")
    rank_of_label = (np.argsort(labels_by_size) + 1).astype(np.int32)
    return rank_of_label[labels]


def has_two_sides(graph: Graph) -> bool:
    """Say whether the nodes can be put on two sides so that every edge joins the sides.

    Take two copies of each node, and let each edge join either copy of one end to the other copy of
    the other end. A node's two copies are then connected just if its component has an odd cycle.
    """
    offsets, neighbours = graph.adjacency
    node_count = graph.node_count
    doubled = Adjacency(
        np.append(offsets[:-1], offsets + len(neighbours)),
        np.append(neighbours + np.uint32(node_count), neighbours),
    )
    for array in doubled:
        array.flags.writeable = False  # As a graph's are, or the kernel is compiled twice.
    component = find_components(doubled)
    return bool((component[:node_count] != component[node_count:]).all())


@kernel
def _label_components(adjacency: Adjacency, labels: Array, stack: Array) -> None:
    """Fill `labels`, which start as -1, with 0, 1, 2... by a search from each unlabelled node.

    A node is labelled as it goes on the stack, so `stack` needs one place per node.
    """
    offsets, neighbours = adjacency
    label = 0
    for start in range(len(labels)):
        if labels[start] >= 0:
            continue
        labels[start] = label
        stack[0] = start
        height = 1
        while height:
            height -= 1
            node = stack[height]
            for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
                if labels[neighbour] < 0:
                    labels[neighbour] = label
                    stack[height] = neighbour
                    height += 1
        label += 1
