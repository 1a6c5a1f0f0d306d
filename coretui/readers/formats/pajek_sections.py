"""Splits a Pajek file into sections, and finds those that belong to its first network.

A *section* is a heading such as `*Edges`, and the lines up to the next heading. A project file
(.paj) holds several objects, and each may have a `*Vertices` section of its own:

    *Network friends
    *Vertices 2             the network's vertices
    *Edges
    1 2
    *Partition club.clu
    *Vertices 2             the partition's values, one for each vertex
    1
    2
"""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from coretui.readers.source.document import Document
from coretui.readers.tables.numeric_rows import data_lines, quote_line, whole_numbers
from coretui.runtime.errors import quote

PAIR_KINDS = ("arcs", "edges", "links")
"""The sections in which each line is one edge."""
LIST_KINDS = ("arcslist", "edgeslist")
"""The sections in which each line is a vertex and its neighbours."""

_EDGE_KINDS = (*PAIR_KINDS, *LIST_KINDS, "matrix")
# The objects of a project that are not networks.
_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")
_KNOWN_KINDS = ("network", "vertices", *_EDGE_KINDS, *_OTHER_OBJECTS, "description", "end")

_HEADING = re.compile(rb"[ \t]*\*[ \t]*(?P<keyword>[A-Za-z]*)(?P<rest>.*)\n")
# Pajek titles an object with its file's name and its size, as in `club.clu (34)`.
_TITLE_SUFFIX = re.compile(r"(?i)(?:\.(?:clu|vec))?(?: \(\d+\))?$")


class Section(NamedTuple):
    kind: str
    """The heading's keyword in lower case, such as 'vertices'."""
    numbers: list[int]
    """The whole numbers that directly follow the keyword."""
    title: str
    """All the text that follows the keyword."""
    offset: int
    """The byte offset of the heading."""
    start: int
    """The byte offset of the first line below the heading."""
    stop: int
    """The byte offset of the next heading, or of the file's end."""


def sections_of(document: Document) -> Iterator[Section]:
    """Yield all sections of the document, which must have at least one."""
    headings = _headings(document)
    heading = next(headings, None)
    offset, line = next(data_lines(document, "%#"), (0, ""))
    if heading is None:
        raise document.error(f"expected '*Vertices', not {quote(line)}", offset)
    if offset < heading.start():
        document.warn("text before the first section was ignored", offset)
    while heading:
        following = next(headings, None)
        rest = heading["rest"].decode()
        without_comment = rest.partition("%")[0]
        yield Section(
            kind=heading["keyword"].decode().lower(),
            numbers=whole_numbers(without_comment.split(maxsplit=2)),
            title=rest.strip(),
            offset=heading.start(),
            start=heading.end(),
            stop=following.start() if following else len(document.data),
        )
        heading = following


def _headings(document: Document) -> Iterator[re.Match[bytes]]:
    """Yield the heading lines. Only lines that have a star are looked at, for speed."""
    data = document.data
    star = data.find(b"*")
    while star >= 0:
        document.job.check()
        line_start = data.rfind(b"\n", 0, star) + 1
        if heading := _HEADING.match(data, line_start):
            yield heading
        star = data.find(b"*", document.next_line(star))


def first_network(
    document: Document, sections: list[Section]
) -> tuple[Section | None, list[Section]]:
    """Return the first network's `*Vertices` section, if it has one, and its sections of edges."""
    vertices = None
    edges: list[Section] = []
    previous_kind = ""
    for section in sections:
        kind = section.kind
        is_network_vertices = kind == "vertices" and previous_kind not in _OTHER_OBJECTS
        if (is_network_vertices and vertices) or (kind == "network" and (vertices or edges)):
            document.warn("another network starts; only the first was read", section.offset)
            break
        if is_network_vertices:
            vertices = section
        elif kind in _EDGE_KINDS:
            edges.append(section)
        elif kind not in _KNOWN_KINDS:
            line = quote_line(document, section.offset)
            raise document.error(f"the section {line} is not supported", section.offset)
        previous_kind = kind
    return vertices, edges


def value_sections(sections: list[Section]) -> Iterator[tuple[str, Section]]:
    """Yield the name and the section of values of each partition and vector of the first network.

    The file does not say which network they belong to. They count as the first one's if it has
    their size, and no other network before them does.
    """
    networks_by_size: Counter[int | None] = Counter()
    for position, section in enumerate(sections):
        if section.kind != "vertices":
            continue
        size = section.numbers[0] if section.numbers else None
        owner = sections[position - 1] if position else None
        if owner is None or owner.kind not in _OTHER_OBJECTS:
            networks_by_size[size] += 1
            continue
        fits_only_first = networks_by_size[size] == 1 and next(iter(networks_by_size)) == size
        if owner.kind in ("partition", "vector") and fits_only_first:
            name = _TITLE_SUFFIX.sub("", owner.title.strip('"'))
            yield name or owner.kind, section
