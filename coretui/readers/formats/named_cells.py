"""Collects into columns the named values that a file gives its nodes and edges one at a time.

In formats such as GraphML, any node or edge may have any set of keys. Each key becomes a column,
whose rows are the nodes or the edges. A row without that key gets the column's default.
"""

import math
from array import array
from collections.abc import Mapping, Sequence

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.cells import as_number
from coretui.graph.fields import Field, NumberField, TextField, Texts, as_text
from coretui.readers.formats.edge_fields import NOWHERE, LocatedField
from coretui.readers.source.document import Document
from coretui.runtime.errors import quote

_MOST_ATTRIBUTES = 2000  # Each takes room for every node, however few have it.
# So all together are bounded too: by what any file may have, and a share for each of its bytes.
_CELLS_FOR_ANY_FILE = 2**23
_CELLS_PER_BYTE = 32
_BOOLEANS = {"": math.nan, "false": 0.0, "true": 1.0}
_NOT_A_NUMBER = ("NaN", "nan")


def is_scalar(value: object) -> bool:
    """Return whether a value fits in one cell, which a list or an object does not."""
    return not isinstance(value, list | dict)


class _Column:
    """The values given for one key, in the order of the file.

    Each distinct text is stored once and has a code. The empty text has the code 0.
    """

    def __init__(self) -> None:
        self.rows = array("i")
        """The node or edge that each value belongs to."""
        self.codes = array("i")
        """The code of each value."""
        self.offsets = array("q")
        """The byte offset of each value. Only `EdgeCells` fills this in."""
        self._code_of = {"": 0}

    def add(self, row: int, value: object) -> None:
        if not isinstance(value, str):
            value = as_text(value) if is_scalar(value) else ""
        self.rows.append(row)
        self.codes.append(self._code_of.setdefault(value.strip(), len(self._code_of)))

    def texts(self, size: int, default: str) -> Texts:
        """Return a text for each of `size` rows: its last value, or `default` if it has none."""
        default_code = self._code_of.setdefault(default.strip(), len(self._code_of))
        codes = np.full(size, default_code, np.int32)
        codes[np.asarray(self.rows)] = self.codes
        # JSON can spell half of a surrogate pair, which no terminal or file takes.
        distinct = [
            text if text.isascii() else text.encode(errors="replace").decode()
            for text in self._code_of
        ]
        return Texts(codes, distinct)


class NodeCells:
    """Collects the attributes of nodes."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.defaults: dict[str, str] = {}
        """The value of an attribute for the nodes that give none, by the attribute's name."""
        self._columns: dict[str, _Column] = {}
        self._has_noted_limit = False

    def add(self, node: int, cells: Mapping[str, object]) -> None:
        for name, value in cells.items():
            column = self._columns.get(name) or self._new_column(name)
            if column:
                column.add(node, value)

    def texts(self, size: int) -> dict[str, Texts]:
        """Return the attributes of `size` nodes, except those that are nameless or all empty."""
        for name in self.defaults:
            self._new_column(name)
        attributes: dict[str, Texts] = {}
        most_cells = _CELLS_FOR_ANY_FILE + _CELLS_PER_BYTE * len(self.document.data)
        for name, column in self._columns.items():
            if len(attributes) * size > most_cells:
                self.document.note(f"only {len(attributes):,} node attributes kept")
                break
            texts = column.texts(size, self.defaults.get(name, ""))
            if name and texts.codes.any():
                attributes[name] = texts
        return attributes

    def _new_column(self, name: str) -> _Column | None:
        """Make sure that there is a column of this name, or return None if there are too many."""
        if len(self._columns) < _MOST_ATTRIBUTES:
            return self._columns.setdefault(name, _Column())
        if not self._has_noted_limit:
            self._has_noted_limit = True
            self.document.note(f"only {_MOST_ATTRIBUTES:,} node attributes kept")
        return None


class EdgeCells:
    """Collects the fields of edges: the names of all, and the cells of those that are wanted."""

    def __init__(self, document: Document, aliases: Mapping[str, str]) -> None:
        """`aliases` leads from a name that the user may ask for to the file's name for it."""
        self.document = document
        asked = document.wanted_fields
        self.wanted = asked | {aliases[name] for name in asked & aliases.keys()}
        """The casefolded names of the fields whose cells are kept."""
        self.names: dict[str, object] = {}
        """The names of the fields so far, each with the last value that `add` saw for it."""
        self.defaults: dict[str, str] = {}
        """The value of a field for the edges that give none, by the field's name."""
        self._columns: dict[str, _Column] = {}

    def declare(self, name: str) -> bool:
        """Record that the file has a field of this name, and return whether it is wanted."""
        self.names[name] = None
        return bool(self.wanted) and name.casefold() in self.wanted

    def add(self, edge: int, cells: Mapping[str, object], offset: int = NOWHERE) -> None:
        """Record the fields of an edge, which stand at a byte offset if that is known."""
        self.names.update(cells)
        if not self.wanted:
            return
        for name in cells:
            if name.casefold() in self.wanted:
                column = self._columns.get(name) or self._columns.setdefault(name, _Column())
                column.add(edge, cells[name])
                column.offsets.append(offset)

    def default_weight_to_one(self) -> None:
        """Let edges without a weight weigh 1, for formats whose writers leave that weight out."""
        if WEIGHT in self.names:
            self.defaults.setdefault(WEIGHT, "1")

    def all_names(self) -> list[str]:
        """Return the names of all fields, including those that only have a default."""
        return [name for name in self.names | self.defaults if name]

    def wanted_fields(self, size: int) -> dict[str, Field]:
        """Return the wanted fields, with a cell for each of `size` edges."""
        wanted = (name for name in self.all_names() if name.casefold() in self.wanted)
        return {name: self._field(name, size) for name in wanted}

    def _field(self, name: str, size: int) -> Field:
        column = self._columns.get(name) or _Column()
        texts = column.texts(size, self.defaults.get(name, ""))
        rows = np.asarray(column.rows)
        was_overwritten = texts.codes[rows] != column.codes
        if was_overwritten.any():
            warning = f"some edges have several values of {quote(name)}; the last one counts"
            self.document.warn(warning)
        offsets = np.full(size, NOWHERE)
        offsets[rows] = column.offsets
        return LocatedField(_field_of(texts), self.document, offsets)


def _field_of(texts: Texts) -> Field:
    """Make a field of texts. Booleans become 0 and 1, and NaN among numbers an empty cell."""
    codes, distinct = texts
    if len(distinct) > 1 and all(text.lower() in _BOOLEANS for text in distinct):
        return NumberField(texts.each(lambda text: _BOOLEANS[text.lower()], float))
    if any(word in distinct for word in _NOT_A_NUMBER):
        blanked = ["" if text in _NOT_A_NUMBER else text for text in distinct]
        if _are_numbers(blanked):
            distinct = blanked
    return TextField(Texts(codes, distinct))


def _are_numbers(texts: Sequence[str]) -> bool:
    return not any(math.isnan(as_number(text)) for text in texts if text)
