"""Improves a plan by simulated annealing: many small trials, of which bad ones are sometimes kept.

The budget is a soft limit here. The annealer maximises the score minus a *penalty* on the plan's
*cost*, which is what it uses of the budget. The penalty is scaled by a *price* per edit,
which rises while the plan is over its budget and goes down while it is under. So a move of several
edits can come in before it is known which others must go. Only plans within the budget are saved
as the best.

A trial that makes things worse by d is kept with the chance exp(-d / (temperature × price)), which
is the Metropolis rule. `proposals.py` makes the trials.

The cost is the number of edits, except in a search over half-edges (see `half_edges.py`). There it
is counted in half-edges, and one that cannot be paired costs two.
"""

import math
from typing import NamedTuple

import numpy as np

from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.streams import below, uniform
from coretui.whatif.maintenance import as_int64
from coretui.whatif.planner.draft import Draft, Guide
from coretui.whatif.planner.half_edges import Pairing, new_pairing, pair_half_edges
from coretui.whatif.planner.proposals import propose
from coretui.whatif.planner.trial_graph import (
    HALF_EDGE,
    TrialGraph,
    begin_trial,
    record,
    roll_back,
    trial_gain,
)

_STATE = record(
    price=np.float64,
    cost=np.int64,  # Of the draft, with `unpaired`.
    unpaired=np.int64,  # What unpaired half-edges added to the cost when they were last paired.
    best_score=np.int64,
    best_size=np.int64,
)

TRIAL_WORK = 120
"""The work that is charged for any trial, so that even those which do nothing use up work."""
# A trial is charged one more step for this many rows of the draft, which it goes through.
_ROWS_PER_STEP = 4

# After each trial, the price changes by this share for each edit over or under the budget. Larger
# steps keep the plan nearer to its budget, but leave a new move less time to displace others.
_PRICE_STEP = 0.02
# At most this many edits count in that, so that one long move does not make the price jump.
_MOST_EXCESS = 3
# The step is divided by the budget plus this, since a larger plan takes more trials to adapt.
_PRICE_DAMPING = 10
# The price changes by factors, so it could not recover from near 0.
_LOWEST_PRICE = 0.05

# Pairing takes time quadratic in the number of half-edges. Up to this many are paired in every
# trial that may be kept. With more, the chance of pairing is _PAIRING_RATE over their number.
_FEW_HALF_EDGES = 48
_PAIRING_RATE = 6
# Pairing is skipped if the trial would be rejected even with this many fewer unpaired half-edges.
_LIKELY_PAIRING_GAIN = 2


class Annealer(NamedTuple):
    """What the annealing keeps from one trial to the next, besides the draft."""

    budget: int
    state: Array
    """A single _STATE record."""
    best_rows: Array
    """The best plan so far is the first `best_size` of these."""
    pairing: Pairing


def new_annealer(graph: TrialGraph, draft: Draft, budget: int) -> Annealer:
    state = np.zeros(1, _STATE)
    return Annealer(budget, state, np.empty_like(draft.rows), new_pairing(graph, draft))


@step
def _paired_cost(graph: TrialGraph, draft: Draft, annealer: Annealer, half_edges: int) -> int:
    """Pair the draft's half-edges, and return its cost: two for each edge that they need.

    One unpaired half-edge is forgiven if their number is odd, since the next one may pair with it.
    """
    return 2 * pair_half_edges(graph, draft, annealer.pairing) - half_edges % 2


@step
def _penalty(annealer: Annealer, cost: int) -> float:
    """Return the penalty for a plan of this cost.

    It is quadratic, so each edit is dearer than the last. The one that fills the budget adds
    just the price.
    """
    return float(annealer.state[0].price * cost * cost / (2 * annealer.budget))


@step
def _count_unpaired(
    graph: TrialGraph, draft: Draft, guide: Guide, annealer: Annealer, size: int, limit: float
) -> int:
    """Return what unpaired half-edges add to the cost of a trial that leaves `size` edits.

    Pairing is slow, so the last known number is often returned instead. `limit` is the highest
    penalty at which the trial would be kept.
    """
    known = annealer.state[0].unpaired
    if graph.kind != HALF_EDGE:
        return known
    lowest_likely_cost = size + max(0, known - _LIKELY_PAIRING_GAIN)
    if _penalty(annealer, lowest_likely_cost) > limit:
        return known
    if size > _FEW_HALF_EDGES and below(guide.stream, size) >= _PAIRING_RATE:
        return known
    return _paired_cost(graph, draft, annealer, size) - size


@step
def _delete_undone_rows(draft: Draft) -> None:
    """Close the gaps that undone edits have left in the draft. `is_made` is not updated."""
    size = 0
    for row in range(draft.size[0]):
        draft.rows[size, 0] = draft.rows[row, 0]
        draft.rows[size, 1] = draft.rows[row, 1]
        size += draft.is_made[row]
    draft.size[0] = size


@step
def _run_trial(
    graph: TrialGraph, draft: Draft, guide: Guide, annealer: Annealer, temperature: float
) -> bool:
    """Propose a change, and keep it or roll it back. Return whether the plan has changed."""
    state = annealer.state[0]
    old_size = draft.size[0]
    begin_trial(graph)
    propose(graph, draft, guide, annealer.budget, state.price)
    new_size = as_int64(0)
    for row in range(draft.size[0]):
        new_size += draft.is_made[row]
    # An exponentially distributed loss is tolerated, which is the Metropolis rule.
    tolerated_loss = -temperature * state.price * math.log(1 - uniform(guide.stream))
    highest_penalty = trial_gain(graph) + tolerated_loss + _penalty(annealer, state.cost)
    unpaired = state.unpaired
    is_kept = False
    if new_size != old_size or draft.size[0] != old_size:  # Some edit was undone or added.
        unpaired = _count_unpaired(graph, draft, guide, annealer, new_size, highest_penalty)
        is_kept = _penalty(annealer, new_size + unpaired) <= highest_penalty
    if is_kept:
        state.cost = new_size + unpaired
        state.unpaired = unpaired
        _delete_undone_rows(draft)
    else:
        roll_back(graph)
        draft.size[0] = old_size
    for row in range(draft.size[0]):
        draft.is_made[row] = True
    return is_kept


@step
def _save_as_best(graph: TrialGraph, draft: Draft, annealer: Annealer) -> None:
    """Save the draft as the best plan, unless pairing its half-edges shows it to be over budget."""
    state = annealer.state[0]
    size = draft.size[0]
    if graph.kind == HALF_EDGE:
        state.cost = _paired_cost(graph, draft, annealer, size)
        state.unpaired = state.cost - size
        if state.cost > annealer.budget:
            return
    state.best_score = graph.counters[0].score
    state.best_size = size
    for row in range(size):
        annealer.best_rows[row, 0] = draft.rows[row, 0]
        annealer.best_rows[row, 1] = draft.rows[row, 1]


@step
def _adjust_price(annealer: Annealer) -> None:
    """Raise the price a little if the draft is over its budget, and lower it if under."""
    state = annealer.state[0]
    excess = max(-_MOST_EXCESS, min(state.cost - annealer.budget, _MOST_EXCESS))
    state.price *= 1 + _PRICE_STEP * excess / (annealer.budget + _PRICE_DAMPING)
    state.price = max(state.price, _LOWEST_PRICE)


@kernel
def anneal(
    graph: TrialGraph,
    draft: Draft,
    guide: Guide,
    annealer: Annealer,
    temperature: float,
    work_limit: int,
) -> None:
    """Run trials at one temperature until the graph's count of work reaches `work_limit`."""
    state = annealer.state[0]
    counters = graph.counters[0]
    while counters.work < work_limit:
        old_size = draft.size[0]
        has_changed = _run_trial(graph, draft, guide, annealer, temperature)
        if has_changed and state.cost <= annealer.budget and counters.score > state.best_score:
            _save_as_best(graph, draft, annealer)
        _adjust_price(annealer)
        counters.work += TRIAL_WORK + old_size // _ROWS_PER_STEP
