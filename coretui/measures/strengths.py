"""Turns degrees in a dependency graph into the paper's removal and insertion strengths."""

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.runtime.kernel import Array, kernel


def inverse_mean(total: Array, trials: int = 1) -> Array:
    """Return 1 / mean in-degree, from in-degrees summed over the trials.

    It is infinite for a node that depends on nobody.
    """
    with np.errstate(divide="ignore"):
        return trials / total


def summable(strength: Array) -> Array:
    """Return the strengths with infinity replaced by |V|, as the authors' code does for sums."""
    return np.where(np.isinf(strength), float(len(strength)), strength)


def star(adjacency: Adjacency, strength: Array) -> Array:
    """Return the paper's starred strength: each node's own plus those of its neighbours."""
    sums = np.empty(len(strength))
    _add_neighbours(adjacency, summable(strength), sums)
    return sums


@kernel
def _add_neighbours(adjacency: Adjacency, values: Array, sums: Array) -> None:
    """Fill `sums` with each node's value plus its neighbours' values."""
    offsets, neighbours = adjacency
    for node in range(len(values)):
        total = values[node]
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            total += values[neighbour]
        sums[node] = total
