"""Hands a part of the graph to networkx, with the same values that a graph file would have."""

import math
from typing import Any

import networkx

from coretui.analysis.columns import attribute_titles
from coretui.analysis.subgraph import Subgraph
from coretui.export.node_keys import measure_attributes
from coretui.graph.build_options import WEIGHT
from coretui.report.table import NodeCells


def as_networkx(part: Subgraph) -> "networkx.Graph[Any]":
    """Return a new networkx graph whose nodes are the caller's own objects, or else their names.

    A value that a node or an edge lacks is left out of its attributes.
    """
    network: networkx.Graph[Any] = networkx.DiGraph() if part.directed else networkx.Graph()
    nodes = NodeCells(part.graph, part.nodes).tolist()
    for node in nodes:
        network.add_node(node)
    columns = measure_attributes(part) | attribute_titles(part.graph)
    for title, attribute in columns.items():
        cells = attribute.take(part.nodes).cells()
        for node, cell in zip(nodes, cells, strict=True):
            if cell is not None:
                network.nodes[node][title] = cell

    sources = NodeCells(part.graph, part.edges[:, 0]).tolist()
    targets = NodeCells(part.graph, part.edges[:, 1]).tolist()
    network.add_edges_from(zip(sources, targets, strict=True))
    if part.weights is not None:
        weights = part.weights.values.tolist()
        for source, target, weight in zip(sources, targets, weights, strict=True):
            if not math.isnan(weight):
                network[source][target][WEIGHT] = weight
    return network
