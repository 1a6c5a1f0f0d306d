"""Turns ranked nodes and lists of edges into tables."""

from coretui.analysis.columns import NODE, column_named
from coretui.analysis.rank import Ranking
from coretui.graph.simple import Graph
from coretui.report.columns import column_cells
from coretui.report.table import Cells, NodeCells, ResultTable
from coretui.runtime.kernel import Array


def ranking_table(ranking: Ranking) -> ResultTable:
    """Return a row for each ranked node, with its rank, its name and the columns asked for."""
    cells: dict[str, Cells] = {
        "rank": ranking.ranks,
        NODE.name: NodeCells(ranking.graph, ranking.nodes),
    }
    for name, values in ranking.values.items():
        column = column_named(name, ranking.graph)
        cells[name] = column_cells(column, values[ranking.nodes])
    return ResultTable(cells)


def edge_table(graph: Graph, edges: Array) -> ResultTable:
    """Return a row for each (source, target) pair of nodes in `edges`."""
    sources, targets = edges.T
    return ResultTable({"source": NodeCells(graph, sources), "target": NodeCells(graph, targets)})
