"""The insertion dependency graph: v -> u when (u, v) is a candidate and inserting it raises K(u).

With u the earlier end in the peeling order: if v is in a higher shell, only u can rise, and
whether it does is one bit per node. If they share a shell, both rise or neither. Most such pairs
are settled by what the walks for those bits found; the rest get a walk of their own.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency, distinct_pairs
from coretui.measures.candidates import NO_PARTNER
from coretui.measures.cores import Cores
from coretui.measures.insertion_walk import (
    HIGHER,
    ONE_EDGE,
    RISES,
    Order,
    Walk,
    build_order,
    end_walk,
    new_walk,
    walk_from,
)
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel

# The bits of a pair's outcome. The owner is the node that drew the partner.
OWNER_RISES = 1
PARTNER_RISES = 2
BOTH_RISE = OWNER_RISES | PARTNER_RISES

_LANDMARKS = 62
_UNMET = 1 << _LANDMARKS


class Lifts(NamedTuple):
    """What one more supporter does for each node. Indexed by place.

    A node with k later neighbours rises with one more supporter if they all rise, and is that
    supporter for each of them. Following this down ends at nodes known to rise and at *short*
    nodes, which have fewer later neighbours. In one huge shell nearly every walk would run on
    to the same few short nodes, so each shell's last 62 are tracked as bits. Any rise whose
    `needs` are among its `gives` is certain without a walk.
    """

    order: Order
    landmark: Array
    """The node's own bit, or 0."""
    needs: Array
    """The short nodes that this node's rise waits on; _UNMET for any that has no bit."""
    gives: Array
    """Short nodes that are known to rise if this node does."""


class Insertion(NamedTuple):
    partners: Array
    """(node, trial, b): each node's draws."""
    outcomes: Array
    """The same shape: OWNER_RISES and PARTNER_RISES bits."""
    in_total: Array
    out_total: Array
    """Each node's degrees in the dependency graph, summed over the trials."""


def find_lifts(adjacency: Adjacency, cores: Cores, job: Job) -> Lifts:
    order = build_order(adjacency, cores, job)
    node_count = len(order.place)
    short = np.flatnonzero(order.later_degree < order.core)
    shells = order.core[short]
    from_end = np.searchsorted(shells, shells, side="right") - 1 - np.arange(len(short))
    tracked = from_end < _LANDMARKS
    landmark = np.zeros(node_count, np.int64)
    landmark[short[tracked]] = 1 << from_end[tracked]
    order.verdict[short] = short
    needs = np.where(landmark, landmark, _UNMET)
    lifts = Lifts(order, landmark, needs, gives=np.zeros(node_count, np.int64))
    job.with_scratch(
        "insertion walks",
        node_count,
        lambda: new_walk(order),
        lambda walk, start, stop: _find_lifts(lifts, walk, start, stop),
    )
    return lifts


class Judge:
    """One thread's means to judge pairs of places that are not neighbours yet."""

    def __init__(self, lifts: Lifts) -> None:
        order = lifts.order
        self._lifts = lifts
        self._shell_start = np.searchsorted(order.core, np.arange(order.core[-1] + 2))
        self._scratch = new_walk(order), np.zeros(len(order.place) + 1, np.int64)

    def __call__(self, owners: Array, partners: Array, outcomes: Array) -> None:
        """Fill in the outcome of joining each owner to each partner in its row. Both are int32."""
        _judge(self._lifts, self._shell_start, *self._scratch, owners, partners, outcomes)


def judge_partners(lifts: Lifts, owners: Array, partners: Array, job: Job) -> Array:
    """The same for nodes, on all threads."""
    outcomes = np.zeros(partners.shape, np.uint8)
    place = np.append(lifts.order.place, np.int32(NO_PARTNER))  # NO_PARTNER finds itself.

    def work(judge: Judge, start: int, stop: int) -> None:
        judge(
            place.take(owners[start:stop]), place.take(partners[start:stop]), outcomes[start:stop]
        )

    job.with_scratch("trying insertions", len(owners), lambda: Judge(lifts), work)
    return outcomes


def measure_insertion(lifts: Lifts, partners: Array, job: Job) -> Insertion:
    node_count = len(partners)
    owners = np.arange(node_count, dtype=np.int32)
    outcomes = judge_partners(lifts, owners, partners.reshape(node_count, -1), job)
    outcomes = outcomes.reshape(partners.shape)
    totals = job.with_scratch(
        "counting dependencies",
        node_count,
        lambda: np.zeros((node_count, 2), np.int64),
        lambda degrees, start, stop: _tally(partners, outcomes, degrees, start, stop),
    )
    in_total, out_total = sum(totals[1:], totals[0]).T.copy()
    return Insertion(partners, outcomes, in_total, out_total)


def insertion_dependencies(owners: Array, partners: Array, outcomes: Array) -> Array:
    """Sorted, distinct (source, target) rows: joining the two raises the target."""
    owners = np.broadcast_to(owners.reshape(-1, *[1] * (partners.ndim - 1)), partners.shape)
    owner_rises, partner_rises = outcomes & OWNER_RISES > 0, outcomes & PARTNER_RISES > 0
    return distinct_pairs(
        np.append(partners[owner_rises], owners[partner_rises]),
        np.append(owners[owner_rises], partners[partner_rises]),
    )


@kernel
def _find_lifts(lifts: Lifts, walk: Walk, start: int, stop: int) -> None:
    """Go through the order backwards, so that later neighbours are usually known.

    One that another thread has not finished still needs _UNMET, which only costs a walk.
    """
    order = lifts.order
    for index in range(start, stop):
        u = len(order.core) - 1 - index
        if order.later_degree[u] < order.core[u]:
            continue
        needs = gives = 0
        for later in order.later[order.offsets[u] : order.offsets[u + 1]]:
            needs |= lifts.needs[later]
            gives |= lifts.gives[later]
        verdict = RISES
        if needs & ~gives:
            verdict = walk_from(order, walk, u, HIGHER, ONE_EDGE)
            risen = end_walk(walk, lifts.landmark)
            if verdict == RISES:
                needs, gives = 0, risen
        lifts.gives[u] = gives
        lifts.needs[u] = needs & ~gives
        order.verdict[u] = verdict


@kernel
def _judge(
    lifts: Lifts,
    shell_start: Array,
    walk: Walk,
    walked_at: Array,
    owners: Array,
    partners: Array,
    outcomes: Array,
) -> None:
    """Nodes come as places. `walked_at` has the column of each one's last walk: pairs repeat."""
    order = lifts.order
    for row in range(len(owners)):
        here = np.int64(owners[row])
        first, end = shell_start[order.core[here]], shell_start[order.core[here] + 1]
        for column in range(partners.shape[1]):
            there = np.int64(partners[row, column])
            if there == NO_PARTNER:
                continue
            u, v = (here, there) if here < there else (there, here)
            outcome = 0
            if u < first or v >= end:
                if order.verdict[u] == RISES:
                    outcome = OWNER_RISES if u == here else PARTNER_RISES
            elif order.verdict[u] < v:
                pass  # u's own walk failed before it could meet v.
            elif not (lifts.needs[u] | lifts.needs[v]) & ~(lifts.gives[u] | lifts.gives[v]):
                outcome = BOTH_RISE
            elif walked_at[there] < column and partners[row, walked_at[there]] == there:
                outcome = outcomes[row, walked_at[there]]
            else:
                walked_at[there] = column
                outcome = BOTH_RISE if walk_from(order, walk, u, v, ONE_EDGE) == RISES else 0  # type: ignore[arg-type]
                end_walk(walk, lifts.landmark)
            outcomes[row, column] = outcome


@kernel
def _tally(partners: Array, outcomes: Array, degrees: Array, start: int, stop: int) -> None:
    """Add up (in, out) degrees. A pair that both ends drew in one trial counts once."""
    _, trials, width = partners.shape
    for owner in range(start, stop):
        for trial in range(trials):
            for place in range(width):
                outcome, partner = outcomes[owner, trial, place], partners[owner, trial, place]
                if outcome and partner < owner:
                    for other_place in range(width):
                        outcome *= partners[partner, trial, other_place] != owner
                if outcome:
                    owner_rises, partner_rises = outcome & OWNER_RISES, outcome >> 1
                    degrees[owner, 0] += owner_rises
                    degrees[partner, 1] += owner_rises
                    degrees[partner, 0] += partner_rises
                    degrees[owner, 1] += partner_rises
