"""Finds a plan of safe edges that lowers the exposure, and random plans to compare it with."""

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
from coretui.whatif.pairs import Pairs

# Each stage may do this much work, and this much more for each edge of the plan.
_LEAST_WORK = 10_000_000
_WORK_PER_EDGE = 500_000
# The annealer draws from this many nodes for each edge of the plan, and from this many more.
_TARGETS_PER_EDGE = 30
_LEAST_TARGETS = 500
# A random plan ends early once this many draws in a row have given no safe edge.
_MOST_MISSES = 1000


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
    allowance = _LEAST_WORK + _WORK_PER_EDGE * budget
    job.begin("finding fragile nodes")
    nodes = _nodes_by_saving(draft, allowance)
    if not budget or not len(nodes):
        return [Steps([], [draft.exposure])]

    first_savings = draft.partners.saving.copy()
    draft.partners.by_core[:] = np.lexsort((-first_savings, draft.graph.core))
    starts = []
    for with_bundles in (False, True):
        job.begin("choosing edges", budget)
        draft.become([])
        draft.partners.saving[:] = first_savings
        extend_greedily(draft, budget, nodes, with_bundles, allowance)
        edges = draft.edges()
        starts.append(Steps(edges, exposures_along(draft, edges)))
    draft.become(min(starts, key=lambda steps: steps.exposures[-1]).edges)
    targets = nodes[: _LEAST_TARGETS + _TARGETS_PER_EDGE * len(draft)]
    anneal(draft, budget, targets, _LEAST_WORK + _WORK_PER_EDGE * len(draft))

    job.begin("ordering the plan")
    drop_idle_edges(draft)
    extend_greedily(draft, budget, nodes, with_bundles=True, allowance=allowance)
    drop_idle_edges(draft)
    edges = best_order(draft)
    return [Steps(edges, exposures_along(draft, edges)), *starts]


def random_plans(problem: HardeningProblem, count: int) -> list[Steps]:
    """Return plans of random safe edges, each from a random node to a random allowed partner."""
    draft = _empty_draft(problem, "random safe edges")
    budget = _usable_budget(problem)
    nodes = np.flatnonzero(problem.cores.core)
    plans = []
    problem.job.begin("random safe edges", count)
    for _ in range(count):
        draft.become([])
        exposures = [draft.exposure]
        misses = 0
        while len(nodes) and len(draft) < budget and misses < _MOST_MISSES:
            if draft.add_at_random(nodes):
                exposures.append(draft.exposure)
                misses = 0
            else:
                misses += 1
        plans.append(Steps(draft.edges(), exposures))
        problem.job.advance()
    return plans


def _usable_budget(problem: HardeningProblem) -> int:
    """Return the budget, unless it is more than could be safe.

    In a peeling order each node has at most its core number of later neighbours, so a graph has at
    most as many edges as the sum of its core numbers.
    """
    room = int(problem.cores.core.sum(dtype=np.int64)) - problem.graph.edge_count
    return min(problem.budget, room)


def _empty_draft(problem: HardeningProblem, purpose: str) -> Draft:
    graph = new_support_graph(
        problem.graph, problem.cores, problem.removal, problem.is_counted, problem.job
    )
    stream = new_stream()
    _open(stream, stream_key(problem.seed, purpose))
    allowed = new_allowed(problem.pairs, problem.graph.is_left)
    most_edges = _usable_budget(problem) + MOST_EXCHANGED
    return Draft(graph, new_partners(allowed, graph.core, most_edges, stream), problem.job)


def _nodes_by_saving(draft: Draft, allowance: int) -> Array:
    """Return the nodes whose support could help, by what one more supporter would save there.

    No node saves more than its triggers add to the exposure. Nodes are measured in the order of
    that bound. If the allowance runs out, the others are given the mean share of their bounds.
    """
    graph = draft.graph
    running_sum = np.append(0, np.cumsum(graph.corona_exposure[graph.triggers]))
    bound = np.diff(running_sum[graph.trigger_offsets])
    nodes = np.flatnonzero(bound)
    nodes = nodes[np.argsort(-bound[nodes], kind="stable")]
    done = draft.measure_savings(nodes, allowance)
    saving = draft.partners.saving
    if done < len(nodes):
        measured = nodes[:done]
        unmeasured = nodes[done:]
        saving[unmeasured] = bound[unmeasured] * np.mean(saving[measured] / bound[measured])
    return nodes[np.argsort(-saving[nodes], kind="stable")]


@kernel
def _open(stream: Array, key: np.uint64) -> None:
    """Run `open_stream` for Python, which cannot call a step."""
    open_stream(stream, key, 0, 0)
