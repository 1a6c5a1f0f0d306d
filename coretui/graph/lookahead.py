"""Prefetches for kernels that visit nodes in a given order, and read about their neighbours."""

from coretui.graph.adjacency import Adjacency
from coretui.runtime.kernel import Array, step
from coretui.runtime.prefetch import prefetch

SLOTS_PER_CACHE_LINE = 16
"""How many entries of `Adjacency.neighbours` one prefetch brings in."""
# The visits to so many nodes take about as long as one read from main memory.
_LEAD = 2


@step
def look_ahead(adjacency: Adjacency, nodes: Array, index: int, values: Array) -> None:
    """Prefetch for the nodes after `nodes[index]`: their lists, and their neighbours' `values`.

    Each read needs the one before, so the three kinds are made at different distances ahead.
    """
    offsets, neighbours = adjacency
    if index + 3 * _LEAD >= len(nodes):
        return
    prefetch(offsets, nodes[index + 3 * _LEAD])
    first_slot = offsets[nodes[index + 2 * _LEAD]]
    prefetch(neighbours, first_slot)
    prefetch(neighbours, first_slot + SLOTS_PER_CACHE_LINE)
    nearest = nodes[index + _LEAD]
    for neighbour in neighbours[offsets[nearest] : offsets[nearest + 1]]:
        prefetch(values, neighbour)
