"""What the formats of records share as they become CSV text, one line for each record."""

import re
from collections.abc import Collection, Iterable

from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, quote

BREAKS = r"[\r\n\x00]+"
"""Replaced by a space, so that a line's number stays its record's."""

_BREAKS = re.compile(BREAKS)
# A leading #, % or / would make a comment of the line.
_NEEDS_QUOTES = re.compile(r"[^\w.+-]")
_NAMES_ENDS = re.compile(
    r"(?i)(?:source|target|src|dst|neighbou?r|subject|object)s?|from|to|adj(?:acency)?"
)
_NAMES_PARTS = ("edges", "links", "edge_index")


def csv_line(cells: Iterable[str]) -> bytes:
    return (",".join(map(_spelled, cells)) + "\n").encode()


def _spelled(cell: str) -> str:
    if not _NEEDS_QUOTES.search(cell):
        return cell
    return '"' + _BREAKS.sub(" ", cell).replace('"', '""') + '"'


def mark_as_records(document: Document, container: str, has_header: bool = True) -> None:
    document.container, document.suffix = container, ".csv"
    document.separator, document.has_header = ",", has_header
    document.first_line = 0 if has_header else 1


def account_for_lists(document: Document, fields: int, lists: Collection[str]) -> None:
    """A list is no node, so its cell stays empty. Refuse if the edges may be in such `lists`."""
    for name in lists:
        if name in _NAMES_PARTS:
            raise InputError(
                f"each record holds a graph under {quote(name)}; save one in a file of its own"
            )
        if fields - len(lists) < 2 or _NAMES_ENDS.fullmatch(name):
            raise InputError(
                f"the field {quote(name)} holds lists; "
                "save one record for each edge, as pandas' explode does"
            )
    if lists:
        document.notes.append(f"lists ignored: {', '.join(map(quote, list(lists)[:4]))}")
