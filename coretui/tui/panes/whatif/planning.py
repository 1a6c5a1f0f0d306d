"""The What-if pane's plan: what the user has asked for, and the best answer to hand.

A *plan* is a list of proposed edits that follows the user's own. Its *budget* is how many edits
it may have, and a budget of 0 means that no plan is wanted.
"""

from dataclasses import replace
from typing import Any

from coretui.analysis.base import Request
from coretui.analysis.whatif import WhatIfRequest
from coretui.tui.panes.base import Pane
from coretui.tui.panes.whatif.critical import CriticalProposal
from coretui.tui.panes.whatif.proposal import ListedPlan, PlanChoices, Proposal
from coretui.tui.panes.whatif.sturdier import SturdierProposal
from coretui.whatif.edits import Trace

# Planning ahead uses the first of these budgets that lies far enough beyond the present one.
# Few, fixed budgets let one long plan serve while the user presses + many times.
_BUDGETS_AHEAD = (100, 200, 500, 1000)
# This is the most that one press of + adds.
_LARGEST_BUDGET_STEP = 50


class Planning:
    """Keeps the wanted plan computed, of whichever kind it is.

    With most methods, a plan is the start of every plan with a larger budget. For those it also
    computes a longer plan than is wanted, so that a new budget shows at once.
    """

    def __init__(self, pane: Pane) -> None:
        self._workspace = pane.workspace
        self.choices = PlanChoices()
        self._own_edits_query = pane.keep_answered(
            "edits", self._wanted_own_edits, of_original=True
        )
        self._plan_query = pane.keep_answered(
            "planning", self._wanted_plan, of_original=True, failed=self._drop_failed_choice
        )
        self._ahead_query = pane.keep_answered(
            "planning ahead", self._wanted_plan_ahead, of_original=True
        )

    @property
    def proposal(self) -> Proposal[Any, Any]:
        """The wanted plan, after the user's present edits."""
        return self.proposal_with()

    def proposal_with(self, **changes: Any) -> Proposal[Any, Any]:
        """Return the plan that would be wanted if some fields of `choices` were replaced."""
        choices = replace(self.choices, **changes)
        match choices.purpose:
            case "sturdier" | "sturdier-marked":
                return SturdierProposal(choices, self._workspace)
            case action:
                return CriticalProposal(action, choices, self._workspace)

    @property
    def obstacle(self) -> str:
        """Why the wanted plan cannot be made now, or else an empty text."""
        return self.proposal.obstacle if self.choices.budget else ""

    @property
    def expects_plan(self) -> bool:
        """Whether a plan is wanted, and nothing stands in its way."""
        return self.choices.budget > 0 and not self.obstacle

    @property
    def is_final(self) -> bool:
        """Whether `trace` is all that can be had, and not a stand-in."""
        if self.expects_plan:
            return self._complete_plan() is not None
        return self._own_edits_query.answer is not None

    @property
    def trace(self) -> Trace | None:
        """The user's edits and as much of the plan as is known, with the effect of each edit."""
        plan = self.plan
        return self._own_edits_query.answer if plan is None else plan.trace

    @property
    def plan(self) -> ListedPlan | None:
        """The known part of the wanted plan, or None if nothing of it is known."""
        if not self.expects_plan:
            return None
        plan = self._complete_plan() or self._longest_plan()
        if plan is None:
            return None
        return plan.first(len(self._workspace.history.edits) + self.choices.budget)

    def change(self, **changes: Any) -> None:
        """Replace some fields of `choices`, and start to compute what is then missing."""
        self.choices = replace(self.choices, **changes)
        self._workspace.changed()

    def _plans_to_hand(self) -> list[ListedPlan]:
        """Return the computed plans whose request is the present one, but for its budget."""
        plans = []
        for query in (self._plan_query, self._ahead_query):
            if query.latest is None:
                continue
            with_its_budget = self.proposal_with(budget=query.latest.request.budget)
            if plan := query.answer_to(with_its_budget.request):
                plans.append(plan)
        return plans

    def _complete_plan(self) -> ListedPlan | None:
        """Return a computed plan that is the wanted one, or starts with it."""
        budget = self.choices.budget
        for plan in self._plans_to_hand():
            if plan.request.budget == budget:
                return plan
            if plan.request.budget > budget and self.proposal.starts_longer_plans:
                return plan
        return None

    def _longest_plan(self) -> ListedPlan | None:
        return max(self._plans_to_hand(), key=lambda plan: len(plan.trace), default=None)

    def _wanted_own_edits(self) -> WhatIfRequest:
        return WhatIfRequest(self._workspace.history.edits)

    def _wanted_plan(self) -> Request[ListedPlan] | None:
        if self.expects_plan and not self._complete_plan():
            return self.proposal.request
        return None

    def _wanted_plan_ahead(self) -> Request[ListedPlan] | None:
        """Ask for a longer plan once the wanted one is there, if its start would be of use."""
        if not (self.expects_plan and self.proposal.starts_longer_plans and self._complete_plan()):
            return None
        for budget in _BUDGETS_AHEAD:
            if budget >= self.choices.budget + _LARGEST_BUDGET_STEP:
                return self.proposal_with(budget=budget).request
        return None

    def _drop_failed_choice(self, request: Request[ListedPlan], problem: str) -> bool:
        """Plan again without the choice that made a plan fail. Return whether there is one."""
        choices = self.proposal.choices_after_failure()
        if choices is None:
            return False
        self.choices = choices
        self._workspace.changed()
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
