"""Tables in a notation of their own, rewritten so that the row splitter can take them."""

import csv
import io
import re

from coretui.readers.source.document import Document
from coretui.readers.tables.rows import Dialect
from coretui.readers.tables.separators import sample_rows
from coretui.readers.tables.vocabulary import named_ends

_COLON_ROW = re.compile(rb"([^:,\t]+):(?: ++\[?(.*?)\]?)?")
_DOUBLE_COLONS = re.compile(rb"(?:[^\s:,;|]+(?:::[^\s:]+)+\n){1,50}")
_NAME = rb"""(?:[^\s,()\[\]'"]+|'[^'"\n]*')"""
_PRINTED_PAIR = re.compile(rb'(?m)^"?[(\[](%s), ?(%s)[)\]]"?,? *$' % (_NAME, _NAME))
_CYTOSCAPE_NAME = re.compile(r"(.+?) \([^()]*\) (.+)")


def rewrite(document: Document, start: int, stop: int, is_csv: bool) -> str | None:
    """Returns the separator if it changed `document.data`. Every line keeps its number."""
    if not is_csv and _has_colon_lists(document, start, stop):
        document.data = _without_colons(document.data)
        document.memo["has colons"] = True
        return ","
    for rewritten, separator in ((_double_colons, "\t"), (_printed_pairs, ","), (_cytoscape, ",")):
        if (
            not start
            and (not is_csv or rewritten is _cytoscape)
            and (data := rewritten(document.data))
        ):
            document.data = data
            return separator
    return None


def _double_colons(data: bytes) -> bytes | None:
    """`1::3::5`, as MovieLens has it. `Gene::7<tab>Gene::9` is two names."""
    match = _DOUBLE_COLONS.match(data)
    is_all = match and (match.end() == len(data) or match[0].count(b"\n") == 50)
    return data.replace(b"::", b"\t") if is_all and not re.search(b"[,;|]", data[:200]) else None


def _printed_pairs(data: bytes) -> bytes | None:
    """One `(a, b)` on each line, perhaps below a one-word title."""
    title = re.match(rb"\w+\n", data)
    start = title.end() if title else 0
    if not _PRINTED_PAIR.match(data, start):
        return None
    rows, done = _PRINTED_PAIR.subn(
        lambda pair: b'"%s","%s"' % (pair[1].strip(b"'"), pair[2].strip(b"'")), data[start:]
    )
    is_all = done == len(rows.split(b"\n")) - rows.split(b"\n").count(b"")
    return b"from,to\n" * bool(title) + rows if is_all else None


def _cytoscape(data: bytes) -> bytes | None:
    """Its edge table holds the ends only in names like `a (pp) b`. They get two columns more."""
    first = data[: data.index(b"\n")].decode()[:10_000]
    titles = [title.strip('"') for title in first.split(",")]
    if not {"shared name", "shared interaction"} <= set(titles) or named_ends(titles):
        return None
    text = io.StringIO()
    try:
        header, *rows = csv.reader(io.StringIO(data.decode()))
        at, width = header.index("shared name"), len(header)
    except (csv.Error, ValueError):
        return None
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*header, "source", "target"])
    for row in rows:
        cells = (row + [""] * width)[:width]
        joined = _CYTOSCAPE_NAME.fullmatch(cells[at])
        writer.writerow([*cells, *(joined.groups() if joined else ())])
    return text.getvalue().encode()


def _has_colon_lists(document: Document, start: int, stop: int) -> bool:
    """Are the rows `a: b, c` or `a: [b, c]`, with neighbours that have rows of their own?"""
    heads: set[bytes] = set()
    neighbours: set[bytes] = set()
    has_marks = False
    for row in sample_rows(document, Dialect(), start, stop):
        line = document.data[row.offset : document.next_line(row.offset) - 1].strip()
        if b":" not in line or not (match := _COLON_ROW.fullmatch(line)):
            return False
        heads.add(match[1].strip())
        neighbours.update(map(bytes.strip, (match[2] or b"").split(b",")))
        has_marks = has_marks or b"," in line or line.endswith(b"]")
    return has_marks and not heads.isdisjoint(neighbours)


def _without_colons(data: bytes) -> bytes:
    """The same lists as plain CSV, with every byte where it was."""
    data = re.sub(rb"(?m)^([^:\n]*: +)\[(.*)\]( *)$", rb"\1 \2 \3", data)
    return re.sub(rb"(?m)^([^:\n]*):", rb"\1,", data)
