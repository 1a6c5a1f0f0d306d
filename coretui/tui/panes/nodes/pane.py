"""The Nodes pane, which ranks all nodes in a table.

The pane lays out its parts and hands each key to the one that it concerns:

- `NodeTable` has the rows, the columns and the cursor.
- `SearchBar` is the line above it, where a search is typed.
- `Marking` marks and unmarks nodes.
- `Preview` describes the node under the cursor, on wide terminals.
- `PlotView` takes the place of all those while a histogram or a scatter is open.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import ClassVar

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Input

from coretui.analysis.base import Request
from coretui.analysis.columns import NODE, Column, measure_names
from coretui.analysis.rank import NodeSet, Ranking, RankRequest
from coretui.analysis.subgraph import RankedGraphRequest
from coretui.export.content import Content
from coretui.export.graph_files import as_graph_file, graph_form_for
from coretui.graph.simple import Graph
from coretui.report.ranking import ranking_table
from coretui.runtime.job import Job
from coretui.tui.exports import Export, graph_export, table_export
from coretui.tui.keys import Key, Keyless, bind
from coretui.tui.panes.base import PaletteCommand, node_under_cursor
from coretui.tui.panes.editing import NODE_KEYS, EditingPane
from coretui.tui.panes.nodes.marking import Marking
from coretui.tui.panes.nodes.order import QUESTIONS, describe_order
from coretui.tui.panes.nodes.plots import PlotView
from coretui.tui.panes.nodes.preview import Preview
from coretui.tui.panes.nodes.search_bar import SearchBar
from coretui.tui.panes.nodes.table import NodeTable
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas
from coretui.whatif.actions import Action

# Enter, Esc and c have several bindings. `check_action` enables one of each, by these lists.
_ONLY_WHILE_TYPING = ("accept", "abandon", "move_while_typing")
_ONLY_ON_A_PLOT = ("list_bin", "scatter", "back")
_GRAPH_HINT = "For a graph: .graphml or .gexf."


class NodesPane(EditingPane):
    """Lists the nodes with their measures, to be sorted, searched, filtered, marked and plotted."""

    BINDINGS: ClassVar[list[BindingType]] = [
        bind(Key.OPEN, "open", "Open this node"),
        bind(Key.SORT, "sort"),
        bind(Key.CHOOSE, "choose_columns", "Show, hide and order the columns", word="columns"),
        bind(Key.PLOT, "histogram", "Plot this column"),
        *NODE_KEYS,
        bind(Key.FIND, "find", "Find by name or attribute, or paste a list of names"),
        bind(Key.MARK, "mark", "Mark or unmark this node"),
        bind(Key.VIEW, "paper_columns", "Switch to the paper's columns, or back to yours"),
        bind(Key.BACK, "clear_search", "Clear the search"),
        bind(Key.OPEN, "list_bin", "On a plot: list this bar's or region's nodes", word="list"),
        bind(Key.CHOOSE, "scatter", "On a plot: choose a second column", word="second column"),
        bind(Key.BACK, "back", "On a plot: back to the table"),
        bind(Key.OPEN, "accept", "While typing: keep the search", word="keep"),
        bind(Key.BACK, "abandon", "While typing: clear it", word="clear"),
        Binding("down", "move_while_typing(1)"),
        Binding("up", "move_while_typing(-1)"),
    ]
    KEYLESS: ClassVar[list[Keyless]] = [
        *(
            Keyless(f"sort_by({order.by!r}, {order.ascending})", f"Sort: {describe_order(order)}")
            for order in QUESTIONS
        ),
        Keyless("collapse", "Add the collapse cost: how few edges would drop each node"),
        Keyless("stability", "Add the noise columns: how each core number survives lost edges"),
        Keyless("mark_all", "Mark all rows shown; again to unmark them"),
        Keyless("unmark_all", "Unmark all nodes"),
        Keyless("load_marks", "Load marks from a file of names"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._preview = Preview(self)
        self.plots = PlotView(self)
        self._table = NodeTable(self, self._follow_table)
        self._search_bar = SearchBar(self, self._table)
        self._marking = Marking(self)
        self._caption = Canvas(self._draw_caption, classes="line")
        self.grids = [self._table.grid]

    def compose(self) -> ComposeResult:
        yield self._search_bar
        yield Horizontal(self.grid, self._preview)
        yield self._caption
        yield self.plots

    @property
    def ranking(self) -> Ranking:
        """The rows on screen."""
        return self._table.ranking

    @property
    def graph(self) -> Graph:
        return self.ranking.graph

    # Showing the parts

    def enter(self) -> None:
        self._search_bar.reset()
        self.plots.close_if_view_changed()
        super().enter()

    def activate(self, index: int) -> None:
        super().activate(index)
        if self.plots.is_open:
            self.screen.set_focus(self.plots)

    def lay_out(self) -> None:
        """Show either the plot alone, or everything else."""
        for part in self.children:
            part.display = self.plots.is_open if part is self.plots else not self.plots.is_open
        self._search_bar.lay_out()

    def update(self) -> None:
        self._table.update()
        self.plots.redraw()

    def tick(self) -> None:
        """Repaint the table while a column gives out its values as they are computed."""
        if self.workspace.analysis.drafts:
            self.grid.refresh()

    def _follow_table(self) -> None:
        """Bring the texts around the table up to date with its new contents."""
        self._follow_cursor()
        self._search_bar.redraw()
        self.app.redraw_bars()

    def _follow_cursor(self) -> None:
        """Make the cursor's node the one that the preview and the Node pane explain."""
        node = self._table.current_node
        # Until the nodes are ranked, the cursor is not on a node that the user has chosen.
        is_ranked = len(self.ranking.ranks) > 0
        if self.display and node is not None and is_ranked:
            self.workspace.node = self.in_original(node)
        self._caption.redraw()
        if self.is_wide and node is not None:
            self._preview.follow(self.graph.names[node])
        else:
            self._preview.follow(None)

    def _draw_caption(self, width: int, height: int) -> list[Text]:
        return [self._search_bar.caption() or self._table.column_caption()]

    # What the app asks of the pane

    def current_nodes(self) -> Sequence[int]:
        return node_under_cursor(self.grid, self.ranking.nodes)

    def nodes_to_edit(self, action: Action) -> Sequence[int]:
        """Return the marked nodes or, if none is left to edit, the one under the cursor."""
        return self.marked_nodes_to_edit(action) or super().nodes_to_edit(action)

    def urgent_actions(self) -> Sequence[str]:
        return ["remove_marked"]

    def text_to_copy(self) -> str:
        return "\n".join(self._marking.marked_names()) or super().text_to_copy()

    def exports(self) -> Sequence[Export]:
        if self.plots.is_open:
            return self.plots.exports()
        rows = self._table.shown_rows()
        exports = [self._ranking_export("these rows and columns", "rank.csv", rows)]
        if self._marking.has_marks:
            marked = replace(rows, among=NodeSet(self.workspace.marks_shown()))
            exports.append(self._ranking_export("the marked ones among them", "marked.csv", marked))
        listed = RankedGraphRequest(rows)
        title = "these rows as a graph, with their edges"
        return [*exports, graph_export(title, "nodes.graphml", listed, self.workspace.analysis)]

    def _ranking_export(self, title: str, file_name: str, request: RankRequest) -> Export:
        """Offer some rows as a table, or as a graph if the file's name asks for one."""
        analysis = self.workspace.analysis
        table = table_export(
            title, file_name, lambda job: ranking_table(request.answer(analysis, job))
        )

        def content(job: Job, path: str) -> Content:
            if graph_form_for(path):
                return as_graph_file(RankedGraphRequest(request).answer(analysis, job), path)
            return table.content(job, path)

        return replace(table, content=content, hint=f"{table.hint} {_GRAPH_HINT}")

    def shown_request(self) -> Request[object]:
        return self.plots.wanted_plot() or self._table.shown_rows()

    def more_commands(self) -> Sequence[PaletteCommand]:
        commands: list[PaletteCommand] = []
        for column in self.workspace.all_columns.values():
            sort = partial(self._table.sort_in_usual_direction, column)
            commands.append((f"Sort by {column.name}", sort))
        return commands

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Enable the keys of the present state: on a plot, typing, or in the table."""
        if self.plots.is_open:
            return action in _ONLY_ON_A_PLOT
        if self._search_bar.typing:
            return action in _ONLY_WHILE_TYPING
        if action == "clear_search":
            return bool(self.workspace.view.search)
        if action == "remove_marked":
            return self.has_marks_to_remove
        if action == "edit_node" and parameters == ("remove-node",):
            return not self.has_marks_to_remove
        return action not in _ONLY_ON_A_PLOT and action not in _ONLY_WHILE_TYPING

    # The table

    def on_grid_moved(self) -> None:
        self._follow_cursor()

    def on_grid_header_clicked(self) -> None:
        self._table.sort_by_current_column()

    def action_sort(self) -> None:
        self._table.sort_by_current_column()

    def action_sort_by(self, name: str, ascending: bool) -> None:
        """Sort by a measure. If its values are sampled, start to replace them by exact ones."""
        [name] = measure_names([name], self.graph)
        if self.workspace.all_columns[name].is_sampled:
            self.workspace.use_exact_values()
        self._table.sort_by(name, ascending)

    def action_paper_columns(self) -> None:
        self._table.toggle_paper_columns()

    def action_choose_columns(self) -> None:
        self._table.ask_for_columns()

    def action_collapse(self) -> None:
        """Add the columns that say how few edges would drop each node."""
        self.workspace.add_stage("collapse")
        self._table.point_at_column("cost")

    def action_stability(self) -> None:
        """Add the columns that say how each core number survives noise."""
        self.workspace.add_stage("stability")
        self._table.point_at_column("kept")

    def action_clear_search(self) -> None:
        self._table.clear_search()

    # Searching

    def action_find(self) -> None:
        self._search_bar.start_typing()

    def action_accept(self) -> None:
        self._search_bar.accept()

    def action_abandon(self) -> None:
        self._search_bar.abandon()

    def action_move_while_typing(self, rows: int) -> None:
        self.grid.action_move(rows)

    def on_input_changed(self, event: Input.Changed) -> None:
        self._search_bar.apply_typed(event.value)

    def on_input_submitted(self) -> None:
        self._search_bar.accept()

    def on_descendant_focus(self) -> None:
        """End the typing when a click gives the focus to the table."""
        if self._search_bar.typing and self.screen.focused is self.grid:
            self._search_bar.accept()

    # Marking

    def action_mark(self) -> None:
        """Mark or unmark the node under the cursor, and go to the next row."""
        self._marking.toggle(np.array(self.current_nodes(), np.int64))
        self.grid.action_move(1)

    def action_mark_all(self) -> None:
        self._marking.toggle(self.ranking.nodes)

    def action_unmark_all(self) -> None:
        self._marking.unmark_all()

    def action_load_marks(self) -> None:
        self._marking.ask_for_file()

    # Plots

    def action_histogram(self) -> None:
        self.plots.open(self._column_to_plot)

    def action_scatter(self) -> None:
        self.plots.ask_for_second_column(self._column_to_plot)

    def action_list_bin(self) -> None:
        """Go back to the table, filtered to the nodes of the plot's current bar or region."""
        where = self.plots.choose_current_bin()
        if where is not None:
            self._table.change_view(where=where)
            self.plots.close()

    def action_back(self) -> None:
        self.plots.close()

    @property
    def _column_to_plot(self) -> Column:
        """The column under the cursor, or the core number if the cursor is on the names."""
        column = self._table.current_column
        return self.workspace.all_columns["core"] if column is NODE else column
