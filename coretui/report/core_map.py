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
    """Return a piece in words, such as '3-core of 48 nodes, 25% vulnerable, up to core 9'."""
    tree = found.tree
    nodes = int(tree.nodes[piece])
    k = tree.k[piece]
    highest_core = tree.summit[piece]
    vulnerable = f"{tree.vulnerable[piece] / nodes:.0%} vulnerable"
    if piece == WHOLE_GRAPH:
        components = count(len(found.components), "component")
        return f"{count(nodes, 'node')} in {components}, {vulnerable}, max core {highest_core}"
    if not k:
        return "a node without edges"
    text = f"{k}-core of {nodes:,} nodes, {vulnerable}"
    if piece != _FIRST_PIECE and tree.parent[piece] == WHOLE_GRAPH:
        text = f"island, {text}"
    if highest_core > k:
        text += f", up to core {highest_core}"
    return text


def name_members(found: CoreMap, piece: int, ascii_only: bool = False) -> str:
    """Return the names of a piece's nodes with the most edges, and how many more it has."""
    members = found.best_known[piece]
    names = found.graph.names.take(members[members >= 0])
    text = ", ".join(fit(name, _LONGEST_NAME, ascii_only) for name in names)
    others = int(found.tree.nodes[piece]) - len(names)
    if others:
        text += f" and {others:,} more"
    return text
