"""The Compare pane's view of groups, which sums up the nodes by the values of one column.

It shows which departments, conferences or gene families hold the core, and which are fragile.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len
from rich.text import Text
from textual.app import ComposeResult

from coretui.analysis.base import Request
from coretui.analysis.columns import NODE
from coretui.analysis.command import Command
from coretui.analysis.groups import Groups, GroupsRequest
from coretui.analysis.node_sets import NodesWhere
from coretui.report.columns import column_meaning, value_text
from coretui.report.groups import (
    describe_all_groups,
    describe_core_share,
    dilution_remark,
    group_filter,
    group_table,
)
from coretui.report.table import ResultTable
from coretui.report.text import fit, sort_mark
from coretui.runtime.job import Job
from coretui.tui.exports import Export, table_export
from coretui.tui.look import BOLD, DIM
from coretui.tui.messages import ListNodes, ShowReading
from coretui.tui.panes.base import Pane
from coretui.tui.panes.compare.first_grouping import WITHOUT_CATEGORY, first_grouping
from coretui.tui.panes.compare.part import Part, caption
from coretui.tui.state.selection import Selection
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.dialogs import Choice, Picker
from coretui.tui.widgets.grid import Grid, GridColumn


class _GroupColumn(NamedTuple):
    """A column of the table of groups."""

    array_name: str
    """The field of `Groups` that holds its values."""
    title: str
    number_format: str
    meaning: str


_NAME = _GroupColumn("values", "group", "", "The value that its nodes share.")
_NO_EDGE = _GroupColumn("without_edge", "no_edge", ",", "How many of its nodes have no edge.")
_MAX_CORE_SHARE = _GroupColumn("max_core_share", "max_core_share", ".0%", "")
_STATISTICS = [
    _GroupColumn("nodes", "nodes", ",", "How many nodes it has."),
    _NO_EDGE,
    _GroupColumn(
        "mean_core", "mean_core", ".2f", "The mean core number. A node without an edge has 0."
    ),
    _GroupColumn("max_core", "max_core", "", "The highest core number in it."),
    _GroupColumn(
        "vulnerable_with_edge",
        "vulnerable",
        ".0%",
        "Of its nodes with an edge, the share that one lost edge can drop.",
    ),
    _MAX_CORE_SHARE,
]

_BAR_WIDTH = 10
# Longer names of groups and attributes are cut, to leave room for what stands beside them.
_WIDEST_NAME = 40
# A sample of about this size keeps the pane quick, however many groups there are.
_GROUP_NAMES_MEASURED = 200


class GroupsView(Part):
    """A sortable table with a row for each value of the column that the nodes are grouped by."""

    ACTIONS = ("sort",)

    def __init__(self, pane: Pane) -> None:
        super().__init__(pane, Grid(frozen=1))
        self._default_grouping = first_grouping(self.workspace.graph)
        self.by = self._default_grouping
        """The name of the attribute or measure that the nodes are grouped by."""
        self._columns = [_NAME, *_STATISTICS]
        """The columns on screen. That of the nodes without an edge shows only if there are any."""
        self._sorted_by = _MAX_CORE_SHARE
        self._is_ascending = False
        self.grid.column = self._columns.index(self._sorted_by)
        self._group_of_row = np.empty(0, np.int64)
        """For each row, its group's index in the arrays of `Groups`."""
        self._last_listed: Groups | None = None
        """The answer that `_group_of_row` belongs to, even if the graph was edited since."""
        self._groups_query = self.keep_answered(
            "groups", lambda: GroupsRequest(self.by), quiet=True, failed=self._fall_back_to_default
        )

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_heading, classes="text")
        yield self.grid
        yield Canvas(self._draw_caption, classes="text")

    def update(self) -> None:
        if groups := self._groups_query.answer:
            self._last_listed = groups
            self._choose_columns(groups)
            keys = getattr(groups, self._sorted_by.array_name)
            self._group_of_row = np.argsort(keys if self._is_ascending else -keys, kind="stable")
            self.grid.show(self._grid_columns(groups), len(self._group_of_row))
        else:
            headers_only = [GridColumn(column.title, 1, str) for column in self._columns]
            self.grid.show(headers_only, 0, empty=self._groups_query.placeholder)

    def selection(self) -> Selection | None:
        if self._last_listed is None:
            return None
        where = self._filter_for_current_group(self._last_listed)
        return Selection(f"the group {where}", NodesWhere(where))

    def for_report(self) -> Sequence[Request[object]]:
        """Return the request, unless the user only passed the components on the way elsewhere."""
        was_passed = self.by == WITHOUT_CATEGORY and not self.is_in_front
        if self._last_listed is None or was_passed:
            return ()
        return [GroupsRequest(self.by)]

    def exports(self) -> Sequence[Export]:
        """Offer the rows in the order on screen, with the columns that the command gives."""
        groups = self._listed_groups
        if not groups:
            return []
        rows = self._group_of_row

        def table(_: Job) -> ResultTable:
            cells = group_table(groups).cells
            return ResultTable({title: values[rows] for title, values in cells.items()})

        export = table_export("the groups", "groups.csv", table)
        return [replace(export, hint=f"{export.hint} {dilution_remark(groups)}".strip())]

    def command(self) -> Command:
        return self.pane.command_for(GroupsRequest(self.by))

    def text_to_copy(self) -> str:
        groups = self._listed_groups
        return self._group_name(groups, self.grid.row) if groups else ""

    def open(self) -> None:
        """List the current group's nodes in the Nodes pane."""
        if groups := self._listed_groups:
            self.post_message(ListNodes(self._filter_for_current_group(groups)))

    def choose(self) -> None:
        """Ask which column to group by, offering the user's own attributes first."""
        columns = [column for column in self.workspace.all_columns.values() if column is not NODE]
        columns.sort(key=lambda column: not column.is_attribute)
        noise = self.workspace.analysis.noise
        choices: list[Choice[Callable[[], object]]] = []
        for column in columns:
            group_by_it = partial(self._group_by, column.name)
            choices.append(Choice(column.name, column_meaning(column, noise), group_by_it))
        add_table: Callable[[], object] = partial(self.post_message, ShowReading())
        own_groups = Choice("your own groups", "Add a table of node data to the graph.", add_table)
        attribute_count = sum(column.is_attribute for column in columns)
        choices.insert(attribute_count, own_groups)
        self.pane.app.ask(Picker("Group by", choices), lambda run: run())

    def sort(self) -> None:
        """Sort by the cursor's column, or reverse the order if it is sorted by that already."""
        if self._cursor_column is self._sorted_by:
            self._is_ascending = not self._is_ascending
        else:
            self._is_ascending = self._cursor_column is _NAME
        self._sorted_by = self._cursor_column
        self.grid.row = 0
        self.pane.update()

    @property
    def _listed_groups(self) -> Groups | None:
        """The answer, unless it came while the view was hidden and the rows are an older one's."""
        groups = self._groups_query.answer
        return groups if groups is self._last_listed else None

    @property
    def _cursor_column(self) -> _GroupColumn:
        """The cursor's column. The bars count as the last one, which they draw."""
        return self._columns[min(self.grid.column, len(self._columns) - 1)]

    def _choose_columns(self, groups: Groups) -> None:
        """Show or hide the count of nodes without an edge, and keep the cursor in its column."""
        columns = [_NAME, *_STATISTICS]
        if not groups.without_edge.any():
            columns.remove(_NO_EDGE)
        if columns == self._columns:
            return
        if self._cursor_column in columns:
            self.grid.column = columns.index(self._cursor_column)
        if self._sorted_by not in columns:
            self._sorted_by = _MAX_CORE_SHARE
        self._columns = columns

    def _filter_for_current_group(self, groups: Groups) -> str:
        return group_filter(groups, self._group_of_row[self.grid.row])

    def _group_by(self, name: str) -> None:
        self.by = name
        self.grid.row = 0
        self.workspace.changed()

    def _fall_back_to_default(self, request: GroupsRequest, problem: str) -> bool:
        """Go back to the first grouping after another has failed. Return whether that was done."""
        if request.by == self._default_grouping:
            return False
        self._group_by(self._default_grouping)
        self.pane.app.complain(problem)
        return True

    def _group_name(self, groups: Groups, row: int) -> str:
        value = groups.values[self._group_of_row[row]].item()
        return value_text(groups.column, value) or "(none)"

    def _grid_columns(self, groups: Groups) -> list[GridColumn]:
        statistics = [self._statistic_column(groups, column) for column in self._columns[1:]]
        return [self._group_name_column(groups), *statistics, self._bar_column(groups)]

    def _header(self, column: _GroupColumn) -> str:
        """Return a column's title, with an arrow if the table is sorted by it."""
        if column is self._sorted_by:
            return column.title + sort_mark(self._is_ascending, self.workspace.ascii_only)
        return column.title

    def _group_name_column(self, groups: Groups) -> GridColumn:
        row_count = len(self._group_of_row)
        sampled_rows = range(0, row_count, 1 + row_count // _GROUP_NAMES_MEASURED)
        widest = max(cell_len(self._group_name(groups, row)) for row in sampled_rows)

        def name(row: int) -> str:
            # This only bounds the text to escape. The grid cuts it to the column's width.
            return fit(self._group_name(groups, row), 2 * _WIDEST_NAME, self.workspace.ascii_only)

        width = min(_WIDEST_NAME, widest)
        return GridColumn(self._header(_NAME), width, name, left=True, shrinks=True)

    def _statistic_column(self, groups: Groups, column: _GroupColumn) -> GridColumn:
        values = getattr(groups, column.array_name)
        group_of_row = self._group_of_row

        def cell(row: int) -> str:
            value = values[group_of_row[row]]
            return "" if np.isnan(value) else format(value, column.number_format)

        width = len(format(np.nan_to_num(values).max(), column.number_format))
        return GridColumn(self._header(column), width, cell)

    def _bar_column(self, groups: Groups) -> GridColumn:
        """Return a column of bars for the shares of the max core. The largest fills the column."""
        shares = groups.max_core_share
        largest_share = shares.max()
        group_of_row = self._group_of_row

        def bar(row: int) -> str:
            return "█" * round(_BAR_WIDTH * shares[group_of_row[row]] / largest_share)

        return GridColumn("", _BAR_WIDTH, bar, left=True, is_picture=True)

    def _draw_heading(self, width: int, height: int) -> list[Text]:
        grouping = fit(self.by, _WIDEST_NAME, self.workspace.ascii_only)
        if self.workspace.graph.attributes:
            hint = "  c groups by another column."
        else:
            hint = "  c groups by another column, or by a table of your own."
        lines = [Text.assemble((f"Nodes by {grouping}", BOLD), (hint, DIM))]
        if groups := self._listed_groups:
            lines += wrapped(describe_all_groups(groups), width)
        return lines

    def _draw_caption(self, width: int, height: int) -> list[Text]:
        column = self._cursor_column
        groups = self._listed_groups
        if groups and column is _MAX_CORE_SHARE:
            group = self._group_of_row[self.grid.row]
            return caption(column.title, describe_core_share(groups, group), width)
        return caption(column.title, column.meaning, width)
