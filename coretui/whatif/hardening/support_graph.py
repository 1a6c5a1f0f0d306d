"""Holds the shells of a graph while safe edges are added and taken away again.

Exposure is a sum over the coronas: a corona's sensitive edges times the size of its cascade (see
`measures/removal.py`). A cascade stays within one shell, so this graph holds only the edges between
peers. Supporters in higher shells never drop with it, and are only counted.

An edit marks the triggers of the nodes that it supports as *stale*. Only those are counted again.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Graph
from coretui.measures.cores import Cores
from coretui.runtime.kernel import Array, step
from coretui.whatif.hardening.triggers import Triggers

# The entries of `SupportGraph.counters`.
EXPOSURE, WORK, _POOL_USED, _CLOCK, STALE_COUNT = range(5)
LANDMARK, LANDMARK_SIZE, LANDMARK_COUNTED = range(5, 8)
# Each list of peers starts with room for this many new ones. A full list moves to the pool's end.
_ROOM_FOR_NEW_PEERS = 2
_SPARE_POOL_SLOTS = 4096
# A pool that is fuller than this is doubled between two kernel calls, since kernels cannot do that.
_FULLEST_POOL = 0.75


class SupportGraph(NamedTuple):
    """The shells of a graph under edit. Node u's peers are `pool[start[u]:][:peer_count[u]]`."""

    core: Array
    spare: Array
    """How many supporters each node has beyond its core number. With 0, it is vulnerable."""
    is_counted: Array
    """Marks the nodes whose exposure counts."""
    start: Array
    peer_count: Array
    capacity: Array
    pool: Array
    corona_offsets: Array
    corona_members: Array
    """The coronas of the original graph, as in `Triggers`."""
    corona_exposure: Array
    """What each of them, with all its parts, adds to the exposure."""
    trigger_offsets: Array
    triggers: Array
    """Node u's triggers are `triggers[trigger_offsets[u]:trigger_offsets[u + 1]]`."""
    counters: Array
    stale: Array
    """The coronas that edits have touched since the last `keep` or `discard`."""
    is_stale: Array
    recounted: Array
    """The new value of `corona_exposure` for each of `stale`, after `recount`."""
    visited_at: Array
    """The tick of the clock at which a search last reached each node. Then `left` is valid."""
    left: Array
    """The node's spare supporters that have not dropped, or in a search for rises, may rise."""
    grouped_at: Array
    """The tick at which each vulnerable node was last put into a part of its corona."""
    in_landmark: Array
    sets_off_landmark: Array
    """Both mark nodes with the tick of a landmark, which `counting.py` explains."""
    state: Array
    queue: Array
    stack: Array


def new_support_graph(
    graph: Graph, cores: Cores, triggers: Triggers, is_counted: Array
) -> SupportGraph:
    """Return the shells of a graph without new edges, with their exposure counted."""
    node_count = graph.node_count
    corona_count = len(triggers.corona_exposure)
    start, peer_count, pool = _peer_lists(graph, cores.core)
    counters = np.zeros(LANDMARK_COUNTED + 1, np.int64)
    counters[EXPOSURE] = triggers.corona_exposure.sum()
    counters[_POOL_USED] = peer_count.sum() + _ROOM_FOR_NEW_PEERS * node_count
    return SupportGraph(
        core=cores.core,
        spare=cores.support - cores.core,
        is_counted=is_counted.copy(),
        start=start,
        peer_count=peer_count,
        capacity=peer_count + _ROOM_FOR_NEW_PEERS,
        pool=pool,
        corona_offsets=triggers.corona_offsets,
        corona_members=triggers.corona_members,
        corona_exposure=triggers.corona_exposure.copy(),
        trigger_offsets=triggers.offsets,
        triggers=triggers.coronas,
        counters=counters,
        stale=np.empty(corona_count, np.int32),
        is_stale=np.zeros(corona_count, bool),
        recounted=np.empty(corona_count, np.int64),
        visited_at=np.zeros(node_count, np.int64),
        left=np.empty(node_count, np.int32),
        grouped_at=np.zeros(node_count, np.int64),
        in_landmark=np.zeros(node_count, np.int64),
        sets_off_landmark=np.zeros(node_count, np.int64),
        state=np.empty(node_count, np.uint8),
        queue=np.empty(node_count, np.uint32),
        stack=np.empty(node_count, np.uint32),
    )


def _peer_lists(graph: Graph, core: Array) -> tuple[Array, Array, Array]:
    """Return where each node's peers start in a pool, how many they are, and that pool."""
    owners = graph.slot_owners()
    neighbours = graph.adjacency.neighbours
    is_peer = core[owners] == core[neighbours]
    owners = owners[is_peer]
    peer_count = np.bincount(owners, minlength=graph.node_count)
    room = peer_count + _ROOM_FOR_NEW_PEERS
    # Lists that outgrow their room move into the pool's second half.
    pool = np.empty(2 * int(room.sum()) + _SPARE_POOL_SLOTS, np.uint32)
    slots = np.arange(len(owners)) + _ROOM_FOR_NEW_PEERS * owners.astype(np.int64)
    pool[slots] = neighbours[is_peer]
    return np.cumsum(room) - room, peer_count, pool


def with_spare_pool(graph: SupportGraph) -> SupportGraph:
    """Return the same graph, with a larger pool if its own is nearly full."""
    if graph.counters[_POOL_USED] <= _FULLEST_POOL * len(graph.pool):
        return graph
    return graph._replace(pool=np.concatenate((graph.pool, np.empty_like(graph.pool))))


@step
def peer_slots(graph: SupportGraph, node: int) -> range:
    """Return where in the pool the node's peers are, and count going through them as work."""
    graph.counters[WORK] += graph.peer_count[node] + 1
    return range(graph.start[node], graph.start[node] + graph.peer_count[node])


@step
def tick(graph: SupportGraph) -> int:
    """Return a number that marks the nodes of a new search, so that no marks need clearing."""
    graph.counters[_CLOCK] += 1
    return graph.counters[_CLOCK]


# Editing. Edits change the graph at once, but not the exposure: `recount` gives its new value, and
# `keep` adopts that. To reject edits instead, undo them and call `discard`.


@step
def add_support(graph: SupportGraph, node: int, amount: int) -> None:
    """Give a node one more supporter or one fewer, and mark its triggers as stale."""
    graph.spare[node] += amount
    graph.counters[WORK] += graph.trigger_offsets[node + 1] - graph.trigger_offsets[node]
    for corona in graph.triggers[graph.trigger_offsets[node] : graph.trigger_offsets[node + 1]]:
        if not graph.is_stale[corona]:
            graph.is_stale[corona] = True
            graph.stale[graph.counters[STALE_COUNT]] = corona
            graph.counters[STALE_COUNT] += 1


@step
def make_room(graph: SupportGraph, node: int) -> bool:
    """Make room for one more peer of a node, and say whether the pool had enough.

    Room is never given back. So edges that were once in the graph together always fit again.
    """
    peer_count = graph.peer_count[node]
    if peer_count < graph.capacity[node]:
        return True
    new_start = graph.counters[_POOL_USED]
    capacity = 2 * peer_count
    if new_start + capacity > len(graph.pool):
        return False
    for at in range(peer_count):
        graph.pool[new_start + at] = graph.pool[graph.start[node] + at]
    graph.start[node] = new_start
    graph.capacity[node] = capacity
    graph.counters[_POOL_USED] += capacity
    return True


@step
def _link(graph: SupportGraph, node: int, other: int) -> None:
    if graph.core[other] == graph.core[node]:
        graph.pool[graph.start[node] + graph.peer_count[node]] = other
        graph.peer_count[node] += 1
    if graph.core[other] >= graph.core[node]:
        add_support(graph, node, np.int64(1))  # type: ignore[arg-type]


@step
def _unlink(graph: SupportGraph, node: int, other: int) -> None:
    if graph.core[other] == graph.core[node]:
        graph.peer_count[node] -= 1
        last = graph.start[node] + graph.peer_count[node]
        slot = last  # New peers are at the end.
        while graph.pool[slot] != other:
            slot -= 1
        graph.pool[slot] = graph.pool[last]
    if graph.core[other] >= graph.core[node]:
        add_support(graph, node, np.int64(-1))  # type: ignore[arg-type]


@step
def add_edge(graph: SupportGraph, u: int, v: int) -> None:
    """Add an edge, for which `make_room` has been called at both ends."""
    _link(graph, u, v)
    _link(graph, v, u)


@step
def take_edge(graph: SupportGraph, u: int, v: int) -> None:
    """Take away an edge that was added."""
    _unlink(graph, u, v)
    _unlink(graph, v, u)


@step
def keep(graph: SupportGraph) -> None:
    """Adopt the exposure that `recount` has just found."""
    for at in range(graph.counters[STALE_COUNT]):
        corona = graph.stale[at]
        graph.counters[EXPOSURE] += graph.recounted[at] - graph.corona_exposure[corona]
        graph.corona_exposure[corona] = graph.recounted[at]
    discard(graph)


@step
def discard(graph: SupportGraph) -> None:
    """Forget which coronas are stale, once the edits that touched them are undone."""
    for corona in graph.stale[: graph.counters[STALE_COUNT]]:
        graph.is_stale[corona] = False
    graph.counters[STALE_COUNT] = 0
