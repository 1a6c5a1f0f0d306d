"""Answers the question: which cores stand on which, and where does each node lie?

A *piece* is a connected component of some k-core; see `measures/core_tree.py`. The skyline draws
each piece as a block on the piece that contains it. A *tower* is a stack of such blocks: it starts
at a component or at any piece but the first of its siblings, and goes on through first children.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.cache import kept
from coretui.analysis.subgraph import Subgraph, induced_subgraph
from coretui.graph.simple import Graph
from coretui.measures.core_tree import WHOLE_GRAPH, CoreTree
from coretui.measures.cores import is_vulnerable
from coretui.measures.ring_layout import FEW_NODES, RingLayout, lay_out_rings
from coretui.measures.sketch import sketch
from coretui.runtime.checks import require_whole
from coretui.runtime.errors import OptionError
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.options import check_types, option

MEMBERS_NAMED = 6
"""How many of a piece's nodes are named under the map: about a line's worth."""
_PEAKS_RANKED = 500  # More towers than any screen or figure has room to draw.
_LARGEST_COMPONENT = 1  # Its id as a piece.
_NOBODY = -1


class CoreMap(NamedTuple):
    """The core tree, and enough besides that drawing it takes no longer on a large graph."""

    graph: Graph
    tree: CoreTree
    best_known: Array
    """A row for each piece, with its nodes of the highest degree. Short rows end in -1."""
    peaks: Array
    """The pieces where a tower starts, the most striking first, and at most some hundred.

    Each comes after the tower that it stands on.
    """
    peak_count: int
    """How many towers there are in all."""
    components: Array
    """The pieces that are connected components of the whole graph. A node without edges is one."""
    without_edges: int
    """How many nodes have no edge. No share, and no count that a person reads, includes them."""

    @property
    def nodes_with_edges(self) -> int:
        return self.graph.node_count - self.without_edges


class Rings(NamedTuple):
    """One piece's nodes, or all nodes, laid out in rings by core number."""

    graph: Graph
    piece: int
    nodes: Array
    """The nodes by falling core number. `core`, `vulnerable` and `layout` are in this order."""
    core: Array
    vulnerable: Array
    layout: RingLayout
    edges: Array | None
    """Pairs of positions in `nodes`. None where there are too many nodes to draw edges."""
    positions: Array | None
    """With `edges`: each node's (x, y), from -1 to 1, in a layout that shows the edges better."""


@dataclass(frozen=True)
class MapRequest(Request[CoreMap]):
    """Asks for the map of the cores. The options say what to show of it, and leave it the same."""

    command_name = "map"
    command_settings = ("seed",)

    view: Literal["skyline", "rings"] = option(
        "skyline", "The connected k-cores as towers, or the nodes in rings."
    )
    piece: int = option(WHOLE_GRAPH, "One piece, by its id.", metavar="ID", shown_default="all")

    def __post_init__(self) -> None:
        check_types(self)
        require_whole("`piece`", self.piece, 0)

    def answer(self, analysis: Analysis, job: Job) -> CoreMap:
        _require_piece(analysis.core_tree(job), self.piece)
        return _core_map(analysis, job)


@dataclass(frozen=True)
class RingsRequest(Request[Rings]):
    """Asks for the positions of one piece's nodes, or of all, in rings by core number."""

    piece: int = WHOLE_GRAPH

    def answer(self, analysis: Analysis, job: Job) -> Rings:
        if self.piece == WHOLE_GRAPH:
            return _all_rings(analysis, job)
        return _rings(analysis, job, self.piece)


@dataclass(frozen=True)
class PieceRequest(Request[Subgraph]):
    """Asks for one piece as a graph."""

    piece: int

    def answer(self, analysis: Analysis, job: Job) -> Subgraph:
        return induced_subgraph(analysis, job, _mask_of(analysis.core_tree(job), self.piece))


def _require_piece(tree: CoreTree, piece: int) -> None:
    if not 0 <= piece <= tree.piece_count:
        raise OptionError(f"there is no piece {piece}; the map has 1 to {tree.piece_count}")


def _mask_of(tree: CoreTree, piece: int) -> Array:
    """Return a mask of a piece's nodes, or refuse an id that is no piece's."""
    _require_piece(tree, piece)
    return tree.holds(piece)


@kept
def _core_map(analysis: Analysis, job: Job) -> CoreMap:
    graph = analysis.graph
    tree = analysis.core_tree(job)
    best_known = np.full((len(tree.parent), MEMBERS_NAMED), _NOBODY, np.int32)
    _find_best_known(tree, graph.degree, best_known)
    tower_bases = np.append(_LARGEST_COMPONENT, np.flatnonzero(tree.previous))
    # The entry for the whole graph is its own parent, and comes first.
    components = np.flatnonzero(tree.parent == WHOLE_GRAPH)[1:]
    peaks = _most_striking(tree, tower_bases)
    without_edges = int(np.count_nonzero(graph.degree == 0))
    return CoreMap(graph, tree, best_known, peaks, len(tower_bases), components, without_edges)


def _most_striking(tree: CoreTree, tower_bases: Array) -> Array:
    """Rank towers by their height and, less so, their size. The largest component comes first.

    Both shrink from a tower to one that stands on it, so no tower comes before its support.
    """
    height = tree.summit[tower_bases] - tree.k[tree.parent[tower_bases]]
    score = height * np.cbrt(tree.nodes[tower_bases])
    score[tower_bases == _LARGEST_COMPONENT] = np.inf
    ranked = np.argsort(-score, kind="stable")[:_PEAKS_RANKED]
    # A node without edges is a component of no height.
    return tower_bases[ranked[score[ranked] > 0]]


@kept
def _all_rings(analysis: Analysis, job: Job) -> Rings:
    return _rings(analysis, job, WHOLE_GRAPH)


def _rings(analysis: Analysis, job: Job, piece: int) -> Rings:
    graph = analysis.graph
    cores = analysis.cores(job)
    tree = analysis.core_tree(job)
    nodes = cores.peel_order[::-1]
    nodes = nodes[_mask_of(tree, piece)[nodes]]
    core = cores.core[nodes]
    # Pieces are numbered depth first, so each belongs to the last component before it.
    component_of_piece = np.cumsum(tree.parent == WHOLE_GRAPH)
    component = component_of_piece[tree.piece[nodes]]
    layout = lay_out_rings(graph.adjacency, nodes, core, component, analysis.seed, job)
    edges = None
    positions = None
    if len(nodes) <= FEW_NODES:
        edges = _edges_among(graph, nodes)
        positions = sketch(edges, layout.x, layout.y)
    return Rings(graph, piece, nodes, core, is_vulnerable(cores)[nodes], layout, edges, positions)


def _edges_among(graph: Graph, nodes: Array) -> Array:
    """Return the edges among a few nodes, as pairs of positions in `nodes`."""
    is_joined = np.array([np.isin(nodes, graph.neighbours(node)) for node in nodes.tolist()])
    return np.argwhere(np.triu(is_joined))


@kernel
def _find_best_known(tree: CoreTree, degree: Array, best: Array) -> None:
    """Fill each piece's row of `best` with its nodes of the highest degree.

    A node is offered to its own piece, and then to each piece around that. Once a piece has enough
    better nodes, so have all the pieces around it.
    """
    for node in range(len(degree)):
        piece = tree.piece[node]
        while _insert_by_degree(best, piece, node, degree) and piece != WHOLE_GRAPH:
            piece = tree.parent[piece]


@step
def _insert_by_degree(best: Array, piece: int, node: int, degree: Array) -> bool:
    """Insert a node into a piece's row, which is sorted by falling degree. Say if it found room."""
    room = best.shape[1]
    at = room
    while at > 0:
        ahead = best[piece, at - 1]
        if ahead != _NOBODY and degree[ahead] >= degree[node]:
            break
        if at < room:
            best[piece, at] = ahead
        at -= 1
        best[piece, at] = node
    return at < room
