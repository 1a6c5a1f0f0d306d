"""Core numbers by direction and by weight: the columns `in_core`, `out_core` and `s_core`.

They need a graph's *details*, the directions and weights that the simple graph leaves out. After
edits, a removed edge is gone from these too. An inserted edge has neither a direction nor a weight,
so it does not count.
"""

from typing import Literal

import numpy as np

from coretui.analysis.base import Analysis
from coretui.analysis.cache import kept
from coretui.graph.simple import Details, Graph
from coretui.measures import directed_cores, strength_cores
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array


def cores_by_direction(mode: Literal["in", "out"], analysis: Analysis, job: Job) -> Array:
    """Return each node's core number when only incoming, or only outgoing, edges count."""
    graph = analysis.graph
    arcs = _details(analysis, job).arcs
    if isinstance(arcs, str):  # It is the reason why there are none.
        raise InputError(f"it cannot give {mode}_core: {arcs}", graph.origin.name)
    arcs, _ = _left_by_edits(graph, arcs)
    return directed_cores.directed_cores(arcs, graph.node_count, mode, job)


def cores_by_weight(analysis: Analysis, job: Job) -> Array:
    """Return each node's s-core number, for which summed weights take the place of degrees."""
    graph = analysis.graph
    _, weights, edges = _details(analysis, job)
    if isinstance(weights, str):  # It is the reason why there are none.
        raise InputError(f"it cannot give s_core: {weights}", graph.origin.name)
    edges, is_left = _left_by_edits(graph, edges)
    return strength_cores.s_cores(edges, weights[is_left], graph.node_count, job)


@kept
def _details(analysis: Analysis, job: Job) -> Details:
    """Return the graph's details, reading its file again if they were not kept."""
    details = analysis.graph.details
    if details is None:
        reason = "its directions and weights were not kept"
        return Details(reason, reason, np.empty((0, 2), np.int32))
    if isinstance(details, Details):
        return details
    return details(job)


def _left_by_edits(graph: Graph, pairs: Array) -> tuple[Array, Array | slice]:
    """Return the file's pairs that are still edges, in this graph's numbers, and which they are."""
    if graph.as_read is None:
        return pairs, slice(None)
    # `as_read` holds each node's number in the file, in rising order.
    renumbered = np.minimum(np.searchsorted(graph.as_read, pairs), graph.node_count - 1)
    has_both_ends = (graph.as_read[renumbered] == pairs).all(axis=1)
    sources, targets = renumbered.T
    offsets, neighbours = graph.adjacency
    # A slot is where the target would stand among the source's sorted neighbours.
    slots = graph.slots(sources, targets)
    is_left = has_both_ends & (slots < offsets[sources + 1])
    is_left[is_left] = neighbours[slots[is_left]] == targets[is_left]
    return renumbered[is_left].astype(np.int32), is_left
