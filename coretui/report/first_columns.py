"""Chooses the columns that a person sees first, in the app and in a report."""

import numpy as np

from coretui.analysis.columns import attribute_titles, measure_names
from coretui.graph.attributes import Attribute
from coretui.graph.simple import Graph

_FIRST_MEASURES = ("core", "dependants", "weak_edges", "knockout", "exposure")
_FIRST_ATTRIBUTES = 2  # Any more would seldom fit beside the measures.
# Drawing programs add these attributes, which say nothing about a node.
_DRAWING_ATTRIBUTES = ("x", "y", "z", "r", "g", "b", "size", "id")
_NAMES_SAMPLED = 50


def first_columns(graph: Graph) -> list[str]:
    """Return the columns to show at first: the main measures, and two of the user's own.

    Nodes that are only numbered get one of those beside the number. Other names leave no room for
    it there: it would push the last measures off a narrow screen.
    """
    texts = []
    numbers = []
    for title, attribute in attribute_titles(graph).items():
        if title in _DRAWING_ATTRIBUTES or _repeats_names(attribute, graph):
            continue
        if attribute.kind == "text":
            texts.append(title)
        else:
            numbers.append(title)
    own = [*texts, *numbers][:_FIRST_ATTRIBUTES]
    measures = measure_names(_FIRST_MEASURES, graph)
    if graph.names.numeric:
        return [*own[:1], *measures, *own[1:]]
    return [*measures, *own]


def _repeats_names(attribute: Attribute, graph: Graph) -> bool:
    """Say whether an attribute only repeats the nodes' names, judging by a sample of the nodes."""
    sample = np.arange(0, graph.node_count, 1 + graph.node_count // _NAMES_SAMPLED)
    cells = [str(cell) for cell in attribute.take(sample).cells()]
    return cells == graph.names.take(sample)
