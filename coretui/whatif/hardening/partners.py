"""Finds the nodes that a node may be joined to, and the best of them.

A new edge helps a node only if its *partner* is a peer or lies in a higher shell. All higher
partners are alike to it, so a few are enough. Peers differ, since the edge supports them too. Each
node gets a *shortlist* of both kinds, made when it is first needed.
"""

from typing import NamedTuple

import numpy as np

from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.streams import below, uniform
from coretui.whatif.hardening.allowed import Allowed, allows_any, is_allowed_among_any, list_allowed
from coretui.whatif.hardening.counting import recount
from coretui.whatif.hardening.safety import would_rise
from coretui.whatif.hardening.support_graph import (
    EXPOSURE,
    WORK,
    SupportGraph,
    add_edge,
    add_support,
    discard,
    make_room,
    take_edge,
)
from coretui.whatif.maintenance import as_int64

NO_PARTNER = -1
# A node seldom needs more than two new supporters, but in a clique it may take a few more.
_HIGHER_LISTED = 8
_PEERS_LISTED = 120
_SHORTLIST_LENGTH = _HIGHER_LISTED + _PEERS_LISTED
# Nodes share this many shortlists, each replacing the last. That bounds the memory at 32 MB.
_MOST_SHORTLISTS = 2**16
# Where any pair is allowed, a shortlist is chosen from this many nodes of each of three kinds.
_DRAWN_AMONG_ANY = 200
# How many of a shortlist's most promising peers are judged exactly for a greedy step.
_PEERS_JUDGED = 6


class Partners(NamedTuple):
    """The rule for which pairs may be joined, the shortlists, and the edges added so far."""

    allowed: Allowed
    by_core: Array
    shell_offsets: Array
    """Shell k is `by_core[shell_offsets[k]:shell_offsets[k + 1]]`, those that save most first."""
    saving: Array
    """For each node, the exposure that one more supporter saved when that was last measured."""
    owner: Array
    """The node that each shortlist belongs to at present."""
    shortlists: Array
    """A row for each: first its peers, and then its higher nodes."""
    peer_count: Array
    length: Array
    merit: Array
    """Scratch, with an entry for each place in a shortlist."""
    stream: Array
    plan: Array
    """The edges that were added, one to a row, with the lower end first."""
    plan_size: Array
    """Its one entry says how many rows of `plan` are in use."""
    new_degree: Array
    """How many of those edges each node has."""


def new_partners(allowed: Allowed, core: Array, most_edges: int, stream: Array) -> Partners:
    """Return the partners of a graph without new edges, with room for so many."""
    node_count = len(core)
    shortlist_count = min(node_count, _MOST_SHORTLISTS)
    return Partners(
        allowed=allowed,
        by_core=np.argsort(core, kind="stable").astype(np.uint32),
        shell_offsets=np.append(0, np.cumsum(np.bincount(core))),
        saving=np.zeros(node_count, np.int64),
        owner=np.full(shortlist_count, NO_PARTNER, np.int64),
        shortlists=np.empty((shortlist_count, _SHORTLIST_LENGTH), np.int32),
        peer_count=np.zeros(shortlist_count, np.int64),
        length=np.zeros(shortlist_count, np.int64),
        merit=np.empty(_SHORTLIST_LENGTH),
        stream=stream,
        plan=np.empty((most_edges, 2), np.int64),
        plan_size=np.zeros(1, np.int64),
        new_degree=np.zeros(node_count, np.int32),
    )


@step
def measure_saving(graph: SupportGraph, partners: Partners, node: int) -> int:
    """Note and return the exposure that the node would save with one more supporter."""
    add_support(graph, node, as_int64(1))
    partners.saving[node] = graph.counters[EXPOSURE] - recount(graph)
    graph.spare[node] -= 1
    discard(graph)
    return partners.saving[node]


@step
def _list_among_any(graph: SupportGraph, partners: Partners, node: int) -> int:
    """List the node's allowed peers and higher nodes, or a sample of them, and return how many."""
    size = 0
    k = graph.core[node]
    shell_end = partners.shell_offsets[k + 1]
    best_end = min(shell_end, partners.shell_offsets[k] + _DRAWN_AMONG_ANY)
    bounds = (partners.shell_offsets[k], best_end, shell_end, len(partners.by_core))
    # The three parts are the peers that save most, the other peers, and the higher nodes.
    for part in range(3):
        first = bounds[part]
        end = bounds[part + 1]
        # Evenly spaced nodes, from a random one on, are distinct and cover the whole part.
        stride = 1 + max(0, end - first - 1) // _DRAWN_AMONG_ANY
        for at in range(first + below(partners.stream, stride), end, stride):
            other = as_int64(partners.by_core[at])
            is_allowed, work = is_allowed_among_any(partners.allowed, node, other)
            graph.counters[WORK] += work
            partners.allowed.listed[size] = other
            size += is_allowed
    return size


@step
def _keep_promising_peers(partners: Partners, row: Array, size: int, other: int) -> int:
    """Offer a peer to a shortlist with `size` of them, and return its new size.

    In a full list it challenges a random entry. Its merit is partly random, so that the shortlists
    of one shell do not all hold the same few peers, whose savings would soon be used up.
    """
    merit = (1 + partners.saving[other]) * uniform(partners.stream)
    at = size if size < _PEERS_LISTED else below(partners.stream, _PEERS_LISTED)
    if size < _PEERS_LISTED or merit > partners.merit[at]:
        row[at] = other
        partners.merit[at] = merit
    return min(size + 1, _PEERS_LISTED)


@step
def shortlist_of(graph: SupportGraph, partners: Partners, node: int) -> int:
    """Return the row of `shortlists` that holds the node's shortlist, making it if need be."""
    at = node % len(partners.owner)
    if partners.owner[at] == node:
        return at
    if allows_any(partners.allowed):
        size = _list_among_any(graph, partners, node)
    else:
        size, work = list_allowed(partners.allowed, node)
        graph.counters[WORK] += work
    row = partners.shortlists[at]
    length = 0
    for other in partners.allowed.listed[:size]:
        if graph.core[other] == graph.core[node]:
            length = _keep_promising_peers(partners, row, length, as_int64(other))
    partners.peer_count[at] = length
    # The higher nodes are taken from a random place on, so that no hub gets every new edge.
    first = below(partners.stream, size)
    for offset in range(size):
        other = partners.allowed.listed[(first + offset) % size]
        if graph.core[other] > graph.core[node]:
            row[length] = other
            length += 1
            if length == partners.peer_count[at] + _HIGHER_LISTED:
                break
    partners.length[at] = length
    partners.owner[at] = node
    return at


@step
def can_join(graph: SupportGraph, partners: Partners, node: int, other: int) -> bool:
    """Say whether an allowed pair is not yet in the plan, and make room for its edge."""
    if partners.new_degree[node] and partners.new_degree[other]:
        graph.counters[WORK] += partners.plan_size[0] // 4  # This loop is a quick one.
        for row in range(partners.plan_size[0]):
            first = partners.plan[row, 0]
            second = partners.plan[row, 1]
            if (first == node and second == other) or (first == other and second == node):
                return False
    if graph.core[node] != graph.core[other]:
        return True
    return make_room(graph, node) and make_room(graph, other)


@step
def push_edge(graph: SupportGraph, partners: Partners, node: int, other: int) -> None:
    """Add an edge to the graph and to the end of the plan. `node` is its lower end."""
    add_edge(graph, node, other)
    partners.plan[partners.plan_size[0], 0] = node
    partners.plan[partners.plan_size[0], 1] = other
    partners.plan_size[0] += 1
    partners.new_degree[node] += 1
    partners.new_degree[other] += 1


@step
def pop_edge(graph: SupportGraph, partners: Partners) -> None:
    """Take the plan's last edge out of it, and out of the graph."""
    partners.plan_size[0] -= 1
    node = partners.plan[partners.plan_size[0], 0]
    other = partners.plan[partners.plan_size[0], 1]
    take_edge(graph, node, other)
    partners.new_degree[node] -= 1
    partners.new_degree[other] -= 1


@step
def _gain_if_safe(graph: SupportGraph, node: int, other: int, to_beat: int) -> int:
    """Return the exposure that an edge saves, or -1 if it is unsafe or saves `to_beat` at most."""
    add_edge(graph, node, other)
    gain = graph.counters[EXPOSURE] - recount(graph)
    if gain <= to_beat or would_rise(graph, node):
        gain = -1
    take_edge(graph, node, other)
    discard(graph)
    return gain


@kernel
def best_edge(
    graph: SupportGraph, partners: Partners, node: int, allowance: int
) -> tuple[int, int]:
    """Return the node's best safe partner and the exposure saved, or NO_PARTNER and -1.

    One higher partner and the few most promising peers are judged exactly. A vulnerable peer wins a
    tie, since its new supporter may count later. Otherwise the higher partner wins it. Once the
    judging has taken `allowance` work, any safe partner will do.
    """
    at = shortlist_of(graph, partners, node)
    work_limit = graph.counters[WORK] + allowance
    row = partners.shortlists[at]
    peer_count = partners.peer_count[at]
    for place in range(peer_count):
        # The fraction breaks ties at random.
        partners.merit[place] = partners.saving[row[place]] + uniform(partners.stream)
    best_partner = NO_PARTNER
    best_gain = -1
    higher_place = peer_count
    judged_peers = 0
    while judged_peers < min(peer_count, _PEERS_JUDGED) or higher_place < partners.length[at]:
        if best_partner != NO_PARTNER and graph.counters[WORK] > work_limit:
            break
        if higher_place < partners.length[at]:
            other = as_int64(row[higher_place])
            higher_place += 1
        else:
            other = _take_most_promising(graph, partners, row[:peer_count], work_limit)
            judged_peers += 1
        if not can_join(graph, partners, node, other):
            continue
        if graph.core[other] > graph.core[node]:
            higher_place = partners.length[at]  # The other higher ones would do the same.
        wins_ties = graph.core[other] == graph.core[node] and graph.spare[other] == 0
        gain = _gain_if_safe(graph, node, other, best_gain - wins_ties)
        if gain >= 0:
            best_partner = other
            best_gain = gain
    return best_partner, best_gain


@step
def _take_most_promising(
    graph: SupportGraph, partners: Partners, peers: Array, work_limit: int
) -> int:
    """Return the peer of the highest merit among those of a shortlist, and strike it off."""
    while True:
        graph.counters[WORK] += len(peers)
        best = 0
        for place in range(len(peers)):
            if partners.merit[place] > partners.merit[best]:
                best = place
        peer = as_int64(peers[best])
        # The plan has grown since its saving was measured. If that has shrunk, another may lead.
        promised = partners.saving[peer]
        if graph.counters[WORK] <= work_limit:
            measure_saving(graph, partners, peer)
        shortfall = promised - partners.saving[peer]
        if shortfall <= 0:
            partners.merit[best] = -1
            return peer
        partners.merit[best] -= shortfall


@step
def draw_partner(graph: SupportGraph, partners: Partners, node: int) -> int:
    """Draw any node that a node may be joined to, of whatever shell. A miss is NO_PARTNER."""
    if allows_any(partners.allowed):
        other = below(partners.stream, len(graph.core))
        is_allowed, _ = is_allowed_among_any(partners.allowed, node, other)
        return other if is_allowed else NO_PARTNER
    size, work = list_allowed(partners.allowed, node)
    graph.counters[WORK] += work
    if not size:
        return NO_PARTNER
    return as_int64(partners.allowed.listed[below(partners.stream, size)])
