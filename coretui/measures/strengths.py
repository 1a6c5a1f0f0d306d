"""Turns degrees in a dependency graph into the paper's removal and insertion strengths."""

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.runtime.job import Job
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


def star(adjacency: Adjacency, strength: Array, job: Job | None = None) -> Array:
    """Return the paper's starred strength: each node's own plus those of its neighbours.

    With a job, the work is shared among its threads and can be cancelled.
    """
    values = summable(strength)
    sums = np.empty(len(values))

    def work(start: int, stop: int) -> None:
        _add_neighbours(adjacency, values, start, stop, sums)

    if job is None:
        work(0, len(values))
    else:
        job.in_chunks("neighbourhoods", len(values), work)
    return sums


@kernel
def _add_neighbours(
    adjacency: Adjacency, values: Array, start: int, stop: int, sums: Array
) -> None:
    """Fill `sums` with each node's value plus its neighbours' values, from `start` to `stop`."""
    offsets, neighbours = adjacency
    for node in range(start, stop):
        total = values[node]
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            total += values[neighbour]
        sums[node] = total
