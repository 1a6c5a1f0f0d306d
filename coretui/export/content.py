"""What a writer hands to the guard."""

from collections.abc import Collection, Iterable
from typing import NamedTuple


class Content(NamedTuple):
    format: str
    pieces: Iterable[str | bytes]
    """Text is written as UTF-8 with LF, whatever the locale, so that its bytes never vary."""
    choices: Collection[str] = ()
    """The formats that `--to` could have asked for."""
