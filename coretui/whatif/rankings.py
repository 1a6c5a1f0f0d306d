"""The paper's methods and baselines: edits in the order of a score. Ties go by node number."""

from collections.abc import Iterator

import numpy as np

from coretui.measures.removal import NO_CORONA
from coretui.measures.strengths import summable
from coretui.runtime.kernel import Array
from coretui.whatif.actions import NODE_ACTIONS
from coretui.whatif.edits import Edit, as_edits
from coretui.whatif.pairs import count_higher_partners, new_listing, partners_of
from coretui.whatif.problem import Problem

RANDOM_DRAWS = 50
"""A comparison shows the mean of so many."""


def by_removal_strength(problem: Problem, measure: str, lowest_first: bool) -> list[Edit]:
    """By the sum of the ends: one edge from each KAES, and once those run out, the rest."""
    edges, core = problem.graph.edges(), problem.cores.core
    scores = summable(problem.measure(measure))[edges].sum(axis=1)
    edges = edges[np.argsort(scores if lowest_first else -scores, kind="stable")]
    # An edge is sensitive for a vulnerable end whose other end is at least as high.
    ends_corona = problem.removal().coronas.of_node[edges]
    corona = np.where(core[edges] <= core[edges[:, ::-1]], ends_corona, NO_CORONA).max(axis=1)
    coronas, firsts = np.unique(corona, return_index=True)
    leads = np.zeros(len(edges), bool)
    leads[firsts[coronas != NO_CORONA]] = True
    return _edits(problem, np.concatenate((edges[leads], edges[~leads][: problem.budget])))


def by_insertion_strength(problem: Problem, measure: str) -> list[Edit]:
    """By the larger of the ends, lowest first, skipping a pair whose ends have both risen."""
    live, chosen = problem.live_graph(), list[Edit]()
    order = np.argsort(problem.measure(measure), kind="stable")
    for node, earlier in _with_earlier_partners(problem, order):
        for other in earlier.tolist():
            if len(chosen) == problem.budget:
                return chosen
            if live.core[node] <= problem.before[node] or live.core[other] <= problem.before[other]:
                chosen.append(Edit("insert", min(node, other), max(node, other)))
                chosen[-1].apply(live)
                problem.job.check()
    return chosen


def by_highest(problem: Problem, measure: str) -> list[Edit]:
    nodes = problem.free_nodes()
    order = np.argsort(-problem.measure(measure)[nodes].astype(np.int64), kind="stable")
    return _edits(problem, nodes[order, None])


def by_highest_sum(problem: Problem, measure: str) -> list[Edit]:
    values, budget = problem.measure(measure).astype(np.int64), problem.budget

    def best(pairs: Array) -> Array:
        return pairs[np.argsort(-values[pairs].sum(axis=1), kind="stable")[:budget]]

    if problem.action == "remove" or not budget:
        return _edits(problem, best(problem.graph.edges()))
    order = np.argsort(-values, kind="stable")
    found, waiting, to_beat = [np.empty((0, 2), np.int64)], 0, -1
    for node, earlier in _with_earlier_partners(problem, order):
        if values[node] + values[order[0]] <= to_beat:
            break
        earlier = earlier[values[earlier] + values[node] > to_beat]
        found.append(np.column_stack((earlier, np.full(len(earlier), node))))
        waiting += len(earlier)
        if waiting >= budget:
            found, waiting = [best(np.concatenate(found))], 0
            to_beat = values[found[0][-1]].sum()
    return _edits(problem, best(np.concatenate(found)))


def random_draws(problem: Problem) -> Iterator[list[Edit]]:
    """Endless independent draws. A smaller budget gives the start of the same draw."""
    if problem.action != "insert":
        is_of_nodes = problem.action in NODE_ACTIONS
        options = problem.free_nodes()[:, None] if is_of_nodes else problem.graph.edges()
        total = len(options)
    else:
        listing = new_listing(problem.pairs)
        ends = np.cumsum(count_higher_partners(problem.pairs, problem.job))
        total = int(ends[-1])

    def pair_numbered(index: int) -> tuple[int, int]:
        problem.job.check()
        node = int(np.searchsorted(ends, index, side="right"))
        partners = partners_of(problem.pairs, listing, node)
        return node, partners[partners > node][index - ends[node]]

    for draw in range(2**62):
        picks = _shuffled_start(total, problem.budget, np.random.default_rng([problem.seed, draw]))
        if problem.action == "insert":
            yield _edits(problem, np.array(list(map(pair_numbered, picks))).reshape(-1, 2))
        else:
            yield _edits(problem, options[picks])


def _shuffled_start(total: int, wanted: int, chance: np.random.Generator) -> list[int]:
    """The first entries of a shuffle of range(total), without making the rest."""
    swapped: dict[int, int] = {}
    picks = []
    for place, share in enumerate(chance.random(min(wanted, total)).tolist()):
        other = place + int(share * (total - place))
        picks.append(swapped.get(other, other))
        swapped[other] = swapped.get(place, place)
    return picks


def _with_earlier_partners(problem: Problem, order: Array) -> Iterator[tuple[int, Array]]:
    """Each node with its partners that come before it, in order. Every pair appears once."""
    rank = np.argsort(order)
    listing = new_listing(problem.pairs)
    problem.job.begin("ranking pairs")
    for position, node in enumerate(order.tolist()):
        problem.job.check()
        ranks = rank[partners_of(problem.pairs, listing, node)]
        yield node, order[np.sort(ranks[ranks < position])]


def _edits(problem: Problem, rows: Array) -> list[Edit]:
    """From rows of one node, or of two."""
    return as_edits(problem.action, rows[: problem.budget])
