"""What the commands give, as methods."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from coretui.analysis.base import Analysis, Answer, Request
from coretui.analysis.collapse import CollapseRequest
from coretui.analysis.columns import RANK_NAMES, ColumnsRequest, column_named
from coretui.analysis.core_map import MapRequest, RingsRequest, require_piece
from coretui.analysis.critical import DEFAULT_AMONG, ComparisonRequest, PlanRequest
from coretui.analysis.deps import DepsRequest
from coretui.analysis.groups import GroupsRequest
from coretui.analysis.info import InfoRequest
from coretui.analysis.node import NodeEffectsRequest, NodeRequest
from coretui.analysis.plots import PlotRequest
from coretui.analysis.rank import RankRequest
from coretui.analysis.report import ReportRequest, SummaryRequest
from coretui.analysis.spread import SpreadRequest
from coretui.analysis.stability import ResilienceRequest, StabilityRequest
from coretui.analysis.whatif import SavedGraphRequest, WhatIfRequest
from coretui.api.annotation import match_nodes, write_column
from coretui.api.arguments import (
    FilePath,
    Pairs,
    column_names,
    edits_request,
    figure_path,
    named_edit,
    node_names,
    optional_path,
    pair_names,
    pairs_request,
    seeds_request,
)
from coretui.export.content import Content
from coretui.export.figures import as_figure
from coretui.export.graph_files import as_graph_file
from coretui.export.guard import Guard
from coretui.export.map_figures import as_map_figure
from coretui.export.plot_figures import as_plot_figure
from coretui.export.table import Table
from coretui.export.text_tables import as_csv
from coretui.graph.simple import Graph
from coretui.measures.noise_level import Noise
from coretui.report import critical as plans
from coretui.report.collapse import collapse_table
from coretui.report.core_map import map_table
from coretui.report.groups import group_table
from coretui.report.info import info_facts
from coretui.report.neighbourhood import neighbourhood_table
from coretui.report.page.layout import report_page
from coretui.report.plots import plot_table
from coretui.report.ranking import edge_table, ranking_table
from coretui.report.spread import seed_table, spread_curves, spread_table
from coretui.report.stability import curve_table, stability_table
from coretui.report.summary import report_call
from coretui.runtime.errors import OptionError, quote
from coretui.runtime.job import Job, Progress
from coretui.spread.sir import Epidemic
from coretui.whatif.goals import Goal

if TYPE_CHECKING:
    import networkx


class Result:
    """One graph's results, made by `analyze`. Each method matches the command of its name.

    Measures are computed when first needed, and kept, also in a pickle. Nodes are strings when
    the graph came from a file, and otherwise the caller's own objects. The examples here use
    two triangles that share the node m:

        >>> bowtie = {"m": ["a", "b", "c", "d"], "a": ["b"], "c": ["d"]}
        >>> result = coretui.analyze(bowtie)
    """

    def __init__(
        self, analysis: Analysis, threads: int | None, progress: Progress | None = None
    ) -> None:
        self._analysis = analysis
        self._threads = threads
        self._progress = progress

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Without the callback, which belongs to this process."""
        return Result, (self._analysis, self._threads)

    @property
    def graph(self) -> Graph:
        """The simple undirected graph that is measured.

        Example:
            >>> result.graph.node_count, result.graph.edge_count
            (5, 6)
        """
        return self._analysis.graph

    def info(self) -> dict[str, Any]:
        """What `coretui info --json` prints: sizes, how the graph was read, and any `warnings`.

        Example:
            >>> result.info()["max_core"]
            2
        """
        return info_facts(self._ask(InfoRequest()))

    def rank(
        self,
        by: str = "rs_od",
        *,
        ascending: bool = False,
        top: int | None = None,
        where: str = "",
        with_: str | Sequence[str] = (),
    ) -> Table:
        """The measures of every node, highest first.

        Args:
            by: The measure or node attribute to sort by.
            ascending: Lowest first.
            top: Keep only so many rows.
            where: A filter, such as "core>=5 and (rs_od>0 or type=TV)".
            with_: Further columns: a list of names, or one text such as "onion,cost".

        Raises:
            InputError: For a bad filter, or a column that is unknown or that the source lacks
                the directions or weights for.

        Example:
            >>> row = result.rank("degree", top=1, with_="onion")[0]
            >>> row["node"], row["degree"], row["onion"]
            ('m', 4, 2)
        """
        request = RankRequest(by, ascending, where, top, more=column_names(with_))
        return Table(ranking_table(self._ask(request)), self._guard())

    def plot(
        self, x: str, y: str | None = None, *, where: str = "", figure: FilePath | None = None
    ) -> Table:
        """The rows of `coretui rank --plot`: one column's histogram, or a scatter of two.

        A row is a bar or a region, with its number of `nodes` and the filter `where` that selects
        them. Those of a scatter also have `spearman`, the rank correlation of the whole.

        Args:
            x: A measure or a node attribute.
            y: A second one, for a scatter.
            where: Only the nodes that meet this filter.
            figure: A .png, .pdf or .svg file to draw it in.

        Raises:
            InputError: For an unknown column, a bad filter, or an unwritable file.

        Example:
            >>> bars = result.plot("degree")
            >>> bars["x"], bars["nodes"]
            (['2', '3', '4'], [4, 0, 1])
        """
        guard = self._guard((), figure := figure_path(figure))
        plot = self._ask(PlotRequest((x,) if y is None else (x, y), where))
        if figure is not None:
            guard.write(figure, as_plot_figure(plot, figure))
        return Table(plot_table(plot), guard)

    def groups(self, by: str) -> Table:
        """A row for each value of a node attribute: its nodes, their cores, and how fragile.

        Args:
            by: The attribute, or any column of `rank`.

        Raises:
            InputError: If there is no such column.

        Example:
            >>> karate = coretui.analyze(networkx.karate_club_graph())
            >>> karate.groups("club")["nodes"]
            [17, 17]
        """
        return Table(group_table(self._ask(GroupsRequest(by))), self._guard())

    def map(
        self,
        *,
        piece: int = 0,
        view: Literal["skyline", "rings"] = "skyline",
        figure: FilePath | None = None,
    ) -> Table:
        """A row for each distinct connected k-core, with the id of the one that contains it.

        The column `core_piece` of `rank` gives each node's innermost piece.

        Args:
            piece: Only this one, by its id, and those inside it. 0: the whole graph.
            view: What `figure` shows: all pieces as towers, or that piece's nodes in rings.
            figure: A .png, .pdf or .svg file to draw it in.

        Raises:
            InputError: For an unknown piece or view, or a file that cannot be written.

        Example:
            >>> pieces = coretui.analyze(networkx.karate_club_graph()).map()
            >>> pieces["k"], pieces["nodes"]
            ([1, 2, 3, 4], [34, 33, 22, 10])
        """
        if view not in ("skyline", "rings"):
            raise OptionError(f"the view is skyline or rings, not {quote(str(view))}")
        rings, guard = RingsRequest(piece), self._guard((), figure := figure_path(figure))
        found = self._ask(MapRequest())
        require_piece(found.tree, piece)
        if figure is not None:
            drawn = self._ask(rings) if view == "rings" else found
            guard.write(figure, as_map_figure(drawn, figure))
        return Table(map_table(found.tree, piece), guard)

    def annotate(
        self, network: "networkx.Graph[Any]", columns: str | Sequence[str] | None = None
    ) -> None:
        """Write measures onto a networkx graph as node attributes, over any of the same names.

        Nodes that were not analysed, and values that are missing, are left out.

        Args:
            network: The graph that was analysed, or another with the same nodes.
            columns: Any columns of `rank`, as for its `with_`. None: its usual measures.

        Raises:
            InputError: For an unknown column, or if no node of `network` was analysed.

        Example:
            >>> network = networkx.Graph(bowtie)
            >>> result.annotate(network, ["core", "degree"])
            >>> network.nodes["m"]
            {'core': 2, 'degree': 4}
        """
        names = RANK_NAMES if columns is None else column_names(columns)
        chosen = [column_named(name, self.graph) for name in names]
        nodes = match_nodes(network, self.graph)
        values = self._ask(ColumnsRequest(tuple(column.name for column in chosen)))
        for column in chosen:
            write_column(network, nodes, column, values[column.name])

    def node(self, name: Hashable, *, with_: str | Sequence[str] = ()) -> Table:
        """One node's neighbours, sampled partners and cascade: the rows of `coretui node -o`.

        Args:
            name: The node, or its name.
            with_: "knockout", "anchor_gain" or both, for rows of those who drop if it is removed,
                or rise if it is anchored.

        Raises:
            InputError: If there is no such node. It suggests similar names.

        Example:
            >>> "b" in result.node("a")["other"]
            True
        """
        effects = self._ask(NodeEffectsRequest(str(name), column_names(with_)))
        return Table(neighbourhood_table(self._ask(NodeRequest(str(name))), effects), self._guard())

    def deps(
        self, kind: Literal["removal", "insertion"], *, pairs: FilePath | Pairs | None = None
    ) -> Table:
        """`source, target` rows: the target depends on the source.

        Args:
            kind: "removal" if losing their edge drops the target, "insertion" if a new edge
                raises it.
            pairs: For insertion, a file or pairs of nodes in place of the sampled candidates.

        Raises:
            InputError: For another kind, or a pair that is unknown or already joined.

        Example:
            >>> result.deps("removal")[0]
            {'source': 'a', 'target': 'b'}
        """
        request = DepsRequest(kind, pairs_request(pairs))
        return Table(edge_table(self.graph, self._ask(request).edges), self._guard(request.inputs))

    def critical(
        self,
        *,
        remove: int | None = None,
        insert: int | None = None,
        remove_nodes: int | None = None,
        anchor: int | None = None,
        goal: Literal["nodes", "levels"] | None = None,
        core: int | None = None,
        method: str = "greedy",
        among: Literal["common2", "distance2", "any"] = "common2",
        pairs: FilePath | Pairs | None = None,
        compare: bool = False,
        figure: FilePath | None = None,
    ) -> Table:
        """The edges or nodes that change the most core numbers, within a budget.

        Args:
            remove: How many edges to remove. Give one of these four budgets.
            insert: How many edges to insert.
            remove_nodes: How many nodes to remove.
            anchor: How many nodes to anchor, so that they never leave a core.
            goal: Count the "nodes" that change, or sum their changes in "levels".
            core: Or count those that leave or join this k-core. Either adds the column `score`.
            method: The planner or ranking that chooses them.
            among: Which pairs may be inserted: those with two common neighbours, with one, or any.
            pairs: A file or pairs of nodes to insert from, in place of `among`.
            compare: Give every method's F over the budgets, in place of one plan.
            figure: A .png, .pdf or .svg file to draw that comparison in.

        Raises:
            InputError: For options that do not go together, or a file that cannot be used.

        Example:
            >>> result.critical(remove=2)[-1]["changed"]
            5
        """
        chosen_among = None if among == DEFAULT_AMONG else among
        request = PlanRequest.with_one_of(
            {"remove": remove, "insert": insert, "remove-node": remove_nodes, "anchor": anchor},
            method,
            chosen_among,
            pairs_request(pairs),
            Goal.from_options(goal, core),
        )
        guard = self._guard(request.inputs, figure := figure_path(figure))
        request = request.with_lists_read(self._analysis, self._job())
        if compare or figure is not None:
            comparison = self._ask(ComparisonRequest(request))
            if figure is not None:
                guard.write(figure, as_figure(plans.comparison_curves(comparison), figure))
            if compare:
                return Table(plans.comparison_table(comparison), guard)
        return Table(plans.plan_table(self._ask(request).trace, request.goal), guard)

    def whatif(
        self,
        *,
        remove: Pairs = (),
        insert: Pairs = (),
        remove_node: Iterable[Hashable] = (),
        anchor: Iterable[Hashable] = (),
        edits: FilePath | Iterable[Mapping[str, Any]] = (),
        save_graph: FilePath | None = None,
    ) -> Table:
        """The nodes whose core number changes after `edits`, and then the others in this order.

        Args:
            remove: Pairs of nodes whose edge goes.
            insert: Pairs of nodes to join.
            remove_node: Nodes to remove. Their `core_after` is None.
            anchor: Nodes that never leave a core. Their `core_after` is None too.
            edits: A file or a table from `critical`, or rows with action, source and target.
            save_graph: A file for the edited graph. GraphML and GEXF keep the node attributes.

        Raises:
            InputError: For an unknown node, an edit that cannot be made, or an unwritable file.

        Example:
            >>> result.whatif(remove=[("a", "b")])["node"]
            ['a', 'b']
        """
        file, rows = (
            (os.fspath(edits), ()) if isinstance(edits, str | os.PathLike) else (None, edits)
        )
        named = [
            *map(named_edit, rows),
            *(("remove", *pair_names(pair)) for pair in remove),
            *(("insert", *pair_names(pair)) for pair in insert),
            *(("remove-node", name) for name in node_names(remove_node)),
            *(("anchor", name) for name in node_names(anchor)),
        ]
        request = WhatIfRequest(file=file, named=tuple(named))
        guard = self._guard(request.inputs, path := optional_path(save_graph))
        trace = self._ask(request)
        if path is not None:
            guard.write(path, as_graph_file(self._ask(SavedGraphRequest(trace.edits)), path))
        return Table(plans.changes_table(trace), guard)

    def spread(
        self,
        methods: Sequence[str] | None = None,
        *,
        fraction: float | None = None,
        count: int | None = None,
        seeds: FilePath | Iterable[Hashable] | None = None,
        beta: float | None = None,
        mu: float = 0.01,
        steps: int = 15,
        runs: int = 50,
        save_seeds: FilePath | None = None,
        figure: FilePath | None = None,
    ) -> Table:
        """S(t), the share of the nodes that an SIR epidemic has reached, for each seed method.

        Args:
            methods: The names of seed methods, or "all". None: those of the command.
            fraction: The share of the nodes to seed. Give this or `count`, or neither.
            count: The number of seeds.
            seeds: Your own set, as a file or nodes. The methods then choose as many.
            beta: The chance of infection per edge and step. None: from the epidemic threshold.
            mu: The chance of recovery per step.
            steps: The length of a run.
            runs: The number of epidemics for each method.
            save_seeds: A file for the seeds, as CSV.
            figure: A .png, .pdf or .svg file for the curves.

        Raises:
            InputError: For an unknown method or seed, a value out of range, or an unwritable file.

        Example:
            >>> set(result.spread(["degree"], count=1, runs=5)["method"])
            {'degree'}
        """
        names = (methods,) if isinstance(methods, str) else tuple(methods or ())
        request = SpreadRequest(
            names, fraction, count, seeds_request(seeds), Epidemic(beta, mu, steps, runs)
        )
        guard = self._guard(
            request.inputs, path := optional_path(save_seeds), figure := figure_path(figure)
        )
        spread = self._ask(request)
        if path is not None:
            guard.write(path, as_csv(seed_table(spread)))
        if figure is not None:
            guard.write(figure, as_figure(spread_curves(spread), figure))
        return Table(spread_table(spread), guard)

    def seeds(
        self,
        method: str = "greedy",
        *,
        fraction: float | None = None,
        count: int | None = None,
        beta: float | None = None,
        mu: float = 0.01,
        steps: int = 15,
    ) -> Table:
        """The `method, node` rows that `spread` would use and save.

        Args:
            method: The seed method.
            fraction: The share of the nodes to seed. Give this or `count`, or neither.
            count: The number of seeds.
            beta: The chance of infection per edge and step. None: from the epidemic threshold.
            mu: The chance of recovery per step.
            steps: The length of a run.

        Raises:
            InputError: For an unknown method, or a value out of range.

        Example:
            >>> result.seeds("degree", count=1)["node"]
            ['m']
        """
        request = SpreadRequest((method,), fraction, count, None, Epidemic(beta, mu, steps, runs=1))
        return Table(seed_table(self._ask(request)), self._guard())

    def collapse(self, *nodes: Hashable) -> Table:
        """The fewest edges found whose removal drops a node, with those `edges`.

        Args:
            nodes: The nodes to answer for. Without any, all.

        Raises:
            InputError: For an unknown node.

        Example:
            >>> result.collapse("m", "a")["cost"]
            [2, 1]
        """
        collapses = self._ask(CollapseRequest(tuple(map(str, nodes))))
        return Table(collapse_table(collapses, edges="objects"), self._guard())

    def stability(self, *, remove: float = 0.05, insert: float = 0.0, runs: int = 200) -> Table:
        """Each node's core number over noisy copies of the graph.

        Args:
            remove: The share of the edges that each copy loses.
            insert: Random new edges in each copy, as a share of the edges.
            runs: The number of copies.

        Raises:
            InputError: If a share or `runs` is out of range.

        Example:
            >>> all(0 <= kept <= 1 for kept in result.stability(remove=0.2, runs=10)["kept"])
            True
        """
        noisy = self._ask(StabilityRequest(Noise(remove, insert, runs)))
        return Table(stability_table(noisy), self._guard())

    def resilience(self, *, remove: float = 0.05, insert: float = 0.0, runs: int = 200) -> Table:
        """The graph's core resilience by noise level: the rows of `coretui stability --curve`.

        Args:
            remove: The share of the edges that each copy loses.
            insert: Random new edges in each copy, as a share of the edges.
            runs: The number of copies.

        Raises:
            InputError: If a share or `runs` is out of range.

        Example:
            >>> len(result.resilience(remove=0.2, runs=10)) > 1
            True
        """
        curve = self._ask(ResilienceRequest(Noise(remove, insert, runs)))
        return Table(curve_table(curve), self._guard())

    def predictors(
        self, *, remove: float = 0.05, insert: float = 0.0, runs: int = 200
    ) -> dict[str, float]:
        """How well three measures predict the drops under noise. NaN where that is undefined.

        Args:
            remove: The share of the edges that each copy loses.
            insert: Random new edges in each copy, as a share of the edges.
            runs: The number of copies.

        Raises:
            InputError: If a share or `runs` is out of range.

        Example:
            >>> sorted(result.predictors(remove=0.2, runs=10))
            ['core_strength', 'exposure', 'rs_id']
        """
        return self._ask(StabilityRequest(Noise(remove, insert, runs))).predictors

    def report(
        self,
        path: FilePath | None = None,
        *,
        top: int = 10,
        budget: int = 5,
        count: int | None = None,
        edits: FilePath | Iterable[Mapping[str, Any]] = (),
        apply: bool = False,
        where: str = "",
        mark: Iterable[Hashable] = (),
    ) -> str:
        """The HTML of `coretui report -o`: one page to send to a colleague.

        Args:
            path: A file to write it to as well.
            top: How many nodes to list for each question.
            budget: How many critical edges, and nodes, to find. 0 leaves that section out.
            count: The number of seeds. None: ten, or a tenth of a small graph.
            edits: A file or a table from `critical`, or rows with action, source and target.
            apply: Describe the edited graph, not the one that was read.
            where: A filter, as for `rank`. The top nodes are chosen among those that meet it.
            mark: Nodes to point out.

        Raises:
            InputError: For an unknown node, a bad filter or edit, or an unwritable file.

        Example:
            >>> "The densest part is a 2-core of 5 nodes." in result.report("bowtie.html")
            True
        """
        summary = SummaryRequest(edits_request(edits), apply, where, tuple(node_names(mark)))
        request = ReportRequest(summary, top, budget, count)
        guard = self._guard(request.inputs, path := optional_path(path))
        report = self._ask(request)
        page = report_page(report, report_call(report))
        if path is not None:
            guard.write(path, Content("html", [page]))
        return page

    def __repr__(self) -> str:
        return f"<Result for {self.graph!r}>"

    def _job(self) -> Job:
        return Job(self._threads, self._progress)

    def _ask(self, request: Request[Answer]) -> Answer:
        return request.answer(self._analysis, self._job())

    def _guard(self, inputs: Iterable[str] = (), *outputs: str | None) -> Guard:
        guard = Guard.of(self.graph, inputs)
        guard.check(*outputs)
        return guard
