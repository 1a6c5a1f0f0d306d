"""What the What-if pane needs to know of any kind of plan: how to ask for it and how to show it.

`CriticalProposal` is the kind that changes core numbers, and `SturdierProposal` the kind that
protects them. The defaults here show edits by what they do to core numbers, which is also how
the user's own edits are shown.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Generic, Literal, NamedTuple, Protocol, Self, TypeVar

from rich.text import Text

from coretui.analysis.base import Request
from coretui.analysis.before_and_after import BeforeAndAfter, BeforeAndAfterRequest
from coretui.analysis.lists import PairsRequest
from coretui.analysis.whatif import SavedGraphRequest, changes_after
from coretui.report.chart import Curves
from coretui.report.critical import changes_table, plan_table
from coretui.report.table import ResultTable
from coretui.runtime.errors import count
from coretui.tui.exports import Export, graph_export, table_export
from coretui.tui.look import BOLD
from coretui.tui.panes.whatif.heading import headline, left_out_lines, whole_graph_lines
from coretui.tui.panes.whatif.lists import Effects, goal_columns
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.grid import GridColumn
from coretui.whatif.actions import Action
from coretui.whatif.edits import Trace
from coretui.whatif.goals import NODES, Goal
from coretui.whatif.methods import GREEDY

Purpose = Action | Literal["sturdier", "sturdier-marked"]
"""What a plan is for. Each purpose answers one of the pane's questions."""

PAIRS_FROM_FILE = "file"
PAIR_SOURCES = {
    "common2": "pairs with two common neighbours",
    "distance2": "pairs with a common neighbour",
    "any": "all pairs",
    PAIRS_FROM_FILE: "your own pairs",
}
"""Where a plan's new edges can come from: each value of the option `among`, or else a file."""


@dataclass(frozen=True)
class PlanChoices:
    """All that the user has chosen. What one purpose has no use for is kept for the next."""

    purpose: Purpose = "remove"
    budget: int = 10
    """The number of edits. A first plan of this size comes quickly, and fits a small screen."""
    method: str = GREEDY.name
    goal: Goal | None = None
    among: str | None = None
    pairs: PairsRequest | None = None


class _HasBudget(Protocol):
    @property
    def budget(self) -> int: ...


class ListedPlan(Protocol):
    """A computed plan of any kind."""

    @property
    def request(self) -> _HasBudget: ...

    @property
    def trace(self) -> Trace:
        """The user's edits and then the plan's."""

    def first(self, steps: int) -> Self:
        """Return the plan cut off after so many edits of its trace."""


class ComparisonChart(NamedTuple):
    """A plan set beside others over the budgets, ready to be shown."""

    curves: Curves
    table: ResultTable
    header: str
    """It goes above the values, and `{}` in it stands for the budget at the cursor."""
    is_ranked: bool
    """Whether higher is better, so that the highest curve is listed first."""
    sentences: Sequence[str] = ()


PlanAnswer = TypeVar("PlanAnswer", bound=ListedPlan)
Comparison = TypeVar("Comparison")


class Place(NamedTuple, Generic[PlanAnswer]):
    """The cursor's place in the list of edits."""

    trace: Trace
    """All listed edits. There is at least one."""
    steps: int
    """How many there are up to the cursor, with the one under it."""
    plan: PlanAnswer | None
    """The plan among them, if any of it is known."""


class Proposal(ABC, Generic[PlanAnswer, Comparison]):
    """The plan that some choices ask for, after the user's present edits."""

    has_goals_and_methods: ClassVar[bool]

    def __init__(self, choices: PlanChoices, workspace: Workspace) -> None:
        self.choices = choices
        self.workspace = workspace
        self.after = workspace.history.edits
        """The user's own edits, which the plan follows."""

    # Asking

    @property
    @abstractmethod
    def request(self) -> Request[PlanAnswer]:
        """The request for the plan."""

    @property
    @abstractmethod
    def comparison_request(self) -> Request[Comparison]:
        """The request for what the chart shows."""

    @property
    def request_for_report(self) -> Request[object]:
        """The request for the plan, in the form that the report takes."""
        return self.request

    @property
    @abstractmethod
    def inserts_edges(self) -> bool:
        """Whether the choice of pairs matters."""

    @property
    def pair_sources(self) -> dict[str, str]:
        """The choices of pairs that suit this plan, with their meanings."""
        return PAIR_SOURCES

    @property
    @abstractmethod
    def pair_source(self) -> str:
        """The one of `pair_sources` that is in use."""

    @property
    def goal(self) -> Goal | None:
        """The goal by which edits are scored, or None for the default."""
        return None

    @property
    def starts_longer_plans(self) -> bool:
        """Whether the plan for any larger budget would begin with this one."""
        return False

    @property
    def obstacle(self) -> str:
        """Why no such plan can be made now, and what to do about it; or else an empty text."""
        return ""

    @abstractmethod
    def choices_after_failure(self) -> PlanChoices | None:
        """Return the choices without the one that can make planning fail, or None if none can."""

    # Showing

    @abstractmethod
    def describe(self, is_comparing: bool) -> list[Text]:
        """Return the phrases that say what was asked for."""

    @abstractmethod
    def remarks(self, plan: PlanAnswer) -> str:
        """Return what the user should know about a finished plan, such as why it ends early."""

    @abstractmethod
    def chart(self, comparison: Comparison) -> ComparisonChart:
        """Return the chart of an answer to `comparison_request`."""

    def score_columns(self, trace: Trace, plan: PlanAnswer | None) -> list[GridColumn]:
        """Return the columns that say what each listed edit achieves."""
        return goal_columns(trace, self.goal or NODES, len(self.after))

    def measuring_request(self, place: Place[PlanAnswer]) -> Request[object]:
        """Return the request for what takes time to measure, once the cursor has moved.

        Its answer is handed to the next two methods as `measured`, which until then is None.
        """
        return BeforeAndAfterRequest(tuple(place.trace.edits[: place.steps]))

    def summary_lines(self, place: Place[PlanAnswer], measured: object) -> list[Text]:
        """Return the lines that sum up the edits up to the cursor."""
        change = measured if isinstance(measured, BeforeAndAfter) else None
        ascii_only = self.workspace.ascii_only
        so_far = place.trace.first(place.steps)
        return [
            self._with_place(place, headline(so_far, self.goal or NODES, change, ascii_only)),
            *whole_graph_lines(so_far, change, ascii_only),
            *left_out_lines(place.trace.before),
        ]

    def effects(self, place: Place[PlanAnswer], measured: object) -> Effects | None:
        """Return the nodes and shells that the edits up to the cursor affect, if that is known."""
        changes = changes_after(place.trace, place.steps)
        return Effects(changes, "changed node", "core", "nodes", "No core number changes.")

    def exports(self, trace: Trace, plan: PlanAnswer | None) -> list[Export]:
        """Offer the changes, the edits and the graph after all listed edits, the plan's too."""
        edits_title = f"the {count(len(trace), 'edit')}"
        if len(trace) > len(self.after):
            edits_title += " with the plan"
        return [
            table_export("the nodes that change", "changed.csv", lambda _: changes_table(trace)),
            table_export(edits_title, "edits.csv", lambda _: plan_table(trace, self.goal)),
            self._edited_graph_export(trace),
        ]

    def _edited_graph_export(self, trace: Trace) -> Export:
        request = SavedGraphRequest(trace.edits)
        return graph_export("the edited graph", "edited.csv", request, self.workspace.original)

    def _with_place(self, place: Place[PlanAnswer], effect: str) -> Text:
        """Return a line that says after how many of the edits an effect is reached."""
        line = Text(f"After {place.steps:,} of {count(len(place.trace), 'edit')}: ")
        line.append(effect, BOLD)
        return line
