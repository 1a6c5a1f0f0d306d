"""Finishes a plan: drops the edges that save nothing, and puts the most useful first."""

import heapq

from coretui.whatif.hardening.draft import Draft, Edge


def drop_idle_edges(draft: Draft) -> None:
    """Take away each edge without which the exposure is the same."""
    for edge in draft.edges():
        if draft.take(edge):
            draft.add(edge)


def best_order(draft: Draft) -> list[Edge]:
    """Return the draft's edges in an order in which the exposure falls early.

    Always adding the edge that saves most leaves edges that help only together for last. Always
    taking away the edge that is missed least keeps them together, but may start with one of them.
    Both orders are tried, and the lower sum of the exposures after each step wins.
    """
    edges = draft.edges()
    backwards, backwards_sum = _by_least_missed(draft)
    forwards, forwards_sum = _by_most_saved(draft, edges)
    return forwards if forwards_sum <= backwards_sum else backwards


def exposures_along(draft: Draft, edges: list[Edge]) -> list[int]:
    """Make the draft a plan, and return the exposure after each number of its edges, from 0."""
    draft.become([])
    exposures = [draft.exposure]
    for edge in edges:
        draft.add(edge)
        exposures.append(draft.exposure)
    return exposures


def _by_least_missed(draft: Draft) -> tuple[list[Edge], int]:
    """Empty the draft. Return its edges, the last taken first, and the sum of the exposures."""
    queue = [(0, edge) for edge in sorted(draft.edges())]
    taken = []
    total = 0
    while queue:
        _, edge = heapq.heappop(queue)
        before = draft.exposure
        loss = draft.take(edge)
        if queue and loss > queue[0][0]:
            draft.add(edge)
            heapq.heappush(queue, (loss, edge))
        else:
            taken.append(edge)
            total += before
    return taken[::-1], total


def _by_most_saved(draft: Draft, edges: list[Edge]) -> tuple[list[Edge], int]:
    """Add edges to the empty draft. Return them in that order, and the sum of the exposures."""
    queue = [(-draft.exposure, edge) for edge in sorted(edges)]
    total = 0
    while queue:
        _, edge = heapq.heappop(queue)
        gain = draft.add(edge)
        if queue and -gain > queue[0][0]:
            draft.pop()
            heapq.heappush(queue, (-gain, edge))
        else:
            total += draft.exposure
    return draft.edges(), total
