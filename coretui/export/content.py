"""The content of a file, which a writer hands to the guard."""

from collections.abc import Collection, Iterable
from typing import NamedTuple


class Content(NamedTuple):
    """A file that is still to be written. Its pieces may be made only as they are taken."""

    format: str
    """Its name, such as "csv" or "png"."""
    pieces: Iterable[str | bytes]
    """Text is written as UTF-8 with LF, whatever the locale, so that its bytes never vary."""
    choices: Collection[str] = ()
    """The formats that the option `to` could have asked for."""
    warning: str = ""
    """What the user should know about a file of this content, if anything."""
