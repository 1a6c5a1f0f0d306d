"""Runs the default method: it takes the best of several starting plans, and improves on that.

Every simpler method gives a start, and each plan is replayed for its true score before it replaces
another. So whatever the local search does, no simpler method has a higher score.

Each stage has an *allowance* of work. That is counted in array steps, not seconds, so that the plan
is the same on any machine.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from coretui.whatif.actions import EDGE_ACTIONS
from coretui.whatif.edits import Edit, as_edits, as_rows
from coretui.whatif.pairs import ANY
from coretui.whatif.planner.bounds import score_bound
from coretui.whatif.planner.finishing import fill_and_order
from coretui.whatif.planner.greedy_start import greedy_start
from coretui.whatif.planner.local_search import LocalSearch
from coretui.whatif.planner.ordering import best_prefixes_first
from coretui.whatif.planner.trial_graph import HALF_EDGE, KINDS
from coretui.whatif.problem import Problem
from coretui.whatif.rankings import RANDOM_DRAWS, random_draws

# These set the allowance for annealing, and so trade time against the score. It grows with the
# graph's size, which is its edges plus its nodes.
_WORK_PER_EDGE = 4_000
# A trial is dearer in a denser graph, so the allowance is doubled at this size per node.
_DOUBLING_DENSITY = 6
# It also grows with the root of the budget, up to this budget.
_LARGEST_COUNTED_BUDGET = 25
# Its upper limit is a fixed amount and a little per edge, so that large graphs do not take long.
_MOST_WORK = 400_000_000
_MOST_WORK_PER_EDGE = 100

# The other stages get that allowance divided by these.
_SURVEY_DIVISOR = 6
_BUILD_DIVISOR = 3
_ORDERING_DIVISOR = 4
_REORDERING_DIVISOR = 8
# After a search over half-edges, that over edges only refines its result, and gets less.
_REFINING_DIVISOR = 2
_REFINING_DIVISOR_FOR_ONE_CORE = 4

# All random draws are scored only if the first reaches this share of the best score. Otherwise
# their mean is very unlikely to be ahead, and scoring them would waste time.
_RANDOM_IS_CLOSE = 1 / 3


class _Scored(NamedTuple):
    """A plan, cut off after the edit at which its score is highest, and that score."""

    score: int
    edits: list[Edit]


def search(problem: Problem, simpler: Iterable[list[Edit]]) -> list[list[Edit]]:
    """Return our plan, which scores at least as high as each of the `simpler` plans.

    It is followed by the same edits in their earlier order and, for edges, by the greedy start. A
    comparison of methods needs those, since some of their prefixes may score more than ours.
    """
    draws = random_draws(problem)
    first_draw = next(draws)
    if not first_draw:
        return [[]]
    problem = replace(problem, budget=len(first_draw))  # No more edits than that exist.
    own_starts = [greedy_start(problem)] if problem.action in EDGE_ACTIONS else []
    plans = [_scored(problem, plan) for plan in (first_draw, *own_starts, *simpler)]
    random_score = plans[0].score

    allowance = _allowance(problem)
    bound = score_bound(problem)
    if problem.action == "insert" and problem.pairs.common_needed == ANY:
        plans.append(_search_locally(problem, HALF_EDGE, [], allowance, bound))
        if problem.goal.name == "core":
            allowance //= _REFINING_DIVISOR_FOR_ONE_CORE
        else:
            allowance //= _REFINING_DIVISOR
    start = _best(plans)
    if start.score < bound:
        plans.append(_search_locally(problem, KINDS[problem.action], start.edits, allowance, bound))

    if random_score >= _RANDOM_IS_CLOSE * _best(plans).score:
        # Comparisons show the mean of these draws, which cannot be above the best of them.
        plans += [_scored(problem, plan) for plan in islice(draws, RANDOM_DRAWS - 1)]
    finished = _finish(problem, _best(plans), allowance // _ORDERING_DIVISOR)
    ordered = best_prefixes_first(problem, finished, allowance // _REORDERING_DIVISOR)
    return [ordered, finished, *own_starts]


def _allowance(problem: Problem) -> int:
    """Return the work that annealing may do for this problem."""
    graph = problem.graph
    size = graph.edge_count + graph.node_count
    density_factor = 1 + size / (_DOUBLING_DENSITY * graph.node_count)
    budget_factor = math.isqrt(min(problem.budget, _LARGEST_COUNTED_BUDGET))
    wanted = int(_WORK_PER_EDGE * size * density_factor * budget_factor)
    return min(wanted, _MOST_WORK + _MOST_WORK_PER_EDGE * size)


def _search_locally(
    problem: Problem, kind: int, start: list[Edit], allowance: int, bound: int
) -> _Scored:
    """Run all stages of a local search with edits of this kind, and return its best plan."""
    local = LocalSearch(problem, kind, as_rows(start))
    local.survey(allowance // _SURVEY_DIVISOR)
    local.build(allowance // _BUILD_DIVISOR)
    local.improve(allowance, bound)
    return _scored(problem, as_edits(problem.action, local.plan()))


def _finish(problem: Problem, best: _Scored, allowance: int) -> list[Edit]:
    """Fill the plan's budget and put its best edits first, unless that would lower its score."""
    plan = as_edits(problem.action, fill_and_order(problem, as_rows(best.edits), allowance))
    scores = problem.scores(plan)
    peak = int(scores.max())
    if peak == scores[-1]:
        return plan if peak >= best.score else best.edits
    # The new order has shown that the last edits do harm. Without them, the plan may be better.
    if peak > best.score:
        return _finish(problem, _Scored(peak, plan[: np.argmax(scores)]), allowance)
    return best.edits


def _scored(problem: Problem, plan: list[Edit]) -> _Scored:
    scores = problem.scores(plan)
    return _Scored(int(scores.max()), plan[: np.argmax(scores)])


def _best(plans: Sequence[_Scored]) -> _Scored:
    """Return the plan with the highest score, and among those the one with the fewest edits."""
    return max(plans, key=lambda plan: (plan.score, -len(plan.edits)))
