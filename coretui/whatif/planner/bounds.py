"""Gives an upper bound on the score of any plan, so that a search which reaches it can stop.

The search replaces its plan only by one that scores higher. Stopping at the bound therefore saves
time and changes no plan. The bound is seldom reached in a real network, but often in a graph that
is little more than hubs and their leaves.

All bounds rest on this: one edit moves a node's core number by one at most.
"""

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.components import find_components
from coretui.runtime.kernel import Array
from coretui.whatif.maintenance import LiveArrays, has_core
from coretui.whatif.pair_counts import hub_degree
from coretui.whatif.problem import Problem


def score_bound(problem: Problem) -> int:
    """Return a score that no plan within the problem's budget can exceed."""
    live = problem.live_graph().arrays
    if problem.action in ("insert", "anchor"):
        return _bound_on_rises(problem, live)
    lowest_core = np.maximum(live.core - problem.budget, 0)
    gains = _most_gains(problem, live.core, lowest_core)
    if problem.action == "remove":
        return _bound_on_removed_edges(problem, live, gains)
    return _bound_on_removed_nodes(problem, live, gains)


def _most_gains(problem: Problem, core: Array, furthest_core: Array) -> Array:
    """Return the most that each node can add to the score, if it can move only so far."""
    goal = problem.goal
    if goal.name == "core":
        gains = (core >= goal.k) != (furthest_core >= goal.k)
    elif goal.name == "levels":
        gains = np.abs(furthest_core - core)
    else:
        gains = furthest_core != core
    return gains.astype(np.int64) * has_core(core)


def _bound_on_rises(problem: Problem, live: LiveArrays) -> int:
    """Bound the score of anchors or new edges: no core number is above its node's degree."""
    highest_core = np.minimum(live.degree, live.core.astype(np.int64) + problem.budget)
    bound = int(_most_gains(problem, live.core, highest_core).sum())
    if problem.action == "anchor":
        return bound
    bound += 2 * problem.budget  # Each end of a new edge has one more degree to rise to.
    if problem.goal.name == "levels":
        return bound
    return min(bound, len(problem.free_nodes()))


def _bound_on_removed_edges(problem: Problem, live: LiveArrays, gains: Array) -> int:
    """Bound the score of removed edges, by the pieces into which the graph falls without its hubs.

    While no hub drops, each removed edge sets off drops in one piece only. The first hub to drop
    would have lost its spare support to those pieces and the removed edges alone. If every hub
    has more to spare than that, none drops.
    """
    budget = problem.budget
    spare_support = live.support - live.core
    is_hub = spare_support >= hub_degree(len(gains))
    if not is_hub.any():
        return int(gains.sum())
    piece = find_components(_without_edges_at(problem.graph.adjacency, is_hub))
    most_lost = _sum_of_largest(np.bincount(piece), budget) + budget
    if most_lost > spare_support[is_hub].min():
        return int(gains.sum())
    return _sum_of_largest(np.bincount(piece, weights=gains * ~is_hub), budget)


def _without_edges_at(adjacency: Adjacency, is_marked: Array) -> Adjacency:
    """Return the same nodes, with only the edges that have no marked end."""
    offsets, neighbours = adjacency
    is_kept = ~is_marked[neighbours] & ~np.repeat(is_marked, np.diff(offsets))
    kept_before = np.append(0, np.cumsum(is_kept))
    remainder = Adjacency(kept_before[offsets], neighbours[is_kept])
    for array in remainder:
        array.flags.writeable = False  # As a graph's arrays are, or kernels would compile again.
    return remainder


def _bound_on_removed_nodes(problem: Problem, live: LiveArrays, gains: Array) -> int:
    """Bound the score of removed nodes, which do not count themselves.

    A leaf, a node with one edge, drops only if its neighbour is removed. So a plan of j nodes gains
    at most the j largest sets of leaves and all other nodes, and at most all nodes but j.
    """
    most_nodes = min(problem.budget, len(problem.free_nodes()))
    is_leaf = (live.degree == 1) & has_core(live.core)
    parents = live.pool[live.start[is_leaf]]
    leaf_gains = np.bincount(parents, weights=gains[is_leaf], minlength=len(gains))
    by_leaves = gains[~is_leaf].sum() + np.cumsum(np.sort(leaf_gains)[::-1][:most_nodes])
    by_all = gains.sum() - np.cumsum(np.sort(gains[has_core(live.core)])[:most_nodes])
    return int(np.minimum(by_leaves, by_all).max(initial=0))


def _sum_of_largest(values: Array, count: int) -> int:
    return int(np.sort(values)[::-1][:count].sum())
