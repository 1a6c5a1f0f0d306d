"""A part of a graph with its measures: the answer to any question that is itself a graph."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.columns import RANK_NAMES, ColumnsRequest
from coretui.graph.simple import Graph
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array


@dataclass(frozen=True)
class Subgraph:
    """Some of a graph's nodes, with edges or dependencies among them."""

    graph: Graph
    nodes: Array
    edges: Array
    """An (m, 2) array, in the whole graph's node numbers."""
    directed: bool
    values: Mapping[str, Array]
    """Columns by name, each with a value for every node of the whole graph."""


def with_measures(
    analysis: Analysis,
    job: Job,
    edges: Array,
    directed: bool,
    nodes: Array | None = None,
    columns: tuple[str, ...] = RANK_NAMES,
) -> Subgraph:
    """Make a subgraph of these edges and nodes, or all nodes, and compute its columns."""
    graph = analysis.graph
    values = ColumnsRequest(columns).answer(analysis, job)
    if nodes is None:
        nodes = np.arange(graph.node_count)
    return Subgraph(graph, nodes, edges, directed, values)


def induced_subgraph(analysis: Analysis, job: Job, is_inside: Array) -> Subgraph:
    """Return the nodes of a mask and all edges among them, with the columns of `rank`."""
    edges = analysis.graph.edges()
    edges = edges[is_inside[edges].all(axis=1)]
    return with_measures(analysis, job, edges, directed=False, nodes=np.flatnonzero(is_inside))


@dataclass(frozen=True)
class KCoreRequest(Request[Subgraph]):
    """Asks for the k-core: the nodes of core number k or more, and the edges among them."""

    k: int

    def answer(self, analysis: Analysis, job: Job) -> Subgraph:
        return induced_subgraph(analysis, job, analysis.cores(job).core >= self.k)
