"""From dependency degrees to the paper's strengths."""

import numpy as np

from coretui.graph.simple import Adjacency
from coretui.runtime.kernel import Array, kernel


def inverse_mean(total: Array, trials: int = 1) -> Array:
    """1 / mean in-degree; inf for a node that depends on nobody."""
    with np.errstate(divide="ignore"):
        return trials / total


def summable(strength: Array) -> Array:
    """Wherever strengths are added up, inf counts as |V|, as in the authors' code."""
    return np.where(np.isinf(strength), float(len(strength)), strength)


def star(adjacency: Adjacency, strength: Array) -> Array:
    """Each node's value plus its neighbours'."""
    sums = np.empty(len(strength))
    _add_neighbours(adjacency, summable(strength), sums)
    return sums


@kernel
def _add_neighbours(adjacency: Adjacency, values: Array, sums: Array) -> None:
    offsets, neighbours = adjacency
    for node in range(len(values)):
        total = values[node]
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            total += values[neighbour]
        sums[node] = total
