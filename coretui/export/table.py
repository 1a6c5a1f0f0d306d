"""The table that the Python API returns."""

import math
import os
from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import Any, overload

import numpy as np

from coretui.export.guard import Guard
from coretui.export.preview import as_html, as_plain_text
from coretui.export.tables import as_table, form_for
from coretui.graph.fields import unknown_name
from coretui.report.table import Cells, ResultTable
from coretui.runtime.kernel import Array
from coretui.runtime.options import as_path, as_switch, require_text


class Table(Sequence[dict[str, Any]]):
    """The rows that a command prints. It shows its first ones in a REPL and in Jupyter.

    A number gives a row as a dict, a slice gives a table, and a title gives a column.

    Example:
        >>> table = coretui.analyze([(1, 2), (2, 3)]).deps("removal")
        >>> table
        source  target
             2       1
             2       3
        [2 rows]
        >>> table[0], table["target"]
        ({'source': 2, 'target': 1}, [1, 3])
    """

    def __init__(self, table: ResultTable, guard: Guard) -> None:
        self._table = table
        self._guard = guard

    @property
    def columns(self) -> list[str]:
        """The column names, in order.

        Example:
            >>> result.rank().columns[:3]
            ['rank', 'node', 'core']
        """
        return list(self._table.cells)

    def column(self, name: str) -> list[Any]:
        """Return one column's values, top to bottom, as `table[name]` does. A missing one is None.

        Args:
            name: One of `columns`.

        Raises:
            KeyError: If there is no such column.

        Example:
            >>> result.rank("degree").column("degree")
            [4, 2, 2, 2, 2]
        """
        if name not in self._table.cells:
            raise KeyError(unknown_name("column", str(name), self.columns).cause)
        return _python_values(self._table.cells[name])

    def to_pandas(self) -> Any:
        """Return the table as a new `pandas.DataFrame`.

        Raises:
            ImportError: If pandas is not installed.

        Example:
            >>> int(result.rank().to_pandas().set_index("node").loc["m", "degree"])
            4
        """
        columns = {name: _for_pandas(cells) for name, cells in self._table.cells.items()}
        return import_module("pandas").DataFrame(columns, copy=True)

    def to_csv(self, path: str | os.PathLike[str], *, raw_names: bool = False) -> None:
        """Write CSV, whatever the file is called: `save(path, to="csv")`.

        Args:
            path, raw_names: As for `save`.

        Raises:
            InputError: If the file cannot be written, or is an input.

        Example:
            >>> result.rank().to_csv("ranks.csv")
        """
        self.save(path, to="csv", raw_names=raw_names)

    def save(
        self, path: str | os.PathLike[str], *, to: str | None = None, raw_names: bool = False
    ) -> None:
        """Write the same file as the command's `-o` and `--to`: whole or not at all.

        Args:
            path: The file.
            to: "csv", "tsv", "json", "excel-csv" or "xlsx". None: by the ending .tsv, .json,
                .excel.csv or .xlsx, and otherwise CSV.
            raw_names: In CSV and TSV, put no ' before text that a spreadsheet would run.

        Raises:
            InputError: If the file cannot be written or is an input, or if a workbook lacks
                the xlsx extra or is too large for Excel.

        Example:
            >>> result.rank().save("ranks.tsv")
        """
        path = as_path("path", path)
        form = to or form_for(path)
        require_text("to", form)
        content = as_table(self._table, form, as_switch("raw_names", raw_names))
        self._guard.write(path, content)

    def __len__(self) -> int:
        return len(self._table)

    @overload
    def __getitem__(self, rows: int) -> dict[str, Any]: ...
    @overload
    def __getitem__(self, rows: slice) -> "Table": ...
    @overload
    def __getitem__(self, rows: str) -> list[Any]: ...
    def __getitem__(self, rows: int | slice | str) -> "dict[str, Any] | Table | list[Any]":
        if isinstance(rows, str):
            return self.column(rows)
        if isinstance(rows, slice):
            return Table(self._table[rows], self._guard)
        row = range(len(self))[rows]  # Counts a negative index from the end, or raises IndexError.
        return next(iter(self[row : row + 1]))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for block in self._table.blocks():
            columns = [_python_values(cells) for cells in block]
            for row in zip(*columns, strict=True):
                yield dict(zip(self._table.cells, row, strict=True))

    def __repr__(self) -> str:
        return as_plain_text(self._table)

    def _repr_html_(self) -> str:
        return as_html(self._table)


def _for_pandas(cells: Cells) -> Array | list[Any]:
    """Return a column as it is if it has a type, or else as a list, whose type pandas infers."""
    if isinstance(cells, np.ndarray) and cells.dtype != object:
        return cells
    return cells.tolist()


def _python_values(cells: Cells) -> list[Any]:
    """Return a column as Python objects, with None in place of NaN."""
    values = cells.tolist()
    if isinstance(cells, np.ndarray) and cells.dtype.kind == "f" and np.isnan(cells).any():
        return [None if math.isnan(value) else value for value in values]
    return values
