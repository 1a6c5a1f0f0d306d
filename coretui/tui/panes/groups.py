"""Groups: which departments, conferences or gene families hold the core, and which are fragile."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from rich.cells import cell_len
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from coretui.analysis.columns import ATTRIBUTES, NODE, attribute_titles
from coretui.analysis.groups import Groups, GroupsRequest
from coretui.analysis.node_sets import NodesWhere
from coretui.graph.simple import Graph
from coretui.report.columns import column_meaning, value_text
from coretui.report.groups import group_filter, group_table
from coretui.report.text import fit, sort_mark
from coretui.tui.command_line import Command
from coretui.tui.exports import Export, table_export
from coretui.tui.look import BOLD, DIM
from coretui.tui.messages import ListNodes
from coretui.tui.panes.base import Pane
from coretui.tui.state.offers import Offer
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.dialogs import Choice, Picker
from coretui.tui.widgets.grid import Field, Grid

# The part of `Groups`, its title, its format and its meaning.
_FIELDS = [
    ("values", "group", "", "The value that its nodes share."),
    ("nodes", "nodes", ",", "How many nodes it has."),
    ("mean_core", "mean core", ".2f", "The mean core number of its nodes."),
    ("max_core", "max core", "", "The highest core number in it."),
    ("vulnerable", "vulnerable", ".0%", "Its share of nodes that one of their edges would drop."),
    ("max_core_share", "of max core", ".0%", "How much of the graph's max core is in this group."),
]
_BAR_WIDTH = 12


class GroupsPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "open_node", "open", tooltip="List this group's nodes"),
        Binding("c", "choose", "columns", tooltip="Group by another attribute or measure"),
        Binding("s", "sort", "sort", tooltip="Sort by this column; again for the other way"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.grids = [Grid(frozen=1)]
        self.by = self._first_choice = _likeliest_grouping(workspace.graph)
        self._sorted_by, self._is_ascending = len(_FIELDS) - 1, False
        self.grid.column = self._sorted_by
        self._order = np.empty(0, np.int64)
        self._groups = self.keep_answered(
            "groups", lambda: GroupsRequest(self.by), failed=self._refuse
        )

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_title, classes="line")
        yield self.grid
        yield Canvas(self._draw_caption, classes="line")

    def update(self) -> None:
        if groups := self._groups.answer:
            keys = getattr(groups, _FIELDS[self._sorted_by][0])
            self._order = np.argsort(keys if self._is_ascending else -keys, kind="stable")
            self.grid.show(self._fields(groups), len(self._order))
        else:
            self.grid.show(
                [Field(title, 1, str) for _, title, *_ in _FIELDS], 0, empty=self.placeholder()
            )
        self.redraw()

    def offers(self) -> Sequence[Offer]:
        if not (groups := self._groups.answer) or len(groups.values) != len(self._order):
            return [Offer("A group", "put the cursor on one in Groups")]
        where = group_filter(groups, self._order[self.grid.row])
        return [Offer("A group", where, NodesWhere(where))]

    def exports(self) -> Sequence[Export]:
        groups = self._groups.answer
        return (
            [table_export("the groups", "groups.csv", lambda _: group_table(groups))]
            if groups
            else []
        )

    def command(self) -> Command:
        return Command("groups", ["--by", self.by], after=self.edits_applied)

    def text_to_copy(self) -> str:
        groups = self._groups.answer
        return self._group_name(groups, self.grid.row) if groups else ""

    def action_open_node(self) -> None:
        if groups := self._groups.answer:
            self.post_message(ListNodes(group_filter(groups, self._order[self.grid.row])))

    def action_choose(self) -> None:
        columns = sorted(self.workspace.all_columns.values(), key=lambda c: c.stage != ATTRIBUTES)
        noise = self.workspace.analysis.noise
        choices = [
            Choice(c.name, column_meaning(c, noise), c.name) for c in columns if c is not NODE
        ]
        self.shell.ask(Picker("Group by", choices), self._group_by)

    def action_sort(self) -> None:
        is_again = self.grid.column == self._sorted_by
        self._is_ascending = not self._is_ascending if is_again else self.grid.column == 0
        self._sorted_by, self.grid.row = min(self.grid.column, len(_FIELDS) - 1), 0
        self.update()

    def on_grid_header_clicked(self) -> None:
        self.action_sort()

    def on_grid_moved(self) -> None:
        self.redraw()

    def _group_by(self, name: str) -> None:
        self.by, self.grid.row = name, 0
        self.workspace.changed()

    def _refuse(self, request: GroupsRequest, problem: str) -> bool:
        if request.by == self._first_choice:
            return False
        self._group_by(self._first_choice)
        self.shell.complain(problem)
        return True

    def _group_name(self, groups: Groups, row: int) -> str:
        return value_text(groups.column, groups.values[self._order[row]].item()) or "(none)"

    def _fields(self, groups: Groups) -> list[Field]:
        order, ascii_only = self._order, self.workspace.ascii_only

        def field(at: int, part: str, title: str, form: str) -> Field:
            title += sort_mark(self._is_ascending, ascii_only) * (at == self._sorted_by)
            if not at:
                sample = (
                    self._group_name(groups, row)
                    for row in range(0, len(order), 1 + len(order) // 200)
                )
                width = min(40, max(map(cell_len, sample)))
                return Field(
                    title,
                    width,
                    lambda row: fit(self._group_name(groups, row), 80, ascii_only),
                    True,
                    True,
                )
            values = getattr(groups, part)
            width = len(format(values.max(), form))
            return Field(title, width, lambda row: format(values[order[row]], form))

        def bar(row: int) -> str:
            return "█" * round(_BAR_WIDTH * groups.max_core_share[order[row]] / most)

        most = groups.max_core_share.max()
        fields = [field(at, *entry[:3]) for at, entry in enumerate(_FIELDS)]
        return [*fields, Field("", _BAR_WIDTH, bar, left=True, is_picture=True)]

    def _draw_title(self, width: int, height: int) -> list[Text]:
        title = Text.assemble(
            " ", (f"Nodes by {fit(self.by, 40, self.workspace.ascii_only)}", BOLD)
        )
        if not self.workspace.graph.attributes:
            title.append("  To group by your own data, press O, then n for a node table.", DIM)
        else:
            title.append("  c groups by another column.", DIM)
        return [title]

    def _draw_caption(self, width: int, height: int) -> list[Text]:
        _, title, _, meaning = _FIELDS[min(self.grid.column, len(_FIELDS) - 1)]
        return [Text.assemble(" ", (title, BOLD), " ", (meaning, DIM))]


def _likeliest_grouping(graph: Graph) -> str:
    """The first attribute whose values repeat, with words before numbers."""
    titled = sorted(attribute_titles(graph).items(), key=lambda each: each[1].kind != "text")
    for title, attribute in titled:
        sample = attribute.values[:: 1 + graph.node_count // 5000]
        if attribute.kind != "number" and 1 < len(np.unique(sample)) <= len(sample) / 2:
            return title
    return "component"
