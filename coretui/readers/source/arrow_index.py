"""Restores the index that pandas saved in a Parquet or Arrow file.

pandas stores each level of an index as a last column, and lists those in the file's metadata. A
range of numbers is only described there. `pandas_index` decides which levels go to the front.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

from coretui.readers.pandas_index import (
    INDEX_ROWS_JUDGED,
    ROW_LABELS,
    Level,
    leading_levels,
    titles_beside,
)

_UNNAMED_LEVEL = re.compile(r"__index_level_\d+__")
_FIRST_UNNAMED_LEVEL = "__index_level_0__"
_LONGEST_LABEL = 1000
"""Labels are judged by their start, so that a thousand copies of a huge text take no memory."""

_Place = int | range
"""The position of a stored column, or the numbers of a range that is only described."""


class _StoredLevel(NamedTuple):
    """Where the values of one level of the index are."""

    name: str | None
    place: _Place


def with_pandas_index(batches: Iterator[Any]) -> tuple[Iterator[Any], list[int]]:
    """Return record batches with the index in front, if it holds ends or labels.

    Otherwise a named level stays a last column, and row numbers are dropped. The second result has
    the number by which options know each of these columns, and is empty without an index.
    """
    head = _first_batches(batches)
    stored = _stored_levels(head[0].schema) if head else []
    if not stored:
        return chain(head, batches), []

    schema = head[0].schema
    index_positions = {level.place for level in stored}
    positions = [position for position in range(len(schema)) if position not in index_positions]
    titles = [schema.names[position] for position in positions]
    levels = [Level(level.name, _first_values(level, head)) for level in stored]
    is_all_numbers = all(_is_number_type(schema.field(position).type) for position in positions)
    leading = leading_levels(levels, titles, is_all_numbers)
    if len(levels) == 1 and levels[0].name is None and not levels[0].is_unnamed_integers:
        leading = leading or {0: ROW_LABELS}  # Row names stand there in pandas' own CSV, too.

    first = [stored[position] for position in leading]
    last = [level for level in stored if level.name and level not in first]
    last = [level for level in last if isinstance(level.place, int)]
    names = [
        *leading.values(),
        *titles_beside(leading, titles),
        *(level.name or "" for level in last),
    ]
    places = [*(level.place for level in first), *positions, *(level.place for level in last)]
    return _rearranged(chain(head, batches), places, names), _stored_numbers(schema, places)


def _rearranged(batches: Iterator[Any], places: list[_Place], names: list[str]) -> Iterator[Any]:
    """Yield each batch with the columns that these places give."""
    import pyarrow as pa

    rows_before = 0
    for batch in batches:
        rows = slice(rows_before, rows_before + batch.num_rows)
        columns = [
            batch.column(place) if isinstance(place, int) else pa.array(place[rows], pa.int64())
            for place in places
        ]
        rows_before = rows.stop
        yield pa.RecordBatch.from_arrays(columns, names=names)


def _stored_numbers(schema: Any, places: list[_Place]) -> list[int]:
    """Return the number of the column at each place, or of each field if it is a struct.

    Users' commands rely on these numbers, so they do not depend on what the index is taken for.
    They follow the file's order, but for an unnamed first level: as text it comes first, as in
    pandas' own CSV, and as integers it comes last, like a range.
    """
    import pyarrow as pa

    def rank(position: int) -> int:
        field = schema.field(position)
        if field.name != _FIRST_UNNAMED_LEVEL:
            return position
        return len(schema) if pa.types.is_integer(field.type) else -1

    ranges = [place for place in places if isinstance(place, range)]
    stored_order: list[_Place] = [*sorted(range(len(schema)), key=rank), *ranges]
    numbers_at: dict[_Place, range] = {}
    next_number = 1
    for place in stored_order:
        width = _count_fields(schema.field(place).type) if isinstance(place, int) else 1
        numbers_at[place] = range(next_number, next_number + width)
        next_number += width
    return [number for place in places for number in numbers_at[place]]


def _count_fields(type: Any) -> int:
    """Return how many columns of text a column of this type becomes."""
    import pyarrow as pa

    type = getattr(type, "storage_type", type)
    if not pa.types.is_struct(type):
        return 1
    return sum(_count_fields(field.type) for field in type)


def _first_batches(batches: Iterator[Any]) -> list[Any]:
    """Take as many batches from the iterator as it needs to judge an index."""
    head = []
    row_count = 0
    for batch in batches:
        head.append(batch)
        row_count += batch.num_rows
        if row_count >= INDEX_ROWS_JUDGED + batch.num_columns:
            break
    return head


def _stored_levels(schema: Any) -> list[_StoredLevel]:
    """Return the levels of the index. Other programs may have dropped the metadata, or a column."""
    try:
        described = list(schema.pandas_metadata["index_columns"])
    except (TypeError, KeyError, ValueError):
        described = list(filter(_UNNAMED_LEVEL.fullmatch, schema.names))
    levels = []
    for level in described:
        if isinstance(level, dict):
            name = None if level["name"] is None else str(level["name"])
            levels.append(_StoredLevel(name, range(level["start"], level["stop"], level["step"])))
        elif level in schema.names:
            name = None if _UNNAMED_LEVEL.fullmatch(level) else level
            levels.append(_StoredLevel(name, schema.names.index(level)))
    return levels


def _first_values(level: _StoredLevel, head: Sequence[Any]) -> list[object]:
    """Return a level's first values as Python objects."""
    import pyarrow as pa

    wanted = INDEX_ROWS_JUDGED + head[0].num_columns
    if isinstance(level.place, range):
        return list(level.place[:wanted])
    values: list[object] = []
    for batch in head:
        column = batch.column(level.place)[: wanted - len(values)]
        if pa.types.is_timestamp(column.type):
            column = column.cast(pa.int64()).cast(pa.string())  # Python lacks nanoseconds.
        for cell in column:
            value = cell.as_py()
            values.append(value[:_LONGEST_LABEL] if isinstance(value, str | bytes) else value)
    return values


def _is_number_type(type: Any) -> bool:
    import pyarrow as pa

    return pa.types.is_integer(type) or pa.types.is_floating(type) or pa.types.is_boolean(type)
