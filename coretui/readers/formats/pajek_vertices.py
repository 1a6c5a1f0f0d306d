"""Reads what a Pajek file says of its vertices: labels, coordinates, partitions and vectors.

    *Vertices 3
    1 "Ada" 0.1 0.5 0.5
    2 "Bob"

A line has the vertex's number, and may add a label and coordinates. A vertex needs no line. A
*partition* gives each vertex a class, and a *vector* gives each a number; both become attributes.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from coretui.graph.attributes import Attribute
from coretui.readers.formats.naming import require_room_for
from coretui.readers.formats.pajek_sections import Section, value_sections
from coretui.readers.source.document import Document
from coretui.readers.tables.numeric_rows import LARGEST_INDEX, numeric_rows, whole_numbers
from coretui.readers.tables.rows import Dialect, split_rows
from coretui.runtime.errors import count, quote
from coretui.runtime.kernel import Array

# Pajek writes these numbers for a missing value.
_MISSING_VALUES = (9_999_998, 999_999_998)
_COORDINATE_COLUMNS = (2, 3, 4)
# Each warning has its line counted from the start of the file, and a screen shows only so many.
_MOST_NAMED_WHEN_LEFT_OUT = 10


class Vertices(NamedTuple):
    declared: int | None
    """How many vertices the heading declares, or None if there is no `*Vertices` section."""
    first_mode: int
    """How many vertices the first side of a two-mode network has; otherwise 0."""
    labels: dict[int, str]
    """The label, which may be empty, of each vertex that has a line, by the vertex's number."""


def read_vertices(document: Document, section: Section) -> Vertices:
    """Read the heading and the labels of a network's `*Vertices` section."""
    if not section.numbers:
        raise document.error("expected a number after '*Vertices'", section.offset)
    declared = section.numbers[0]
    first_mode = section.numbers[1] if len(section.numbers) > 1 else 0
    require_room_for(document, declared, section.offset)
    if first_mode > declared:
        raise document.error("the first mode has more vertices than the network", section.offset)
    lines = list(_vertex_lines(document, section))
    starts_at_zero = any(id == 0 for _, id, _ in lines)
    highest = declared - 1 if starts_at_zero else declared
    # A complete list may number its vertices as it likes, as networkx allows.
    is_complete = len(lines) == declared
    labels: dict[int, str] = {}
    for offset, id, label in lines:
        if id in labels:
            raise document.error(f"vertex {id} is listed twice", offset)
        if len(labels) == declared or (id > highest and not is_complete):
            cause = f"vertex {id} is beyond the {count(declared, 'vertex', 'vertices')} declared"
            raise document.error(cause, offset)
        labels[id] = label
    return Vertices(declared, first_mode, labels)


def _vertex_lines(document: Document, section: Section) -> Iterator[tuple[int, int, str]]:
    """Yield the byte offset, the vertex number and the label of each line."""
    for rows in split_rows(document, Dialect(first=0, second=1), section.start, section.stop):
        cells = rows.texts()
        for offset, id, label in zip(rows.offsets.tolist(), cells[::2], cells[1::2], strict=True):
            numbers = whole_numbers([id])
            if not numbers or numbers[0] > LARGEST_INDEX:
                raise document.error(f"expected a vertex number, not {quote(id)}", offset)
            yield offset, numbers[0], label


def coordinates(document: Document, section: Section, ids: Array) -> dict[str, Attribute]:
    """Return those of the attributes x, y and z that any vertex has. `ids` must be sorted."""
    points = np.full((len(ids), 3), np.nan)
    for batch in numeric_rows(document, section.start, section.stop):
        found = np.column_stack([batch.column(column) for column in _COORDINATE_COLUMNS])
        has_x_and_y = ~np.isnan(found[:, :2]).any(axis=1)
        positions = np.searchsorted(ids, batch.column(0)[has_x_and_y])
        points[positions] = found[has_x_and_y]
    if not np.nan_to_num(points).any():  # networkx puts all vertices at 0 0, which says nothing.
        return {}
    axes = zip("xyz", points.T, strict=True)
    return {axis: _attribute(values) for axis, values in axes if not np.isnan(values).all()}


def partitions_and_vectors(
    document: Document, sections: list[Section], size: int
) -> Iterator[tuple[str, Attribute]]:
    """Yield the name and the values of each one that has a value for all `size` vertices."""
    left_out = 0
    for name, section in value_sections(sections):
        batches = numeric_rows(document, section.start, section.stop)
        values = np.concatenate([np.empty(0), *(batch.values for batch in batches)])
        if len(values) == size:
            values[np.isin(values, _MISSING_VALUES)] = np.nan
            yield name, _attribute(values)
            continue
        left_out += 1
        if left_out <= _MOST_NAMED_WHEN_LEFT_OUT:
            found = f"{count(len(values), 'value')} for {count(size, 'vertex', 'vertices')}"
            document.warn(f"{quote(name)} has {found}, and was left out", section.offset)
    if left_out > _MOST_NAMED_WHEN_LEFT_OUT:
        document.warn(f"{left_out:,} partitions and vectors were left out in all")


def _attribute(values: Array) -> Attribute:
    """Return a numeric attribute, marked as whole if all of its known values are."""
    known = values[~np.isnan(values)]
    is_whole = ((known == np.floor(known)) & (np.abs(known) < LARGEST_INDEX)).all()
    return Attribute(values.copy(), "whole" if is_whole else "number")
