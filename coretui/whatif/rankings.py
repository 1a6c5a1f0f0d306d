"""Implements the paper's methods and the baselines, which take edits in the order of a measure.

The paper is Hossain, Soundarajan and Sarıyüce, "Quantifying Node-based Core Resilience" (2023). Its
removal strengths are the measures `rs_id` and `rs_od`, and its insertion strengths those whose
names start with `is_`. The baselines use core number, degree, Core Strength or chance.

All measure the graph once, and ignore the problem's *goal*, by which the plan will be scored. Ties
go by node number. A node's *partners* are the nodes to which an inserted edge may join it.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from coretui.measures.removal import NO_CORONA
from coretui.measures.strengths import summable
from coretui.runtime.kernel import Array
from coretui.whatif.actions import NODE_ACTIONS
from coretui.whatif.edits import Edit, as_edits
from coretui.whatif.pair_counts import count_later_partners, count_partners
from coretui.whatif.pairs import new_partner_scratch, partners_of
from coretui.whatif.problem import Problem
from coretui.whatif.ranked_pairs import ranks_in, with_earlier_partners

RANDOM_DRAWS = 50
"""The number of random plans whose mean a comparison of methods shows."""


def by_removal_strength(problem: Problem, measure: str, lowest_first: bool) -> list[Edit]:
    """Choose edges by the sum of the measure at their ends: one for each corona, then the rest.

    A corona is a connected set of nodes of one shell that have no support to spare. Removing any
    edge that supports one of them drops them all, so a second would be wasted. The paper calls
    these edges the corona's KAES.
    """
    edges = problem.graph.edges()
    finite_values = summable(problem.measure(measure))  # Infinity counts as the number of nodes.
    sums = finite_values[edges].sum(axis=1)
    edges = edges[np.argsort(sums if lowest_first else -sums, kind="stable")]
    # An edge supports an end if its other end is at least as high.
    end_core = problem.cores.core[edges]
    supports_end = end_core <= end_core[:, ::-1]
    end_corona = problem.removal().coronas.of_node[edges]
    supported_corona = np.where(supports_end, end_corona, NO_CORONA)
    # An edge supports at most one corona: if it supports two vulnerable ends, they are neighbours
    # in one shell, and so share theirs. NO_CORONA is negative, so the maximum picks that corona.
    edge_corona = supported_corona.max(axis=1)
    coronas, first_edges = np.unique(edge_corona, return_index=True)
    is_first = np.zeros(len(edges), bool)
    is_first[first_edges[coronas != NO_CORONA]] = True
    rest = edges[~is_first][: problem.budget]
    return _within_budget(problem, np.concatenate((edges[is_first], rest)))


def by_insertion_strength(problem: Problem, measure: str) -> list[Edit]:
    """Choose pairs by the larger of the measure at their ends, lowest first.

    A pair is skipped if both its ends have risen already.
    """
    live = problem.live_graph()
    order = np.argsort(problem.measure(measure), kind="stable")

    def has_risen(nodes: Array | int) -> Array:
        return np.asarray(live.core[nodes] > problem.before[nodes])

    def find_useful() -> Array:
        return _has_unrisen_pair(problem, ranks_in(order), live.core > problem.before)

    chosen: list[Edit] = []
    for node, earlier in with_earlier_partners(problem.pairs, order, find_useful, problem.job):
        while len(chosen) < problem.budget:
            if has_risen(node):
                earlier = earlier[~has_risen(earlier)]
            if not len(earlier):
                break
            other = int(earlier[0])
            earlier = earlier[1:]
            edit = Edit("insert", min(node, other), max(node, other))
            edit.apply(live)
            chosen.append(edit)
            problem.job.check()
        if len(chosen) == problem.budget:
            break
    return chosen


def _has_unrisen_pair(problem: Problem, rank_of: Array, has_risen: Array) -> Array:
    """Mark the nodes that have a partner of a lower rank, such that not both have risen."""
    pairs, job = problem.pairs, problem.job
    counts = count_partners(pairs, rank_of, np.where(has_risen, 0, rank_of), job)
    if has_risen.any():
        rank_unless_risen = np.where(has_risen, len(rank_of), rank_of)
        counts += count_partners(pairs, rank_unless_risen, np.where(has_risen, rank_of, 0), job)
    return counts > 0


def by_highest(problem: Problem, measure: str) -> list[Edit]:
    """Choose the nodes with the highest value of a measure, unless removed or anchored already."""
    return _within_budget(problem, free_nodes_by(problem, measure)[:, None])


def free_nodes_by(problem: Problem, measure: str) -> Array:
    """Return the nodes that are neither removed nor anchored, from the highest value down."""
    nodes = problem.free_nodes()
    values = problem.measure(measure)[nodes].astype(np.int64)
    return nodes[np.argsort(-values, kind="stable")]


def by_highest_sum(problem: Problem, measure: str) -> list[Edit]:
    """Choose the edges to remove or insert that have the highest sum of a measure at their ends."""
    values = problem.measure(measure).astype(np.int64)
    if not problem.budget:
        return []
    if problem.action == "remove":
        pairs = problem.graph.edges()
    else:
        pairs = _pairs_with_high_sums(problem, values)
    return _within_budget(problem, _highest_sums(pairs, values, problem.budget))


def _highest_sums(pairs: Array, values: Array, wanted: int) -> Array:
    """Return the `wanted` pairs with the highest sum of values, the highest first."""
    return pairs[np.argsort(-values[pairs].sum(axis=1), kind="stable")[:wanted]]


def _pairs_with_high_sums(problem: Problem, values: Array) -> Array:
    """Return some insertable pairs, among which are the `budget` with the highest sum of values.

    Nodes are visited from the highest value down, until none can beat the pairs found so far.
    """
    order = np.argsort(-values, kind="stable")
    highest_value = values[order[0]]
    found = [np.empty((0, 2), np.int64)]
    unsorted_count = 0
    sum_to_beat = -1  # No value is negative, so any pair will do until `budget` are found.

    def find_useful() -> Array:
        rank_of = ranks_in(order)
        # The nodes with which a node would beat the sum are the first so many of the order.
        high_enough = np.searchsorted(-values[order], values - sum_to_beat)
        limit = np.minimum(rank_of, high_enough)
        return count_partners(problem.pairs, rank_of, limit, problem.job) > 0

    for node, earlier in with_earlier_partners(problem.pairs, order, find_useful, problem.job):
        if values[node] + highest_value <= sum_to_beat:
            break
        partners = earlier[values[earlier] + values[node] > sum_to_beat]
        found.append(np.column_stack((partners, np.full(len(partners), node))))
        unsorted_count += len(partners)
        if unsorted_count >= problem.budget:
            best = _highest_sums(np.concatenate(found), values, problem.budget)
            sum_to_beat = values[best[-1]].sum()
            found = [best]
            unsorted_count = 0
    return np.concatenate(found)


def random_draws(problem: Problem) -> Iterator[list[Edit]]:
    """Yield independent random plans without end. A smaller budget gives a prefix of each."""
    if problem.action == "insert":
        yield from _random_insertions(problem)
        return
    if problem.action in NODE_ACTIONS:
        options = problem.free_nodes()[:, None]
    else:
        options = problem.graph.edges()
    for picks in _random_picks(problem, len(options)):
        yield _within_budget(problem, options[picks])


def _random_insertions(problem: Problem) -> Iterator[list[Edit]]:
    """Yield random plans of insertions. The pairs are numbered node by node, but never listed.

    A pair is counted at its end with the lower node number, of which the other is a *later*
    partner.
    """
    scratch = new_partner_scratch(problem.pairs)
    pairs_up_to = np.cumsum(count_later_partners(problem.pairs, problem.job))

    def pair_numbered(number: int) -> tuple[int, int]:
        problem.job.check()
        node = int(np.searchsorted(pairs_up_to, number, side="right"))
        partners = partners_of(problem.pairs, scratch, node)
        index_from_end = number - pairs_up_to[node]  # Negative.
        return node, partners[partners > node][index_from_end]

    for picks in _random_picks(problem, int(pairs_up_to[-1])):
        pairs = [pair_numbered(number) for number in picks]
        yield _within_budget(problem, np.array(pairs).reshape(-1, 2))


def _random_picks(problem: Problem, total: int) -> Iterator[list[int]]:
    """Yield, for one draw after another, up to `budget` different numbers below `total`."""
    for draw in count():
        generator = np.random.default_rng([problem.seed, draw])
        yield _shuffle_prefix(total, problem.budget, generator)


def _shuffle_prefix(total: int, wanted: int, generator: np.random.Generator) -> list[int]:
    """Return the first entries of a Fisher-Yates shuffle of range(total), without the rest."""
    swapped: dict[int, int] = {}  # Only the entries that differ from their index.
    picks = []
    for index, uniform_draw in enumerate(generator.random(min(wanted, total)).tolist()):
        other = index + int(uniform_draw * (total - index))
        picks.append(swapped.get(other, other))
        swapped[other] = swapped.get(index, index)
    return picks


def _within_budget(problem: Problem, rows: Array) -> list[Edit]:
    """Return as many of the first rows as the budget allows, as edits."""
    return as_edits(problem.action, rows[: problem.budget])
