"""Signs in a finished graph that the file was misread."""

from collections.abc import Iterator

import numpy as np

from coretui.graph.attributes import PLACEHOLDERS
from coretui.graph.simple import Graph
from coretui.readers.tables.vocabulary import is_fraction, is_time
from coretui.runtime.errors import count, quote

_NAMES_JUDGED = 200
_FEWEST_NODES = 6


def signs_of_dense_matrix(graph: Graph) -> Iterator[str]:
    pairs = graph.node_count * (graph.node_count - 1) // 2
    if graph.node_count >= _FEWEST_NODES and graph.edge_count >= 0.9 * pairs:
        share = "every pair" if graph.edge_count == pairs else "nearly every pair"
        yield (
            f"{share} is joined, since any number but 0 is an edge; "
            "keep the strong ones, as with --edges-where 'abs(weight)>0.5'"
        )


def signs_of_wrong_ends(graph: Graph) -> Iterator[str]:
    nodes, degree = graph.node_count, graph.degree
    for name in sorted(PLACEHOLDERS):
        node = graph.names.find(name)
        if node is not None and degree[node] >= max(3, np.median(degree)):
            yield (
                f"{quote(name)} became a node with {count(int(degree[node]), 'neighbour')}, "
                "but may stand for a missing value"
            )
    if nodes < _FEWEST_NODES:
        return
    names = graph.names[:: 1 + nodes // _NAMES_JUDGED]
    # Ten digits are as likely an id as a time.
    odd = [name for name in names if is_fraction(name) or (is_time(name) and not name.isdecimal())]
    if 3 * len(odd) > len(names):
        yield f"nodes have names like {quote(odd[0])}; if those are values, use --columns"
    if degree.max() == 1 and graph.edge_count > 2:
        yield "no node has more than one edge; check the separator and the ends"
