"""The chance that a pair is a candidate in one trial.

With d nodes at distance 2, a node draws each of these *near* ones with chance min(1, b / d). If
d < b it is *needy*, and draws each *far* node with chance min(1, (b - d) / their number).
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

ADJACENT, NEAR = 1, 2


class Chances(NamedTuple):
    """That a node draws a given near node, and a given far one."""

    near: Array
    far: Array


class Around(NamedTuple):
    """One thread's scratch. `marks` is all zero between nodes."""

    marks: Array
    near: Array


def new_around(node_count: int) -> Around:
    return Around(np.zeros(node_count, np.uint8), np.empty(node_count + 1, np.uint32))


def renumbered(adjacency: Adjacency, nodes: Array, place: Array) -> Adjacency:
    """The graph in which `nodes[i]` is i, with sorted lists. `place` is the other way round."""
    offsets = np.append(0, np.cumsum(np.diff(adjacency.offsets)[nodes]))
    moved = Adjacency(offsets, np.empty_like(adjacency.neighbours))
    _deal_out(adjacency, nodes, place, offsets[:-1].copy(), moved.neighbours)
    for array in moved:
        array.flags.writeable = False
    return moved


def find_chances(adjacency: Adjacency, candidates: int, job: Job) -> Chances:
    size = len(adjacency.offsets) - 1
    scratches = job.with_scratch(
        "counting candidates",
        size,
        lambda: (new_around(size), np.zeros(size, np.int32)),
        lambda scratch, start, stop: _count_near(adjacency, *scratch, start, stop),
    )
    near, wanted = sum(counts for _, counts in scratches), min(candidates, size)
    far = size - 1 - np.diff(adjacency.offsets) - near
    return Chances(
        np.minimum(1, wanted / np.maximum(near, 1)),
        np.clip((wanted - near) / np.maximum(far, 1), 0, 1) * (far > 0),
    )


def candidates_of(
    adjacency: Adjacency, chances: Chances, around: Around, node: int
) -> tuple[Array, Array]:
    """Every node that can be paired with this one, in order, and the chance of that."""
    near = np.sort(around.near[: _list_all_near(adjacency, around, node)]).astype(np.int64)
    offsets, neighbours = adjacency
    is_far = (chances.far > 0) | (chances.far[node] > 0)
    is_far[near] = is_far[neighbours[offsets[node] : offsets[node + 1]]] = is_far[node] = False
    far = np.flatnonzero(is_far)
    each = (
        1 - (1 - of[node]) * (1 - of[others])
        for of, others in zip(chances, (near, far), strict=True)
    )
    others, chance = np.append(near, far), np.concatenate(list(each))
    order = np.argsort(others, kind="stable")
    return others[order], chance[order]


@step
def list_near(adjacency: Adjacency, around: Around, node: int, after: int) -> int:
    """Mark the node's neighbours, and mark and list its near nodes beyond `after`. Counts those."""
    offsets, neighbours = adjacency
    marks, size = around.marks, np.uint64(0)
    marks[node] = ADJACENT
    for middle in neighbours[offsets[node] : offsets[node + 1]]:
        marks[middle] = ADJACENT
    for middle in neighbours[offsets[node] : offsets[node + 1]]:
        first, stop = offsets[middle], offsets[middle + 1]
        last = stop
        while first < last:
            half = (first + last) >> 1
            first, last = (half + 1, last) if neighbours[half] <= after else (first, half)
        for end in neighbours[first:stop]:
            around.near[size] = end  # Kept only if the size grows: faster than a branch.
            size += np.uint64(marks[end] == 0)
            marks[end] |= NEAR
    return np.int64(size)  # type: ignore[return-value]


@step
def clear_marks(adjacency: Adjacency, around: Around, node: int, size: int) -> None:
    offsets, neighbours = adjacency
    around.marks[node] = 0
    for other in neighbours[offsets[node] : offsets[node + 1]]:
        around.marks[other] = 0
    for other in around.near[:size]:
        around.marks[other] = 0


@kernel
def _deal_out(
    adjacency: Adjacency, nodes: Array, place: Array, next_slot: Array, dealt: Array
) -> None:
    offsets, neighbours = adjacency
    for here in range(len(nodes)):
        for neighbour in neighbours[offsets[nodes[here]] : offsets[nodes[here] + 1]]:
            dealt[next_slot[place[neighbour]]] = here
            next_slot[place[neighbour]] += 1


@kernel
def _count_near(adjacency: Adjacency, around: Around, counts: Array, start: int, stop: int) -> None:
    """Each pair is met once, from its lower end."""
    for node in range(start, stop):
        size = list_near(adjacency, around, node, node)
        counts[node] += size
        for other in around.near[:size]:
            counts[other] += 1
        clear_marks(adjacency, around, node, size)


@kernel
def _list_all_near(adjacency: Adjacency, around: Around, node: int) -> int:
    size = list_near(adjacency, around, node, np.int64(-1))  # type: ignore[arg-type]
    clear_marks(adjacency, around, node, size)
    return size
