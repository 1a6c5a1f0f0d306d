"""The Groups pane, which sums up the nodes by the values of one attribute or measure.

It shows which departments, conferences or gene families hold the core, and which are fragile.
"""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

import numpy as np
from rich.cells import cell_len
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from coretui.analysis.base import Request
from coretui.analysis.columns import NODE, attribute_titles
from coretui.analysis.groups import Groups, GroupsRequest
from coretui.analysis.node_sets import NodesWhere
from coretui.graph.simple import Graph
from coretui.report.columns import column_meaning, value_text
from coretui.report.groups import group_filter, group_table
from coretui.report.text import fit, sort_mark
from coretui.tui.exports import Export, table_export
from coretui.tui.look import BOLD, DIM
from coretui.tui.messages import ListNodes
from coretui.tui.panes.base import Pane
from coretui.tui.state.offers import Offer
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas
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
_STATISTICS = [
    _GroupColumn("nodes", "nodes", ",", "How many nodes it has."),
    _GroupColumn("mean_core", "mean core", ".2f", "The mean core number of its nodes."),
    _GroupColumn("max_core", "max core", "", "The highest core number in it."),
    _GroupColumn(
        "vulnerable", "vulnerable", ".0%", "Its share of nodes that one of their edges would drop."
    ),
    _GroupColumn(
        "max_core_share", "of max core", ".0%", "How much of the graph's max core is in this group."
    ),
]
_COLUMNS = [_NAME, *_STATISTICS]

_BAR_WIDTH = 12
# Longer names of groups and attributes are cut, to leave room for what stands beside them.
_WIDEST_NAME = 40
# Samples of about these sizes keep the pane quick, however many groups and nodes there are.
_GROUP_NAMES_MEASURED = 200
_NODES_SAMPLED = 5000


class GroupsPane(Pane):
    """A sortable table with a row for each value of the column that the nodes are grouped by."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "open", "open", tooltip="List this group's nodes"),
        Binding("c", "choose_grouping", "columns", tooltip="Group by another attribute or measure"),
        Binding("s", "sort", "sort", tooltip="Sort by this column; again for the other way"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.grids = [Grid(frozen=1)]
        self._default_grouping = _likeliest_grouping(workspace.graph)
        self.by = self._default_grouping
        """The name of the attribute or measure that the nodes are grouped by."""
        self._sort_index = len(_COLUMNS) - 1
        self._is_ascending = False
        self.grid.column = self._sort_index
        self._group_of_row = np.empty(0, np.int64)
        """For each row, its group's index in the arrays of `Groups`."""
        self._groups_query = self.keep_answered(
            "groups", lambda: GroupsRequest(self.by), failed=self._fall_back_to_default
        )

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_title, classes="line")
        yield self.grid
        yield Canvas(self._draw_caption, classes="line")

    def update(self) -> None:
        if groups := self._groups_query.answer:
            keys = getattr(groups, _COLUMNS[self._sort_index].array_name)
            self._group_of_row = np.argsort(keys if self._is_ascending else -keys, kind="stable")
            self.grid.show(self._grid_columns(groups), len(self._group_of_row))
        else:
            headers_only = [GridColumn(column.title, 1, str) for column in _COLUMNS]
            self.grid.show(headers_only, 0, empty=self.placeholder())
        self.redraw()

    def offers(self) -> Sequence[Offer]:
        groups = self._groups_query.answer
        # If the answer came while the pane was hidden, the rows are still those of an older one.
        if not groups or len(groups.values) != len(self._group_of_row):
            return [Offer("A group", "put the cursor on one in Groups")]
        where = self._filter_for_current_group(groups)
        return [Offer("A group", where, NodesWhere(where))]

    def exports(self) -> Sequence[Export]:
        groups = self._groups_query.answer
        if not groups:
            return []
        return [table_export("the groups", "groups.csv", lambda _: group_table(groups))]

    def shown_request(self) -> Request[object]:
        return GroupsRequest(self.by)

    def text_to_copy(self) -> str:
        groups = self._groups_query.answer
        return self._group_name(groups, self.grid.row) if groups else ""

    def action_open(self) -> None:
        """List the current group's nodes in the Nodes pane."""
        if groups := self._groups_query.answer:
            self.post_message(ListNodes(self._filter_for_current_group(groups)))

    def action_choose_grouping(self) -> None:
        """Ask which column to group by, offering the user's own attributes first."""
        columns = [column for column in self.workspace.all_columns.values() if column is not NODE]
        columns.sort(key=lambda column: not column.is_attribute)
        noise = self.workspace.analysis.noise
        choices = [
            Choice(column.name, column_meaning(column, noise), column.name) for column in columns
        ]
        self.app.ask(Picker("Group by", choices), self._group_by)

    def action_sort(self) -> None:
        """Sort by the cursor's column, or reverse the order if it is sorted by that already."""
        if self.grid.column == self._sort_index:
            self._is_ascending = not self._is_ascending
        else:
            self._is_ascending = _COLUMNS[self._cursor_index] is _NAME
        self._sort_index = self._cursor_index
        self.grid.row = 0
        self.update()

    def on_grid_header_clicked(self) -> None:
        self.action_sort()

    def on_grid_moved(self) -> None:
        self.redraw()

    @property
    def _cursor_index(self) -> int:
        """The cursor's place in `_COLUMNS`. The bars count as the last column, which they draw."""
        return min(self.grid.column, len(_COLUMNS) - 1)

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
        self.app.complain(problem)
        return True

    def _group_name(self, groups: Groups, row: int) -> str:
        value = groups.values[self._group_of_row[row]].item()
        return value_text(groups.column, value) or "(none)"

    def _grid_columns(self, groups: Groups) -> list[GridColumn]:
        statistics = [self._statistic_column(groups, column) for column in _STATISTICS]
        return [self._group_name_column(groups), *statistics, self._bar_column(groups)]

    def _header(self, column: _GroupColumn) -> str:
        """Return a column's title, with an arrow if the table is sorted by it."""
        if column is _COLUMNS[self._sort_index]:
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
            return format(values[group_of_row[row]], column.number_format)

        width = len(format(values.max(), column.number_format))
        return GridColumn(self._header(column), width, cell)

    def _bar_column(self, groups: Groups) -> GridColumn:
        """Return a column of bars for the shares of the max core. The largest fills the column."""
        shares = groups.max_core_share
        largest_share = shares.max()
        group_of_row = self._group_of_row

        def bar(row: int) -> str:
            return "█" * round(_BAR_WIDTH * shares[group_of_row[row]] / largest_share)

        return GridColumn("", _BAR_WIDTH, bar, left=True, is_picture=True)

    def _draw_title(self, width: int, height: int) -> list[Text]:
        grouping = fit(self.by, _WIDEST_NAME, self.workspace.ascii_only)
        if self.workspace.graph.attributes:
            hint = "  c groups by another column."
        else:
            hint = "  To group by your own data, press O, then n for a node table."
        return [Text.assemble(" ", (f"Nodes by {grouping}", BOLD), (hint, DIM))]

    def _draw_caption(self, width: int, height: int) -> list[Text]:
        column = _COLUMNS[self._cursor_index]
        return [Text.assemble(" ", (column.title, BOLD), " ", (column.meaning, DIM))]


def _likeliest_grouping(graph: Graph) -> str:
    """Return the name of the column to group by until the user chooses one.

    That is the first attribute that looks like a category: it is not a measurement, it has
    several values, and they repeat. Texts are tried first. With none, it is the component.
    """
    attributes = attribute_titles(graph)
    texts_first = sorted(attributes, key=lambda title: attributes[title].kind != "text")
    stride = 1 + graph.node_count // _NODES_SAMPLED
    for title in texts_first:
        attribute = attributes[title]
        sample = attribute.values[::stride]
        if attribute.kind != "number" and 1 < len(np.unique(sample)) <= len(sample) / 2:
            return title
    return "component"
