"""Joins every two names that a cell lists, for the option `members`."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from coretui.graph.fields import Field, NumberField, PickedField, Texts
from coretui.graph.records import Records
from coretui.readers.options import MOST_MEMBERS
from coretui.readers.source.document import Document
from coretui.readers.source.log import ReadingWarning
from coretui.readers.tables.lookalikes import merge_spellings
from coretui.readers.tables.name_lists import find_notation, may_split_names
from coretui.runtime.errors import InputError, count, quote
from coretui.runtime.kernel import Array
from coretui.runtime.memory import require_memory
from coretui.runtime.mentions import mention

LIST_LENGTH = "list_length"
"""The name of the field that says how many names a record's cell lists."""

_BYTES_PER_RECORD = 60
"""A rough allowance for a record's ends and row, and for the builder's work on them."""


class MemberColumn(NamedTuple):
    """A column that lists names, and the rest of its table."""

    description: str
    """Its number and title, for the notice."""
    cells: Texts
    fields: Mapping[str, Field]
    """The other columns, with a cell for each row."""
    aliases: Mapping[str, str]
    line_of: Callable[[int], int | None] = lambda row: None
    """Returns the line of a row, where rows have lines."""


def member_records(column: MemberColumn, document: Document) -> Records:
    """Return a record for every two names of each cell, with its row's other cells as fields.

    A name that is alone in its cell is a node too.
    """
    codes = column.cells.codes
    lists = _split_cells(column, document)
    position_of: dict[str, int] = {}
    members = [position_of.setdefault(name, len(position_of)) for names in lists for name in names]
    nodes, names = merge_spellings(document, np.array(members, np.int32), list(position_of))

    list_lengths = np.array(list(map(len, lists)))
    starts = (np.cumsum(list_lengths) - list_lengths)[codes]
    lengths = list_lengths[codes]
    _warn_of_long_lists(column, document, lengths)
    rows, pairs = _pairs_within(starts, np.where(lengths > MOST_MEMBERS, 0, lengths), document)
    row_fields = dict(column.fields)
    row_fields.setdefault(LIST_LENGTH, NumberField(lengths))
    fields = {name: PickedField(cells, rows) for name, cells in row_fields.items()}
    return Records(nodes[pairs], names, one_way=False, fields=fields, aliases=column.aliases)


def _split_cells(column: MemberColumn, document: Document) -> list[list[str]]:
    """Return the names in each distinct cell, and log how they were told apart."""
    cells = column.cells.distinct
    notation = find_notation(cells)
    lists = []
    for cell in cells:
        document.job.check()
        lists.append(notation.names_in(cell))
    example = next((at for at, names in enumerate(lists) if len(names) > 1), None)
    if example is None:
        raise InputError(
            f"no cell of column {column.description} lists two names; "
            f"check {mention('members')} and {mention('delimiter')}"
        )
    document.choose("members", f"{column.description}, split at {notation.name}")
    if may_split_names(notation, lists):
        cause = (
            f"{quote(cells[example])} was read as {len(lists[example])} names; "
            "if that is wrong, put semicolons between the names"
        )
        document.log.warnings.append(ReadingWarning(cause, is_guess=True))
    return lists


def _warn_of_long_lists(column: MemberColumn, document: Document, lengths: Array) -> None:
    long_rows = np.flatnonzero(lengths > MOST_MEMBERS)
    if len(long_rows):
        cause = (
            f"{count(len(long_rows), 'list')} of more than {MOST_MEMBERS:,} names gave no edges; "
            "the names are still nodes"
        )
        document.log.warnings.append(ReadingWarning(cause, column.line_of(int(long_rows[0]))))


def _pairs_within(starts: Array, lengths: Array, document: Document) -> tuple[Array, Array]:
    """Return the row of each pair of members, and the pairs, in the order of the rows.

    Row i has the members from `starts[i]` on, `lengths[i]` of them.
    """
    pair_counts = lengths * (lengths - 1) // 2
    pair_count = int(pair_counts.sum())
    require_memory(pair_count * _BYTES_PER_RECORD, f"{count(pair_count, 'pair')} of members")
    first_pairs = np.cumsum(pair_counts) - pair_counts
    pairs = np.empty((pair_count, 2), np.int64)
    for length in np.unique(lengths[lengths > 1]).tolist():
        document.job.check()
        rows = np.flatnonzero(lengths == length)
        within = np.column_stack(np.triu_indices(length, 1))
        places = first_pairs[rows, None] + np.arange(len(within))
        pairs[places] = starts[rows, None, None] + within
    return np.repeat(np.arange(len(lengths)), pair_counts), pairs
