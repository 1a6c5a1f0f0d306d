"""Answers the question: how do the methods of planning compare, budget by budget?"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.command import Command
from coretui.analysis.critical import PlanRequest, problem_for
from coretui.analysis.whatif import WhatIfRequest
from coretui.graph.simple import Graph
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.whatif.edits import Edit
from coretui.whatif.methods import GREEDY, RANDOM, Method, methods_for, our_plans
from coretui.whatif.problem import Problem
from coretui.whatif.rankings import RANDOM_DRAWS, random_draws

# The paper plots 20 budgets, from 50 to 1,000.
_MOST_BUDGETS = 20


class MethodComparison(NamedTuple):
    """What each method achieves at each of some budgets."""

    request: PlanRequest
    budgets: Array
    percents: dict[str, Array]
    """The percentage of nodes that change, which the paper calls F. `random` is a mean of draws."""
    scores: dict[str, Array]
    """The score by the plan's goal."""
    longest: int
    """The most edits that any method found to make."""


class _Curve(NamedTuple):
    """The effect of one plan after each number of its edits, from 0."""

    percents: Array
    scores: Array

    def at(self, budgets: Array) -> "_Curve":
        """Return the effect at these budgets. A plan that ends early keeps its last values."""
        steps = np.minimum(budgets, len(self.scores) - 1)
        return _Curve(self.percents[steps], self.scores[steps].astype(float))


@dataclass(frozen=True)
class MethodComparisonRequest(Request[MethodComparison]):
    """Asks every method for the same plan, whichever method that request names."""

    plan: PlanRequest

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.plan.inputs

    def command(self, graph: Graph) -> Command:
        command = replace(self.plan, method=GREEDY.name).command(graph)
        return command._replace(arguments=[*command.arguments, "--compare"])

    def answer(self, analysis: Analysis, job: Job) -> MethodComparison:
        problem = problem_for(self.plan, analysis, job)
        budgets = round_budgets(self.plan.budget)
        all_curves: list[_Curve] = []
        points: dict[str, _Curve] = {}
        for method in methods_for(self.plan.action):
            with job.labelled(method.name):
                plans = _plans_by(method, problem)
                curves = [self._curve(edits, problem, analysis) for edits in plans]
            all_curves += curves
            points[method.name] = _mean([curve.at(budgets) for curve in curves])
        points[GREEDY.name] = _best_points(all_curves, budgets)
        return MethodComparison(
            request=self.plan,
            budgets=budgets,
            percents={name: curve.percents for name, curve in points.items()},
            scores={name: curve.scores for name, curve in points.items()},
            longest=max(len(curve.scores) for curve in all_curves) - 1,
        )

    def _curve(self, edits: Sequence[Edit], problem: Problem, analysis: Analysis) -> _Curve:
        """Replay a plan after the earlier edits, and return the effect of its own."""
        earlier = self.plan.after
        trace = WhatIfRequest((*earlier, *edits)).answer(analysis, problem.job)
        own = slice(len(earlier), None)
        return _Curve(trace.percent(trace.changed[own]), trace.scores(problem.goal)[own])


def _plans_by(method: Method, problem: Problem) -> Iterable[list[Edit]]:
    """Return a method's plan. `random` gives many draws, and `greedy` adds its earlier plans."""
    if method is RANDOM:
        return islice(random_draws(problem), RANDOM_DRAWS)
    if method is GREEDY:
        return our_plans(problem)
    return [method.choose(problem)]


def _mean(curves: Sequence[_Curve]) -> _Curve:
    percents = np.mean([curve.percents for curve in curves], axis=0)
    scores = np.mean([curve.scores for curve in curves], axis=0)
    return _Curve(percents, scores)


def _best_points(curves: Sequence[_Curve], budgets: Array) -> _Curve:
    """Return the points of `greedy`, whose own plan is the first of `curves`.

    That plan is made for the whole budget, and gives the last point. For a smaller budget the
    method would start from the best of all the others. So each earlier point is the best plan at
    hand with at most so many edits.
    """
    best = curves[0].at(budgets)
    for index, budget in enumerate(budgets[:-1].tolist()):
        for curve in curves:
            steps = np.argmax(curve.scores[: budget + 1])
            if curve.scores[steps] > best.scores[index]:
                best.percents[index] = curve.percents[steps]
                best.scores[index] = curve.scores[steps]
    return best


def round_budgets(largest: int) -> Array:
    """Return evenly spaced round budgets up to the largest: 50, 100, ... for the paper's 1,000."""
    for power in count():
        for digit in (1, 2, 5):
            step = digit * 10**power
            # The released budgets go from steps of 10 straight to the paper's steps of 50.
            if step != 20 and step * _MOST_BUDGETS >= largest:
                return np.append(np.arange(step, largest, step), largest)
    raise AssertionError("some step is always large enough")
