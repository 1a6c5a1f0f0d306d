"""Core numbers by direction and by weight.

After edits, a removed edge is gone from these too. An inserted one has neither a direction nor a
weight, so it does not count.
"""

from typing import Literal

import numpy as np

from coretui.analysis.base import Analysis
from coretui.analysis.cache import kept
from coretui.graph.simple import Details, Graph
from coretui.measures.directed_cores import directed_cores
from coretui.measures.strength_cores import s_cores
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array


def cores_by_direction(mode: Literal["in", "out"], analysis: Analysis, job: Job) -> Array:
    graph, arcs = analysis.graph, _details(analysis, job).arcs
    if isinstance(arcs, str):
        raise InputError(f"it cannot give {mode}_core: {arcs}", graph.origin.name)
    return directed_cores(_still_there(graph, arcs)[0], graph.node_count, mode, job)


def cores_by_weight(analysis: Analysis, job: Job) -> Array:
    graph, (_, weights, edges) = analysis.graph, _details(analysis, job)
    if isinstance(weights, str):
        raise InputError(f"it cannot give s_core: {weights}", graph.origin.name)
    edges, kept = _still_there(graph, edges)
    return s_cores(edges, weights[kept], graph.node_count, job)


@kept
def _details(analysis: Analysis, job: Job) -> Details:
    details = analysis.graph.details
    if details is None:
        why = "its directions and weights were not kept"
        return Details(why, why, np.empty((0, 2), np.int32))
    return details if isinstance(details, Details) else details(job)


def _still_there(graph: Graph, pairs: Array) -> tuple[Array, Array | slice]:
    """The file's pairs that edits have left, in this graph's numbers; and which they are."""
    if graph.as_read is None:
        return pairs, slice(None)
    renumbered = np.minimum(np.searchsorted(graph.as_read, pairs), graph.node_count - 1)
    (owners, others), (offsets, neighbours) = renumbered.T, graph.adjacency
    slots = graph.slots(owners, others)
    is_there = (graph.as_read[renumbered] == pairs).all(axis=1) & (slots < offsets[owners + 1])
    is_there[is_there] = neighbours[slots[is_there]] == others[is_there]
    return renumbered[is_there].astype(np.int32), is_there
