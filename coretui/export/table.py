"""A table as the Python API gives it."""

import math
import os
from collections.abc import Iterator, Sequence
from typing import Any, overload

import numpy as np

from coretui.export.guard import Guard
from coretui.export.text_tables import as_csv
from coretui.report.table import Cells, ResultTable


class Table(Sequence[dict[str, Any]]):
    """The rows that a command prints, each a dict. `pandas.DataFrame(list(table))` takes them.

    Public: indexing, slicing and iteration, `columns`, `column` and `to_csv`.
    """

    def __init__(self, table: ResultTable, guard: Guard) -> None:
        self._table = table
        self._guard = guard

    @property
    def columns(self) -> list[str]:
        """The column names, in order."""
        return list(self._table.cells)

    def column(self, name: str) -> list[Any]:
        """One column's values, top to bottom. A missing value is None."""
        return _values(self._table.cells[name])

    def to_csv(self, path: str | os.PathLike[str], *, raw_names: bool = False) -> None:
        """Write the same file as the command's `-o`: whole or not at all."""
        self._guard.write(os.fspath(path), as_csv(self._table, raw_names))

    def __len__(self) -> int:
        return len(self._table)

    @overload
    def __getitem__(self, rows: int) -> dict[str, Any]: ...
    @overload
    def __getitem__(self, rows: slice) -> "Table": ...
    def __getitem__(self, rows: int | slice) -> "dict[str, Any] | Table":
        if isinstance(rows, slice):
            return Table(self._table[rows], self._guard)
        row = range(len(self))[rows]
        return next(iter(self[row : row + 1]))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for block in self._table.blocks():
            for row in zip(*map(_values, block), strict=True):
                yield dict(zip(self._table.cells, row, strict=True))

    def __repr__(self) -> str:
        return f"<Table: {len(self)} rows of {', '.join(self.columns)}>"


def _values(cells: Cells) -> list[Any]:
    values = cells.tolist()
    if isinstance(cells, np.ndarray) and cells.dtype.kind == "f" and np.isnan(cells).any():
        return [None if math.isnan(value) else value for value in values]
    return values
