"""Makes the local search's move for insertions, which raises a group of nodes by one level.

The move works backwards from its result. It forces a few nodes one level up, so that the graph
shows all that would rise with them. A forced node's *deficit* is the support that it lacks at its
new level. The move then inserts edges or half-edges to cover the deficits, and releases the nodes.
Any whose deficit is not covered drop again.

For example, take a cycle, whose nodes have level 2. Forced to level 3 alone, a node has a deficit
of 3. With both its neighbours forced too, its deficit is 1.
"""

from coretui.graph.adjacency import Adjacency
from coretui.runtime.kernel import Array, large_step, step
from coretui.runtime.streams import below, uniform
from coretui.whatif.edits import NO_NODE
from coretui.whatif.maintenance import ANCHORED, as_int64
from coretui.whatif.pairs import ANY, LISTED, is_pair
from coretui.whatif.planner.draft import (
    DRAW_WORK,
    NO_NODE_64,
    Draft,
    Guide,
    add_edit,
    draw_favouring_first,
)
from coretui.whatif.planner.trial_edits import force_level, is_possible
from coretui.whatif.planner.trial_graph import (
    HALF_EDGE,
    INSERT,
    TrialGraph,
    neighbour_slots,
    support_at,
    trial_gain,
)

LARGEST_GROUP = 32
"""The most nodes that one move forces. Larger groups find more, but make each trial dearer."""
# Nor does a group have more members than this for each edit that the move may make.
_MEMBERS_PER_EDIT = 4
# How many random draws look for a node to join to, and how many neighbours are compared as the
# group's next member. More draws give better moves, and leave work for fewer of them.
_PARTNER_DRAWS = 24
_MEMBER_DRAWS = 3
# The chance that a group of one grows by a possible partner instead of a neighbour. An edge to that
# partner would serve both its ends. The chance is divided by the group's size.
_PARTNER_MEMBER_CHANCE = 0.6
# The work that is charged for reading one member's deficit.
_DEFICIT_WORK = 4


@step
def _draw_adjacent(adjacency: Adjacency, stream: Array, node: int) -> int:
    """Draw one of the node's neighbours in `adjacency`, or give the node itself if it has none."""
    first = adjacency.offsets[node]
    degree = adjacency.offsets[node + 1] - first
    if not degree:
        return node
    return int(as_int64(adjacency.neighbours[first + below(stream, degree)]))


@step
def _draw_unchecked_partner(guide: Guide, node: int, wants_peer: bool) -> int:
    """Draw a node that this one can probably be joined to. It may even be the node itself."""
    pairs, stream = guide.pairs, guide.stream
    if pairs.common_needed == ANY:
        # A promising node may rise too, and a high one is sure to give support.
        is_by_merit = wants_peer or below(stream, 2) == 1
        return draw_favouring_first(guide, guide.by_merit if is_by_merit else guide.by_level)
    if pairs.common_needed == LISTED:
        return _draw_adjacent(pairs.listed, stream, node)
    common_neighbour = _draw_adjacent(pairs.adjacency, stream, node)
    return _draw_adjacent(pairs.adjacency, stream, common_neighbour)


@step
def _may_join(graph: TrialGraph, guide: Guide, u: int, v: int) -> bool:
    """Return whether the user's rule for pairs and the graph's present state allow this edge."""
    is_allowed, work = is_pair(guide.pairs, u, v)
    graph.counters[0].work += work
    return is_allowed and is_possible(graph, u, v)


@large_step
def _draw_partner(graph: TrialGraph, guide: Guide, node: int, lowest: int, highest: int) -> int:
    """Draw a node between those levels that this one may be joined to, or give up with NO_NODE."""
    for _ in range(_PARTNER_DRAWS):
        graph.counters[0].work += 2 * DRAW_WORK
        other = _draw_unchecked_partner(guide, node, lowest == highest)
        if lowest <= graph.level[other] <= highest and _may_join(graph, guide, node, other):
            return other
    return int(NO_NODE_64)


@step
def _deficit(graph: TrialGraph, node: int) -> int:
    """Return how many more supporters the node needs to stay at its level unforced."""
    return int(max(0, graph.level[node] - graph.nodes[node].support))


@step
def _draw_by_deficit(graph: TrialGraph, guide: Guide, group: Array) -> tuple[int, int]:
    """Draw a member with a chance in proportion to its deficit. Return it and the total deficit."""
    total = 0
    drawn = group[len(group) - 1]
    for member in group:
        deficit = _deficit(graph, member)
        total += deficit
        if deficit and below(guide.stream, total) < deficit:
            drawn = member
    graph.counters[0].work += _DEFICIT_WORK * len(group)
    return drawn, total


@step
def _draw_next_member(graph: TrialGraph, guide: Guide, member: int, k: int) -> int:
    """Return the best supported of a few random neighbours at level k, or NO_NODE."""
    peer_count = 0
    for other in graph.lists.pool[neighbour_slots(graph, member)]:
        graph.node_list[peer_count] = other  # Kept only if the count grows.
        peer_count += graph.level[other] == k
    best = NO_NODE_64
    best_promise = -1
    for _ in range(min(peer_count, _MEMBER_DRAWS)):
        peer = graph.node_list[below(guide.stream, peer_count)]
        # Support at level k counts for half, since some of it may rise too.
        promise = support_at(graph, peer, k + 1) + support_at(graph, peer, k) // 2
        if promise > best_promise:
            best = peer
            best_promise = promise
    return int(best)


@step
def _force_group(graph: TrialGraph, guide: Guide, node: int, largest: int, price: float) -> int:
    """Force the node one level up, and then others, until the gain would pay for their deficits.

    Each deficit costs `price`. List the members in `guide.group`, and return how many there are.
    """
    k = as_int64(graph.level[node])
    size = 0
    while node != NO_NODE:
        force_level(graph, node, k + 1, k + 1)
        guide.group[size] = node
        size += 1
        member, total_deficit = _draw_by_deficit(graph, guide, guide.group[:size])
        if size == largest or not total_deficit:
            break
        if graph.kind == INSERT and uniform(guide.stream) * size < _PARTNER_MEMBER_CHANCE:
            node = _draw_partner(graph, guide, member, k, k)
        elif trial_gain(graph) > price * total_deficit:
            break
        else:
            node = _draw_next_member(graph, guide, member, k)
    return size


@step
def _find_supporter(graph: TrialGraph, guide: Guide, group: Array, node: int) -> int:
    """Return a node to join this member to, or NO_NODE. A member with a deficit is preferred."""
    for other in group:
        if _deficit(graph, other) and _may_join(graph, guide, node, other):
            return int(other)
    return _draw_partner(graph, guide, node, as_int64(graph.level[node]), as_int64(ANCHORED))


@step
def raise_group(
    graph: TrialGraph, draft: Draft, guide: Guide, node: int, end: int, price: float
) -> None:
    """Choose a group around the node and cover its deficits, until the draft has `end` rows."""
    # The limit on the group's size is log-uniform, so that most groups are small.
    largest = int(len(guide.group) ** uniform(guide.stream) + 0.5)
    largest = min(largest, _MEMBERS_PER_EDIT * (end - draft.size[0]))
    group = guide.group[: _force_group(graph, guide, node, largest, price)]
    for member in group:
        while _deficit(graph, member) and draft.size[0] < end:
            supporter = NO_NODE_64
            if graph.kind != HALF_EDGE:
                supporter = _find_supporter(graph, guide, group, member)
                if supporter == NO_NODE:
                    break
            add_edit(graph, draft, member, supporter)
    for member in group:
        force_level(graph, member, as_int64(graph.level[member]), graph.lowest_level)
