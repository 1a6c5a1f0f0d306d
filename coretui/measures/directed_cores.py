"""Computes core numbers by in-degree or by out-degree.

Each arc counts towards the degree of one end, its *dependant*, for as long as the other end, its
*supporter*, is not peeled. By in-degree the dependant is the target, and by out-degree the source.
"""

from typing import Literal

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.measures.onion import peel_in_rounds
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel

# Arcs between checks for cancel.
_CHUNK_ARCS = 1 << 20


def directed_cores(arcs: Array, node_count: int, mode: Literal["in", "out"], job: Job) -> Array:
    """Return each node's largest k such that it is in a subgraph of least in- or out-degree k.

    `arcs` has sorted, distinct (source, target) rows without loops. The answer is that of
    igraph's `coreness(mode=)`.
    """
    job.begin("listing arcs", len(arcs))
    sources = arcs[:, 0].astype(np.uint32)
    targets = arcs[:, 1].astype(np.uint32)
    if mode == "in":
        supporters, dependants = sources, targets
    else:
        supporters, dependants = targets, sources
    degree = np.bincount(dependants, minlength=node_count).astype(np.int32)
    supported = _list_dependants(supporters, dependants, node_count, job)
    return peel_in_rounds(supported, degree, f"{mode}-cores", job).core


def _list_dependants(supporters: Array, dependants: Array, node_count: int, job: Job) -> Adjacency:
    """Return each node's dependants, by a counting sort of the arcs by supporter."""
    offsets = np.zeros(node_count + 1, np.int64)
    np.cumsum(np.bincount(supporters, minlength=node_count), out=offsets[1:])
    supported = Adjacency(offsets, np.empty(len(dependants), np.uint32))
    next_slot = offsets.copy()
    for start in range(0, len(supporters), _CHUNK_ARCS):
        chunk = slice(start, start + _CHUNK_ARCS)
        _append_arcs(supporters[chunk], dependants[chunk], next_slot, supported.neighbours)
        job.advance(len(supporters[chunk]))
    for array in supported:
        array.flags.writeable = False  # Like a graph's own, or kernels would be compiled twice.
    return supported


@kernel
def _append_arcs(supporters: Array, dependants: Array, next_slot: Array, neighbours: Array) -> None:
    """Append each arc's dependant to its supporter's list, which is filled up to `next_slot`."""
    for arc in range(len(supporters)):
        neighbours[next_slot[supporters[arc]]] = dependants[arc]
        next_slot[supporters[arc]] += 1
