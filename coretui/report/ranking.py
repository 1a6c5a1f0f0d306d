"""Turns ranked nodes and lists of edges into tables."""

from collections.abc import Iterator, Mapping

from coretui.analysis.columns import NODE, Column, column_named
from coretui.analysis.rank import Ranking
from coretui.graph.simple import Graph
from coretui.report.columns import column_cells
from coretui.report.table import Cells, NodeCells, ResultTable
from coretui.runtime.kernel import Array

_RANK = "rank"


class _RankedColumns(Mapping[str, Cells]):
    """A ranking's columns by their titles. Each is put in the order of the rows when asked for."""

    def __init__(self, ranking: Ranking, columns: Mapping[str, Column]) -> None:
        self.ranking = ranking
        self._columns = columns
        """What is known of each column of `ranking.values`."""
        self._titles = (_RANK, NODE.name, *columns)

    def __len__(self) -> int:
        return len(self._titles)

    def __iter__(self) -> Iterator[str]:
        return iter(self._titles)

    def __getitem__(self, title: str) -> Cells:
        ranking = self.ranking
        if title == _RANK:
            return ranking.ranks
        if title == NODE.name:
            return NodeCells(ranking.graph, ranking.nodes)
        return column_cells(self._columns[title], ranking.values[title].take(ranking.nodes))

    def among(self, rows: slice) -> "_RankedColumns":
        """Return the same columns for some of the rows."""
        ranking = self.ranking._replace(
            nodes=self.ranking.nodes[rows], ranks=self.ranking.ranks[rows]
        )
        return _RankedColumns(ranking, self._columns)


class _RankingTable(ResultTable):
    """A table that copies only the rows that are read, so that a large one takes no memory."""

    cells: _RankedColumns

    def __len__(self) -> int:
        return len(self.cells.ranking.nodes)

    def __getitem__(self, rows: slice) -> ResultTable:
        return _RankingTable(self.cells.among(rows))

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle it as a plain table, since a `Column` holds a function."""
        return ResultTable, (dict(self.cells),)


def ranking_table(ranking: Ranking) -> ResultTable:
    """Return a row for each ranked node, with its rank, its name and the columns asked for."""
    columns = {name: column_named(name, ranking.graph) for name in ranking.values}
    return _RankingTable(_RankedColumns(ranking, columns))


def edge_table(graph: Graph, edges: Array) -> ResultTable:
    """Return a row for each (source, target) pair of nodes in `edges`."""
    sources, targets = edges.T
    return ResultTable({"source": NodeCells(graph, sources), "target": NodeCells(graph, targets)})
