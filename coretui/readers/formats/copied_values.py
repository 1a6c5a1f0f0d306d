"""Bounds the work on attributes that a file states once, and that many nodes or edges receive.

A thousand defaults above a thousand nodes take a few kilobytes to write, and stand for a million
values. Real files have a handful of defaults, so what they stand for grows only with their length.
"""

from collections.abc import Mapping

from coretui.readers.source.document import Document

# Any file may stand for this many values, which take about half a second to store.
_VALUES_FOR_ANY_FILE = 2**20
# A node or an edge takes ten bytes or more in a large file. This allows each 40 defaults.
_VALUES_PER_BYTE = 4
# Searching this many characters of a long text takes about as long as storing one value.
_CHARACTERS_PER_VALUE = 64


class CopiedValues:
    """Counts the values that a parser copies, and refuses a file that stands for too many."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._most = _VALUES_FOR_ANY_FILE + _VALUES_PER_BYTE * len(document.data)
        self._count = 0

    def add(self, values: Mapping[str, object], offset: int | None = None, copies: int = 1) -> None:
        """Count copies of some values, made for the statement at a byte offset."""
        characters = sum(len(value) for value in values.values() if isinstance(value, str))
        self.add_count(copies * (len(values) + characters // _CHARACTERS_PER_VALUE), offset)

    def add_text(self, characters: int) -> None:
        """Count a copied text of this length."""
        self.add_count(characters // _CHARACTERS_PER_VALUE)

    def add_count(self, values: int, offset: int | None = None) -> None:
        """Count so many short values, and raise an InputError if that makes too many."""
        self._count += values
        if self._count > self._most:
            cause = (
                f"its defaults and lists stand for over {self._most:,} values; "
                "remove those that are not needed"
            )
            raise self._document.error(cause, offset)
