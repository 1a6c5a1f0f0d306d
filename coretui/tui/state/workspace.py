"""What the panes share: the graph under study, and what the user has done with it."""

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
    Column,
    ColumnsRequest,
    are_details,
    columns_of,
)
from coretui.analysis.filters import columns_in
from coretui.analysis.insertion import ExactRequest, exact_degrees
from coretui.analysis.rank import RankRequest
from coretui.analysis.settings import EXACT
from coretui.analysis.whatif import EditedGraphRequest
from coretui.export.guard import Guard
from coretui.graph.simple import Graph
from coretui.measures.cores import Cores
from coretui.report.plain_columns import first_columns
from coretui.report.text import safe
from coretui.runtime.kernel import Array
from coretui.tui.state.history import History
from coretui.tui.state.offers import Offer
from coretui.tui.state.query import Answer, Query
from coretui.tui.state.snapshot import Snapshot
from coretui.tui.state.tasks import Tasks

_FIRST_STAGES = (ATTRIBUTES, "cores", "removal")


class Workspace:
    """Whoever changes anything here calls `changed` afterwards."""

    def __init__(
        self,
        graph: Graph,
        title: str,
        start: Snapshot,
        tasks: Tasks,
        redraw: Callable[[], object],
        ascii_only: bool,
    ) -> None:
        self.title = title
        self.tasks = tasks
        self.ascii_only = ascii_only
        self.guard = Guard.of(graph)
        self.original = self.analysis = Analysis(graph, start.settings)
        """`analysis` is what the panes show: the original, unless edits are applied."""
        self.history = History(graph, start.steps, start.now)
        self.applied = start.applied
        self.edits_shown = 0
        """How many edits the graph of `analysis` has."""
        self.all_columns = columns_of(graph)
        self._first_columns = first_columns(graph)
        self.shown = list(start.shown or self._first_columns)
        """The names of the user's columns in the Nodes pane."""
        self.as_in_paper = start.as_in_paper
        """The paper's columns are showing in place of those."""
        self.view = start.view
        """The order and the rows of the Nodes pane."""
        self.node = start.node
        """The one under study, by its number in the original graph."""
        self.offers: list[Callable[[], Sequence[Offer]]] = []
        """Each pane's, for the map to light up."""
        self._redraw = redraw
        self._queries: list[Query[Any]] = []
        self._edited = self.query(
            "applying", self._wanted_graph, of_original=True, failed=self._unapply
        )
        self.wants_exact = False
        """The sampled insertion values stay on screen until the exact ones are there."""
        self.query("exact values", self._wanted_exact, arrived=self._adopt_exact)
        self.query("measures", self._wanted_stage, failed=self._give_up)

    @property
    def graph(self) -> Graph:
        return self.analysis.graph

    @property
    def cores(self) -> Cores | None:
        return self.analysis.peek(Analysis.cores)

    @property
    def columns(self) -> list[Column]:
        names = RANK_NAMES if self.as_in_paper else self.shown
        return [self.all_columns[name] for name in names]

    @property
    def marked(self) -> Array:
        """A mask of the original graph. `history` changes it."""
        return self.history.marked

    def snapshot(self, pane: str) -> Snapshot:
        shown = () if self.shown == self._first_columns else tuple(self.shown)
        history, settings = self.history, self.original.settings
        return Snapshot(
            history.steps,
            history.now,
            self.applied,
            shown,
            self.as_in_paper,
            self.view,
            settings,
            pane,
            self.node,
        )

    @property
    def sampling(self) -> str:
        """Which insertion values are showing."""
        if self.analysis.settings.trials != EXACT:
            return "sampled until the exact ones are ready" if self.wants_exact else "sampled"
        exact = self.analysis.peek(exact_degrees)
        return "exact, but for a sample of far pairs" if exact and exact.stride > 1 else "exact"

    @property
    def is_sampled(self) -> bool:
        return self.analysis.settings.trials != EXACT

    @property
    def stages(self) -> list[str]:
        """Whose columns are wanted, in the order in which they are computed."""
        used = [
            *self.columns,
            *columns_in(self.view.where, self.graph),
            self.all_columns[self.view.by],
        ]
        stages = (column.stage for column in used)
        return list(dict.fromkeys([*_FIRST_STAGES, *stages, "insertion"]))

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
        """A result that is kept up to date. `arrived` replaces the usual call of `changed`."""
        query = Query(
            name,
            self.tasks,
            lambda: self.original if of_original else self.analysis,
            wanted,
            is_shown,
            arrived or (lambda _: self.changed()),
            quiet,
            failed,
        )
        self._queries.append(query)
        return query

    def load(
        self,
        request: Request[Answer],
        then: Callable[[Answer], object],
        failed: Callable[[str], object],
    ) -> None:
        """Read a list of the user's against the original graph. From then on it is an input."""
        original = self.original

        def done(answer: Answer) -> None:
            self.guard = self.guard.knowing(request.inputs)
            then(answer)

        self.tasks.start("loading", lambda job: request.answer(original, job), done, failed)

    def changed(self) -> None:
        """Bring every query, and then the screen, up to date."""
        self._show_wanted_graph()
        for query in self._queries:
            query.sync()
        self._redraw()

    def name(self, node: int, graph: Graph | None = None) -> str:
        """The node's name, fit for this terminal."""
        return safe((graph or self.graph).names[node][:1000], self.ascii_only)

    def in_original(self, nodes: Any) -> Any:
        """The original's numbers of nodes of the graph shown, which lacks any that were removed."""
        return nodes if self.graph.as_read is None else self.graph.as_read[nodes]

    def in_shown(self, nodes: Sequence[int]) -> list[int]:
        """The other way round. Removed nodes are left out."""
        if (as_read := self.graph.as_read) is None:
            return list(nodes)
        places = np.minimum(np.searchsorted(as_read, nodes), len(as_read) - 1)
        return places[as_read[places] == nodes].tolist()

    def marks_shown(self) -> Array:
        """A mask of the graph shown."""
        return self.marked[self.in_original(slice(None))].copy()

    def is_ready(self, stage: str) -> bool:
        return all(column.is_ready(self.analysis) for column in self._of_stage(stage))

    def file_name(self, subject: str) -> str:
        """A name to propose for an export."""
        stem = Path(self.title).name.lstrip(".").split(".")[0] or "graph"
        return "".join(
            letter if letter.isalnum() or letter in "._-" else "_" for letter in f"{stem}-{subject}"
        )

    def change_settings(self, **changes: Any) -> None:
        settings = replace(self.original.settings, **changes)
        if settings != self.original.settings:
            is_original = self.analysis is self.original
            self.original = self.original.with_settings(settings)
            self.analysis = self.original if is_original else self.analysis.with_settings(settings)
        self.changed()

    def add_stage(self, stage: str) -> None:
        self.show_columns(self._of_stage(stage))

    def show_columns(self, columns: Iterable[Column]) -> None:
        names = [column.name for column in columns if column is not NODE]
        self.as_in_paper = self.as_in_paper and set(names) <= set(RANK_NAMES)
        if not self.as_in_paper:
            self.shown = list(dict.fromkeys([*self.shown, *names]))
        self.changed()

    def _of_stage(self, stage: str) -> list[Column]:
        return [column for column in self.all_columns.values() if column.stage == stage]

    def _give_up(self, request: ColumnsRequest, problem: str) -> bool:
        """A column that the file cannot give goes again, so that the others do not wait for it."""
        if not are_details(request.names):
            return False
        self.shown = [name for name in self.shown if name not in request.names]
        if self.view.needs_details:
            self.view = RankRequest(columns=())
        self.tasks.complain(problem)
        self.changed()
        return True

    def _wanted_exact(self) -> ExactRequest | None:
        return ExactRequest() if self.wants_exact and self.is_ready("removal") else None

    def _adopt_exact(self, _: object) -> None:
        self.wants_exact = False
        self.change_settings(trials=EXACT)

    def use_exact_values(self) -> None:
        if self.analysis.peek(exact_degrees):
            self.change_settings(trials=EXACT)
        self.wants_exact = self.analysis.settings.trials != EXACT
        self.changed()

    def _wanted_graph(self) -> EditedGraphRequest | None:
        edits = self.history.edits
        return EditedGraphRequest(edits) if self.applied and edits else None

    def _unapply(self, request: EditedGraphRequest, problem: str) -> None:
        self.applied = False
        self.changed()
        self.tasks.complain(f"The original graph is showing: {problem}.")

    def _show_wanted_graph(self) -> None:
        """The present one stays until the edited one is made."""
        if self._wanted_graph() is None:
            self.analysis, self.edits_shown = self.original, 0
        elif (graph := self._edited.answer) and graph is not self.graph:
            self.analysis = Analysis(graph, self.original.settings)
            self.edits_shown = len(self.history.edits)

    def _wanted_stage(self) -> ColumnsRequest | None:
        """The first whose columns are missing."""
        for stage in self.stages:
            if not self.is_ready(stage):
                return ColumnsRequest(tuple(column.name for column in self._of_stage(stage)))
        return None
