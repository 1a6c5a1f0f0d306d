"""Splits the text of a Graphviz DOT file into tokens.

`digraph { a -> "b c" }` has the tokens digraph, {, a, ->, b c and }. DOT calls every name and value
an *id*, whether it is a bare word, a quoted string, or HTML between angle brackets.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, quote

GAP = r"(?:\s++|//[^\n]*+|\#[^\n]*+|/\*(?s:.*?)\*/)*+"
"""The pattern of white space and of the three kinds of comment: //, # and /* */."""
STRING = r'"(?:[^"\\]++|\\(?s:.))*+"'
"""The pattern of a string in double quotes, in which a backslash escapes the next character."""

_TOKEN = re.compile(
    rf"""
    {GAP}
    (?: ( (?: (?<!\w) - (?=[\d.]) )? [\w.\x80-\xff]++ )     # a word, or a number with its sign
      | ( {STRING} )
      | ( -- | -> | [{{}}\[\];,=:+] )                       # punctuation
      | ( < )                                               # the start of HTML
      | ( \Z )
      | ( . )                                               # a mistake
    )
    """.encode(),
    re.VERBOSE,
)
# The numbers of the groups above.
_WORD, _QUOTED, _PUNCTUATION, _HTML, _END = range(1, 6)

_ANGLE_BRACKET = re.compile(rb"[<>]")
_ESCAPE = re.compile(r"(?s)\\.")
# Other escapes, such as \n, mean something only in labels, and are kept as they are.
_UNESCAPED = {'\\"': '"', "\\\n": ""}
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
# How much text is split between two reports of progress, which also check for cancelling.
_PROGRESS_BYTES = 2**16


class Html(str):
    """The text of an id that stood between angle brackets."""


class Token(NamedTuple):
    kind: str
    """One of 'id', 'end', a keyword in lower case, or the punctuation itself."""
    text: str
    offset: int


def tokens(document: Document) -> Iterator[Token]:
    """Yield the document's tokens, and after them an 'end' token as often as one is asked for."""
    data = document.data
    position = 0
    reported = 0
    document.job.begin("parsing", len(data))
    while match := _TOKEN.match(data, position):
        group = match.lastindex or 0
        start = match.start(group)
        position = match.end()
        if position - reported > _PROGRESS_BYTES:
            document.job.advance(position - reported)
            reported = position
        text = match[group].decode(errors="replace")
        if group == _WORD:
            lowered = text.lower()
            yield Token(lowered if lowered in _KEYWORDS else "id", text, start)
        elif group == _PUNCTUATION:
            yield Token(text, text, start)
        elif group == _QUOTED:
            yield Token("id", _ESCAPE.sub(_unescape, text[1:-1]), start)
        elif group == _HTML:
            position = _html_end(document, start)
            yield Token("id", Html(data[start + 1 : position - 1].decode()), start)
        elif group == _END:
            yield Token("end", "", len(data) - 1)
        else:
            raise _syntax_error(document, text, start)


def _unescape(escape: re.Match[str]) -> str:
    return _UNESCAPED.get(escape[0], escape[0])


def _html_end(document: Document, start: int) -> int:
    """Return the offset after the > that closes the < at `start`."""
    depth = 0
    for bracket in _ANGLE_BRACKET.finditer(document.data, start):
        depth += 1 if bracket[0] == b"<" else -1
        if not depth:
            return bracket.end()
    raise document.error("this < is never closed; the file may be cut off", start)


def _syntax_error(document: Document, character: str, offset: int) -> InputError:
    """Return the error for a character at which no token can start."""
    if character == '"':
        return document.error("this quote is never closed; the file may be cut off", offset)
    if document.data.startswith(b"/*", offset):
        return document.error("this comment is never closed; the file may be cut off", offset)
    return document.error(f"DOT allows {quote(character)} only within quotes", offset)
