"""The class `Result`, whose methods give what the commands give."""

import os
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

from coretui.analysis import added
from coretui.analysis.base import Analysis, Request
from coretui.analysis.chance import ChanceRequest
from coretui.analysis.columns import RANK_NAMES, ColumnsRequest, column_named
from coretui.analysis.core_map import MapRequest
from coretui.analysis.critical import DEFAULT_AMONG, PlanOptions
from coretui.analysis.rank import RankRequest
from coretui.analysis.report import ReportRequest
from coretui.analysis.summary import SummaryRequest
from coretui.analysis.whatif import EditedGraphRequest
from coretui.api import questions, tables
from coretui.api.annotation import match_nodes, write_column
from coretui.api.arguments import (
    SCENARIOS_MU,
    EditRows,
    FilePath,
    Pairs,
    column_names,
    edits_request,
    figure_path,
    filter_texts,
    given_rate,
    listed,
    lists_of_nodes,
    method_names,
    named_pairs,
    node_names,
    optional_path,
    pairs_request,
    seeds_request,
)
from coretui.export import answers
from coretui.export.content import Content
from coretui.export.session import Session
from coretui.export.table import Table
from coretui.graph.simple import Graph
from coretui.measures.noise_level import Noise
from coretui.report import critical as plans
from coretui.report.info import info_facts
from coretui.report.ranking import edge_table, ranking_table
from coretui.runtime.job import Job, Progress
from coretui.runtime.options import as_switch, wrong_type
from coretui.spread.scenarios import ScenarioName
from coretui.spread.sir import Epidemic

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
        """Pickle the results, but not the progress callback, which belongs to this process."""
        return Result, (self._analysis, self._threads)

    @property
    def graph(self) -> Graph:
        """The simple undirected graph that is measured.

        Example:
            >>> result.graph.node_count, result.graph.edge_count
            (5, 6)
        """
        return self._analysis.graph

    def after(self, edits: FilePath | EditRows) -> "Result":
        """Return the results of the graph that some edits leave, as a command's `--edits` does.

        Args:
            edits: A file or a table from `critical`, or rows with action, source and target.

        Raises:
            InputError: For an impossible edit, or an anchor, which changes no graph.

        Example:
            >>> result.after([{"action": "remove-node", "source": "m"}]).graph.edge_count
            2
        """
        request = edits_request(edits)
        session = self._session(request)
        edited = session.ask(EditedGraphRequest(session.ask(request).edits))
        return Result(self._analysis.with_graph(edited), self._threads, self._progress)

    def info(self) -> dict[str, Any]:
        """Return what `coretui info --json` prints: sizes, how it was read, and any `warnings`.

        Example:
            >>> result.info()["max_core"]
            2
        """
        request = questions.InfoRequest()
        return info_facts(self._session(request).ask(request))

    def rank(
        self,
        by: str = RankRequest.by,
        *,
        ascending: bool = False,
        top: int | None = None,
        where: str = "",
        with_: str | Sequence[str] = (),
        only: str | Sequence[str] = (),
        search: str = "",
    ) -> Table:
        """Return the measures of every node, highest first.

        Args:
            by: The measure or node attribute to sort by.
            ascending: Lowest first.
            top: Keep only so many rows.
            where: A filter, such as "core>=5 and (dependants>0 or type=TV)".
            with_: Further columns: a list of names, or one text such as "onion,cost".
            only: The columns to give in place of the usual ones, named in the same way.
            search: Keep the nodes whose name or a text attribute holds this text.

        Raises:
            InputError: For a bad filter, or a column that is unknown or that the source lacks
                the directions or weights for.

        Example:
            >>> row = result.rank("degree", top=1, with_="onion")[0]
            >>> row["node"], row["degree"], row["onion"]
            ('m', 4, 2)
        """
        more = column_names("with_", with_)
        chosen = column_names("only", only)
        request = RankRequest(by, ascending, where, top, search=search, more=more, only=chosen)
        session = self._session(request)
        return Table(ranking_table(session.ask(request)), session.guard)

    def to_networkx(
        self,
        where: str = "",
        *,
        by: str = RankRequest.by,
        ascending: bool = False,
        top: int | None = None,
        with_: str | Sequence[str] = (),
        only: str | Sequence[str] = (),
    ) -> "networkx.Graph[Any]":
        """Return the nodes that `rank` lists and the edges among them, as a new networkx graph.

        Nodes carry their attributes, and their measures in the whole graph. If the source has
        weights, an edge's `weight` is the largest among its records. Missing values are left out.

        Args:
            where: A filter. "core>=3" gives the 3-core.
            by, ascending, top, with_, only: As for `rank`. The nodes are in its order.

        Raises:
            InputError: As for `rank`, or if the source has data on its edges and cannot be read
                again for the weights.

        Example:
            >>> hubs = result.to_networkx("degree>2")
            >>> list(hubs), hubs.nodes["m"]["core"]
            (['m'], 2)
        """
        from coretui.export.networks import as_networkx  # networkx is slow to import.

        more = column_names("with_", with_)
        rows = RankRequest(by, ascending, where, top, more=more, only=column_names("only", only))
        request = questions.RankedGraphRequest(rows)
        return as_networkx(self._session(request).ask(request))

    def plot(
        self, x: str, y: str | None = None, *, where: str = "", figure: FilePath | None = None
    ) -> Table:
        """Return the rows of `coretui rank --plot`: a column's histogram, or a scatter of two.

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
        columns = (x,) if y is None else (x, y)
        request = questions.PlotRequest(columns, where)
        figure = figure_path(figure)
        session = self._session(request, figure)
        return Table(tables.plot_table(answers.plot(session, request, figure)), session.guard)

    def groups(self, by: str) -> Table:
        """Return a row for each value of a node attribute: its nodes, their cores, how fragile.

        Args:
            by: The attribute, or any column of `rank`.

        Raises:
            InputError: If there is no such column.

        Example:
            >>> karate = coretui.analyze(networkx.karate_club_graph())
            >>> karate.groups("club")["nodes"]
            [17, 17]
        """
        request = questions.GroupsRequest(by)
        session = self._session(request)
        return Table(tables.group_table(session.ask(request)), session.guard)

    def compare(
        self,
        *others: "FilePath | Graph | Result",
        when: Sequence[str] = (),
        split: str | None = None,
        every: Literal["day", "week", "month", "year", "half-records", "half-span"]
        | float
        | None = None,
        edits: FilePath | EditRows | None = None,
        per_node: bool = False,
        figure: FilePath | None = None,
    ) -> Table:
        """Return a row for each version of the graph: its max core, its fragility, and who moved.

        Give the versions in one of four ways: as `others`, `when`, `split` or `edits`.

        Args:
            others: Later versions, whose nodes are matched by name. A file is read with the same
                options as this graph. For any other source, pass its `analyze(...)`.
            when: Two or more filters on the records, such as "time<2024-07".
            split: An edge field, for a version for each of its values.
            every: With `split`, a version for each period, or for each interval of this width.
                "half-records" gives two halves with equal numbers of records, and "half-span"
                two of equal length.
            edits: A file or a table from `critical`, or rows with action, source and target.
            per_node: Give each node's core number and its change, version by version, instead.
            figure: A .png, .pdf or .svg file for the max core over the versions.

        Raises:
            InputError: For a bad filter, field, edit or file, or for over 1,000 versions.

        Example:
            >>> versions = result.compare(coretui.analyze([("a", "b"), ("b", "m")]))
            >>> versions["max_core"], versions["fell"]
            ([2, 1], [None, 5])
        """
        later = _later_versions(others)
        tried = None if edits is None else edits_request(edits)
        records = questions.RecordVersions(filter_texts(when), split, every)
        request = questions.CompareRequest(later, records, tried)
        per_node = as_switch("per_node", per_node)
        make_table = tables.per_node_table if per_node else tables.version_table
        figure = figure_path(figure)
        session = self._session(request, figure)
        return Table(make_table(answers.compare(session, request, figure)), session.guard)

    def chance(self, *, runs: int = ChanceRequest.runs) -> Table:
        """Return five measures of the graph, each beside what its degrees alone would give.

        `low` and `high` enclose the middle 95% of the shuffled copies. The column `core_by_chance`
        of `rank` has each node's mean core number in them.

        Args:
            runs: The number of copies, in each of which every node keeps its degree.

        Raises:
            InputError: If `runs` is out of range.

        Example:
            >>> row = coretui.analyze(networkx.les_miserables_graph()).chance()[0]
            >>> row["measure"], row["observed"] > row["high"]
            ('max_core', True)
        """
        request = ChanceRequest(runs)
        session = self._session(request)
        return Table(tables.chance_table(session.ask(request)), session.guard)

    def map(
        self,
        *,
        piece: int = MapRequest.piece,
        view: Literal["skyline", "rings"] = MapRequest.view,
        figure: FilePath | None = None,
    ) -> Table:
        """Return a row for each distinct connected k-core, with the id of the one around it.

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
        request = MapRequest(view, piece)
        figure = figure_path(figure)
        session = self._session(request, figure)
        found = answers.core_map(session, request, figure)
        return Table(tables.map_table(found.tree, piece), session.guard)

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
        names = RANK_NAMES if columns is None else column_names("columns", columns)
        chosen = [column_named(name, self.graph) for name in names]
        nodes = match_nodes(network, self.graph)
        request = ColumnsRequest(tuple(column.name for column in chosen))
        values = self._session(request).ask(request)
        for column in chosen:
            write_column(network, nodes, column, values[column.name])

    def node(self, name: Hashable, *, with_: str | Sequence[str] = ()) -> Table:
        """Return one node's neighbours, sampled partners and cascade, as `coretui node -o` does.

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
        request = questions.NodeRequest(str(name))
        session = self._session(request)
        more = column_names("with_", with_)
        effects = session.ask(questions.NodeEffectsRequest(request.name, more))
        return Table(tables.neighbourhood_table(session.ask(request), effects), session.guard)

    def deps(
        self, kind: Literal["removal", "insertion"], *, pairs: FilePath | Pairs | None = None
    ) -> Table:
        """Return `source, target` rows, in which the target depends on the source.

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
        request = questions.DepsRequest(kind, pairs_request(pairs))
        session = self._session(request)
        return Table(edge_table(self.graph, session.ask(request).edges), session.guard)

    def critical(
        self,
        *,
        remove: int | None = None,
        insert: int | None = None,
        remove_nodes: int | None = None,
        anchor: int | None = None,
        goal: Literal["nodes", "levels"] | None = None,
        core: int | None = None,
        method: str = PlanOptions.method,
        among: Literal["common2", "distance2", "any"] = DEFAULT_AMONG,
        pairs: FilePath | Pairs | None = None,
        edits: FilePath | EditRows = (),
        compare: bool = False,
        figure: FilePath | None = None,
    ) -> Table:
        """Find the edges or nodes that change the most core numbers, within a budget.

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
            edits: Edits that come first, as for `whatif`. They count with the plan's.
            compare: Give every method's F over the budgets, in place of one plan.
            figure: A .png, .pdf or .svg file to draw that comparison in.

        Raises:
            InputError: For options that do not go together, or a file that cannot be used.

        Example:
            >>> result.critical(remove=2)[-1]["changed"]
            5
        """
        options = PlanOptions(
            remove=remove,
            insert=insert,
            remove_nodes=remove_nodes,
            anchor=anchor,
            goal=goal,
            core=core,
            method=method,
            # The default must not count as a choice, which only `insert` allows.
            among=None if among == DEFAULT_AMONG else among,
            pairs=pairs_request(pairs),
        )
        request = replace(options.request(), edits=edits_request(edits))
        figure = figure_path(figure)
        session = self._session(request, figure)
        found = answers.critical(session, request, as_switch("compare", compare), figure)
        if isinstance(found, questions.MethodComparison):
            return Table(plans.comparison_table(found), session.guard)
        return Table(plans.plan_table(found.trace, request.goal), session.guard)

    def harden(
        self,
        insert: int,
        *,
        among: Literal["distance2", "common2", "any"] | None = None,
        pairs: FilePath | Pairs | None = None,
        where: str = "",
        mark: Iterable[Hashable] | None = None,
        edits: FilePath | EditRows | None = None,
        compare: bool = False,
        gains: bool = False,
        figure: FilePath | None = None,
    ) -> Table:
        """Find new edges that change no core number, and lower the summed `exposure` the most.

        The plan stops where no further edge was found to help, so it may be short or empty.

        Args:
            insert: The most edges to add.
            among: Which pairs may be joined: those with one common neighbour, with two, or any.
                None is "distance2", or in a two-mode graph the pairs at distance 3.
            pairs: A file or pairs of nodes to choose from, in place of `among`.
            where: Count only the exposure of the nodes that meet this filter.
            mark: Count only the exposure of these nodes.
            edits: Plan for the graph that these leave: a file, or rows as `whatif` takes them.
            compare: Give the exposure by budget, beside that with random safe edges, instead.
            gains: Give four measures of fragility, before the plan and after it, instead.
            figure: A .png, .pdf or .svg file to draw the comparison with random edges in.

        Raises:
            InputError: For options that do not go together, a bad filter, or a bad pair.

        Example:
            >>> result.harden(1)["exposure"]
            [4]
            >>> result.harden(1, gains=True)[0]
            {'measure': 'exposure', 'before': 12.0, 'after': 4.0}
        """
        marked = None if mark is None else tuple(node_names(mark))
        earlier = None if edits is None else edits_request(edits)
        request = questions.HardenRequest(
            insert, among, pairs_request(pairs), where, marked, edits=earlier
        )
        compare = as_switch("compare", compare)
        gains = as_switch("gains", gains)
        answers.require_one_table(compare, gains)
        figure = figure_path(figure)
        session = self._session(request, figure)
        found = answers.harden(session, request, compare, figure)
        if isinstance(found, questions.AgainstRandom):
            return Table(tables.against_random_table(found), session.guard)
        if gains:
            return Table(tables.gains_table(found), session.guard)
        return Table(tables.hardening_table(found), session.guard)

    def whatif(
        self,
        *,
        remove: Pairs = (),
        insert: Pairs = (),
        remove_node: Iterable[Hashable] = (),
        anchor: Iterable[Hashable] = (),
        edits: FilePath | EditRows = (),
        remove_list: FilePath | None = None,
        anchor_list: FilePath | None = None,
        save_graph: FilePath | None = None,
    ) -> Table:
        """Make `edits` and then the other edits in this order, and return the nodes that change.

        Args:
            remove: Pairs of nodes whose edge goes.
            insert: Pairs of nodes to join.
            remove_node: Nodes to remove. Their `core_after` is None.
            anchor: Nodes that never leave a core. Their `core_after` is None too.
            edits: A file or a table from `critical`, or rows with action, source and target.
            remove_list: A file of nodes to remove, with one name a line or a `node` column.
            anchor_list: Such a file of nodes to anchor.
            save_graph: A file for the edited graph. GraphML and GEXF keep the node attributes.

        Raises:
            InputError: For an unknown node, an edit that cannot be made, or an unwritable file.

        Example:
            >>> result.whatif(remove=[("a", "b")])["node"]
            ['a', 'b']
        """
        first = edits_request(edits)
        named = list(first.named)
        named += [("remove", *pair) for pair in named_pairs("remove", remove)]
        named += [("insert", *pair) for pair in named_pairs("insert", insert)]
        named += [("remove-node", name) for name in node_names(remove_node)]
        named += [("anchor", name) for name in node_names(anchor)]
        lists = lists_of_nodes(remove_list, anchor_list)
        request = replace(first, named=tuple(named), lists=lists)
        save_graph = optional_path("save_graph", save_graph)
        session = self._session(request, save_graph)
        trace = answers.whatif(session, request, save_graph)
        return Table(plans.changes_table(trace), session.guard)

    def spread(
        self,
        methods: Sequence[str] | None = None,
        *,
        fraction: float | None = None,
        count: int | None = None,
        seeds: FilePath | Iterable[Hashable] | None = None,
        beta: float | None = None,
        mu: float = SCENARIOS_MU,
        steps: int = Epidemic.steps,
        runs: int = Epidemic.runs,
        scenario: ScenarioName = "paper",
        save_seeds: FilePath | None = None,
        figure: FilePath | None = None,
    ) -> Table:
        """Return the share of the nodes that an SIR epidemic reaches, by seed method and step.

        Args:
            methods: The names of seed methods, or "all". None: those of the command.
            fraction: The share of the nodes to seed. Give this or `count`, or neither.
            count: The number of seeds.
            seeds: Your own set, as a file or nodes. The methods then choose as many.
            beta: The chance of infection per edge and step. None: the paper's, which is near the
                epidemic threshold only if `mu` is 1, and far above it at 0.01.
            mu: The chance of recovery per step. If left out, the scenario's.
            steps: The length of a run.
            runs: The number of epidemics for each method.
            scenario: Defaults for the seeds and `mu`. "paper" seeds a fifth of the nodes, with
                mu 0.01; "few-seeds" seeds up to ten, with mu 1. Arguments that you give win.
            save_seeds: A file for the seeds, as CSV.
            figure: A .png, .pdf or .svg file for the curves.

        Raises:
            InputError: For an unknown method or seed, a value out of range, or an unwritable file.

        Example:
            >>> set(result.spread(["degree"], count=1, runs=5)["method"])
            {'degree'}
        """
        epidemic = Epidemic(beta, given_rate(mu), steps, runs)
        own = seeds_request(seeds)
        request = questions.SpreadRequest(
            method_names(methods), fraction, count, own, epidemic, scenario
        )
        save_seeds = optional_path("save_seeds", save_seeds)
        figure = figure_path(figure)
        session = self._session(request, save_seeds, figure)
        found = answers.spread(session, request, save_seeds, figure)
        return Table(tables.spread_table(found), session.guard)

    def seeds(
        self,
        method: str = "greedy",
        *,
        fraction: float | None = None,
        count: int | None = None,
        beta: float | None = None,
        mu: float = SCENARIOS_MU,
        steps: int = Epidemic.steps,
        scenario: ScenarioName = "paper",
    ) -> Table:
        """Return the `method, node` rows that `spread` would use and save.

        Args:
            method: The seed method.
            fraction: The share of the nodes to seed. Give this or `count`, or neither.
            count: The number of seeds.
            beta: The chance of infection per edge and step. None: the paper's, which is near the
                epidemic threshold only if `mu` is 1, and far above it at 0.01.
            mu: The chance of recovery per step. If left out, the scenario's.
            steps: The length of a run.
            scenario: Defaults for the seeds and `mu`. "paper" seeds a fifth of the nodes, with
                mu 0.01; "few-seeds" seeds up to ten, with mu 1. Arguments that you give win.

        Raises:
            InputError: For an unknown method, or a value out of range.

        Example:
            >>> result.seeds("degree", count=1)["node"]
            ['m']
        """
        epidemic = Epidemic(beta, given_rate(mu), steps, runs=1)
        request = questions.SpreadRequest((method,), fraction, count, None, epidemic, scenario)
        session = self._session(request)
        return Table(tables.seed_table(session.ask(request)), session.guard)

    def collapse(self, *nodes: Hashable) -> Table:
        """Find few edges whose removal drops a node, and list them in the column `edges`.

        Args:
            nodes: The nodes to answer for. Without any, all.

        Raises:
            InputError: For an unknown node.

        Example:
            >>> result.collapse("m", "a")["cost"]
            [2, 1]
        """
        request = questions.CollapseRequest(tuple(str(node) for node in nodes))
        session = self._session(request)
        return Table(tables.collapse_table(session.ask(request), edges="objects"), session.guard)

    def stability(
        self,
        *,
        remove: float = Noise.remove,
        insert: float = Noise.insert,
        runs: int = Noise.runs,
        confidence: str | None = None,
        with_: str | Sequence[str] = (),
        figure: FilePath | None = None,
    ) -> Table:
        """Return each node's core number over noisy copies of the graph.

        Args:
            remove: The share of the edges that each copy loses.
            insert: New edges between nodes at distance 2 in each copy, as a share of the edges.
            runs: The number of copies.
            confidence: An edge field with each edge's chance of being kept, in place of `remove`.
                "score/1000" scales it.
            with_: Further columns: "in_max_core", "places_moved", or any that `rank` has.
            figure: A .png, .pdf or .svg file for what survives, by noise level.

        Raises:
            InputError: For a value out of range, an unknown field or column, or an unwritable file.

        Example:
            >>> all(0 <= kept <= 1 for kept in result.stability(remove=0.2, runs=10)["kept"])
            True
        """
        noise = Noise(remove, insert, runs, confidence)
        request = questions.StabilityRequest(noise, column_names("with_", with_))
        figure = figure_path(figure)
        session = self._session(request, figure)
        found = answers.stability(session, request, figure)
        return Table(tables.stability_table(found), session.guard)

    def resilience(
        self,
        *,
        remove: float = Noise.remove,
        insert: float = Noise.insert,
        runs: int = Noise.runs,
        confidence: str | None = None,
        with_: str | Sequence[str] = (),
        figure: FilePath | None = None,
    ) -> Table:
        """Return the graph's core resilience by noise level, as `coretui stability --curve` does.

        Args:
            remove: The share of the edges that each copy loses.
            insert: New edges between nodes at distance 2 in each copy, as a share of the edges.
            runs: The number of copies.
            confidence: As for `stability`. The levels then go from none of that noise to all.
            with_: Further columns: "kept", the share of the nodes that keep their core number,
                and "max_core", the copies' mean highest core number.
            figure: A .png, .pdf or .svg file for what survives, by noise level.

        Raises:
            InputError: For a value out of range, an unknown field or column, or an unwritable file.

        Example:
            >>> len(result.resilience(remove=0.2, runs=10)) > 1
            True
        """
        noise = Noise(remove, insert, runs, confidence)
        request = questions.ResilienceRequest(noise, column_names("with_", with_))
        figure = figure_path(figure)
        session = self._session(request, figure)
        curve = answers.resilience(session, request, figure)
        return Table(tables.curve_table(curve, request.more), session.guard)

    def predictors(
        self,
        *,
        remove: float = Noise.remove,
        insert: float = Noise.insert,
        runs: int = Noise.runs,
        confidence: str | None = None,
        with_core: bool = False,
    ) -> dict[str, float]:
        """Return how well some measures agree with the drops under simulated noise.

        Each score is a rank correlation, or NaN if undefined. It is no forecast of real changes.

        Args:
            remove: The share of the edges that each copy loses.
            insert: New edges between nodes at distance 2 in each copy, as a share of the edges.
            runs: The number of copies.
            confidence: As for `stability`.
            with_core: Score the core number too, which often agrees best.

        Raises:
            InputError: For a value out of range, or an unknown field.

        Example:
            >>> sorted(result.predictors(remove=0.2, runs=10))
            ['core_strength', 'exposure', 'rs_id']
        """
        wants_core = as_switch("with_core", with_core)
        request = questions.StabilityRequest(Noise(remove, insert, runs, confidence))
        noisy = self._session(request).ask(request)
        return noisy.agreement if wants_core else noisy.predictors

    def report(
        self,
        path: FilePath | None = None,
        *,
        top: int = ReportRequest.top,
        budget: int = ReportRequest.budget,
        count: int | None = None,
        edits: FilePath | EditRows = (),
        remove_list: FilePath | None = None,
        anchor_list: FilePath | None = None,
        apply: bool = False,
        where: str = "",
        mark: Iterable[Hashable] = (),
        chance: bool | None = None,
        against: "Sequence[FilePath | Graph | Result]" = (),
        when: Sequence[str] = (),
        split: str | None = None,
        every: Literal["day", "week", "month", "year", "half-records", "half-span"]
        | float
        | None = None,
        search: str = "",
        add: Sequence[str] = (),
    ) -> str:
        """Return the HTML of `coretui report -o`: one page to send to a colleague.

        Args:
            path: A file to write it to as well.
            top: How many nodes to list for each question.
            budget: How many critical edges, critical nodes and new edges to find. 0 for none.
            count: Seeds in the scenario few-seeds. None: ten, or a tenth of a small graph.
            edits: A file or a table from `critical`, or rows with action, source and target.
            remove_list, anchor_list: Files of nodes to remove and to anchor, as for `whatif`.
            apply: Describe the edited graph, not the one that was read.
            where: A filter, as for `rank`. The top nodes are chosen among those that meet it.
            mark: Nodes to point out.
            chance: Whether to set the findings beside shuffled copies. None: on a small graph.
            against: Later versions to compare the graph with, as `others` of `compare`.
            when, split, every: Or versions of its records, as for `compare`.
            search: As for `rank`. The nodes found are listed, and the top nodes are among them.
            add: Further answers to show, each as its command, such as "critical --anchor 5".

        Raises:
            InputError: For an unknown node, a bad filter or edit, or an unwritable file.

        Example:
            >>> "The innermost part, 5 nodes, is a 2-core" in result.report("bowtie.html")
            True
        """
        later = _later_versions(listed("against", "a list of versions", against))
        records = questions.RecordVersions(filter_texts(when), split, every)
        summary = SummaryRequest(
            edits=replace(edits_request(edits), lists=lists_of_nodes(remove_list, anchor_list)),
            apply=apply,
            where=where,
            marked=tuple(node_names(mark)),
            chance=chance,
            search=search,
            compare=questions.CompareRequest(later, records) if later or records.is_given else None,
        )
        questions_added = tuple(map(added.parse_added, listed("add", "a list of commands", add)))
        request = ReportRequest(summary, top, budget, count, questions_added)
        path = optional_path("path", path)
        session = self._session(request, path)
        report = session.ask(request)
        page = tables.report_page(report, tables.report_call(report))
        if path is not None:
            session.write(path, Content("html", [page]))
        return page

    def __repr__(self) -> str:
        return f"<Result for {self.graph!r}>"

    def _session(self, request: Request[object], *outputs: str | None) -> Session:
        """Start the work of one call, and refuse any of its outputs that could not be written."""
        return Session(self._analysis, Job(self._threads, self._progress), request, outputs)


def _later_versions(
    others: "Iterable[FilePath | Graph | Result]",
) -> "tuple[str | questions.OtherGraph, ...]":
    return tuple(_later_version(other, number) for number, other in enumerate(others, start=2))


def _later_version(other: "FilePath | Graph | Result", number: int) -> "str | questions.OtherGraph":
    """Return a path as text, or a graph with the name of its row: its own, or else its number."""
    if isinstance(other, str | os.PathLike):
        return os.fspath(other)
    graph = other.graph if isinstance(other, Result) else other
    if not isinstance(graph, Graph):
        raise wrong_type("others", "a path, a Graph or a Result", other)
    if graph.origin.files:
        return questions.OtherGraph(graph.origin.name, graph)
    return questions.OtherGraph(f"{graph.origin.name} {number}", graph)
