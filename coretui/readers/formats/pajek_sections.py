"""The sections of a Pajek file, and which of them belong to its first network."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from coretui.readers.source.document import Document
from coretui.readers.tables.numeric_rows import data_lines, quote_line, warn_at, whole_numbers
from coretui.runtime.errors import quote

_HEADING = re.compile(rb"[ \t]*\*[ \t]*([A-Za-z]*)(.*)\n")
PAIRS = ("arcs", "edges", "links")
LISTS = ("arcslist", "edgeslist")
_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")
_IGNORED = ("description", "end")
_VALUES_SUFFIX = re.compile(r"(?i)(?:\.(?:clu|vec))?(?: \(\d+\))?$")


class Section(NamedTuple):
    kind: str
    numbers: list[int]
    """Those that follow the keyword."""
    title: str
    """All that follows the keyword."""
    offset: int
    start: int
    stop: int


def _headings(document: Document) -> Iterator[re.Match[bytes]]:
    data, at = document.data, 0
    while (star := data.find(b"*", at)) >= 0:
        document.job.check()
        if match := _HEADING.match(data, data.rfind(b"\n", 0, star) + 1):
            yield match
        at = document.next_line(star)


def sections_of(document: Document) -> Iterator[Section]:
    headings = _headings(document)
    heading = next(headings, None)
    offset, line = next(data_lines(document, "%#"), (0, ""))
    if heading is None:
        raise document.error(f"expected '*Vertices', not {quote(line)}", offset)
    if offset < heading.start():
        warn_at(document, offset, "text before the first section was ignored")
    while heading:
        following = next(headings, None)
        stop = following.start() if following else len(document.data)
        numbers = whole_numbers(heading[2].decode().partition("%")[0].split(maxsplit=2))
        kind, title = heading[1].decode().lower(), heading[2].decode().strip()
        yield Section(kind, numbers, title, heading.start(), heading.end(), stop)
        heading = following


def first_network(
    document: Document, sections: list[Section]
) -> tuple[Section | None, list[Section]]:
    """Its `*Vertices` section, and those that hold its edges."""
    vertices, previous = None, ""
    edges: list[Section] = []
    for section in sections:
        kind = section.kind
        own_vertices = kind == "vertices" and previous not in _OTHER_OBJECTS
        if (own_vertices and vertices) or (kind == "network" and (vertices or edges)):
            warn_at(document, section.offset, "another network starts; only the first was read")
            break
        if own_vertices:
            vertices = section
        elif kind in (*PAIRS, *LISTS, "matrix"):
            edges.append(section)
        elif kind not in ("network", "vertices", *_OTHER_OBJECTS, *_IGNORED):
            line = quote_line(document, section.offset)
            raise document.error(f"the section {line} is not supported", section.offset)
        previous = kind
    return vertices, edges


def vertex_values(sections: list[Section]) -> Iterator[tuple[str, Section]]:
    """The name and the values of each partition and vector that can only be the first network's."""
    networks: list[list[int]] = []
    for previous, section in pairwise([Section("", [], "", 0, 0, 0), *sections]):
        if section.kind != "vertices":
            continue
        size = section.numbers[:1]
        if previous.kind not in _OTHER_OBJECTS:
            networks.append(size)
        elif previous.kind in ("partition", "vector") and networks[:1] == [size]:
            name = _VALUES_SUFFIX.sub("", previous.title.strip('"')) or previous.kind
            if networks.count(size) == 1:
                yield name, section
