"""Says what an exported part of the graph holds."""

import numpy as np

from coretui.analysis.subgraph import Subgraph
from coretui.runtime.errors import count, quote


def describe_subgraph(part: Subgraph) -> str:
    """Return a line on a part's size beside the whole graph's, and on its weights."""
    graph = part.graph
    nodes = count(graph.node_count, "node")
    edges = count(graph.edge_count, "edge")
    if len(part.nodes) == graph.node_count:
        return f"the graph has all {nodes} and {edges}, {_describe_weights(part)}"
    return (
        f"the graph has {len(part.nodes):,} of {nodes} and {len(part.edges):,} of {edges}, "
        f"{_describe_weights(part)}; the measures are those in the whole graph"
    )


def _describe_weights(part: Subgraph) -> str:
    if part.weights is None:
        return "without weights (`weight` chooses a field for them)"
    text = f"weighted by {quote(part.weights.field)}"
    if unweighted := np.count_nonzero(np.isnan(part.weights.values)):
        text += f" but for {unweighted:,} with no number there"
    return text
