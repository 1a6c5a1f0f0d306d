"""Reads the header of a UCINET DL file: the phrases between `DL` and `data:`.

    DL n=3 format=edgelist1
    labels: Ada, Bob, Cy
    data:

The phrases may come in any order, in any case, and on any number of lines. Labels are either
*listed*, as above, or *embedded*, which means that the data gives them. A matrix has two *sides*,
which are called 'row' and 'col' here.
"""

import re
from dataclasses import dataclass, field

from coretui.readers.source.document import Document
from coretui.runtime.errors import count, quote

MOST_DIGITS = 30
"""A number is cut to this length, since Python refuses to convert very long ones."""

_SIDES = ("row", "col")
_OPENING = re.compile(rb"(?i)\s*dl\b")
_WORD = re.compile(
    r"""
      " ([^"\n]*) "
    | ' ([^'\n]*) ' (?![^\s,])      # an apostrophe closes a word only before a separator
    | ([^\s,]+)
    """,
    re.VERBOSE,
)
_LABELS_PHRASE = r"""
    (?: (?P<side> row | col | matrix | level ) [a-z]* \s+ )?
    labels? \s*+
    (?: (?P<listed> : ) | =? \s*+ embedded \b :? )
"""
_PHRASE = re.compile(
    rf"""
    [\s,]*+
    (?: (?P<size> n | nr | nc | nm ) [\s=]+ (?P<number> \d+ )
      | (?P<setting> format | diagonal ) [\s=:]+ (?P<value> [a-z]\w* )
      | {_LABELS_PHRASE}
      | (?P<data> data ) (?: \s* : | [ \t]* \n )
    )
    """.encode(),
    re.IGNORECASE | re.VERBOSE,
)
# A list of labels ends where a phrase starts. Its colon or = tells that phrase from a label.
_END_OF_LABELS = re.compile(
    rf"""
    (?<! [^\s,] )
    (?: {_LABELS_PHRASE} | data \s* : | (?: format | diagonal | n[rcm]? ) \s* = )
    """.encode(),
    re.IGNORECASE | re.VERBOSE,
)
_STRAY_TEXT = re.compile(rb"[^\s,][^\n]{0,80}")
_COMMA_OR_LINE_END = re.compile("[,\n]")

_LAYOUTS = (
    "fullmatrix",
    "upperhalf",
    "lowerhalf",
    "edgelist1",
    "edgelist2",
    "nodelist1",
    "nodelist2",
    "nodelist1b",
)
_LAYOUT_ABBREVIATIONS = {
    "fm": "fullmatrix",
    "uh": "upperhalf",
    "lh": "lowerhalf",
    "el1": "edgelist1",
    "el2": "edgelist2",
    "nl1": "nodelist1",
    "nl2": "nodelist2",
}


@dataclass
class Header:
    sizes: dict[str, int] = field(default_factory=dict)
    """The numbers that are given of nodes ('n'), rows ('nr'), columns ('nc'), matrices ('nm')."""
    layout: str = "fullmatrix"
    """How the data is laid out, which DL calls its format."""
    has_diagonal: bool = True
    labels: dict[str, list[str]] = field(default_factory=dict)
    """The listed labels of each side that has them."""
    embedded: set[str] = field(default_factory=set)
    """The sides whose labels stand in the data."""
    end: int = 0
    """The byte offset after the last phrase that was read; in the end, that of the data."""

    def size(self, side: str) -> int | None:
        """Return the declared number of rows or of columns, if there is one."""
        key = "nr" if side == "row" else "nc"
        return self.sizes.get(key, self.sizes.get("n"))


def read_header(document: Document) -> Header:
    opening = _OPENING.match(document.data)
    if not opening:
        raise document.error("a UCINET DL file starts with DL", 0)
    header = Header(end=opening.end())
    while phrase := _PHRASE.match(document.data, header.end):
        document.job.check()
        header.end = phrase.end()
        if phrase["data"]:
            return header
        _apply_phrase(document, header, phrase)
    if stray := _STRAY_TEXT.search(document.data, header.end):
        found = quote(stray[0].decode(errors="ignore"))
        raise document.error(f"expected a DL phrase or 'data:', found {found}", stray.start())
    raise document.error("there is no 'data:' line; the file may be cut off")


def words_of(text: str) -> list[str]:
    """Split text at blanks and commas, except within quotes, and remove the quotes."""
    if '"' in text or "'" in text:
        return [word[word.lastindex or 0] for word in _WORD.finditer(text)]
    return text.replace(",", " ").split()


def _apply_phrase(document: Document, header: Header, phrase: re.Match[bytes]) -> None:
    parts = {name: text.decode().lower() for name, text in phrase.groupdict(b"").items()}
    if parts["size"]:
        header.sizes[parts["size"]] = int(parts["number"][:MOST_DIGITS])
    elif parts["setting"] == "format":
        header.layout = _layout(document, parts["value"], phrase.start("setting"))
    elif parts["setting"] == "diagonal":
        header.has_diagonal = not parts["value"].startswith(("a", "n"))  # Absent, or no.
    else:
        # Labels that name no side are for both. Those of matrices and levels are for neither.
        sides = [side for side in _SIDES if parts["side"] in (side, "")]
        if parts["listed"]:
            _read_listed_labels(document, header, sides)
        else:
            header.embedded.update(sides)


def _layout(document: Document, word: str, offset: int) -> str:
    """Return the layout that a word names, in full, by its abbreviation or by its first letters."""
    word = _LAYOUT_ABBREVIATIONS.get(word, word)
    for layout in _LAYOUTS:
        if layout.startswith(word):
            return layout
    cause = f"the DL format {quote(word)} is not read; export it as fullmatrix or edgelist1"
    raise document.error(cause, offset)


def _read_listed_labels(document: Document, header: Header, sides: list[str]) -> None:
    """Read the labels that start at `header.end` for the given sides, and move past them."""
    start = header.end
    next_phrase = _END_OF_LABELS.search(document.data, start)
    header.end = next_phrase.start() if next_phrase else len(document.data)
    text = document.data[start : header.end].decode()
    if not (next_phrase and sides and text.strip()):
        return
    sizes = [header.size(side) for side in sides]
    # One list may name the rows of a rectangle and then its columns.
    may_be_joint = len(sides) == 2 and "n" not in header.sizes and None not in sizes
    joint_size = sum(size or 0 for size in sizes)
    for labels in _ways_to_split(text):
        if may_be_joint and len(labels) == joint_size:
            header.labels = {"row": labels[: sizes[0]], "col": labels[sizes[0] :]}
            return
        if all(size in (None, len(labels)) for size in sizes):
            header.labels.update(dict.fromkeys(sides, labels))
            return
    found = count(len(words_of(text)), "label")
    raise document.error(f"{found} for {count(sizes[0] or 0, 'node')}", start)


def _ways_to_split(text: str) -> list[list[str]]:
    """Return a text's labels by DL's rule, then as meant by writers that leave spaces unquoted."""
    return [words_of(text), _trimmed(_COMMA_OR_LINE_END.split(text)), _trimmed(text.split("\n"))]


def _trimmed(parts: list[str]) -> list[str]:
    return [part.strip().strip('"') for part in parts if part.strip()]
