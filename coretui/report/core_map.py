"""Turns the core tree into a table, and its pieces, the connected k-cores, into words.

The pieces are numbered depth first from 1, so those inside a piece follow it, up to `tree.last`.
"""

import numpy as np

from coretui.analysis.core_map import CoreMap
from coretui.measures.core_tree import WHOLE_GRAPH, CoreTree
from coretui.report.columns import whole_or_none
from coretui.report.table import ResultTable
from coretui.report.text import fit
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array

# In cells. Longer names are cut, so that several fit in a line.
_LONGEST_NAME = 24
# The largest component. The other components are called islands.
_FIRST_PIECE = 1


def map_table(tree: CoreTree, piece: int = WHOLE_GRAPH) -> ResultTable:
    """Return a row for a piece and for each piece inside it. The whole graph has no row."""
    pieces = np.arange(max(_FIRST_PIECE, piece), tree.last[piece] + 1)
    parents = tree.parent[pieces]
    return ResultTable(
        {
            "id": pieces,
            "parent": whole_or_none(parents, parents == WHOLE_GRAPH),
            "k": tree.k[pieces],
            "nodes": tree.nodes[pieces],
            "vulnerable": tree.vulnerable[pieces],
        }
    )


def piece_filter(tree: CoreTree, piece: int) -> str:
    """Return the filter that lists one piece's nodes."""
    if piece == WHOLE_GRAPH:
        return ""
    last = tree.last[piece]
    if last == piece:
        return f"core_piece={piece}"
    return f"core_piece>={piece} core_piece<={last}"


def piece_title(piece: int) -> str:
    return "Whole graph" if piece == WHOLE_GRAPH else f"Piece {piece}"


def describe_piece(found: CoreMap, piece: int) -> str:
    """Return a piece in words, such as '3-core of 48 nodes, 25% vulnerable (60% overall)'.

    Nodes without edges are not counted. `name_members` says how many there are.
    """
    if piece == WHOLE_GRAPH:
        return _describe_whole_graph(found)
    tree = found.tree
    k = tree.k[piece]
    if not k:
        return "a node without edges"
    nodes = int(tree.nodes[piece])
    text = f"{k}-core of {nodes:,} nodes, {tree.vulnerable[piece] / nodes:.0%} vulnerable"
    if nodes < found.nodes_with_edges:
        text += f" ({_vulnerable_share(found):.0%} overall)"
    if piece != _FIRST_PIECE and tree.parent[piece] == WHOLE_GRAPH:
        text = f"island, {text}"
    if tree.summit[piece] > k:
        text += f", up to core {tree.summit[piece]}"
    return text


def name_members(found: CoreMap, piece: int, ascii_only: bool = False) -> str:
    """Return the names of a piece's nodes with the most edges, and how many more it has.

    For the whole graph it begins with the nodes without edges, so that no screen cuts them off.
    """
    members = found.best_known[piece]
    members = members[members >= 0]

    def listed(nodes: Array) -> str:
        names = found.graph.names.take(nodes)
        return ", ".join(fit(name, _LONGEST_NAME, ascii_only) for name in names)

    if piece == WHOLE_GRAPH and found.without_edges and found.nodes_with_edges:
        hubs = listed(members[found.graph.degree[members] > 0])
        return f"Not counted: {count(found.without_edges, 'node')} without edges. Hubs: {hubs}"
    text = listed(members)
    if others := int(found.tree.nodes[piece]) - len(members):
        text += f" and {others:,} more"
    return text


def _describe_whole_graph(found: CoreMap) -> str:
    if not found.nodes_with_edges:
        return f"{count(found.without_edges, 'node')} without edges"
    nodes = count(found.nodes_with_edges, "node")
    components = count(len(found.components) - found.without_edges, "component")
    max_core = found.tree.summit[WHOLE_GRAPH]
    vulnerable = f"{_vulnerable_share(found):.0%} vulnerable"
    return f"{nodes} in {components}, {vulnerable}, max core {max_core}"


def _vulnerable_share(found: CoreMap) -> float:
    """Return the vulnerable share of all nodes that have an edge."""
    return int(found.tree.vulnerable[WHOLE_GRAPH]) / found.nodes_with_edges
