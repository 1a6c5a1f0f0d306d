"""The What-if pane's three lists: the edits, the nodes that they affect, and those nodes' shells.

The first shows a `Trace`, which is a list of edits with the core numbers after each. The other two
show `Effects`: what the edits up to the cursor do to core numbers, or to the exposure.
"""

from typing import NamedTuple

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from coretui.analysis.whatif import Changes
from coretui.report.text import arrow
from coretui.runtime.kernel import Array
from coretui.tui.look import DIM
from coretui.tui.panes.base import Pane, node_under_cursor, number_column, row_number_column
from coretui.tui.panes.whatif.edit_grid import EditGrid
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.grid import Grid, GridColumn
from coretui.whatif.actions import ACTIONS
from coretui.whatif.edits import NO_NODE, Edit, Trace
from coretui.whatif.goals import LEVELS, Goal
from coretui.whatif.maintenance import ANCHORED, GONE

_NO_NODES = np.empty(0, np.int64)
_WORDS_FOR_NO_CORE = {GONE: "gone", ANCHORED: "anchor"}


class Effects(NamedTuple):
    """The nodes and shells in which some edits change a value, with the words for listing them."""

    changes: Changes
    node_title: str
    node_measure: str
    """The name of the value that each node has before and after."""
    shell_measure: str
    """The same for each shell."""
    if_none: str
    """The text to show if no node is affected."""


class EditLists(Horizontal):
    """Lists the edits on the left, and on the right what those up to the cursor change."""

    def __init__(self, pane: Pane) -> None:
        super().__init__()
        self._pane = pane
        self._edit_grid = EditGrid()
        self._node_grid = Grid()
        self._shell_grid = Grid("shifts")
        self.trace: Trace | None = None
        """The user's edits followed by the plan's, or None while that is being computed."""
        self.effects: Effects | None = None
        """What the edits up to the cursor change, if that is known."""

    def compose(self) -> ComposeResult:
        yield Vertical(self._edit_grid, id="edits")
        caption = Canvas(self._draw_caption, classes="line")
        yield Vertical(caption, self._node_grid, self._shell_grid, id="effects")

    def _draw_caption(self, width: int, height: int) -> list[Text]:
        """Say which edits the lists on the right are for, lest they be taken for one row's."""
        steps = self.edits_to_cursor
        if not self.trace:
            return []
        if steps == 1:
            return [Text(" After edit 1:", DIM)]
        if steps == len(self.trace):
            return [Text(f" After all {steps:,} edits together:", DIM)]
        return [Text(f" After edits 1 to {steps:,} together:", DIM)]

    @property
    def grids(self) -> list[Grid]:
        return [self._edit_grid, self._node_grid, self._shell_grid]

    @property
    def edits_to_cursor(self) -> int:
        """How many edits there are up to the cursor, with the one under it."""
        return min(len(self.trace), self._edit_grid.row + 1) if self.trace else 0

    @property
    def is_on_edits(self) -> bool:
        """Whether the list of edits is the active one."""
        return self._pane.grid is self._edit_grid

    @property
    def is_cursor_hidden(self) -> bool:
        """Whether a long plan shows from its start, with the cursor still at its end."""
        return self.is_on_edits and self._edit_grid.is_cursor_hidden

    @property
    def current_edit(self) -> Edit | None:
        """The edit under the cursor, if that is in sight and the list of edits is active."""
        if self.trace and self.is_on_edits and not self.is_cursor_hidden:
            return self.trace.edits[self._edit_grid.row]
        return None

    @property
    def changed_nodes(self) -> Array:
        """The nodes that are listed on the right."""
        return _NO_NODES if self.effects is None else self.effects.changes.nodes

    def show_edits(self, trace: Trace, scores: list[GridColumn], cursor_row: int | None) -> None:
        """List a trace's edits with their scores, and move the cursor if a row is given.

        If that row is a plan's, the list shows the plan from its start.
        """
        self.trace = trace
        own_count = len(self._pane.workspace.history.edits)
        if cursor_row is not None:
            self._edit_grid.held_row = own_count if cursor_row >= own_count else None
        self._edit_grid.is_marked = lambda row: row < own_count
        self._edit_grid.show([*self._edit_columns(trace), *scores], len(trace), cursor_row)

    def show_no_edits(self, text: str) -> None:
        self.trace = None
        self._edit_grid.show([], 0, empty=text)

    def show_effects(self, effects: Effects | None, placeholder: str = "") -> None:
        """List the nodes and shells that the edits up to the cursor affect, or else a text."""
        self.effects = effects
        if effects is None:
            self._node_grid.show([], 0, empty=placeholder)
            self._shell_grid.show([], 0)
            return
        nodes, before, after, _ = effects.changes
        columns = [
            self._pane.name_column(effects.node_title, nodes),
            number_column(effects.node_measure, before),
            self._new_value_column(after),
        ]
        self._node_grid.show(columns, len(nodes), empty=effects.if_none)
        self._list_shells(effects)

    def current_nodes(self) -> list[int]:
        """Return the nodes in the row under the cursor, if one of these lists is the active one."""
        if edit := self.current_edit:
            return list(edit.nodes)
        if self._pane.grid is self._node_grid:
            return node_under_cursor(self._node_grid, self.changed_nodes)
        return []

    def _edit_columns(self, trace: Trace) -> list[GridColumn]:
        edits = trace.edits
        return [
            row_number_column(len(edits)),
            GridColumn("", 1, lambda row: ACTIONS[edits[row].action].sign),
            *self._edited_node_columns(trace),
        ]

    def _edited_node_columns(self, trace: Trace) -> list[GridColumn]:
        """Return two columns of names if any edit is of an edge, and otherwise one."""
        sources = np.array([edit.u for edit in trace.edits], np.int64)
        targets = np.array([edit.v for edit in trace.edits], np.int64)
        if (targets == NO_NODE).all():
            return [self._pane.name_column("node", sources)]
        return [
            self._pane.name_column("source", sources),
            self._pane.name_column("target", targets),
        ]

    def _list_shells(self, effects: Effects) -> None:
        shells = effects.changes.shells
        if not len(shells.core):
            self._shell_grid.show([], 0)
            return
        growth = shells.after - shells.before
        columns = [
            number_column("shell", shells.core),
            number_column(effects.shell_measure, shells.before),
            self._new_value_column(shells.after),
            GridColumn("", _signed_width(growth), lambda row: f"{growth[row]:+}"),
        ]
        self._shell_grid.show(columns, len(growth))

    def _new_value_column(self, values: Array) -> GridColumn:
        """Return a column of cells such as "→ 3" or "→ gone", to follow one of the old values."""
        pointer = arrow(self._pane.workspace.ascii_only)
        extremes = [values.min(initial=0), values.max(initial=0)]
        value_width = max(len(_value_text(value)) for value in extremes)

        def cell(row: int) -> str:
            return f"{pointer} {_value_text(values[row]):>{value_width}}"

        return GridColumn("", len(pointer) + 1 + value_width, cell)


def goal_columns(trace: Trace, goal: Goal, own_count: int) -> list[GridColumn]:
    """Return columns for what each planned edit adds to the goal's score, and for the totals.

    The first `own_count` edits are the user's. They may have had another aim, such as to change
    no core number, so zeros must not make them look useless.
    """
    scores = trace.scores(goal)  # The first is the score before any edit.
    gains = np.diff(scores)

    def gain(row: int) -> str:
        return str(gains[row]) if row >= own_count else ""

    if goal.name == "core":
        totals = [number_column("score", scores[1:])]
    else:
        totals = [
            number_column("nodes", trace.changed[1:]),
            number_column("levels", trace.scores(LEVELS)[1:]),
        ]
    if len(trace) > own_count:
        return [GridColumn("adds", _signed_width(gains), gain), *totals]
    return totals if trace.change_counts[-1] else []


def _value_text(value: int) -> str:
    """Return a number as text, or the word for a node that was removed or anchored."""
    return _WORDS_FOR_NO_CORE.get(value, str(value))


def _signed_width(values: Array) -> int:
    """Return the room for any of these whole numbers, with its sign."""
    return 1 + len(str(np.abs(values).max(initial=0)))
