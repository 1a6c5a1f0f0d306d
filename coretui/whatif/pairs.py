"""The pairs that may be inserted. They are listed one node at a time, never all at once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency, Graph, build_adjacency
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

ANY, OWN = 0, -1
AMONG = {"common2": 2, "distance2": 1, "any": ANY}
"""How many common neighbours each choice asks for."""
_LOOKUP_COST = 10


class Pairs(NamedTuple):
    adjacency: Adjacency
    common: int
    """The common neighbours that a pair needs in `adjacency`, or ANY, or OWN."""
    own: Adjacency
    """The user's pairs."""
    is_removed: Array
    """Such a node is in no pair."""


class Listing(NamedTuple):
    """One thread's scratch."""

    partners: Array
    meetings: Array
    """All 0 between calls."""


def pairs_among(graph: Graph, among: str | Array, removed: Sequence[int] = ()) -> Pairs:
    """`among` is one of AMONG, or an (m, 2) array of pairs, of which those not joined count."""
    is_removed = np.zeros(graph.node_count, bool)
    is_removed[list(removed)] = True
    if not isinstance(among, str):
        own = build_adjacency(among, graph.node_count)
        for array in own:
            array.flags.writeable = False
        return Pairs(graph.adjacency, OWN, own, is_removed)
    return Pairs(graph.adjacency, AMONG[among], graph.adjacency, is_removed)


def new_listing(pairs: Pairs) -> Listing:
    size = len(pairs.adjacency.offsets)
    return Listing(np.empty(size, np.uint32), np.zeros(size, np.int32))


def partners_of(pairs: Pairs, listing: Listing, node: int) -> Array:
    return listing.partners[: _list_one(pairs, listing, node)].astype(np.int64)


def count_higher_partners(pairs: Pairs, job: Job) -> Array:
    """Per node, its partners of a higher number: every pair is counted once."""
    offsets, neighbours = pairs.adjacency
    nodes = np.arange(len(offsets) - 1)
    if pairs.common == ANY:
        owners = np.repeat(nodes, np.diff(offsets))
        is_there = ~pairs.is_removed
        higher = is_there.sum() - np.cumsum(is_there)
        joined = np.bincount(owners[neighbours > owners], minlength=len(nodes))
        return np.asarray(higher * is_there - joined)
    counts = np.zeros(len(nodes), np.int64)
    job.with_scratch(
        "counting pairs",
        len(nodes),
        lambda: new_listing(pairs),
        lambda listing, start, stop: _count(pairs, listing, counts, start, stop),
    )
    return counts


@step
def list_partners(pairs: Pairs, listing: Listing, node: int) -> tuple[int, int]:
    """Fill `listing.partners`. Returns how many there are, and the work that it took."""
    offsets, neighbours = pairs.adjacency
    partners, meetings = listing
    size = work = 0
    if pairs.is_removed[node]:
        return size, work
    if pairs.common == ANY:
        size = len(offsets) - 1
        for other in range(size):
            partners[other] = other
    elif pairs.common == OWN:
        for other in pairs.own.neighbours[pairs.own.offsets[node] : pairs.own.offsets[node + 1]]:
            partners[size] = other
            size += 1
    else:
        for middle in neighbours[offsets[node] : offsets[node + 1]]:
            work += offsets[middle + 1] - offsets[middle]
            for other in neighbours[offsets[middle] : offsets[middle + 1]]:
                partners[size] = other
                size += meetings[other] == 0
                meetings[other] += 1
    meetings[node] = OWN - 1
    for other in neighbours[offsets[node] : offsets[node + 1]]:
        meetings[other] = OWN - 1
    kept = 0
    for other in partners[:size]:
        partners[kept] = other
        kept += (meetings[other] >= pairs.common) & (not pairs.is_removed[other])
        meetings[other] = 0
    meetings[node] = 0
    for other in neighbours[offsets[node] : offsets[node + 1]]:
        meetings[other] = 0
    return kept, work + size


@step
def is_pair(pairs: Pairs, u: int, v: int) -> tuple[bool, int]:
    """Is v among u's partners? Also returns the work that it took to tell."""
    if u == v or pairs.is_removed[u] or pairs.is_removed[v] or _is_listed(pairs.adjacency, u, v):
        return False, _LOOKUP_COST
    if pairs.common == OWN:
        return _is_listed(pairs.own, u, v), 2 * _LOOKUP_COST
    offsets, neighbours = pairs.adjacency
    if offsets[u + 1] - offsets[u] > offsets[v + 1] - offsets[v]:
        u, v = v, u
    common, work = 0, _LOOKUP_COST
    for slot in range(offsets[u], offsets[u + 1]):
        if common >= pairs.common:
            break
        common += _is_listed(pairs.adjacency, v, np.int64(neighbours[slot]))  # type: ignore[arg-type]
        work += _LOOKUP_COST
    return common >= pairs.common, work


@step
def _is_listed(adjacency: Adjacency, node: int, other: int) -> bool:
    low, high = adjacency.offsets[node], adjacency.offsets[node + 1]
    while low < high:
        middle = (low + high) >> 1
        if adjacency.neighbours[middle] == other:
            return True
        low, high = (middle + 1, high) if adjacency.neighbours[middle] < other else (low, middle)
    return False


@kernel
def _list_one(pairs: Pairs, listing: Listing, node: int) -> int:
    return list_partners(pairs, listing, node)[0]


@kernel
def _count(pairs: Pairs, listing: Listing, counts: Array, start: int, stop: int) -> None:
    for node in range(start, stop):
        for other in listing.partners[: list_partners(pairs, listing, node)[0]]:
            counts[node] += other > node
