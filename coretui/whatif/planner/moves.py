"""Makes the moves of the local search: a few edits that aim to change one node's level.

Removals and anchors work on the node's neighbours, one at a time, until the node moves. Insertions
raise a group of nodes together, which `group_moves.py` does.
"""

from coretui.runtime.kernel import large_step, step
from coretui.runtime.streams import uniform
from coretui.whatif.edits import NO_NODE
from coretui.whatif.maintenance import GONE, as_int64
from coretui.whatif.planner.draft import NO_NODE_64, Draft, Guide, add_edit, can_move
from coretui.whatif.planner.group_moves import raise_group
from coretui.whatif.planner.trial_graph import (
    ANCHOR,
    REMOVE,
    TrialGraph,
    adds_edges,
    edits_nodes,
    is_free,
    neighbour_slots,
)

# A neighbour is chosen by its weight times a random number. For the removal of an edge, a neighbour
# of the same level weighs 1 / (1 + its spare support), since it may drop too and save further
# edits. A higher one will not drop, and weighs this little.
_HIGHER_NEIGHBOUR_WEIGHT = 0.1
# For an edit of a node, the weight is its merit plus this, so that one without merit has a chance.
_BASE_NODE_WEIGHT = 0.5
# The work that is charged for weighing one neighbour.
_WEIGHING_WORK = 3
# A removal can take more than one supporter from a node, by its cascade. But a move is not begun
# if each of its edits would have to take more than this many.
_MOST_SUPPORTERS_PER_EDIT = 2


@step
def _weight(graph: TrialGraph, guide: Guide, neighbour: int, k: int) -> float:
    """Return how attractive it is to edit at this neighbour of a node of level k."""
    if graph.kind != REMOVE:
        if not is_free(graph, neighbour):
            return 0.0
        return _BASE_NODE_WEIGHT + guide.merit[neighbour]
    if graph.level[neighbour] != k:
        return _HIGHER_NEIGHBOUR_WEIGHT
    spare_support = graph.nodes[neighbour].support - k
    return 1 / (1 + spare_support)


@step
def _choose_neighbour(graph: TrialGraph, guide: Guide, node: int) -> int:
    """Choose a neighbour to cut off, remove or anchor, so that the node comes closer to moving.

    Return NO_NODE if none would help.
    """
    k = graph.level[node]
    best = NO_NODE_64
    best_draw = 0.0
    for other in graph.lists.pool[neighbour_slots(graph, node)]:
        level = graph.level[other]
        # A higher neighbour needs no anchor to support a rise, and a lower one gives no support.
        is_useless = level > k if graph.kind == ANCHOR else level < k
        if is_useless or level == GONE:
            continue
        draw = _weight(graph, guide, as_int64(other), k) * uniform(guide.stream)
        graph.counters[0].work += _WEIGHING_WORK
        if draw > best_draw:
            best = as_int64(other)
            best_draw = draw
    return int(best)


@step
def _edit_neighbours(graph: TrialGraph, draft: Draft, guide: Guide, node: int, end: int) -> None:
    """Cut off, remove or anchor neighbours until the node moves, or the draft has `end` rows."""
    k = graph.level[node]
    spare_support = graph.nodes[node].support - k
    edits_left = end - draft.size[0]
    if graph.kind != ANCHOR and spare_support >= _MOST_SUPPORTERS_PER_EDIT * edits_left:
        return
    while graph.level[node] == k and draft.size[0] < end:
        neighbour = _choose_neighbour(graph, guide, node)
        if neighbour == NO_NODE:
            break
        other_end = node if graph.kind == REMOVE else NO_NODE_64
        add_edit(graph, draft, neighbour, other_end)


@large_step
def make_move(
    graph: TrialGraph, draft: Draft, guide: Guide, node: int, most_edits: int, price: float
) -> None:
    """Add up to `most_edits` edits that aim at this node. `price` is what an edit ought to gain.

    Where the edits are of nodes, a move of a single edit removes or anchors the node itself.
    """
    end = min(draft.size[0] + most_edits, len(draft.rows))
    if end == draft.size[0] or not is_free(graph, node):
        return
    if most_edits == 1 and edits_nodes(graph):
        add_edit(graph, draft, node, NO_NODE_64)
    elif not can_move(graph, node):
        return
    elif adds_edges(graph):
        raise_group(graph, draft, guide, node, end, price)
    else:
        _edit_neighbours(graph, draft, guide, node, end)
