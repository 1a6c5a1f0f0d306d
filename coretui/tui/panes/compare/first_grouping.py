"""Picks the attribute that the nodes are grouped by, until the user chooses one."""

import numpy as np

from coretui.analysis.columns import attribute_titles
from coretui.graph.attributes import Attribute
from coretui.graph.simple import Graph
from coretui.runtime.kernel import Array

WITHOUT_CATEGORY = "component"
"""The column to group by if no attribute looks like a category."""

# Samples of about these sizes keep the app's start quick, however large the graph is.
_NODES_SAMPLED = 5000
_EDGES_SAMPLED = 5000


def first_grouping(graph: Graph) -> str:
    """Return the name of the category whose groups the edges follow most closely.

    That is the one with the highest modularity. So a blog's party wins over the directory that
    listed it, however many values each has. Of equals, a text wins, and then the earlier one.
    """
    attributes = attribute_titles(graph)
    categories = [title for title in attributes if _is_category(attributes[title])]
    if not categories:
        return WITHOUT_CATEGORY
    categories.sort(key=lambda title: attributes[title].kind != "text")
    if not graph.edge_count:
        return categories[0]
    edges = _sample_of_edges(graph)
    return max(categories, key=lambda title: _modularity(attributes[title].values[edges]))


def _is_category(attribute: Attribute) -> bool:
    """Return whether an attribute is no measurement, and has several values that repeat."""
    if attribute.kind == "number":
        return False
    stride = 1 + len(attribute.values) // _NODES_SAMPLED
    sample = attribute.values[::stride]
    return 1 < len(np.unique(sample)) <= len(sample) / 2


def _sample_of_edges(graph: Graph) -> Array:
    """Return pairs of nodes, taken at even steps from the lists of neighbours."""
    offsets, neighbours = graph.adjacency
    stride = 1 + len(neighbours) // _EDGES_SAMPLED
    slots = np.arange(0, len(neighbours), stride)
    sources = np.searchsorted(offsets, slots, side="right") - 1
    return np.column_stack((sources, neighbours[slots]))


def _modularity(end_values: Array) -> float:
    """Return the share of edges within a group, less the share that chance would put there.

    `end_values` has a row for each edge, with the values of its two ends. NaN is in no group.
    """
    share_within = np.mean(end_values[:, 0] == end_values[:, 1])
    _, ends_in_group = np.unique(end_values[~np.isnan(end_values)], return_counts=True)
    share_by_chance = np.sum((ends_in_group / end_values.size) ** 2)
    return float(share_within - share_by_chance)
