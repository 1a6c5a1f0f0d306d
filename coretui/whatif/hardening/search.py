"""Finds a plan of safe edges that lowers the exposure, and random plans to compare it with."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Graph
from coretui.measures.cores import Cores
from coretui.measures.removal import Removal
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel
from coretui.runtime.streams import new_stream, open_stream, stream_key
from coretui.whatif.hardening.allowed import new_allowed
from coretui.whatif.hardening.annealing import MOST_EXCHANGED, anneal
from coretui.whatif.hardening.draft import Draft, Edge
from coretui.whatif.hardening.greedy import extend_greedily
from coretui.whatif.hardening.ordering import best_order, drop_idle_edges, exposures_along
from coretui.whatif.hardening.partners import new_partners
from coretui.whatif.hardening.support_graph import new_support_graph
from coretui.whatif.hardening.triggers import list_triggers
from coretui.whatif.pairs import LISTED, Pairs

# Each stage may do this much work, and this much more for each edge of the plan.
_LEAST_WORK = 10_000_000
_WORK_PER_EDGE = 500_000
# However costly it is, the saving is measured at this many nodes for each edge of the plan.
_SAMPLED_PER_EDGE = 3
_NO_LIMIT = 2**62
# The annealer draws from this many nodes for each edge of the plan, and from this many more.
_TARGETS_PER_EDGE = 30
_LEAST_TARGETS = 500
# Where cascades are huge, just replaying a greedy plan takes more than this share of the allowance.
# No later stage could then try more than a change or two for each edge, so they are left out.
_MOST_WORK_FOR_A_REPLAY = 0.5
# A random plan ends early once this many draws in a row, or this much work, gave no safe edge.
_MOST_MISSES = 1000
_MOST_WORK_FOR_MISSES = 20_000_000


@dataclass(frozen=True)
class HardeningProblem:
    """What the search is given."""

    graph: Graph
    cores: Cores
    removal: Removal
    pairs: Pairs
    is_counted: Array
    """Marks the nodes whose exposure is to be lowered."""
    budget: int
    seed: int
    job: Job


class Steps(NamedTuple):
    """A plan's edges, and the exposure after each number of them, from 0."""

    edges: list[Edge]
    exposures: list[int]


def harden(problem: HardeningProblem) -> list[Steps]:
    """Return the best plan that was found, and then the greedy plans that it started from."""
    job = problem.job
    draft = _empty_draft(problem, "harden")
    budget = _usable_budget(problem)
    if not budget:
        return [Steps([], [draft.exposure])]
    allowance = _allowance(budget)
    job.begin("finding fragile nodes")
    nodes = _nodes_by_saving(draft, _may_be_joined(problem), budget)
    if not len(nodes):
        return [Steps([], [draft.exposure])]

    first_savings = draft.partners.saving.copy()
    draft.partners.by_core[:] = np.lexsort((-first_savings, draft.graph.core))
    starts = []
    for with_bundles in (False, True):
        job.begin("choosing edges", budget)
        draft.cut_to(0)
        draft.partners.saving[:] = first_savings
        extend_greedily(draft, budget, nodes, with_bundles, allowance)
        began = draft.work
        edges = draft.edges()
        starts.append(Steps(edges, exposures_along(draft, edges)))
        is_costly = draft.work - began > _MOST_WORK_FOR_A_REPLAY * allowance
        if is_costly:
            break
    draft.become(min(starts, key=lambda steps: steps.exposures[-1]).edges)
    if is_costly:
        job.begin("checking the plan")
        drop_idle_edges(draft)
        edges = draft.edges()
    else:
        edges = _improved(draft, budget, nodes)
    return [Steps(edges, exposures_along(draft, edges)), *starts]


def _improved(draft: Draft, budget: int, nodes: Array) -> list[Edge]:
    """Anneal the draft, spend what is then left of the budget, and return its edges in order."""
    targets = nodes[: _LEAST_TARGETS + _TARGETS_PER_EDGE * len(draft)]
    anneal(draft, budget, targets, _allowance(len(draft)))
    draft.job.begin("ordering the plan")
    drop_idle_edges(draft)
    extend_greedily(draft, budget, nodes, with_bundles=True, allowance=_allowance(budget))
    drop_idle_edges(draft)
    return best_order(draft, _allowance(len(draft)))


def random_plans(problem: HardeningProblem, count: int) -> list[Steps]:
    """Return plans of random safe edges, each from a random node to a random allowed partner.

    The first end is one of the counted nodes. Edges elsewhere would be too easy to beat.
    """
    draft = _empty_draft(problem, "random safe edges")
    budget = _usable_budget(problem)
    may_be_joined = _may_be_joined(problem)
    nodes = np.flatnonzero(may_be_joined & problem.is_counted)
    if not len(nodes):
        nodes = np.flatnonzero(may_be_joined)
    plans = []
    problem.job.begin("random safe edges", count)
    for _ in range(count):
        draft.cut_to(0)
        exposures = [draft.exposure]
        while len(nodes) and len(draft) < budget and _add_random_edge(draft, nodes):
            exposures.append(draft.exposure)
        plans.append(Steps(draft.edges(), exposures))
        problem.job.advance()
    return plans


def _add_random_edge(draft: Draft, nodes: Array) -> bool:
    """Draw pairs until one is safe and add it, or say that none has turned up."""
    work_limit = draft.work + _MOST_WORK_FOR_MISSES
    for _ in range(_MOST_MISSES):
        if draft.add_at_random(nodes):
            return True
        if draft.work > work_limit:
            break
    return False


def _allowance(edge_count: int) -> int:
    """Return the work that one stage may do for a plan of so many edges."""
    return _LEAST_WORK + _WORK_PER_EDGE * edge_count


def _may_be_joined(problem: HardeningProblem) -> Array:
    """Mark the nodes that have an edge, and are in one of the user's own pairs if there are any."""
    has_edge: Array = problem.cores.core > 0
    if problem.pairs.common_needed != LISTED:
        return has_edge
    return has_edge & (np.diff(problem.pairs.listed.offsets) > 0)


def _usable_budget(problem: HardeningProblem) -> int:
    """Return the budget, unless it is more than could be safe.

    In a peeling order each node has at most its core number of later neighbours, so a graph has at
    most as many edges as the sum of its core numbers.
    """
    room = int(problem.cores.core.sum(dtype=np.int64)) - problem.graph.edge_count
    return min(problem.budget, room)


def _empty_draft(problem: HardeningProblem, purpose: str) -> Draft:
    triggers = list_triggers(
        problem.graph, problem.cores, problem.removal, problem.is_counted, problem.job
    )
    graph = new_support_graph(problem.graph, problem.cores, triggers, problem.is_counted)
    stream = new_stream()
    _open(stream, stream_key(problem.seed, purpose))
    allowed = new_allowed(problem.pairs, problem.graph.is_left)
    most_edges = _usable_budget(problem) + MOST_EXCHANGED
    return Draft(graph, new_partners(allowed, graph.core, most_edges, stream), problem.job)


def _nodes_by_saving(draft: Draft, may_be_joined: Array, budget: int) -> Array:
    """Return the nodes whose support could help, by what one more supporter would save there.

    No node saves more than its triggers add to the exposure. Nodes are measured in the order of
    that bound. If the allowance runs out, an even sample of the rest is measured, since the highest
    bounds often lie side by side. The others are given the sample's median share of their bounds.
    """
    graph = draft.graph
    running_sum = np.append(0, np.cumsum(graph.corona_exposure[graph.triggers]))
    bound = np.diff(running_sum[graph.trigger_offsets])
    nodes = np.flatnonzero((bound > 0) & may_be_joined)
    nodes = nodes[np.argsort(-bound[nodes], kind="stable")]
    rest = nodes[draft.measure_savings(nodes, _allowance(budget)) :]
    saving = draft.partners.saving
    if len(rest):
        stride = math.ceil(len(rest) / (_SAMPLED_PER_EDGE * budget))
        sample = rest[::stride].copy()
        draft.measure_savings(sample, _NO_LIMIT)
        unmeasured = np.setdiff1d(rest, sample)
        saving[unmeasured] = bound[unmeasured] * np.median(saving[sample] / bound[sample])
    return nodes[np.argsort(-saving[nodes], kind="stable")]


@kernel
def _open(stream: Array, key: np.uint64) -> None:
    """Run `open_stream` for Python, which cannot call a step."""
    open_stream(stream, key, 0, 0)
