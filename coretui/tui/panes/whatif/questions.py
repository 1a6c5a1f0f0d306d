"""The questions on which the What-if pane opens. A plan answers each of them."""

from typing import NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical

from coretui.tui.look import DIM
from coretui.tui.panes.whatif.proposal import Purpose
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.grid import Grid, GridColumn


class PlanQuestion(NamedTuple):
    """One question, in an analyst's words."""

    purpose: Purpose
    text: str
    effect: str
    """What the plan does to core numbers, in a few words that tell it from the others."""
    explanation: str


QUESTIONS = (
    PlanQuestion(
        "remove",
        "Which edges would hurt most to lose?",
        "core numbers fall",
        "Looks for the edges whose loss, together, would lower the core numbers of the most nodes.",
    ),
    PlanQuestion(
        "remove-node",
        "Which nodes would hurt most to lose?",
        "core numbers fall",
        "Looks for the nodes whose loss, together, would lower the core numbers of the most other "
        "nodes.",
    ),
    PlanQuestion(
        "anchor",
        "Whom would it help most to retain?",
        "core numbers rise",
        "Looks for the nodes to anchor so that the most other nodes rise. An anchored node stays "
        "in every core whatever happens, and so supports all its neighbours.",
    ),
    PlanQuestion(
        "insert",
        "Which new edges would raise the most nodes?",
        "core numbers rise",
        "Looks for the new edges that would raise the core numbers of the most nodes. Higher is "
        "not sturdier: a node that has just risen falls again if the new edge is lost.",
    ),
    PlanQuestion(
        "sturdier",
        "Which new edges would make it sturdier?",
        "core numbers stay, but are safer",
        "Looks for new edges that change no core number, but give nodes support to spare, so that "
        "losing an edge drops fewer of them.",
    ),
    PlanQuestion(
        "sturdier-marked",
        "Which would make the marked nodes sturdier?",
        "the same, for those nodes",
        "Looks for new edges that change no core number, so that fewer edges would drop a marked "
        "node if they were lost. Space marks a node in the Nodes pane.",
    ),
)

_BY_HAND = (
    "To try an edit of your own, press r to remove a node, i to insert an edge, or a to anchor a "
    "node. In the Node pane, r removes one of its edges. Your file is never changed."
)


class QuestionList(Vertical):
    """Lists the questions and, while it has the pane to itself, explains the selected one."""

    def __init__(self) -> None:
        super().__init__()
        self.grid = Grid()
        self.explanation = Canvas(self._draw_explanation, classes="text")
        self.styles.height = "auto"

    def compose(self) -> ComposeResult:
        yield self.grid
        yield self.explanation

    def on_mount(self) -> None:
        texts = [question.text for question in QUESTIONS]
        effects = [question.effect for question in QUESTIONS]
        columns = [
            GridColumn("Ask", max(map(len, texts)), texts.__getitem__, left=True),
            GridColumn(
                "", max(map(len, effects)), effects.__getitem__, left=True, colour=lambda _: DIM
            ),
        ]
        self.grid.set_height_in_rows(len(QUESTIONS))
        self.grid.show(columns, len(QUESTIONS))

    @property
    def selected(self) -> PlanQuestion:
        return QUESTIONS[self.grid.row]

    def select(self, purpose: Purpose) -> None:
        """Put the cursor on the question that has this purpose."""
        self.grid.move_to([question.purpose for question in QUESTIONS].index(purpose))

    def _draw_explanation(self, width: int, height: int) -> list[Text]:
        return [
            Text(),
            *wrapped(self.selected.explanation, width),
            Text(),
            *wrapped(Text(_BY_HAND, DIM), width),
        ]
