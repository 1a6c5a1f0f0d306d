"""Core numbers by in-degree or by out-degree."""

from typing import Literal

import numpy as np

from coretui.graph.simple import Adjacency
from coretui.measures.onion import peel_in_rounds
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel

# Arcs between checks for cancel.
_CHUNK_ARCS = 1 << 20


def directed_cores(arcs: Array, node_count: int, mode: Literal["in", "out"], job: Job) -> Array:
    """Per node, the largest k such that it lies in a subgraph of least in- or out-degree k.

    `arcs` has sorted, distinct (source, target) rows without loops. The answer is that of
    igraph's `coreness(mode=)`.
    """
    job.begin("listing arcs", len(arcs))
    sources, targets = (arcs[:, side].astype(np.uint32) for side in (0, 1))
    supporters, dependants = (sources, targets) if mode == "in" else (targets, sources)
    degree = np.bincount(dependants, minlength=node_count).astype(np.int32)
    supported = _list_dependants(supporters, dependants, node_count, job)
    return peel_in_rounds(supported, degree, f"{mode}-cores", job).core


def _list_dependants(supporters: Array, dependants: Array, node_count: int, job: Job) -> Adjacency:
    """A counting sort by supporter."""
    offsets = np.zeros(node_count + 1, np.int64)
    np.cumsum(np.bincount(supporters, minlength=node_count), out=offsets[1:])
    supported, next_slot = Adjacency(offsets, np.empty(len(dependants), np.uint32)), offsets.copy()
    for start in range(0, len(supporters), _CHUNK_ARCS):
        chunk = slice(start, start + _CHUNK_ARCS)
        _place_arcs(supporters[chunk], dependants[chunk], next_slot, supported.neighbours)
        job.advance(len(supporters[chunk]))
    for array in supported:
        array.flags.writeable = False  # As a graph's are, or the peeling is compiled twice.
    return supported


@kernel
def _place_arcs(supporters: Array, dependants: Array, next_slot: Array, neighbours: Array) -> None:
    for arc in range(len(supporters)):
        neighbours[next_slot[supporters[arc]]] = dependants[arc]
        next_slot[supporters[arc]] += 1
