"""Keeps core numbers up to date under edits, by the traversal algorithm (Sarıyüce et al., 2013).

A node's *support* is the number of its neighbours whose core number is at least its own. The
invariant is that every node of core number k has a support of k or more.

An edit moves each other node by at most one. An edit of an edge moves nodes of a single shell,
that of its lower end; an edit of a node may move some in every shell where it has neighbours.

- After a removal, a node whose support is below k drops to k - 1. It then no longer supports its
  old shell, so more nodes may drop. This is the *cascade*.
- After an insertion, only a node with support above k can rise. A search goes through such nodes
  and takes them as *candidates*. It evicts any that has at most k neighbours which are higher or
  may still rise. The candidates that remain support each other at k + 1, and all rise.
"""

from typing import Any, NamedTuple

import numpy as np

from coretui.graph.simple import Graph
from coretui.measures.cores import Cores
from coretui.runtime.kernel import Array, kernel, step

GONE = -1
"""The core number of a removed node."""
ANCHORED = 2**30
"""The core number of an anchored node, which is never peeled and so supports every neighbour."""
# An anchor's support. It stays above ANCHORED however many neighbours go, and fits an int32.
_ENDLESS_SUPPORT = ANCHORED + ANCHORED // 2
# The states of a node in the search for rises.
_UNSEEN, _QUEUED, _CANDIDATE, _EVICTED = range(4)
# The pool starts with a quarter to spare and this much more, so that few edits make it grow.
_SPARE_POOL_SLOTS = 1024

as_int64: Any = np.int64
"""Casts an argument of a step, which numba would compile again for a constant or a narrower int."""


class LiveArrays(NamedTuple):
    """An editable graph, in which u's unsorted neighbours are `pool[start[u]:][:degree[u]]`."""

    start: Array
    degree: Array
    pool: Array
    core: Array
    support: Array


class _Search(NamedTuple):
    """Scratch for one edit, with an entry per node in each array."""

    state: Array
    """All _UNSEEN between edits."""
    possible_support: Array
    """For a candidate, the number of its neighbours that are higher or may still rise."""
    queue: Array
    """The nodes to visit. After an edit, it starts with the nodes that moved."""
    eviction_stack: Array


def has_core(core: Array) -> Array:
    """Return a mask of the nodes that are neither removed nor anchored."""
    return (core != GONE) & (core != ANCHORED)


class LiveGraph:
    """A private, editable copy of a graph with its cores. Callers check that edits are possible."""

    def __init__(self, graph: Graph, cores: Cores) -> None:
        offsets, neighbours = graph.adjacency
        self._used = len(neighbours)
        """How much of the pool is given out."""
        self._capacity = graph.degree.copy()
        """How many neighbours each node has room for in the pool."""
        pool = np.empty(self._used + self._used // 4 + _SPARE_POOL_SLOTS, np.uint32)
        pool[: self._used] = neighbours
        self.arrays = LiveArrays(
            offsets[:-1].copy(), graph.degree.copy(), pool, cores.core.copy(), cores.support.copy()
        )
        self._search = _Search(
            state=np.zeros(graph.node_count, np.uint8),
            possible_support=np.empty(graph.node_count, np.int32),
            queue=np.empty(graph.node_count, np.int32),
            eviction_stack=np.empty(graph.node_count, np.int32),
        )

    @property
    def core(self) -> Array:
        return self.arrays.core

    def neighbours(self, node: int) -> Array:
        start = self.arrays.start[node]
        return self.arrays.pool[start : start + self.arrays.degree[node]]

    def has_edge(self, u: int, v: int) -> bool:
        if self.arrays.degree[v] < self.arrays.degree[u]:
            return u in self.neighbours(v)
        return v in self.neighbours(u)

    def remove(self, u: int, v: int) -> Array:
        """Remove an edge, and return the nodes that drop."""
        drop_count = _remove_edge(self.arrays, self._search.queue, u, v)
        return self._moved_nodes(drop_count)

    def insert(self, u: int, v: int) -> Array:
        """Insert an edge, and return the nodes that rise."""
        self._make_room(u)
        self._make_room(v)
        root_count = _insert_edge(self.arrays, self._search.queue, u, v)
        return self._raise_from_roots(root_count)

    def remove_node(self, node: int) -> Array:
        """Remove a node, and return the others that drop."""
        drop_count = _remove_node(self.arrays, self._search.queue, node)
        return self._moved_nodes(drop_count)

    def anchor(self, node: int) -> Array:
        """Anchor a node, and return the others that rise."""
        root_count = _anchor(self.arrays, self._search, node)
        return self._raise_from_roots(root_count)

    def _raise_from_roots(self, root_count: int) -> Array:
        """Search from the first nodes in the queue, raise all that can rise, and return those."""
        rise_count = _raise_candidates(self.arrays, self._search, root_count) if root_count else 0
        return self._moved_nodes(rise_count)

    def _moved_nodes(self, count: int) -> Array:
        return self._search.queue[:count].copy()

    def _make_room(self, node: int) -> None:
        """Make room for one more neighbour: a full list moves to the pool's end, twice as large."""
        if self.arrays.degree[node] < self._capacity[node]:
            return
        neighbours = self.neighbours(node)
        capacity = 2 * len(neighbours) + 4
        if self._used + capacity > len(self.arrays.pool):
            grown = np.pad(self.arrays.pool, (0, self._used // 2 + capacity))
            self.arrays = self.arrays._replace(pool=grown)
        self.arrays.pool[self._used : self._used + len(neighbours)] = neighbours
        self.arrays.start[node] = self._used
        self._capacity[node] = capacity
        self._used += capacity


@step
def _recount_support(live: LiveArrays, node: int) -> None:
    support = 0
    for neighbour in live.pool[live.start[node] : live.start[node] + live.degree[node]]:
        support += live.core[neighbour] >= live.core[node]
    live.support[node] = support


@step
def _unlink(live: LiveArrays, node: int, other: int, dropping: Array, size: int) -> int:
    """Take `other` from the node's list, and append the node to `dropping` if it must drop.

    `size` is the number of nodes in `dropping`. Return its new value.
    """
    slot = live.start[node]
    while live.pool[slot] != other:
        slot += 1
    live.degree[node] -= 1
    live.pool[slot] = live.pool[live.start[node] + live.degree[node]]
    live.support[node] -= live.core[other] >= live.core[node]
    if live.support[node] >= live.core[node]:
        return size
    dropping[size] = node
    return size + 1


@step
def _cascade(live: LiveArrays, dropping: Array, size: int) -> int:
    """Drop the first `size` nodes of `dropping`, append all that follow them, and count both.

    A node is appended when its support first goes below k, so it is listed only once.
    """
    head = 0
    while head < size:
        node = dropping[head]
        head += 1
        k = live.core[node]
        live.core[node] = k - 1
        _recount_support(live, node)
        for neighbour in live.pool[live.start[node] : live.start[node] + live.degree[node]]:
            if live.core[neighbour] == k:
                live.support[neighbour] -= 1
                if live.support[neighbour] == k - 1:
                    dropping[size] = neighbour
                    size += 1
    return size


@kernel
def _remove_edge(live: LiveArrays, dropping: Array, u: int, v: int) -> int:
    """Remove the edge, list the nodes that drop in `dropping`, and count them."""
    size = _unlink(live, u, v, dropping, as_int64(0))
    size = _unlink(live, v, u, dropping, size)
    return _cascade(live, dropping, size)


@kernel
def _remove_node(live: LiveArrays, dropping: Array, node: int) -> int:
    """Remove the node, list the others that drop in `dropping`, and count them."""
    size = as_int64(0)
    for neighbour in live.pool[live.start[node] : live.start[node] + live.degree[node]]:
        size = _unlink(live, as_int64(neighbour), node, dropping, size)
    live.core[node] = GONE
    live.degree[node] = 0
    live.support[node] = 0
    return _cascade(live, dropping, size)


@step
def _evict(live: LiveArrays, search: _Search, first: int) -> None:
    """Evict a node that cannot rise, and then every candidate that is left with too few others."""
    k = live.core[first]
    search.state[first] = _EVICTED
    search.eviction_stack[0] = first
    height = 1
    while height:
        height -= 1
        node = search.eviction_stack[height]
        for neighbour in live.pool[live.start[node] : live.start[node] + live.degree[node]]:
            if search.state[neighbour] == _CANDIDATE and live.core[neighbour] == k:
                search.possible_support[neighbour] -= 1
                if search.possible_support[neighbour] == k:
                    search.state[neighbour] = _EVICTED
                    search.eviction_stack[height] = neighbour
                    height += 1


@step
def _find_candidates(live: LiveArrays, search: _Search, root_count: int) -> int:
    """Search breadth first from the roots, which begin the queue. Return the queue's length.

    Afterwards, each candidate has more than k neighbours that are candidates or higher. The one
    exception is a lone root that is evicted: then no node rises, and the search stops at once.
    """
    size = root_count
    head = 0
    while head < size and (root_count > 1 or search.state[search.queue[0]] != _EVICTED):
        node = search.queue[head]
        head += 1
        k = live.core[node]
        neighbours = live.pool[live.start[node] : live.start[node] + live.degree[node]]
        possible_support = 0
        for other in neighbours:
            may_rise = (live.support[other] > k) & (search.state[other] != _EVICTED)
            possible_support += (live.core[other] > k) | ((live.core[other] == k) & may_rise)
        if possible_support <= k:
            _evict(live, search, node)
            continue
        search.state[node] = _CANDIDATE
        search.possible_support[node] = possible_support
        for other in neighbours:
            if live.core[other] == k and live.support[other] > k and search.state[other] == _UNSEEN:
                search.state[other] = _QUEUED
                search.queue[size] = other
                size += 1
    return size


@kernel
def _raise_candidates(live: LiveArrays, search: _Search, root_count: int) -> int:
    """Raise all that can rise from the queued roots, list them in the queue, and count them."""
    seen_count = _find_candidates(live, search, root_count)
    is_complete = root_count > 1 or search.state[search.queue[0]] == _CANDIDATE
    rise_count = 0
    for node in search.queue[:seen_count]:
        if is_complete and search.state[node] == _CANDIDATE:
            live.core[node] += 1
            search.queue[rise_count] = node
            rise_count += 1
        search.state[node] = _UNSEEN
    # A risen node becomes a supporter of its neighbours in its new shell.
    for node in search.queue[:rise_count]:
        for other in live.pool[live.start[node] : live.start[node] + live.degree[node]]:
            live.support[other] += live.core[other] == live.core[node]
    for node in search.queue[:rise_count]:
        _recount_support(live, node)
    return rise_count


@step
def _link(live: LiveArrays, node: int, other: int) -> None:
    """Append `other` to the node's list, which must have room for it."""
    live.pool[live.start[node] + live.degree[node]] = other
    live.degree[node] += 1
    live.support[node] += live.core[other] >= live.core[node]


@kernel
def _insert_edge(live: LiveArrays, roots: Array, u: int, v: int) -> int:
    """Insert the edge, list the nodes that a rise may start from in `roots`, and count them.

    That is the edge's lower end, or no node if both ends are anchored.
    """
    _link(live, u, v)
    _link(live, v, u)
    roots[0] = u if live.core[u] < live.core[v] else v
    return 1 if live.core[roots[0]] < ANCHORED else 0


@kernel
def _anchor(live: LiveArrays, search: _Search, node: int) -> int:
    """Anchor the node, queue the neighbours that a rise may start from, and count them."""
    old_core = live.core[node]
    live.core[node] = ANCHORED
    live.support[node] = _ENDLESS_SUPPORT
    root_count = 0
    for other in live.pool[live.start[node] : live.start[node] + live.degree[node]]:
        live.support[other] += live.core[other] > old_core
        if old_core <= live.core[other] < ANCHORED and live.support[other] > live.core[other]:
            search.state[other] = _QUEUED
            search.queue[root_count] = other
            root_count += 1
    return root_count
