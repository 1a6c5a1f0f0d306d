"""Improves a plan by simulated annealing.

A *trial* takes up to two edges out of the plan and puts as many others in. It is kept if it is safe
and does not raise the exposure, and otherwise with a chance that shrinks as the search cools. Two
edges at a time let it find pairs that help only together.
"""

import math
from typing import NamedTuple

import numpy as np

from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.streams import below, uniform
from coretui.whatif.hardening.counting import recount
from coretui.whatif.hardening.draft import WORK_PER_CALL, Draft
from coretui.whatif.hardening.partners import (
    NO_PARTNER,
    Partners,
    can_join,
    measure_saving,
    pop_edge,
    push_edge,
    shortlist_of,
)
from coretui.whatif.hardening.safety import would_rise
from coretui.whatif.hardening.support_graph import (
    EXPOSURE,
    WORK,
    SupportGraph,
    discard,
    keep,
)
from coretui.whatif.maintenance import as_int64

MOST_EXCHANGED = 2
# The temperature starts and ends at these shares of what one of the plan's weaker edges saves.
_FIRST_TEMPERATURE = 0.1
_LAST_TEMPERATURE = 0.02
_WEAKER_PERCENTILE = 20
_COOLING_STEPS = 200
# The chances of the kinds of trial. The rest move one end of an edge to a peer of that end.
_SWAP_CHANCE = 0.35
_REPARTNER_CHANCE = 0.25
_DOUBLE_SWAP_CHANCE = 0.15
# Before this share of the trials, one node's saving and one edge's worth are measured again.
_REFRESH_CHANCE = 0.2
# An edge to give up, a node to support and a peer to join are each the best of this many draws.
_TOURNAMENT = 3
_HIGHER_PARTNER_CHANCE = 0.3
# What a trial costs besides its searches: random draws and bookkeeping.
_WORK_PER_TRIAL = 60


class _Annealer(NamedTuple):
    """The state of the search, beyond the plan itself."""

    targets: Array
    """The nodes to draw from, those that saved the most at the start first."""
    worth: Array
    """For each row of the plan, what its edge saved when that was last measured."""
    taken: Array
    """The edges that the present trial has taken out."""
    taken_worth: Array
    best_plan: Array
    best: Array
    """The lowest exposure seen, and the size of the plan that had it."""


def anneal(draft: Draft, budget: int, targets: Array, allowance: int) -> None:
    """Search with about `allowance` work, and leave the draft as the best plan that was seen."""
    worth = np.zeros(len(draft.partners.plan), np.int64)
    annealer = _Annealer(
        targets,
        worth,
        taken=np.empty((MOST_EXCHANGED, 2), np.int64),
        taken_worth=np.empty(MOST_EXCHANGED, np.int64),
        best_plan=draft.partners.plan.copy(),
        best=np.array([draft.exposure, len(draft)]),
    )
    worth[: len(draft)] = [draft.worth_of(edge) for edge in draft.edges()]
    scale = max(1.0, float(np.percentile(worth[: max(1, len(draft))], _WEAKER_PERCENTILE)))

    began = draft.work
    draft.job.begin("improving the plan", _COOLING_STEPS)
    shares = np.geomspace(_FIRST_TEMPERATURE, _LAST_TEMPERATURE, _COOLING_STEPS)
    for stage, share in enumerate(shares.tolist(), start=1):
        limit = began + allowance * stage // _COOLING_STEPS
        while draft.work < limit and annealer.best[0] > 0:
            draft.prepare()
            stop = min(limit, draft.work + WORK_PER_CALL)
            _run_trials(draft.graph, draft.partners, annealer, budget, share * scale, stop)
        draft.job.advance()
    draft.become(annealer.best_plan[: annealer.best[1]].tolist())


@step
def _take_out(
    graph: SupportGraph, partners: Partners, annealer: _Annealer, row: int, at: int
) -> None:
    """Take the edge of a row out of the plan, and note it at place `at` of `taken`."""
    last = partners.plan_size[0] - 1
    for end in range(2):
        annealer.taken[at, end] = partners.plan[row, end]
        partners.plan[row, end] = partners.plan[last, end]
        partners.plan[last, end] = annealer.taken[at, end]
    annealer.taken_worth[at] = annealer.worth[row]
    annealer.worth[row] = annealer.worth[last]
    pop_edge(graph, partners)


@step
def _put_back(graph: SupportGraph, partners: Partners, annealer: _Annealer, count: int) -> None:
    """Return the edges that were taken out to the plan."""
    for at in range(count):
        annealer.worth[partners.plan_size[0]] = annealer.taken_worth[at]
        push_edge(graph, partners, annealer.taken[at, 0], annealer.taken[at, 1])
    discard(graph)


@step
def _draw_weak_row(partners: Partners, annealer: _Annealer, draws: int) -> int:
    """Return the row of the edge that is worth least among a few drawn at random."""
    weakest = below(partners.stream, partners.plan_size[0])
    for _ in range(draws - 1):
        row = below(partners.stream, partners.plan_size[0])
        if annealer.worth[row] < annealer.worth[weakest]:
            weakest = row
    return weakest


@step
def _draw_target(partners: Partners, annealer: _Annealer, draws: int) -> int:
    """Return the node that saves most among a few, which are drawn with a bias to the first."""
    best = as_int64(NO_PARTNER)
    for _ in range(draws):
        node = annealer.targets[int(uniform(partners.stream) ** 3 * len(annealer.targets))]
        if best == NO_PARTNER or partners.saving[node] > partners.saving[best]:
            best = node
    return best


@step
def _draw_peer_or_self(graph: SupportGraph, partners: Partners, node: int) -> int:
    """Return a random neighbour in the node's shell, or the node itself: it may need two edges."""
    at = below(partners.stream, graph.peer_count[node] + 1)
    if at == graph.peer_count[node]:
        return node
    return as_int64(graph.pool[graph.start[node] + at])


@step
def _draw_partner(graph: SupportGraph, partners: Partners, node: int) -> int:
    """Return a higher node or a promising peer from the node's shortlist, or NO_PARTNER."""
    at = shortlist_of(graph, partners, node)
    row = partners.shortlists[at]
    peer_count = partners.peer_count[at]
    higher_count = partners.length[at] - peer_count
    if higher_count and (not peer_count or uniform(partners.stream) < _HIGHER_PARTNER_CHANCE):
        return as_int64(row[peer_count + below(partners.stream, higher_count)])
    best = as_int64(NO_PARTNER)
    if not peer_count:
        return best
    for _ in range(1 + below(partners.stream, 3 * _TOURNAMENT)):
        peer = as_int64(row[below(partners.stream, peer_count)])
        if best == NO_PARTNER or partners.saving[peer] > partners.saving[best]:
            best = peer
    return best


@step
def _refresh(graph: SupportGraph, partners: Partners, annealer: _Annealer) -> None:
    """Measure again what one node would save, and what one edge of the plan is worth."""
    measure_saving(graph, partners, _draw_target(partners, annealer, as_int64(1)))
    if partners.plan_size[0]:
        row = below(partners.stream, partners.plan_size[0])
        _take_out(graph, partners, annealer, row, as_int64(0))
        annealer.taken_worth[0] = recount(graph) - graph.counters[EXPOSURE]
        _put_back(graph, partners, annealer, as_int64(1))


@step
def _begin_trial(
    graph: SupportGraph, partners: Partners, annealer: _Annealer, budget: int
) -> tuple[int, int, int]:
    """Choose a kind of trial and take its edges out.

    Return how many were taken out, how many are to be added, and the first node to support.
    """
    kind = uniform(partners.stream)
    is_swap = kind < _SWAP_CHANCE + _DOUBLE_SWAP_CHANCE or not partners.plan_size[0]
    adding = 2 if kind < _DOUBLE_SWAP_CHANCE and budget > 1 else 1
    taking = max(0, partners.plan_size[0] + adding - budget) if is_swap else 1
    for at in range(taking):
        row = _draw_weak_row(partners, annealer, as_int64(_TOURNAMENT if is_swap else 1))
        _take_out(graph, partners, annealer, row, at)
    if is_swap:
        draws = 1 + below(partners.stream, _TOURNAMENT)
        return taking, adding, _draw_target(partners, annealer, draws)
    # An edge between peers supports both its ends, and either may keep that support.
    lower = annealer.taken[0, 0]
    other = annealer.taken[0, 1]
    takes_other = graph.core[lower] == graph.core[other] and uniform(partners.stream) < 0.5
    node = other if takes_other else lower
    if kind >= _SWAP_CHANCE + _DOUBLE_SWAP_CHANCE + _REPARTNER_CHANCE:
        node = _draw_peer_or_self(graph, partners, node)
    return taking, adding, node


@step
def _try(
    graph: SupportGraph, partners: Partners, annealer: _Annealer, budget: int, temperature: float
) -> None:
    """Make one trial, and keep it or undo it."""
    taken, adding, node = _begin_trial(graph, partners, annealer, budget)
    first_new = partners.plan_size[0]
    for _ in range(adding):
        other = _draw_partner(graph, partners, node)
        if other != NO_PARTNER and can_join(graph, partners, node, other):
            push_edge(graph, partners, node, other)
        node = _draw_peer_or_self(graph, partners, node)
    is_kept = partners.plan_size[0] == first_new + adding
    rise = 0
    if is_kept:
        rise = recount(graph) - graph.counters[EXPOSURE]
        is_kept = rise <= -temperature * math.log(1 - uniform(partners.stream))
    for row in range(first_new, partners.plan_size[0]):
        is_kept = is_kept and not would_rise(graph, partners.plan[row, 0])
    if not is_kept:
        while partners.plan_size[0] > first_new:
            pop_edge(graph, partners)
        _put_back(graph, partners, annealer, taken)
        return
    keep(graph)
    # Until they are measured, the new edges count as worth what the trial shows.
    given_up = annealer.taken_worth[0] if taken else 0
    for row in range(first_new, partners.plan_size[0]):
        annealer.worth[row] = given_up - rise


@kernel
def _run_trials(
    graph: SupportGraph,
    partners: Partners,
    annealer: _Annealer,
    budget: int,
    temperature: float,
    work_limit: int,
) -> None:
    """Make trials until the work reaches a limit, and note the best plan on the way."""
    while graph.counters[WORK] < work_limit:
        graph.counters[WORK] += _WORK_PER_TRIAL
        if uniform(partners.stream) < _REFRESH_CHANCE:
            _refresh(graph, partners, annealer)
        _try(graph, partners, annealer, budget, temperature)
        if graph.counters[EXPOSURE] < annealer.best[0]:
            annealer.best[0] = graph.counters[EXPOSURE]
            annealer.best[1] = partners.plan_size[0]
            graph.counters[WORK] += partners.plan_size[0]
            for row in range(partners.plan_size[0]):
                annealer.best_plan[row, 0] = partners.plan[row, 0]
                annealer.best_plan[row, 1] = partners.plan[row, 1]
