"""Counts the exposure again after edits, by running the cascades of the stale coronas.

New supporters may have split a corona of the original graph into smaller ones, its *parts*.

In some graphs, thousands of coronas set off the same large cascade. So the latest large cascade is
kept as a *landmark*. A cascade that reaches a node which is known to set off the landmark contains
all of it, and only the drops beyond it are left to be found.
"""

from coretui.runtime.kernel import step
from coretui.whatif.hardening.support_graph import (
    EXPOSURE,
    LANDMARK,
    LANDMARK_COUNTED,
    LANDMARK_SIZE,
    STALE_COUNT,
    WORK,
    SupportGraph,
    peer_slots,
    tick,
)

# A smaller cascade is as quick to run again as to share.
_SMALLEST_LANDMARK = 32
_REACHED_LANDMARK = -1


@step
def recount(graph: SupportGraph) -> int:
    """Return the exposure with the edits since the last `keep` or `discard`."""
    graph.counters[LANDMARK] = tick(graph)  # No node has this mark, so the landmark is empty.
    graph.counters[LANDMARK_SIZE] = 0
    exposure = graph.counters[EXPOSURE]
    for at in range(graph.counters[STALE_COUNT]):
        corona = graph.stale[at]
        graph.recounted[at] = _exposure_from(graph, corona)
        exposure += graph.recounted[at] - graph.corona_exposure[corona]
    return exposure


@step
def _exposure_from(graph: SupportGraph, corona: int) -> int:
    """Return what the parts of an original corona now add to the exposure."""
    began = tick(graph)
    exposure = 0
    first = graph.corona_offsets[corona]
    end = graph.corona_offsets[corona + 1]
    graph.counters[WORK] += end - first
    for member in graph.corona_members[first:end]:
        if graph.spare[member] == 0 and graph.grouped_at[member] < began:
            now = tick(graph)
            size, sensitive_edges = _gather_part(graph, member, now)
            exposure += sensitive_edges * _counted_drops(graph, size)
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
def _counted_drops(graph: SupportGraph, part_size: int) -> int:
    """Return how many counted nodes drop with the part that is at the start of the queue."""
    size = _run_cascade(graph, part_size)
    if size == _REACHED_LANDMARK:
        _mark_as_setting_off(graph, part_size)
        size = _run_beyond_landmark(graph, part_size)
        return graph.counters[LANDMARK_COUNTED] + _count_queued(graph, size)
    counted = _count_queued(graph, size)
    # A much smaller cascade must not displace the landmark, which would be dear to find again.
    if size >= max(_SMALLEST_LANDMARK, graph.counters[LANDMARK_SIZE] // 2):
        graph.counters[LANDMARK] = tick(graph)
        graph.counters[LANDMARK_SIZE] = size
        graph.counters[LANDMARK_COUNTED] = counted
        for node in graph.queue[:size]:
            graph.in_landmark[node] = graph.counters[LANDMARK]
        _mark_as_setting_off(graph, part_size)
    return counted


@step
def _mark_as_setting_off(graph: SupportGraph, part_size: int) -> None:
    for member in graph.queue[:part_size]:
        graph.sets_off_landmark[member] = graph.counters[LANDMARK]


@step
def _count_queued(graph: SupportGraph, size: int) -> int:
    counted = 0
    for node in graph.queue[:size]:
        counted += graph.is_counted[node]
    return counted


@step
def _drop_queued(graph: SupportGraph, size: int) -> int:
    """Begin a cascade in which the first nodes of the queue have dropped, and return its tick."""
    now = tick(graph)
    for member in graph.queue[:size]:
        graph.visited_at[member] = now
        graph.left[member] = -1
    return now


@step
def _run_cascade(graph: SupportGraph, size: int) -> int:
    """Queue all that drop with the queue's first nodes. Return its size, or _REACHED_LANDMARK."""
    now = _drop_queued(graph, size)
    landmark = graph.counters[LANDMARK]
    head = 0
    while head < size:
        node = graph.queue[head]
        head += 1
        if graph.sets_off_landmark[node] == landmark:
            return _REACHED_LANDMARK
        for slot in peer_slots(graph, node):
            peer = graph.pool[slot]
            if graph.visited_at[peer] != now:
                graph.visited_at[peer] = now
                graph.left[peer] = graph.spare[peer]
            graph.left[peer] -= 1
            if graph.left[peer] == -1:
                graph.queue[size] = peer
                size += 1
    return size


@step
def _run_beyond_landmark(graph: SupportGraph, size: int) -> int:
    """Queue what drops with a part once the landmark's nodes are gone, and return how many."""
    landmark = graph.counters[LANDMARK]
    if graph.in_landmark[graph.queue[0]] == landmark:
        return 0  # The members of a part drop together, so all of them are in it.
    now = _drop_queued(graph, size)
    head = 0
    while head < size:
        node = graph.queue[head]
        head += 1
        for slot in peer_slots(graph, node):
            peer = graph.pool[slot]
            if graph.in_landmark[peer] == landmark:
                continue
            if graph.visited_at[peer] != now:
                graph.visited_at[peer] = now
                graph.left[peer] = graph.spare[peer]
                for other_slot in peer_slots(graph, peer):
                    graph.left[peer] -= graph.in_landmark[graph.pool[other_slot]] == landmark
            graph.left[peer] -= 1
            if graph.left[peer] == -1:
                graph.queue[size] = peer
                size += 1
    return size
