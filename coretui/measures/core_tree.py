"""The core tree: every connected k-core, under the one that contains it.

A *piece* is a distinct connected component of some k-core, at the highest k that gives that set
of nodes. Two pieces are nested or disjoint.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency
from coretui.measures.cores import Cores, is_vulnerable
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

WHOLE = 0
"""The entry for the whole graph, on which the components stand. It is no piece itself."""
_CHUNK_NODES = 1 << 16


class CoreTree(NamedTuple):
    """All arrays but `piece` have one int32 per piece, after one for `WHOLE`.

    Pieces are numbered depth first, so p and those inside it are `range(p, last[p] + 1)`.
    Among siblings the largest comes first, then the others from the tallest down.
    """

    parent: Array
    k: Array
    nodes: Array
    """How many it has, with those of the pieces inside it."""
    vulnerable: Array
    """How many of those nodes are vulnerable."""
    summit: Array
    """The highest core number in it."""
    last: Array
    previous: Array
    """The sibling before it, or `WHOLE`."""
    piece: Array
    """Per node: the innermost piece that holds it. That piece's k is the node's core number."""

    @property
    def piece_count(self) -> int:
        return len(self.parent) - 1

    def holds(self, piece: int) -> Array:
        """A mask of its nodes."""
        return (self.piece >= piece) & (self.piece <= self.last[piece])

    def following(self, piece: int) -> int:
        """The sibling after it, or `WHOLE`."""
        after = int(self.last[piece]) + 1
        return after if after <= self.last[self.parent[piece]] else WHOLE


class _Sets(NamedTuple):
    """Union-find over the nodes added so far. Each set is a component of the present k-core."""

    link: Array
    """Towards the set's root; -1 before the node is added."""
    size: Array
    newest: Array
    """At a root: the set's piece, or `WHOLE` if the set has grown since."""
    outgrown: Array
    """The roots, as they were, of the pieces that the present shell has touched,"""
    orphans: Array
    """and those pieces."""


def build_core_tree(adjacency: Adjacency, cores: Cores, job: Job) -> CoreTree:
    """Add the shells from the highest down. Each set that a shell touches is a new piece."""
    node_count = len(cores.core)
    sets = _Sets(np.full(node_count, -1, np.int32), *np.zeros((4, node_count), np.int32))
    parent, k = np.zeros((2, node_count + 1), np.int32)
    piece = np.empty(node_count, np.int32)
    sizes = np.bincount(cores.core)
    made, stop = 0, node_count
    job.begin("core tree", node_count)
    for level in np.flatnonzero(sizes)[::-1].tolist():
        shell, orphans = cores.peel_order[stop - sizes[level] : stop], 0
        for start in range(0, len(shell), _CHUNK_NODES):
            chunk = shell[start : start + _CHUNK_NODES]
            orphans = _add_nodes(adjacency, sets, chunk, orphans)
            job.advance(len(chunk))
        before, made = made, _close_shell(sets, shell, orphans, made, parent, piece)
        k[before + 1 : made + 1], stop = level, stop - len(shell)
    return _numbered(parent[: made + 1], k[: made + 1], piece, is_vulnerable(cores))


def _numbered(parent: Array, k: Array, piece: Array, vulnerable: Array) -> CoreTree:
    """From pieces in the order of their making, where each comes before its parent."""
    size = len(parent)
    nodes, weak = (
        np.bincount(of, minlength=size).astype(np.int32) for of in (piece, piece[vulnerable])
    )
    summit, span = k.copy(), np.ones(size, np.int32)
    _sum_up(parent, nodes, weak, summit, span)
    by_size = 1 + np.lexsort((-summit[1:], -nodes[1:]))
    is_lesser = np.ones(size, bool)
    is_lesser[by_size[np.unique(parent[by_size], return_index=True)[1]]] = False
    # Parents were made later, so this order has each piece after its parent.
    family = np.where(parent == WHOLE, -size, -parent)
    order = by_size[np.lexsort((-summit[by_size], is_lesser[by_size], family[by_size]))]
    number, previous = np.zeros((2, size), np.int32)
    _number_depth_first(order, parent, span, number, previous)
    made_as = np.empty(size, np.int32)
    made_as[number] = np.arange(size)
    arrays = number[parent], k, nodes, weak, summit, number + span - 1, previous
    return CoreTree._make([*(each[made_as] for each in arrays), number[piece]])


@step
def _root(link: Array, node: int) -> int:
    while link[node] != node:
        link[node] = link[link[node]]
        node = link[node]
    return node


@kernel
def _add_nodes(adjacency: Adjacency, sets: _Sets, nodes: Array, orphans: int) -> int:
    """Join each to the neighbours added before it. Returns the new number of orphans."""
    offsets, neighbours = adjacency
    link, size, newest = sets.link, sets.size, sets.newest
    for node in nodes:
        link[node], size[node], own = node, 1, node
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            above = link[neighbour]
            if (above < 0) | (above == own):
                continue
            other = _root(link, above)
            link[neighbour] = other
            if other == own:
                continue
            if newest[other] != WHOLE:
                sets.outgrown[orphans], sets.orphans[orphans] = other, newest[other]
                newest[other] = WHOLE
                orphans += 1
            if size[other] >= size[own]:
                own, other = other, own
            link[other] = own
            size[own] += size[other]
    return orphans


@kernel
def _close_shell(
    sets: _Sets, shell: Array, orphans: int, made: int, parent: Array, piece: Array
) -> int:
    """Make a piece of each set that has grown. Returns the new number of pieces."""
    for node in shell:
        root = _root(sets.link, node)
        if sets.newest[root] == WHOLE:
            made += 1
            sets.newest[root] = made
        piece[node] = sets.newest[root]
    for at in range(orphans):
        parent[sets.orphans[at]] = sets.newest[_root(sets.link, sets.outgrown[at])]
    return made


@kernel
def _sum_up(parent: Array, nodes: Array, vulnerable: Array, summit: Array, span: Array) -> None:
    for piece in range(1, len(parent)):
        below = parent[piece]
        nodes[below] += nodes[piece]
        vulnerable[below] += vulnerable[piece]
        span[below] += span[piece]
        summit[below] = max(summit[below], summit[piece])


@kernel
def _number_depth_first(
    order: Array, parent: Array, span: Array, number: Array, previous: Array
) -> None:
    """`order` has siblings side by side, after their parent. `span` counts a piece's subtree."""
    before = WHOLE
    for piece in order:
        if before != WHOLE and parent[before] == parent[piece]:
            number[piece], previous[piece] = number[before] + span[before], number[before]
        else:
            number[piece] = number[parent[piece]] + 1
        before = piece
