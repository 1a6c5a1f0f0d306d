"""Reads Pajek networks (.net), and the first network of a project (.paj).

    *Vertices 3
    1 "Ada"
    2 "Bob"
    3 "Cy"
    *Edges
    1 2 0.5
    *Arcs
    2 3

Pajek calls a node a *vertex*, and a directed edge an *arc*. This module puts together what the
others read: `pajek_sections`, `pajek_vertices`, `pajek_edges` and `pajek_fields`.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from coretui.graph.attributes import Attribute
from coretui.graph.fields import Texts
from coretui.graph.names import Names
from coretui.graph.records import Records
from coretui.readers.formats.edge_fields import flag_or_mask
from coretui.readers.formats.naming import choose_names, id_attribute
from coretui.readers.formats.numbered_names import are_too_few_labels, numbers_as_names
from coretui.readers.formats.pajek_edges import SectionSummary, read_listed_edges, read_matrix
from coretui.readers.formats.pajek_fields import fields_of
from coretui.readers.formats.pajek_sections import first_network, sections_of
from coretui.readers.formats.pajek_vertices import (
    Vertices,
    coordinates,
    partitions_and_vectors,
    read_vertices,
)
from coretui.readers.source.document import Document
from coretui.readers.tables.rows import ALL_COMMENTS, NO_COMMENTS, Dialect
from coretui.runtime.kernel import Array

_SIGNATURE = re.compile(
    r"""
    ^ [ \t]* \*
    (?: vertices [ \t]+ \d
      | (?: arcs | edges ) (?: list )? [ \t]* $
    )
    """,
    re.IGNORECASE | re.MULTILINE | re.VERBOSE,
)
_UNDIRECTED_KINDS = ("edges", "edgeslist")


def recognises(document: Document, name: str) -> bool:
    """Return whether the document is Pajek. `name`, the format's name, is not needed here."""
    return "*" in document.head and _SIGNATURE.search(document.head) is not None


def read(document: Document) -> Records:
    all_sections = list(sections_of(document))
    vertex_section, edge_sections = first_network(document, all_sections)
    if vertex_section:
        vertices = read_vertices(document, vertex_section)
    else:
        vertices = Vertices(declared=None, first_mode=0, labels={})
    if not edge_sections:
        document.warn("there is no section of arcs or edges; the file may be cut short")

    dialect = _edge_dialect(vertices)
    listed = [section for section in edge_sections if section.kind != "matrix"]
    ids, listed_edges, summaries = read_listed_edges(document, listed, vertices, dialect)
    parts = [listed_edges]
    for section in edge_sections:
        if section.kind == "matrix":
            edges = read_matrix(document, section, vertices)
            parts.append(edges)
            summary = SectionSummary(section, len(edges), has_weights=True, has_relations=False)
            summaries.append(summary)

    names, attributes = _names_and_labels(document, ids, vertices)
    if vertex_section:
        attributes |= coordinates(document, vertex_section, ids)
        _add_under_unused_names(
            attributes, partitions_and_vectors(document, all_sections, len(ids))
        )
    ends = np.concatenate(parts)
    return Records(
        ends,
        names,
        one_way=_one_way(summaries),
        fields=fields_of(document, summaries, dialect),
        attributes=attributes,
        is_left=_first_side(ids, ends, vertices),
    )


def _first_side(ids: Array, ends: Array, vertices: Vertices) -> Array | None:
    """Return a mask of the first mode, if the heading declares one and all edges leave it."""
    if not vertices.first_mode:
        return None
    is_left = ids <= vertices.first_mode
    joins_the_sides = is_left[ends[:, 0]] != is_left[ends[:, 1]]
    return is_left if joins_the_sides.all() else None


def _edge_dialect(vertices: Vertices) -> Dialect:
    """Return how to split lines of edges. If `#tag` is a label, # does not start a comment."""
    has_hashtags = any(label.startswith("#") for label in vertices.labels.values())
    return Dialect(comments=NO_COMMENTS if has_hashtags else ALL_COMMENTS)


def _names_and_labels(
    document: Document, ids: Array, vertices: Vertices
) -> tuple[Sequence[str], dict[str, Attribute]]:
    """Return the name of each vertex and, if there are labels, the attributes `id` and `label`."""
    if not any(vertices.labels.values()):
        return Names.of_integers(ids), {}
    if are_too_few_labels(len(vertices.labels), len(ids)):
        names_by_id = numbers_as_names(document, ids, has_labels=True)
        return names_by_id, {"label": _labels_of_few(ids, vertices.labels)}
    labels = [vertices.labels.get(id) for id in ids.tolist()]
    id_texts = list(map(str, ids.tolist()))
    names = choose_names(document, id_texts, labels)
    return names, id_attribute(names, id_texts) | {"label": Attribute.of(labels)}


def _labels_of_few(ids: Array, labels: dict[int, str]) -> Attribute:
    """Return the labels as an attribute, with no Python object for a vertex that has no line."""
    codes = np.zeros(len(ids), np.int32)
    listed = Texts.of(["", *labels.values()])
    codes[np.searchsorted(ids, list(labels))] = listed.codes[1:]
    return Attribute.of(Texts(codes, listed.distinct))


def _add_under_unused_names(
    attributes: dict[str, Attribute], further: Iterable[tuple[str, Attribute]]
) -> None:
    """Add each further attribute as the first of 'name', 'name 2' and so on that is not taken."""
    tries: Counter[str] = Counter()
    for name, values in further:
        candidate = name
        while candidate in attributes:
            tries[name] += 1
            candidate = f"{name} {tries[name] + 1}"
        attributes[candidate] = values


def _one_way(summaries: list[SectionSummary]) -> bool | Array:
    """Return which edges are directed, which follows from the section that each is in."""
    is_directed = [summary.section.kind not in _UNDIRECTED_KINDS for summary in summaries]
    edge_counts = [summary.edge_count for summary in summaries]
    return flag_or_mask(np.repeat(np.array(is_directed, bool), edge_counts))
