"""Writes measures onto the caller's networkx graph."""

import math
from collections.abc import Hashable
from itertools import islice
from typing import Any

import numpy as np

from coretui.analysis.columns import NODE, Column
from coretui.graph.fields import as_text
from coretui.graph.simple import Graph
from coretui.report.columns import column_cells
from coretui.runtime.errors import InputError
from coretui.runtime.kernel import Array

# Enough to tell which of two matchings is right, and few enough to take no time.
_EDGES_COMPARED = 1000


def match_nodes(network: Any, graph: Graph) -> dict[Hashable, int]:
    """Return our number for each node of a networkx graph that was analysed.

    Nodes are matched by name. Where a file's labels became our names, networkx may have kept the
    file's ids, so those are tried too. The matching with more nodes, and then more edges, wins.
    """
    if not hasattr(type(network), "is_multigraph"):
        raise InputError(f"`network` is a networkx graph, not a {type(network).__name__}")
    matchings = [_match_by(list(graph.names), network)]
    if graph.objects is None and "id" in graph.attributes:
        ids = [as_text(cell) for cell in graph.attributes["id"].cells()]
        matchings.append(_match_by(ids, network))
    best = max(matchings, key=lambda nodes: (len(nodes), _shared_edges(nodes, network, graph)))
    if not best:
        raise InputError("no node of this network is in the analysed graph")
    return best


def _match_by(names: list[str], network: Any) -> dict[Hashable, int]:
    """Return the position in `names` of each of the network's nodes that is found there."""
    position = {name: at for at, name in enumerate(names)}
    return {node: position[str(node)] for node in network if str(node) in position}


def _shared_edges(nodes: dict[Hashable, int], network: Any, graph: Graph) -> int:
    """Count how many of the network's first edges are also ours, under one matching."""
    shared = 0
    for u, v in islice(network.edges(), _EDGES_COMPARED):
        if u in nodes and v in nodes and graph.has_edge(nodes[u], nodes[v]):
            shared += 1
    return shared


def write_column(network: Any, nodes: dict[Hashable, int], column: Column, values: Array) -> None:
    """Set one attribute on the matched nodes.

    A missing value removes any earlier one, which would otherwise pass for this result's.
    """
    if column is NODE:
        return
    numbers = np.fromiter(nodes.values(), np.int64)
    cells = column_cells(column, values[numbers]).tolist()
    for node, cell in zip(nodes, cells, strict=True):
        if cell is None or (isinstance(cell, float) and math.isnan(cell)):
            network.nodes[node].pop(column.name, None)
        else:
            network.nodes[node][column.name] = cell
