"""Chooses among rival readings of a table: takes a clear winner, warns of a guess, or asks.

A reading is one way to interpret the file, such as "the ends are columns 2 and 3". Each gets points
for the evidence that speaks for it. Only differences in points matter, and one point is roughly a
factor of e in the odds.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from coretui.readers.source.document import Document
from coretui.readers.source.log import FindingKey, ReadingWarning
from coretui.runtime.errors import InputError
from coretui.runtime.mentions import mention

CLEAR_LEAD = 2.0
"""The lead in points with which a reading is taken without asking: odds of about 7 to 1."""

# The points of a table's shape (matrix, adjacency list and so on). An edge list is always POSSIBLE.
RULED_OUT = -100.0
"""The content contradicts this reading, so it is not even offered."""
POSSIBLE = 0.0
"""The content fits this reading, but no better than it fits an edge list."""
LIKELY = 5.0
"""The content has a pattern that would be a coincidence under any other reading."""
DECLARED = 10.0
"""The file says so itself, by its suffix, its labels or its notation."""

Settings = dict[str, Any]
"""The values of some fields of `ReadOptions`, which together select one reading."""

_RUNNERS_UP = FindingKey[list[Settings]]()
MOST_OFFERED = 3
"""How many readings a question or a guess offers, so that they fit in a line."""
_FAR_BEHIND = 9
"""A reading that loses by this many points is not worth showing as a runner-up."""
_OPTION_ORDER = (
    "sheet",
    "format",
    "delimiter",
    "drop",
    "columns",
    "members",
    "header",
    "bipartite",
    "edges_where",
)
"""The options that can settle a question, in the order in which advice names them."""


class Rival(NamedTuple):
    """A reading with the points of evidence for it."""

    points: float
    settings: Settings


class Unclear(InputError):
    """The file can be read in several ways, and the user has to choose."""

    question: str
    """What is unclear, without the advice."""
    rivals: list[Settings]
    """The settings that would each answer the question, best first."""

    def offer(self, rivals: Sequence[Settings]) -> "Unclear":
        """Make these the readings that the error advises, and return the error."""
        self.rivals = list(rivals)
        advice = " or ".join(map(mention_settings, rivals))
        self.cause = f"{self.question}; choose with {advice}"
        return self


def mention_settings(settings: Settings) -> str:
    """Return the words that name a reading's options, with their values, in a message."""
    names = sorted(settings, key=_OPTION_ORDER.index)
    return " ".join(mention(name, settings[name]) for name in names)


def ask(
    document: Document, question: str, offset: int | None, rivals: Sequence[Settings]
) -> Unclear:
    """Return the error that asks about the line at a byte offset and offers the first rivals."""
    line = None if offset is None else document.line_number(offset)
    error = Unclear(question, document.source.name, line)
    error.question = question
    return error.offer(rivals[:MOST_OFFERED])


def leads_clearly(ranked: Sequence[Rival], lead: float = CLEAR_LEAD) -> bool:
    """Return whether the first of the rivals, which come best first, is `lead` points ahead."""
    return len(ranked) == 1 or ranked[0].points - ranked[1].points >= lead


def guess(document: Document, reading: str, others: Sequence[Settings]) -> None:
    """Warn that a reading, which is given in words, was only a guess, and offer the others."""
    offered = others[:MOST_OFFERED]
    runners_up(document)[:0] = offered  # These matter more than the losers of clear decisions.
    advice = " or ".join(map(mention_settings, offered)) or mention("columns")
    cause = f"{reading}; if that is wrong, choose with {advice}"
    document.log.warnings.append(ReadingWarning(cause, is_guess=True))


def decide(document: Document, question: str, offset: int, rivals: list[Rival]) -> Settings:
    """Return the best rival's settings if it leads clearly, or else raise the question."""
    ranked = sorted(rivals, key=lambda rival: -rival.points)
    if not leads_clearly(ranked):
        raise ask(document, question, offset, [rival.settings for rival in ranked])
    keep_runners_up(document, ranked, ranked[0].settings)
    return ranked[0].settings


def keep_runners_up(document: Document, ranked: Sequence[Rival], winner: Settings) -> None:
    """Keep the first few rivals besides the winner, unless they are far behind the best."""
    for rival in ranked[:MOST_OFFERED]:
        if rival.settings != winner and rival.points > ranked[0].points - _FAR_BEHIND:
            runners_up(document).append(rival.settings)


def runners_up(document: Document) -> list[Settings]:
    """Return the document's list of readings that lost, kept for a user who doubts the winner."""
    found = document.findings.get(_RUNNERS_UP)
    if found is None:
        found = []
        document.findings.put(_RUNNERS_UP, found)
    return found
