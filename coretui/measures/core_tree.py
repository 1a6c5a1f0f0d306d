"""Builds the core tree: every connected k-core, as a child of the one that contains it.

A *piece* is a connected component of some k-core, at the highest k that gives that set of nodes.
Two pieces are nested or disjoint. For example, two 4-cliques joined by a path through one further
node give a piece with k = 2, which has the two cliques as children with k = 3.

The shells are added to a union-find structure from the highest down. After shell k, its sets are
the components of the k-core. Each set that the shell has touched is a new piece, and is the parent
of the pieces that it has swallowed.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.measures.cores import Cores, is_vulnerable
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

WHOLE_GRAPH = 0
"""The tree's root, whose children are the graph's components. It is no piece itself."""
_NO_PIECE = 0
_NOT_ADDED = -1
# Nodes between checks for cancel.
_CHUNK_NODES = 1 << 16


class CoreTree(NamedTuple):
    """The tree. All arrays but `piece` have one int32 per piece, after one for WHOLE_GRAPH.

    Pieces are numbered depth first, so p and those inside it are `range(p, last[p] + 1)`. Among
    siblings, the one with most nodes comes first, and the others follow by falling `summit`.
    """

    parent: Array
    k: Array
    nodes: Array
    """How many nodes the piece has, with those of the pieces inside it."""
    vulnerable: Array
    """How many of those nodes are vulnerable."""
    summit: Array
    """The highest core number among those nodes."""
    last: Array
    """The highest-numbered piece inside it, or the piece itself if it has no children."""
    previous: Array
    """The sibling before it, or WHOLE_GRAPH if there is none."""
    piece: Array
    """Per node, the innermost piece that holds it. That piece's k is the node's core number."""

    @property
    def piece_count(self) -> int:
        return len(self.parent) - 1

    def holds(self, piece: int) -> Array:
        """Return a mask of the piece's nodes, with those of the pieces inside it."""
        return (self.piece >= piece) & (self.piece <= self.last[piece])

    def following(self, piece: int) -> int:
        """Return the sibling after the piece, or WHOLE_GRAPH if there is none."""
        after = int(self.last[piece]) + 1
        return after if after <= self.last[self.parent[piece]] else WHOLE_GRAPH


class _UnionFind(NamedTuple):
    """Disjoint sets of the nodes added so far.

    An *orphan* is a piece whose set the present shell has touched, and which awaits its parent.
    """

    link: Array
    """Per node, the next node towards its set's root, or _NOT_ADDED."""
    size: Array
    """Per root, how many nodes its set has."""
    piece: Array
    """Per root, the piece that its set is, or _NO_PIECE if the set has grown since."""
    orphans: Array
    orphan_nodes: Array
    """For each of `orphans`, one of its nodes, by which to find the set that it is now in."""


def build_core_tree(adjacency: Adjacency, cores: Cores, job: Job) -> CoreTree:
    """Return the tree of the graph's connected k-cores."""
    node_count = len(cores.core)
    sets = _UnionFind(
        np.full(node_count, _NOT_ADDED, np.int32), *np.zeros((4, node_count), np.int32)
    )
    parent = np.zeros(node_count + 1, np.int32)
    k = np.zeros(node_count + 1, np.int32)
    piece = np.empty(node_count, np.int32)
    shell_sizes = np.bincount(cores.core)
    piece_count = 0
    shell_end = node_count
    job.begin("core tree", node_count)
    for level in np.flatnonzero(shell_sizes)[::-1].tolist():
        shell = cores.peel_order[shell_end - shell_sizes[level] : shell_end]
        shell_end -= len(shell)
        orphan_count = 0
        for start in range(0, len(shell), _CHUNK_NODES):
            chunk = shell[start : start + _CHUNK_NODES]
            orphan_count = _add_nodes(adjacency, sets, chunk, orphan_count)
            job.advance(len(chunk))
        first_new = piece_count + 1
        piece_count = _make_pieces(sets, shell, orphan_count, piece_count, parent, piece)
        k[first_new : piece_count + 1] = level
    used = slice(piece_count + 1)
    return _finish_tree(parent[used], k[used], piece, is_vulnerable(cores))


def _finish_tree(parent: Array, k: Array, piece: Array, node_is_vulnerable: Array) -> CoreTree:
    """Total each piece's subtree, and renumber the pieces depth first.

    They come numbered in the order of their making, in which each is before its parent.
    """
    size = len(parent)
    nodes = np.bincount(piece, minlength=size).astype(np.int32)
    vulnerable = np.bincount(piece[node_is_vulnerable], minlength=size).astype(np.int32)
    summit = k.copy()
    subtree_size = np.ones(size, np.int32)
    _total_subtrees(parent, nodes, vulnerable, summit, subtree_size)

    number = np.zeros(size, np.int32)
    previous = np.zeros(size, np.int32)
    order = _order_siblings(parent, nodes, summit)
    _number_depth_first(order, parent, subtree_size, number, previous)
    old_number = np.empty(size, np.int32)
    old_number[number] = np.arange(size)
    return CoreTree(
        parent=number[parent][old_number],
        k=k[old_number],
        nodes=nodes[old_number],
        vulnerable=vulnerable[old_number],
        summit=summit[old_number],
        last=(number + subtree_size - 1)[old_number],
        previous=previous[old_number],
        piece=number[piece],
    )


def _order_siblings(parent: Array, nodes: Array, summit: Array) -> Array:
    """Return the pieces with siblings side by side in their final order, after their parent."""
    size = len(parent)
    by_size = 1 + np.lexsort((-summit[1:], -nodes[1:]))
    _, first_of_each_parent = np.unique(parent[by_size], return_index=True)
    has_larger_sibling = np.ones(size, bool)
    has_larger_sibling[by_size[first_of_each_parent]] = False
    # Parents were made after their children, so the children of later parents must come first.
    family = np.where(parent == WHOLE_GRAPH, -size, -parent)
    return by_size[np.lexsort((-summit[by_size], has_larger_sibling[by_size], family[by_size]))]


@step
def _find_root(link: Array, node: int) -> int:
    """Return the root of the node's set, and halve the path to it."""
    while link[node] != node:
        link[node] = link[link[node]]
        node = link[node]
    return node


@kernel
def _add_nodes(adjacency: Adjacency, sets: _UnionFind, nodes: Array, orphan_count: int) -> int:
    """Unite each node with the neighbours added before it, and return the new count of orphans."""
    offsets, neighbours = adjacency
    link = sets.link
    size = sets.size
    for node in nodes:
        link[node] = node
        size[node] = 1
        root = node
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            above = link[neighbour]
            if (above < 0) | (above == root):  # It is not added yet, or plainly in the same set.
                continue
            other_root = _find_root(link, above)
            link[neighbour] = other_root
            if other_root == root:
                continue
            if sets.piece[other_root] != _NO_PIECE:
                sets.orphans[orphan_count] = sets.piece[other_root]
                sets.orphan_nodes[orphan_count] = other_root
                sets.piece[other_root] = _NO_PIECE
                orphan_count += 1
            if size[other_root] >= size[root]:
                root, other_root = other_root, root
            link[other_root] = root
            size[root] += size[other_root]
    return orphan_count


@kernel
def _make_pieces(
    sets: _UnionFind, shell: Array, orphan_count: int, piece_count: int, parent: Array, piece: Array
) -> int:
    """Make a piece of each set that the shell has touched, and give the orphans their parents.

    Returns the new count of pieces.
    """
    for node in shell:
        root = _find_root(sets.link, node)
        if sets.piece[root] == _NO_PIECE:
            piece_count += 1
            sets.piece[root] = piece_count
        piece[node] = sets.piece[root]
    for index in range(orphan_count):
        parent[sets.orphans[index]] = sets.piece[_find_root(sets.link, sets.orphan_nodes[index])]
    return piece_count


@kernel
def _total_subtrees(
    parent: Array, nodes: Array, vulnerable: Array, summit: Array, subtree_size: Array
) -> None:
    """Fold each piece's figures into its parent's. Children must come before their parents."""
    for piece in range(1, len(parent)):
        outer = parent[piece]
        nodes[outer] += nodes[piece]
        vulnerable[outer] += vulnerable[piece]
        subtree_size[outer] += subtree_size[piece]
        summit[outer] = max(summit[outer], summit[piece])


@kernel
def _number_depth_first(
    order: Array, parent: Array, subtree_size: Array, number: Array, previous: Array
) -> None:
    """Fill in each piece's depth-first `number`, and that of its `previous` sibling.

    `order` has siblings side by side, after their parent.
    """
    before = _NO_PIECE
    for piece in order:
        if before != _NO_PIECE and parent[before] == parent[piece]:
            number[piece] = number[before] + subtree_size[before]
            previous[piece] = number[before]
        else:
            number[piece] = number[parent[piece]] + 1
        before = piece
