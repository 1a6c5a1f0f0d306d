"""Tests whether new edges are safe: whether every node keeps its core number.

If any core has grown, take the lowest that has. Its new members come from the shell just below it,
and one of them is the lower end of a new edge. So only the lower ends need to be tested.
"""

from coretui.runtime.kernel import step
from coretui.whatif.hardening.support_graph import SupportGraph, peer_slots, tick

# The states of a node in the search for rises.
_QUEUED, _CANDIDATE, _EVICTED = range(3)


@step
def would_rise(graph: SupportGraph, root: int) -> bool:
    """Say whether the edges that were added raise a node, the lower end of one of them.

    This is the search of `whatif/maintenance.py`. Only a node with a spare supporter can rise. The
    search takes such nodes as candidates, and evicts any that could not keep one if only candidates
    and unvisited nodes rose. The root rises just if it is never evicted.
    """
    now = tick(graph)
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
