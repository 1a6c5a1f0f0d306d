"""Pajek networks (.net) and projects (.paj): `*Vertices`, then sections of arcs and edges."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from itertools import count as counting
from typing import NamedTuple

import numpy as np

from coretui.graph.attributes import Attribute
from coretui.graph.build_options import WEIGHT
from coretui.graph.fields import Field, LazyField, TextField, Texts
from coretui.graph.names import Names
from coretui.graph.records import Records
from coretui.readers.formats.edge_fields import NumberCells, all_or_each, lazy_numbers
from coretui.readers.formats.naming import choose_names, ids_beside
from coretui.readers.formats.pajek_sections import LISTS, PAIRS, Section, first_network, sections_of
from coretui.readers.formats.pajek_vertices import (
    Vertices,
    coordinates,
    partitions_and_vectors,
    read_vertices,
)
from coretui.readers.source.document import Document, Format
from coretui.readers.tables.numeric_rows import (
    LARGEST_INDEX,
    NO_ENDS,
    NumericRows,
    first_true,
    is_symmetric,
    numeric_rows,
    quote_line,
    warn_if_short,
    whole_numbers,
    within,
)
from coretui.readers.tables.rows import ALL_COMMENTS, NO_COMMENTS, Dialect
from coretui.runtime.errors import quote
from coretui.runtime.kernel import Array

_SIGNATURE = re.compile(
    r"^[ \t]*\*(vertices[ \t]+\d|(arcs|edges)(list)?[ \t]*$)", re.IGNORECASE | re.MULTILINE
)
_RELATION = re.compile(r""":\s*(\d{1,18})\s*"?([^"]*)""")
_UNDIRECTED = ("edges", "edgeslist")
# How a line is drawn may follow its ends directly, as in `1 2 c Blue`.
_DRAWING_WORD = re.compile(r"(?i)[wcpsal]|ap|l[prca]|lphi|fos|font|[hak][12]")


class Listing(NamedTuple):
    """How many edges a section gave, and whether any had a weight or a relation of its own."""

    section: Section
    size: int
    has_weights: bool
    has_relations: bool


class Ends(NamedTuple):
    """Edges as (m, 2) positions among the cells of a batch."""

    batch: NumericRows
    cells: Array
    numbers: Array
    first: Array
    """Per row, the column of its first end: 1 after a relation."""

    def rows(self) -> Array:
        return np.searchsorted(self.batch.starts, self.cells[:, 0], "right") - 1

    def offset(self, cell: int) -> int:
        return int(self.batch.offsets[np.searchsorted(self.batch.starts, cell, "right") - 1])


def recognises(document: Document) -> bool:
    return "*" in document.head and _SIGNATURE.search(document.head) is not None


def read(document: Document) -> Records:
    whole_file = list(sections_of(document))
    heading, sections = first_network(document, whole_file)
    vertices = read_vertices(document, heading) if heading else Vertices(None, 0, {})
    if not sections:
        document.warnings.append("there is no section of arcs or edges; the file may be cut short")
    # Where an end may be the label `#tag`, a line that starts that way is no comment.
    tagged = any(label.startswith("#") for label in vertices.labels.values())
    dialect = Dialect(comments=NO_COMMENTS if tagged else ALL_COMMENTS)
    listed = [section for section in sections if section.kind != "matrix"]
    ids, ends, listings = _listed_edges(document, listed, vertices, dialect)
    parts = [ends]
    for section in sections:
        if section.kind == "matrix":
            parts.append(_matrix(document, section, vertices))
            listings.append(Listing(section, len(parts[-1]), True, False))
    names, attributes = _names(document, ids, vertices)
    if heading:
        attributes |= coordinates(document, heading, ids)
        for name, values in partitions_and_vectors(document, whole_file, len(ids)):
            spellings = chain([name], (f"{name} {number}" for number in counting(2)))
            attributes[next(each for each in spellings if each not in attributes)] = values
    is_one_way = np.array([each.section.kind not in _UNDIRECTED for each in listings], bool)
    return Records(
        np.concatenate(parts),
        names,
        one_way=all_or_each(np.repeat(is_one_way, [each.size for each in listings])),
        fields=_fields(document, listings, dialect),
        attributes=attributes,
    )


def _names(
    document: Document, ids: Array, vertices: Vertices
) -> tuple[Sequence[str], dict[str, Attribute]]:
    if not any(vertices.labels.values()):
        return Names.of_integers(ids), {}
    labels = [vertices.labels.get(id) for id in ids.tolist()]
    spelled = [*map(str, ids.tolist())]
    names = choose_names(document, spelled, labels)
    return names, ids_beside(names, spelled) | {"label": Attribute.of(labels)}


def _fields(document: Document, listings: list[Listing], dialect: Dialect) -> dict[str, Field]:
    fields, sections = {}, [each.section for each in listings]
    if any(each.has_weights for each in listings):
        fields[WEIGHT] = lazy_numbers(document, partial(_weights, document, sections, dialect))
    if any(each.has_relations or _RELATION.match(each.section.title) for each in listings):
        fields["relation"] = LazyField(partial(_relations, document, listings, dialect))
        fields["relation"].is_text = True
    return fields


def _weights(
    document: Document, sections: list[Section], dialect: Dialect
) -> Iterator[NumberCells]:
    """A line without one weighs 1."""
    for section in sections:
        if section.kind == "matrix":
            for batch in numeric_rows(document, section.start, section.stop):
                cells = np.flatnonzero(batch.values)
                yield NumberCells.at(batch, batch.places()[0][cells], cells, 1)
            continue
        for ends in _ends(document, section, dialect):
            column = ends.first + 2 if section.kind in PAIRS else ends.batch.widths
            weights = NumberCells.in_column(ends.batch, ends.rows(), column, 1)
            for at in [at for at, word in weights.words.items() if _DRAWING_WORD.fullmatch(word)]:
                weights.values[at] = 1
                del weights.words[at]
            yield weights


def _relations(document: Document, listings: list[Listing], dialect: Dialect) -> Field:
    """By name, or by number if no heading names it."""
    headings = [_RELATION.match(each.section.title) for each in listings]
    names = {int(each[1]): each[2].strip() for each in headings if each and each[2].strip()}
    parts = [np.empty(0, np.int64)]
    for listing, heading in zip(listings, headings, strict=True):
        usual = int(heading[1]) if heading else -1
        if not listing.has_relations:
            parts.append(np.full(listing.size, usual))
            continue
        for ends in _ends(document, listing.section, dialect):
            batch, numbers = ends.batch, np.full(len(ends.first), usual)
            for row in np.flatnonzero(ends.first).tolist():
                stated = whole_numbers([batch.rows.cell(batch.starts[row])[:-1][:18]])
                numbers[row] = stated[0] if stated else usual
            parts.append(numbers[ends.rows()])
    used, codes = np.unique(np.concatenate(parts), return_inverse=True)
    spelled = [names.get(number, str(number)) if number >= 0 else "" for number in used.tolist()]
    return TextField(Texts(codes, spelled))


def _listed_edges(
    document: Document, sections: list[Section], vertices: Vertices, dialect: Dialect
) -> tuple[Array, Array, list[Listing]]:
    """The sorted vertex numbers, the edges as positions among them, and where they came from."""
    parts, listings = [np.empty((0, 2))], []
    for section in sections:
        size, has_weights, has_relations = 0, False, False
        for ends in _ends(document, section, dialect):
            parts.append(ends.numbers)
            size += len(ends.numbers)
            has_relations |= bool(ends.first.any())
            is_wide = (ends.batch.widths > ends.first + 2) & (ends.batch.first_bytes() != ord("%"))
            has_weights |= section.kind in PAIRS and bool(is_wide.any())
        if section.numbers and section.kind in PAIRS:
            warn_if_short(document, section.numbers[0], size, "edge")
        listings.append(Listing(section, size, has_weights, has_relations))
    numbers = np.concatenate(parts)
    ids = _ids(vertices, numbers)
    if len(ids) and ids[0] == 0:
        document.notes.append("vertices are numbered from 0")
    positions = _positions(ids, numbers)
    if (positions < 0).any():
        batches = [ends for section in sections for ends in _ends(document, section, dialect)]
        positions = _by_label(document, batches, vertices, ids)
    return ids, positions, listings


def _ids(vertices: Vertices, numbers: Array) -> Array:
    if vertices.declared is None:
        return np.unique(numbers[within(numbers, LARGEST_INDEX, 0)]).astype(np.int64)
    if len(vertices.labels) == vertices.declared:
        return np.array(sorted(vertices.labels), np.int64)
    uses_last = vertices.declared in vertices.labels or (numbers == vertices.declared).any()
    from_zero = 0 in vertices.labels or ((numbers == 0).any() and not uses_last)
    return np.arange(vertices.declared) + (0 if from_zero else 1)


def _positions(ids: Array, numbers: Array) -> Array:
    """-1 for a number that is not among the ids."""
    if not len(ids):
        return np.full(numbers.shape, -1)
    if ids[-1] - ids[0] == len(ids) - 1:
        known = within(numbers, int(ids[-1]), int(ids[0]))
        return np.where(known, numbers - ids[0], -1).astype(np.int64)
    positions = np.searchsorted(ids, numbers)
    return np.where(ids.take(positions, mode="clip") == numbers, positions, -1)


def _ends(document: Document, section: Section, dialect: Dialect) -> Iterator[Ends]:
    for batch in numeric_rows(document, section.start, section.stop, dialect):
        first = _has_relation(batch).astype(np.int64)
        is_data = batch.first_bytes() != ord("%")
        if section.kind in LISTS:
            row, column = batch.places()
            targets = np.flatnonzero((column > first[row]) & is_data[row])
            cells = np.column_stack(((batch.starts + first)[row[targets]], targets))
            # Lists may give a vertex number a minus sign.
            numbers = np.abs(batch.values[cells])
        else:
            _check_pairs(document, batch, first, is_data)
            cells = (batch.starts + first)[is_data, None] + np.arange(2)
            numbers = batch.values[cells]
        if len(cells) and section.kind.startswith("arcs"):
            document.notes.append("directions ignored")
        yield Ends(batch, cells, numbers, first)


def _has_relation(batch: NumericRows) -> Array:
    """Which rows start with the number of a relation, as `1: 2 3` does."""
    text, ends = batch.rows.cells
    initial, final = batch.first_bytes(), text[ends[batch.starts + 1] - 1]
    marked: Array = (final == ord(":")) & (initial >= ord("0")) & (initial <= ord("9"))
    return marked


def _check_pairs(document: Document, batch: NumericRows, first: Array, is_data: Array) -> None:
    if (bad := first_true(is_data & (batch.widths < first + 2))) is not None:
        offset = batch.offsets[bad]
        raise document.error(f"expected two vertices, not {quote_line(document, offset)}", offset)
    weights = batch.column(first + 2)[is_data]
    if (~np.isnan(weights) & (weights != 1)).any():
        document.notes.append("weights ignored")


def _by_label(document: Document, batches: list[Ends], vertices: Vertices, ids: Array) -> Array:
    """Ends given by label. Unless all of them are, those that are numbers mean vertex numbers."""
    uses = Counter(vertices.labels.values())
    places = _positions(ids, np.array(list(vertices.labels), float)).tolist()
    labelled = zip(vertices.labels.values(), places, strict=True)
    place_of = {label: place for label, place in labelled if label and uses[label] == 1}
    parts = []
    for ends in batches:
        document.job.check()
        texts = ends.batch.rows.texts()
        parts.append(np.array([place_of.get(text, -1) for text in texts], np.int64)[ends.cells])
    if any((part < 0).any() for part in parts):
        for ends, part in zip(batches, parts, strict=True):
            np.copyto(part, _positions(ids, ends.numbers), where=~np.isnan(ends.numbers))
            if (bad := first_true(part.reshape(-1) < 0)) is not None:
                cell = int(ends.cells.flat[bad])
                text = ends.batch.rows.cell(cell)
                cause = "labels several vertices" if uses[text] > 1 else "is not a declared vertex"
                raise document.error(f"{quote(text)} {cause}", ends.offset(cell))
    document.notes.append("edges give their ends by label")
    return np.concatenate([NO_ENDS, *parts])


def _matrix(document: Document, section: Section, vertices: Vertices) -> Array:
    """Positions among the vertices. A row may be wrapped over several lines."""
    if not vertices.declared:
        raise document.error("a matrix needs a '*Vertices' line before it", section.offset)
    places, found = _nonzero_places(document, section)
    size, first_mode = vertices.declared, vertices.first_mode
    two_mode = 0 < first_mode < size and found != size * size
    rows, columns = (first_mode, size - first_mode) if two_mode else (size, size)
    if found != rows * columns:
        # With a value missing or extra, every later one would land on the wrong pair.
        cause = f"a {rows} by {columns} matrix has {rows * columns:,} values, not {found:,}"
        raise document.error(cause, section.offset)
    ends = np.column_stack((places // columns, places % columns + size - columns))
    if not two_mode and not is_symmetric(ends):
        document.notes.append("directions ignored")
    return ends


def _nonzero_places(document: Document, section: Section) -> tuple[Array, int]:
    """Which values are not zero, and how many values there are."""
    places, found = [np.empty(0, np.int64)], 0
    for batch in numeric_rows(document, section.start, section.stop):
        if (bad := first_true(np.isnan(batch.values))) is not None:
            offset = batch.offsets[batch.places()[0][bad]]
            raise document.error(f"expected a number, not {quote(batch.rows.cell(bad))}", offset)
        if ((batch.values != 0) & (batch.values != 1)).any():
            document.notes.append("weights ignored")
        places.append(np.flatnonzero(batch.values) + found)
        found += len(batch.values)
    return np.concatenate(places), found


PAJEK = Format("pajek", "Pajek", recognises, read)
