"""What JSON Lines, Parquet and Arrow files share as they become CSV with one line per record."""

import json
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, quote
from coretui.runtime.mentions import mention

BREAKS = r"[\r\n\x00]+"
"""The characters in a cell that become a space, so that a line's number stays its record's."""

_BREAKS = re.compile(BREAKS)
# More is quoted than CSV demands, since a leading #, % or / would make a comment of the line.
_NEEDS_QUOTES = re.compile(r"[^\w.+-]")
_TITLE_OF_ENDS = re.compile(
    r"(?i)(?:source|target|src|dst|neighbou?r|subject|object)s?|from|to|adj(?:acency)?"
)
_TITLES_OF_EDGE_LISTS = ("edges", "links", "edge_index")
# The note lists only this many fields, to stay short.
_FIELDS_LISTED = 4


def csv_line(cells: Iterable[str]) -> bytes:
    """Return the cells as one line of CSV, with its LF."""
    return (",".join([_csv_cell(cell) if cell else "" for cell in cells]) + "\n").encode()


def _csv_cell(cell: str) -> str:
    if not _NEEDS_QUOTES.search(cell):
        return cell
    return '"' + _BREAKS.sub(" ", cell).replace('"', '""') + '"'


def converted_from_records(
    document: Document,
    text: bytes,
    container: str,
    has_header: bool = True,
    string_titles: Iterable[str] = (),
    column_numbers: Iterable[int] = (),
) -> Document:
    """Return the document with the CSV `text` that was made from its records as its data.

    `container` names the file's own format. The header is line 0, so that record n is on line n.
    """
    source = replace(
        document.source,
        data=text,
        suffix=".csv",
        container=container,
        separator=",",
        has_header=has_header,
        string_titles=frozenset(string_titles),
        column_numbers=tuple(column_numbers),
        first_line=0 if has_header else 1,
    )
    return document.with_source(source)


def list_as_cell(items: object) -> str:
    """Spell a list as JSON, for the option `members` to split again."""
    return "" if items is None else json.dumps(items, ensure_ascii=False, default=str)


def account_for_lists(document: Document, titles: Sequence[str], lists: Collection[str]) -> None:
    """Note that the fields named in `lists` are left empty, since a list is no single value.

    Refuse the file if the edges may be in those lists: if a list is titled like edges or their
    ends, or if fewer than two of the fields with these `titles` are left. Lists that the user drops
    do not count, and with the option `members` all are kept.
    """
    if document.options.members:
        return
    dropped = {name.lower() for name in document.options.drop_list}
    kept = [
        title
        for number, title in enumerate(titles, 1)
        if not dropped & {title.lower(), str(number)}
    ]
    lists = [name for name in lists if name in kept]
    for name in lists:
        if name in _TITLES_OF_EDGE_LISTS:
            raise InputError(
                f"each record holds a graph under {quote(name)}; save one in a file of its own"
            )
        if len(kept) - len(lists) < 2 or _TITLE_OF_ENDS.fullmatch(name):
            raise InputError(
                f"the field {quote(name)} holds lists; "
                "save one record for each edge, as pandas' explode does, "
                f"or join the names in each list with {mention('members', name)}"
            )
    if lists:
        listed = ", ".join(map(quote, list(lists)[:_FIELDS_LISTED]))
        document.note(f"lists ignored: {listed}")
