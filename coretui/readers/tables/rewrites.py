"""Rewrites tables that have a notation of their own, so that the row splitter can take them.

Every line keeps its number, so that errors still point into the user's file.
"""

import csv
import io
import re
from typing import NamedTuple

from coretui.readers.source.document import Document
from coretui.readers.tables.rows import Dialect
from coretui.readers.tables.separators import sample_rows
from coretui.readers.tables.vocabulary import named_ends

# Only the start of a file is checked for a notation, so that other files are not slowed down.
_DOUBLE_COLON_LINES_CHECKED = 50
_BYTES_CHECKED_FOR_SEPARATORS = 200
_LONGEST_CYTOSCAPE_HEADER = 10_000
_TNTP_ROWS_MEASURED = 50

_COLON_ROW = re.compile(rb"(?P<node>[^:,\t]+):(?: ++\[?(?P<neighbours>.*?)\]?)?")
_DOUBLE_COLON_ROWS = re.compile(
    rb"(?:[^\s:,;|]+(?:::[^\s:]+)+\n){1,%d}" % _DOUBLE_COLON_LINES_CHECKED
)
_PRINTED_NAME = rb"""(?:[^\s,()\[\]'"]+|'[^'"\n]*')"""
_PRINTED_PAIR = re.compile(rb'(?m)^"?[(\[](%s), ?(%s)[)\]]"?,? *$' % (_PRINTED_NAME, _PRINTED_NAME))
_TNTP_METADATA = re.compile(rb"\s*+<(?:[A-Z ]++>.*+\s++(?:~.*+\s++)*+<)+?END OF METADATA>.*")
_CYTOSCAPE_EDGE_NAME = re.compile(r"(?>(.+?) \([^()]*\) )(.+)")


class Rewritten(NamedTuple):
    """The text of a whole document as a plain table."""

    data: bytes
    separator: str
    had_colon_lists: bool = False
    """The rows were written as `a: b, c`, which marks them as an adjacency list."""


def rewrite(document: Document, start: int, stop: int, is_csv: bool) -> Rewritten | None:
    """Return the document as a plain table, or None if it has no special notation.

    The table lies between the offsets `start` and `stop`. `is_csv` says that commas are known to
    separate its cells, which rules out all notations but Cytoscape's.
    """
    if not is_csv and _has_colon_lists(document, start, stop):
        return Rewritten(_colon_lists_as_csv(document.data), ",", had_colon_lists=True)
    if start > 0:
        return None  # The other notations are recognised from the file's first line.
    if is_csv:
        return _rewrite_cytoscape(document.data)
    return (
        _rewrite_tntp(document)
        or _rewrite_double_colons(document.data)
        or _rewrite_printed_pairs(document.data)
        or _rewrite_cytoscape(document.data)
    )


def _rewrite_tntp(document: Document) -> Rewritten | None:
    """Rewrite a road network in the notation of the Transportation Networks collection (TNTP).

    Lines such as `<NUMBER OF NODES> 24` come first. Comments start with ~, and the last one above
    the rows has the titles. Each row starts with its two ends, and stops at a semicolon.
    """
    metadata = _TNTP_METADATA.match(document.data)
    if not metadata:
        return None
    if b"<TOTAL OD FLOW>" in metadata[0]:
        raise document.error("this is a TNTP table of trips; the network is in the _net.tntp file")
    lines = document.data[metadata.end() :].split(b"\n")
    rows = [b"\t".join(line.partition(b"~")[0].partition(b";")[0].split()) for line in lines]
    first = next((index for index, row in enumerate(rows) if row), None)
    if first is None:
        raise document.error("there are no edges below its metadata")

    if rows[first][:1].isdigit():
        comments = [line for line in lines[:first] if line.strip()]
        header = comments[-1] if comments else b""
        header_index = first - 1
    else:
        header = lines[first]
        header_index = first
    header = header.strip(b"~; \t")
    titles = [title.strip() for title in header.split(b"\t" if b"\t" in header else None)]
    widest = max(row.count(b"\t") + 1 for row in rows[header_index + 1 :][:_TNTP_ROWS_MEASURED])
    other_titles = titles[2:] if len(titles) == widest else []
    if not other_titles:
        other_titles = [b"col%d" % number for number in range(3, widest + 1)]
    rows[header_index] = b"\t".join([b"source", b"target", *other_titles])
    return Rewritten(b"\n" * metadata[0].count(b"\n") + b"\n".join(rows), "\t")


def _rewrite_double_colons(data: bytes) -> Rewritten | None:
    """Rewrite rows like `1::3::5`, as MovieLens has them. `Gene::7<tab>Gene::9` is left alone."""
    match = _DOUBLE_COLON_ROWS.match(data)
    if not match:
        return None
    if match.end() < len(data) and match[0].count(b"\n") < _DOUBLE_COLON_LINES_CHECKED:
        return None
    if re.search(b"[,;|]", data[:_BYTES_CHECKED_FOR_SEPARATORS]):
        return None
    return Rewritten(data.replace(b"::", b"\t"), "\t")


def _rewrite_printed_pairs(data: bytes) -> Rewritten | None:
    """Rewrite a file with one `(a, b)` on each line, perhaps below a one-word title."""

    def as_csv_row(pair: re.Match[bytes]) -> bytes:
        return b'"%s","%s"' % (pair[1].strip(b"'"), pair[2].strip(b"'"))

    title = re.match(rb"\w+\n", data)
    start = title.end() if title else 0
    if not _PRINTED_PAIR.match(data, start):
        return None
    text, pair_count = _PRINTED_PAIR.subn(as_csv_row, data[start:])
    lines = text.split(b"\n")
    if pair_count != len(lines) - lines.count(b""):
        return None
    header = b"from,to\n" if title else b""
    return Rewritten(header + text, ",")


def _rewrite_cytoscape(data: bytes) -> Rewritten | None:
    """Add `source` and `target` to Cytoscape's edge table, which only has names like `a (pp) b`."""
    first_line = data[: data.index(b"\n")].decode()[:_LONGEST_CYTOSCAPE_HEADER]
    titles = [title.strip('"') for title in first_line.split(",")]
    if not {"shared name", "shared interaction"} <= set(titles) or named_ends(titles):
        return None
    try:
        header, *rows = csv.reader(io.StringIO(data.decode()))
        name_column = header.index("shared name")
    except (csv.Error, ValueError):
        return None

    width = len(header)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*header, "source", "target"])
    for row in rows:
        cells = (row + [""] * width)[:width]
        edge_name = _CYTOSCAPE_EDGE_NAME.fullmatch(cells[name_column])
        if edge_name:
            cells.extend(edge_name.groups())
        writer.writerow(cells)
    return Rewritten(text.getvalue().encode(), ",")


def _has_colon_lists(document: Document, start: int, stop: int) -> bool:
    """Return whether the rows are `a: b, c` or `a: [b, c]`, and some neighbour has a row too."""
    nodes: set[bytes] = set()
    neighbours: set[bytes] = set()
    has_commas_or_brackets = False
    for row in sample_rows(document, Dialect(), start, stop):
        line = document.data[row.offset : document.next_line(row.offset)].strip()
        match = _COLON_ROW.fullmatch(line) if b":" in line else None
        if not match:
            return False
        nodes.add(match["node"].strip())
        listed = match["neighbours"] or b""
        neighbours.update(name.strip() for name in listed.split(b","))
        if b"," in line or line.endswith(b"]"):
            has_commas_or_brackets = True
    return has_commas_or_brackets and not nodes.isdisjoint(neighbours)


def _colon_lists_as_csv(data: bytes) -> bytes:
    """Turn each row's brackets into spaces and its colon into a comma. No byte moves."""
    without_brackets = re.sub(rb"(?m)^([^:\n]*: +)\[(.*)\]( *)$", rb"\1 \2 \3", data)
    return re.sub(rb"(?m)^([^:\n]*):", rb"\1,", without_brackets)
