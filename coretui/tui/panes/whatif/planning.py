"""The What-if pane's plan: what the user has asked for, and the best answer to hand.

A *plan* is a list of proposed edits that follows the user's own. Its *budget* is how many edits
it may have, and a budget of 0 means that no plan is wanted.
"""

from dataclasses import replace
from typing import Any

from coretui.analysis.critical import Plan, PlanRequest
from coretui.analysis.lists import PairsRequest
from coretui.analysis.whatif import WhatIfRequest
from coretui.tui.panes.base import Pane
from coretui.whatif.edits import Trace

# Planning ahead uses the first of these budgets that lies far enough beyond the present one.
# Few, fixed budgets let one long plan serve while the user presses + many times.
_BUDGETS_AHEAD = (100, 200, 500, 1000)
# This is the most that one press of + adds.
_LARGEST_BUDGET_STEP = 50


class Planning:
    """Keeps the wanted plan computed.

    With most methods, a plan is the start of every plan with a larger budget. For those it also
    computes a longer plan than is wanted, so that a new budget shows at once.
    """

    def __init__(self, pane: Pane) -> None:
        self._workspace = pane.workspace
        self._chosen = PlanRequest("remove", 0)
        """The action, budget, method and goal."""
        # These two say where insertions come from. Only a request to insert may have them, so
        # they are kept apart, and remembered while another action is planned.
        self.among: str | None = None
        self.pairs: PairsRequest | None = None
        self._own_edits_query = pane.keep_answered(
            "edits", self._wanted_own_edits, of_original=True
        )
        self._plan_query = pane.keep_answered(
            "planning", self._wanted_plan, of_original=True, failed=self._drop_unreachable_goal
        )
        self._ahead_query = pane.keep_answered(
            "planning ahead", self._wanted_plan_ahead, of_original=True
        )

    @property
    def request(self) -> PlanRequest:
        """The request for the wanted plan, after the user's present edits."""
        request = replace(self._chosen, after=self._workspace.history.edits)
        if request.action == "insert":
            return replace(request, among=self.among, pairs=self.pairs)
        return request

    @property
    def is_final(self) -> bool:
        """Whether `trace` is all that was asked for, and not a stand-in."""
        if self.request.budget:
            return self._complete_plan() is not None
        return self._own_edits_query.answer is not None

    @property
    def trace(self) -> Trace | None:
        """The user's edits and as much of the plan as is known, with the effect of each edit."""
        plan = self.plan
        return self._own_edits_query.answer if plan is None else plan.trace

    @property
    def plan(self) -> Plan | None:
        """The known part of the wanted plan, or None if nothing of it is known."""
        plan = self._complete_plan() or self._longest_plan()
        if plan is None:
            return None
        request = self.request
        return plan.first(len(request.after) + request.budget)

    def change(self, **changes: Any) -> None:
        """Replace some fields of the request, and start to compute what is then missing."""
        self._chosen = replace(self._chosen, **changes)
        self._workspace.changed()

    def _plans_to_hand(self) -> list[Plan]:
        """Return the computed plans whose request is the present one, but for its budget."""
        plans = []
        for query in (self._plan_query, self._ahead_query):
            if query.latest is None:
                continue
            with_its_budget = replace(self.request, budget=query.latest.request.budget)
            if plan := query.answer_to(with_its_budget):
                plans.append(plan)
        return plans

    def _complete_plan(self) -> Plan | None:
        """Return a computed plan that is the wanted one, or starts with it."""
        request = self.request
        for plan in self._plans_to_hand():
            if plan.request.budget == request.budget:
                return plan
            if plan.request.budget > request.budget and request.starts_longer_plans:
                return plan
        return None

    def _longest_plan(self) -> Plan | None:
        return max(self._plans_to_hand(), key=lambda plan: len(plan.trace), default=None)

    def _wanted_own_edits(self) -> WhatIfRequest:
        return WhatIfRequest(self._workspace.history.edits)

    def _wanted_plan(self) -> PlanRequest | None:
        if self.request.budget and not self._complete_plan():
            return self.request
        return None

    def _wanted_plan_ahead(self) -> PlanRequest | None:
        """Ask for a longer plan once the wanted one is there, if its start would be of use."""
        request = self.request
        if not (request.budget and request.starts_longer_plans and self._complete_plan()):
            return None
        for budget in _BUDGETS_AHEAD:
            if budget >= request.budget + _LARGEST_BUDGET_STEP:
                return replace(request, budget=budget)
        return None

    def _drop_unreachable_goal(self, request: PlanRequest, problem: str) -> bool:
        """Give up aiming at a k-core after its plan has failed. Return whether that was the aim."""
        if request.goal is None or request.goal.name != "core":
            return False
        self.change(goal=None)
        self._workspace.tasks.complain(problem)
        return True


def next_budget(budget: int, direction: int) -> int:
    """Return the next round budget above (1) or below (-1) this one.

    The round budgets are 0, 1, 2, ... 10, 20, ... 100, 150, 200, and so on.
    """
    if direction > 0:
        step = _budget_step(budget)
        return (budget // step + 1) * step
    below = max(0, budget - 1)
    step = _budget_step(below)
    return below // step * step


def _budget_step(budget: int) -> int:
    if budget < 10:
        return 1
    if budget < 100:
        return 10
    return _LARGEST_BUDGET_STEP
