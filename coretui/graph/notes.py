"""Notes, which tell the user what was left out or changed on purpose while a graph was made.

The text of a note is for people. Code that treats some notes differently asks for their kind.
"""

from enum import Enum, auto
from typing import NamedTuple


class NoteKind(Enum):
    """What a note is about."""

    DIRECTIONS = auto()
    """The edges have directions, which the simple graph leaves out."""
    WEIGHTS = auto()
    """The edges have weights or other values, which the simple graph leaves out."""
    IGNORED_DATA = auto()
    """The edges have further data that nothing uses, such as times."""
    TWO_MODE = auto()
    """Sources and targets were made different nodes."""
    OTHER = auto()


class Note(NamedTuple):
    """One clause for the notice on how a graph was read."""

    text: str
    kind: NoteKind = NoteKind.OTHER

    @property
    def is_routine(self) -> bool:
        """Whether it only says that the graph is simple, and not how this file was understood."""
        return self.kind in (NoteKind.DIRECTIONS, NoteKind.WEIGHTS, NoteKind.IGNORED_DATA)


# The columns named here can be asked for at any time after the notice was shown. So these notes
# say which cores use directions and weights, which holds whether or not that happens.
DIRECTIONS_NOTE = Note("only in_core and out_core use directions", NoteKind.DIRECTIONS)
WEIGHTS_NOTE = Note("of the cores, only s_core uses weights", NoteKind.WEIGHTS)
COLUMNS_NOTE = Note("of the cores, only s_core uses weights or other columns", NoteKind.WEIGHTS)
TWO_MODE_NOTE = Note("bipartite: the two sides are named L<id> and R<id>", NoteKind.TWO_MODE)
