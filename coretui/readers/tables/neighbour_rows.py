"""Holds a table whose rows start with a node and go on with its neighbours.

Adjacency lists and SIF files are read through it. The first cell of a row is called its head.
"""

from collections.abc import Iterator

import numpy as np

from coretui.graph.records import Records
from coretui.readers.tables.lookalikes import merge_equal_names, merge_spellings
from coretui.readers.tables.numbering import number_cells
from coretui.readers.tables.numeric_rows import first_true
from coretui.readers.tables.rows import Rows
from coretui.readers.tables.text_table import TextTable
from coretui.runtime.kernel import Array


class NeighbourRows:
    """Every cell of a table as a position in `names`, and where each row starts."""

    names: list[str]
    """The distinct cells, which may include the empty one."""
    cells: Array
    """The position in `names` of each cell, row after row."""
    widths: Array
    """How many cells each row has."""
    offsets: Array
    """Where each row starts in the table's document."""
    first_cells: Array
    """The index in `cells` of each row's head."""

    def __init__(self, table: TextTable, has_header: bool) -> None:
        self.table = table
        document = table.document
        body = table.rows
        if has_header and table.rows:
            header, *body = table.rows
            document.choose("header", f"line {document.line_number(header.offset)}")
        self._read_cells(body[0].offset if body else table.stop)
        self.first_cells = np.cumsum(self.widths) - self.widths

        heads = self.heads.tolist()
        if heads and all(self.names[head].endswith(":") for head in heads):
            # The rows are like `a: b, c`, and the punctuation is not part of the names.
            bare_names = [name.removesuffix(":").removesuffix(",") for name in self.names]
            self.cells, self.names = merge_equal_names(self.cells, bare_names)

    @property
    def heads(self) -> Array:
        """The position in `names` of each row's head."""
        heads: Array = self.cells[self.first_cells]
        return heads

    def ends(self, first_target: int) -> Array:
        """Return an (m, 2) array that pairs each head with each target in its row.

        The targets are the filled cells from the column `first_target` on.
        """
        is_target = self._is_target(first_target)
        sources = np.repeat(self.heads, self.widths)[is_target]
        return np.column_stack((sources, self.cells[is_target]))

    def rows_of_ends(self, first_target: int) -> Array:
        """Return the row from which each pair in `ends` comes."""
        row_of_cell = np.repeat(np.arange(len(self.widths)), self.widths)
        rows: Array = row_of_cell[self._is_target(first_target)]
        return rows

    def records(self, first_target: int) -> Records:
        """Return the edges that `ends` gives. The nodes are all heads and all targets."""
        document = self.table.document
        if "" in self.names:
            row = first_true(self.heads == self.names.index(""))
            if row is not None:
                raise document.error("the row does not start with a node", self.offsets[row])
        self.table.record()

        ends = self.ends(first_target)
        is_node = np.zeros(len(self.names), bool)
        is_node[self.heads] = True
        is_node[ends] = True
        node_names = [self.names[position] for position in np.flatnonzero(is_node).tolist()]
        node_numbers = np.cumsum(is_node) - 1
        ends, node_names = merge_spellings(document, node_numbers[ends], node_names)
        return Records(ends, node_names)

    def _read_cells(self, start: int) -> None:
        """Set `names`, `cells`, `widths` and `offsets` from the rows that follow an offset."""
        widths: list[Array] = []
        offsets: list[Array] = []

        def batches() -> Iterator[Rows]:
            widths.clear()  # `number_cells` may start over.
            offsets.clear()
            for rows in self.table.batches(start):
                widths.append(rows.widths.copy())  # A view would keep the batch's scratch alive.
                offsets.append(rows.offsets)
                yield rows

        self.cells, names = number_cells(batches)
        if names is None:
            integers, self.cells = np.unique(self.cells, return_inverse=True)
            names = list(map(str, integers.tolist()))
        self.names = names
        no_rows = np.empty(0, int)
        self.widths = np.concatenate([no_rows, *widths])
        self.offsets = np.concatenate([no_rows, *offsets])

    def _is_target(self, first_target: int) -> Array:
        """Return a mask of the cells that are filled, and in the column `first_target` or later."""
        columns = np.arange(len(self.cells)) - np.repeat(self.first_cells, self.widths)
        is_target: Array = columns >= first_target
        if "" in self.names:
            is_target &= self.cells != self.names.index("")
        return is_target
