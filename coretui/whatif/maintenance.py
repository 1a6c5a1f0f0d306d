"""Core numbers kept up to date while edges come and go (Sarıyüce et al., 2013).

One edit moves nodes of a single shell, that of its lower end, and each by exactly one.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Graph
from coretui.measures.cores import Cores
from coretui.runtime.kernel import Array, kernel, step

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
        return self._search.queue[: _insert(self.arrays, self._search, u, v)].copy()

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


@kernel
def _remove(live: Live, fallen: Array, u: int, v: int) -> int:
    """A node falls when its support first goes below k, and stops supporting its shell."""
    k = live.core[u] if live.core[u] < live.core[v] else live.core[v]
    size = head = 0
    for side in range(2):
        node, other = (v, u) if side else (u, v)
        slot = live.start[node]
        while live.pool[slot] != other:
            slot += 1
        live.degree[node] -= 1
        live.pool[slot] = live.pool[live.start[node] + live.degree[node]]
        if live.core[node] == k:
            live.support[node] -= 1
            if live.support[node] < k:
                fallen[size] = node
                size += 1
    while head < size:
        node = fallen[head]
        head += 1
        live.core[node] = k - 1
        _recount_support(live, node)
        for neighbour in live.pool[live.start[node] : live.start[node] + live.degree[node]]:
            if live.core[neighbour] == k:
                live.support[neighbour] -= 1
                if live.support[neighbour] == k - 1:
                    fallen[size] = neighbour
                    size += 1
    return size


@step
def _evict(live: Live, search: _Search, first: int, k: int) -> None:
    search.state[first] = _EVICTED
    search.leaving[0] = first
    height = 1
    while height:
        height -= 1
        node = search.leaving[height]
        for neighbour in live.pool[live.start[node] : live.start[node] + live.degree[node]]:
            if search.state[neighbour] == _KEPT:
                search.hopes[neighbour] -= 1
                if search.hopes[neighbour] == k:
                    search.state[neighbour] = _EVICTED
                    search.leaving[height] = neighbour
                    height += 1


@step
def _explore(live: Live, search: _Search, root: int) -> int:
    """Search the shell from the root, through nodes with support to spare. Returns how many.

    Those left _KEPT each have more than k neighbours that are kept or higher.
    """
    k = live.core[root]
    search.queue[0] = root
    size, head = 1, 0
    while head < size and search.state[root] != _EVICTED:
        node = search.queue[head]
        head += 1
        neighbours = live.pool[live.start[node] : live.start[node] + live.degree[node]]
        hopes = 0
        for other in neighbours:
            may_rise = (live.support[other] > k) & (search.state[other] != _EVICTED)
            hopes += (live.core[other] > k) | ((live.core[other] == k) & may_rise)
        if hopes <= k:
            _evict(live, search, node, k)
            continue
        search.state[node], search.hopes[node] = _KEPT, hopes
        for other in neighbours:
            if live.core[other] == k and live.support[other] > k and search.state[other] == _UNSEEN:
                search.state[other] = _QUEUED
                search.queue[size] = other
                size += 1
    return size


@kernel
def _insert(live: Live, search: _Search, u: int, v: int) -> int:
    for side in range(2):
        node, other = (v, u) if side else (u, v)
        live.pool[live.start[node] + live.degree[node]] = other
        live.degree[node] += 1
        live.support[node] += live.core[other] >= live.core[node]
    root = u if live.core[u] < live.core[v] else v
    k = live.core[root]
    seen = _explore(live, search, root)
    succeeded = search.state[root] == _KEPT
    risen = 0
    for node in search.queue[:seen]:
        if succeeded and search.state[node] == _KEPT:
            live.core[node] = k + 1
            search.queue[risen] = node
            risen += 1
        search.state[node] = _UNSEEN
    for node in search.queue[:risen]:
        for other in live.pool[live.start[node] : live.start[node] + live.degree[node]]:
            live.support[other] += live.core[other] == k + 1
    for node in search.queue[:risen]:
        _recount_support(live, node)
    return risen
