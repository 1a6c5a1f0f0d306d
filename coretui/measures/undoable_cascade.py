"""Cascades within shells that can be taken back, so that similar ones share their common part.

A node stands while it has enough support. When it falls it stops supporting its *peers*, the
neighbours in its own shell. The fallen lie on a stack, and any top part can be stood up again.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from coretui.graph.simple import MOST_NODES, Adjacency
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, step

# These are numpy scalars because numba would compile a step again for each plain constant.
ONE: Any = np.int64(1)
UNLIMITED: Any = np.int64(MOST_NODES)
"""More than any node's support. Twice as much still fits in `Ruin.spare`."""

HEIGHT, TOLD, STEPS = range(3)
BLOCK = 4096
"""Nodes per call, in passes that one thread makes alone."""
# One node's turn can take as long as a million others', so kernels also pause by steps.
STEPS_BETWEEN_CHECKS = 2_000_000


class Ruin(NamedTuple):
    """One thread's scratch."""

    spare: Array
    """How many supporters each node can lose and still stand. Negative for the fallen."""
    fallen: Array
    sizes: Array
    """The HEIGHT of `fallen`, how many of those have TOLD their peers, and the STEPS taken."""


def new_ruin(spare: Array) -> Ruin:
    return Ruin(spare, np.empty(len(spare) + 1, np.uint32), np.zeros(16, np.int64))


def take_turns(job: Job, ruin: Ruin, start: int, stop: int, work: Callable[[int], int]) -> None:
    """`work` goes on from a turn until `is_due_to_pause`, and returns the first one not done."""
    while start < stop:
        job.check()
        ruin.sizes[STEPS] = 0
        start = work(start)


@step
def is_due_to_pause(ruin: Ruin) -> bool:
    return ruin.sizes[STEPS] > STEPS_BETWEEN_CHECKS


@step
def weaken(ruin: Ruin, node: int, loss: int) -> None:
    """Take support from a node. It falls when it first has too little."""
    spare = ruin.spare[node]
    ruin.spare[node] = spare - loss
    if 0 <= spare < loss:
        ruin.fallen[ruin.sizes[HEIGHT]] = node
        ruin.sizes[HEIGHT] += 1


@step
def withdraw_support(adjacency: Adjacency, ruin: Ruin, node: int) -> None:
    """Weaken each of the node's neighbours by one."""
    offsets, neighbours = adjacency
    height = ruin.sizes[HEIGHT]
    for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
        spare = ruin.spare[neighbour]
        ruin.spare[neighbour] = spare - 1
        ruin.fallen[height] = neighbour  # Kept only if the height grows: faster than a branch.
        height += spare == 0
    ruin.sizes[HEIGHT] = height
    ruin.sizes[STEPS] += offsets[node + 1] - offsets[node]


@step
def restore_support(adjacency: Adjacency, ruin: Ruin, node: int) -> None:
    offsets, neighbours = adjacency
    for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
        ruin.spare[neighbour] += 1


@step
def tell_peers(peers: Adjacency, ruin: Ruin) -> None:
    """One step of a cascade, for the first fallen node that still gives support."""
    withdraw_support(peers, ruin, ruin.fallen[ruin.sizes[TOLD]])
    ruin.sizes[TOLD] += 1


@step
def finish_cascade(peers: Adjacency, ruin: Ruin) -> None:
    while ruin.sizes[TOLD] < ruin.sizes[HEIGHT]:
        tell_peers(peers, ruin)


@step
def stand_up(peers: Adjacency, ruin: Ruin, floor: int) -> None:
    """Cut the stack back to `floor`. Whatever started the cascade is the caller's to undo."""
    for node in ruin.fallen[floor : ruin.sizes[TOLD]]:
        restore_support(peers, ruin, node)
    ruin.sizes[HEIGHT] = ruin.sizes[TOLD] = floor
