"""Finds who rises when one edge is inserted, by a read-only walk along the peeling order.

This follows Zhang, Yu, Zhang and Qin (ICDE 2017). Nodes are named by their position in the peeling
order. Let u be the new edge's earlier end, v its later end, and k = K(u). Only nodes of shell k
from u onwards can rise, and none does without u. The walk peels them again in the same order, but
visits only those that gained a supporter:

- A node's *support* counts the new edge, its earlier tentative neighbours, and its later neighbours
  that have not been ruled out.
- A visited node with support above k becomes *tentative*, and supports its later neighbours.
- Any other is *ruled out*. The tentative nodes that counted on it lose support, and each one that
  is left with k is *evicted*, which takes support from others in turn.

So a tentative node always has k + 1 neighbours that are higher, tentative or not yet decided. When
no node waits any more, the tentative nodes are those that rise.

Take the path 0-1-2, peeled in that order, with k = 1. With the edge (0, 2), each node in turn has
support 2, and all rise. With an edge from 0 to a higher shell, node 2 has support 1 and is ruled
out, which evicts 1 and then 0. The walk then returns 2 as its *horizon*: the last position that had
a part in the failure.
"""

from typing import Any, NamedTuple

import numpy as np

from coretui.measures.insertion.order import RISES, UNKNOWN, Order
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

# These are numpy scalars because numba would compile a step again for each plain constant.
ONE_EDGE: Any = np.int64(1)
HIGHER_SHELL: Any = np.int64(-1)
"""Stands for v when it is in a higher shell than u. All such nodes have the same effect."""

# The states of a node. The last two, and only they, mean that it cannot rise.
UNSEEN, QUEUED, TENTATIVE, EVICTED, RULED_OUT = range(5)
# The entries of `Walk.sizes`.
HEAP_SIZE, SEEN_COUNT, LINK_COUNT = range(3)
_NO_LINK = -1
_NO_HORIZON = -1


class Walk(NamedTuple):
    """One thread's scratch. Between walks, every state is UNSEEN."""

    state: Array
    support: Array
    first_link: Array
    """Per position, the head of a linked list of the earlier nodes that count on its support."""
    next_link: Array
    dependant: Array
    """Per link of those lists, the earlier node."""
    heap: Array
    """The QUEUED positions, as a binary heap with the earliest on top."""
    seen: Array
    """The positions whose state must be reset after the walk."""
    failed: Array
    """A stack of the nodes that cannot rise, and whose support is yet to be withdrawn."""
    sizes: Array
    """How full `heap`, `seen` and the links are. Padded, so that threads share no cache line."""


def new_walk(order: Order) -> Walk:
    node_count = len(order.core)
    link_count = len(order.later)
    return Walk(
        state=np.zeros(node_count, np.uint8),
        support=np.empty(node_count, np.int32),
        first_link=np.empty(node_count, np.int64),
        next_link=np.empty(link_count, np.int64),
        dependant=np.empty(link_count, np.uint32),
        heap=np.empty(node_count, np.uint32),
        seen=np.empty(node_count, np.uint32),
        failed=np.empty(node_count, np.uint32),
        sizes=np.zeros(16, np.int64),
    )


def count_risers(order: Order, pairs: Array, job: Job) -> Array:
    """Return how many nodes would rise for each pair of nodes, none of which is an edge yet."""
    counts = np.zeros(len(pairs), np.int64)
    ones = np.ones(len(order.core), np.int64)
    ends = np.sort(order.position[pairs], axis=1).astype(np.int64)

    def work(walk: Walk, start: int, stop: int) -> None:
        _count_risers(order, walk, ones, ends[start:stop], counts[start:stop])

    job.with_scratch("sizing rises", len(pairs), lambda: new_walk(order), work)
    return counts


@step
def walk_from(order: Order, walk: Walk, u: int, v: int, edges: int) -> int:
    """Try an edge from u to v, and return RISES or the horizon. Call `end_walk` afterwards.

    v is later in u's shell, or HIGHER_SHELL. For one edge, u must have k later neighbours. Towards
    a higher shell u may get several `edges` at once, and then needs that many fewer.
    """
    k = order.core[u]
    gain_support(order, walk, np.uint32(u))  # type: ignore[arg-type]
    walk.support[u] += edges - 1
    if v != HIGHER_SHELL:
        gain_support(order, walk, np.uint32(v))  # type: ignore[arg-type]
    while walk.sizes[HEAP_SIZE]:
        position = pop_earliest(walk)
        known_horizon = _NO_HORIZON
        if repeats_failed_walk(order, walk, position):
            known_horizon = order.verdict[position]
        if walk.support[position] > k and known_horizon < 0:
            walk.state[position] = TENTATIVE
            for later in order.later[order.offsets[position] : order.offsets[position + 1]]:
                gain_support(order, walk, later)
                # This is `add_dependant`, written out so that a first run compiles one step less.
                link = walk.sizes[LINK_COUNT]
                walk.sizes[LINK_COUNT] += 1
                walk.dependant[link] = position
                walk.next_link[link] = walk.first_link[later]
                walk.first_link[later] = link
        else:
            rule_out(order, walk, position, u)
            # u has exactly k + 1 supporters, so it cannot do without v.
            if walk.state[u] != TENTATIVE or (v != HIGHER_SHELL and walk.state[v] >= EVICTED):
                return position if known_horizon < 0 else known_horizon
    return RISES


@step
def weigh_walk(walk: Walk, weights: Array) -> tuple[int, int]:
    """Return the total weight of the tentative nodes, and how many steps the walk took."""
    total = 0
    for position in walk.seen[: walk.sizes[SEEN_COUNT]]:
        total += weights[position] * (walk.state[position] == TENTATIVE)
    return total, walk.sizes[SEEN_COUNT] + walk.sizes[LINK_COUNT]


@step
def end_walk(walk: Walk, bits: Array) -> int:
    """Clear the scratch, and return the union of the tentative nodes' `bits`."""
    union = 0
    for position in walk.seen[: walk.sizes[SEEN_COUNT]]:
        if walk.state[position] == TENTATIVE:
            union |= bits[position]
        walk.state[position] = UNSEEN
    walk.sizes[HEAP_SIZE] = 0
    walk.sizes[SEEN_COUNT] = 0
    walk.sizes[LINK_COUNT] = 0
    return union


@step
def gain_support(order: Order, walk: Walk, position: int) -> None:
    """Give a node one more supporter, and queue it if this is the first that it gains."""
    if walk.state[position] == UNSEEN:
        walk.state[position] = QUEUED
        walk.support[position] = order.later_degree[position]
        walk.first_link[position] = _NO_LINK
        walk.seen[walk.sizes[SEEN_COUNT]] = position
        walk.sizes[SEEN_COUNT] += 1
        # Push it on the heap, and sift it up.
        hole = walk.sizes[HEAP_SIZE]
        walk.sizes[HEAP_SIZE] += 1
        while hole and walk.heap[(hole - 1) >> 1] > position:
            parent = (hole - 1) >> 1
            walk.heap[hole] = walk.heap[parent]
            hole = parent
        walk.heap[hole] = position
    walk.support[position] += 1


@step
def add_dependant(walk: Walk, supporter: int, dependant: int) -> None:
    """Record that a tentative node counts on the support of a later neighbour."""
    link = walk.sizes[LINK_COUNT]
    walk.sizes[LINK_COUNT] += 1
    walk.dependant[link] = dependant
    walk.next_link[link] = walk.first_link[supporter]
    walk.first_link[supporter] = link


@step
def pop_earliest(walk: Walk) -> int:
    """Remove the earliest position from the heap, and return it."""
    heap = walk.heap
    walk.sizes[HEAP_SIZE] -= 1
    size = walk.sizes[HEAP_SIZE]
    earliest = heap[0]
    last = heap[size]
    hole = 0
    child = 1
    while child < size:
        child += (child + 1 < size) & (heap[child + 1] < heap[child])  # The earlier of the two.
        if last <= heap[child]:
            break
        heap[hole] = heap[child]
        hole = child
        child = 2 * child + 1
    heap[hole] = last
    return earliest


@step
def repeats_failed_walk(order: Order, walk: Walk, position: int) -> bool:
    """Return whether going on from this node would only repeat its own walk, which failed.

    It would if the node gained exactly one supporter, and no queued node lies within its horizon.
    """
    horizon = order.verdict[position]
    return (
        horizon < UNKNOWN
        and walk.support[position] == order.later_degree[position] + 1
        and (walk.sizes[HEAP_SIZE] == 0 or horizon < walk.heap[0])
    )


@step
def rule_out(order: Order, walk: Walk, first: int, u: int) -> None:
    """Mark a node as unable to rise, and evict all that then lack support.

    It stops as soon as u is evicted, since nobody rises then.
    """
    k = order.core[u]
    walk.state[first] = RULED_OUT
    walk.failed[0] = first
    height = np.int64(1)
    while height and walk.state[u] == TENTATIVE:
        height -= 1
        position = walk.failed[height]
        if walk.state[position] == EVICTED:  # It was tentative, so its later neighbours counted it.
            for later in order.later[order.offsets[position] : order.offsets[position + 1]]:
                height = _lose_support(walk, later, k, height)  # type: ignore[arg-type,assignment]
        link = walk.first_link[position]
        while link != _NO_LINK:
            height = _lose_support(walk, walk.dependant[link], k, height)  # type: ignore[arg-type,assignment]
            link = walk.next_link[link]


@step
def _lose_support(walk: Walk, position: int, k: int, height: int) -> int:
    """Take one supporter from a node, evict it if need be, and return the height of `failed`."""
    walk.support[position] -= 1
    if walk.state[position] == TENTATIVE and walk.support[position] <= k:
        walk.state[position] = EVICTED
        walk.failed[height] = position
        return height + 1
    return height


@kernel
def _count_risers(order: Order, walk: Walk, ones: Array, ends: Array, counts: Array) -> None:
    """Fill in `counts` for the rows of `ends`, which are pairs of positions u < v."""
    for row in range(len(counts)):
        u = ends[row, 0]
        v = ends[row, 1]
        if order.later_degree[u] < order.core[u]:
            continue
        far_end = v if order.core[u] == order.core[v] else HIGHER_SHELL
        if walk_from(order, walk, u, far_end, ONE_EDGE) == RISES:
            counts[row] = weigh_walk(walk, ones)[0]
        end_walk(walk, ones)
