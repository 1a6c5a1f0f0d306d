"""Serves the option `sheet`, which names a workbook's sheet or an archive's member.

One file may be inside another, so the option is a path, as in `data/book.xlsx/Edges`. Each layer
takes its own name off the front. A layer that leaves no doubt need not be named.
"""

from collections.abc import Sequence
from dataclasses import replace

from coretui.readers.source.document import Document
from coretui.readers.source.source import SheetChoice
from coretui.runtime.errors import InputError, quote
from coretui.runtime.mentions import mention

# A message lists only this many names, to stay a few lines long.
_NAMES_LISTED = 20
_LONGEST_NAME = 100


class SeveralSheets(InputError):
    """Several sheets or members may hold the graph, and the option `sheet` does not say which."""

    def __init__(self, document: Document, doubt: str, names: Sequence[str]) -> None:
        """`names` are the candidates, the likeliest first."""
        self.question = f"{doubt} ({list_names(names)})"
        self.names = tuple(document.source.choice.prefix + name for name in names)
        """The value of the option for each candidate."""
        super().__init__(f"{self.question}; save the one you want as a file of its own")


def list_names(names: Sequence[str]) -> str:
    """Return the names of sheets or members as a list for a message."""
    listed = ", ".join(quote(name, _LONGEST_NAME) for name in names[:_NAMES_LISTED])
    if len(names) > _NAMES_LISTED:
        listed += f" and {len(names) - _NAMES_LISTED:,} more"
    return listed


def find_name(wanted: str, names: Sequence[str]) -> str | None:
    """Return the name that the user means, or None.

    Case, spaces around the name and a member's folders may be left out, if only one name fits.
    """
    if wanted in names:
        return wanted
    typed = wanted.strip().rstrip("/").casefold()
    fitting = [name for name in names if f"/{name.strip()}".casefold().endswith(f"/{typed}")]
    return fitting[0] if len(fitting) == 1 else None


def no_such_name(noun: str, wanted: str, names: Sequence[str]) -> InputError:
    """Return the error for a sheet or member that is not there, which lists those that are."""
    return InputError(
        f"it has no {noun} {quote(wanted)}; {mention('sheet')} takes {list_names(names)}"
    )


def with_choice(
    document: Document, chosen: str, names: Sequence[str], unused: str | None
) -> Document:
    """Return the document with a record that one layer chose among `names`.

    `unused` is what is left of the option for the layers inside.
    """
    choice = document.source.choice
    prefix = choice.prefix
    others = choice.others
    if len(names) > 1:
        others = (*(prefix + name for name in names if name != chosen), *others)
        prefix += f"{chosen}/"
    choice = SheetChoice(choice.asked, unused, prefix, others)
    return document.with_source(replace(document.source, choice=choice))
