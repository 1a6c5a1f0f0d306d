"""The What-if pane's three lists: the edits, the nodes they change, and the shells."""

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from coretui.analysis.whatif import changes_after
from coretui.report.critical import describe_score
from coretui.report.text import arrow
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array
from coretui.tui.look import BOLD, DIM
from coretui.tui.panes.base import Pane, number_field
from coretui.tui.widgets.grid import Field, Grid
from coretui.whatif.actions import ACTIONS
from coretui.whatif.edits import Trace
from coretui.whatif.goals import NODES, Goal
from coretui.whatif.maintenance import ANCHORED, GONE


class EditLists(Horizontal):
    """The nodes and shells are those after the edit under the cursor."""

    def __init__(self, pane: Pane) -> None:
        super().__init__()
        self._pane = pane
        self.edits, self.nodes, self.shells = Grid(), Grid(), Grid("shifts")
        self.trace: Trace | None = None
        self._goal = NODES
        self.changed: Array = np.empty(0, np.int64)
        self._ends: Array = np.empty((0, 2), np.int64)

    def compose(self) -> ComposeResult:
        yield Vertical(self.edits, id="edits")
        yield Vertical(self.nodes, self.shells, id="effects")

    @property
    def steps(self) -> int:
        return min(len(self.trace), self.edits.row + 1) if self.trace else 0

    def show(self, trace: Trace | None, row: int | None, empty: str, goal: Goal) -> None:
        self.trace, self._goal = trace, goal
        edits = trace.edits if trace else ()
        self._ends = np.array([edit[1:] for edit in edits], np.int64).reshape(-1, 2)
        fields = []
        if trace:
            gains, percents = (
                np.diff(scores := trace.scores(goal)),
                trace.percent(trace.changed[1:]),
            )
            has_edges = bool((self._ends[:, 1] >= 0).any())
            own = len(self._pane.workspace.history.edits)
            self.edits.is_marked = lambda row: row < own
            fields = [
                Field("#", len(str(len(edits))), lambda row: str(row + 1)),
                Field("", 1, lambda row: ACTIONS[edits[row].action].sign),
                self._pane.name_field("source" if has_edges else "node", self._ends[:, 0]),
                *[self._pane.name_field("target", self._ends[:, 1])] * has_edges,
                Field("adds", len(str(np.abs(gains).max())) + 1, lambda row: str(gains[row])),
                Field("F %", 6, lambda row: f"{percents[row]:.2f}")
                if goal == NODES
                else number_field("score", scores[1:]),
            ]
        self.edits.show(fields, len(edits), row, empty)
        self.show_effects()

    def show_effects(self) -> None:
        if not self.trace:
            self.changed = self.changed[:0]
            self.nodes.show([], 0)
            self.shells.show([], 0)
            return
        nodes, before, after, shift = changes_after(self.trace, self.steps)
        self.changed, to = nodes, arrow(self._pane.workspace.ascii_only)
        self.nodes.show(
            [
                self._pane.name_field("changed node", nodes),
                *_change("core", before, after, to),
            ],
            len(nodes),
            empty="No core number changes.",
        )
        growth = shift.after - shift.before
        fields = [
            number_field("shell", shift.core),
            *_change("nodes", shift.before, shift.after, to),
            Field("", len(str(np.abs(growth).max(initial=0))) + 1, lambda row: f"{growth[row]:+}"),
        ]
        self.shells.show(fields if len(growth) else [], len(growth))

    def current_nodes(self, grid: Grid) -> list[int]:
        if grid is self.edits:
            return [end for end in self._ends[grid.row : grid.row + 1].ravel().tolist() if end >= 0]
        return self.changed[grid.row : grid.row + 1].tolist() if grid is self.nodes else []

    def headline(self) -> Text:
        if not self.trace:
            return Text()
        changed = int(self.trace.changed[self.steps])
        score = describe_score(self._goal, int(self.trace.scores(self._goal)[self.steps]))
        effect = f"F = {self.trace.percent(changed):.2f}% of all" if self._goal == NODES else score
        return Text.assemble(
            f"After {self.steps:,} of {count(len(self.trace), 'edit')}: ",
            (f"{count(changed, 'node')} changed, {effect}", BOLD),
            (
                "   * yours"
                if 0 < len(self._pane.workspace.history.edits) < len(self.trace)
                else "",
                DIM,
            ),
        )


def _change(header: str, before: Array, after: Array, to: str) -> list[Field]:
    def text(value: int) -> str:
        return {GONE: "gone", ANCHORED: "anchor"}.get(value) or str(value)

    width = max(len(text(end)) for end in (after.min(initial=0), after.max(initial=0)))
    return [
        number_field(header, before),
        Field("", width + 1 + len(to), lambda row: f"{to} {text(after[row]):>{width}}"),
    ]
