"""Holds what both layouts of a Matrix Market file have: the banner, the size, and their checks.

The *banner* is the first line, and the *size line* is the first that is not a comment:

    %%MatrixMarket matrix coordinate real symmetric
    3 3 2
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from coretui.graph.fields import Field
from coretui.graph.notes import DIRECTIONS_NOTE
from coretui.graph.records import Records
from coretui.readers.formats.matrix_entries import Entries
from coretui.readers.formats.naming import refuse_unlikely_size, require_room_for
from coretui.readers.formats.symmetry import fold_mirrored
from coretui.readers.source.document import Document
from coretui.readers.tables.numeric_rows import is_symmetric, quote_line, warn_if_short
from coretui.runtime.kernel import Array

Banner = set[str]
"""The words of the banner in lower case, such as 'array', 'complex' and 'symmetric'."""

_BANNER = re.compile(r"^[ \t]*%+[ \t]*matrixmarket\b(?P<words>.*)", re.IGNORECASE | re.MULTILINE)
_SYMMETRIES = {"symmetric", "skew-symmetric", "hermitian"}


class Size(NamedTuple):
    """The declared numbers of rows, columns and stored entries."""

    rows: int
    columns: int
    entries: int

    @property
    def is_square(self) -> bool:
        return self.rows == self.columns


def find_banner(document: Document, stop: int) -> Banner | None:
    """Return the banner among the comments before the offset `stop`, if there is one."""
    match = _BANNER.search(document.head, 0, stop)
    return set(match["words"].lower().split()) if match else None


def has_symmetry(banner: Banner) -> bool:
    """Return whether the file stores one triangle, from which the other follows."""
    return not banner.isdisjoint(_SYMMETRIES)


def check_size(document: Document, banner: Banner, size: Size, offset: int) -> None:
    """Refuse a size that is too large for memory, or that does not fit the banner."""
    nodes = size.rows if size.is_square else size.rows + size.columns
    require_room_for(document, nodes, offset)
    if has_symmetry(banner) and not size.is_square:
        cause = f"a symmetric matrix must be square, not {size.rows} by {size.columns}"
        raise document.error(cause, offset)


def check_entry_count(document: Document, declared: int, found: int, leftover: int | None) -> None:
    """Warn or refuse unless the file ends with the declared entries.

    `leftover` is the byte offset of the first line that was not read as an entry, if there is one.
    """
    if leftover is None:
        warn_if_short(document, declared, found, "entry", "entries")
    elif found < declared:
        cause = f"expected a matrix entry, not {quote_line(document, leftover)}"
        raise document.error(cause, leftover)
    else:
        document.warn("text after the declared entries was ignored", leftover)


def note_directions(document: Document, banner: Banner, ends: Array) -> None:
    """Note that directions are ignored, if a general matrix is not symmetric."""
    if "general" in banner and not is_symmetric(ends):
        document.note(DIRECTIONS_NOTE)


def matrix_records(
    document: Document, banner: Banner, entries: Entries, size: Size, fields: Mapping[str, Field]
) -> Records:
    """Return the records of a matrix. A general one that is symmetric gives each edge once."""
    refuse_unlikely_size(document, len(entries.values), (size.rows, size.columns), "mtx")
    records = replace(Records.of_matrix(entries.ends, size.rows, size.columns), fields=fields)
    if has_symmetry(banner):
        return records
    return fold_mirrored(document, records, entries.values)
