"""The insertion dependency graph: v -> u when (u, v) is a candidate and inserting it raises K(u).

With u the earlier end in the peeling order: if v is in a higher shell, only u can rise, and
whether it does is one bit per node. If they share a shell, both rise or neither. Most such pairs
are settled by what the walks for those bits found; the rest get a walk of their own.

Where the walks prove long, as in one huge shell, the graph is peeled again (`short_first`), and
`narrow_walk` answers in that order instead. If they are long even so, as in a lattice, the pairs
go to `pair_halving`. Only such graphs wait for those kernels to compile.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency, distinct_pairs
from coretui.measures.candidates import NO_PARTNER
from coretui.measures.cores import Cores
from coretui.measures.insertion_walk import (
    HIGHER,
    LINKS,
    ONE_EDGE,
    RISES,
    SEEN,
    UNKNOWN,
    Order,
    Walk,
    build_order,
    end_walk,
    new_walk,
    short_places,
    walk_from,
)
from coretui.measures.narrow_walk import (
    NarrowWalk,
    Routes,
    find_routes,
    new_narrow_walk,
    new_routes,
    rise_together,
)
from coretui.measures.pair_halving import find_rising_pairs, open_pairs
from coretui.measures.short_first import peel_short_first
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel

# The bits of a pair's outcome. The owner is the node that drew the partner.
OWNER_RISES = 1
PARTNER_RISES = 2
BOTH_RISE = OWNER_RISES | PARTNER_RISES

# Appended to a table of places, so that NO_PARTNER finds itself.
_NO_PLACE = np.int32(NO_PARTNER)

_LANDMARKS = 62
_UNMET = 1 << _LANDMARKS

# Walks count as long beyond these steps: some for any graph, and some per node and later edge.
FREE_STEPS, _FREE_STEPS_EACH = 2_000_000, 2
# About 10 ms of walking, between checks for cancel.
STEPS_AT_ONCE = 1_000_000
# Halving is tried if a sample of the pairs foretells as many steps, in all and per pair.
_SAMPLED_PAIRS, _HALVING_STEPS, _HALVING_STEPS_EACH = 4096, 20_000_000, 32


class Landmarks(NamedTuple):
    """What one more supporter does for each node. Indexed by place.

    A node with k later neighbours rises with one more supporter if they all rise, and is that
    supporter for each of them. Following this down ends at nodes known to rise and at *short*
    nodes, which have fewer later neighbours. In one huge shell nearly every walk would run on
    to the same few short nodes, so each shell's last 62 are tracked as bits. Any rise whose
    `needs` are among its `gives` is certain without a walk.
    """

    bit: Array
    """The node's own bit, or 0."""
    needs: Array
    """The short nodes that this node's rise waits on; _UNMET for any that has no bit."""
    gives: Array
    """Short nodes that are known to rise if this node does."""


class Lifts(NamedTuple):
    order: Order
    """With every verdict. They are the same on any number of threads."""
    landmarks: Landmarks
    routes: Routes | None = None
    """If the walks proved long, these judge the pairs, and `landmarks` is unfinished."""
    route_place: Array | None = None
    """For each place, the node's place in the order of `routes`."""


class Insertion(NamedTuple):
    partners: Array
    """(node, trial, b): each node's draws."""
    outcomes: Array
    """The same shape: OWNER_RISES and PARTNER_RISES bits."""
    in_total: Array
    out_total: Array
    """Each node's degrees in the dependency graph, summed over the trials."""


def find_lifts(
    adjacency: Adjacency, cores: Cores, job: Job, free_steps: int | None = None
) -> Lifts:
    """`free_steps` says when walks count as long. Below 0, they do from the start."""
    order = build_order(adjacency, cores, job)
    if free_steps is None:
        free_steps = FREE_STEPS + _FREE_STEPS_EACH * (len(order.place) + len(order.later))
    plain = _PlainSweep(order, job)
    plain.advance(free_steps)
    if plain.left:
        routes = new_routes(build_order(adjacency, peel_short_first(adjacency, cores, job), job))
        if _wins_race(routes, plain, free_steps, job):
            route_place = routes.order.place[cores.peel_order]
            plain.finish(routes.order.verdict[route_place] == RISES, free_steps)
            return Lifts(order, plain.landmarks, routes, np.append(route_place, _NO_PLACE))
    return Lifts(order, plain.landmarks)


class _PlainSweep:
    """Finds the verdicts by whole walks, from the last place to the first, some at a time."""

    def __init__(self, order: Order, job: Job) -> None:
        self._order, self._job, self._walk = order, job, new_walk(order)
        self.left = len(order.place)
        short, from_end = short_places(order)
        tracked = from_end < _LANDMARKS
        bit = np.zeros(self.left, np.int64)
        bit[short[tracked]] = 1 << from_end[tracked]
        order.verdict[short] = short
        self.landmarks = Landmarks(bit, np.where(bit, bit, _UNMET), np.zeros(self.left, np.int64))
        job.begin("insertion walks", self.left)

    def advance(self, steps: int) -> None:
        while self.left and steps >= 0:
            before, allowance = self.left, min(steps, STEPS_AT_ONCE)
            self.left, spent = _find_lifts(
                self._order, self.landmarks, self._walk, self.left, allowance
            )
            steps -= spent
            self._job.advance(before - self.left)

    def finish(self, lifts: Array, steps: int) -> None:
        """Give up on each shell that takes more steps: there, any later partner may help."""
        core, verdict = self._order.core, self._order.verdict
        while self.left:
            self.left = int(np.searchsorted(core, core[self.left - 1]))
            self.advance(steps)
        unknown = np.flatnonzero(verdict == UNKNOWN)
        last_in_shell = np.searchsorted(core, core[unknown], side="right") - 1
        verdict[unknown] = np.where(lifts[unknown], RISES, last_in_shell)


def _wins_race(routes: Routes, plain: _PlainSweep, head_start: int, job: Job) -> bool:
    """Give both sweeps equal steps until one is done: in a lattice the plain order is better."""
    narrow, left = new_narrow_walk(routes), len(routes.bit)
    job.begin("insertion walks", left)
    while plain.left:
        before, left = left, find_routes(routes, narrow, left, STEPS_AT_ONCE)
        if not left:
            return True
        job.advance(before - left)
        if narrow.steps[0] > head_start:
            plain.advance(STEPS_AT_ONCE)
    return False


class Judge:
    """One thread's means to judge pairs of places that are not neighbours yet."""

    def __init__(self, lifts: Lifts) -> None:
        order, walked_at = lifts.order, np.zeros(len(lifts.order.place) + 1, np.int64)
        self.steps = 0
        """The work of all its walks so far."""
        self._route_place = lifts.route_place
        self._judge: Callable[[Array, Array, Array], int]
        if lifts.routes is None:
            shell_start = np.searchsorted(order.core, np.arange(order.core[-1] + 2))
            scratch = new_walk(order), walked_at
            self._judge = partial(_judge, order, lifts.landmarks, shell_start, *scratch)
        else:
            narrow = new_narrow_walk(lifts.routes)
            self._judge = partial(_judge_narrowly, lifts.routes, narrow, walked_at)

    def __call__(self, owners: Array, partners: Array, outcomes: Array) -> None:
        """Fill in the outcome of joining each owner to each partner in its row. Both are int32."""
        if self._route_place is not None:
            owners, partners = self._route_place.take(owners), self._route_place.take(partners)
        self.steps += self._judge(owners, partners, outcomes)


def judge_partners(
    lifts: Lifts, owners: Array, partners: Array, job: Job, halving_steps: float | None = None
) -> Array:
    """The same for nodes, on all threads. `halving_steps` is what halving may spend, if any."""
    outcomes = np.zeros(partners.shape, np.uint8)
    place = np.append(lifts.order.place, _NO_PLACE)

    def places(start: int, stop: int) -> tuple[Array, Array]:
        return place.take(owners[start:stop]), place.take(partners[start:stop])

    if halving_steps is None:
        halving_steps = _steps_to_beat(lifts, place, owners, partners, job)
    rising = None
    if halving_steps:
        rising = find_rising_pairs(lifts.order, places, len(owners), halving_steps, job)

    def work(judge: Judge, start: int, stop: int) -> None:
        here, there = places(start, stop)
        if rising is not None:
            is_open, keys = open_pairs(lifts.order, here, there)
            found = np.searchsorted(rising, keys, side="right") - np.searchsorted(rising, keys)
            outcomes[start:stop][is_open] = BOTH_RISE * found
            there[is_open] = NO_PARTNER
        judge(here, there, outcomes[start:stop])

    job.with_scratch("trying insertions", len(owners), lambda: Judge(lifts), work)
    return outcomes


def _steps_to_beat(lifts: Lifts, place: Array, owners: Array, partners: Array, job: Job) -> float:
    """What all the walks would take, going by a sample. 0 if that is too little to matter."""
    if partners.size < _SAMPLED_PAIRS:
        return 0
    judge, chance = Judge(lifts), np.random.default_rng(0)
    sampled = chance.integers(partners.size, size=_SAMPLED_PAIRS)
    for rows, columns in (np.divmod(part, partners.shape[1]) for part in np.split(sampled, 16)):
        job.check()
        there = place[partners[rows, columns]].reshape(-1, 1)
        judge(place[owners[rows]], there, np.zeros(there.shape, np.uint8))
    steps = judge.steps * partners.size / _SAMPLED_PAIRS
    return steps if steps > max(_HALVING_STEPS, _HALVING_STEPS_EACH * partners.size) else 0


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
def _find_lifts(
    order: Order, landmarks: Landmarks, walk: Walk, left: int, allowance: int
) -> tuple[int, int]:
    """Go backwards through the first `left` places. Returns how many remain, and the steps."""
    steps = 0
    while left and steps <= allowance:
        left -= 1
        u = left
        if order.later_degree[u] < order.core[u]:
            continue
        needs = gives = 0
        for later in order.later[order.offsets[u] : order.offsets[u + 1]]:
            needs |= landmarks.needs[later]
            gives |= landmarks.gives[later]
        verdict = RISES
        if needs & ~gives:
            verdict = walk_from(order, walk, u, HIGHER, ONE_EDGE)
            steps += walk.sizes[SEEN] + walk.sizes[LINKS]
            risen = end_walk(walk, landmarks.bit)
            if verdict == RISES:
                needs, gives = 0, risen
        landmarks.gives[u] = gives
        landmarks.needs[u] = needs & ~gives
        order.verdict[u] = verdict
    return left, steps


@kernel
def _judge(
    order: Order,
    landmarks: Landmarks,
    shell_start: Array,
    walk: Walk,
    walked_at: Array,
    owners: Array,
    partners: Array,
    outcomes: Array,
) -> int:
    """Nodes come as places. `walked_at` has the column of each one's last walk: pairs repeat.

    Returns the steps taken.
    """
    (bit, needs, gives), steps = landmarks, 0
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
            elif not (needs[u] | needs[v]) & ~(gives[u] | gives[v]):
                outcome = BOTH_RISE
            elif walked_at[there] < column and partners[row, walked_at[there]] == there:
                outcome = outcomes[row, walked_at[there]]
            else:
                walked_at[there] = column
                outcome = BOTH_RISE if walk_from(order, walk, u, v, ONE_EDGE) == RISES else 0  # type: ignore[arg-type]
                steps += walk.sizes[SEEN] + walk.sizes[LINKS]
                end_walk(walk, bit)
            outcomes[row, column] = outcome
    return steps


@kernel
def _judge_narrowly(
    routes: Routes,
    narrow: NarrowWalk,
    walked_at: Array,
    owners: Array,
    partners: Array,
    outcomes: Array,
) -> int:
    """As `_judge`, for places in the order of the routes."""
    order, before = routes.order, narrow.steps[0]
    for row in range(len(owners)):
        here = np.int64(owners[row])
        for column in range(partners.shape[1]):
            there = np.int64(partners[row, column])
            if there == NO_PARTNER:
                continue
            u, v = (here, there) if here < there else (there, here)
            outcome = 0
            if order.verdict[u] < v:
                pass
            elif order.core[u] < order.core[v]:  # Only RISES lies beyond u's shell.
                outcome = OWNER_RISES if u == here else PARTNER_RISES
            elif walked_at[there] < column and partners[row, walked_at[there]] == there:
                outcome = outcomes[row, walked_at[there]]
            else:
                walked_at[there] = column
                outcome = BOTH_RISE if rise_together(routes, narrow, u, v) else 0  # type: ignore[arg-type]
            outcomes[row, column] = outcome
    return narrow.steps[0] - before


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
