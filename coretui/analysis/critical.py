"""Which few edits change the most core numbers, and how do the methods compare?"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.columns import column_named
from coretui.analysis.lists import PairsRequest
from coretui.analysis.whatif import WhatIfRequest, edited
from coretui.runtime.checks import require_whole
from coretui.runtime.errors import OptionError, quote
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.whatif.actions import ACTIONS, NODE_ACTIONS, Action
from coretui.whatif.edits import Edit, Trace
from coretui.whatif.goals import NODES, Goal
from coretui.whatif.methods import GREEDY, RANDOM, Method, method_named, methods_for
from coretui.whatif.pairs import AMONG, pairs_among
from coretui.whatif.planner.greedy import is_start_of_longer_plans
from coretui.whatif.problem import Problem
from coretui.whatif.rankings import random_draws

RANDOM_DRAWS = 50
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
        return self.chosen_method is not GREEDY or is_start_of_longer_plans(
            self.action, self.budget
        )

    def with_lists_read(self, analysis: Analysis, job: Job) -> "PlanRequest":
        """For asking more than once: pairs from a pipe can be read only once."""
        pairs = self.pairs and PairsRequest(self.pairs.answer(analysis, job))
        return replace(self, pairs=pairs)

    def answer(self, analysis: Analysis, job: Job) -> Plan:
        problem = _problem(self, analysis, job)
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
        plan, lengths = self.plan, list[int]()
        problem, budgets = _problem(plan, analysis, job), _budgets(plan.budget)

        def curve(chosen: Sequence[Edit]) -> Array:
            trace = WhatIfRequest((*plan.after, *chosen)).answer(analysis, job)
            lengths.append(len(chosen))
            steps = np.minimum(len(plan.after) + budgets, len(trace))
            return np.array(
                [trace.percent(trace.changed[steps]), trace.scores(problem.goal)[steps]]
            )

        curves = {}
        for method in methods_for(plan.action):
            with job.labelled(method.name):
                if method is RANDOM:
                    draws = islice(random_draws(problem), RANDOM_DRAWS)
                    curves[method.name] = np.mean([curve(draw) for draw in draws], axis=0)
                else:
                    curves[method.name] = curve(method.choose(problem))
        percents, scores = ({name: both[row] for name, both in curves.items()} for row in (0, 1))
        return Comparison(plan, budgets, percents, scores, max(lengths))


def _problem(request: PlanRequest, analysis: Analysis, job: Job) -> Problem:
    own = request.pairs.answer(analysis, job) if request.pairs else None
    now = edited(analysis, request.after)
    fate = {edit.u: edit.action for edit in request.after if edit.action in NODE_ACTIONS}
    removed = tuple(node for node, action in fate.items() if action == "remove-node")
    among = (request.among or DEFAULT_AMONG) if own is None else own
    return Problem(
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


def _budgets(largest: int) -> Array:
    """Round numbers: 50, 100, ... for the paper's 1,000."""
    steps = (digit * 10**power for power in range(10) for digit in (1, 2, 5))
    step = next(step for step in steps if step * _MOST_BUDGETS >= largest and step != 20)
    return np.append(np.arange(step, largest, step), largest)
