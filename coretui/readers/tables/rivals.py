"""Rival readings of a table: take a clear winner, or ask."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from coretui.readers.options import ReadOptions
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError

CLEAR_LEAD = 2.0
"""In points of evidence. A point is roughly a factor of e in the odds."""
RULED_OUT, POSSIBLE, BORNE_OUT, DECLARED = -100.0, 0.0, 5.0, 10.0
Settings = dict[str, Any]
"""Some fields of `ReadOptions`."""
_MOST_OFFERED = 3
_FAR_BEHIND = 9


class Rival(NamedTuple):
    points: float
    settings: Settings


class Unclear(InputError):
    """The file can be read in several ways, and `rivals` would each settle it, best first."""

    question: str
    rivals: list[Settings]

    def offer(self, rivals: Sequence[Settings]) -> "Unclear":
        self.rivals = list(rivals)
        flags = " or ".join(ReadOptions(**settings).flags() for settings in rivals)
        self.cause = f"{self.question}; choose with {flags}"
        return self


def ask(
    document: Document, question: str, offset: int | None, rivals: Sequence[Settings]
) -> Unclear:
    error = Unclear(question, document.name, document.error(question, offset).line)
    error.question = question
    return error.offer(rivals[:_MOST_OFFERED])


def decide(
    document: Document, question: str, offset: int, rivals: list[Rival], lead: float = CLEAR_LEAD
) -> Settings:
    best, *others = sorted(rivals, key=lambda rival: -rival.points)
    if others and best.points - others[0].points < lead:
        raise ask(document, question, offset, [rival.settings for rival in (best, *others)])
    close = (
        rival for rival in others[: _MOST_OFFERED - 1] if rival.points > best.points - _FAR_BEHIND
    )
    runners_up(document).extend(rival.settings for rival in close)
    return best.settings


def runners_up(document: Document) -> list[Settings]:
    """The readings that lost, for a person who doubts the winner."""
    return document.memo.setdefault("runners-up", [])
