"""Decides for pairs of nodes which of the two ends rise when the pair becomes an edge.

Pairs come in rows: an *owner* and the *partners* that it drew, padded with NO_PARTNER. Let u be a
pair's earlier end in the peeling order, and v the later. If v is in a higher shell, only u can
rise, and u's verdict says whether it does. If they share a shell, both rise or neither. Most such
pairs are settled by what was learnt with the verdicts. The rest get a walk each, or are all judged
together by halving if a sample shows that their walks would be long.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from coretui.measures.candidates import NO_PARTNER
from coretui.measures.insertion.order import RISES, Order
from coretui.measures.insertion.pair_halving import find_rising_pairs, undecided_pairs
from coretui.measures.insertion.pruned_walk import (
    PrunedWalk,
    Reachability,
    has_lone_path,
    new_pruned_walk,
    rise_together,
)
from coretui.measures.insertion.sweep import Certificates
from coretui.measures.insertion.verdicts import Verdicts, keeping_no_partner
from coretui.measures.insertion.walk import (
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

# The bits of a pair's outcome.
NEITHER_RISES = 0
OWNER_RISES = 1
PARTNER_RISES = 2
BOTH_RISE = OWNER_RISES | PARTNER_RISES

# So many pairs are walked to estimate the cost of all, in parts with a check for cancel between.
_SAMPLED_PAIRS = 4096
_SAMPLE_PARTS = 16
# Halving has a cost for every pair, so it is tried only if the walks are
# estimated to take more steps than these, in all and per pair.
_HALVING_FROM_STEPS = 20_000_000
_HALVING_FROM_STEPS_PER_PAIR = 32


class Judge:
    """Judges pairs of positions by full or by pruned walks. Each thread needs its own."""

    def __init__(self, verdicts: Verdicts) -> None:
        order = verdicts.order
        last_column = np.zeros(len(order.core) + 1, np.int64)
        self.steps = 0
        """The work of all its walks so far."""
        self._pruned_position = verdicts.pruned_position
        self._kernel: Callable[[Array, Array, Array], int]
        if verdicts.reachability is None:
            shell_start = np.searchsorted(order.core, np.arange(order.core[-1] + 2))
            self._kernel = partial(
                _judge_by_full_walks,
                order,
                verdicts.certificates,
                shell_start,
                new_walk(order),
                last_column,
            )
        else:
            pruned = new_pruned_walk(verdicts.reachability)
            self._kernel = partial(
                _judge_by_pruned_walks, verdicts.reachability, pruned, last_column
            )

    def __call__(self, owners: Array, partners: Array, outcomes: Array) -> None:
        """Fill in the outcome of joining each owner to each partner in its row.

        Both are int32 positions in `verdicts.order`. No pair may be an edge already.
        """
        if self._pruned_position is not None:
            owners = self._pruned_position.take(owners)
            partners = self._pruned_position.take(partners)
        self.steps += self._kernel(owners, partners, outcomes)


class RowJudge:
    """Judges the pairs of each owner with each partner in its row, some rows at a time.

    Owners and partners are nodes here, not positions. If halving pays, that is done at once, for
    all rows. Threads may share one of these, each with a `Judge` of its own.
    """

    def __init__(
        self,
        verdicts: Verdicts,
        owners: Array,
        partners: Array,
        job: Job,
        halving_steps: float | None = None,
    ) -> None:
        """Prepare to judge these rows.

        `halving_steps` is what halving may spend before it gives way to walks: 0 turns it off, and
        by default a sample decides.
        """
        self._order = verdicts.order
        self._owners = owners
        self._partners = partners
        self._position = keeping_no_partner(verdicts.order.position)
        if halving_steps is None:
            halving_steps = _halving_allowance(verdicts, self._position, owners, partners, job)
        self._rising_keys = None
        if halving_steps:
            self._rising_keys = find_rising_pairs(
                verdicts.order, self._positions_of_rows, len(owners), halving_steps, job
            )

    def outcomes(self, judge: Judge, start: int, stop: int) -> Array:
        """Return the outcomes of the rows from `start` to `stop`."""
        here, there = self._positions_of_rows(start, stop)
        outcomes = np.zeros(there.shape, np.uint8)
        if self._rising_keys is not None:
            is_halved, keys = undecided_pairs(self._order, here, there)
            outcomes[is_halved] = BOTH_RISE * _occurrences(self._rising_keys, keys)
            there[is_halved] = NO_PARTNER  # The judge then skips them.
        judge(here, there, outcomes)
        return outcomes

    def _positions_of_rows(self, start: int, stop: int) -> tuple[Array, Array]:
        owners = self._position.take(self._owners[start:stop])
        partners = self._position.take(self._partners[start:stop])
        return owners, partners


def judge_partners(
    verdicts: Verdicts, owners: Array, partners: Array, job: Job, halving_steps: float | None = None
) -> Array:
    """Return the outcomes of all rows at once, using all threads. The rest is as for `RowJudge`."""
    rows = RowJudge(verdicts, owners, partners, job, halving_steps)
    outcomes = np.empty(partners.shape, np.uint8)

    def work(judge: Judge, start: int, stop: int) -> None:
        outcomes[start:stop] = rows.outcomes(judge, start, stop)

    job.with_scratch("trying insertions", len(owners), lambda: Judge(verdicts), work)
    return outcomes


def _occurrences(sorted_keys: Array, keys: Array) -> Array:
    """Return how often each of `keys` occurs among `sorted_keys`."""
    return np.searchsorted(sorted_keys, keys, side="right") - np.searchsorted(sorted_keys, keys)


def _halving_allowance(
    verdicts: Verdicts, position: Array, owners: Array, partners: Array, job: Job
) -> float:
    """Estimate from a sample the steps that all walks would take, or return 0 if those are few."""
    if partners.size < _SAMPLED_PAIRS:
        return 0
    judge = Judge(verdicts)
    sample = np.random.default_rng(0).integers(partners.size, size=_SAMPLED_PAIRS)
    for part in np.split(sample, _SAMPLE_PARTS):
        job.check()
        rows, columns = np.divmod(part, partners.shape[1])
        there = position[partners[rows, columns]].reshape(-1, 1)
        judge(position[owners[rows]], there, np.zeros(there.shape, np.uint8))
    steps = judge.steps * partners.size / _SAMPLED_PAIRS
    if steps > max(_HALVING_FROM_STEPS, _HALVING_FROM_STEPS_PER_PAIR * partners.size):
        return steps
    return 0


@kernel
def _judge_by_full_walks(
    order: Order,
    certificates: Certificates,
    shell_start: Array,
    walk: Walk,
    last_column: Array,
    owners: Array,
    partners: Array,
    outcomes: Array,
) -> int:
    """Fill in `outcomes` for rows of positions, and return the steps taken.

    An owner often draws one partner in several trials. `last_column` has the column in which each
    partner was last walked, so that the outcome can be copied if that was in the same row.
    """
    bit, requires, ensures = certificates
    steps = 0
    for row in range(len(owners)):
        owner = np.int64(owners[row])
        shell_first = shell_start[order.core[owner]]
        shell_end = shell_start[order.core[owner] + 1]
        for column in range(partners.shape[1]):
            partner = np.int64(partners[row, column])
            if partner == NO_PARTNER:
                continue
            u, v = (owner, partner) if owner < partner else (partner, owner)
            outcome = NEITHER_RISES
            if u < shell_first or v >= shell_end:  # They are in different shells.
                if order.verdict[u] == RISES:
                    outcome = OWNER_RISES if u == owner else PARTNER_RISES
            elif order.verdict[u] < v:  # u's own walk failed before it could meet v.
                outcome = NEITHER_RISES
            elif not (requires[u] | requires[v]) & ~(ensures[u] | ensures[v]):
                outcome = BOTH_RISE
            elif last_column[partner] < column and partners[row, last_column[partner]] == partner:
                outcome = outcomes[row, last_column[partner]]
            else:
                last_column[partner] = column
                if walk_from(order, walk, u, v, ONE_EDGE) == RISES:  # type: ignore[arg-type]
                    outcome = BOTH_RISE
                steps += walk.sizes[SEEN_COUNT] + walk.sizes[LINK_COUNT]
                end_walk(walk, bit)
            outcomes[row, column] = outcome
    return steps


@kernel
def _judge_by_pruned_walks(
    reachability: Reachability,
    pruned: PrunedWalk,
    last_column: Array,
    owners: Array,
    partners: Array,
    outcomes: Array,
) -> int:
    """Do what `_judge_by_full_walks` does, for positions in `reachability.order`."""
    order = reachability.order
    steps_before = pruned.steps[0]
    for row in range(len(owners)):
        owner = np.int64(owners[row])
        for column in range(partners.shape[1]):
            partner = np.int64(partners[row, column])
            if partner == NO_PARTNER:
                continue
            u, v = (owner, partner) if owner < partner else (partner, owner)
            outcome = NEITHER_RISES
            if order.verdict[u] < v:  # u's own walk failed before it could meet v.
                outcome = NEITHER_RISES
            elif order.core[u] < order.core[v]:
                if order.verdict[u] == RISES:
                    outcome = OWNER_RISES if u == owner else PARTNER_RISES
            elif has_lone_path(reachability, u, v):  # type: ignore[arg-type]
                outcome = NEITHER_RISES
            elif last_column[partner] < column and partners[row, last_column[partner]] == partner:
                outcome = outcomes[row, last_column[partner]]
            else:
                last_column[partner] = column
                if rise_together(reachability, pruned, u, v):  # type: ignore[arg-type]
                    outcome = BOTH_RISE
            outcomes[row, column] = outcome
    return pruned.steps[0] - steps_before
