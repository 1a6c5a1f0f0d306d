"""Nodes and edges as tables."""

from coretui.analysis.columns import NODE, column_named
from coretui.analysis.rank import Ranking
from coretui.graph.simple import Graph
from coretui.report.columns import column_cells
from coretui.report.table import NodeCells, ResultTable
from coretui.runtime.kernel import Array


def ranking_table(ranking: Ranking) -> ResultTable:
    measures = {
        name: column_cells(column_named(name, ranking.graph), values[ranking.nodes])
        for name, values in ranking.values.items()
    }
    names = NodeCells(ranking.graph, ranking.nodes)
    return ResultTable({"rank": ranking.ranks, NODE.name: names, **measures})


def edge_table(graph: Graph, edges: Array) -> ResultTable:
    sources, targets = edges.T
    return ResultTable({"source": NodeCells(graph, sources), "target": NodeCells(graph, targets)})
