"""Times igraph's core decomposition, the peer that most suites compare with."""

import igraph

from benchmarks.harness import Timer, call_timer
from coretui.graph.simple import Graph

IGRAPH_CORENESS = "igraph `coreness`"


def coreness_timer(graph: Graph) -> Timer:
    """Return a timer of igraph's core numbers. Copying the graph into igraph is not timed."""
    network = igraph.Graph(graph.node_count, graph.edges())
    return call_timer(network.coreness)
