"""Finds every node's verdict, and chooses between full and pruned walks on the way.

A node's *verdict* says whether an edge to a higher shell raises it (see `Order.verdict`). Full
walks are tried first. If they prove long, the graph is peeled again in an order that suits pruned
walks, and the two sweeps race. The winner's kind of walk is later used to judge pairs.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.measures.candidates import NO_PARTNER
from coretui.measures.cores import Cores
from coretui.measures.insertion.deficient_first import peel_deficient_first
from coretui.measures.insertion.order import RISES, Order, build_order
from coretui.measures.insertion.pruned_walk import (
    Reachability,
    new_pruned_walk,
    new_reachability,
    sweep_pruned,
)
from coretui.measures.insertion.sweep import STEPS_AT_ONCE, Certificates, FullSweep
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

# Full walks count as long beyond a fixed number of steps, plus some per node and edge in a shell.
# A lower limit would make more graphs pay for a second peeling.
_FREE_STEPS = 2_000_000
_FREE_STEPS_PER_NODE_OR_EDGE = 2


class Verdicts(NamedTuple):
    """All that the judges need to know about a graph. It does not depend on the threads."""

    order: Order
    """The graph along its peeling order, with every verdict filled in."""
    certificates: Certificates
    reachability: Reachability | None = None
    """Set if pruned walks won the race. They then judge pairs, and `certificates` is unfinished."""
    pruned_position: Array | None = None
    """For each position in `order`, the same node's position in `reachability.order`."""


def find_verdicts(
    adjacency: Adjacency, cores: Cores, job: Job, free_steps: int | None = None
) -> Verdicts:
    """Return every node's verdict, with the tables for the kind of walk that proved quicker.

    `free_steps` is what full walks may spend before pruned ones are tried. A negative number
    chooses pruned walks at once.
    """
    order = build_order(adjacency, cores, job)
    if free_steps is None:
        size = len(order.core) + len(order.later)
        free_steps = _FREE_STEPS + _FREE_STEPS_PER_NODE_OR_EDGE * size
    full_sweep = FullSweep(order, job)
    full_sweep.advance(free_steps)
    if not full_sweep.remaining:
        return Verdicts(order, full_sweep.certificates)

    pruned_order = build_order(adjacency, peel_deficient_first(adjacency, cores, job), job)
    reachability = new_reachability(pruned_order)
    if not _pruned_sweep_wins(reachability, full_sweep, free_steps, job):
        return Verdicts(order, full_sweep.certificates)

    pruned_position = pruned_order.position[cores.peel_order]
    full_sweep.finish(pruned_order.verdict[pruned_position] == RISES, free_steps)
    return Verdicts(
        order, full_sweep.certificates, reachability, keeping_no_partner(pruned_position)
    )


def keeping_no_partner(positions: Array) -> Array:
    """Return a look-up table of positions that also maps NO_PARTNER, the index -1, to itself."""
    return np.append(positions, np.int32(NO_PARTNER))


def _pruned_sweep_wins(
    reachability: Reachability, full_sweep: FullSweep, head_start: int, job: Job
) -> bool:
    """Give both sweeps equal steps until one is done, and return whether it is the pruned one.

    Neither always wins: in a lattice, the first peeling order is the better one. `head_start` is
    what the full sweep has spent already.
    """
    pruned = new_pruned_walk(reachability)
    remaining = len(reachability.bit)
    job.begin("insertion walks", remaining)
    while full_sweep.remaining:
        before = remaining
        remaining = sweep_pruned(reachability, pruned, remaining, STEPS_AT_ONCE)
        if not remaining:
            return True
        job.advance(before - remaining)
        if pruned.steps[0] > head_start:
            full_sweep.advance(STEPS_AT_ONCE)
    return False
