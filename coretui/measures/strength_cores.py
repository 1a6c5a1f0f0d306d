"""Computes s-cores: core numbers by strength, a node's summed weight (Eidsaa and Almaas, 2013).

The weakest node is peeled again and again. The *level* is the greatest strength at which any node
has been peeled so far, and a node's s is the level when it goes.

Two things keep rounding out of the answer. Strengths have twice a float's precision, and are
summed afresh when most of one has been subtracted, so a small weight outlives a huge one beside
it. And an answer that is a short decimal, but for the binary form of the weights, becomes that
decimal: 0.1 + 0.2 ties with 0.3.
"""

import math
import sys
from typing import NamedTuple

import numpy as np

from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

# Edges, or nodes and neighbours, visited between checks for cancel.
_CHUNK_STEPS = 1 << 17
# A strength that falls to this share of its last fresh sum has used up 20 of its 53 spare bits.
# Floats span 2,100 bits, so no node is summed more than about a hundred times.
_STALE_SHARE = 2.0**-20
_PEELED = -1


class _WeightedAdjacency(NamedTuple):
    """CSR arrays, with a weight beside each neighbour."""

    offsets: Array
    neighbours: Array
    weights: Array


class _Strengths(NamedTuple):
    """Per node, the weight of its edges to unpeeled nodes, which is `rounded + residue`."""

    rounded: Array
    residue: Array
    stale_below: Array
    """A strength that falls below this has lost too much precision, and is summed afresh."""


class _Heap(NamedTuple):
    """The unpeeled nodes, as a binary heap with the weakest on top."""

    nodes: Array
    slot: Array
    """Per node, its index in `nodes`, or `_PEELED`."""


def s_cores(edges: Array, weights: Array, node_count: int, job: Job) -> Array:
    """Return each node's largest s such that it is in a subgraph with no strength below s.

    `edges` has each edge once, and `weights` are finite and not negative. Unit weights give the
    core numbers. An s beyond the largest float is infinite.
    """
    scale = _scale_against_overflow(weights)
    adjacency = _list_neighbours(edges, np.divide(weights, scale, dtype=float), node_count, job)
    peel_order, levels = _peel(adjacency, job)
    s_core = np.empty(node_count)
    with np.errstate(over="ignore"):
        s_core[peel_order] = _as_decimals(levels * scale, job)
    return s_core


def _scale_against_overflow(weights: Array) -> float:
    """Return a power of two to divide by, so that all sums are finite. It is nearly always 1."""
    _, largest_exponent = math.frexp(weights.max(initial=0))
    bits = largest_exponent + len(weights).bit_length()
    return 2.0 ** max(0, bits + 1 - sys.float_info.max_exp)


def _list_neighbours(edges: Array, weights: Array, node_count: int, job: Job) -> _WeightedAdjacency:
    """Return each node's neighbours and weights, by a counting sort of the edges' ends."""
    job.begin("listing weights", len(edges))
    offsets = np.zeros(node_count + 1, np.int64)
    np.cumsum(np.bincount(edges.ravel(), minlength=node_count), out=offsets[1:])
    adjacency = _WeightedAdjacency(offsets, np.empty(edges.size, np.uint32), np.empty(edges.size))
    next_slot = offsets.copy()
    for start in range(0, len(edges), _CHUNK_STEPS):
        chunk = slice(start, start + _CHUNK_STEPS)
        _append_edges(
            edges[chunk].astype(np.uint32, order="C"), weights[chunk], next_slot, adjacency
        )
        job.advance(len(weights[chunk]))
    return adjacency


def _peel(adjacency: _WeightedAdjacency, job: Job) -> tuple[Array, Array]:
    """Peel the weakest node until none is left. Returns the nodes in that order, and their s."""
    node_count = len(adjacency.offsets) - 1
    strengths = _Strengths(*(np.empty(node_count) for _ in _Strengths._fields))
    heap = _Heap(np.empty(node_count, np.uint32), np.zeros(node_count, np.int32))
    job.begin("strengths", node_count)
    size = 0
    while size < node_count:
        before = size
        size = _fill_heap(adjacency, strengths, heap, size)
        job.advance(size - before)
    job.begin("s-cores", node_count)
    level = 0.0
    while size:
        before = size
        size, level = _peel_weakest(adjacency, strengths, heap, size, level)
        job.advance(before - size)
    peel_order = heap.nodes[::-1]
    return peel_order, np.maximum.accumulate(strengths.rounded[peel_order])


def _as_decimals(levels: Array, job: Job) -> Array:
    """Apply `_as_decimal` to sorted levels, once for each distinct value."""
    is_new = np.ones(len(levels), bool)
    is_new[1:] = levels[1:] != levels[:-1]
    starts = np.flatnonzero(is_new)
    distinct = levels[starts]

    def convert(start: int, stop: int) -> None:
        distinct[start:stop] = list(map(_as_decimal, distinct[start:stop].tolist()))

    job.in_chunks("rounding", len(distinct), convert)
    return np.repeat(distinct, np.diff(starts, append=len(levels)))


def _as_decimal(level: float) -> float:
    """Return the decimal of 15 digits that is at most one float away, or else the level itself.

    Each weight is within a share of 2^-53 of the decimal that it was read from. So is any sum of
    them, since none is negative, and that is less than the gap between two floats.
    """
    if level.is_integer() and level <= 2**53:
        return level
    decimal = float(f"{level:.15g}")
    if math.isfinite(decimal) and math.nextafter(level, decimal) == decimal:
        return decimal
    return level


@kernel
def _append_edges(
    edges: Array, weights: Array, next_slot: Array, adjacency: _WeightedAdjacency
) -> None:
    """Append each edge to the lists of both its ends, which are filled up to `next_slot`."""
    for edge in range(len(edges)):
        for side in range(2):
            node = edges[edge, side]
            adjacency.neighbours[next_slot[node]] = edges[edge, 1 - side]
            adjacency.weights[next_slot[node]] = weights[edge]
            next_slot[node] += 1


@kernel
def _fill_heap(adjacency: _WeightedAdjacency, strengths: _Strengths, heap: _Heap, size: int) -> int:
    """Sum and push on the heap a chunk of the nodes from `size` on, and return its new size."""
    offsets = adjacency.offsets
    steps = 0
    while size < len(heap.nodes) and steps < _CHUNK_STEPS:
        _sum_afresh(adjacency, strengths, heap, size)
        _sift_up(heap, strengths.rounded, size, size)
        steps += 1 + offsets[size + 1] - offsets[size]
        size += 1
    return size


@kernel
def _peel_weakest(
    adjacency: _WeightedAdjacency, strengths: _Strengths, heap: _Heap, size: int, level: float
) -> tuple[int, float]:
    """Peel a chunk of nodes. Returns the heap's new size, and the level reached.

    `level` is the greatest strength at which a node has left, and so the s of the latest. A node
    no stronger than that is gone or will go at this level, so its strength is left as it is.
    """
    offsets, neighbours, weights = adjacency
    rounded, residue, stale_below = strengths
    steps = 0
    while size and steps < _CHUNK_STEPS:
        node = _pop_weakest(heap, rounded, size)
        size -= 1
        level = max(level, rounded[node])
        steps += 1 + offsets[node + 1] - offsets[node]
        for slot in range(offsets[node], offsets[node + 1]):
            other = neighbours[slot]
            if rounded[other] > level:
                rounded[other], residue[other] = _add(
                    rounded[other], residue[other], -weights[slot]
                )
                if rounded[other] < stale_below[other]:
                    _sum_afresh(adjacency, strengths, heap, other)
                _sift_up(heap, rounded, other, heap.slot[other])
    return size, level


@step
def _sum_afresh(
    adjacency: _WeightedAdjacency, strengths: _Strengths, heap: _Heap, node: int
) -> None:
    """Compute the node's strength from its edges to unpeeled nodes."""
    offsets, neighbours, weights = adjacency
    rounded = residue = 0.0
    for slot in range(offsets[node], offsets[node + 1]):
        if heap.slot[neighbours[slot]] != _PEELED:
            rounded, residue = _add(rounded, residue, weights[slot])
    strengths.rounded[node] = rounded
    strengths.residue[node] = residue
    strengths.stale_below[node] = rounded * _STALE_SHARE


@step
def _add(rounded: float, residue: float, weight: float) -> tuple[float, float]:
    """Add a weight to a double-double. Returns the nearest float to the sum, and the remainder.

    The rounding error of the first addition is recovered exactly, by Knuth's two-sum.
    """
    total = rounded + weight
    taken = total - rounded
    residue += (rounded - (total - taken)) + (weight - taken)
    rounded = total + residue
    return rounded, residue - (rounded - total)


@step
def _sift_up(heap: _Heap, strength: Array, node: int, hole: int) -> None:
    """Put the node in the heap at index `hole`, or as far above it as it belongs."""
    while hole:
        above = (hole - 1) >> 1
        parent = heap.nodes[above]
        if strength[parent] <= strength[node]:
            break
        heap.nodes[hole] = parent
        heap.slot[parent] = hole
        hole = above
    heap.nodes[hole] = node
    heap.slot[node] = hole


@step
def _pop_weakest(heap: _Heap, strength: Array, size: int) -> int:
    """Remove the weakest node from a heap of this size, and return it.

    As in heapsort, it is kept at the index that the heap gives up. So in the end `heap.nodes` holds
    the peeling order, reversed.
    """
    nodes = heap.nodes
    size -= 1
    weakest: int = nodes[0]
    last = nodes[size]
    hole = 0
    child = 1
    while child < size:
        # Take the weaker of the two children.
        child += child + 1 < size and strength[nodes[child + 1]] < strength[nodes[child]]
        if strength[last] <= strength[nodes[child]]:
            break
        moved = nodes[child]
        nodes[hole] = moved
        heap.slot[moved] = hole
        hole = child
        child = 2 * child + 1
    nodes[hole] = last
    heap.slot[last] = hole
    nodes[size] = weakest
    heap.slot[weakest] = _PEELED
    return weakest
