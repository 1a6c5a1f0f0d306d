"""Asks for and shows a plan of critical edges or nodes, which change the most core numbers."""

from dataclasses import replace

from rich.text import Text

from coretui.analysis.critical import DEFAULT_AMONG, Plan, PlanRequest
from coretui.analysis.method_comparison import MethodComparison, MethodComparisonRequest
from coretui.report import critical
from coretui.report.text import safe
from coretui.runtime.errors import count
from coretui.runtime.mentions import with_flags
from coretui.tui.look import ACCENT, BOLD, DIM
from coretui.tui.panes.whatif.proposal import (
    PAIRS_FROM_FILE,
    ComparisonChart,
    Place,
    PlanChoices,
    Proposal,
)
from coretui.tui.state.workspace import Workspace
from coretui.whatif.actions import ACTIONS, Action
from coretui.whatif.goals import Goal
from coretui.whatif.methods import GREEDY, methods_for

_NOT_STURDIER = "Higher is not sturdier: the questions have another plan for that (Esc)."


class CriticalProposal(Proposal[Plan, MethodComparison]):
    """A plan as `coretui critical` makes it."""

    has_goals_and_methods = True

    def __init__(self, action: Action, choices: PlanChoices, workspace: Workspace) -> None:
        super().__init__(choices, workspace)
        self._action = action

    @property
    def request(self) -> PlanRequest:
        """The request for the plan: by the chosen method if that can make it, or else by greedy."""
        choices = self.choices
        method = choices.method
        if method not in [each.name for each in methods_for(self._action)]:
            method = GREEDY.name
        request = PlanRequest(
            self._action, choices.budget, method, after=self.after, goal=self.goal
        )
        if self.inserts_edges:
            return replace(request, among=choices.among, pairs=choices.pairs)
        return request

    @property
    def comparison_request(self) -> MethodComparisonRequest:
        # With the method fixed, choosing another does not make this answer stale.
        return MethodComparisonRequest(replace(self.request, method=GREEDY.name))

    @property
    def inserts_edges(self) -> bool:
        return self._action == "insert"

    @property
    def pair_source(self) -> str:
        if self.choices.pairs:
            return PAIRS_FROM_FILE
        return self.choices.among or DEFAULT_AMONG

    @property
    def goal(self) -> Goal | None:
        return self.choices.goal

    @property
    def starts_longer_plans(self) -> bool:
        return self.request.starts_longer_plans

    def choices_after_failure(self) -> PlanChoices | None:
        """Give up aiming at a k-core, which may be out of reach."""
        if self.goal is None or self.goal.name != "core":
            return None
        return replace(self.choices, goal=None)

    def describe(self, is_comparing: bool) -> list[Text]:
        request = self.request
        kind = ACTIONS[request.action]
        edits = f"{kind.verb} {count(request.budget, kind.thing)}"
        aim = "raise" if kind.direction > 0 else "lower"
        parts = [Text(f"Proposed: {edits} to {aim} core numbers", BOLD)]
        if request.goal:
            parts.append(Text(f"for {critical.goal_title(request.goal)}"))
        parts.append(Text("all methods" if is_comparing else request.method, ACCENT))
        if self.inserts_edges:
            parts.append(Text(f"from {self.pair_sources[self.pair_source]}"))
        return parts

    def remarks(self, plan: Plan) -> str:
        remarks = [with_flags(each) for each in critical.plan_remarks(plan.trace, self.request)]
        if on_order := critical.order_remark(plan):
            remarks.insert(0, safe(on_order, self.workspace.ascii_only))
        return _capitalised("; ".join(remarks))

    def chart(self, comparison: MethodComparison) -> ComparisonChart:
        curves = critical.comparison_curves(comparison)
        table = critical.comparison_table(comparison)
        header = "at {}" if self.goal else "% at {}"
        return ComparisonChart(curves, table, header, is_ranked=True)

    def summary_lines(self, place: Place[Plan], measured: object) -> list[Text]:
        """Add how many edges would do what a removal does, and how to read the plan."""
        lines = super().summary_lines(place, measured)
        plan = place.plan
        if plan is not None and plan.same_damage.any():
            # The line stays, empty, on the user's own edits, so that the lists do not jump.
            same_damage = critical.same_damage_of_row(plan, place.steps - 1)
            lines.append(Text(_capitalised(same_damage or "")))
        if plan is not None:
            lines += [Text(sentence, DIM) for sentence in critical.how_to_read(plan)]
        if self.inserts_edges and plan is not None:
            lines.append(Text(_NOT_STURDIER, DIM))
        return lines


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
