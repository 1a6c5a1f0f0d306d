"""The table that every answer becomes before it is shown or written: named columns of cells."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from coretui.graph.simple import Graph
from coretui.runtime.kernel import Array

DECIMALS = 6
"""Percentages and means are rounded to so many decimals, to keep rounding errors out of files."""
# Larger blocks need fewer calls to numpy, and more memory for their text.
_BLOCK_ROWS = 16_384


@dataclass(frozen=True)
class NodeCells:
    """A column of nodes. They stay numbers until they are written, since names take more memory."""

    graph: Graph
    nodes: Array
    """The node of each row, or -1 for an empty cell."""

    def __len__(self) -> int:
        return len(self.nodes)

    def __getitem__(self, rows: slice | Array) -> "NodeCells":
        return NodeCells(self.graph, self.nodes[rows])

    def names(self) -> list[str]:
        """Return the nodes' names, with "" for an empty cell."""
        names = self.graph.names.take(self.nodes)
        for row in np.flatnonzero(self.nodes < 0).tolist():
            names[row] = ""
        return names

    def tolist(self) -> list[Any]:
        """Return the nodes as a Python caller gave them, or else their names. Empty is None."""
        nodes = self.nodes.tolist()
        objects = self.graph.objects
        values = self.names() if objects is None else [objects[node] for node in nodes]
        return [None if node < 0 else value for node, value in zip(nodes, values, strict=True)]


Cells = Array | NodeCells
"""One column. In an array, a missing value is NaN or None."""


@dataclass(frozen=True)
class ResultTable:
    """Columns of the same length. `len` counts its rows, and a slice selects some."""

    cells: Mapping[str, Cells]
    """The columns by their titles, from left to right."""

    def __len__(self) -> int:
        first_column = next(iter(self.cells.values()))
        return len(first_column)

    def __getitem__(self, rows: slice) -> "ResultTable":
        return ResultTable({name: cells[rows] for name, cells in self.cells.items()})

    def blocks(self) -> Iterator[list[Cells]]:
        """Yield the columns some thousand rows at a time, so that text is never made for all."""
        for start in range(0, len(self), _BLOCK_ROWS):
            block = self[start : start + _BLOCK_ROWS]
            yield list(block.cells.values())
