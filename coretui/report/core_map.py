"""The core tree as a table, and its pieces in words."""

import numpy as np

from coretui.analysis.core_map import CoreMap
from coretui.measures.core_tree import WHOLE, CoreTree
from coretui.report.columns import whole_or_none
from coretui.report.table import ResultTable
from coretui.report.text import fit
from coretui.runtime.errors import count

_LONGEST_NAME = 24


def map_table(tree: CoreTree, piece: int = WHOLE) -> ResultTable:
    """A row for the piece and for each inside it."""
    ids = np.arange(max(1, piece), tree.last[piece] + 1)
    parent = whole_or_none(tree.parent[ids], tree.parent[ids] == WHOLE)
    counts = {name: getattr(tree, name)[ids] for name in ("k", "nodes", "vulnerable")}
    return ResultTable({"id": ids, "parent": parent, **counts})


def piece_filter(tree: CoreTree, piece: int) -> str:
    """The filter that lists one piece's nodes."""
    if piece == WHOLE:
        return ""
    last = tree.last[piece]
    return f"core_piece={piece}" if last == piece else f"core_piece>={piece} core_piece<={last}"


def piece_title(piece: int) -> str:
    return "Whole graph" if piece == WHOLE else f"Piece {piece}"


def describe_piece(found: CoreMap, piece: int) -> str:
    tree = found.tree
    nodes, k, summit = int(tree.nodes[piece]), tree.k[piece], tree.summit[piece]
    weak = f"{tree.vulnerable[piece] / nodes:.0%} vulnerable"
    if piece == WHOLE:
        parts = count(len(found.components), "component")
        return f"{count(nodes, 'node')} in {parts}, {weak}, max core {summit}"
    if not k:
        return "a node without edges"
    kind = "island, " * bool(piece > 1 and tree.parent[piece] == WHOLE)
    rises = f", up to core {summit}" if summit > k else ""
    return f"{kind}{k}-core of {nodes:,} nodes, {weak}{rises}"


def name_members(found: CoreMap, piece: int, ascii_only: bool = False) -> str:
    """Those with the most edges."""
    best = found.best_known[piece]
    names = [
        fit(name, _LONGEST_NAME, ascii_only) for name in found.graph.names.take(best[best >= 0])
    ]
    others = int(found.tree.nodes[piece]) - len(names)
    return ", ".join(names) + f" and {others:,} more" * bool(others)
