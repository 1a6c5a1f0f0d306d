"""A part of a graph with its measures: the answer to any question that is itself a graph."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.columns import MEASURES, RANK_NAMES, ColumnsRequest, measure_names
from coretui.analysis.edge_weights import EdgeWeights, weights_of
from coretui.analysis.rank import RankRequest
from coretui.graph.build_options import WEIGHT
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
    """Measures by name, each with a value for every node of the whole graph."""
    weights: EdgeWeights | None = None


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
    nodes = np.flatnonzero(is_inside)
    edges = _edges_among(analysis.graph, nodes)
    return with_measures(analysis, job, edges, directed=False, nodes=nodes)


def _edges_among(graph: Graph, nodes: Array) -> Array:
    """Return the sorted edges that have both ends among these nodes."""
    is_inside = np.zeros(graph.node_count, bool)
    is_inside[nodes] = True
    edges = graph.edges()
    return edges[is_inside[edges].all(axis=1)]


@dataclass(frozen=True)
class KCoreRequest(Request[Subgraph]):
    """Asks for the k-core: the nodes of core number k or more, and the edges among them."""

    k: int

    def answer(self, analysis: Analysis, job: Job) -> Subgraph:
        return induced_subgraph(analysis, job, analysis.cores(job).core >= self.k)


@dataclass(frozen=True)
class RankedGraphRequest(Request[Subgraph]):
    """Asks for the nodes that a ranking lists, in its order, and the weighted edges among them."""

    rows: RankRequest
    weight: str | None = None
    """The reading option of this name, if the graph is still to be read and must keep the field."""

    @property
    def needs_details(self) -> bool:
        return self.rows.needs_details

    @property
    def record_fields(self) -> tuple[str, ...]:
        return (self.weight or WEIGHT,)

    def answer(self, analysis: Analysis, job: Job) -> Subgraph:
        graph = analysis.graph
        ranking = self.rows.answer(analysis, job)
        # The other columns are attributes, all of which a graph carries anyway.
        ours = measure_names(MEASURES, graph)
        measures = {name: values for name, values in ranking.values.items() if name in ours}
        edges = _edges_among(graph, ranking.nodes)
        chosen_field = graph.reading.options.weight
        weights = None
        if chosen_field or graph.origin.fields:  # Otherwise there is no need to read the records.
            weights = weights_of(graph, edges, chosen_field or WEIGHT, job)
        return Subgraph(graph, ranking.nodes, edges, False, measures, weights)
