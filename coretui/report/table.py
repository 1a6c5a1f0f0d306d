"""A result as named columns of cells."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from coretui.graph.simple import Graph
from coretui.runtime.kernel import Array

_BLOCK_ROWS = 16_384


@dataclass(frozen=True)
class NodeCells:
    """A column of nodes, named only when written. -1 is none."""

    graph: Graph
    nodes: Array

    def __len__(self) -> int:
        return len(self.nodes)

    def __getitem__(self, rows: slice | Array) -> "NodeCells":
        return NodeCells(self.graph, self.nodes[rows])

    def names(self) -> list[str]:
        """Empty for none."""
        names = self.graph.names.take(self.nodes)
        for row in np.flatnonzero(self.nodes < 0).tolist():
            names[row] = ""
        return names

    def tolist(self) -> list[Any]:
        objects, nodes = self.graph.objects, self.nodes.tolist()
        values = self.names() if objects is None else [objects[node] for node in nodes]
        return [None if node < 0 else value for node, value in zip(nodes, values, strict=True)]


Cells = Array | NodeCells


@dataclass(frozen=True)
class ResultTable:
    cells: Mapping[str, Cells]

    def __len__(self) -> int:
        return len(next(iter(self.cells.values())))

    def __getitem__(self, rows: slice) -> "ResultTable":
        return ResultTable({name: cells[rows] for name, cells in self.cells.items()})

    def blocks(self) -> Iterator[list[Cells]]:
        """The columns, some thousand rows at a time, so that text is never made for all."""
        for start in range(0, len(self), _BLOCK_ROWS):
            yield list(self[start : start + _BLOCK_ROWS].cells.values())
