"""Nodes: the ranked table."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import numpy as np
from rich.cells import cell_len
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Input

from coretui.analysis.columns import NODE, Column
from coretui.analysis.filters import columns_in
from coretui.analysis.rank import NodeSet, Ranking, RankRequest, SearchRequest
from coretui.graph.simple import Graph
from coretui.report.columns import column_meaning, value_text
from coretui.report.ranking import ranking_table
from coretui.report.text import fit, safe
from coretui.runtime.errors import InputError, count
from coretui.runtime.kernel import Array
from coretui.tui.exports import Export, table_export
from coretui.tui.look import ACCENT, ALARM, BOLD, DIM, MARKED
from coretui.tui.panes.editing import NODE_KEYS, EditingPane
from coretui.tui.panes.nodes.preview import Preview
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.checklist import Checklist
from coretui.tui.widgets.dialogs import Choice, Entry
from coretui.tui.widgets.grid import Field, Grid
from coretui.whatif.actions import Action

_FROZEN = 2  # The rank and the name.
_ORDERS = {
    ("rs_id", True): "Most fragile first",
    ("rs_od", False): "Most depended on first",
    ("knockout", False): "Most harmful to lose first",
    ("is_id", True): "Easiest to raise first",
}
_PROMPTS = {"search": "Find", "where": "Filter"}
_WIDEST_TEXT = 24
_WHILE_TYPING = ("accept", "abandon", "nudge")


class NodesPane(EditingPane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f", "sort_by('rs_id', True)", "fragile", tooltip="Most fragile first"),
        Binding("d", "sort_by('rs_od', False)", "relied on", tooltip="Most depended on first"),
        Binding("r", "raise", "raise", tooltip="Easiest to raise first, by exact values"),
        Binding("i", "sort_by('knockout', False)", "impact", tooltip="Most harmful to lose first"),
        Binding(
            "slash", "type('search')", "find", tooltip="Search names and attributes as you type"
        ),
        Binding("w", "type('where')", "where", tooltip="Filter, as in core>=5 rs_od>0"),
        Binding("s", "sort", "sort", tooltip="Sort by this column; again for the other way"),
        Binding("enter", "open_node", "node", tooltip="Open this node"),
        Binding("escape", "show_all", "show all", tooltip="Clear the search and the filter"),
        Binding("space", "mark", "mark", tooltip="Mark or unmark this node"),
        *NODE_KEYS,
        Binding("c", "choose_columns", "columns", tooltip="Choose the columns, yours included"),
        Binding("C", "collapse", "collapse", tooltip="Add how few edges would drop each node"),
        Binding("N", "stability", "noise", tooltip="Add how each core number survives noise"),
        Binding("a", "mark_all", "Mark every row shown", show=False),
        Binding("u", "unmark_all", "Unmark all", show=False),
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
        self.grid.column = _FROZEN + workspace.shown.index(workspace.view.by)
        self.grid.is_marked = lambda row: bool(
            workspace.marked[self.in_original(self.ranking.nodes[row])]
        )
        self._widths: dict[str, tuple[Array, int]] = {}
        self._typing = ""
        self._problem = ""
        self._stay_with: int | None = None
        self._entry = Entry()
        self._entry.can_focus = False
        self._summary = Canvas(self._draw_summary, "summary")
        self._caption = Canvas(self._draw_caption, classes="line")
        self._preview = Preview(self)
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
        yield self._caption

    @property
    def column(self) -> Column:
        columns = [NODE, *self.workspace.columns]
        return columns[min(len(columns) - 1, max(0, self.grid.column - _FROZEN + 1))]

    def enter(self) -> None:
        self._typing = self._problem = ""
        super().enter()

    def lay_out(self) -> None:
        self._entry.display = self._entry.can_focus = bool(self._typing)
        self._summary.styles.width = len(_PROMPTS[self._typing]) + 4 if self._typing else "1fr"

    @property
    def graph(self) -> Graph:
        return self.ranking.graph

    def nodes_to_edit(self, action: Action) -> Sequence[int]:
        """The marked ones, if there are any that still lack this edit."""
        done = {
            edit.u
            for edit in self.workspace.history.edits
            if edit.action in (action, "remove-node")
        }
        marked = [
            node for node in np.flatnonzero(self.workspace.marked).tolist() if node not in done
        ]
        return marked or super().nodes_to_edit(action)

    def update(self) -> None:
        if (graph := self.workspace.graph).names is not self.graph.names:
            self.ranking = Ranking(graph, np.arange(graph.node_count), np.empty(0), {})
            self.ranking, self.grid.row = self._sorted.answer or self.ranking, 0
        self._show(self.grid.row)

    def current_nodes(self) -> Sequence[int]:
        return self.ranking.nodes[self.grid.row : self.grid.row + 1].tolist()

    def text_to_copy(self) -> str:
        marked = self.workspace.original.graph.names.take(np.flatnonzero(self.workspace.marked))
        return "\n".join(marked) or super().text_to_copy()

    def exports(self) -> Sequence[Export]:
        workspace, analysis = self.workspace, self.workspace.analysis
        shown = replace(workspace.view, columns=tuple(column.name for column in workspace.columns))

        def export(title: str, ending: str, request: RankRequest) -> Export:
            return table_export(
                title, ending, lambda job: ranking_table(request.answer(analysis, job))
            )

        exports = [export("the table as shown", "rank.csv", shown)]
        if workspace.marked.any():
            marked = replace(shown, among=NodeSet(workspace.marks_shown()))
            exports.append(export("its marked rows", "marked.csv", marked))
        return exports

    def more_commands(self) -> Sequence[tuple[str, Callable[[], object]]]:
        return [
            (
                f"Sort by {column.name} ({column.title})",
                partial(self.action_sort_by, column.name, _is_text(column)),
            )
            for column in self.workspace.all_columns.values()
        ]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "show_all" and not self._is_narrowed:
            return False
        return (action in _WHILE_TYPING) == bool(self._typing)

    def action_sort(self) -> None:
        view = self.workspace.view
        again = self.column.name == view.by
        self.action_sort_by(
            self.column.name, not view.ascending if again else _is_text(self.column)
        )

    def action_sort_by(self, name: str, ascending: bool) -> None:
        self.workspace.show_columns([self.workspace.all_columns[name]])
        self.grid.move_to(0, [NODE.name, *self.workspace.shown].index(name) + _FROZEN - 1)
        self._change_view(by=name, ascending=ascending)

    def action_raise(self) -> None:
        self.workspace.use_exact_values()
        self.action_sort_by("is_id", True)

    def tick(self) -> None:
        if self.workspace.analysis.drafts:
            self.grid.refresh()

    def action_choose_columns(self) -> None:
        workspace, noise = self.workspace, self.workspace.analysis.noise
        choices = [
            Choice(name, column_meaning(column, noise), name)
            for name, column in workspace.all_columns.items()
            if column is not NODE
        ]

        def adopt(names: list[str]) -> None:
            added = [name for name in names if name not in workspace.shown]
            workspace.shown = [name for name in workspace.shown if name in names] + added
            workspace.changed()
            if added:
                self._point_at(added[0])

        self.shell.ask(Checklist("Columns", choices, workspace.shown), adopt)

    def action_collapse(self) -> None:
        self.workspace.add_stage("collapse")
        self._point_at("cost")

    def action_stability(self) -> None:
        self.workspace.add_stage("stability")
        self._point_at("kept")

    def _point_at(self, name: str) -> None:
        """By way of the last column, so that this one's companions come into view too."""
        self.grid.move_to(self.grid.row, len(self.grid.fields))
        self.grid.move_to(self.grid.row, _FROZEN + self.workspace.shown.index(name))

    def action_type(self, kind: str) -> None:
        self._typing = kind
        self._entry.value = getattr(self.workspace.view, kind)
        self._entry.placeholder = "such as core>=5 rs_od>0" if kind == "where" else ""
        self.lay_out()
        self.screen.set_focus(self._entry)
        self.workspace.changed()
        self.redraw()

    def action_accept(self) -> None:
        if not self._problem:
            self._typing = ""
            self.workspace.show_columns(columns_in(self.workspace.view.where, self.workspace.graph))
            self.activate(0)

    def action_abandon(self) -> None:
        self._set_text(self._typing, "")
        self.action_accept()

    def action_nudge(self, rows: int) -> None:
        self.grid.action_move(rows)

    def action_show_all(self) -> None:
        self._stay_with = next(iter(self.current_nodes()), None)
        self._change_view(where="", search="")

    def action_mark(self) -> None:
        for node in self.current_nodes():
            self.workspace.marked[self.in_original(node)] ^= True
        self.grid.action_move(1)
        self.update()

    def action_mark_all(self) -> None:
        self.workspace.marked[self.workspace.in_original(self.ranking.nodes)] = True
        self.update()

    def action_unmark_all(self) -> None:
        self.workspace.marked[:] = False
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
        if self.display and node is not None:
            self.workspace.node = self.in_original(node)
        self._caption.redraw()
        self._preview.follow(self.graph.names[node] if self.is_wide and node is not None else None)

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
        """Put the cursor on an exact match, or keep it on its node unless it was at the top."""
        wanted = self.workspace.graph.names.find(self.workspace.view.search)
        if wanted is None or self.grid.row:
            wanted = next(iter(self.current_nodes()), None) if self.grid.row else self._stay_with
        self.ranking, self._stay_with = ranking, None
        rows = np.flatnonzero(ranking.nodes == wanted) if wanted is not None else np.empty(0)
        self._show(int(rows[0]) if len(rows) else 0)

    def _show(self, row: int) -> None:
        nodes, ranks = self.ranking.nodes, self.ranking.ranks
        why = f": {self.ranking.why_none}" if self.ranking.why_none else ""
        digits = len(str(self.workspace.graph.node_count))
        fields = [
            Field("rank", digits, lambda row: str(ranks[row]) if len(ranks) else ""),
            self.name_field(self._header(NODE), nodes),
            *map(self._field, self.workspace.columns),
        ]
        self.grid.show(fields, len(nodes), row, empty=f"No node matches{why}. Esc shows all.")
        self.on_grid_moved()
        self._summary.redraw()
        self.shell.redraw_bars()

    def _field(self, column: Column) -> Field:
        values, nodes = column.peek(self.workspace.analysis), self.ranking.nodes
        if values is None:

            def so_far(row: int) -> str:
                draft = self.workspace.analysis.drafts.get(column.name)
                return "…" if draft is None else value_text(column, draft[nodes[row]].item()) or "…"

            return Field(self._header(column), 1, so_far)
        return Field(
            self._header(column),
            self._width(column, values),
            lambda row: value_text(column, values[nodes[row]].item()),
            left=column.kind == "text",
        )

    def _width(self, column: Column, values: Array) -> int:
        """Room for any value. Measuring a million takes too long to do at every key."""
        if self._widths.get(column.name, (None,))[0] is not values:
            known = values[np.isfinite(values)]
            tried = (
                [*known[:: 1 + len(known) // 200], known.min(), known.max()] if len(known) else []
            )
            widest = max((cell_len(value_text(column, each.item())) for each in tried), default=0)
            self._widths[column.name] = values, min(_WIDEST_TEXT, max(len("inf"), widest))
        return self._widths[column.name][1]

    def _header(self, column: Column) -> str:
        view = self.workspace.view
        title = fit(column.name, _WIDEST_TEXT, self.workspace.ascii_only)
        title += "~" * (column.stage == "insertion" and self.workspace.is_sampled)
        return title + ("▼▲"[view.ascending] if column.name == view.by else "")

    def _draw_summary(self, width: int, height: int) -> list[Text]:
        if self._typing:
            return [Text(f" {_PROMPTS[self._typing]} › ", ACCENT)]
        view, workspace = self.workspace.view, self.workspace
        order = f"{'Lowest' if view.ascending else 'Highest'} {safe(view.by)} first"
        parts = [Text(_ORDERS.get((view.by, view.ascending), order), BOLD)]
        if workspace.all_columns[view.by].stage == "insertion":
            parts.append(Text(f"values are {workspace.sampling}", ACCENT))
        if self._view_so_far() != view:
            parts.append(Text("once computed", DIM))
        if self._is_narrowed:
            parts.append(Text(f"{len(self.ranking.nodes):,} of {workspace.graph.node_count:,}"))
        for word, text in (("containing", view.search), ("where", view.where)):
            parts += [Text(f"{word} {safe(text)}", ACCENT)] if text else []
        if marks := int(np.count_nonzero(workspace.marked)):
            parts.append(Text(f"{marks:,} marked", MARKED))
        return [Text.assemble(" ", Text(" · ").join(parts))]

    def _draw_caption(self, width: int, height: int) -> list[Text]:
        if self._problem:
            return [Text(" " + safe(self._problem), ALARM)]
        if self._typing:
            return [Text(" " + count(len(self.ranking.nodes), "match", "matches"), DIM)]
        meaning = column_meaning(self.column, self.workspace.analysis.noise)
        if self.column.stage == "insertion" and self.workspace.is_sampled:
            meaning = f"Sampled; r for exact. {meaning}"
        return [Text.assemble(" ", (safe(self.column.name), BOLD), " ", (meaning, DIM))]


def _is_text(column: Column) -> bool:
    return column is NODE or column.kind == "text"
