"""Keeps a graph's exposure exact while safe edges are added and taken away again.

Exposure is a sum over the coronas: a corona's sensitive edges times the size of its cascade (see
`measures/removal.py`). A cascade stays within one shell, so this graph holds only the edges between
peers. Supporters in higher shells never drop with it, and are only counted.

A new supporter for node u can change only those coronas of the original graph whose cascade reached
u, its *triggers*. They are listed once. After an edit only they are *recounted*. A corona may by
then have split into smaller ones, which count as its parts.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency, Graph
from coretui.measures.cores import Cores
from coretui.measures.removal import (
    CascadeScratch,
    Coronas,
    Removal,
    new_cascade_scratch,
    run_cascade,
)
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.memory import require_memory

# The entries of `SupportGraph.counters`.
EXPOSURE, WORK, _POOL_USED, _CLOCK, _STALE_COUNT = range(5)
# Each list of peers starts with room for this many new ones. A full list moves to the pool's end.
_ROOM_FOR_NEW_PEERS = 2
_SPARE_POOL_SLOTS = 4096
_BYTES_PER_TRIGGER = 16  # Two lists of nodes and coronas, and the order that sorts them.
# The states of a node in the search for rises.
_QUEUED, _CANDIDATE, _EVICTED = range(3)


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
    """The coronas of the original graph, as in `Coronas`."""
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
    state: Array
    queue: Array
    stack: Array


def new_support_graph(
    graph: Graph, cores: Cores, removal: Removal, is_counted: Array, job: Job
) -> SupportGraph:
    """Return the shells of a graph without new edges, with their exposure counted."""
    node_count = graph.node_count
    coronas = removal.coronas
    corona_count = len(coronas.cascade_size)
    start, peer_count, pool = _peer_lists(graph, cores.core)
    trigger_offsets, triggers, counted_sizes = _triggers(graph, cores, coronas, is_counted, job)
    corona_exposure = coronas.sensitive_edges * counted_sizes
    counters = np.zeros(_STALE_COUNT + 1, np.int64)
    counters[EXPOSURE] = corona_exposure.sum()
    counters[_POOL_USED] = peer_count.sum() + _ROOM_FOR_NEW_PEERS * node_count
    return SupportGraph(
        core=cores.core,
        spare=cores.support - cores.core,
        is_counted=is_counted.copy(),
        start=start,
        peer_count=peer_count,
        capacity=peer_count + _ROOM_FOR_NEW_PEERS,
        pool=pool,
        corona_offsets=coronas.offsets,
        corona_members=coronas.members,
        corona_exposure=corona_exposure,
        trigger_offsets=trigger_offsets,
        triggers=triggers,
        counters=counters,
        stale=np.empty(corona_count, np.int32),
        is_stale=np.zeros(corona_count, bool),
        recounted=np.empty(corona_count, np.int64),
        visited_at=np.zeros(node_count, np.int64),
        left=np.empty(node_count, np.int32),
        grouped_at=np.zeros(node_count, np.int64),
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
    pool[np.arange(len(owners)) + _ROOM_FOR_NEW_PEERS * owners.astype(np.int64)] = neighbours[
        is_peer
    ]
    return np.cumsum(room) - room, peer_count, pool


def _triggers(
    graph: Graph, cores: Cores, coronas: Coronas, is_counted: Array, job: Job
) -> tuple[Array, Array, Array]:
    """Return each node's triggers as offsets and a list, and each cascade's counted nodes.

    A corona whose cascade has no counted node adds nothing to the exposure, and is left out.
    """
    sizes = coronas.cascade_size.astype(np.int64)
    require_memory(_BYTES_PER_TRIGGER * int(sizes.sum()), "listing this graph's cascades")
    offsets = np.append(0, np.cumsum(sizes))
    dropped = np.empty(offsets[-1], np.uint32)
    job.with_scratch(
        "cascades",
        len(sizes),
        lambda: new_cascade_scratch(graph.node_count),
        lambda scratch, first, end: _list_cascades(
            graph.adjacency, cores, coronas, scratch, offsets, dropped, first, end
        ),
    )
    corona_of = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    counted_sizes = np.bincount(corona_of[is_counted[dropped]], minlength=len(sizes))
    matters = counted_sizes[corona_of] > 0
    dropped = dropped[matters]
    trigger_counts = np.bincount(dropped, minlength=graph.node_count)
    triggers = corona_of[matters][np.argsort(dropped, kind="stable")]
    return np.append(0, np.cumsum(trigger_counts)), triggers, counted_sizes


@kernel
def _list_cascades(
    adjacency: Adjacency,
    cores: Cores,
    coronas: Coronas,
    scratch: CascadeScratch,
    offsets: Array,
    dropped: Array,
    first: int,
    end: int,
) -> None:
    """Write the nodes of each corona's cascade to `dropped`, from that corona's offset on."""
    for corona in range(first, end):
        members = coronas.members[coronas.offsets[corona] : coronas.offsets[corona + 1]]
        size = run_cascade(adjacency, cores, members, corona, scratch)
        for at in range(size):
            dropped[offsets[corona] + at] = scratch.dropped[at]


@step
def peer_slots(graph: SupportGraph, node: int) -> range:
    """Return where in the pool the node's peers are, and count going through them as work."""
    graph.counters[WORK] += graph.peer_count[node] + 1
    return range(graph.start[node], graph.start[node] + graph.peer_count[node])


@step
def _tick(graph: SupportGraph) -> int:
    """Return a number that marks the nodes of a new search, so that no marks need clearing."""
    graph.counters[_CLOCK] += 1
    return graph.counters[_CLOCK]


# Editing. Edits change the graph at once, but not the exposure: `recount` gives its new value, and
# `keep` adopts that. To reject edits instead, undo them and call `discard`.


@step
def add_support(graph: SupportGraph, node: int, amount: int) -> None:
    """Give a node one more supporter or one fewer, and mark its triggers as stale."""
    graph.spare[node] += amount
    for corona in graph.triggers[graph.trigger_offsets[node] : graph.trigger_offsets[node + 1]]:
        if not graph.is_stale[corona]:
            graph.is_stale[corona] = True
            graph.stale[graph.counters[_STALE_COUNT]] = corona
            graph.counters[_STALE_COUNT] += 1


@step
def make_room(graph: SupportGraph, node: int) -> bool:
    """Make room for one more peer of a node, and say whether the pool had enough."""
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
def recount(graph: SupportGraph) -> int:
    """Return the exposure with the edits since the last `keep` or `discard`."""
    exposure = graph.counters[EXPOSURE]
    for at in range(graph.counters[_STALE_COUNT]):
        corona = graph.stale[at]
        graph.recounted[at] = _exposure_from(graph, corona)
        exposure += graph.recounted[at] - graph.corona_exposure[corona]
    return exposure


@step
def keep(graph: SupportGraph) -> None:
    """Adopt the exposure that `recount` has just found."""
    for at in range(graph.counters[_STALE_COUNT]):
        corona = graph.stale[at]
        graph.counters[EXPOSURE] += graph.recounted[at] - graph.corona_exposure[corona]
        graph.corona_exposure[corona] = graph.recounted[at]
    discard(graph)


@step
def discard(graph: SupportGraph) -> None:
    """Forget which coronas are stale, once the edits that touched them are undone."""
    for corona in graph.stale[: graph.counters[_STALE_COUNT]]:
        graph.is_stale[corona] = False
    graph.counters[_STALE_COUNT] = 0


@step
def _exposure_from(graph: SupportGraph, corona: int) -> int:
    """Return what the parts of an original corona now add to the exposure."""
    began = _tick(graph)
    exposure = 0
    first = graph.corona_offsets[corona]
    end = graph.corona_offsets[corona + 1]
    graph.counters[WORK] += end - first
    for member in graph.corona_members[first:end]:
        if graph.spare[member] == 0 and graph.grouped_at[member] < began:
            now = _tick(graph)
            size, sensitive_edges = _gather_part(graph, member, now)
            exposure += sensitive_edges * _counted_drops(graph, size, now)
    return exposure


@step
def _gather_part(graph: SupportGraph, first: int, now: int) -> tuple[int, int]:
    """Queue the vulnerable peers connected to one. Count them and their sensitive edges."""
    k = graph.core[first]
    graph.grouped_at[first] = now
    graph.queue[0] = first
    size = 1
    head = 0
    inner_ends = 0
    while head < size:
        member = graph.queue[head]
        head += 1
        for slot in peer_slots(graph, member):
            peer = graph.pool[slot]
            if graph.spare[peer] == 0:
                inner_ends += 1
                if graph.grouped_at[peer] != now:
                    graph.grouped_at[peer] = now
                    graph.queue[size] = peer
                    size += 1
    # Each member has k sensitive edges, but those between two members are seen from both ends.
    return size, k * size - inner_ends // 2


@step
def _counted_drops(graph: SupportGraph, size: int, now: int) -> int:
    """Drop the first `size` nodes of the queue and all that follow, and return how many count."""
    for member in graph.queue[:size]:
        graph.visited_at[member] = now
        graph.left[member] = -1
    counted = 0
    head = 0
    while head < size:
        node = graph.queue[head]
        head += 1
        counted += graph.is_counted[node]
        for slot in peer_slots(graph, node):
            peer = graph.pool[slot]
            if graph.visited_at[peer] != now:
                graph.visited_at[peer] = now
                graph.left[peer] = graph.spare[peer]
            graph.left[peer] -= 1
            if graph.left[peer] == -1:
                graph.queue[size] = peer
                size += 1
    return counted


# Safety


@step
def would_rise(graph: SupportGraph, root: int) -> bool:
    """Say whether the edges that were added raise a node, which is the lower end of the newest.

    This is the search of `whatif/maintenance.py`. Only a node with a spare supporter can rise. The
    search takes such nodes as candidates, and evicts any that could not keep one if only candidates
    and unvisited nodes rose. The root rises just if it is never evicted.
    """
    now = _tick(graph)
    graph.visited_at[root] = now
    graph.state[root] = _QUEUED
    graph.queue[0] = root
    size = 1
    head = 0
    while head < size and graph.state[root] != _EVICTED:
        node = graph.queue[head]
        head += 1
        left = graph.spare[node]
        for slot in peer_slots(graph, node):
            peer = graph.pool[slot]
            is_evicted = graph.visited_at[peer] == now and graph.state[peer] == _EVICTED
            left -= graph.spare[peer] == 0 or is_evicted
        if left <= 0:
            _evict(graph, node, now)
            continue
        graph.state[node] = _CANDIDATE
        graph.left[node] = left
        for slot in peer_slots(graph, node):
            peer = graph.pool[slot]
            if graph.spare[peer] > 0 and graph.visited_at[peer] != now:
                graph.visited_at[peer] = now
                graph.state[peer] = _QUEUED
                graph.queue[size] = peer
                size += 1
    return graph.state[root] != _EVICTED


@step
def _evict(graph: SupportGraph, first: int, now: int) -> None:
    """Evict a node that cannot rise, and then every candidate that is left with too few others."""
    graph.state[first] = _EVICTED
    graph.stack[0] = first
    height = 1
    while height:
        height -= 1
        for slot in peer_slots(graph, graph.stack[height]):
            peer = graph.pool[slot]
            if graph.visited_at[peer] == now and graph.state[peer] == _CANDIDATE:
                graph.left[peer] -= 1
                if graph.left[peer] == 0:
                    graph.state[peer] = _EVICTED
                    graph.stack[height] = peer
                    height += 1
