"""Which nodes rise when one edge is inserted: a read-only walk along the peeling order.

After Zhang, Yu, Zhang and Qin (ICDE 2017). Let u be the new edge's earlier end and k = K(u).
Only nodes of shell k from u onwards can rise, and none does without u. The walk peels them
again in the same order, visiting only those that gained something:

- A node is *hopeful* if its later neighbours and its earlier hopeful ones exceed k.
- One that is not takes its support from the hopeful nodes around it, which may evict them.

Whoever is still hopeful at the end has k + 1 neighbours that rise or are higher, and rises.
Nodes are named here by their *place* in the peeling order.
"""

from typing import Any, NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency
from coretui.measures.cores import Cores
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

# These are numpy scalars because numba would compile a step again for each plain constant.
ONE_EDGE: Any = np.int64(1)
HIGHER: Any = np.int64(-1)
"""As the far end of the new edge: any node of a higher shell. They all have the same effect."""
RISES = 2**31 - 1
"""As a walk's verdict. Any other is a place beyond which nothing had a part in its failure."""
UNKNOWN = RISES - 1

UNSEEN, WAITING, HOPEFUL, EVICTED, OUT = range(5)
_NO_LINK = -1


class Order(NamedTuple):
    """The graph by places, with only the edges that lead forwards within a shell."""

    place: Array
    """Indexed by node; everything else is indexed by place."""
    core: Array
    later_degree: Array
    offsets: Array
    later: Array
    """Place p's later neighbours in its own shell are `later[offsets[p]:offsets[p + 1]]`."""
    verdict: Array
    """Of the node's walk for an edge to a higher shell. UNKNOWN until someone records it."""


class Walk(NamedTuple):
    """One thread's scratch. `state` is all UNSEEN between walks."""

    state: Array
    support: Array
    first_backer: Array
    """Starts a chain through `next_backer` of the earlier nodes that count on this one."""
    next_backer: Array
    backer: Array
    heap: Array
    seen: Array
    leaving: Array
    sizes: Array
    """How full `heap`, `seen` and the chains are."""


HEAP, SEEN, LINKS = range(3)


def build_order(adjacency: Adjacency, cores: Cores, job: Job) -> Order:
    job.begin("peeling order")
    nodes = cores.peel_order
    place = np.empty(len(nodes), np.int32)
    place[nodes] = np.arange(len(nodes), dtype=np.int32)
    offsets = np.zeros(len(nodes) + 1, np.int64)
    room = np.empty(len(adjacency.neighbours) // 2 + 1, np.uint32)
    verdict = np.full(len(nodes), UNKNOWN, np.int32)
    order = Order(place, cores.core[nodes], cores.later_degree[nodes], offsets, room, verdict)
    shell_end = np.cumsum(np.bincount(cores.core))
    _list_later(adjacency, nodes, shell_end, order)
    return order._replace(later=room[: offsets[-1]])


def short_places(order: Order) -> tuple[Array, Array]:
    """Those with fewer than k later neighbours, and how many more follow each in its shell."""
    short = np.flatnonzero(order.later_degree < order.core)
    shells = order.core[short]
    return short, np.searchsorted(shells, shells, side="right") - 1 - np.arange(len(short))


def new_walk(order: Order) -> Walk:
    node_count, link_count = len(order.place), len(order.later)
    return Walk(
        state=np.zeros(node_count, np.uint8),
        support=np.empty(node_count, np.int32),
        first_backer=np.empty(node_count, np.int64),
        next_backer=np.empty(link_count, np.int64),
        backer=np.empty(link_count, np.uint32),
        heap=np.empty(node_count, np.uint32),
        seen=np.empty(node_count, np.uint32),
        leaving=np.empty(node_count, np.uint32),
        sizes=np.zeros(16, np.int64),
    )


@kernel
def _list_later(adjacency: Adjacency, nodes: Array, shell_end: Array, order: Order) -> None:
    offsets, neighbours = adjacency
    size = 0
    for here in range(len(nodes)):
        node, end = nodes[here], shell_end[order.core[here]]
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            there = order.place[neighbour]
            order.later[size] = there
            size += (here < there) & (there < end)
        order.offsets[here + 1] = size


@step
def pop_earliest(walk: Walk) -> int:
    heap = walk.heap
    walk.sizes[HEAP] -= 1
    size = walk.sizes[HEAP]
    earliest, moved = heap[0], heap[size]
    hole, child = 0, 1
    while child < size:
        child += (child + 1 < size) & (heap[child + 1] < heap[child])
        if moved <= heap[child]:
            break
        heap[hole] = heap[child]
        hole, child = child, 2 * child + 1
    heap[hole] = moved
    return earliest


@step
def gain_support(order: Order, walk: Walk, place: int) -> None:
    """Give a node one earlier supporter, and queue it if this is its first."""
    if walk.state[place] == UNSEEN:
        walk.state[place] = WAITING
        walk.support[place] = order.later_degree[place]
        walk.first_backer[place] = _NO_LINK
        walk.seen[walk.sizes[SEEN]] = place
        walk.sizes[SEEN] += 1
        hole = walk.sizes[HEAP]
        walk.sizes[HEAP] += 1
        while hole and walk.heap[(hole - 1) >> 1] > place:
            walk.heap[hole] = walk.heap[(hole - 1) >> 1]
            hole = (hole - 1) >> 1
        walk.heap[hole] = place
    walk.support[place] += 1


@step
def _lose_support(walk: Walk, place: int, k: int, leaving: int) -> int:
    """Take one supporter from a node. Returns the new height of `walk.leaving`."""
    walk.support[place] -= 1
    if walk.state[place] == HOPEFUL and walk.support[place] <= k:
        walk.state[place] = EVICTED
        walk.leaving[leaving] = place
        return leaving + 1
    return leaving


@step
def rule_out(order: Order, walk: Walk, failed: int, u: int) -> None:
    """A node cannot rise: tell all who counted on it, and so on, unless u is evicted first."""
    k = order.core[u]
    walk.state[failed] = OUT
    walk.leaving[0] = failed
    leaving = np.int64(1)
    while leaving and walk.state[u] == HOPEFUL:
        leaving -= 1
        place = walk.leaving[leaving]
        if walk.state[place] == EVICTED:  # It was hopeful, so its later neighbours counted it.
            for later in order.later[order.offsets[place] : order.offsets[place + 1]]:
                leaving = _lose_support(walk, later, k, leaving)  # type: ignore[arg-type,assignment]
        link = walk.first_backer[place]
        while link != _NO_LINK:
            leaving = _lose_support(walk, walk.backer[link], k, leaving)  # type: ignore[arg-type,assignment]
            link = walk.next_backer[link]


@step
def fails_alone(order: Order, walk: Walk, place: int) -> bool:
    """Would the walk from here repeat this node's own failed walk?

    It would if the node gained exactly one supporter, and nothing else that waits lies within
    the stretch that its own walk covered.
    """
    return (
        order.verdict[place] < UNKNOWN
        and walk.support[place] == order.later_degree[place] + 1
        and (walk.sizes[HEAP] == 0 or order.verdict[place] < walk.heap[0])
    )


@step
def walk_from(order: Order, walk: Walk, u: int, v: int, edges: int) -> int:
    """Insert an edge from u, which has k later neighbours, to v: later in the shell, or HIGHER.

    With HIGHER, u may get several `edges`, and then needs fewer later neighbours.
    Returns the verdict. Call `end_walk` afterwards.
    """
    k = order.core[u]
    gain_support(order, walk, np.uint32(u))  # type: ignore[arg-type]
    walk.support[u] += edges - 1
    if v != HIGHER:
        gain_support(order, walk, np.uint32(v))  # type: ignore[arg-type]
    while walk.sizes[HEAP]:
        place = pop_earliest(walk)
        reach = order.verdict[place] if fails_alone(order, walk, place) else -1
        if walk.support[place] > k and reach < 0:
            walk.state[place] = HOPEFUL
            for later in order.later[order.offsets[place] : order.offsets[place + 1]]:
                gain_support(order, walk, later)
                link = walk.sizes[LINKS]
                walk.sizes[LINKS] += 1
                walk.backer[link] = place
                walk.next_backer[link] = walk.first_backer[later]
                walk.first_backer[later] = link
        else:
            rule_out(order, walk, place, u)
            # u has exactly k + 1 supporters, so it cannot spare v.
            if walk.state[u] != HOPEFUL or (v != HIGHER and walk.state[v] >= EVICTED):
                return place if reach < 0 else reach
    return RISES


@step
def weigh_walk(walk: Walk, weights: Array) -> tuple[int, int]:
    """The hopeful nodes' total weight, and how many steps the walk took."""
    total = 0
    for place in walk.seen[: walk.sizes[SEEN]]:
        total += weights[place] * (walk.state[place] == HOPEFUL)
    return total, walk.sizes[SEEN] + walk.sizes[LINKS]


@step
def end_walk(walk: Walk, labels: Array) -> int:
    """Clear the scratch. Returns the hopeful nodes' `labels`, or-ed together."""
    union = 0
    for place in walk.seen[: walk.sizes[SEEN]]:
        if walk.state[place] == HOPEFUL:
            union |= labels[place]
        walk.state[place] = UNSEEN
    walk.sizes[HEAP] = walk.sizes[SEEN] = walk.sizes[LINKS] = 0
    return union


def count_risers(order: Order, pairs: Array, job: Job) -> Array:
    """For each pair of nodes, not yet joined, how many nodes would rise."""
    counts = np.zeros(len(pairs), np.int64)
    ones = np.ones(len(order.place), np.int64)
    places = np.sort(order.place[pairs], axis=1).astype(np.int64)
    job.with_scratch(
        "sizing rises",
        len(pairs),
        lambda: new_walk(order),
        lambda walk, start, stop: _count_risers(
            order, walk, ones, places[start:stop], counts[start:stop]
        ),
    )
    return counts


@kernel
def _count_risers(order: Order, walk: Walk, ones: Array, places: Array, counts: Array) -> None:
    for row in range(len(counts)):
        u, v = places[row, 0], places[row, 1]
        if order.later_degree[u] < order.core[u]:
            continue
        far_end = v if order.core[u] == order.core[v] else HIGHER
        if walk_from(order, walk, u, far_end, ONE_EDGE) == RISES:
            counts[row] = weigh_walk(walk, ones)[0]
        end_walk(walk, ones)
