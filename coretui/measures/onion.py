"""Computes the onion decomposition (Hébert-Dufresne, Grochow and Allard, 2016).

The graph is peeled in rounds. Each round removes, all at once, the nodes whose degree is at most
the current core number. A node's *layer* is the round that removes it. In a path of five nodes, the
ends are layer 1, their neighbours layer 2, and the middle layer 3.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel

# Nodes and neighbours visited between checks for cancel.
_CHUNK_STEPS = 1 << 20


class Onion(NamedTuple):
    """The core numbers and the layers. Both arrays have one int32 per node."""

    core: Array
    layer: Array
    """The round in which the node leaves, from 1."""


class _Peeling(NamedTuple):
    """The state of a peeling that is under way."""

    degree: Array
    """How many unpeeled nodes support each node."""
    peel_order: Array
    """A queue of the nodes that have a layer, by rising layer."""


def onion_layers(adjacency: Adjacency, job: Job) -> Array:
    """Return each node's layer.

    As in `networkx.onion_layers`, isolated nodes, if there are any, are layer 1.
    """
    degree = np.diff(adjacency.offsets).astype(np.int32)
    return peel_in_rounds(adjacency, degree, "onion layers", job).layer


def peel_in_rounds(supported: Adjacency, degree: Array, stage: str, job: Job) -> Onion:
    """Peel in rounds, and return the core numbers and layers. `degree` is overwritten.

    `supported` lists, for each node, those whose `degree` counts it. `stage` names the progress.
    A node is scanned once per shell up to its own, so all scans together are linear in the edges.
    """
    node_count = len(degree)
    onion = Onion(np.empty(node_count, np.int32), np.zeros(node_count, np.int32))
    peeling = _Peeling(degree, np.empty(node_count, np.uint32))
    remaining = np.arange(node_count, dtype=np.uint32)
    peeled = queued = 0
    job.begin(stage, node_count)
    while queued < node_count:
        if peeled == queued:
            remaining = remaining[onion.layer[remaining] == 0]
            queued = _open_shell(onion, peeling, remaining, queued)
        before = peeled
        peeled, queued = _peel_queue(supported, onion, peeling, peeled, queued)
        job.advance(peeled - before)
    return onion


@kernel
def _open_shell(onion: Onion, peeling: _Peeling, remaining: Array, queued: int) -> int:
    """Queue the remaining nodes of least degree as the next layer. Returns the queue's end."""
    degree, peel_order = peeling
    layer = 1
    if queued:
        layer = onion.layer[peel_order[queued - 1]] + 1
    k = degree[remaining[0]]
    for node in remaining:
        k = min(k, degree[node])
    for node in remaining:
        if degree[node] == k:
            onion.core[node] = k
            onion.layer[node] = layer
            peel_order[queued] = node
            queued += 1
    return queued


@kernel
def _peel_queue(
    supported: Adjacency, onion: Onion, peeling: _Peeling, peeled: int, queued: int
) -> tuple[int, int]:
    """Peel a chunk of the queue `peel_order[peeled:queued]`, and return its new bounds.

    A node is queued if and only if its degree is at most k. Degrees fall by one, so each node
    arrives at k once, and belongs to the round after that of the node that took it there.
    """
    offsets, neighbours = supported
    degree, peel_order = peeling
    k = onion.core[peel_order[peeled]]
    steps = 0
    while peeled < queued and steps < _CHUNK_STEPS:
        node = peel_order[peeled]
        peeled += 1
        steps += 1 + offsets[node + 1] - offsets[node]
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            degree[neighbour] -= 1
            if degree[neighbour] == k:
                onion.core[neighbour] = k
                onion.layer[neighbour] = onion.layer[node] + 1
                peel_order[queued] = neighbour
                queued += 1
    return peeled, queued
