"""Which nodes come first by a column?"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.cache import kept
from coretui.analysis.columns import NODE, RANK_NAMES, ColumnsRequest, are_details, column_named
from coretui.analysis.filters import columns_in, node_sieve
from coretui.graph.filter_syntax import names_in, parse_filter
from coretui.graph.search import Found, find_nodes
from coretui.graph.simple import Graph
from coretui.runtime.checks import require_whole
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array


class Ranking(NamedTuple):
    graph: Graph
    nodes: Array
    ranks: Array
    values: dict[str, Array]
    """The columns asked for, each with a value for every node of the graph."""
    why_none: str = ""
    """If no node meets the filter."""
    found: Found | None = None


@dataclass(frozen=True, eq=False)
class NodeSet:
    """Some of the nodes. It is compared by identity, so that requests compare quickly."""

    mask: Array


@dataclass(frozen=True)
class RankRequest(Request[Ranking]):
    by: str = "rs_od"
    ascending: bool = False
    where: str = ""
    top: int | None = None
    columns: tuple[str, ...] = RANK_NAMES
    search: str = ""
    """Only the nodes whose name or a text attribute holds this, or is in this list."""
    among: NodeSet | None = None
    more: tuple[str, ...] = ()
    """Columns to add after the others."""

    def __post_init__(self) -> None:
        parse_filter(self.where)
        if self.top is not None:
            require_whole("top", self.top, 0)

    @property
    def needs_details(self) -> bool:
        return are_details((self.by, *self.columns, *self.more, *names_in(self.where)))

    def answer(self, analysis: Analysis, job: Job) -> Ranking:
        graph, filter = analysis.graph, parse_filter(self.where)
        by = column_named(self.by, graph)
        named = (column_named(name, graph) for name in (*self.columns, *self.more))
        shown = tuple(dict.fromkeys(column.name for column in named if column is not NODE))
        columns_in(self.where, graph)
        # What the file may not be able to give comes first, so that a refusal comes at once.
        ColumnsRequest(tuple(name for name in shown if are_details([name]))).answer(analysis, job)
        sieve = node_sieve(analysis, job)
        keep = sieve.passing(filter)
        why_none = "" if keep.any() else sieve.why_none(filter)
        if by is NODE:  # Nodes are numbered in name order, and no two names tie.
            nodes = np.flatnonzero(keep)[:: 1 if self.ascending else -1]
            ranks = np.arange(1, len(nodes) + 1)
        else:
            nodes = _sorted_nodes(analysis, job, by.name, self.ascending)
            nodes = nodes[keep[nodes]]
            ranks = _shared_ranks(by.values(analysis, job)[nodes])
        # These two only choose rows: a node keeps the rank that it has without them.
        if self.among is not None:
            nodes, ranks = (each[self.among.mask[nodes]] for each in (nodes, ranks))
        found = find_nodes(self.search, graph, job) if self.search else None
        if found:
            is_exact = found.exact[nodes]
            rows = np.append(
                np.flatnonzero(is_exact), np.flatnonzero(found.nodes[nodes] & ~is_exact)
            )
            nodes, ranks = nodes[rows], ranks[rows]
        values = ColumnsRequest(shown).answer(analysis, job)
        return Ranking(graph, nodes[: self.top], ranks[: self.top], values, why_none, found)


@dataclass(frozen=True)
class SearchRequest(Request[Found]):
    text: str

    def answer(self, analysis: Analysis, job: Job) -> Found:
        return find_nodes(self.text, analysis.graph, job)


@kept
def _sorted_nodes(analysis: Analysis, job: Job, by: str, ascending: bool) -> Array:
    """All nodes by value; ties by core number, highest first, then by name."""
    values, by_core = (
        column_named(by, analysis.graph).values(analysis, job),
        _by_core(analysis, job),
    )
    order = _stable_order(values[by_core] if ascending else -values[by_core])
    return by_core[order].astype(np.int32)


@kept
def _by_core(analysis: Analysis, job: Job) -> Array:
    return _stable_order(-analysis.cores(job).core)


def _shared_ranks(ordered: Array) -> Array:
    """Ties share a rank, and the next rank skips as many: 1, 2, 2, 4."""
    ranks = np.arange(1, len(ordered) + 1)
    both_missing = np.isnan(ordered[1:]) & np.isnan(ordered[:-1])
    ranks[1:][(ordered[1:] == ordered[:-1]) | both_missing] = 0
    return np.maximum.accumulate(ranks)


def _stable_order(values: Array) -> Array:
    """As a stable `argsort`, by way of the sorts that numpy has made several times faster."""
    distinct = np.unique(values)
    if len(distinct) < 2**16:
        return np.argsort(np.searchsorted(distinct, values).astype(np.uint16), kind="stable")
    order = np.argsort(values)
    ordered = values[order]
    order[1:] |= np.cumsum(ordered[1:] != ordered[:-1]) << 32
    order.sort()
    return order & 0xFFFFFFFF
