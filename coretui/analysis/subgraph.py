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
    graph: Graph
    nodes: Array
    edges: Array
    directed: bool
    values: Mapping[str, Array]
    """Each has a value for every node of the graph."""


def with_measures(
    analysis: Analysis,
    job: Job,
    edges: Array,
    directed: bool,
    nodes: Array | None = None,
    columns: tuple[str, ...] = RANK_NAMES,
) -> Subgraph:
    graph, values = analysis.graph, ColumnsRequest(columns).answer(analysis, job)
    nodes = np.arange(graph.node_count) if nodes is None else nodes
    return Subgraph(graph, nodes, edges, directed, values)


@dataclass(frozen=True)
class KCoreRequest(Request[Subgraph]):
    k: int

    def answer(self, analysis: Analysis, job: Job) -> Subgraph:
        inside, edges = analysis.cores(job).core >= self.k, analysis.graph.edges()
        edges = edges[inside[edges].all(axis=1)]
        return with_measures(analysis, job, edges, directed=False, nodes=np.flatnonzero(inside))
