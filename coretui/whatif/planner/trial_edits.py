"""Makes and undoes edits on a `TrialGraph`, and keeps its levels and score right.

An edit first changes the support of the nodes next to it. A node that lost support goes on the
graph's stack, and one that gained some goes on its heap. `_settle` then drops and raises nodes from
there, until both invariants of `trial_graph.py` hold again.
"""

from coretui.runtime.kernel import Array, kernel, large_step, step
from coretui.whatif.maintenance import ANCHORED, GONE, as_int64
from coretui.whatif.planner.trial_graph import (
    ANCHOR,
    HALF_EDGE,
    INSERT,
    MAKE,
    REMOVE,
    VISIT_WORK,
    TrialGraph,
    begin_trial,
    change_list,
    edits_nodes,
    is_free,
    neighbour_slots,
    save_edge,
    save_node,
    support_at,
)
from coretui.whatif.planner.trial_walk import CANDIDATE, UNSEEN, add_supporter, find_rises, may_rise
from coretui.whatif.problem import Problem

# The work that is charged for an edit itself, and for updating one neighbour's support.
_EDIT_WORK = 3 * VISIT_WORK
_UPDATE_WORK = 2
# One edit can move much of the graph, so only a few are applied between checks for cancel.
_EDITS_PER_CALL = 16


def apply_rows(problem: Problem, graph: TrialGraph, rows: Array, direction: int) -> None:
    """Make or undo the edits in `rows` for good, with checks for cancel on the way."""
    for start in range(0, len(rows), _EDITS_PER_CALL):
        problem.job.check()
        apply_edits(graph, rows[start : start + _EDITS_PER_CALL], direction)


@step
def _value(graph: TrialGraph, node: int) -> int:
    """Return what the node adds to the score at its present level."""
    if not is_free(graph, node):
        return 0
    distance = abs(graph.level[node] - graph.nodes[node].original_level)
    return int(min(distance, graph.most_value))


@step
def _push_drop_check(graph: TrialGraph, node: int) -> None:
    """Put the node on the stack, so that `_settle` drops it if its support is too low."""
    counters = graph.counters[0]
    graph.stack[counters.stack_size] = node
    counters.stack_size += 1


@step
def _set_level(graph: TrialGraph, node: int, new: int) -> None:
    """Move a node to another level, and update the score, its rank and all support.

    A node that drops goes last in its new level, and one that rises goes first, which keeps the
    order valid. Neighbours that it leaves with too little support go on the stack.
    """
    counters = graph.counters[0]
    old = as_int64(graph.level[node])
    save_node(graph, node)
    counters.score -= _value(graph, node)
    graph.level[node] = new
    counters.score += _value(graph, node)
    counters.first_rank -= 1
    counters.last_rank += 1
    if new < old:
        graph.nodes[node].rank = counters.last_rank
        low, high, change = new, old, -1
    else:
        graph.nodes[node].rank = counters.first_rank
        low, high, change = old, new, 1
    support = as_int64(graph.nodes[node].half_edges)
    for other in graph.lists.pool[neighbour_slots(graph, node)]:
        k = graph.level[other]
        support += k >= new
        is_affected = (low < k) & (k <= high)  # The node has begun or ceased to support it.
        # Saving marks a node as touched. That is how the search learns that the edit which
        # removed or anchored this neighbour may have lost its use.
        if is_affected | (k == GONE) | (k == ANCHORED):
            save_node(graph, as_int64(other))
            graph.nodes[other].support += change * is_affected
            must_drop = (change < 0) & (graph.nodes[other].support == k - 1) & (k <= high)
            graph.stack[counters.stack_size] = other  # Kept only if the stack grows.
            counters.stack_size += must_drop
            counters.work += _UPDATE_WORK
    graph.nodes[node].support = support


@large_step
def _settle(graph: TrialGraph) -> None:
    """Raise all that can rise from the nodes on the heap, then run the cascade from the stack."""
    counters = graph.counters[0]
    # Each node that rises goes first in its new level, so going backwards keeps their order.
    for index in range(find_rises(graph) - 1, -1, -1):
        node = graph.node_list[index]
        if graph.visits[node].state == CANDIDATE:
            _set_level(graph, node, as_int64(graph.level[node] + 1))
        graph.visits[node].state = UNSEEN
        graph.visits[node].new_supporters = 0
    while counters.stack_size:
        counters.stack_size -= 1
        node = graph.stack[counters.stack_size]
        while graph.level[node] > max(graph.nodes[node].support, graph.nodes[node].floor):
            _set_level(graph, node, as_int64(graph.level[node] - 1))


@large_step
def force_level(graph: TrialGraph, node: int, level: int, floor: int) -> None:
    """Put the node at a level and give it a new floor, then let all nodes settle.

    With the floor at that level the node stays there, whatever its support. With a lower floor it
    drops as far as its support demands.
    """
    old_level = graph.level[node]
    old_rank = graph.nodes[node].rank
    save_node(graph, node)
    graph.nodes[node].floor = floor
    if level != old_level:
        _set_level(graph, node, level)
    if level > old_level:
        # Each neighbour that the node has overtaken in the order has one more neighbour after it.
        for other in graph.lists.pool[neighbour_slots(graph, node)]:
            k = graph.level[other]
            was_later_peer = k == old_level and graph.nodes[other].rank >= old_rank
            is_overtaken = (old_level < k < level) or was_later_peer
            if is_overtaken and graph.nodes[other].support > k and may_rise(graph, as_int64(other)):
                add_supporter(graph, as_int64(other))
    _push_drop_check(graph, node)
    _settle(graph)


@step
def _highest_supported_level(graph: TrialGraph, node: int) -> int:
    """Return the highest level at which the node has enough support now, by binary search."""
    low = graph.lowest_level
    high = as_int64(min(graph.nodes[node].ceiling, graph.lists.degree[node]))
    while low < high:
        middle = (low + high + 1) >> 1
        if support_at(graph, node, middle) >= middle:
            low = middle
        else:
            high = middle - 1
    return low


@step
def _apply_node_edit(graph: TrialGraph, node: int, direction: int) -> None:
    """Anchor or remove a node, or undo that.

    To undo it, the node is put at an upper bound of its true level, and drops from there.
    """
    if direction == MAKE:
        level = as_int64(ANCHORED if graph.kind == ANCHOR else GONE)
        floor = level
    elif graph.kind == ANCHOR:
        level = _highest_supported_level(graph, node)
        floor = graph.lowest_level
    else:
        level = as_int64(graph.nodes[node].ceiling)
        floor = graph.lowest_level
    force_level(graph, node, level, floor)


@step
def _change_support(graph: TrialGraph, node: int, change: int) -> None:
    """Give the node a supporter (1) or take one (-1), and queue it for `_settle`."""
    graph.nodes[node].support += change
    if change < 0:
        _push_drop_check(graph, node)
    elif may_rise(graph, node):
        add_supporter(graph, node)


@step
def _change_edge_end(graph: TrialGraph, node: int, other: int, change: int) -> None:
    """Insert (1) or remove (-1) the node's end of its edge to `other`."""
    save_node(graph, node)
    change_list(graph, node, other, change)
    if graph.level[other] >= graph.level[node]:
        _change_support(graph, node, change)


@large_step
def apply_edit(graph: TrialGraph, u: int, v: int, direction: int) -> None:
    """Make an edit (MAKE) or undo it (UNDO), as part of the present trial.

    `v` is ignored unless the edit is of an edge.
    """
    graph.counters[0].work += _EDIT_WORK
    if edits_nodes(graph):
        _apply_node_edit(graph, u, direction)
        return
    if graph.kind == HALF_EDGE:
        save_node(graph, u)
        graph.nodes[u].half_edges += direction
        _change_support(graph, u, direction)
    else:
        change = -direction if graph.kind == REMOVE else direction
        _change_edge_end(graph, u, v, change)
        _change_edge_end(graph, v, u, change)
        save_edge(graph, u, v, change)
    _settle(graph)


@step
def is_possible(graph: TrialGraph, u: int, v: int) -> bool:
    """Return whether the graph, as it is now, allows this edit and has room for it."""
    if graph.kind != REMOVE and graph.kind != INSERT:
        return is_free(graph, u)
    start, degree, pool = graph.lists
    smaller, larger = (u, v) if degree[u] < degree[v] else (v, u)
    is_joined = False
    for neighbour in pool[neighbour_slots(graph, smaller)]:
        is_joined |= neighbour == larger
    if graph.kind == REMOVE:
        return is_joined
    has_room = start[u] + degree[u] < start[u + 1] and start[v] + degree[v] < start[v + 1]
    return bool(has_room and not is_joined)


@kernel
def apply_edits(graph: TrialGraph, rows: Array, direction: int) -> None:
    """Make or undo the edit in each row (u, v) for good: each is a trial that is kept."""
    for row in range(len(rows)):
        begin_trial(graph)
        apply_edit(graph, rows[row, 0], rows[row, 1], direction)
    begin_trial(graph)
