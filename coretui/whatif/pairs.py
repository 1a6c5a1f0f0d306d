"""Says which pairs of nodes may be joined by an inserted edge.

A node's *partners* are the nodes that it may be joined to. There can be far more pairs than edges,
so partners are listed for one node at a time, never for all at once. The kernels also return their
*work*, in array steps, which the planner counts against its allowance.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.simple import Graph, build_adjacency
from coretui.runtime.kernel import Array, kernel, step
from coretui.whatif.maintenance import as_int64

ANY = 0
"""As the number of common neighbours needed: any two nodes may be joined."""
LISTED = -1
"""As the number of common neighbours needed: only the user's own list of pairs counts."""
AMONG = {"common2": 2, "distance2": 1, "any": ANY}
"""The user's choices of pairs, with how many common neighbours each asks for."""
# As a count of common neighbours, this is too few for every choice.
_EXCLUDED = LISTED - 1
# The work that is charged for one binary search in a list of neighbours.
_LOOKUP_WORK = 10


class Pairs(NamedTuple):
    """The rule for which pairs may be joined. Pairs that are edges already never may."""

    adjacency: Adjacency
    common_needed: int
    """How many common neighbours a pair needs in `adjacency`; or ANY, or LISTED."""
    listed: Adjacency
    """The user's own pairs, as a graph. It is read only for LISTED."""
    is_removed: Array
    """Marks the removed nodes, which are in no pair."""


class PartnerScratch(NamedTuple):
    """One thread's scratch for listing partners."""

    partners: Array
    common_count: Array
    """How many neighbours each node shares with the one being listed. All 0 between calls."""


def pairs_among(graph: Graph, among: str | Array, removed: Sequence[int] = ()) -> Pairs:
    """Return the rule for `among`, which is a key of AMONG or an (m, 2) array of pairs."""
    is_removed = np.zeros(graph.node_count, bool)
    is_removed[list(removed)] = True
    if isinstance(among, str):
        return Pairs(graph.adjacency, AMONG[among], graph.adjacency, is_removed)
    listed = build_adjacency(among, graph.node_count)
    for array in listed:
        array.flags.writeable = False  # As a graph's arrays are, or kernels would compile again.
    return Pairs(graph.adjacency, LISTED, listed, is_removed)


def new_partner_scratch(pairs: Pairs) -> PartnerScratch:
    size = len(pairs.adjacency.offsets)
    return PartnerScratch(np.empty(size, np.uint32), np.zeros(size, np.int32))


def partners_of(pairs: Pairs, scratch: PartnerScratch, node: int) -> Array:
    """Return the node's partners as a new array."""
    return partners_and_work(pairs, scratch, node)[0]


def partners_and_work(pairs: Pairs, scratch: PartnerScratch, node: int) -> tuple[Array, int]:
    """Return the node's partners as a new array, and the work that it took to list them."""
    count, work = _list_partners_of(pairs, scratch, node)
    return scratch.partners[:count].astype(np.int64), work


@step
def _list_possible(pairs: Pairs, scratch: PartnerScratch, node: int) -> tuple[int, int]:
    """List a superset of the node's partners, each once. Return its size and the work.

    Where the rule needs them, the common neighbours are counted on the way.
    """
    offsets, neighbours = pairs.adjacency
    partners, common_count = scratch
    size = 0
    work = 0
    if pairs.common_needed == ANY:
        size = len(offsets) - 1
        for other in range(size):
            partners[other] = other
    elif pairs.common_needed == LISTED:
        listed = pairs.listed
        for other in listed.neighbours[listed.offsets[node] : listed.offsets[node + 1]]:
            partners[size] = other
            size += 1
    else:
        for middle in neighbours[offsets[node] : offsets[node + 1]]:
            work += offsets[middle + 1] - offsets[middle]
            for other in neighbours[offsets[middle] : offsets[middle + 1]]:
                partners[size] = other  # Kept only if the size grows: faster than a branch.
                size += common_count[other] == 0
                common_count[other] += 1
    return size, work


@step
def list_partners(pairs: Pairs, scratch: PartnerScratch, node: int) -> tuple[int, int]:
    """List the node's partners in `scratch.partners`. Return their count and the work."""
    if pairs.is_removed[node]:
        return 0, 0
    offsets, neighbours = pairs.adjacency
    partners, common_count = scratch
    size, work = _list_possible(pairs, scratch, node)
    common_count[node] = _EXCLUDED
    for other in neighbours[offsets[node] : offsets[node + 1]]:
        common_count[other] = _EXCLUDED
    kept = 0
    for other in partners[:size]:
        partners[kept] = other
        kept += (common_count[other] >= pairs.common_needed) & (not pairs.is_removed[other])
        common_count[other] = 0
    common_count[node] = 0
    for other in neighbours[offsets[node] : offsets[node + 1]]:
        common_count[other] = 0
    return kept, work + size


@step
def is_pair(pairs: Pairs, u: int, v: int) -> tuple[bool, int]:
    """Return whether u and v may be joined, and the work that it took to tell."""
    if u == v or pairs.is_removed[u] or pairs.is_removed[v] or _has_edge(pairs.adjacency, u, v):
        return False, _LOOKUP_WORK
    if pairs.common_needed == LISTED:
        return _has_edge(pairs.listed, u, v), 2 * _LOOKUP_WORK
    offsets, neighbours = pairs.adjacency
    if offsets[u + 1] - offsets[u] > offsets[v + 1] - offsets[v]:
        u, v = v, u  # Go through the smaller of the two lists.
    common = 0
    work = _LOOKUP_WORK
    for slot in range(offsets[u], offsets[u + 1]):
        if common >= pairs.common_needed:
            break
        common += _has_edge(pairs.adjacency, v, as_int64(neighbours[slot]))
        work += _LOOKUP_WORK
    return common >= pairs.common_needed, work


@step
def _has_edge(adjacency: Adjacency, node: int, other: int) -> bool:
    """Return whether `other` is among the node's sorted neighbours, by binary search."""
    low = adjacency.offsets[node]
    high = adjacency.offsets[node + 1]
    while low < high:
        middle = (low + high) >> 1
        if adjacency.neighbours[middle] == other:
            return True
        if adjacency.neighbours[middle] < other:
            low = middle + 1
        else:
            high = middle
    return False


@kernel
def _list_partners_of(pairs: Pairs, scratch: PartnerScratch, node: int) -> tuple[int, int]:
    """Run `list_partners` for Python, which cannot call a step."""
    return list_partners(pairs, scratch, node)
