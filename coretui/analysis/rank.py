"""Answers the question: which nodes come first by a column?"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.cache import kept
from coretui.analysis.column_lists import join_names, split_names
from coretui.analysis.columns import (
    MEASURES,
    NODE,
    RANK_NAMES,
    Column,
    ColumnsRequest,
    column_named,
    need_details,
)
from coretui.analysis.filters import columns_in, node_evaluator
from coretui.graph.filter_syntax import names_in, parse_filter
from coretui.graph.search import Found, find_nodes
from coretui.graph.simple import Graph
from coretui.runtime.checks import require_whole
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.options import check_types, option

# numpy sorts 16-bit integers by radix sort, which is stable and its fastest.
_MOST_SHORT_CODES = 2**16
_POSITION_BITS = 32


class Ranking(NamedTuple):
    """Some of a graph's nodes in order, with their ranks."""

    graph: Graph
    nodes: Array
    ranks: Array
    values: dict[str, Array]
    """The columns that were asked for, each with a value for every node of the graph."""
    why_none: str = ""
    """If no node meets the filter, the reason."""
    found: Found | None = None
    """What the search matched, if there was one."""


@dataclass(frozen=True, eq=False)
class NodeSet:
    """Some of the nodes. It is compared by identity, so that requests compare quickly."""

    mask: Array


@dataclass(frozen=True)
class RankRequest(Request[Ranking]):
    """Asks for the nodes that meet a filter, sorted by a column."""

    command_name = "rank"

    by: str = option(
        "rs_od",
        f"The column to rank by. Choose from: {', '.join(MEASURES)}, or an attribute of yours.",
        metavar="COLUMN",
    )
    ascending: bool = option(False, "Lowest first.")
    where: str = option("", "Only nodes that meet, say, 'core>=5 dependants>0'.", metavar="FILTER")
    top: int | None = None
    """Keep only so many rows."""
    columns: tuple[str, ...] = RANK_NAMES
    search: str = option(
        "",
        "Only nodes whose name or a text attribute holds this, or is in this list.",
        metavar="TEXT",
    )
    among: NodeSet | None = None
    """Keep only these nodes."""
    more: tuple[str, ...] = option(
        (),
        "More columns: measures, or your attributes.",
        metavar="A,B",
        flags=("--with",),
        parse=split_names,
        spell=join_names,
    )
    only: tuple[str, ...] = option(
        (),
        "These columns, in place of the usual ones.",
        metavar="A,B",
        parse=split_names,
        spell=join_names,
    )

    def __post_init__(self) -> None:
        check_types(self)
        parse_filter(self.where)
        if self.top is not None:
            require_whole("`top`", self.top, 0)

    @property
    def needs_details(self) -> bool:
        return need_details((self.by, *self._asked_names, *names_in(self.where)))

    @property
    def _asked_names(self) -> tuple[str, ...]:
        return (*(self.only or self.columns), *self.more)

    def answer(self, analysis: Analysis, job: Job) -> Ranking:
        graph = analysis.graph
        by = column_named(self.by, graph)
        shown = self._shown_names(graph)
        columns_in(self.where, graph)
        # What the file may not be able to give comes first, so that a refusal comes at once.
        doubtful = tuple(name for name in shown if need_details([name]))
        ColumnsRequest(doubtful).answer(analysis, job)

        node_filter = parse_filter(self.where)
        evaluator = node_evaluator(analysis, job)
        passes = evaluator.passing(node_filter)
        why_none = "" if passes.any() else evaluator.why_none(node_filter)
        nodes, ranks = self._ranked(by, passes, analysis, job)

        # `among` and `search` only choose rows: a node keeps the rank that it has without them.
        if self.among is not None:
            is_among = self.among.mask[nodes]
            nodes = nodes[is_among]
            ranks = ranks[is_among]
        found = None
        if self.search:
            found = find_nodes(self.search, graph, job)
            rows = _rows_found(nodes, found)
            nodes = nodes[rows]
            ranks = ranks[rows]
        values = ColumnsRequest(shown).answer(analysis, job)
        return Ranking(graph, nodes[: self.top], ranks[: self.top], values, why_none, found)

    def _shown_names(self, graph: Graph) -> tuple[str, ...]:
        """Return the proper names of the columns to show beside the node, each once."""
        columns = [column_named(name, graph) for name in self._asked_names]
        names = [column.name for column in columns if column is not NODE]
        return tuple(dict.fromkeys(names))

    def _ranked(
        self, by: Column, passes: Array, analysis: Analysis, job: Job
    ) -> tuple[Array, Array]:
        """Return the nodes that pass the filter in order, and their ranks among each other."""
        if by is NODE:
            # Nodes are numbered in the order of their names, and no two names tie.
            nodes = np.flatnonzero(passes)
            if not self.ascending:
                nodes = nodes[::-1]
            return nodes, np.arange(1, len(nodes) + 1)
        nodes = _sorted_nodes(analysis, job, by.name, self.ascending)
        nodes = nodes[passes[nodes]]
        return nodes, _shared_ranks(by.values(analysis, job)[nodes])


@dataclass(frozen=True)
class SearchRequest(Request[Found]):
    """Asks for the nodes whose name or a text attribute matches some text."""

    text: str

    def answer(self, analysis: Analysis, job: Job) -> Found:
        return find_nodes(self.text, analysis.graph, job)


def _rows_found(nodes: Array, found: Found) -> Array:
    """Return the positions in `nodes` that a search matched, with the exact matches first."""
    is_exact = found.exact[nodes]
    is_partial = found.nodes[nodes] & ~is_exact
    return np.append(np.flatnonzero(is_exact), np.flatnonzero(is_partial))


@kept
def _sorted_nodes(analysis: Analysis, job: Job, by: str, ascending: bool) -> Array:
    """Return all nodes by value, missing values last. Ties go by falling core, then by name."""
    values = column_named(by, analysis.graph).values(analysis, job)
    by_core = _nodes_by_core(analysis, job)
    keys = values[by_core] if ascending else -values[by_core]
    return by_core[_stable_order(keys)]


@kept
def _nodes_by_core(analysis: Analysis, job: Job) -> Array:
    return _stable_order(-analysis.cores(job).core).astype(np.int32)


def _shared_ranks(ordered: Array) -> Array:
    """Rank sorted values. Ties share a rank, and the next rank skips as many: 1, 2, 2, 4."""
    ranks = np.arange(1, len(ordered) + 1)
    ranks[1:][_ties_with_previous(ordered)] = 0
    return np.maximum.accumulate(ranks, out=ranks)


def _ties_with_previous(ordered: Array) -> Array:
    """Say of each value but the first whether it equals the one before. Missing values all tie."""
    are_both_missing = np.isnan(ordered[1:]) & np.isnan(ordered[:-1])
    return (ordered[1:] == ordered[:-1]) | are_both_missing


def _stable_order(values: Array) -> Array:
    """Return what a stable `argsort` would, by way of sorts that are several times faster."""
    if values.dtype.kind == "i" and len(values):
        lowest = int(values.min())
        if int(values.max()) - lowest < _MOST_SHORT_CODES:
            codes = (values.astype(np.int64) - lowest).astype(np.uint16)
            return np.argsort(codes, kind="stable")
    # Unless it is asked for more than the values, `np.unique` imports numpy.ma, which is slow.
    distinct, _ = np.unique(values, return_counts=True)
    if len(distinct) < _MOST_SHORT_CODES:
        codes = np.searchsorted(distinct, values).astype(np.uint16)
        return np.argsort(codes, kind="stable")
    # An unstable sort finds the runs of equal values. Each position then gets its run's number in
    # its high bits, so that sorting these integers puts each run back into the order of positions.
    positions = np.argsort(values)
    run_numbers = np.cumsum(~_ties_with_previous(values[positions]))
    positions[1:] |= run_numbers << _POSITION_BITS
    positions.sort()
    return positions & (2**_POSITION_BITS - 1)
