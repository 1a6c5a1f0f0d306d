"""Collecting the values that a file gives its nodes or edges by name, one at a time."""

import math
from array import array
from collections.abc import Mapping, Sequence

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.fields import Field, NumberField, TextField, Texts, as_number, as_text
from coretui.readers.formats.edge_fields import NOWHERE, LocatedField
from coretui.readers.source.document import Document
from coretui.runtime.errors import quote

_MOST_ATTRIBUTES = 2000  # Each takes room for every node, however few have it.
_FLAGS = {"": math.nan, "false": 0.0, "true": 1.0}
_NOT_A_NUMBER = ("NaN", "nan")


def is_single(value: object) -> bool:
    return not isinstance(value, list | dict)


class _Column:
    def __init__(self) -> None:
        self.rows, self.codes, self.offsets = array("i"), array("i"), array("q")
        self._numbers = {"": 0}

    def add(self, row: int, value: object) -> None:
        if not isinstance(value, str):
            value = as_text(value) if is_single(value) else ""
        self.rows.append(row)
        self.codes.append(self._numbers.setdefault(value.strip(), len(self._numbers)))

    def texts(self, size: int, default: str) -> Texts:
        """Of several values for one row, the last counts."""
        missing = self._numbers.setdefault(default.strip(), len(self._numbers))
        codes = np.full(size, missing, np.int32)
        codes[np.asarray(self.rows)] = self.codes
        # JSON can spell half of a character, which no terminal or file takes.
        distinct = [
            text if text.isascii() else text.encode(errors="replace").decode()
            for text in self._numbers
        ]
        return Texts(codes, distinct)


class NodeCells:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._columns: dict[str, _Column] = {}
        self._is_full = False
        self.defaults: dict[str, str] = {}

    def add(self, node: int, cells: Mapping[str, object]) -> None:
        for name, value in cells.items():
            if column := self._columns.get(name) or self._new_column(name):
                column.add(node, value)

    def texts(self, size: int) -> dict[str, Texts]:
        """Without those that are empty throughout."""
        for name in self.defaults:
            self._new_column(name)
        found = {
            name: column.texts(size, self.defaults.get(name, ""))
            for name, column in self._columns.items()
        }
        return {name: texts for name, texts in found.items() if name and texts.codes.any()}

    def _new_column(self, name: str) -> _Column | None:
        if len(self._columns) < _MOST_ATTRIBUTES:
            return self._columns.setdefault(name, _Column())
        if not self._is_full:
            self._is_full = True
            self._document.notes.append(f"only {_MOST_ATTRIBUTES:,} node attributes kept")
        return None


class EdgeCells:
    """Of a field that is not wanted, only the name is kept."""

    def __init__(self, document: Document, aliases: Mapping[str, str]) -> None:
        self._document = document
        self._columns: dict[str, _Column] = {}
        asked = document.wanted_fields
        self.wanted = asked | {aliases[name] for name in asked & aliases.keys()}
        self.names: dict[str, object] = {}
        """The keys are the fields so far."""
        self.defaults: dict[str, str] = {}

    def offer(self, name: str) -> bool:
        """Note that there is such a field. Are its cells wanted?"""
        self.names[name] = None
        return name.casefold() in self.wanted

    def add(self, edge: int, cells: Mapping[str, object], offset: int = NOWHERE) -> None:
        self.names.update(cells)
        for name in cells if self.wanted else ():
            if name.casefold() in self.wanted:
                column = self._columns.get(name) or self._columns.setdefault(name, _Column())
                column.add(edge, cells[name])
                column.offsets.append(offset)

    def weigh_others_as_one(self) -> None:
        """For formats whose writers leave out a weight of 1."""
        if WEIGHT in self.names:
            self.defaults.setdefault(WEIGHT, "1")

    def all_names(self) -> list[str]:
        return [name for name in self.names | self.defaults if name]

    def wanted_fields(self, size: int) -> dict[str, Field]:
        wanted = (name for name in self.all_names() if name.casefold() in self.wanted)
        return {name: self._field(name, size) for name in wanted}

    def _field(self, name: str, size: int) -> Field:
        column = self._columns.get(name) or _Column()
        texts, rows = column.texts(size, self.defaults.get(name, "")), np.asarray(column.rows)
        if (texts.codes[rows] != column.codes).any():
            warning = f"some edges have several values of {quote(name)}; the last one counts"
            self._document.warnings.append(warning)
        offsets = np.full(size, NOWHERE)
        offsets[rows] = column.offsets
        return LocatedField(_typed(texts), self._document, offsets)


def _typed(texts: Texts) -> Field:
    """Writers spell flags in either case, and a missing number as NaN."""
    codes, distinct = texts
    if len(distinct) > 1 and all(text.lower() in _FLAGS for text in distinct):
        return NumberField(texts.each(lambda text: _FLAGS[text.lower()], float))
    if any(word in distinct for word in _NOT_A_NUMBER):
        blanked = ["" if text in _NOT_A_NUMBER else text for text in distinct]
        distinct = blanked if _are_numbers(blanked) else distinct
    return TextField(Texts(codes, distinct))


def _are_numbers(texts: Sequence[str]) -> bool:
    return not any(math.isnan(as_number(text)) for text in texts if text)
