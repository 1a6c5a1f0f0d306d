"""Shuffles a graph's edges at random, in a way that keeps every node's degree.

A *double-edge swap* takes two edges a - b and c - d, and puts a - d and c - b in their place. A
swap that would make a self-loop or repeat an edge is refused, but still counts as an attempt. Each
swap is then exactly as likely as the one that undoes it. So after enough attempts, every simple
graph with these degrees is equally likely. See Fosdick, Larremore, Nishimura and Ugander,
*Configuring Random Graph Models with Fixed Degree Sequences* (SIAM Review, 2018).

In a two-mode graph a and c are always on the left side, so that every edge still joins the sides.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.simple import Graph, pack_pairs
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.streams import below, new_stream, open_stream, stream_key

# A kernel call makes so many attempts at most, which takes some 20 ms, between checks for cancel.
_ATTEMPTS_PER_CALL = 200_000
# Attempts are drawn in batches, so that the processor can fetch their memory side by side.
_BATCH = 32
# The hash table has at least so many cells for each edge. A fuller one has longer searches.
_CELLS_PER_EDGE = 3
BYTES_PER_EDGE = 2 * 8 + 8 + 2 * 8 * _CELLS_PER_EDGE
"""The most that one shuffler takes for each edge: two lists, its neighbours and its table."""
_EMPTY = 0  # No edge has this key, since it would be a loop at node 0.
_LOW_HALF = 0xFFFFFFFF
# Multiplying by 2^64 divided by the golden ratio spreads keys evenly over the high bits.
_HASH_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


class _State(NamedTuple):
    """The edges as they are now. Each is a key, with one end in each half of an int64.

    The high half has the lower node, or in a two-mode graph the left one.
    """

    edges: Array
    table: Array
    """The same keys in a hash table with linear probing, whose size is a power of two."""
    hash_shift: np.uint64
    """How far a 64-bit hash is shifted to give a cell of the table."""
    is_two_mode: bool
    stream: Array
    draws: Array
    """For each attempt of a batch, the positions of its two edges and which way to join them."""


class Shuffler:
    """One thread's copy of a graph, whose edges can be swapped again and again."""

    def __init__(self, graph: Graph, seed: int) -> None:
        self._offsets = graph.adjacency.offsets
        self._neighbours = np.empty_like(graph.adjacency.neighbours)
        self._key = stream_key(seed, "shuffle")
        self._original = _edge_keys(graph)
        bits = (_CELLS_PER_EDGE * graph.edge_count + 1).bit_length()
        self._state = _State(
            edges=np.empty_like(self._original),
            table=np.empty(2**bits, np.int64),
            hash_shift=np.uint64(64 - bits),
            is_two_mode=graph.is_left is not None,
            stream=new_stream(),
            draws=np.empty((_BATCH, 3), np.int64),
        )

    def start_chain(self, chain: int) -> None:
        """Go back to the original edges. A chain's number and the seed decide all its swaps."""
        self._state.edges[:] = self._original
        self._state.table[:] = _EMPTY
        _start_chain(self._state, self._key, chain)

    def swap(self, attempts: int, job: Job) -> int:
        """Attempt so many swaps, and return how many were made."""
        made = 0
        for done in range(0, attempts, _ATTEMPTS_PER_CALL):
            job.check()
            made += _attempt_swaps(self._state, min(_ATTEMPTS_PER_CALL, attempts - done))
        return made

    def adjacency(self) -> Adjacency:
        """Return the present graph, with unsorted neighbours. It lasts until the next call."""
        _list_neighbours(self._state.edges, self._offsets[:-1].copy(), self._neighbours)
        neighbours = self._neighbours[:]
        # It is read-only like a graph's own, or kernels would be compiled twice.
        neighbours.flags.writeable = False
        return Adjacency(self._offsets, neighbours)


def allows_a_swap(graph: Graph) -> bool:
    """Say whether any other simple graph has the same degrees, and the same sides.

    Write the degrees in falling order as rows of boxes. In a two-mode graph no swap exists just if
    the columns of the left side's diagram are the right side's degrees. Any other graph allows none
    just if it is a *threshold graph*: each column that reaches the diagonal is one longer than the
    row of the same number.
    """
    degree = graph.degree
    if graph.is_left is not None:
        columns = _column_lengths(degree[graph.is_left])
        return not np.array_equal(columns, _falling(degree[~graph.is_left]))
    rows = _falling(degree)
    diagonal = int(np.count_nonzero(rows > np.arange(len(rows))))
    return not np.array_equal(_column_lengths(degree)[:diagonal], rows[:diagonal] + 1)


def _falling(degrees: Array) -> Array:
    """Return the degrees above 0, the highest first."""
    return np.sort(degrees[degrees > 0])[::-1]


def _column_lengths(degrees: Array) -> Array:
    """Return how many of the degrees are at least 1, at least 2, and so on up to the highest."""
    at_least = np.cumsum(np.bincount(degrees)[::-1])[::-1]
    return at_least[1:]


def _edge_keys(graph: Graph) -> Array:
    first, second = graph.edges().T
    if graph.is_left is None:
        return pack_pairs(first, second)
    starts_left = graph.is_left[first]
    return pack_pairs(np.where(starts_left, first, second), np.where(starts_left, second, first))


@step
def _key_of(state: _State, u: int, v: int) -> int:
    """Return an edge's key. In a two-mode graph, u must be its left end."""
    if state.is_two_mode:
        return (u << 32) | v
    return (min(u, v) << 32) | max(u, v)


@step
def _home_cell(state: _State, key: int) -> int:
    """Return the cell of the table where the search for a key starts."""
    return np.int64((np.uint64(key) * _HASH_MULTIPLIER) >> state.hash_shift)  # type: ignore[return-value]


@step
def _find_cell(state: _State, key: int) -> int:
    """Return the cell that holds a key, or else the empty cell where it would go."""
    last = len(state.table) - 1
    cell = _home_cell(state, key)
    while state.table[cell] != _EMPTY and state.table[cell] != key:
        cell = (cell + 1) & last
    return cell


@step
def _remove_key(state: _State, key: int) -> None:
    """Take a key out of the table.

    A search stops at an empty cell. So each later key of the run moves back into the hole, unless
    that would put it before its home cell.
    """
    table = state.table
    last = len(table) - 1
    hole = _find_cell(state, key)
    cell = (hole + 1) & last
    while table[cell] != _EMPTY:
        from_home = (cell - _home_cell(state, table[cell])) & last
        from_hole = (cell - hole) & last
        if from_home >= from_hole:
            table[hole] = table[cell]
            hole = cell
        cell = (cell + 1) & last
    table[hole] = _EMPTY


@step
def _swapped_keys(state: _State, draw: int) -> tuple[int, int]:
    """Return the keys of the two edges that one attempt of the batch would make."""
    first = state.edges[state.draws[draw, 0]]
    second = state.edges[state.draws[draw, 1]]
    a = first >> 32
    b = first & _LOW_HALF
    c = second >> 32
    d = second & _LOW_HALF
    if state.draws[draw, 2]:
        return _key_of(state, a, c), _key_of(state, d, b)
    return _key_of(state, a, d), _key_of(state, c, b)


@step
def _is_loop(key: int) -> bool:
    return (key >> 32) == (key & _LOW_HALF)


@step
def _try_swap(state: _State, draw: int) -> bool:
    """Make one attempt of the batch, and say whether the swap was allowed.

    Drawing one edge twice, or two edges that share a node, gives a loop or an existing edge.
    """
    new_first, new_second = _swapped_keys(state, draw)
    if _is_loop(new_first) or _is_loop(new_second):
        return False
    first_cell = _find_cell(state, new_first)
    if state.table[first_cell] != _EMPTY or state.table[_find_cell(state, new_second)] != _EMPTY:
        return False
    state.table[first_cell] = new_first
    state.table[_find_cell(state, new_second)] = new_second
    first = state.draws[draw, 0]
    second = state.draws[draw, 1]
    _remove_key(state, state.edges[first])
    _remove_key(state, state.edges[second])
    state.edges[first] = new_first
    state.edges[second] = new_second
    return True


@step
def _draw_batch(state: _State, size: int) -> None:
    """Draw a batch of attempts, and read the cells that they will need into the cache.

    On a large graph, waiting for memory is most of the cost. These reads do not depend on each
    other, so the processor waits for all of them at once.
    """
    ways_to_join = 1 if state.is_two_mode else 2
    for draw in range(size):
        state.draws[draw, 0] = below(state.stream, len(state.edges))
        second_and_way = below(state.stream, len(state.edges) * ways_to_join)
        state.draws[draw, 1] = second_and_way >> (ways_to_join - 1)
        state.draws[draw, 2] = second_and_way & (ways_to_join - 1)
    touched = 0
    for draw in range(size):
        touched ^= state.edges[state.draws[draw, 0]] ^ state.edges[state.draws[draw, 1]]
    for draw in range(size):
        new_first, new_second = _swapped_keys(state, draw)
        touched ^= state.table[_home_cell(state, new_first)]
        touched ^= state.table[_home_cell(state, new_second)]
        touched ^= state.table[_home_cell(state, state.edges[state.draws[draw, 0]])]
        touched ^= state.table[_home_cell(state, state.edges[state.draws[draw, 1]])]
    # Storing the result, in the stream's padding, keeps the compiler from leaving the reads out.
    state.stream[1] = touched


@kernel
def _start_chain(state: _State, key: np.uint64, chain: int) -> None:
    """Fill the empty table with the edges, and open the chain's random stream."""
    for edge in state.edges:
        state.table[_find_cell(state, edge)] = edge
    open_stream(state.stream, key, chain, 0)


@kernel
def _attempt_swaps(state: _State, attempts: int) -> int:
    """Attempt so many swaps, and return how many were made."""
    made = 0
    for done in range(0, attempts, _BATCH):
        size = min(_BATCH, attempts - done)
        _draw_batch(state, size)
        for draw in range(size):
            made += _try_swap(state, draw)
    return made


@kernel
def _list_neighbours(edges: Array, next_slot: Array, neighbours: Array) -> None:
    """List each edge at both of its ends. `next_slot` starts at each node's first slot."""
    for edge in edges:
        u = edge >> 32
        v = edge & _LOW_HALF
        neighbours[next_slot[u]] = v
        next_slot[u] += 1
        neighbours[next_slot[v]] = u
        next_slot[v] += 1
