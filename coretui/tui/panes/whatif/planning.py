"""The What-if pane's plan: what the user has asked for, and the best answer to hand.

A *plan* is a list of proposed edits that follows the user's own. Its *budget* is how many edits
it may have.
"""

from dataclasses import replace
from typing import Any

from coretui.analysis.base import Request
from coretui.analysis.whatif import WhatIfRequest
from coretui.tui.panes.base import Pane
from coretui.tui.panes.whatif.critical import CriticalProposal
from coretui.tui.panes.whatif.proposal import ListedPlan, PlanChoices, Proposal, Purpose
from coretui.tui.panes.whatif.sturdier import SturdierProposal
from coretui.whatif.edits import Trace


class Planning:
    """Keeps the wanted plan computed, of whichever kind it is.

    With most methods, a plan is the start of every plan with a larger budget. For those, a
    smaller budget shows at once.
    """

    def __init__(self, pane: Pane) -> None:
        self._workspace = pane.workspace
        self.choices = PlanChoices()
        self.is_asked = False
        """Whether a plan is wanted. The choices are kept for the next one while none is."""
        self._own_edits_query = pane.keep_answered(
            "edits", self._wanted_own_edits, of_original=True
        )
        self._plan_query = pane.keep_answered(
            "planning", self._wanted_plan, of_original=True, failed=self._drop_failed_choice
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
        return self.proposal.obstacle if self.is_asked else ""

    @property
    def expects_plan(self) -> bool:
        """Whether a plan is wanted, and nothing stands in its way."""
        return self.is_asked and not self.obstacle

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
        plan = self._plan_to_hand()
        if plan is None:
            return None
        return plan.first(len(self._workspace.history.edits) + self.choices.budget)

    def change(self, **changes: Any) -> None:
        """Replace some fields of `choices`, and start to compute what is then missing."""
        self.choices = replace(self.choices, **changes)
        self._workspace.changed()

    def ask(self, purpose: Purpose) -> None:
        """Start a plan with this purpose and the present choices."""
        self.is_asked = True
        self.change(purpose=purpose)

    def _plan_to_hand(self) -> ListedPlan | None:
        """Return the last computed plan if its request is the present one, but for its budget."""
        latest = self._plan_query.latest
        if latest is None:
            return None
        return self._plan_query.answer_to(self.proposal_with(budget=latest.request.budget).request)

    def _complete_plan(self) -> ListedPlan | None:
        """Return a computed plan that is the wanted one, or starts with it."""
        plan = self._plan_to_hand()
        if plan is None or plan.request.budget == self.choices.budget:
            return plan
        if plan.request.budget > self.choices.budget and self.proposal.starts_longer_plans:
            return plan
        return None

    def _wanted_own_edits(self) -> WhatIfRequest:
        return WhatIfRequest(self._workspace.history.edits)

    def _wanted_plan(self) -> Request[ListedPlan] | None:
        if self.expects_plan and not self._complete_plan():
            return self.proposal.request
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
