"""The What-if pane's three lists: the edits, the nodes that they change, and the shells' sizes.

All three show a `Trace`, which is a list of edits with the core numbers after each. A node has
*changed* if its core number differs from that in the original graph.
"""

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from coretui.analysis.whatif import ShellShift, changes_after
from coretui.report.critical import changed_share, describe_levels, describe_score
from coretui.report.text import arrow
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array
from coretui.tui.look import BOLD, DIM
from coretui.tui.panes.base import Pane, node_under_cursor, number_column, row_number_column
from coretui.tui.widgets.grid import Grid, GridColumn
from coretui.whatif.actions import ACTIONS
from coretui.whatif.edits import NO_NODE, Trace
from coretui.whatif.goals import LEVELS, NODES, Goal
from coretui.whatif.maintenance import ANCHORED, GONE

_NO_NODES = np.empty(0, np.int64)
_WORDS_FOR_NO_CORE = {GONE: "gone", ANCHORED: "anchor"}


class EditLists(Horizontal):
    """Lists the edits on the left, and on the right what those up to the cursor change."""

    def __init__(self, pane: Pane) -> None:
        super().__init__()
        self._pane = pane
        self._edit_grid = Grid()
        self._node_grid = Grid()
        self._shell_grid = Grid("shifts")
        self.trace: Trace | None = None
        """The user's edits followed by the plan's, or None while that is being computed."""
        self.changed_nodes: Array = _NO_NODES
        """The nodes whose core number the edits up to the cursor change."""
        self._goal = NODES

    def compose(self) -> ComposeResult:
        yield Vertical(self._edit_grid, id="edits")
        yield Vertical(self._node_grid, self._shell_grid, id="effects")

    @property
    def grids(self) -> list[Grid]:
        return [self._edit_grid, self._node_grid, self._shell_grid]

    @property
    def edits_to_cursor(self) -> int:
        """How many edits there are up to the cursor, with the one under it."""
        return min(len(self.trace), self._edit_grid.row + 1) if self.trace else 0

    def show(self, trace: Trace | None, cursor_row: int | None, empty: str, goal: Goal) -> None:
        """List a trace's edits, scored by a goal, and move the cursor if a row is given.

        `empty` is the text to show if there are no edits.
        """
        self.trace = trace
        self._goal = goal
        if trace:
            own_count = self._own_edit_count
            self._edit_grid.is_marked = lambda row: row < own_count
            self._edit_grid.show(self._edit_columns(trace), len(trace), cursor_row)
        else:
            self._edit_grid.show([], 0, empty=empty)
        self.show_effects()

    def show_effects(self) -> None:
        """List the nodes and shells that the edits up to the cursor change."""
        if not self.trace:
            self.changed_nodes = _NO_NODES
            self._node_grid.show([], 0)
            self._shell_grid.show([], 0)
            return
        nodes, cores_before, cores_after, shells = changes_after(self.trace, self.edits_to_cursor)
        self.changed_nodes = nodes
        columns = [
            self._pane.name_column("changed node", nodes),
            number_column("core", cores_before),
            self._new_value_column(cores_after),
        ]
        self._node_grid.show(columns, len(nodes), empty="No core number changes.")
        self._list_shells(shells)

    def current_nodes(self, active_grid: Grid) -> list[int]:
        """Return the nodes in the row under the cursor of one of the lists."""
        if active_grid is self._edit_grid and self.trace:
            return list(self.trace.edits[active_grid.row].nodes)
        if active_grid is self._node_grid:
            return node_under_cursor(active_grid, self.changed_nodes)
        return []

    def headline(self) -> Text:
        """Return the line that sums up the edits up to the cursor."""
        trace = self.trace
        if not trace:
            return Text()
        so_far = trace.first(self.edits_to_cursor)
        changed = count(int(so_far.changed[-1]), "node")
        effect = f"{changed} changed ({changed_share(so_far):.2%}), {describe_levels(so_far)}"
        if self._goal.name == "core":
            effect += f"; {describe_score(self._goal, int(so_far.scores(self._goal)[-1]))}"
        line = Text(f"After {len(so_far):,} of {count(len(trace), 'edit')}: ")
        line.append(effect, BOLD)
        if 0 < self._own_edit_count < len(trace):
            line.append("   * yours", DIM)
        return line

    @property
    def _own_edit_count(self) -> int:
        return len(self._pane.workspace.history.edits)

    def _edit_columns(self, trace: Trace) -> list[GridColumn]:
        edits = trace.edits
        return [
            row_number_column(len(edits)),
            GridColumn("", 1, lambda row: ACTIONS[edits[row].action].sign),
            *self._edited_node_columns(trace),
            *self._score_columns(trace),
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

    def _score_columns(self, trace: Trace) -> list[GridColumn]:
        """Return columns for what each edit adds to the goal's score, and for the totals so far."""
        scores = trace.scores(self._goal)  # The first is the score before any edit.
        gains = np.diff(scores)
        gain_column = GridColumn("adds", _signed_width(gains), lambda row: str(gains[row]))
        if self._goal.name == "core":
            return [gain_column, number_column("score", scores[1:])]
        return [
            gain_column,
            number_column("nodes", trace.changed[1:]),
            number_column("levels", trace.scores(LEVELS)[1:]),
        ]

    def _list_shells(self, shells: ShellShift) -> None:
        if not len(shells.core):
            self._shell_grid.show([], 0)
            return
        growth = shells.after - shells.before
        columns = [
            number_column("shell", shells.core),
            number_column("nodes", shells.before),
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


def _value_text(value: int) -> str:
    """Return a number as text, or the word for a node that was removed or anchored."""
    return _WORDS_FOR_NO_CORE.get(value, str(value))


def _signed_width(values: Array) -> int:
    """Return the room for any of these whole numbers, with its sign."""
    return 1 + len(str(np.abs(values).max(initial=0)))
