"""One view of pandas frames, polars frames and two-dimensional arrays."""

import csv
import io
import re
from collections.abc import Hashable
from typing import Any

import numpy as np

from coretui.graph.fields import as_text
from coretui.graph.node_table import NodeTable
from coretui.readers.python_objects.cells import as_objects, is_missing, texts_of
from coretui.readers.source.record_text import BREAKS
from coretui.runtime.errors import InputError
from coretui.runtime.kernel import Array

NODES_NAME = "the frame of nodes"


def is_frame(source: object) -> bool:
    return hasattr(type(source), "columns") and hasattr(source, "to_numpy")


class Frame:
    def __init__(self, source: Any) -> None:
        self.source = source
        self.height, self.width = source.shape
        is_array = isinstance(source, np.ndarray)
        self.labels: list[Hashable] = list(range(self.width) if is_array else source.columns)
        self.index: Any = source.index if hasattr(source, "iloc") else None
        """Only pandas has one."""

    @property
    def is_numbered(self) -> bool:
        """Nobody gave the columns titles."""
        return self.labels == list(range(self.width))

    @property
    def titles(self) -> list[str]:
        """Distinct. A column without a title of its own goes by its number."""
        titles: dict[str, None] = {}
        for number, title in enumerate(map(str, self.labels), 1):
            is_own = title and title not in titles and not self.is_numbered
            titles[title if is_own else f"col{number}"] = None
        if len(titles) < self.width:
            raise InputError("the frame's columns need distinct titles")
        return list(titles)

    def column(self, at: int, rows: Array | None = None) -> Array:
        """Numbers if the column has such a type, and otherwise objects. It may be a view."""
        if isinstance(self.source, np.ndarray):
            values = self.source[slice(None) if rows is None else rows, at]
            return values if values.dtype.kind in "biuf" else values.astype(object)
        if self.index is not None:
            series = self.source.iloc[slice(None) if rows is None else rows, at]
            is_plain = isinstance(series.dtype, np.dtype) and series.dtype.kind in "biuf"
        else:
            series = self.source.to_series(at)
            series = series if rows is None else series.gather(rows)
            is_plain = series.dtype.is_integer() and not series.null_count()
            is_plain = is_plain or series.dtype.is_float()
        return series.to_numpy() if is_plain else as_objects(series.to_list())


def as_csv(titles: list[str], columns: list[Array], separator: str = ",") -> bytes:
    """For the code that judges files. Each row is one line."""

    def spelled(value: object) -> str:
        return "" if is_missing(value) else re.sub(BREAKS, " ", as_text(value))

    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, quoting=csv.QUOTE_ALL, lineterminator="\n")
    writer.writerows(map(spelled, row) for row in (titles, *zip(*columns, strict=True)))
    return text.getvalue().encode(errors="replace")


def node_columns(source: Any) -> dict[str, Array]:
    """An index comes first, unless it only numbers the rows."""
    if not is_frame(source):
        raise InputError(f"`nodes` is a path or a data frame, not a {type(source).__name__}")
    frame = Frame(source)
    columns = {title: frame.column(at) for at, title in enumerate(frame.titles)}
    index = frame.index
    if index is not None and (index.name is not None or index.dtype.kind not in "iu"):
        key = "index" if index.name is None else str(index.name)
        columns = {key: as_objects(index.to_list())} | columns
    if len(columns) < 2 or not frame.height:
        raise InputError("it needs rows, a column of nodes, and at least one more", NODES_NAME)
    return columns


def node_table_of(source: Any) -> NodeTable:
    columns = node_columns(source)
    return NodeTable(NODES_NAME, {title: texts_of(values) for title, values in columns.items()})
