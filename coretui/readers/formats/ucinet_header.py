"""The phrases of a UCINET DL file, up to `data:`."""

import re
from dataclasses import dataclass, field

from coretui.readers.source.document import Document
from coretui.runtime.errors import count, quote

_WORD = re.compile(r"""["]([^"\n]*)"|'([^'\n]*)'(?![^\s,])|([^\s,]+)""")

_LABELS = r"(?:(row|col|matrix|level)[a-z]*\s+)?labels?\s*(?:(:)|=?\s*embedded\b:?)"
_PHRASE = re.compile(
    rf"""[\s,]*+(?:
        (n|nr|nc|nm)[\s=]+(\d+)
      | (format|diagonal)[\s=:]+([a-z]\w*)
      | {_LABELS}
      | (data)(?:\s*:|[ \t]*\n)
    )""".encode(),
    re.IGNORECASE | re.VERBOSE,
)
_AFTER_LABELS = re.compile(
    rf"(?<![^\s,])(?:{_LABELS}|data\s*:|(?:format|diagonal|n[rcm]?)\s*=)".encode(), re.IGNORECASE
)
_LAYOUTS = (
    *("fullmatrix", "upperhalf", "lowerhalf"),
    *("edgelist1", "edgelist2", "nodelist1", "nodelist2", "nodelist1b"),
)
_SHORT_LAYOUTS = {
    **{"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"},
    **{"el1": "edgelist1", "el2": "edgelist2", "nl1": "nodelist1", "nl2": "nodelist2"},
}


@dataclass
class Header:
    sizes: dict[str, int] = field(default_factory=dict)
    """Of 'n', 'nr', 'nc' and 'nm', those that are given."""
    layout: str = "fullmatrix"
    has_diagonal: bool = True
    labels: dict[str, list[str]] = field(default_factory=dict)
    """For 'row' and 'col'."""
    embedded: set[str] = field(default_factory=set)
    """Those of 'row' and 'col' whose labels stand in the data."""
    end: int = 0

    def size(self, side: str) -> int | None:
        return self.sizes.get(f"n{side[0]}", self.sizes.get("n"))


def read_header(document: Document) -> Header:
    data, header = document.data, Header()
    start = re.match(rb"(?i)\s*dl\b", data)
    if not start:
        raise document.error("a UCINET DL file starts with DL", 0)
    header.end = start.end()
    while phrase := _PHRASE.match(data, header.end):
        document.job.check()
        header.end = phrase.end()
        size, number, setting, value, side, colon, is_data = (
            (group or b"").decode().lower() for group in phrase.groups()
        )
        if is_data:
            return header
        if size:
            header.sizes[size] = int(number[:30])
        elif setting == "format":
            header.layout = _layout(document, value, phrase.start(3))
        elif setting:
            header.has_diagonal = not value.startswith(("a", "n"))
        else:
            _read_labels(document, header, side, is_listed=bool(colon))
    if stray := re.compile(rb"[^\s,][^\n]{0,80}").search(data, header.end):
        found = quote(stray[0].decode(errors="ignore"))
        raise document.error(f"expected a DL phrase or 'data:', found {found}", stray.start())
    raise document.error("there is no 'data:' line; the file may be cut off")


def _layout(document: Document, word: str, offset: int) -> str:
    """Keywords may be cut short."""
    word = _SHORT_LAYOUTS.get(word, word)
    if layout := next((layout for layout in _LAYOUTS if layout.startswith(word)), None):
        return layout
    cause = f"the DL format {quote(word)} is not read; export it as fullmatrix or edgelist1"
    raise document.error(cause, offset)


def _read_labels(document: Document, header: Header, side: str, is_listed: bool) -> None:
    sides = [name for name in ("row", "col") if side in (name, "")]
    if not is_listed:
        header.embedded.update(sides)
        return
    start = header.end
    after = _AFTER_LABELS.search(document.data, start)
    header.end = after.start() if after else len(document.data)
    text = document.data[start : header.end].decode()
    if not (after and sides and text.strip()):
        return
    sizes = [header.size(name) for name in sides]
    # One list may name the rows of a rectangle and then its columns.
    is_joint = len(sides) == 2 and "n" not in header.sizes and None not in sizes
    for labels in _splittings(text):
        if is_joint and len(labels) == sum(filter(None, sizes)):
            header.labels = {"row": labels[: sizes[0]], "col": labels[sizes[0] :]}
            return
        if all(size in (None, len(labels)) for size in sizes):
            header.labels.update(dict.fromkeys(sides, labels))
            return
    found = count(len(_splittings(text)[0]), "label")
    raise document.error(f"{found} for {count(sizes[0] or 0, 'node')}", start)


def _splittings(text: str) -> list[list[str]]:
    """By the rule, then as writers mean it who leave labels with spaces unquoted."""
    loose = (re.split(marks, text) for marks in ("[,\n]", "\n"))
    return [
        words_of(text),
        *([part.strip().strip('"') for part in parts if part.strip()] for parts in loose),
    ]


def words_of(text: str) -> list[str]:
    if '"' in text or "'" in text:
        return [word[word.lastindex or 0] for word in _WORD.finditer(text)]
    return text.replace(",", " ").split()
