"""Pairs half-edges into edges.

A *half-edge* gives one node one more supporter, and leaves open who that is. Where any two nodes
may be joined, it hardly matters who is joined to whom: an edge between two nodes that end up at one
level supports both. So the search hands out half-edges, two for each edge of the budget, and pairs
them afterwards. One that finds no partner takes an edge of its own, to a node at least as high.

For example, a cycle of six nodes rises to level 3 with one half-edge at each node. They pair into
three chords.
"""

from typing import NamedTuple

import numpy as np

from coretui.runtime.kernel import Array, kernel, step
from coretui.whatif.edits import NO_NODE
from coretui.whatif.planner.draft import NO_NODE_64, Draft
from coretui.whatif.planner.trial_graph import TrialGraph, neighbour_slots, record

_COUNTS = record(
    unpaired=np.int32,  # The node's half-edges that have no partner yet.
    blocked=np.int32,  # Its neighbours' half-edges, with which its own cannot pair.
    barred_in_turn=np.int32,  # The last turn in which it was joined to the node being served.
)
# A node's urgency is its blocked half-edges, plus this much for each unpaired one of its own.
_UNPAIRED_WEIGHT = 2


class Pairing(NamedTuple):
    """The scratch and the result of `pair_half_edges`."""

    counts: Array
    """A _COUNTS record for each node. All 0 between calls."""
    edges: Array
    """A row (u, v) for each edge made, or (u, NO_NODE) for a half-edge without a partner."""


def new_pairing(graph: TrialGraph, draft: Draft) -> Pairing:
    return Pairing(np.zeros(len(graph.level), _COUNTS), np.empty_like(draft.rows))


@step
def _list_owners(graph: TrialGraph, draft: Draft, counts: Array) -> int:
    """List the nodes with half-edges in `node_list`, fill in their counts, and say how many."""
    size = 0
    for row in range(draft.size[0]):
        node = draft.rows[row, 0]
        if draft.is_made[row] and not counts[node].unpaired:
            counts[node].unpaired = graph.nodes[node].half_edges
            graph.node_list[size] = node
            size += 1
    for node in graph.node_list[:size]:
        for other in graph.lists.pool[neighbour_slots(graph, node)]:
            counts[node].blocked += counts[other].unpaired
    return size


@step
def _most_urgent(graph: TrialGraph, counts: Array, owners: Array, turn: int, served: int) -> int:
    """Return the owner of an unpaired half-edge that will be hardest to pair, or NO_NODE.

    Unless `served` is NO_NODE, only those count that can be joined to it, and have its level.
    """
    best = NO_NODE
    best_urgency = 0
    for node in owners:
        urgency = _UNPAIRED_WEIGHT * counts[node].unpaired + counts[node].blocked
        is_available = counts[node].unpaired > 0 and counts[node].barred_in_turn != turn
        has_right_level = served == NO_NODE or graph.level[node] == graph.level[served]
        if is_available and has_right_level and urgency > best_urgency:
            best = node
            best_urgency = urgency
    return best


@kernel
def pair_half_edges(graph: TrialGraph, draft: Draft, pairing: Pairing) -> int:
    """Pair the draft's half-edges into `pairing.edges`, and return the number of rows.

    As in the algorithm of Havel and Hakimi, each turn serves one node with all its partners, so no
    pair comes twice.
    """
    counts, edges = pairing
    owners = graph.node_list[: _list_owners(graph, draft, counts)]
    edge_count = 0
    for turn in range(1, len(owners) + 1):
        node = _most_urgent(graph, counts, owners, turn, NO_NODE_64)
        if node == NO_NODE:
            break
        wanted = counts[node].unpaired
        counts[node].unpaired = 0
        for other in graph.lists.pool[neighbour_slots(graph, node)]:
            if counts[other].unpaired:
                counts[other].barred_in_turn = turn
                counts[other].blocked -= wanted
        for _ in range(wanted):
            partner = _most_urgent(graph, counts, owners, turn, node)
            edges[edge_count, 0] = node
            edges[edge_count, 1] = partner
            edge_count += 1
            if partner != NO_NODE:
                counts[partner].unpaired -= 1
                counts[partner].barred_in_turn = turn
        graph.counters[0].work += len(owners) * (wanted + 1)
    for node in owners:
        counts[node].blocked = 0
        counts[node].barred_in_turn = 0
    return edge_count


def complete_edges(graph: TrialGraph, edges: Array) -> Array:
    """Return the paired edges, with each unpaired half-edge joined to the highest node it can be.

    A half-edge is left out if no node that is high enough to support it remains.
    """
    by_level = np.lexsort((-graph.nodes["half_edges"], -graph.level))
    start, degree, pool = graph.lists
    edges = edges.copy()
    for row in np.flatnonzero(edges[:, 1] == NO_NODE):
        node = edges[row, 0]
        neighbours = pool[start[node] : start[node] + degree[node]]
        own_edges = edges[(edges == node).any(axis=1)]
        unavailable = np.append(neighbours, own_edges.ravel())  # This includes the node itself.
        options = by_level[: len(unavailable) + 1]
        options = options[graph.level[options] >= graph.level[node]]
        options = options[~np.isin(options, unavailable)]
        if len(options):
            edges[row, 1] = options[0]
    return np.asarray(edges[edges[:, 1] != NO_NODE])
