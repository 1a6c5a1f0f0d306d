"""Core numbers kept up to date under edits (Sarıyüce et al., 2013).

An edit moves each other node by at most one. An edge moves nodes of a single shell, that of its
lower end; a node may move some in every shell where it has neighbours.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Graph
from coretui.measures.cores import Cores
from coretui.runtime.kernel import Array, kernel, step

GONE = -1
ANCHORED = 2**30
"""As core numbers. An anchored node is never peeled, so it supports its neighbours at any level."""
_ENDLESS_SUPPORT = ANCHORED + ANCHORED // 2
_UNSEEN, _QUEUED, _KEPT, _EVICTED = range(4)


class Live(NamedTuple):
    """Node u's neighbours, unsorted, are `pool[start[u]:start[u] + degree[u]]`."""

    start: Array
    degree: Array
    pool: Array
    core: Array
    support: Array


class _Search(NamedTuple):
    state: Array
    hopes: Array
    """For a kept node: its neighbours that are higher or may still rise."""
    queue: Array
    leaving: Array


def has_core(core: Array) -> Array:
    """Neither removed nor anchored."""
    return (core != GONE) & (core != ANCHORED)


class LiveGraph:
    """A private, editable copy of a graph. Callers check that each edit is possible."""

    def __init__(self, graph: Graph, cores: Cores) -> None:
        offsets, neighbours = graph.adjacency
        self._used = len(neighbours)
        self._capacity = graph.degree.copy()
        pool = np.empty(self._used + self._used // 4 + 1024, np.uint32)
        pool[: self._used] = neighbours
        self.arrays = Live(
            offsets[:-1].copy(), graph.degree.copy(), pool, cores.core.copy(), cores.support.copy()
        )
        size = graph.node_count
        self._search = _Search(np.zeros(size, np.uint8), *np.empty((3, size), np.int32))

    @property
    def core(self) -> Array:
        return self.arrays.core

    def neighbours(self, node: int) -> Array:
        start = self.arrays.start[node]
        return self.arrays.pool[start : start + self.arrays.degree[node]]

    def has_edge(self, u: int, v: int) -> bool:
        if self.arrays.degree[v] < self.arrays.degree[u]:
            u, v = v, u
        return v in self.neighbours(u)

    def remove(self, u: int, v: int) -> Array:
        """Returns the nodes that drop."""
        return self._search.queue[: _remove(self.arrays, self._search.queue, u, v)].copy()

    def insert(self, u: int, v: int) -> Array:
        """Returns the nodes that rise."""
        self._make_room(u)
        self._make_room(v)
        return self._rising(_link(self.arrays, self._search.queue, u, v))

    def remove_node(self, node: int) -> Array:
        """Returns the others that drop."""
        return self._search.queue[: _remove_node(self.arrays, self._search.queue, node)].copy()

    def anchor(self, node: int) -> Array:
        """Returns the others that rise."""
        return self._rising(_anchor(self.arrays, self._search, node))

    def _rising(self, roots: int) -> Array:
        return self._search.queue[: roots and _raise(self.arrays, self._search, roots)].copy()

    def _make_room(self, node: int) -> None:
        """A full list moves to the end of the pool, with twice the room."""
        if self.arrays.degree[node] < self._capacity[node]:
            return
        neighbours = self.neighbours(node)
        self._capacity[node] = capacity = 2 * len(neighbours) + 4
        if self._used + capacity > len(self.arrays.pool):
            grown = np.pad(self.arrays.pool, (0, self._used // 2 + capacity))
            self.arrays = self.arrays._replace(pool=grown)
        self.arrays.pool[self._used : self._used + len(neighbours)] = neighbours
        self.arrays.start[node] = self._used
        self._used += capacity


@step
def _recount_support(live: Live, node: int) -> None:
    support = 0
    for neighbour in live.pool[live.start[node] : live.start[node] + live.degree[node]]:
        support += live.core[neighbour] >= live.core[node]
    live.support[node] = support


@step
def _unlink(live: Live, node: int, other: int, fallen: Array, size: int) -> int:
    """Take `other` from the node's list. Returns the new size of `fallen`, which it may join."""
    slot = live.start[node]
    while live.pool[slot] != other:
        slot += 1
    live.degree[node] -= 1
    live.pool[slot] = live.pool[live.start[node] + live.degree[node]]
    live.support[node] -= live.core[other] >= live.core[node]
    fallen[size] = node
    return size + (live.support[node] < live.core[node])


@step
def _cascade(live: Live, fallen: Array, size: int) -> int:
    """A node falls when its support first goes below k, and stops supporting its shell."""
    head = 0
    while head < size:
        node = fallen[head]
        head += 1
        k = live.core[node]
        live.core[node] = k - 1
        _recount_support(live, node)
        for neighbour in live.pool[live.start[node] : live.start[node] + live.degree[node]]:
            if live.core[neighbour] == k:
                live.support[neighbour] -= 1
                if live.support[neighbour] == k - 1:
                    fallen[size] = neighbour
                    size += 1
    return size


@kernel
def _remove(live: Live, fallen: Array, u: int, v: int) -> int:
    size = np.int64(0)
    for side in range(2):
        node, other = (v, u) if side else (u, v)
        size = _unlink(live, node, other, fallen, size)  # type: ignore[arg-type,assignment]
    return _cascade(live, fallen, size)  # type: ignore[arg-type]


@kernel
def _remove_node(live: Live, fallen: Array, node: int) -> int:
    size = np.int64(0)
    for other in live.pool[live.start[node] : live.start[node] + live.degree[node]]:
        size = _unlink(live, np.int64(other), node, fallen, size)  # type: ignore[arg-type,assignment]
    live.core[node] = GONE
    live.degree[node] = live.support[node] = 0
    return _cascade(live, fallen, size)  # type: ignore[arg-type]


@step
def _evict(live: Live, search: _Search, first: int) -> None:
    k = live.core[first]
    search.state[first] = _EVICTED
    search.leaving[0] = first
    height = 1
    while height:
        height -= 1
        node = search.leaving[height]
        for neighbour in live.pool[live.start[node] : live.start[node] + live.degree[node]]:
            if search.state[neighbour] == _KEPT and live.core[neighbour] == k:
                search.hopes[neighbour] -= 1
                if search.hopes[neighbour] == k:
                    search.state[neighbour] = _EVICTED
                    search.leaving[height] = neighbour
                    height += 1


@step
def _explore(live: Live, search: _Search, roots: int) -> int:
    """Search the shells from the first `roots` of the queue, through nodes with support to spare.

    Returns how many were seen. Those left _KEPT each have more than k neighbours that are kept or
    higher. If a lone root is evicted nobody rises, and the search stops at once.
    """
    size, head = roots, 0
    while head < size and (roots > 1 or search.state[search.queue[0]] != _EVICTED):
        node = search.queue[head]
        head += 1
        k = live.core[node]
        neighbours = live.pool[live.start[node] : live.start[node] + live.degree[node]]
        hopes = 0
        for other in neighbours:
            may_rise = (live.support[other] > k) & (search.state[other] != _EVICTED)
            hopes += (live.core[other] > k) | ((live.core[other] == k) & may_rise)
        if hopes <= k:
            _evict(live, search, node)
            continue
        search.state[node], search.hopes[node] = _KEPT, hopes
        for other in neighbours:
            if live.core[other] == k and live.support[other] > k and search.state[other] == _UNSEEN:
                search.state[other] = _QUEUED
                search.queue[size] = other
                size += 1
    return size


@kernel
def _raise(live: Live, search: _Search, roots: int) -> int:
    """The roots have support to spare. Leaves those that rise in the queue, and counts them."""
    seen = _explore(live, search, roots)
    succeeded = roots > 1 or search.state[search.queue[0]] == _KEPT
    risen = 0
    for node in search.queue[:seen]:
        if succeeded and search.state[node] == _KEPT:
            live.core[node] += 1
            search.queue[risen] = node
            risen += 1
        search.state[node] = _UNSEEN
    for node in search.queue[:risen]:
        for other in live.pool[live.start[node] : live.start[node] + live.degree[node]]:
            live.support[other] += live.core[other] == live.core[node]
    for node in search.queue[:risen]:
        _recount_support(live, node)
    return risen


@kernel
def _link(live: Live, roots: Array, u: int, v: int) -> int:
    """Returns how many nodes the rise may start from: the lower end, unless it is anchored."""
    for side in range(2):
        node, other = (v, u) if side else (u, v)
        live.pool[live.start[node] + live.degree[node]] = other
        live.degree[node] += 1
        live.support[node] += live.core[other] >= live.core[node]
    roots[0] = u if live.core[u] < live.core[v] else v
    return 1 if live.core[roots[0]] < ANCHORED else 0


@kernel
def _anchor(live: Live, search: _Search, node: int) -> int:
    """Queues the neighbours that the rise may start from, and counts them."""
    roots, k = 0, live.core[node]
    live.core[node], live.support[node] = ANCHORED, _ENDLESS_SUPPORT
    for other in live.pool[live.start[node] : live.start[node] + live.degree[node]]:
        live.support[other] += live.core[other] > k
        if k <= live.core[other] < ANCHORED and live.support[other] > live.core[other]:
            search.state[other] = _QUEUED
            search.queue[roots] = other
            roots += 1
    return roots
