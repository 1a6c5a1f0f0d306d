"""The Nodes pane's table: its rows, its columns, and the cursor on it.

The order, the filter and the search that the user wants are one `RankRequest`, called the *view*.
It is kept in the workspace, since other panes change it too. Its answer is a `Ranking`.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from rich.text import Text

from coretui.analysis.columns import NODE, RANK_NAMES, Column
from coretui.analysis.filters import columns_in
from coretui.analysis.rank import Ranking, RankRequest
from coretui.graph.simple import Graph
from coretui.report.text import safe
from coretui.runtime.mentions import with_flags
from coretui.tui.look import BOLD, DIM
from coretui.tui.panes.base import Pane, node_under_cursor
from coretui.tui.panes.nodes.captions import describe_view
from coretui.tui.panes.nodes.column_display import ColumnDisplay, column_choices
from coretui.tui.panes.nodes.order import shown_order
from coretui.tui.widgets.checklist import Checklist
from coretui.tui.widgets.grid import Grid, GridColumn

# The grid starts with the rank and the name, which do not scroll. The workspace's columns follow.
_NAME_INDEX = 1
_FROZEN_COLUMNS = 2


class NodeTable:
    """Keeps a grid filled with the ranking for the workspace's view, and changes that view."""

    def __init__(self, pane: Pane, on_filled: Callable[[], object]) -> None:
        """Make a table that lists the nodes in the graph's order until they are ranked.

        `on_filled` is called whenever the grid has got new contents.
        """
        self._pane = pane
        self._workspace = pane.workspace
        self._on_filled = on_filled
        self._display = ColumnDisplay(self._workspace)
        self.ranking = _unranked(self._workspace.graph)
        """The rows on screen. They stay until the answer for a newer view arrives."""
        self.grid = Grid(frozen=_FROZEN_COLUMNS)
        self.grid.column = self._grid_index(shown_order(self._workspace).by)
        self.grid.is_marked = self._is_marked
        self._node_to_return_to = self._workspace.node
        """The node that a cursor on the first row should jump to when the ranking arrives."""
        self._known_view = self._workspace.view
        """The view when the table last looked. Any part of the app may set another."""
        self._awaits_new_view = False
        """Whether the rows on screen are still those of an earlier view."""
        self._ranking_query = pane.keep_answered(
            "sorting", self._computable_view, self._adopt_ranking, failed=self._drop_filter
        )

    # The cursor

    @property
    def current_node(self) -> int | None:
        """The node under the cursor, or None if there are no rows."""
        nodes = node_under_cursor(self.grid, self.ranking.nodes)
        return nodes[0] if nodes else None

    @property
    def current_column(self) -> Column:
        """The column under the cursor."""
        columns = self._columns_from_name()
        index = self.grid.column - _NAME_INDEX
        return columns[max(0, min(index, len(columns) - 1))]

    def point_at_column(self, name: str) -> None:
        """Move the cursor to a column, and bring as many of those after it into view as fit."""
        # Coming from the far right leaves the column at the left edge.
        self.grid.move_to(self.grid.row, len(self.grid.columns))
        self.grid.move_to(self.grid.row, self._grid_index(name))

    def _columns_from_name(self) -> list[Column]:
        return [NODE, *self._workspace.columns]

    def _grid_index(self, name: str) -> int:
        """Return a column's place in the grid, or that of the node's name if it is hidden."""
        names = [column.name for column in self._columns_from_name()]
        return _NAME_INDEX + names.index(name) if name in names else _NAME_INDEX

    # Changing the rows and the columns

    def change_view(self, **changes: Any) -> None:
        """Replace some fields of the view. The rows follow when the new ranking is there."""
        self._workspace.view = replace(self._workspace.view, **changes)
        self._workspace.changed()

    def clear_search(self) -> None:
        """List again the rows that the search left out, and keep the cursor on its node."""
        self._node_to_return_to = self.current_node
        self._known_view = replace(self._workspace.view, search="")
        self.change_view(search="")

    def sort_by(self, name: str, ascending: bool) -> None:
        """Sort by a column, show it if it is hidden, and put the cursor at its top."""
        self._workspace.show_columns([self._workspace.all_columns[name]])
        self.grid.move_to(0, self._grid_index(name))
        self.change_view(by=name, ascending=ascending)

    def sort_in_usual_direction(self, column: Column) -> None:
        """Sort by a column so that A, or the highest number, is on top."""
        self.sort_by(column.name, ascending=column is NODE or column.kind == "text")

    def sort_by_current_column(self) -> None:
        """Sort by the cursor's column, or reverse the order if it is sorted by that already."""
        order = shown_order(self._workspace)
        if self.current_column.name == order.by:
            self.sort_by(order.by, not order.ascending)
        else:
            self.sort_in_usual_direction(self.current_column)

    def toggle_paper_columns(self) -> None:
        """Switch between the paper's columns and the user's."""
        self._workspace.as_in_paper = not self._workspace.as_in_paper
        self.grid.column = self._grid_index(shown_order(self._workspace).by)
        self._workspace.changed()

    def ask_for_columns(self) -> None:
        """Let the user show, hide and order the columns, then go to the first new one."""
        workspace = self._workspace
        names_before = [column.name for column in workspace.columns]

        def show_chosen(names: list[str]) -> None:
            workspace.shown = names
            workspace.as_in_paper = False
            workspace.changed()
            if added := [name for name in names if name not in names_before]:
                self.point_at_column(added[0])

        checklist = Checklist("Columns", column_choices(workspace), names_before, can_reorder=True)
        self._pane.app.ask(checklist, show_chosen)

    # Getting the ranking

    def _computable_view(self) -> RankRequest | None:
        """Return the view, less any filter or order whose column is still being computed.

        The table is then useful from the moment that the core numbers are known.
        """
        workspace = self._workspace
        analysis = workspace.analysis
        if not workspace.is_ready("cores"):
            return None
        view = workspace.view
        filtered_columns = columns_in(view.where, analysis.graph)
        if not all(column.is_ready(analysis) for column in filtered_columns):
            view = replace(view, where="")
        if not workspace.all_columns[view.by].is_ready(analysis):
            view = replace(view, by="core", ascending=False)
        return view

    @property
    def _is_view_computable(self) -> bool:
        return self._computable_view() == self._workspace.view

    def _adopt_ranking(self, ranking: Ranking) -> None:
        """Show a new ranking.

        If only the values have changed, the cursor stays on its node, unless it was on the first
        row. In a new view it keeps its row: the first, unless the user has moved on already.
        """
        if self._awaits_new_view:
            row = self.grid.row
        elif self.grid.row:
            row = _row_of(ranking, self.current_node)
        else:
            row = _row_of(ranking, self._node_to_return_to)
        self._awaits_new_view = False
        if self._is_view_computable:  # Otherwise another ranking will follow this one.
            self._node_to_return_to = None
        self.ranking = ranking
        self._fill_grid(row)

    def _drop_filter(self, view: RankRequest, problem: str) -> bool:
        """Give up the filter after a ranking has failed, and return whether there was one.

        Some filters fail only on the values, as when a date is compared with a number.
        """
        if not view.where:
            return False
        self._workspace.retract_node_filter()
        self._workspace.changed()
        self._pane.app.complain(f"The filter is not used: {problem}")
        return True

    # Showing it

    def update(self) -> None:
        """Fill the grid again. A new order, filter or search starts at the top."""
        workspace = self._workspace
        if workspace.graph.names is not self.ranking.graph.names:
            self._node_to_return_to = self._current_node_renumbered()
            self.ranking = self._ranking_query.answer or _unranked(workspace.graph)
            self.grid.row = 0
        if workspace.view != self._known_view:
            self._known_view = workspace.view
            self._awaits_new_view = self.ranking is not self._ranking_query.answer
            self._node_to_return_to = None
            self.grid.row = 0
        self._fill_grid(self.grid.row)

    def _current_node_renumbered(self) -> int | None:
        """Return the cursor's node in the shown graph, after edits changed which nodes there are.

        Return None if it is gone, or if the cursor is on the first row, where it should stay.
        """
        node = self.current_node if self.grid.row else None
        if node is None:
            return None
        remaining = self._workspace.in_shown([self._pane.in_original(node)])
        return remaining[0] if remaining else None

    def shown_rows(self) -> RankRequest:
        """Return the request for just the rows and the columns that are on screen."""
        names = tuple(column.name for column in self._workspace.columns)
        order = shown_order(self._workspace)
        return replace(
            self._workspace.view,
            by=order.by,
            ascending=order.ascending,
            columns=RANK_NAMES,
            only=() if names == RANK_NAMES else names,
        )

    def heading(self) -> Text:
        """Return the line that describes the view."""
        return describe_view(self._workspace, self.ranking, self._is_view_computable)

    def column_caption(self) -> Text:
        """Return the line that explains the column under the cursor."""
        column = self.current_column
        title = safe(column.name)
        return Text.assemble(" ", (title, BOLD), " ", (self._display.meaning(column), DIM))

    def _fill_grid(self, cursor_row: int) -> None:
        nodes = self.ranking.nodes
        columns = [
            self._rank_column(),
            self._pane.name_column(self._display.header(NODE), nodes),
            *(self._display.grid_column(column, nodes) for column in self._workspace.columns),
        ]
        reason = f": {with_flags(self.ranking.why_none)}" if self.ranking.why_none else ""
        self.grid.show(columns, len(nodes), cursor_row, f"No node matches{reason}. Esc goes back.")
        self._on_filled()

    def _rank_column(self) -> GridColumn:
        ranks = self.ranking.ranks
        digits = len(str(self._workspace.graph.node_count))
        return GridColumn("rank", digits, lambda row: str(ranks[row]) if len(ranks) else "")

    def _is_marked(self, row: int) -> bool:
        node = self._pane.in_original(self.ranking.nodes[row])
        return bool(self._workspace.marked[node])


def _unranked(graph: Graph) -> Ranking:
    """Return all nodes in the graph's order and without ranks, to show until they are ranked."""
    return Ranking(graph, np.arange(graph.node_count), np.empty(0), {})


def _row_of(ranking: Ranking, node: int | None) -> int:
    """Return the row of a node, or the first row if it is not listed."""
    if node is None:
        return 0
    rows = np.flatnonzero(ranking.nodes == node)
    return int(rows[0]) if len(rows) else 0
