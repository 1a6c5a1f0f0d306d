"""Which few edits change the most core numbers, and how do the methods compare?"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from math import isqrt
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.columns import column_named
from coretui.analysis.lists import PairsRequest
from coretui.analysis.whatif import WhatIfRequest, edited
from coretui.runtime.checks import require_whole
from coretui.runtime.errors import InputError, OptionError, count, quote
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.whatif.actions import ACTIONS, NODE_ACTIONS, Action
from coretui.whatif.edits import Edit, Trace
from coretui.whatif.goals import NODES, Goal
from coretui.whatif.maintenance import has_core
from coretui.whatif.methods import GREEDY, RANDOM, Method, method_named, methods_for, our_plans
from coretui.whatif.pairs import AMONG, pairs_among
from coretui.whatif.problem import Problem
from coretui.whatif.rankings import RANDOM_DRAWS, random_draws

DEFAULT_AMONG = "common2"
_MOST_BUDGETS = 20


class Plan(NamedTuple):
    request: "PlanRequest"
    trace: Trace
    """The earlier edits and then the plan's, replayed from the start so that every F is true."""


class Comparison(NamedTuple):
    request: "PlanRequest"
    budgets: Array
    percents: dict[str, Array]
    """Each method's F at those budgets. `random` is the mean of RANDOM_DRAWS draws."""
    scores: dict[str, Array]
    """Likewise, by the plan's goal."""
    longest: int
    """The most edits that any method found to make."""


@dataclass(frozen=True)
class PlanRequest(Request[Plan]):
    action: Action
    budget: int
    method: str = GREEDY.name
    among: str | None = None
    pairs: PairsRequest | None = None
    """For insertion, one of these two says which pairs may be joined."""
    after: tuple[Edit, ...] = ()
    """Edits that come first. The plan is made for the graph that they leave."""
    goal: Goal | None = None
    """None is NODES, without a column for the score."""

    def __post_init__(self) -> None:
        require_whole("the budget", self.budget, 0, 10**9)
        method_named(self.method, self.action)
        choices = (self.among is not None) + (self.pairs is not None)
        if choices > (self.action == "insert"):
            raise OptionError("`among` or else `pairs` chooses the pairs for `insert`")
        if self.among not in (None, *AMONG):
            raise OptionError(f"pairs are among {', '.join(AMONG)}; not {quote(str(self.among))}")

    @classmethod
    def with_one_of(
        cls,
        budgets: Mapping[Action, int | None],
        method: str,
        among: str | None,
        pairs: PairsRequest | None,
        goal: Goal | None = None,
    ) -> "PlanRequest":
        """From the options as users give them: a budget for exactly one action."""
        given = [(action, budget) for action, budget in budgets.items() if budget is not None]
        if len(given) != 1:
            options = ", ".join(f"`{ACTIONS[action].option}`" for action in budgets)
            raise OptionError(f"give a budget for {'just ' * bool(given)}one of {options}")
        return cls(*given[0], method, among, pairs, goal=goal)

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.pairs.inputs if self.pairs else ()

    @property
    def chosen_method(self) -> Method:
        return method_named(self.method, self.action)

    @property
    def starts_longer_plans(self) -> bool:
        """Would any larger budget give this plan first?"""
        return self.chosen_method is not GREEDY or not self.budget

    def with_lists_read(self, analysis: Analysis, job: Job) -> "PlanRequest":
        """For asking more than once: pairs from a pipe can be read only once."""
        pairs = self.pairs and PairsRequest(self.pairs.answer(analysis, job))
        return replace(self, pairs=pairs)

    def answer(self, analysis: Analysis, job: Job) -> Plan:
        problem = problem_for(self, analysis, job)
        chosen = self.chosen_method.choose(problem) if self.budget else []
        return Plan(self, WhatIfRequest((*self.after, *chosen)).answer(analysis, job))


@dataclass(frozen=True)
class ComparisonRequest(Request[Comparison]):
    plan: PlanRequest
    """Its method does not matter."""

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.plan.inputs

    def answer(self, analysis: Analysis, job: Job) -> Comparison:
        plan = self.plan
        problem, budgets = problem_for(plan, analysis, job), _budgets(plan.budget)

        def curve(chosen: Sequence[Edit]) -> _Curve:
            trace = WhatIfRequest((*plan.after, *chosen)).answer(analysis, job)
            own = slice(len(plan.after), None)
            return _Curve(trace.percent(trace.changed[own]), trace.scores(problem.goal)[own])

        curves: dict[str, list[_Curve]] = {}
        for method in methods_for(plan.action):
            with job.labelled(method.name):
                curves[method.name] = list(map(curve, _plans_by(method, problem)))
        every = [each for found in curves.values() for each in found]
        points = {
            name: np.mean([each.at(budgets) for each in found], axis=0)
            for name, found in curves.items()
        }
        points[GREEDY.name] = _best_points(every, budgets)
        percents, scores = ({name: both[row] for name, both in points.items()} for row in (0, 1))
        return Comparison(plan, budgets, percents, scores, max(len(c.scores) for c in every) - 1)


class _Curve(NamedTuple):
    """Of one plan, after each number of its edits from 0."""

    percents: Array
    scores: Array

    def at(self, steps: Array) -> Array:
        return np.array(self)[:, np.minimum(steps, len(self.scores) - 1)]


def _plans_by(method: Method, problem: Problem) -> Iterable[list[Edit]]:
    if method is RANDOM:
        return islice(random_draws(problem), RANDOM_DRAWS)
    return our_plans(problem) if method is GREEDY else [method.choose(problem)]


def _best_points(curves: Sequence[_Curve], budgets: Array) -> Array:
    """The default method's. The last is its plan, which is the first of `curves`.

    That plan is made for the whole budget. For a smaller one the method would start from the best
    of all the others, so each earlier point is the best plan to hand with at most so many edits.
    """
    points = curves[0].at(budgets)
    for index, budget in enumerate(budgets[:-1].tolist()):
        for curve in curves:
            steps = np.argmax(curve.scores[: budget + 1])
            if curve.scores[steps] > points[1, index]:
                points[:, index] = curve.percents[steps], curve.scores[steps]
    return points


def problem_for(request: PlanRequest, analysis: Analysis, job: Job) -> Problem:
    own = request.pairs.answer(analysis, job) if request.pairs else None
    now = edited(analysis, request.after)
    fate = {edit.u: edit.action for edit in request.after if edit.action in NODE_ACTIONS}
    removed = tuple(node for node, action in fate.items() if action == "remove-node")
    among = (request.among or DEFAULT_AMONG) if own is None else own
    problem = Problem(
        request.action,
        request.budget,
        now.graph,
        now.cores(job),
        before=analysis.cores(job).core,
        pairs=pairs_among(now.graph, among, removed),
        removal=lambda: now.removal(job),
        measure=lambda name: column_named(name).values(now, job),
        seed=analysis.seed,
        job=job,
        goal=request.goal or NODES,
        anchored=tuple(node for node, action in fate.items() if action == "anchor"),
        removed=removed,
    )
    if problem.goal.name == "core" and problem.budget:
        _require_reachable(problem)
    return problem


def _require_reachable(problem: Problem) -> None:
    core, k, budget = problem.live_graph().core, problem.goal.k, problem.budget
    top = int(max(problem.before.max(), core[has_core(core)].max(initial=0)))
    kind = ACTIONS[problem.action]
    if kind.direction < 0:
        if k > top:
            raise InputError(f"there is no {k:,}-core to shrink: the max core is {top:,}")
        return
    if problem.action == "anchor":
        reach = min(top + budget, int(problem.graph.degree.max()))
    else:
        # For j more levels, the first node to be peeled lacks j edges, the next j - 1, and so on.
        reach = min(top + (isqrt(8 * budget + 1) - 1) // 2, problem.graph.node_count - 1)
    if k > max(reach, top):
        edits = count(budget, f"{kind.done} {kind.thing}")
        raise InputError(
            f"no node can join the {k:,}-core: the max core is {top:,}, "
            f"and with {edits} it is at most {max(reach, top):,}"
        )


def _budgets(largest: int) -> Array:
    """Round numbers: 50, 100, ... for the paper's 1,000."""
    steps = (digit * 10**power for power in range(10) for digit in (1, 2, 5))
    step = next(step for step in steps if step * _MOST_BUDGETS >= largest and step != 20)
    return np.append(np.arange(step, largest, step), largest)
