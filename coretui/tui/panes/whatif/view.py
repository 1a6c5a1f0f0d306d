"""Draws the What-if pane, and keeps computed what only the drawing needs.

Under a heading it shows one of three things: the questions above the user's edits, those edits
followed by a plan, or a chart that sets the plan beside other methods.
"""

from typing import Any

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical

from coretui.analysis.base import Request
from coretui.tui.look import DIM, MARKED
from coretui.tui.panes.base import Pane
from coretui.tui.panes.whatif.cursor import EditCursor
from coretui.tui.panes.whatif.heading import fitted, plan_hint, questions_hint, request_line
from coretui.tui.panes.whatif.lists import EditLists
from coretui.tui.panes.whatif.planning import Planning
from coretui.tui.panes.whatif.proposal import ComparisonChart, Place
from coretui.tui.panes.whatif.questions import QuestionList
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.curves import LAST_POINT, CurveView
from coretui.tui.widgets.grid import Grid

# The app's bars, and a list's header with four rows.
_LINES_BESIDES_HEADING = 9
# In a lower window, the questions and the user's edits take turns.
_LINES_FOR_QUESTIONS_AND_EDITS = 22


class WhatIfView(Vertical):
    """Shows what `Planning` has to hand, with the effect of the edits up to the cursor."""

    def __init__(self, pane: Pane, planning: Planning) -> None:
        super().__init__()
        self._pane = pane
        self._planning = planning
        self.questions = QuestionList()
        self.lists = EditLists(pane)
        self.chart = CurveView(self._text_without_chart)
        self.comparing = False
        """Whether the chart is showing in place of the lists."""
        self.cursor = EditCursor()
        self._comparison_query = pane.keep_answered(
            "comparing", self._wanted_comparison, of_original=True, quiet=False
        )
        self._measuring_query = pane.keep_answered(
            "measuring the edited graph",
            self._wanted_measures,
            lambda _: self.show_effects(),
            of_original=True,
        )

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_heading, classes="text")
        yield self.questions
        yield self.lists
        yield self.chart

    def wanted_grids(self) -> list[Grid]:
        """Return the lists that can have the keys now, in the order of Tab."""
        if self.comparing:
            return [self.chart.grid]
        if self._planning.is_asked:
            return self.lists.grids
        if self._pane.workspace.history.edits:
            return [self.questions.grid, *self.lists.grids]
        return [self.questions.grid]

    @property
    def is_on_questions(self) -> bool:
        return self._pane.grid is self.questions.grid

    def lay_out(self) -> None:
        """Show the parts that have those lists, as far as there is room."""
        has_room = self.app.size.height >= _LINES_FOR_QUESTIONS_AND_EDITS
        has_questions = self.questions.grid in self._pane.grids
        has_lists = self.lists.grids[0] in self._pane.grids
        self.questions.display = has_questions and (has_room or self.is_on_questions)
        self.questions.explanation.display = not has_lists
        self.lists.display = has_lists and (has_room or not self.is_on_questions)
        self.lists.styles.margin = (1 if self.questions.display else 0, 0, 0, 0)
        self.chart.display = self.comparing

    def show_answers(self) -> None:
        trace = self._planning.trace
        cursor_row = self.cursor.next_row(self._planning)
        if trace:
            scores = self._planning.proposal.score_columns(trace, self._planning.plan)
            self.lists.show_edits(trace, scores, cursor_row)
        else:
            self.lists.show_no_edits(self._text_without_edits())
        if self.comparing:
            self._show_comparison()
        self.show_effects()

    def show_effects(self) -> None:
        """Show what the edits up to the cursor do, and start to measure what is still missing."""
        self._measuring_query.sync()
        if place := self._place():
            effects = self._planning.proposal.effects(place, self._measuring_query.answer)
            self.lists.show_effects(effects, self._measuring_query.placeholder)
        else:
            self.lists.show_effects(None)
        self._pane.redraw()

    def _place(self) -> Place[Any] | None:
        """Return the cursor's place among the edits, or None if there are none to show."""
        trace = self._planning.trace
        if not trace or not self.lists.trace:
            return None
        # Until the next update, the lists may still hold a longer trace.
        steps = min(self.lists.edits_to_cursor, len(trace))
        return Place(trace, steps, self._planning.plan)

    def count_planned(self) -> tuple[int, int]:
        """Return how many of the plan's edits are listed up to the cursor, and how many in all."""
        trace = self.lists.trace
        if not trace or not self._planning.expects_plan:
            return 0, 0
        own_count = len(self.cursor.listed_own_edits)
        return max(0, self.lists.edits_to_cursor - own_count), len(trace) - own_count

    def _text_without_edits(self) -> str:
        # The heading says why a finished plan is empty.
        return "" if self._planning.is_final else self._pane.placeholder()

    def _text_without_chart(self) -> str:
        return "" if self._planning.obstacle else self._pane.placeholder()

    def comparison(self) -> ComparisonChart | None:
        answer = self._comparison_query.answer
        return None if answer is None else self._planning.proposal.chart(answer)

    def _show_comparison(self) -> None:
        comparison = self.comparison()
        if comparison is None:
            self.chart.cursor = LAST_POINT
            self.chart.show(None)
        else:
            self.chart.show(comparison.curves, comparison.header, comparison.is_ranked)

    def _wanted_comparison(self) -> Request[object] | None:
        if not self.comparing or self._planning.obstacle:
            return None
        return self._planning.proposal.comparison_request

    def _wanted_measures(self) -> Request[object] | None:
        place = self._place()
        if self.comparing or place is None:
            return None
        return self._planning.proposal.measuring_request(place)

    def _draw_heading(self, width: int, height: int) -> list[Text]:
        proposal = self._planning.proposal
        own_count = len(proposal.after)
        if self.comparing:
            paragraphs = [request_line(own_count, proposal.describe(True)), *self._chart_heading()]
        elif self._planning.is_asked:
            paragraphs = [
                request_line(own_count, proposal.describe(False)),
                *self._summary(),
                plan_hint(*self.count_planned()),
                Text(self._remarks(), MARKED),
            ]
        else:
            paragraphs = [request_line(own_count, []), *self._summary(), self._questions_hint()]
        return fitted(paragraphs, width, self.app.size.height - _LINES_BESIDES_HEADING)

    def _chart_heading(self) -> list[Text]:
        lines = []
        if obstacle := self._planning.obstacle:
            lines.append(Text(obstacle, MARKED))
        elif comparison := self.comparison():
            lines += [Text(sentence) for sentence in comparison.sentences]
        keys = "←→ edits   ↑↓ method   Space marks it"
        if self._planning.proposal.has_goals_and_methods:
            keys += "   Enter uses it"
        return [*lines, Text(f"{keys}   Esc goes back", DIM)]

    def _summary(self) -> list[Text]:
        place = self._place()
        if place is None:
            return []
        return self._planning.proposal.summary_lines(place, self._measuring_query.answer)

    def _questions_hint(self) -> Text:
        if self.is_on_questions:
            return questions_hint(self._planning.choices.budget, len(self._pane.grids) > 1)
        return Text("Esc goes to the questions · u undoes", DIM)

    def _remarks(self) -> str:
        """Return what the user should know about the listed plan, such as why it ends early."""
        planning = self._planning
        if not planning.expects_plan:
            return planning.obstacle
        if planning.is_final:
            return planning.proposal.remarks(planning.plan)
        if planning.plan or self._pane.workspace.history.edits:
            return "This plan is unfinished"
        return ""
