"""Holds what the panes share: the graph under study, and what the user has done with it.

There are two graphs. The *original* is the one that was read, and the *shown* one is what the panes
display: the result of the user's edits, or the original while the user looks at "before". If edits
remove nodes, the two number their nodes differently. Edits and marks use the original's numbers.

A *stage* is a group of columns that are computed together, such as "removal". The workspace
computes the stages that are needed one after another, so that the cheap columns show first.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.columns import (
    ATTRIBUTES,
    NODE,
    RANK_NAMES,
    STABILITY,
    Column,
    ColumnsRequest,
    columns_of,
    need_details,
    with_companions,
)
from coretui.analysis.compare import CompareRequest
from coretui.analysis.filters import columns_in
from coretui.analysis.insertion import ExactRequest, exact_degrees
from coretui.analysis.rank import RankRequest
from coretui.analysis.settings import EXACT
from coretui.analysis.whatif import EditedGraphRequest, WhatIfRequest
from coretui.export.guard import Guard
from coretui.graph.simple import Graph
from coretui.measures.cores import Cores
from coretui.report.first_columns import first_columns
from coretui.report.text import safe
from coretui.runtime.kernel import Array
from coretui.tui.state.filters import Filters
from coretui.tui.state.history import FilterChange, History
from coretui.tui.state.query import Answer, Query
from coretui.tui.state.snapshot import Snapshot
from coretui.tui.state.tasks import Tasks
from coretui.whatif.edits import Edit

_FIRST_STAGES = (ATTRIBUTES, "cores", "removal")
_LAST_STAGE = "insertion"
# No screen shows more of a name than this, and escaping all of a huge one would be slow.
_LONGEST_NAME_SHOWN = 1000


class Workspace:
    """The state that all panes share. Whoever changes any of it must call `changed` afterwards."""

    def __init__(
        self,
        graph: Graph,
        title: str,
        start: Snapshot,
        tasks: Tasks,
        redraw: Callable[[], object],
        ascii_only: bool,
    ) -> None:
        """Begin in the state `start`. `redraw` brings the screen up to date after each change."""
        self.title = title
        self.tasks = tasks
        self.ascii_only = ascii_only
        self.guard = Guard.of(graph)
        """Keeps exports from overwriting the files that were read."""
        self.original = Analysis(graph, start.settings)
        """The original graph, with its settings and cached results."""
        self.analysis = self.original
        """The same for the shown graph."""
        self.history = History(graph, start.steps, start.position, self._want_edits_shown)
        self.applied = start.applied
        """Whether the graph after the edits is to be shown. Every new edit turns this on."""
        self.shown_edits: Sequence[Edit] = ()
        """The edits that the shown graph has. They lag while an edited graph is being made."""
        self.all_columns = columns_of(graph)
        self._default_columns = first_columns(graph)
        self.shown = list(start.shown or self._default_columns)
        """The names of the columns that the user chose for the Nodes pane."""
        self.as_in_paper = start.as_in_paper
        """Whether the paper's columns are showing in place of those."""
        self._view = start.view
        self.edges_where_read = graph.reading.options.edges_where or ""
        """The edge filter with which the graph was read."""
        self.edges_where = self.edges_where_read
        """The edge filter that is wanted. It differs only while the file is being read again."""
        self.node = start.node
        """The node under study, by its number in the original graph."""
        self.compare_view = start.compare_view
        """The view that the Compare pane shows."""
        self.compared = start.compared
        self.for_report: list[Callable[[], Sequence[Request[object]]]] = []
        """For each pane, a function that gives the requests whose answers it shows."""
        self.wants_exact = False
        """Whether exact insertion values are being computed. The sampled ones show meanwhile."""
        self._redraw = redraw
        self._queries: list[Query[Any]] = []
        self._edited_graph = self.query(
            "editing the graph",
            self._wanted_graph,
            of_original=True,
            quiet=True,
            failed=self._show_original_instead,
        )
        self.query("exact values", self._wanted_exact_values, arrived=self._switch_to_exact_values)
        self.query("measures", self._wanted_stage, failed=self._drop_impossible_columns)

    @property
    def graph(self) -> Graph:
        """The shown graph."""
        return self.analysis.graph

    @property
    def cores(self) -> Cores | None:
        """The core decomposition of the shown graph, or None until it has been computed."""
        return self.analysis.peek(Analysis.cores)

    @property
    def compared(self) -> CompareRequest | None:
        """The versions that were last chosen. They are versions of the original graph.

        If they are those before and after edits, the request always holds the present edits, which
        may be none. If they are files, no export may overwrite those from then on.
        """
        if self._compared is not None and self._compared.edits is not None:
            return CompareRequest(edits=WhatIfRequest(self.history.edits))
        return self._compared

    @compared.setter
    def compared(self, request: CompareRequest | None) -> None:
        self._compared = request
        if request is not None:
            self.guard = self.guard.knowing(request.inputs)

    def snapshot(self, pane: str) -> Snapshot:
        """Return the state that is saved, given the name of the pane that is showing."""
        has_default_columns = self.shown == self._default_columns
        return Snapshot(
            steps=self.history.steps,
            position=self.history.position,
            applied=self.applied,
            shown=() if has_default_columns else tuple(self.shown),
            as_in_paper=self.as_in_paper,
            view=self.view,
            settings=self.original.settings,
            pane=pane,
            node=self.node,
            compare_view=self.compare_view,
            compared=self.compared,
        )

    def file_name(self, subject: str) -> str:
        """Return a file name to propose for an export, such as 'karate-rank.csv'."""
        stem = Path(self.title).name.lstrip(".").split(".")[0] or "graph"
        name = f"{stem}-{subject}"
        return "".join(letter if letter.isalnum() or letter in "._-" else "_" for letter in name)

    # The filters, undo and redo.

    @property
    def view(self) -> RankRequest:
        """The order, filter and search of the Nodes pane. A change of its filter can be undone."""
        return self._view

    @view.setter
    def view(self, view: RankRequest) -> None:
        self.set_filters(Filters(self.edges_where, view.where))
        self._view = view

    @property
    def filters(self) -> Filters:
        return Filters(self.edges_where, self._view.where)

    def set_filters(self, filters: Filters) -> None:
        """Replace both filters as one step. For a new edge filter, the caller reads the file."""
        self.history.note_filter_change(FilterChange(self.filters, filters))
        self._put_filters(filters)

    def retract_node_filter(self) -> None:
        """Give up a node filter that has failed. If it was just set, the one before comes back."""
        change = self.history.steps[self.history.position].filter_change
        where = ""
        changed_only_nodes = change is not None and change.before.edges == change.after.edges
        if changed_only_nodes and (forgotten := self.history.forget_filter_change()):
            where = forgotten.before.nodes
        self._view = replace(self._view, where=where)

    def undo(self) -> str:
        """Take back a step, and return a sentence that says so."""
        step = self.history.undo()
        if step.filter_change:
            self._put_filters(step.filter_change.before)
            return "Undone: the change of filter."
        return f"Undone: {self.history.count_after(step)} now."

    def redo(self) -> str:
        """Repeat an undone step, and return a sentence that says so."""
        step = self.history.redo()
        if step.filter_change:
            self._put_filters(step.filter_change.after)
            return "Redone: the change of filter."
        return f"Redone: {self.history.count_after(step)} now."

    def _put_filters(self, filters: Filters) -> None:
        self.edges_where = filters.edges
        self._view = replace(self._view, where=filters.nodes)

    # Keeping results up to date.

    def changed(self) -> None:
        """Bring every query, and then the screen, up to date."""
        self._show_wanted_graph()
        for query in self._queries:
            query.sync()
        self._redraw()

    def query(
        self,
        name: str,
        wanted: Callable[[], Request[Answer] | None],
        is_shown: Callable[[], bool] = lambda: True,
        arrived: Callable[[Answer], object] | None = None,
        of_original: bool = False,
        quiet: bool = False,
        failed: Callable[[Any, str], object] | None = None,
    ) -> Query[Answer]:
        """Return a new `Query`, which `changed` keeps up to date from here on.

        It asks the shown graph, or with `of_original` the original one. A new answer calls
        `changed`, or `arrived` in its place. The other parameters are those of `Query`.
        """
        query = Query(
            name,
            self.tasks,
            analysis=lambda: self.original if of_original else self.analysis,
            wanted=wanted,
            is_shown=is_shown,
            arrived=arrived or (lambda _: self.changed()),
            quiet=quiet,
            failed=failed,
        )
        self._queries.append(query)
        return query

    def load(
        self,
        request: Request[Answer],
        then: Callable[[Answer], object],
        failed: Callable[[str], object],
    ) -> None:
        """Read a file of edits, seeds or names in the background, and call `then` with the result.

        The names are looked up in the original graph. Afterwards no export may overwrite the file.
        """
        original = self.original

        def done(answer: Answer) -> None:
            self.guard = self.guard.knowing(request.inputs)
            then(answer)

        self.tasks.start("loading", lambda job: request.answer(original, job), done, failed)

    def change_settings(self, **changes: Any) -> None:
        """Change fields of `Settings` for both graphs."""
        settings = replace(self.original.settings, **changes)
        if settings != self.original.settings:
            shows_original = self.analysis is self.original
            self.original = self.original.with_settings(settings)
            if shows_original:
                self.analysis = self.original
            else:
                self.analysis = self.analysis.with_settings(settings)
        self.changed()

    # Nodes, in the original graph and in the shown one.

    @property
    def marked(self) -> Array:
        """The marked nodes, as a mask over the original graph. Change it through `history`."""
        return self.history.marked

    def marks_shown(self) -> Array:
        """Return the marked nodes as a new mask over the shown graph."""
        all_shown_nodes = self.in_original(slice(None))
        return self.marked[all_shown_nodes].copy()

    def name(self, node: int, graph: Graph | None = None) -> str:
        """Return the name of a node of `graph` or of the shown graph, made safe to display."""
        name = (graph or self.graph).names[node]
        return safe(name[:_LONGEST_NAME_SHOWN], self.ascii_only)

    def in_original(self, nodes: Any) -> Any:
        """Translate a node, an array or a slice of the shown graph to the original's numbers."""
        original_numbers = self.graph.as_read
        return nodes if original_numbers is None else original_numbers[nodes]

    def in_shown(self, nodes: Sequence[int]) -> list[int]:
        """Translate nodes of the original to the shown graph's numbers, omitting removed ones."""
        original_numbers = self.graph.as_read
        if original_numbers is None:
            return list(nodes)
        # Removing nodes keeps the others in order, so a binary search finds each one.
        found = np.minimum(np.searchsorted(original_numbers, nodes), len(original_numbers) - 1)
        is_present = original_numbers[found] == nodes
        return found[is_present].tolist()

    # Before and after the edits.

    @property
    def graph_edits(self) -> tuple[Edit, ...]:
        """The edits that change the graph. An anchor changes only how the graph is peeled."""
        return tuple(edit for edit in self.history.edits if edit.action != "anchor")

    @property
    def edits_shown(self) -> int:
        """How many edits the shown graph has."""
        return len(self.shown_edits)

    def _want_edits_shown(self) -> None:
        self.applied = True

    def _wanted_graph(self) -> EditedGraphRequest | None:
        """Return the request for the edited graph, or None if the original is to be shown."""
        edits = self.graph_edits
        return EditedGraphRequest(edits) if self.applied and edits else None

    def _show_wanted_graph(self) -> None:
        """Switch to the graph that is wanted. The present one stays until an edited one is made."""
        if self._wanted_graph() is None:
            self.analysis = self.original
            self.shown_edits = ()
            return
        edited = self._edited_graph.answer
        if edited is not None and edited is not self.graph:
            self.analysis = Analysis(edited, self.original.settings)
            self.shown_edits = self.graph_edits

    def _show_original_instead(self, request: EditedGraphRequest, problem: str) -> None:
        self.applied = False
        self.changed()
        self.tasks.complain(f"The graph before your edits is showing: {problem}.")

    # Columns and their stages.

    @property
    def columns(self) -> list[Column]:
        """The columns that the Nodes pane shows."""
        names = RANK_NAMES if self.as_in_paper else self.shown
        return [self.all_columns[name] for name in names]

    @property
    def stages(self) -> list[str]:
        """The stages that are needed, in the order in which they are computed."""
        filtered_by = columns_in(self.view.where, self.graph)
        sorted_by = self.all_columns[self.view.by]
        in_use = [column.stage for column in (*self.columns, *filtered_by, sorted_by)]
        return list(dict.fromkeys([*_FIRST_STAGES, *in_use, _LAST_STAGE]))

    def is_ready(self, stage: str) -> bool:
        """Return whether all of a stage's columns have been computed for the shown graph."""
        return all(column.is_ready(self.analysis) for column in self._columns_of_stage(stage))

    def add_stage(self, stage: str) -> None:
        """Add all of a stage's columns to the Nodes pane."""
        self.show_columns(self._columns_of_stage(stage))

    def show_columns(self, columns: Iterable[Column]) -> None:
        """Make sure that the Nodes pane has these columns, leaving the paper's view if need be."""
        names = with_companions(column.name for column in columns if column is not NODE)
        if not set(names) <= set(RANK_NAMES):
            self.as_in_paper = False
        if not self.as_in_paper:
            self.shown = list(dict.fromkeys([*self.shown, *names]))
        self.changed()

    def _columns_of_stage(self, stage: str) -> list[Column]:
        return [column for column in self.all_columns.values() if column.stage == stage]

    def _wanted_stage(self) -> ColumnsRequest | None:
        """Return the request for the first needed stage that is not ready, if there is one."""
        for stage in self.stages:
            if not self.is_ready(stage):
                names = tuple(column.name for column in self._columns_of_stage(stage))
                return ColumnsRequest(names)
        return None

    def _drop_impossible_columns(self, request: ColumnsRequest, problem: str) -> bool:
        """Give up on what failed columns need of the file, and return whether they need any.

        A file may well lack directions, weights or confidences, and the later stages would wait
        for them for ever.
        """
        noise = self.analysis.noise
        if noise.confidence and self.all_columns[request.names[0]].stage == STABILITY:
            self.change_settings(noise=replace(noise, confidence=None))
            self.tasks.complain(f"No confidence is used: {problem}")
            return True
        if not need_details(request.names):
            return False
        self.shown = [name for name in self.shown if name not in request.names]
        filtered_by = [column.name for column in columns_in(self.view.where, self.graph)]
        if set(filtered_by) & set(request.names):
            self.retract_node_filter()
        if self.view.by in request.names:
            self.view = replace(self.view, by=RankRequest.by, ascending=False)
        self.tasks.complain(problem)
        self.changed()
        return True

    # Sampled and exact insertion values.

    @property
    def is_sampled(self) -> bool:
        return self.analysis.settings.trials != EXACT

    @property
    def sampling(self) -> str:
        """Words that say which insertion values are showing."""
        if self.is_sampled:
            return "sampled until the exact ones are ready" if self.wants_exact else "sampled"
        exact = self.analysis.peek(exact_degrees)
        if exact and exact.stride > 1:
            return "exact, but for a sample of far pairs"
        return "exact"

    def use_exact_values(self) -> None:
        """Switch to exact insertion values: at once if they are cached, or else when computed."""
        if self.analysis.peek(exact_degrees):
            self.change_settings(trials=EXACT)
        self.wants_exact = self.is_sampled
        self.changed()

    def _wanted_exact_values(self) -> ExactRequest | None:
        return ExactRequest() if self.wants_exact and self.is_ready("removal") else None

    def _switch_to_exact_values(self, _: object) -> None:
        self.wants_exact = False
        self.change_settings(trials=EXACT)
