"""Our method: the best of several starts, improved by a local search.

Every simpler method gives a start, and the result is replayed before it replaces one. So whatever
the search does, no simpler method has a higher score.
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
from coretui.whatif.planner.board import KINDS, STUB
from coretui.whatif.planner.finishing import finished
from coretui.whatif.planner.local_search import LocalSearch
from coretui.whatif.planner.shell_greedy import shell_greedy
from coretui.whatif.problem import Problem
from coretui.whatif.rankings import RANDOM_DRAWS, random_draws

# Work is counted in array steps, not seconds, so that the plan is the same on any machine.
_WORK_PER_EDGE = 4_000
_MOST_WORK = 400_000_000
_MOST_WORK_PER_EDGE = 100
_RANDOM_IS_CLOSE = 1 / 3


class Scored(NamedTuple):
    """A plan, up to the edit after which its score is highest."""

    score: int
    edits: list[Edit]


def search(problem: Problem, simpler: Iterable[list[Edit]]) -> list[list[Edit]]:
    """Our plan, and then our own starts for it, which may be ahead at smaller budgets."""
    draws = random_draws(problem)
    drawn = next(draws)
    if not drawn:
        return [[]]
    problem = replace(problem, budget=len(drawn))  # No more edits than that exist.
    own = [shell_greedy(problem)] if problem.action in EDGE_ACTIONS else []
    starts = [_scored(problem, plan) for plan in (drawn, *own, *simpler)]
    allowance = _allowance(problem)
    if problem.action == "insert" and problem.pairs.common == ANY:
        starts.append(_scored(problem, _improved(problem, STUB, [], allowance)))
        allowance //= 4 if problem.goal.name == "core" else 2
    start = _best(starts).edits
    starts.append(_scored(problem, _improved(problem, KINDS[problem.action], start, allowance)))
    if starts[0].score >= _RANDOM_IS_CLOSE * _best(starts).score:
        # Comparisons show the mean of these, which cannot be above their best.
        starts += [_scored(problem, plan) for plan in islice(draws, RANDOM_DRAWS - 1)]
    return [_finished(problem, _best(starts), allowance // 4), *own]


def _allowance(problem: Problem) -> int:
    edges = problem.graph.edge_count + problem.graph.node_count
    density = 1 + edges / (6 * problem.graph.node_count)  # Each trial is that much dearer.
    wanted = int(_WORK_PER_EDGE * edges * density * math.isqrt(min(problem.budget, 25)))
    return min(wanted, _MOST_WORK + _MOST_WORK_PER_EDGE * edges)


def _improved(problem: Problem, kind: int, start: list[Edit], allowance: int) -> list[Edit]:
    local = LocalSearch(problem, kind, as_rows(start))
    local.survey(allowance // 6)
    local.build(allowance // 3)
    local.improve(allowance)
    return as_edits(problem.action, local.plan())


def _finished(problem: Problem, best: Scored, allowance: int) -> list[Edit]:
    plan = as_edits(problem.action, finished(problem, as_rows(best.edits), allowance))
    scores = problem.scores(plan)
    if scores.max() > scores[-1]:  # The new order has shown an edit that does harm.
        shorter = Scored(int(scores.max()), plan[: np.argmax(scores)])
        return _finished(problem, shorter, allowance) if shorter.score > best.score else best.edits
    return plan if scores[-1] >= best.score else best.edits


def _scored(problem: Problem, plan: list[Edit]) -> Scored:
    scores = problem.scores(plan)
    return Scored(int(scores.max()), plan[: np.argmax(scores)])


def _best(plans: Sequence[Scored]) -> Scored:
    return max(plans, key=lambda plan: (plan.score, -len(plan.edits)))
