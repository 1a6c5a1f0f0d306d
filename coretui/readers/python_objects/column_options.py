"""Serves the options `drop` and `members` for data frames and dense arrays."""

import json
import re
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from coretui.graph.fields import Texts, as_text
from coretui.graph.records import Records
from coretui.readers.python_objects.cells import as_objects, fields_of, is_container, is_missing
from coretui.readers.python_objects.frame import Frame, is_frame
from coretui.readers.source.document import Document
from coretui.readers.tables.column_names import describe_column, find_column
from coretui.readers.tables.dropping import note_dropped
from coretui.readers.tables.member_advice import (
    COLUMNS_JUDGED,
    ROWS_JUDGED,
    ListColumn,
    doubt_ends,
    find_list_columns,
)
from coretui.readers.tables.members import MemberColumn, member_records
from coretui.readers.tables.name_lists import name_of_item
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array
from coretui.runtime.mentions import mention

Reader = Callable[[Any, Document], Records]

_MENTIONED_NUMBERS = re.compile(r"`(columns|drop)='([0-9,]+)'`")


def read_columns(source: Any, document: Document, read: Reader) -> Records:
    """Return the records of a frame or an array. `read` gives them once no column is to go."""
    options = document.options
    if not options.drop and not options.members:
        return _read_unless_lists(source, document, read)
    frame = Frame(source if is_frame(source) else _as_array(source))
    dropped = sorted({_find_column(frame, name) for name in options.drop_list})
    kept = [position for position in range(frame.width) if position not in dropped]
    if not kept:
        raise InputError(f"{mention('drop')} leaves no column")
    if dropped:
        note_dropped(document, dropped, _titles(frame), range(1, frame.width + 1))
    if options.members:
        return _member_records(frame, kept, document)
    return _read_kept(frame, kept, document, read)


def _as_array(source: Any) -> Array:
    """Return an array or a list of rows as a two-dimensional array, with its values unchanged."""
    if hasattr(source, "ndim"):
        if source.ndim != 2:
            raise InputError(f"an array of the shape {source.shape} has no columns")
        return np.asarray(source)
    rows = list(source)
    are_rows = all(isinstance(row, tuple | list | np.ndarray) for row in rows)
    if not are_rows or len(set(map(len, rows))) != 1:
        raise InputError(
            f"{mention('drop')} and {mention('members')} need a frame, or rows of one length"
        )
    return np.stack([as_objects(row) for row in rows])


def _titles(frame: Frame) -> list[str]:
    return [] if frame.is_array else list(map(str, frame.labels))


def _find_column(frame: Frame, asked: str) -> int:
    """Return a column's position. Numbers are titles if any title is one, as 0 is in pandas."""
    titles = _titles(frame)
    if asked in titles:
        return titles.index(asked)
    has_numbers = not any(map(str.isdecimal, titles))
    return find_column(asked, titles, range(1, frame.width + 1) if has_numbers else ())


def _find_kept_column(frame: Frame, kept: list[int], asked: str, option: str) -> int:
    position = _find_column(frame, asked)
    if position not in kept:
        raise InputError(f"{mention(option)} and {mention('drop')} both name {quote(asked)}")
    return position


def _describe(frame: Frame, position: int) -> str:
    title = "" if frame.is_numbered else str(frame.labels[position])
    return describe_column(title, position + 1)


def _read_kept(frame: Frame, kept: list[int], document: Document, read: Reader) -> Records:
    """Read the kept columns as if they were all, and then give them their own numbers back."""
    narrowed = frame.source[:, kept] if frame.index is None else frame.source.iloc[:, kept]
    ends = [
        _find_kept_column(frame, kept, name, "columns") for name in document.options.column_list
    ]
    # Where titles are numbers, options and messages go by titles, which dropping does not change.
    goes_by_titles = any(map(str.isdecimal, _titles(Frame(narrowed))))
    renumbering = [] if goes_by_titles else kept
    if goes_by_titles:
        names = [str(frame.labels[end]).replace('"', '""') for end in ends]
    else:
        names = [str(kept.index(end) + 1) for end in ends]
    columns = ",".join(f'"{name}"' for name in names) or None
    inner = replace(document, options=replace(document.options, drop=None, columns=columns))
    try:
        records = _read_unless_lists(narrowed, inner, read)
    except InputError as error:
        raise InputError(_renumbered(error.cause, renumbering)) from None

    log = document.log
    log.warnings = [
        each._replace(cause=_renumbered(each.cause, renumbering)) for each in log.warnings
    ]
    if len(records.aliases) != len(kept):
        return records
    field_names = list(records.aliases.values())
    if "columns" in log.choices:
        positions = [kept[field_names.index(title)] for title in records.titles]
        document.choose("columns", ", ".join(_describe(frame, end) for end in positions))
    aliases = [f"col{position + 1}" for position in kept]
    # An untitled column is named by its number.
    renamed = dict(zip(records.aliases, aliases, strict=True)) if frame.is_array else {}
    fields = {renamed.get(name, name): field for name, field in records.fields.items()}
    return replace(records, fields=fields, aliases=dict(zip(aliases, fields, strict=True)))


def _renumbered(message: str, kept: list[int]) -> str:
    """Return a message whose mentions of options count the dropped columns too."""

    def with_own_numbers(match: re.Match[str]) -> str:
        numbers = [int(number) for number in match[2].split(",")]
        if not all(1 <= number <= len(kept) for number in numbers):
            return match[0]
        return mention(match[1], ",".join(str(kept[number - 1] + 1) for number in numbers))

    return _MENTIONED_NUMBERS.sub(with_own_numbers, message)


def _read_unless_lists(source: Any, document: Document, read: Reader) -> Records:
    """Return what `read` gives, but name `members` where a frame's column lists names."""
    options = document.options
    if not is_frame(source) or options.columns or options.bipartite:
        return read(source, document)
    frame = Frame(source)
    columns = _list_columns(frame)
    try:
        records = read(source, document)
    except InputError as error:
        if columns:
            error.cause += f"; for the names in lists, give {mention('members', columns[0].name)}"
        raise
    titles = _titles(frame)
    if columns and set(records.titles) <= set(titles):
        ends = {titles.index(title): title for title in records.titles}
        doubt_ends(document, columns, ends, {"columns": ",".join(records.titles)})
    return records


def _list_columns(frame: Frame) -> list[ListColumn]:
    """Return the columns whose first rows list names."""
    first_rows = np.arange(min(ROWS_JUDGED, frame.height))
    texts = []
    for position in range(min(COLUMNS_JUDGED, frame.width)):
        values = frame.column(position, first_rows)
        texts.append([_as_cell(cell) if _may_list(cell) else "" for cell in values.tolist()])
    titles = _titles(frame)
    columns = find_list_columns(titles, range(1, frame.width + 1), list(zip(*texts, strict=True)))
    return [column._replace(name=column.title or column.name) for column in columns]


def _may_list(value: object) -> bool:
    """Return whether a value is text or a real list. A tuple may be a node, and does not count."""
    return isinstance(value, str | list | set | np.ndarray)


def _as_cell(value: Any) -> str:
    """Return a value as a file would have it. A real list becomes JSON."""
    if not is_container(value):
        return "" if is_missing(value) else as_text(value).strip()
    names = [name_of_item(item) for item in value if not is_missing(item)]
    if isinstance(value, set | frozenset):
        names.sort()  # A set's own order differs from run to run.
    return json.dumps(names, ensure_ascii=False)


def _member_records(frame: Frame, kept: list[int], document: Document) -> Records:
    """Return a record for every two members. Those of real lists stay the caller's objects."""
    column = _find_kept_column(frame, kept, document.options.members or "", "members")
    values = frame.column(column)
    titles = frame.titles
    others = [position for position in kept if position != column]
    fields = fields_of({titles[other]: partial(frame.column, other) for other in others})
    aliases = {f"col{other + 1}": titles[other] for other in others}
    cells = Texts.of(map(_as_cell, values))
    members = MemberColumn(_describe(frame, column), cells, fields, aliases)
    records = member_records(members, document)

    items = (item for value in values if is_container(value) for item in value)
    objects = {str(item): item for item in items if isinstance(item, Hashable)}
    return replace(records, objects=[objects.get(name, name) for name in records.names or ()])
