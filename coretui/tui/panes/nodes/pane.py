"""Nodes: the ranked table."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Input

from coretui.analysis.columns import NODE, RANK_NAMES, Column
from coretui.analysis.filters import columns_in
from coretui.analysis.lists import MarksRequest
from coretui.analysis.rank import NodeSet, Ranking, RankRequest, SearchRequest
from coretui.graph.build_options import RECORDS
from coretui.graph.fields import find_name
from coretui.graph.filter_syntax import last_name_in
from coretui.graph.simple import Graph
from coretui.report.columns import describe_noise
from coretui.report.plain_columns import plain_meaning, plain_titles
from coretui.report.ranking import ranking_table
from coretui.report.text import safe
from coretui.runtime.errors import InputError, count
from coretui.runtime.kernel import Array
from coretui.tui.command_line import Command, spell_names
from coretui.tui.exports import Export, table_export
from coretui.tui.look import ACCENT, BOLD, DIM
from coretui.tui.messages import ShowReading
from coretui.tui.panes.editing import NODE_KEYS, EditingPane
from coretui.tui.panes.nodes.captions import (
    describe_matches,
    describe_missing,
    describe_problem,
    describe_view,
)
from coretui.tui.panes.nodes.fields import Fields
from coretui.tui.panes.nodes.plots import ON_A_PLOT, PLOT_KEYS, PlotView
from coretui.tui.panes.nodes.preview import Preview
from coretui.tui.paths import ask_existing_file
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.checklist import Checklist
from coretui.tui.widgets.dialogs import Choice, Entry
from coretui.tui.widgets.grid import Field, Grid
from coretui.whatif.actions import Action

_FROZEN = 2  # The rank and the name.
_PROMPTS = {"search": "Find", "where": "Filter"}
_WHILE_TYPING = ("accept", "abandon", "nudge")


class NodesPane(EditingPane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("i", "sort_by('knockout', False)", "impact", tooltip="Most harmful to lose first"),
        Binding("f", "sort_by('rs_id', True)", "fragile", tooltip="Most fragile first"),
        Binding(
            "w",
            "type('where')",
            "filter",
            tooltip="Filter the edges by a score or a date, or the nodes, as in core>=5",
        ),
        Binding("space", "mark", "mark", tooltip="Mark or unmark this node"),
        Binding(
            "slash",
            "type('search')",
            "find",
            tooltip="Find by name or attribute, or paste a list of names",
        ),
        Binding("enter", "open_node", "open", tooltip="Open this node"),
        *NODE_KEYS,
        *PLOT_KEYS,
        Binding("d", "sort_by('rs_od', False)", "relied on", tooltip="Most depended on first"),
        Binding("r", "raise", "raise", tooltip="Easiest to raise first, by exact values"),
        Binding("s", "sort", "sort", tooltip="Sort by this column; again for the other way"),
        Binding("c", "choose_columns", "columns", tooltip="Show, hide and order the columns"),
        Binding("v", "paper", "view", tooltip="The paper's columns, or yours again"),
        Binding(
            "escape",
            "show_all",
            "back",
            tooltip="Back to all nodes: clear the search and the filter",
        ),
        Binding("C", "collapse", "collapse", tooltip="Add how few edges would drop each node"),
        Binding("N", "stability", "noise", tooltip="Add how each core number survives noise"),
        Binding("M", "mark_all", "mark all", tooltip="Mark every row shown; again to unmark them"),
        Binding("L", "load", "load", tooltip="Mark the nodes that a file lists", show=False),
        Binding("enter", "accept", "keep", tooltip="While typing: keep the search or filter"),
        Binding("escape", "abandon", "clear", tooltip="While typing: clear it"),
        Binding("down", "nudge(1)"),
        Binding("up", "nudge(-1)"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        graph = workspace.graph
        self.ranking = Ranking(graph, np.arange(graph.node_count), np.empty(0), {})
        self.grids = [Grid(frozen=_FROZEN)]
        self.grid.column = self._place_of(workspace.view.by)
        self.grid.is_marked = lambda row: bool(
            workspace.marked[self.in_original(self.ranking.nodes[row])]
        )
        self._fields = Fields(workspace)
        self._typing = ""
        self._problem = ""
        self._stay_with = workspace.node
        self._entry = Entry()
        self._entry.can_focus = False
        self._summary = Canvas(self._draw_summary, "summary")
        self._caption = Canvas(self._draw_caption, classes="line")
        self._preview = Preview(self)
        self.plots = PlotView(self)
        self._sorted = self.keep_answered(
            "sorting", self._view_so_far, self._adopt, failed=self._refuse
        )
        # The names are indexed while the user reaches for the first letter.
        self.keep_answered(
            "indexing", lambda: SearchRequest("") if self._typing == "search" else None
        )

    def compose(self) -> ComposeResult:
        yield Horizontal(self._summary, self._entry, classes="line")
        yield Horizontal(self.grid, self._preview)
        yield from (self._caption, self.plots)

    @property
    def column(self) -> Column:
        columns = [NODE, *self.workspace.columns]
        return columns[min(len(columns) - 1, max(0, self.grid.column - _FROZEN + 1))]

    def enter(self) -> None:
        self._typing = self._problem = ""
        self.plots.give_way()
        super().enter()

    def activate(self, index: int) -> None:
        super().activate(index)
        if self.plots.columns:
            self.screen.set_focus(self.plots)

    def lay_out(self) -> None:
        for part in self.children:
            part.display = (part is self.plots) == bool(self.plots.columns)
        self._entry.display = self._entry.can_focus = bool(self._typing)
        self._summary.styles.width = len(_PROMPTS[self._typing]) + 4 if self._typing else "1fr"

    @property
    def graph(self) -> Graph:
        return self.ranking.graph

    def nodes_to_edit(self, action: Action) -> Sequence[int]:
        return self.marked_without(action) or super().nodes_to_edit(action)

    def urgent_actions(self) -> Sequence[str]:
        return ["edit_node('remove-node')"] * bool(self.workspace.marked.any())

    def update(self) -> None:
        if (graph := self.workspace.graph).names is not self.graph.names:
            self.ranking = Ranking(graph, np.arange(graph.node_count), np.empty(0), {})
            self.ranking, self.grid.row = self._sorted.answer or self.ranking, 0
            self._stay_with = None
        self._show(self.grid.row)
        self.plots.redraw()

    def current_nodes(self) -> Sequence[int]:
        return self.ranking.nodes[self.grid.row : self.grid.row + 1].tolist()

    def text_to_copy(self) -> str:
        marked = self.workspace.original.graph.names.take(np.flatnonzero(self.workspace.marked))
        return "\n".join(marked) or super().text_to_copy()

    def exports(self) -> Sequence[Export]:
        if self.plots.columns:
            return self.plots.exports()
        workspace, analysis = self.workspace, self.workspace.analysis
        rows = replace(workspace.view, columns=RANK_NAMES, more=self._more_columns)

        def export(title: str, ending: str, request: RankRequest) -> Export:
            return table_export(
                title, ending, lambda job: ranking_table(request.answer(analysis, job))
            )

        exports = [export("these rows, with every measure", "rank.csv", rows)]
        if workspace.marked.any():
            marked = replace(rows, among=NodeSet(workspace.marks_shown()))
            exports.append(export("the marked ones among them", "marked.csv", marked))
        return exports

    def command(self) -> Command:
        if self.plots.columns:
            return self.plots.command()
        view = self.workspace.view
        arguments = ["--by", view.by, *["--ascending"] * view.ascending]
        arguments += ["--where", view.where] * bool(view.where)
        arguments += ["--with", spell_names(self._more_columns)] * bool(self._more_columns)
        remark = "It lists the rows that the search leaves out too." * bool(view.search)
        return Command("rank", arguments, after=self.edits_applied, remark=remark)

    def more_commands(self) -> Sequence[tuple[str, Callable[[], object]]]:
        sorts = (
            (f"Sort by {column.name} ({column.title})", partial(self._sort_anew, column))
            for column in self.workspace.all_columns.values()
        )
        return [("Unmark all", self._unmark_all), *sorts]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if self.plots.columns or action in ON_A_PLOT:
            return bool(self.plots.columns) and action in (*ON_A_PLOT, "histogram", "scatter")
        if action == "show_all" and not self._is_narrowed:
            return False
        return (action in _WHILE_TYPING) == bool(self._typing)

    def action_histogram(self) -> None:
        self.plots.show(self._column_to_plot)

    def action_scatter(self) -> None:
        self.plots.ask_second(self._column_to_plot)

    def action_choose_bin(self) -> None:
        self.plots.choose(partial(self._set_text, "where"))

    def action_back(self) -> None:
        self.plots.show()

    @property
    def _column_to_plot(self) -> Column:
        return self.workspace.all_columns["core"] if self.column is NODE else self.column

    def action_sort(self) -> None:
        view = self.workspace.view
        if self.column.name == view.by:
            self.action_sort_by(view.by, not view.ascending)
        else:
            self._sort_anew(self.column)

    def _sort_anew(self, column: Column) -> None:
        self.action_sort_by(column.name, self._fields.starts_ascending(column))

    def action_sort_by(self, name: str, ascending: bool) -> None:
        self.workspace.show_columns([self.workspace.all_columns[name]])
        self.grid.move_to(0, self._place_of(name))
        self._change_view(by=name, ascending=ascending)

    def action_paper(self) -> None:
        self.workspace.as_in_paper = not self.workspace.as_in_paper
        self.grid.column = self._place_of(self.workspace.view.by)
        self.workspace.changed()

    def action_raise(self) -> None:
        self.workspace.use_exact_values()
        self.action_sort_by("is_id", True)

    def tick(self) -> None:
        if self.workspace.analysis.drafts:
            self.grid.refresh()

    def action_choose_columns(self) -> None:
        workspace, noise = self.workspace, self.workspace.analysis.noise
        shown = [column.name for column in workspace.columns]
        listed = (
            workspace.all_columns[name] for name in dict.fromkeys([*shown, *workspace.all_columns])
        )
        choices = [
            Choice(
                " ".join(plain_titles(column)),
                plain_meaning(column).replace("{noise}", describe_noise(noise)),
                column.name,
            )
            for column in listed
            if column is not NODE
        ]

        def adopt(names: list[str]) -> None:
            workspace.shown, workspace.as_in_paper = names, False
            workspace.changed()
            if added := [name for name in names if name not in shown]:
                self._point_at(added[0])

        self.shell.ask(Checklist("Columns", choices, shown, has_order=True), adopt)

    def action_collapse(self) -> None:
        self.workspace.add_stage("collapse")
        self._point_at("cost")

    def action_stability(self) -> None:
        self.workspace.add_stage("stability")
        self._point_at("kept")

    def _place_of(self, name: str) -> int:
        """In the grid. For a column that is hidden, that of the node's name."""
        names = [NODE.name, *(column.name for column in self.workspace.columns)]
        return _FROZEN - 1 + (names.index(name) if name in names else 0)

    def _point_at(self, name: str) -> None:
        """By way of the last column, so that this one's companions come into view too."""
        self.grid.move_to(self.grid.row, len(self.grid.fields))
        self.grid.move_to(self.grid.row, self._place_of(name))

    def action_type(self, kind: str) -> None:
        self._typing = kind
        self._entry.value = getattr(self.workspace.view, kind)
        self._entry.placeholder = (
            "such as core>=5 rs_od>0" if kind == "where" else "a name, or a pasted list"
        )
        self.lay_out()
        self.screen.set_focus(self._entry)
        self.workspace.changed()
        self.redraw()

    def action_accept(self) -> None:
        if self._typing == "where" and self._is_about_edges:
            self.post_message(ShowReading(self._entry.value))
            self._entry.value = self._problem = ""
        if not self._problem:
            self._typing = ""
            self.workspace.show_columns(columns_in(self.workspace.view.where, self.workspace.graph))
            self.activate(0)

    def action_abandon(self) -> None:
        self._entry.value = ""
        self._set_text(self._typing, "")
        self.action_accept()

    def action_nudge(self, rows: int) -> None:
        self.grid.action_move(rows)

    def action_show_all(self) -> None:
        self._stay_with = next(iter(self.current_nodes()), None)
        self._change_view(where="", search="")

    def action_mark(self) -> None:
        self._toggle_marks(np.array(self.current_nodes(), np.int64))
        self.grid.action_move(1)

    def action_mark_all(self) -> None:
        self._toggle_marks(self.ranking.nodes)

    def action_load(self) -> None:
        def adopt(found: tuple[list[int], list[str]]) -> None:
            nodes, missing = found
            self.workspace.history.mark(nodes)
            self.workspace.changed()
            marked = f"Marked {count(len(set(nodes)), 'node')}."
            self.shell.say(f"{marked} {describe_missing(missing)}" if missing else marked)

        def load(path: str) -> None:
            self.workspace.load(MarksRequest(path), adopt, self.shell.complain)

        ask_existing_file(self.shell, "Mark the nodes that a file lists", load)

    def _toggle_marks(self, nodes: Array) -> None:
        nodes = self.workspace.in_original(nodes)
        self.workspace.history.mark(nodes, not self.workspace.marked[nodes].all())
        self.update()

    def _unmark_all(self) -> None:
        self.workspace.history.mark(np.flatnonzero(self.workspace.marked), False)
        self.update()

    def on_input_changed(self, event: Input.Changed) -> None:
        if self._typing and (
            event.value != getattr(self.workspace.view, self._typing) or self._problem
        ):
            self._set_text(self._typing, event.value)

    def on_input_submitted(self) -> None:
        self.action_accept()

    def on_descendant_focus(self) -> None:
        if self._typing and self.screen.focused is self.grid:  # A click ends the typing.
            self._problem = ""
            self.action_accept()

    def on_grid_header_clicked(self) -> None:
        self.action_sort()

    def on_grid_moved(self) -> None:
        node = next(iter(self.current_nodes()), None)
        if self.display and node is not None and len(self.ranking.ranks):
            self.workspace.node = self.in_original(node)
        self._caption.redraw()
        self._preview.follow(self.graph.names[node] if self.is_wide and node is not None else None)

    @property
    def _is_about_edges(self) -> bool:
        """Is the filter that is being typed on a field of the edges, and on no column?"""
        name = last_name_in(self._entry.value)
        is_field = find_name(name, [*self.graph.origin.fields, RECORDS]) is not None
        return is_field and find_name(name, self.workspace.all_columns) is None

    @property
    def _more_columns(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.workspace.columns if each.name not in RANK_NAMES)

    @property
    def _is_narrowed(self) -> bool:
        return bool(self.workspace.view.search or self.workspace.view.where)

    def _change_view(self, **changes: Any) -> None:
        self.workspace.view = replace(self.workspace.view, **changes)
        self.workspace.changed()

    def _view_so_far(self) -> RankRequest | None:
        """The nearest view that needs only columns which are ready."""
        view, analysis = self.workspace.view, self.workspace.analysis
        if not self.workspace.is_ready("cores"):
            return None
        if not all(each.is_ready(analysis) for each in columns_in(view.where, analysis.graph)):
            view = replace(view, where="")
        is_sortable = self.workspace.all_columns[view.by].is_ready(analysis)
        return view if is_sortable else replace(view, by="core", ascending=False)

    def _set_text(self, kind: str, text: str) -> None:
        """An unfinished filter leaves the last complete one in force."""
        self._problem = ""
        self.grid.move_to(0)
        try:
            columns_in(text if kind == "where" else "", self.workspace.graph)
            self._change_view(**{kind: text})
        except InputError as error:
            self._problem = str(error)
            self.update()

    def _refuse(self, view: RankRequest, problem: str) -> bool:
        """Some filters fail only on the values, as a date does that is compared with a number."""
        if view.where:
            self._problem = problem
            self._change_view(where="")
        return bool(view.where)

    def _adopt(self, ranking: Ranking) -> None:
        """The cursor stays on its node, unless it was at the top."""
        wanted = next(iter(self.current_nodes()), None) if self.grid.row else self._stay_with
        is_final = self._view_so_far() == self.workspace.view
        self.ranking, self._stay_with = ranking, None if is_final else self._stay_with
        rows = np.flatnonzero(ranking.nodes == wanted) if wanted is not None else np.empty(0)
        self._show(int(rows[0]) if len(rows) else 0)

    def _show(self, row: int) -> None:
        nodes, ranks = self.ranking.nodes, self.ranking.ranks
        why = f": {self.ranking.why_none}" if self.ranking.why_none else ""
        digits = len(str(self.workspace.graph.node_count))
        fields = [
            Field("rank", digits, lambda row: str(ranks[row]) if len(ranks) else ""),
            self.name_field(self._fields.titles(NODE)[0], nodes),
            *(self._fields.field(column, nodes) for column in self.workspace.columns),
        ]
        self.grid.show(fields, len(nodes), row, empty=f"No node matches{why}. Esc shows all.")
        self.on_grid_moved()
        self._summary.redraw()
        self.shell.redraw_bars()

    def _draw_summary(self, width: int, height: int) -> list[Text]:
        if self._typing:
            return [Text(f" {_PROMPTS[self._typing]} › ", ACCENT)]
        is_ready = self._view_so_far() == self.workspace.view
        return [describe_view(self.workspace, self.ranking, is_ready)]

    def _draw_caption(self, width: int, height: int) -> list[Text]:
        if self._typing == "where" and self._is_about_edges:
            return [
                Text(
                    " That is a field of the edges. Enter shows what such a filter leaves.", ACCENT
                )
            ]
        if self._problem:
            names = [*self.workspace.all_columns, *self.graph.origin.fields]
            return [describe_problem(self._problem, self._entry.value, names)]
        if self._typing == "where" and not self._entry.value and (own := self.graph.origin.fields):
            return [Text(f" Any column, or for the edges: {safe(', '.join(reversed(own)))}", DIM)]
        if self._typing or (self.ranking.found and self.ranking.found.is_list):
            return [describe_matches(self.ranking, bool(self._typing))]
        title = self.column.name if self.workspace.as_in_paper else plain_titles(self.column)[0]
        return [
            Text.assemble(" ", (safe(title), BOLD), " ", (self._fields.meaning(self.column), DIM))
        ]
