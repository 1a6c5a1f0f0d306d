"""Gives pandas frames, polars frames and two-dimensional arrays one interface."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from coretui.graph.fields import as_text
from coretui.graph.node_table import UNNAMED_INDEX, NodeTable
from coretui.readers.python_objects.cells import NUMERIC_KINDS, as_objects, is_missing, texts_of
from coretui.readers.tables.column_names import column_name
from coretui.runtime.errors import InputError
from coretui.runtime.kernel import Array
from coretui.runtime.mentions import mention

NODES_NAME = "the frame of nodes"
"""What messages say in place of a file name, for a node table that was given as a frame."""


def is_frame(source: object) -> bool:
    """Return whether an object is a pandas or polars data frame."""
    return hasattr(type(source), "columns") and hasattr(source, "to_numpy")


def is_pandas(source: object) -> bool:
    """Return whether an object is a pandas frame or series."""
    return hasattr(type(source), "iloc")


class Frame:
    """A data frame or a two-dimensional array, seen as titled columns."""

    def __init__(self, source: Any) -> None:
        self.source = source
        self.height, self.width = source.shape
        self.is_array = isinstance(source, np.ndarray)
        self.labels: list[Hashable] = list(range(self.width) if self.is_array else source.columns)
        """The columns' labels as the caller has them. An array's are 0, 1, 2 and so on."""
        self.is_numbered = self.labels == list(range(self.width))
        """Whether the labels are just 0, 1, 2 and so on, so that nobody gave the columns titles."""
        self.index: Any = source.index if is_pandas(source) else None
        """The row index of a pandas frame, and otherwise None."""

    @property
    def titles(self) -> list[str]:
        """A distinct title for each column. One without a title of its own gets one like `col3`."""
        titles: dict[str, None] = {}  # This is a set that keeps its order.
        for number, label in enumerate(self.labels, 1):
            title = "" if self.is_numbered else str(label)
            titles[column_name(title, number, titles)] = None
        return list(titles)

    def column(self, position: int, rows: Array | None = None) -> Array:
        """Return a column, or the given rows of it, perhaps as a view of the caller's data.

        It holds numbers if the column has a plain numeric type, and otherwise objects.
        """
        selection = slice(None) if rows is None else rows
        if self.is_array:
            values: Array = self.source[selection, position]
            return values if values.dtype.kind in NUMERIC_KINDS else values.astype(object)
        if self.index is not None:
            series = self.source.iloc[selection, position]
            numpy_type = getattr(series.dtype, "numpy_dtype", None)
            if numpy_type is not None and numpy_type.kind == "f":
                # As objects, the float32 of a nullable or Arrow column would be widened plainly.
                series = series.astype(numpy_type)
            is_numeric = isinstance(series.dtype, np.dtype) and series.dtype.kind in NUMERIC_KINDS
        else:
            series = self.source.to_series(position)
            if rows is not None:
                series = series.gather(rows)
            # polars would turn integers with gaps into floats.
            is_complete_integer = series.dtype.is_integer() and not series.null_count()
            is_numeric = is_complete_integer or series.dtype.is_float()
        return series.to_numpy() if is_numeric else as_objects(series.to_list())


def text_rows(titles: Sequence[Hashable], columns: Sequence[Array]) -> Iterator[list[str]]:
    """Yield a header and then each row as cells of text, for the code that reads files."""
    yield list(map(str, titles))
    for row in zip(*columns, strict=True):
        yield ["" if is_missing(value) else as_text(value) for value in row]


def node_columns(source: Any) -> dict[str, Array]:
    """Return a frame of nodes as columns by title. An index comes first, or last if unnamed."""
    if not is_frame(source):
        kind = type(source).__name__
        raise InputError(f"{mention('nodes')} is a path or a data frame, not a {kind}")
    frame = Frame(source)
    columns = {title: frame.column(position) for position, title in enumerate(frame.titles)}
    index = frame.index
    if index is not None and not is_default_index(index):
        title = "index" if index.name is None else str(index.name)
        columns = {title: as_objects(index.to_list())} | columns
    elif index is not None:
        columns[UNNAMED_INDEX] = index.to_numpy()
    if len(columns) < 2 or not frame.height:
        raise InputError("it needs rows, a column of nodes, and at least one more", NODES_NAME)
    return columns


def is_default_index(index: Any) -> bool:
    """Return whether a pandas index is unnamed integers, as the default is even after a filter."""
    return index.name is None and index.dtype.kind in "iu"


def node_table_of(source: Any) -> NodeTable:
    """Return a frame of nodes as a node table."""
    columns = node_columns(source)
    return NodeTable(NODES_NAME, {title: texts_of(values) for title, values in columns.items()})
