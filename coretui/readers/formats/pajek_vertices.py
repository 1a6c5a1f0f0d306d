"""What a Pajek file says of its vertices: labels, coordinates, partitions and vectors."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from coretui.graph.attributes import Attribute
from coretui.readers.formats.naming import require_room_for
from coretui.readers.formats.pajek_sections import Section, vertex_values
from coretui.readers.source.document import Document
from coretui.readers.tables.numeric_rows import LARGEST_INDEX, numeric_rows, warn_at, whole_numbers
from coretui.readers.tables.rows import Dialect, split_rows
from coretui.runtime.errors import count, quote
from coretui.runtime.kernel import Array

_MISSING = (9_999_998, 999_999_998)


class Vertices(NamedTuple):
    declared: int | None
    first_mode: int
    """How many vertices the first side of a two-mode network has; otherwise 0."""
    labels: dict[int, str]
    """Of those that have a line."""


def read_vertices(document: Document, section: Section) -> Vertices:
    if not section.numbers:
        raise document.error("expected a number after '*Vertices'", section.offset)
    declared, first_mode = [*section.numbers, 0][:2]
    require_room_for(document, declared, section.offset)
    if first_mode > declared:
        raise document.error("the first mode has more vertices than the network", section.offset)
    lines = list(_vertex_lines(document, section))
    labels: dict[int, str] = {}
    highest = declared - any(id == 0 for _, id, _ in lines)
    for offset, id, label in lines:
        if id in labels:
            raise document.error(f"vertex {id} is listed twice", offset)
        # A complete list may number its vertices as it likes, as networkx allows.
        if len(labels) == declared or (id > highest and len(lines) != declared):
            cause = f"vertex {id} is beyond the {count(declared, 'vertex', 'vertices')} declared"
            raise document.error(cause, offset)
        labels[id] = label
    return Vertices(declared, first_mode, labels)


def _vertex_lines(document: Document, section: Section) -> Iterator[tuple[int, int, str]]:
    for rows in split_rows(document, Dialect(first=0, second=1), section.start, section.stop):
        cells = rows.texts()
        for offset, id, label in zip(rows.offsets.tolist(), cells[::2], cells[1::2], strict=True):
            numbers = whole_numbers([id])
            if not numbers or numbers[0] > LARGEST_INDEX:
                raise document.error(f"expected a vertex number, not {quote(id)}", offset)
            yield offset, numbers[0], label


def coordinates(document: Document, section: Section, ids: Array) -> dict[str, Attribute]:
    """For the sorted vertex numbers `ids`. networkx puts all at 0 0, which says nothing."""
    places = np.full((len(ids), 3), np.nan)
    for batch in numeric_rows(document, section.start, section.stop):
        found = np.column_stack([batch.column(column) for column in (2, 3, 4)])
        is_placed = ~np.isnan(found[:, :2]).any(axis=1)
        places[np.searchsorted(ids, batch.column(0)[is_placed])] = found[is_placed]
    if not np.nan_to_num(places).any():
        return {}
    axes = zip("xyz", places.T, strict=True)
    return {axis: _attribute(values) for axis, values in axes if not np.isnan(values).all()}


def partitions_and_vectors(
    document: Document, sections: list[Section], size: int
) -> Iterator[tuple[str, Attribute]]:
    for name, section in vertex_values(sections):
        batches = numeric_rows(document, section.start, section.stop)
        values = np.concatenate([np.empty(0), *(batch.values for batch in batches)])
        if len(values) == size:
            yield name, _attribute(np.where(np.isin(values, _MISSING), np.nan, values))
        else:
            found = f"{count(len(values), 'value')} for {count(size, 'vertex', 'vertices')}"
            warn_at(document, section.offset, f"{quote(name)} has {found}, and was left out")


def _attribute(values: Array) -> Attribute:
    known = values[~np.isnan(values)]
    is_whole = ((known == np.floor(known)) & (np.abs(known) < LARGEST_INDEX)).all()
    return Attribute(values.copy(), "whole" if is_whole else "number")
