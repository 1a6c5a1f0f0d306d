"""Finds for each node whether an edge to a higher shell raises it, by full walks.

The sweep goes from the last position in the peeling order to the first, so that each node can use
what is known about the later ones.

A node of shell k with k later neighbours rises with one more supporter if those all rise, and it is
itself that one more supporter for each of them. Following this argument forwards ends at nodes that
are known to rise, and at *deficient* nodes, which have fewer than k later neighbours. So a rise
depends only on some deficient nodes. In one huge shell nearly every walk would run on to the same
few, so the last ones of each shell are tracked in bit sets, which prove most rises without a walk.
"""

from typing import NamedTuple

import numpy as np

from coretui.measures.insertion.order import RISES, UNKNOWN, Order, deficient_positions
from coretui.measures.insertion.walk import (
    HIGHER_SHELL,
    LINK_COUNT,
    ONE_EDGE,
    SEEN_COUNT,
    Walk,
    end_walk,
    new_walk,
    walk_from,
)
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel

# A set is one int64. Its sign bit is unused, and one bit stands for all untracked nodes.
_TRACKED_PER_SHELL = 62
_UNTRACKED = 1 << _TRACKED_PER_SHELL

# About 10 ms of walking, between checks for cancel.
STEPS_AT_ONCE = 1_000_000


class Certificates(NamedTuple):
    """Per position, sets of deficient nodes that say what one more supporter does for the node.

    A rise is certain if all that it `requires` is among what it `ensures`.
    """

    bit: Array
    """The node's own bit if it is tracked, or else 0."""
    requires: Array
    """Deficient nodes whose rise would make this node rise. Nothing ensures _UNTRACKED."""
    ensures: Array
    """Deficient nodes that are known to rise if this node does."""


class FullSweep:
    """Fills in `order.verdict` and the certificates. It can be paused and resumed."""

    def __init__(self, order: Order, job: Job) -> None:
        self._order = order
        self._job = job
        self._walk = new_walk(order)
        node_count = len(order.core)
        self.remaining = node_count
        """The positions below this one have not been swept yet."""
        deficient, rank = deficient_positions(order)
        order.verdict[deficient] = deficient  # A deficient node fails at its own position.
        is_tracked = rank < _TRACKED_PER_SHELL
        bit = np.zeros(node_count, np.int64)
        bit[deficient[is_tracked]] = 1 << rank[is_tracked]
        self.certificates = Certificates(
            bit, requires=np.where(bit, bit, _UNTRACKED), ensures=np.zeros(node_count, np.int64)
        )
        job.begin("insertion walks", node_count)

    def advance(self, steps: int) -> None:
        """Sweep on until all positions are done, or more than so many steps are spent."""
        while self.remaining and steps >= 0:
            before = self.remaining
            self.remaining, spent = _sweep(
                self._order, self.certificates, self._walk, before, min(steps, STEPS_AT_ONCE)
            )
            steps -= spent
            self._job.advance(before - self.remaining)

    def finish(self, is_promotable: Array, steps_per_shell: int) -> None:
        """Complete the verdicts, given which positions rise with an edge to a higher shell.

        The present shell is abandoned, and each lower one is swept for a limited number of steps.
        Where a failing node is not reached, its horizon is the end of its shell, which is safe.
        """
        core = self._order.core
        verdict = self._order.verdict
        while self.remaining:
            present_shell = core[self.remaining - 1]
            self.remaining = int(np.searchsorted(core, present_shell))
            self.advance(steps_per_shell)
        unknown = np.flatnonzero(verdict == UNKNOWN)
        last_in_shell = np.searchsorted(core, core[unknown], side="right") - 1
        verdict[unknown] = np.where(is_promotable[unknown], RISES, last_in_shell)


@kernel
def _sweep(
    order: Order, certificates: Certificates, walk: Walk, remaining: int, allowance: int
) -> tuple[int, int]:
    """Sweep backwards from `remaining` until the allowance of steps is spent.

    Returns how many positions still remain, and the steps taken.
    """
    steps = 0
    while remaining and steps <= allowance:
        remaining -= 1
        u = remaining
        if order.later_degree[u] < order.core[u]:
            continue
        requires = 0
        ensures = 0
        for later in order.later[order.offsets[u] : order.offsets[u + 1]]:
            requires |= certificates.requires[later]
            ensures |= certificates.ensures[later]
        verdict = RISES
        if requires & ~ensures:
            verdict = walk_from(order, walk, u, HIGHER_SHELL, ONE_EDGE)
            steps += walk.sizes[SEEN_COUNT] + walk.sizes[LINK_COUNT]
            risen = end_walk(walk, certificates.bit)
            if verdict == RISES:
                requires = 0
                ensures = risen
        certificates.ensures[u] = ensures
        certificates.requires[u] = requires & ~ensures
        order.verdict[u] = verdict
    return remaining, steps
