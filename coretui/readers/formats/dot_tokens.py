"""The words of the DOT language."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from coretui.readers.source.document import Document
from coretui.runtime.errors import quote

GAP = r"(?:\s++|//[^\n]*+|#[^\n]*+|/\*(?s:.*?)\*/)*+"
STRING = r'"(?:[^"\\]++|\\(?s:.))*+"'
_TOKEN = re.compile(
    (
        rf"{GAP}(?:((?:(?<!\w)-(?=[\d.]))?[\w.\x80-\xff]++)|({STRING})"
        r"|(--|->|[{}\[\];,=:+])|(<)|(\Z)|(.))"
    ).encode()
)
_WORD, _QUOTED, _MARK, _HTML, _END = range(1, 6)
_ANGLE = re.compile(rb"[<>]")
_ESCAPE = re.compile(r"(?s)\\.")
_UNESCAPED = {'\\"': '"', "\\\n": ""}
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_PROGRESS_BYTES = 2**16


class Html(str):
    """Text that stood between angle brackets."""


class Token(NamedTuple):
    kind: str
    """'id', 'end', a keyword in lower case, or the mark itself."""
    text: str
    offset: int


def tokens(document: Document) -> Iterator[Token]:
    """After the last come 'end' tokens without end."""
    data, position, done = document.data, 0, 0
    document.job.begin("parsing", len(data))
    while match := _TOKEN.match(data, position):
        group, position = match.lastindex or 0, match.end()
        start = match.start(group)
        if position - done > _PROGRESS_BYTES:
            document.job.advance(position - done)
            done = position
        text = match[group].decode(errors="replace")
        if group == _WORD:
            yield Token(text.lower() if text.lower() in _KEYWORDS else "id", text, start)
        elif group == _MARK:
            yield Token(text, text, start)
        elif group == _QUOTED:
            text = _ESCAPE.sub(lambda escape: _UNESCAPED.get(escape[0], escape[0]), text[1:-1])
            yield Token("id", text, start)
        elif group == _HTML:
            position = _html_end(document, start)
            yield Token("id", Html(data[start + 1 : position - 1].decode()), start)
        elif group == _END:
            yield Token("end", "", len(data) - 1)
        elif text == '"' or data.startswith(b"/*", start):
            what = "quote" if text == '"' else "comment"
            raise document.error(f"this {what} is never closed; the file may be cut off", start)
        else:
            raise document.error(f"DOT allows {quote(text)} only within quotes", start)


def _html_end(document: Document, start: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(document.data, start):
        depth += 1 if angle[0] == b"<" else -1
        if not depth:
            return angle.end()
    raise document.error("this < is never closed; the file may be cut off", start)
