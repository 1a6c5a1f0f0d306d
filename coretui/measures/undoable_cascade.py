"""Runs cascades that can be undone, so that similar cascades share their common part.

Each node has some *spare* support: the number of supporters that it can lose. When that turns
negative the node *drops*, and stops supporting its *peers*, the neighbours in its own shell, which
may drop in turn. Dropped nodes lie on a stack. The stack's height at some moment is a *checkpoint*,
and `undo_to` brings back all that dropped since.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.simple import MOST_NODES
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, step

# These are numpy scalars because numba would compile a step again for each plain constant.
ONE: Any = np.int64(1)
UNLIMITED: Any = np.int64(MOST_NODES)
"""More than any node's support. Twice as much still fits in `UndoableCascade.spare`."""

# The entries of `UndoableCascade.counts`.
DROPPED_COUNT, PROPAGATED_COUNT, STEPS = range(3)

CHUNK_NODES = 4096
"""Nodes between checks for cancel, in passes that one thread makes alone."""
# One item can take as long as a million others, so kernels also pause after so many edges.
_STEPS_BETWEEN_CHECKS = 2_000_000


class UndoableCascade(NamedTuple):
    """One thread's scratch."""

    spare: Array
    """How many supporters each node can lose without dropping. Negative once it has dropped."""
    dropped: Array
    """The stack of dropped nodes."""
    counts: Array
    """The stack's height, how many on it have withdrawn their support, and the edges visited.

    It is padded, so that threads share no cache line.
    """


def new_cascade(spare: Array) -> UndoableCascade:
    """Return a cascade with an empty stack. It takes over `spare`, and changes it."""
    dropped = np.empty(len(spare) + 1, np.uint32)
    return UndoableCascade(spare, dropped, counts=np.zeros(16, np.int64))


def run_with_pauses(
    job: Job, cascade: UndoableCascade, start: int, stop: int, work: Callable[[int], int]
) -> None:
    """Call `work` until the items from `start` to `stop` are done, checking for cancel in between.

    `work(item)` goes on from that item until `is_due_to_pause`, and returns the first one not done.
    """
    while start < stop:
        job.check()
        cascade.counts[STEPS] = 0
        start = work(start)


def finish_with_pauses(job: Job, cascade: UndoableCascade, work: Callable[[], bool]) -> None:
    """Call `work`, which goes on until `is_due_to_pause`, until it says that it has finished."""
    is_finished = False
    while not is_finished:
        job.check()
        is_finished = work()
        cascade.counts[STEPS] = 0


@step
def is_due_to_pause(cascade: UndoableCascade) -> bool:
    """Return whether the kernel has worked long enough to return for a check for cancel."""
    return cascade.counts[STEPS] > _STEPS_BETWEEN_CHECKS


@step
def weaken(cascade: UndoableCascade, node: int, loss: int) -> None:
    """Take support from a node, and put it on the stack if that makes it drop."""
    spare = cascade.spare[node]
    cascade.spare[node] = spare - loss
    if 0 <= spare < loss:
        cascade.dropped[cascade.counts[DROPPED_COUNT]] = node
        cascade.counts[DROPPED_COUNT] += 1


@step
def withdraw_from(cascade: UndoableCascade, nodes: Array) -> None:
    """Weaken each of these nodes by one."""
    height = cascade.counts[DROPPED_COUNT]
    for node in nodes:
        spare = cascade.spare[node]
        cascade.spare[node] = spare - 1
        cascade.dropped[height] = node  # Kept only if the height grows: faster than a branch.
        height += spare == 0
    cascade.counts[DROPPED_COUNT] = height
    cascade.counts[STEPS] += len(nodes)


@step
def withdraw_support(adjacency: Adjacency, cascade: UndoableCascade, node: int) -> None:
    """Weaken each of the node's neighbours by one."""
    offsets, neighbours = adjacency
    withdraw_from(cascade, neighbours[offsets[node] : offsets[node + 1]])


@step
def restore_support(adjacency: Adjacency, cascade: UndoableCascade, node: int) -> None:
    """Give each of the node's neighbours one supporter back. The stack is left as it is."""
    offsets, neighbours = adjacency
    for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
        cascade.spare[neighbour] += 1


@step
def propagate_one(peers: Adjacency, cascade: UndoableCascade) -> None:
    """Withdraw the support of the first dropped node that still gives any."""
    withdraw_support(peers, cascade, cascade.dropped[cascade.counts[PROPAGATED_COUNT]])
    cascade.counts[PROPAGATED_COUNT] += 1


@step
def finish_cascade(peers: Adjacency, cascade: UndoableCascade) -> None:
    """Propagate until no dropped node gives support."""
    while cascade.counts[PROPAGATED_COUNT] < cascade.counts[DROPPED_COUNT]:
        propagate_one(peers, cascade)


@step
def undo_to(peers: Adjacency, cascade: UndoableCascade, checkpoint: int) -> None:
    """Bring back the nodes that dropped since the checkpoint, and the support that they gave.

    The caller must itself undo the `weaken` or `withdraw_support` that started the cascade.
    """
    for node in cascade.dropped[checkpoint : cascade.counts[PROPAGATED_COUNT]]:
        restore_support(peers, cascade, node)
    cascade.counts[DROPPED_COUNT] = checkpoint
    cascade.counts[PROPAGATED_COUNT] = checkpoint
