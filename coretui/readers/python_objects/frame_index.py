"""Turns the levels of a pandas index into columns, where they may hold the ends of edges."""

from collections.abc import Collection
from typing import Any

from coretui.readers.pandas_index import (
    INDEX_ROWS_JUDGED,
    ROW_LABELS,
    Level,
    leading_levels,
    titles_beside,
)
from coretui.readers.python_objects.cells import NUMERIC_KINDS
from coretui.readers.python_objects.frame import is_pandas


def has_several_levels(source: object) -> bool:
    """Return whether an object is a pandas MultiIndex, or a series that has one."""
    index: Any = getattr(source, "index", None) if is_pandas(source) else source
    return hasattr(type(index), "nlevels") and index.nlevels > 1


def as_frame(source: Any) -> Any:
    """Return a series or a MultiIndex as a pandas frame."""
    if is_pandas(source):
        return source.to_frame()
    return source.to_frame(index=False, allow_duplicates=True)


def with_index_as_columns(source: Any, asked: Collection[str]) -> Any:
    """Return a pandas frame with the levels that may be ends as its first columns.

    Any other level becomes a last column if it is among the `asked` titles. The caller's frame is
    not changed, and is returned itself if no level is needed.
    """
    index = source.index
    titles = list(map(str, source.columns))
    leading = _leading_levels(source)
    if ROW_LABELS in leading.values() or _are_own_columns(asked, titles):
        leading = {}
    trailing = [
        position
        for position, name in enumerate(index.names)
        if name in asked and name not in titles and position not in leading
    ]
    if not leading and not trailing:
        return source

    flat = source.reset_index(drop=True)
    flat.columns = titles_beside(leading, titles)
    for position in trailing:
        flat[index.names[position]] = index.get_level_values(position)
    for column, (position, title) in enumerate(leading.items()):
        flat.insert(column, title, index.get_level_values(position), allow_duplicates=True)
    return flat


def _are_own_columns(asked: Collection[str], titles: list[str]) -> bool:
    """Return whether ends were asked for, and the frame has both of them without its index."""
    numbers = map(str, range(1, len(titles) + 1))
    return bool(asked) and {*titles, *numbers}.issuperset(asked)


def has_row_labels(source: Any) -> bool:
    """Return whether the index of a pandas frame may label the rows of a matrix."""
    return ROW_LABELS in _leading_levels(source).values()


def _leading_levels(source: Any) -> dict[int, str]:
    """Return the title of each level that belongs before the columns, by the level's position."""
    head = source.index[: INDEX_ROWS_JUDGED + source.shape[1]]
    levels = [
        Level(None if name is None else str(name), head.get_level_values(position).to_list())
        for position, name in enumerate(head.names)
    ]
    is_all_numbers = all(dtype.kind in NUMERIC_KINDS for dtype in source.dtypes)
    return leading_levels(levels, list(map(str, source.columns)), is_all_numbers)
