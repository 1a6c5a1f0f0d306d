"""Finishes a plan: drops the edges that save nothing, and puts the most useful first."""

import heapq

from coretui.whatif.hardening.draft import Draft, Edge


def drop_idle_edges(draft: Draft) -> None:
    """Take away each edge without which the exposure is the same, and keep the others in order.

    One pass is enough. Taking an edge away never lowers the exposure, so an edge that was missed
    once is still missed after idle ones have gone.
    """
    useful = []
    for edge in draft.edges():
        if draft.worth_of(edge):
            useful.append(edge)
        else:
            draft.take(edge)
    draft.become(useful)


def best_order(draft: Draft, allowance: int) -> list[Edge]:
    """Return the draft's edges in an order in which the exposure falls early.

    Always adding the edge that saves most leaves edges that help only together for last. Always
    taking away the edge that is missed least keeps them together, but may start with one of them.
    Both orders are tried, and the lower sum of the exposures after each step wins. Each goes by the
    values that were last measured once it has taken `allowance` work.
    """
    edges = draft.edges()
    backwards, backwards_sum = _by_least_missed(draft, draft.work + allowance)
    forwards, forwards_sum = _by_most_saved(draft, edges, draft.work + allowance)
    return forwards if forwards_sum <= backwards_sum else backwards


def exposures_along(draft: Draft, edges: list[Edge]) -> list[int]:
    """Make the draft a plan, and return the exposure after each number of its edges, from 0."""
    draft.cut_to(0)
    exposures = [draft.exposure]
    for edge in edges:
        draft.add(edge)
        exposures.append(draft.exposure)
    return exposures


def _by_least_missed(draft: Draft, work_limit: int) -> tuple[list[Edge], int]:
    """Empty the draft. Return its edges, the last taken first, and the sum of the exposures."""
    queue = sorted((draft.worth_of(edge), edge) for edge in draft.edges())
    taken = []
    total = 0
    while queue:
        worth, edge = heapq.heappop(queue)
        if draft.work < work_limit:
            worth = draft.worth_of(edge)
        if queue and worth > queue[0][0]:
            heapq.heappush(queue, (worth, edge))
        else:
            total += draft.exposure
            draft.take(edge)
            taken.append(edge)
    return taken[::-1], total


def _by_most_saved(draft: Draft, edges: list[Edge], work_limit: int) -> tuple[list[Edge], int]:
    """Add edges to the empty draft. Return them in that order, and the sum of the exposures."""
    queue = sorted((-draft.gain_from(edge), edge) for edge in edges)
    total = 0
    while queue:
        minus_gain, edge = heapq.heappop(queue)
        if draft.work < work_limit:
            minus_gain = -draft.gain_from(edge)
        if queue and minus_gain > queue[0][0]:
            heapq.heappush(queue, (minus_gain, edge))
        else:
            draft.add(edge)
            total += draft.exposure
    return draft.edges(), total
