"""Writing measures onto the caller's networkx graph."""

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

_EDGES_COMPARED = 1000


def match_nodes(network: Any, graph: Graph) -> dict[Hashable, int]:
    """Our number for each of its nodes: by name, or by id where labels became the names."""
    if not hasattr(type(network), "is_multigraph"):
        raise InputError(f"`network` is a networkx graph, not a {type(network).__name__}")
    spellings = [list(graph.names)]
    if graph.objects is None and "id" in graph.attributes:
        spellings.append(list(map(as_text, graph.attributes["id"].cells())))

    def matched(names: list[str]) -> dict[Hashable, int]:
        number = {name: at for at, name in enumerate(names)}
        return {node: number[str(node)] for node in network if str(node) in number}

    def fit(nodes: dict[Hashable, int]) -> tuple[int, int]:
        edges = (
            edge for edge in islice(network.edges(), _EDGES_COMPARED) if nodes.keys() >= {*edge}
        )
        return len(nodes), sum(graph.has_edge(nodes[u], nodes[v]) for u, v in edges)

    if not (best := max(map(matched, spellings), key=fit)):
        raise InputError("no node of this network is in the analysed graph")
    return best


def write_column(network: Any, nodes: dict[Hashable, int], column: Column, values: Array) -> None:
    """A missing value removes an earlier one, which would pass for this result's."""
    if column is NODE:
        return
    cells = column_cells(column, values[np.fromiter(nodes.values(), np.int64)]).tolist()
    for node, cell in zip(nodes, cells, strict=True):
        if cell is None or (isinstance(cell, float) and math.isnan(cell)):
            network.nodes[node].pop(column.name, None)
        else:
            network.nodes[node][column.name] = cell
