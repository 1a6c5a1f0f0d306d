"""The Python API: what the commands give, as objects."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from coretui.analysis.base import Analysis, Answer, Request
from coretui.analysis.collapse import CollapseRequest
from coretui.analysis.critical import DEFAULT_AMONG, ComparisonRequest, PlanRequest
from coretui.analysis.deps import DepsRequest
from coretui.analysis.info import InfoRequest
from coretui.analysis.lists import PairsRequest, SeedsRequest
from coretui.analysis.node import NodeRequest
from coretui.analysis.rank import RankRequest
from coretui.analysis.settings import Settings
from coretui.analysis.spread import SpreadRequest
from coretui.analysis.stability import ResilienceRequest, StabilityRequest
from coretui.analysis.whatif import SavedGraphRequest, WhatIfRequest
from coretui.export.figures import as_figure, check_figure
from coretui.export.graph_files import as_graph_file
from coretui.export.guard import Guard
from coretui.export.table import Table
from coretui.export.text_tables import as_csv
from coretui.graph.simple import Graph
from coretui.measures.noise_level import Noise
from coretui.readers.options import ReadOptions
from coretui.readers.python import from_edges, from_networkx
from coretui.readers.reading import read_graph
from coretui.report import critical as plans
from coretui.report.collapse import collapse_table
from coretui.report.info import info_facts
from coretui.report.neighbourhood import neighbourhood_table
from coretui.report.ranking import edge_table, ranking_table
from coretui.report.spread import seed_table, spread_curves, spread_table
from coretui.report.stability import curve_table, stability_table
from coretui.runtime.checks import require_whole
from coretui.runtime.errors import InputError, quote
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.spread.sir import Epidemic

if TYPE_CHECKING:
    import networkx

FilePath: TypeAlias = str | os.PathLike[str]
Pairs: TypeAlias = Iterable[Sequence[Hashable]] | Array


def read(
    path: FilePath,
    *,
    format: str | None = None,
    delimiter: str | None = None,
    columns: Sequence[str | int] | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    bipartite: bool | None = None,
) -> Graph:
    """Read a graph file. Raises `InputError` if it cannot be read for certain.

    The options are those of the commands; `columns` is two header names, or numbers from 1.
    """
    if columns is not None and not isinstance(columns, str):
        columns = ",".join('"' + str(name).replace('"', '""') + '"' for name in columns)
    options = ReadOptions(format, delimiter, columns, header, encoding, bipartite=bipartite)
    return read_graph(os.fspath(path), options, Job())


def analyze(
    source: "FilePath | Graph | networkx.Graph[Any] | Pairs",
    *,
    trials: int = 10,
    candidates: int = 5,
    seed: int = 0,
    threads: int | None = None,
) -> "Result":
    """Analyse a file, a `Graph`, a networkx graph, or edges as pairs or an (m, 2) array.

    Nothing is computed until the result is asked for it. `trials`, `candidates` (the paper's b)
    and `seed` govern the sampled insertion measures. `threads` defaults to all cores.
    """
    settings = Settings(trials, candidates, seed)
    if threads is not None:
        require_whole("threads", threads, 1)
    if isinstance(source, Graph):
        graph = source
    elif isinstance(source, str | os.PathLike):
        graph = read(source)
    elif hasattr(source, "is_multigraph"):
        graph = from_networkx(source)
    else:
        graph = from_edges(np.asarray(source) if hasattr(source, "to_numpy") else source)
    return Result(Analysis(graph, settings), threads)


class Result:
    """One graph's results, made by `analyze`. Each method matches the command of its name.

    Nodes are strings when the graph came from a file, and otherwise the caller's own objects.
    """

    def __init__(self, analysis: Analysis, threads: int | None) -> None:
        self._analysis = analysis
        self._threads = threads

    @property
    def graph(self) -> Graph:
        return self._analysis.graph

    def info(self) -> dict[str, Any]:
        """What `coretui info --json` prints."""
        return info_facts(self._ask(InfoRequest()))

    def rank(
        self, by: str = "rs_od", *, ascending: bool = False, top: int | None = None, where: str = ""
    ) -> Table:
        """Every measure of every node, highest first. `where` is like 'core>=5 rs_od>0'."""
        return Table(
            ranking_table(self._ask(RankRequest(by, ascending, where, top))), self._guard()
        )

    def node(self, name: Hashable) -> Table:
        """One node's neighbours, sampled partners and cascade: the rows of `coretui node -o`."""
        return Table(neighbourhood_table(self._ask(NodeRequest(str(name)))), self._guard())

    def deps(
        self, kind: Literal["removal", "insertion"], *, pairs: FilePath | Pairs | None = None
    ) -> Table:
        """`source, target` rows: the target depends on the source.

        For insertion, `pairs` replaces the sampled candidates.
        """
        request = DepsRequest(kind, _pairs(pairs))
        return Table(edge_table(self.graph, self._ask(request).edges), self._guard(request.inputs))

    def critical(
        self,
        *,
        remove: int | None = None,
        insert: int | None = None,
        method: str = "greedy",
        among: Literal["common2", "distance2", "any"] = "common2",
        pairs: FilePath | Pairs | None = None,
        compare: bool = False,
        figure: FilePath | None = None,
    ) -> Table:
        """The edges that change the most core numbers, within a budget to `remove` or `insert`.

        With `compare`, every method's F over the budgets; `figure` also draws that to a file.
        """
        chosen_among = None if among == DEFAULT_AMONG else among
        request = PlanRequest.with_one_of(
            {"remove": remove, "insert": insert}, method, chosen_among, _pairs(pairs)
        )
        guard = self._guard(request.inputs, figure := _figure(figure))
        request = request.with_lists_read(self._analysis, Job(self._threads))
        if compare or figure is not None:
            comparison = self._ask(ComparisonRequest(request))
            if figure is not None:
                guard.write(figure, as_figure(plans.comparison_curves(comparison), figure))
            if compare:
                return Table(plans.comparison_table(comparison), guard)
        return Table(plans.plan_table(self._ask(request).trace), guard)

    def whatif(
        self,
        *,
        remove: Pairs = (),
        insert: Pairs = (),
        edits: FilePath | Iterable[Mapping[str, Any]] = (),
        save_graph: FilePath | None = None,
    ) -> Table:
        """The nodes whose core number changes after `edits`, then `remove`, then `insert`.

        `edits` is a file or a table from `critical`, or rows with action, source and target.
        """
        file, rows = (
            (os.fspath(edits), ()) if isinstance(edits, str | os.PathLike) else (None, edits)
        )
        named = [
            *map(_named_edit, rows),
            *(("remove", *_names(pair)) for pair in remove),
            *(("insert", *_names(pair)) for pair in insert),
        ]
        request = WhatIfRequest(file=file, named=tuple(named))
        guard = self._guard(request.inputs, path := _path(save_graph))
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
        """S(t) for each seed method. `seeds`, a file or nodes, adds your own set."""
        names = (methods,) if isinstance(methods, str) else tuple(methods or ())
        request = SpreadRequest(
            names, fraction, count, _seeds(seeds), Epidemic(beta, mu, steps, runs)
        )
        guard = self._guard(request.inputs, path := _path(save_seeds), figure := _figure(figure))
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
        """The `method, node` rows that `spread` would use and save."""
        request = SpreadRequest((method,), fraction, count, None, Epidemic(beta, mu, steps, runs=1))
        return Table(seed_table(self._ask(request)), self._guard())

    def collapse(self, *nodes: Hashable) -> Table:
        """The fewest edges found that drop each of these nodes, or every node, with the `edges`."""
        collapses = self._ask(CollapseRequest(tuple(map(str, nodes))))
        return Table(collapse_table(collapses, edges="objects"), self._guard())

    def stability(self, *, remove: float = 0.05, insert: float = 0.0, runs: int = 200) -> Table:
        """Each node's core number over noisy copies of the graph."""
        noisy = self._ask(StabilityRequest(Noise(remove, insert, runs)))
        return Table(stability_table(noisy), self._guard())

    def resilience(self, *, remove: float = 0.05, insert: float = 0.0, runs: int = 200) -> Table:
        """The graph's core resilience by noise level: the rows of `coretui stability --curve`."""
        curve = self._ask(ResilienceRequest(Noise(remove, insert, runs)))
        return Table(curve_table(curve), self._guard())

    def predictors(
        self, *, remove: float = 0.05, insert: float = 0.0, runs: int = 200
    ) -> dict[str, float]:
        """How well rs_id, exposure and core_strength predict the drops. NaN where undefined."""
        return self._ask(StabilityRequest(Noise(remove, insert, runs))).predictors

    def __repr__(self) -> str:
        return f"<Result for {self.graph!r}>"

    def _ask(self, request: Request[Answer]) -> Answer:
        return request.answer(self._analysis, Job(self._threads))

    def _guard(self, inputs: Iterable[str] = (), *outputs: str | None) -> Guard:
        guard = Guard.of(self.graph, inputs)
        guard.check(*outputs)
        return guard


def _path(path: FilePath | None) -> str | None:
    return None if path is None else os.fspath(path)


def _figure(path: FilePath | None) -> str | None:
    if path is not None:
        check_figure(os.fspath(path))
    return _path(path)


def _names(pair: Sequence[Hashable]) -> tuple[str, str]:
    if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
        raise InputError(f"expected a pair of nodes, not {quote(str(pair))}")
    return str(pair[0]), str(pair[1])


def _named_edit(row: Mapping[str, Any]) -> tuple[str, str, str]:
    if not {"action", "source", "target"} <= set(row):
        raise InputError("an edit needs an action, a source and a target")
    return row["action"], str(row["source"]), str(row["target"])


def _pairs(pairs: FilePath | Pairs | None) -> PairsRequest | None:
    if isinstance(pairs, str | os.PathLike):
        return PairsRequest(os.fspath(pairs))
    return None if pairs is None else PairsRequest(tuple(map(_names, pairs)))


def _seeds(seeds: FilePath | Iterable[Hashable] | None) -> SeedsRequest | None:
    if isinstance(seeds, str | os.PathLike):
        return SeedsRequest(os.fspath(seeds))
    return None if seeds is None else SeedsRequest(tuple(map(str, seeds)))
