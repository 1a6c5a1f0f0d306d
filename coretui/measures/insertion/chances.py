"""Computes the chance that a pair of nodes is a candidate in one trial.

In a trial each node draws b partners (see `candidates`). The nodes at distance 2 from it are *near*
it, and its other non-neighbours are *far*. With d near nodes, it draws each of them with chance
min(1, b / d). Only if d < b does it draw far nodes too, each with chance min(1, (b - d) / their
number). A pair is a candidate if either end draws the other.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

# The bits of a mark.
_ADJACENT = 1
_NEAR = 2


class Chances(NamedTuple):
    """Per node, the chance that it draws a given near node, and a given far one."""

    near: Array
    far: Array


class NearScratch(NamedTuple):
    """One thread's scratch for listing the nodes near one node."""

    marks: Array
    """Per node, whether it is adjacent to that node or near it. All zero between uses."""
    near: Array
    """The list."""


def new_near_scratch(node_count: int) -> NearScratch:
    return NearScratch(np.zeros(node_count, np.uint8), np.empty(node_count + 1, np.uint32))


def find_chances(adjacency: Adjacency, candidates: int, job: Job) -> Chances:
    """Return each node's chances, when it draws `candidates` partners in a trial."""
    node_count = len(adjacency.offsets) - 1
    scratches = job.with_scratch(
        "counting candidates",
        node_count,
        lambda: (new_near_scratch(node_count), np.zeros(node_count, np.int32)),
        lambda scratch, start, stop: _count_near(adjacency, *scratch, start, stop),
    )
    near_count = sum(counts for _, counts in scratches)
    far_count = node_count - 1 - np.diff(adjacency.offsets) - near_count
    draws = min(candidates, node_count)
    near_chance = np.minimum(1, draws / np.maximum(near_count, 1))
    far_chance = np.clip((draws - near_count) / np.maximum(far_count, 1), 0, 1)
    far_chance[far_count == 0] = 0
    return Chances(near_chance, far_chance)


def candidates_of(
    adjacency: Adjacency, chances: Chances, scratch: NearScratch, node: int
) -> tuple[Array, Array]:
    """Return, sorted, every node that can form a candidate pair with this one, and the chances."""
    offsets, neighbours = adjacency
    near_count = _list_all_near(adjacency, scratch, node)
    near = np.sort(scratch.near[:near_count]).astype(np.int64)
    is_far_candidate = (chances.far > 0) | (chances.far[node] > 0)
    is_far_candidate[near] = False
    is_far_candidate[neighbours[offsets[node] : offsets[node + 1]]] = False
    is_far_candidate[node] = False
    far = np.flatnonzero(is_far_candidate)
    near_chance = 1 - (1 - chances.near[node]) * (1 - chances.near[near])
    far_chance = 1 - (1 - chances.far[node]) * (1 - chances.far[far])
    others = np.append(near, far)
    by_node = np.argsort(others, kind="stable")
    return others[by_node], np.append(near_chance, far_chance)[by_node]


@step
def list_near(adjacency: Adjacency, scratch: NearScratch, node: int, after: int) -> int:
    """List the near nodes with numbers above `after` in the scratch, and return how many they are.

    They, the node and its neighbours stay marked until `clear_marks`. Neighbours must be sorted.
    """
    offsets, neighbours = adjacency
    marks = scratch.marks
    size = np.uint64(0)
    marks[node] = _ADJACENT
    for middle in neighbours[offsets[node] : offsets[node + 1]]:
        marks[middle] = _ADJACENT
    for middle in neighbours[offsets[node] : offsets[node + 1]]:
        # A binary search for the middle's first neighbour above `after`.
        low = offsets[middle]
        high = stop = offsets[middle + 1]
        while low < high:
            half = (low + high) >> 1
            if neighbours[half] <= after:
                low = half + 1
            else:
                high = half
        for end in neighbours[low:stop]:
            scratch.near[size] = end  # Kept only if the size grows: faster than a branch.
            size += np.uint64(marks[end] == 0)
            marks[end] |= _NEAR
    return np.int64(size)  # type: ignore[return-value]


@step
def clear_marks(adjacency: Adjacency, scratch: NearScratch, node: int, size: int) -> None:
    """Clear the marks that `list_near` left, given the size that it returned."""
    offsets, neighbours = adjacency
    scratch.marks[node] = 0
    for other in neighbours[offsets[node] : offsets[node + 1]]:
        scratch.marks[other] = 0
    for other in scratch.near[:size]:
        scratch.marks[other] = 0


@kernel
def _count_near(
    adjacency: Adjacency, scratch: NearScratch, counts: Array, start: int, stop: int
) -> None:
    """Count, for both ends, each near pair whose lower end is from `start` to `stop`."""
    for node in range(start, stop):
        size = list_near(adjacency, scratch, node, node)
        counts[node] += size
        for other in scratch.near[:size]:
            counts[other] += 1
        clear_marks(adjacency, scratch, node, size)


@kernel
def _list_all_near(adjacency: Adjacency, scratch: NearScratch, node: int) -> int:
    """List all near nodes in the scratch, and return how many they are."""
    size = list_near(adjacency, scratch, node, np.int64(-1))  # type: ignore[arg-type]
    clear_marks(adjacency, scratch, node, size)
    return size
