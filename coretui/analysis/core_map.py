"""What do the cores look like: which stand on which, and where does each node lie?"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.cache import kept
from coretui.analysis.subgraph import Subgraph, with_measures
from coretui.graph.simple import Graph
from coretui.measures.core_tree import WHOLE, CoreTree
from coretui.measures.cores import is_vulnerable
from coretui.measures.ring_layout import FEW_NODES, RingLayout, lay_out_rings
from coretui.measures.sketch import sketch
from coretui.runtime.checks import require_whole
from coretui.runtime.errors import OptionError
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel

MEMBERS_NAMED = 6
_PEAKS_RANKED = 500


class CoreMap(NamedTuple):
    """The core tree, and enough besides that drawing it takes no longer on a large graph."""

    graph: Graph
    tree: CoreTree
    best_known: Array
    """A row per piece: its nodes with the most edges, filled up with -1."""
    peaks: Array
    """The pieces where a tower starts, the most striking first, and at most some hundred.

    A tower is a component or a later sibling, with its first child, that one's first, and so on.
    Each comes after the tower that it stands on.
    """
    peak_count: int
    """How many towers there are in all."""
    components: Array
    """The pieces that stand on the ground."""


class Rings(NamedTuple):
    """One piece's nodes, or all, in rings by core number."""

    graph: Graph
    piece: int
    nodes: Array
    """By falling core number. `core`, `vulnerable`, `layout.x` and `layout.y` match it."""
    core: Array
    vulnerable: Array
    layout: RingLayout
    edges: Array | None
    """Pairs of positions in `nodes`. None where there are too many nodes to draw edges."""
    places: Array | None
    """With `edges`: an (x, y) row per node, from -1 to 1, that shows them better than rings do."""


@dataclass(frozen=True)
class MapRequest(Request[CoreMap]):
    def answer(self, analysis: Analysis, job: Job) -> CoreMap:
        return _core_map(analysis, job)


@dataclass(frozen=True)
class RingsRequest(Request[Rings]):
    piece: int = WHOLE

    def __post_init__(self) -> None:
        require_whole("piece", self.piece, 0)

    def answer(self, analysis: Analysis, job: Job) -> Rings:
        if self.piece == WHOLE:
            return _all_rings(analysis, job)
        return _rings(analysis, job, self.piece)


@dataclass(frozen=True)
class PieceRequest(Request[Subgraph]):
    """One piece as a graph."""

    piece: int

    def __post_init__(self) -> None:
        require_whole("piece", self.piece, 0)

    def answer(self, analysis: Analysis, job: Job) -> Subgraph:
        inside, edges = _nodes_of(analysis.core_tree(job), self.piece), analysis.graph.edges()
        edges = edges[inside[edges].all(axis=1)]
        return with_measures(analysis, job, edges, directed=False, nodes=np.flatnonzero(inside))


def require_piece(tree: CoreTree, piece: int) -> None:
    if not 0 <= piece <= tree.piece_count:
        raise OptionError(f"there is no piece {piece}; the map has 1 to {tree.piece_count}")


def _nodes_of(tree: CoreTree, piece: int) -> Array:
    require_piece(tree, piece)
    return tree.holds(piece)


@kept
def _core_map(analysis: Analysis, job: Job) -> CoreMap:
    graph, tree = analysis.graph, analysis.core_tree(job)
    best_known = np.full((len(tree.parent), MEMBERS_NAMED), -1, np.int32)
    _find_best_known(tree, graph.degree, best_known)
    heads = np.append(1, np.flatnonzero(tree.previous))
    # Height and size both shrink from a tower to one that stands on it.
    height = tree.summit[heads] - tree.k[tree.parent[heads]]
    striking = np.where(heads == 1, np.inf, height * np.cbrt(tree.nodes[heads]))
    ranked = np.argsort(-striking, kind="stable")[:_PEAKS_RANKED]
    peaks = heads[ranked[striking[ranked] > 0]]  # A node without edges has no height.
    components = np.flatnonzero(tree.parent == WHOLE)[1:]
    return CoreMap(graph, tree, best_known, peaks, len(heads), components)


@kept
def _all_rings(analysis: Analysis, job: Job) -> Rings:
    return _rings(analysis, job, WHOLE)


def _rings(analysis: Analysis, job: Job, piece: int) -> Rings:
    graph, cores, tree = analysis.graph, analysis.cores(job), analysis.core_tree(job)
    nodes = cores.peel_order[::-1]
    nodes = nodes[_nodes_of(tree, piece)[nodes]]
    core, component = cores.core[nodes], np.cumsum(tree.parent == WHOLE)[tree.piece[nodes]]
    layout = lay_out_rings(graph.adjacency, nodes, core, component, analysis.seed, job)
    edges = _edges_among(graph, nodes) if len(nodes) <= FEW_NODES else None
    places = None if edges is None else sketch(edges, layout.x, layout.y)
    return Rings(graph, piece, nodes, core, is_vulnerable(cores)[nodes], layout, edges, places)


def _edges_among(graph: Graph, nodes: Array) -> Array:
    is_joined = np.array([np.isin(nodes, graph.neighbours(node)) for node in nodes.tolist()])
    return np.argwhere(np.triu(is_joined))


@kernel
def _find_best_known(tree: CoreTree, degree: Array, best: Array) -> None:
    """Offer each node to its piece and on down, until a piece has enough better ones."""
    room = best.shape[1]
    for node in range(len(degree)):
        piece = tree.piece[node]
        while True:
            at = room
            while at and (best[piece, at - 1] < 0 or degree[best[piece, at - 1]] < degree[node]):
                at -= 1
                if at + 1 < room:
                    best[piece, at + 1] = best[piece, at]
                best[piece, at] = node
            if at == room or piece == WHOLE:
                break
            piece = tree.parent[piece]
