"""Finds the nodes of a `TrialGraph` that can rise, by a walk along its order of ranks.

This is order-based core maintenance (Zhang, Yu, Zhang and Qin, ICDE 2017). The walk peels a level
k again in the order of rank, but examines only the nodes that have a *new supporter*: one that an
edit gave them, or an earlier neighbour that may rise. A node's *possible support* is the number of
its neighbours that are higher, are candidates, or are still to be examined.

- If that is above k, the node becomes a *candidate*, and a new supporter of its later neighbours.
- If not, it is *ruled out*. Candidates that counted on it may then have to be ruled out in turn.
  Those get ranks just after it, where a fresh peeling would put them, so the order stays valid.

The candidates that remain at the end each have k + 1 neighbours that rise or are higher, and rise.
"""

from coretui.runtime.kernel import Array, step
from coretui.whatif.maintenance import GONE, as_int64
from coretui.whatif.planner.trial_graph import VISIT_WORK, TrialGraph, neighbour_slots, save_node

UNSEEN, _QUEUED, CANDIDATE, _RULED_OUT = range(4)
"""The states of a node in the walk. The first two have not been examined yet."""
# The smallest gap between two ranks, relative to their size: well above a float's precision.
_SMALLEST_GAP = 1e-13


@step
def may_rise(graph: TrialGraph, node: int) -> bool:
    """Return whether the node is present and below its ceiling."""
    return bool(GONE < graph.level[node] < graph.nodes[node].ceiling)


@step
def _is_ahead(graph: TrialGraph, node: int, rank: float) -> bool:
    """Return whether the walk, now at that rank of the node's level, may still examine the node."""
    is_unexamined = graph.visits[node].state <= _QUEUED
    is_below_ceiling = graph.level[node] < graph.nodes[node].ceiling
    return bool(is_unexamined & is_below_ceiling & (graph.nodes[node].rank >= rank))


@step
def add_supporter(graph: TrialGraph, node: int) -> None:
    """Count a new supporter for the node, and queue the node for the walk if it is not yet."""
    graph.visits[node].new_supporters += 1
    if graph.visits[node].state == UNSEEN:
        graph.visits[node].state = _QUEUED
        _heap_push(graph, node)


@step
def _heap_push(graph: TrialGraph, node: int) -> None:
    """Add a node to the binary heap, which has the lowest rank on top."""
    counters = graph.counters[0]
    heap, nodes = graph.heap, graph.nodes
    hole = counters.heap_size
    counters.heap_size += 1
    while hole:
        parent = (hole - 1) >> 1
        if nodes[heap[parent]].rank <= nodes[node].rank:
            break
        heap[hole] = heap[parent]
        hole = parent
    heap[hole] = node
    counters.work += VISIT_WORK


@step
def _heap_pop(graph: TrialGraph) -> int:
    """Remove the node of the lowest rank from the heap, and return it."""
    heap, nodes = graph.heap, graph.nodes
    graph.counters[0].heap_size -= 1
    size = graph.counters[0].heap_size
    earliest = heap[0]
    sinking = heap[size]
    hole = 0
    child = 1
    while child < size:
        # Go to the right child if it has the lower rank.
        child += child + 1 < size and nodes[heap[child + 1]].rank < nodes[heap[child]].rank
        if nodes[sinking].rank <= nodes[heap[child]].rank:
            break
        heap[hole] = heap[child]
        hole = child
        child = 2 * child + 1
    heap[hole] = sinking
    return int(earliest)


@step
def _evict_dependants(graph: TrialGraph, ruled_out: Array) -> int:
    """Rule out the candidates that cannot rise without `ruled_out[0]`, directly or in turn.

    They are listed after it. Return the length of the list.
    """
    k = graph.level[ruled_out[0]]
    head = 0
    size = 1
    while head < size:
        was_candidate = head > 0  # If so, its queued neighbours count it as a new supporter.
        for other in graph.lists.pool[neighbour_slots(graph, ruled_out[head])]:
            if graph.level[other] == k:
                visit = graph.visits[other]
                visit.new_supporters -= (visit.state == _QUEUED) & was_candidate
                visit.possible_support -= 1
                if visit.state == CANDIDATE and visit.possible_support <= k:
                    visit.state = _RULED_OUT
                    ruled_out[size] = other
                    size += 1
        head += 1
    return size


@step
def _rank_after(graph: TrialGraph, rank: float, nodes: Array, is_renumbering: bool) -> bool:
    """Give the nodes evenly spaced ranks between `rank` and that of the next queued node.

    If floats have too few digits left for that, the nodes go to the end of the order instead. All
    that the walk can still reach must then follow them there, which is called *renumbering*.
    Return whether the walk is renumbering from now on.
    """
    counters = graph.counters[0]
    gap = (graph.nodes[graph.heap[0]].rank - rank) / (len(nodes) + 1)
    if len(nodes) > 0 and gap < _SMALLEST_GAP * (1 + abs(rank)):
        is_renumbering = True
    for node in nodes:
        save_node(graph, node)
        counters.last_rank += 1
        if is_renumbering or not counters.heap_size:
            rank = float(counters.last_rank)
        else:
            rank += gap
        graph.nodes[node].rank = rank
    return is_renumbering


@step
def _count_possible_support(graph: TrialGraph, node: int) -> tuple[int, bool]:
    """Return the node's possible support, and whether it has a candidate as a neighbour."""
    k = graph.level[node]
    rank = graph.nodes[node].rank
    possible_support = as_int64(graph.nodes[node].half_edges)
    borders_candidate = False
    for other in graph.lists.pool[neighbour_slots(graph, node)]:
        possible_support += graph.level[other] > k
        if graph.level[other] == k:
            is_candidate = graph.visits[other].state == CANDIDATE
            borders_candidate |= is_candidate
            possible_support += is_candidate | _is_ahead(graph, other, rank)
    return possible_support, borders_candidate


@step
def _queue_later_neighbours(graph: TrialGraph, node: int, is_candidate: bool) -> None:
    """Queue the node's later neighbours in its level. Only a candidate supports them."""
    k = graph.level[node]
    rank = graph.nodes[node].rank
    for other in graph.lists.pool[neighbour_slots(graph, node)]:
        if graph.level[other] == k and _is_ahead(graph, other, rank):
            add_supporter(graph, as_int64(other))
            if not is_candidate:
                graph.visits[other].new_supporters -= 1


@step
def find_rises(graph: TrialGraph) -> int:
    """Walk from the queued nodes. List all that are examined in `node_list`, and count them.

    Those left as CANDIDATE can rise by one. The caller raises them, and resets the visits.
    """
    ruled_out = graph.stack[len(graph.level) :]
    examined = 0
    is_renumbering = False
    while graph.counters[0].heap_size:
        node = _heap_pop(graph)
        graph.node_list[examined] = node
        examined += 1
        visit = graph.visits[node]
        visit.possible_support = 0
        borders_candidate = False
        if visit.new_supporters:  # Without any it stays where it is, by the order's invariant.
            visit.possible_support, borders_candidate = _count_possible_support(graph, node)
        is_candidate = visit.possible_support > graph.level[node]
        visit.state = CANDIDATE if is_candidate else _RULED_OUT
        if is_candidate or is_renumbering:
            _queue_later_neighbours(graph, node, is_candidate)
        if not is_candidate:
            ruled_out[0] = node
            size = _evict_dependants(graph, ruled_out) if borders_candidate else 1
            first_moved = 0 if is_renumbering else 1  # Normally the node itself keeps its rank.
            rank = graph.nodes[node].rank
            is_renumbering = _rank_after(graph, rank, ruled_out[first_moved:size], is_renumbering)
    return examined
