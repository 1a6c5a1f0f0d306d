"""Finds starting plans of half-edges that raise an entire dense region by one level or several.

A half-edge gives a node one more supporter (see `half_edges.py`). Small moves seldom find these
plans, since most of their gain comes with the last half-edge.

The regions tried are what remains as the graph is peeled, always by the node with the fewest
neighbours left. A region reaches level k once each member has k supporters within it. So its cost,
the sum of max(0, k - degree) over its members, is known without a trial. For example, a cycle of
ten nodes reaches level 4 with two half-edges at each, twenty in all.
"""

from typing import NamedTuple

import numpy as np

from coretui.runtime.kernel import Array, kernel, step
from coretui.whatif.edits import NO_NODE
from coretui.whatif.maintenance import as_int64
from coretui.whatif.planner.trial_graph import TrialGraph, is_free, neighbour_slots, support_at

_NO_ENTRY = -1


class _Region(NamedTuple):
    """The nodes not yet peeled. Anchors are no members, but always count in `degree`."""

    degree: Array
    """Each member's number of neighbours in the region."""
    peeled_in_turn: Array
    """The turn in which each node was peeled; the number of nodes until then."""
    count_by_degree: Array
    count_by_level: Array
    """How many members have each degree, and each level."""
    top_entry: Array
    """For each degree, the top of a stack of the members that have it, as a row of `entries`."""
    entries: Array
    """Rows (node, the entry under it). An entry is stale once the node's degree has gone down."""


class _BestRegions(NamedTuple):
    """For each level, the best region found that can be raised to it within the budget."""

    gain: Array
    turn: Array
    """The region is the nodes that were peeled in this turn or later."""


def dense_region_plans(graph: TrialGraph, budget: int, wanted: int) -> list[Array]:
    """Return up to `wanted` plans of at most `budget` half-edges, each for a different level.

    The best comes first. The graph must have no edits on it.
    """
    size = len(graph.level)
    degree_bound = int(graph.lists.degree.max()) + 2
    level_bound = min(int(graph.nodes["ceiling"].max()), degree_bound + budget) + 1
    region = _Region(
        degree=np.zeros(size, np.int64),
        peeled_in_turn=np.full(size, size),
        count_by_degree=np.zeros(max(degree_bound, level_bound), np.int64),
        count_by_level=np.zeros(max(degree_bound, level_bound), np.int64),
        top_entry=np.full(degree_bound, _NO_ENTRY),
        entries=np.empty((size + len(graph.lists.pool) // 2, 2), np.int64),
    )
    best = _BestRegions(np.zeros(level_bound, np.int64), np.zeros(level_bound, np.int64))
    _find_best_regions(graph, region, budget, best)
    plan_count = min(wanted, np.count_nonzero(best.gain))
    levels = np.argsort(-best.gain, kind="stable")[:plan_count]
    return [_half_edges_for(graph, region, best.turn[k], k) for k in levels]


def _half_edges_for(graph: TrialGraph, region: _Region, turn: int, k: int) -> Array:
    """Return the rows of half-edges that raise the region of that turn to level k."""
    size = len(graph.level)
    start, _, pool = graph.lists
    gives_support = region.peeled_in_turn >= turn  # This includes the anchors.
    is_member = gives_support & (region.peeled_in_turn < size)
    supporters_before_slot = np.append(0, np.cumsum(gives_support[pool]))
    degree = np.diff(supporters_before_slot[start])
    deficit = np.maximum(k - degree, 0) * is_member
    nodes = np.repeat(np.arange(size), deficit)
    return np.column_stack((nodes, np.full(len(nodes), NO_NODE)))


@step
def _push_by_degree(region: _Region, node: int, entry: int) -> int:
    """Count and stack the node under its degree, as `entry`. Return the next free entry."""
    degree = region.degree[node]
    region.count_by_degree[degree] += 1
    region.entries[entry, 0] = node
    region.entries[entry, 1] = region.top_entry[degree]
    region.top_entry[degree] = entry
    return entry + 1


@step
def _pop_with_degree(region: _Region, degree: int) -> int:
    """Take a member that has this degree from its stack, skipping stale entries."""
    node = NO_NODE
    while node == NO_NODE or region.degree[node] != degree:
        entry = region.top_entry[degree]
        node = region.entries[entry, 0]
        region.top_entry[degree] = region.entries[entry, 1]
    return node


@step
def _peel(graph: TrialGraph, region: _Region, node: int, turn: int, entry: int) -> int:
    """Take the node out of the region, and update its neighbours. Return the next free entry."""
    region.peeled_in_turn[node] = turn
    region.count_by_degree[region.degree[node]] -= 1
    region.count_by_level[graph.level[node]] -= 1
    for other in graph.lists.pool[neighbour_slots(graph, node)]:
        is_unpeeled = region.peeled_in_turn[other] == len(graph.level)
        if is_unpeeled and is_free(graph, as_int64(other)):
            region.count_by_degree[region.degree[other]] -= 1
            region.degree[other] -= 1
            entry = _push_by_degree(region, as_int64(other), entry)
    return entry


@kernel
def _find_best_regions(graph: TrialGraph, region: _Region, budget: int, best: _BestRegions) -> None:
    """Peel the entire graph, and fill in `best` from the region that remains at each turn."""
    entry = as_int64(0)
    member_count = 0
    for node in range(len(graph.level)):
        if is_free(graph, node):
            region.degree[node] = support_at(graph, node, graph.lowest_level)
            region.count_by_level[graph.level[node]] += 1
            entry = _push_by_degree(region, node, entry)
            member_count += 1
    lowest_degree = as_int64(0)
    lowest_level = graph.lowest_level
    for turn in range(member_count):
        while not region.count_by_degree[lowest_degree]:
            lowest_degree += 1
        while not region.count_by_level[lowest_level]:
            lowest_level += 1
        # Each further level k costs one half-edge for every member whose degree is below k.
        cost = gain = degrees_below = levels_below = 0
        for k in range(min(lowest_degree, lowest_level) + 1, len(best.gain)):
            degrees_below += region.count_by_degree[k - 1]
            levels_below += region.count_by_level[k - 1]
            cost += degrees_below
            if graph.most_value > 1:
                gain += levels_below  # The goal counts every level that a node rises.
            else:
                gain = levels_below
            if cost > budget or k >= member_count - turn:  # A k-core needs over k nodes.
                break
            if gain > best.gain[k]:
                best.gain[k] = gain
                best.turn[k] = turn
        node = _pop_with_degree(region, lowest_degree)
        entry = _peel(graph, region, as_int64(node), turn, entry)
        lowest_degree = max(lowest_degree - 1, 0)
