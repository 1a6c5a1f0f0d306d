"""The What-if pane's plan: what is asked for, and the best answer to hand."""

from dataclasses import replace
from typing import Any

from coretui.analysis.critical import Plan, PlanRequest
from coretui.analysis.lists import PairsRequest
from coretui.analysis.whatif import WhatIfRequest
from coretui.tui.panes.base import Pane
from coretui.whatif.edits import Trace

_BUDGETS_AHEAD = (100, 200, 500, 1000)


class Planning:
    """It also plans some way ahead, so that a new budget shows at once."""

    def __init__(self, pane: Pane) -> None:
        self._workspace = pane.workspace
        self._chosen = PlanRequest("remove", 0)
        self.among: str | None = None
        self.pairs: PairsRequest | None = None
        """These two are remembered while another action is planned."""
        self._own = pane.keep_answered("edits", self._wanted_own, of_original=True)
        self._plan = pane.keep_answered(
            "planning", self._wanted_plan, of_original=True, failed=self._refuse
        )
        self._ahead = pane.keep_answered("planning ahead", self._wanted_ahead, of_original=True)

    @property
    def request(self) -> PlanRequest:
        request = replace(self._chosen, after=self._workspace.history.edits)
        is_insertion = request.action == "insert"
        return replace(request, among=self.among, pairs=self.pairs) if is_insertion else request

    @property
    def is_final(self) -> bool:
        return bool(self._whole_plan()) if self.request.budget else self._own.answer is not None

    @property
    def trace(self) -> Trace | None:
        """The user's edits, and as much of the plan as is known."""
        request = self.request
        plan = self._whole_plan() or max(
            self._plans(), key=lambda plan: len(plan.trace), default=None
        )
        return plan.trace.first(len(request.after) + request.budget) if plan else self._own.answer

    def ask(self, **changes: Any) -> None:
        self._chosen = replace(self._chosen, **changes)
        self._workspace.changed()

    def _refuse(self, request: PlanRequest, problem: str) -> bool:
        """A k-core that no edit can reach ends that goal."""
        if request.goal is None or request.goal.name != "core":
            return False
        self.ask(goal=None)
        self._workspace.tasks.complain(problem)
        return True

    def _plans(self) -> list[Plan]:
        """Those to hand that differ from the request in their budget at most."""
        found = (
            query.answer_to(replace(self.request, budget=latest.request.budget))
            for query in (self._plan, self._ahead)
            if (latest := query.latest)
        )
        return list(filter(None, found))

    def _whole_plan(self) -> Plan | None:
        request = self.request
        for plan in self._plans():
            is_longer = plan.request.budget > request.budget and request.starts_longer_plans
            if is_longer or plan.request.budget == request.budget:
                return plan
        return None

    def _wanted_own(self) -> WhatIfRequest:
        return WhatIfRequest(self._workspace.history.edits)

    def _wanted_plan(self) -> PlanRequest | None:
        return self.request if self.request.budget and not self._whole_plan() else None

    def _wanted_ahead(self) -> PlanRequest | None:
        request = self.request
        ahead = next((ahead for ahead in _BUDGETS_AHEAD if ahead >= request.budget + 50), None)
        is_due = ahead and request.budget and request.starts_longer_plans and self._whole_plan()
        return replace(request, budget=ahead) if ahead and is_due else None
