"""Builds a first plan, by taking whatever saves the most exposure for each edge that it costs.

Some edges help only together. In a clique of k + 1 nodes, an edge stops being sensitive only once
both its ends have another supporter. So the first new edge there saves nothing, and each further
one saves more than the last. A *bundle* is such a run of edges, for the members of one corona.

Nodes and coronas wait in a queue, by the saving for each edge that they last promised. The first is
judged afresh, and taken if it still beats the second: the lazy greedy method.
"""

import heapq
from itertools import repeat
from typing import NamedTuple

import numpy as np

from coretui.runtime.kernel import Array
from coretui.whatif.hardening.draft import Draft, Edge

# The largest cliques in real networks have some hundred nodes.
_LONGEST_BUNDLE = 256
# A bundle is given up after this many edges in a row that did not improve its saving per edge.
_PATIENCE = 4
# However costly they are, this many offers may save nothing before the search gives up.
_LEAST_MISSES = 20
# One bundle may use up this share of the allowance, so that some is left for others.
_MOST_WORK_FOR_A_BUNDLE = 0.25


class _Offer(NamedTuple):
    """An entry of the queue, which puts the lowest first."""

    minus_promise: float
    """The negative of the saving that is expected for each edge."""
    is_bundle: bool
    subject: int
    """The node to be supported, or the corona of a bundle."""


def extend_greedily(
    draft: Draft, budget: int, nodes: Array, with_bundles: bool, allowance: int
) -> None:
    """Add edges until the budget is spent or none helps.

    `nodes` are those whose support could help. `allowance` is the work for all the edges. Where
    judging is so costly that it runs short, an offer is taken without waiting for a better one.
    The search ends once the offers that saved nothing have alone taken that much, and outnumber
    the plan's edges.
    """
    if len(draft) == budget:
        return
    queue = _first_offers(draft, nodes, with_bundles)
    began = draft.work
    wasted_work = 0
    misses = 0
    while queue and len(draft) < budget:
        work_before = draft.work
        offer = _Offer(*heapq.heappop(queue))
        if offer.is_bundle:
            edges, gain = _best_bundle(draft, offer.subject, budget, allowance)
        else:
            edge, gain = draft.best_edge(offer.subject, allowance // budget)
            edges = [edge] if edge else []
        is_behind = draft.work - began > allowance * (len(draft) + 1) // budget
        if gain <= 0:
            wasted_work += draft.work - work_before
            misses += 1
            if wasted_work > allowance and misses > _LEAST_MISSES + len(draft):
                return
            continue
        offer = offer._replace(minus_promise=-gain / len(edges))
        if is_behind or not queue or offer.minus_promise <= _Offer(*queue[0]).minus_promise:
            draft.extend(edges)
            draft.job.advance(len(edges))
        heapq.heappush(queue, offer)


def _first_offers(draft: Draft, nodes: Array, with_bundles: bool) -> list[tuple[float, bool, int]]:
    """Return a queue in which each offer promises as much as it is ever likely to save.

    Most offers are never looked at, so they are plain tuples, which are far quicker to make.
    """
    # An edge between peers supports two nodes. It is found from the end that saves more.
    promises = 2 * draft.partners.saving[nodes] + 1
    queue = list(zip((-promises).tolist(), repeat(False), nodes.tolist(), strict=False))
    if with_bundles:
        exposure = draft.graph.corona_exposure
        has_members = np.diff(draft.graph.corona_offsets) > 1
        for corona in np.flatnonzero(has_members & (exposure > 0)).tolist():
            queue.append((-float(exposure[corona]), True, corona))
    heapq.heapify(queue)
    return queue


def _best_bundle(draft: Draft, corona: int, budget: int, allowance: int) -> tuple[list[Edge], int]:
    """Return the run of edges for a corona's members that saves most per edge, and its saving."""
    graph = draft.graph
    members = graph.corona_members[graph.corona_offsets[corona] : graph.corona_offsets[corona + 1]]
    # An edge may support two members, so twice as many are looked at as a bundle has edges.
    members = members[graph.spare[members] == 0][: 2 * _LONGEST_BUNDLE]
    plan_size = len(draft)
    longest = min(budget - plan_size, _LONGEST_BUNDLE)
    work_limit = draft.work + int(_MOST_WORK_FOR_A_BUNDLE * allowance)
    edges: list[Edge] = []
    gain = 0
    best_length = 0
    best_gain = 0
    for member in members.tolist():
        if graph.spare[member]:
            continue  # An earlier edge supports it.
        edge, _ = draft.best_edge(member, allowance // budget)
        if edge is not None:
            edges.append(edge)
            gain += draft.add(edge)
            if gain * max(1, best_length) >= best_gain * len(edges) and gain:
                best_length = len(edges)
                best_gain = gain
        is_full = len(edges) == longest
        if is_full or len(edges) >= best_length + _PATIENCE or draft.work > work_limit:
            break
    draft.cut_to(plan_size)
    return edges[:best_length], best_gain
