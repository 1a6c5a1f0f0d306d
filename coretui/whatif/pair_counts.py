"""Counts the partners of every node, without listing those that it has through hubs.

A node's *partners* are the nodes that it may be joined to (see `pairs.py`). Finding them by their
common neighbours means following all paths of two edges, and a *hub* of degree d is the middle of
d² of those. But many nodes are next to the same hubs. So such nodes are taken one after another,
and the paths through a hub stay counted for as long as the next node is its neighbour too.

A hub is a node whose degree is at least the root of the number of nodes.
"""

from math import isqrt
from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step
from coretui.whatif.maintenance import as_int64
from coretui.whatif.pairs import ANY, LISTED, Pairs

# Places are tallied in blocks of 2 ** this many, so that summing a long range of them is quick.
_BLOCK_BITS = 9
_NO_NODE = -1


class _Question(NamedTuple):
    """Which partners to count: for each node u, the v with `place[v] < limit[u]`."""

    adjacency: Adjacency
    common_needed: int
    hub_degree: int
    place: Array
    limit: Array


class _Tally(NamedTuple):
    """One thread's count of the paths through the *open* hubs, those next to the present node."""

    common_count: Array
    """For each node, how many open hubs it is next to."""
    by_place: Array
    by_block: Array
    """How many nodes are next to enough open hubs: at each place, and in each block of places."""
    open_hubs: Array
    open_count: Array
    """A single number: how many of `open_hubs` are in use."""
    open_for: Array
    """For an open hub, the last node that needed it. For any other node, _NO_NODE."""


def count_later_partners(pairs: Pairs, job: Job) -> Array:
    """Return how many partners of a higher node number each node has, so each pair counts once."""
    from_the_end = np.arange(len(pairs.is_removed))[::-1]
    return count_partners(pairs, from_the_end, from_the_end, job)


def count_partners(pairs: Pairs, place: Array, limit: Array, job: Job) -> Array:
    """Return for each node u how many of its partners v have `place[v] < limit[u]`.

    Places and limits go from 0 to the number of nodes, and need not differ from node to node.
    """
    node_count = len(place)
    if pairs.common_needed == ANY:
        return _count_among_any(pairs, place, limit)
    if pairs.common_needed == LISTED:
        return _count_among_listed(pairs, place, limit)
    question = _Question(
        pairs.adjacency,
        pairs.common_needed,
        hub_degree(node_count),
        place.astype(np.int32),
        limit.astype(np.int32),
    )
    nodes = _grouped_by_hubs(pairs.adjacency, job)
    counts = np.zeros(node_count, np.int64)
    job.with_scratch(
        "counting pairs",
        node_count,
        lambda: _new_tally(node_count),
        lambda tally, start, stop: _count_partners_of(question, tally, nodes[start:stop], counts),
    )
    return counts


def hub_degree(node_count: int) -> int:
    """Return the least degree of a hub in a graph of so many nodes."""
    return isqrt(node_count)


def _count_among_any(pairs: Pairs, place: Array, limit: Array) -> Array:
    """Count all nodes below each node's limit, less the node itself and its neighbours."""
    is_present = ~pairs.is_removed
    all_nodes = np.searchsorted(np.sort(place[is_present]), limit)
    sources, targets = _arcs(pairs.adjacency)
    neighbours = np.bincount(sources[place[targets] < limit[sources]], minlength=len(place))
    return np.asarray((all_nodes - neighbours - (place < limit)) * is_present)


def _count_among_listed(pairs: Pairs, place: Array, limit: Array) -> Array:
    """Count the user's own pairs, less those that are edges already or have a removed end."""
    node_count = len(place)
    sources, targets = _arcs(pairs.listed)
    edge_sources, edge_targets = _arcs(pairs.adjacency)
    has_listed_pair = np.diff(pairs.listed.offsets)[edge_sources] > 0
    edge_keys = edge_sources[has_listed_pair] * node_count + edge_targets[has_listed_pair]
    is_counted = place[targets] < limit[sources]
    is_counted &= ~np.isin(sources * node_count + targets, edge_keys, assume_unique=True)
    is_counted &= ~pairs.is_removed[sources] & ~pairs.is_removed[targets]
    return np.bincount(sources[is_counted], minlength=node_count)


def _arcs(adjacency: Adjacency) -> tuple[Array, Array]:
    """Return the sources and the targets of all edges, in both directions."""
    degree = np.diff(adjacency.offsets)
    return np.repeat(np.arange(len(degree)), degree), adjacency.neighbours


def _grouped_by_hubs(adjacency: Adjacency, job: Job) -> Array:
    """Return all nodes, sorted by whether they are next to the largest hub, then the second, etc.

    This is a radix sort. From the smallest hub up, each moves its neighbours to the end, and keeps
    their order. So the largest hub is opened once, the second twice, and the third four times.
    """
    offsets, neighbours = adjacency
    degree = np.diff(offsets)
    hubs = np.flatnonzero(degree >= hub_degree(len(degree)))
    key = np.arange(len(degree))
    next_key = len(degree)
    for hub in hubs[np.argsort(degree[hubs])].tolist():
        job.check()
        moved = neighbours[offsets[hub] : offsets[hub + 1]]
        moved = moved[np.argsort(key[moved], kind="stable")]
        key[moved] = np.arange(next_key, next_key + len(moved))
        next_key += len(moved)
    return np.argsort(key, kind="stable")


def _new_tally(node_count: int) -> _Tally:
    return _Tally(
        common_count=np.zeros(node_count, np.int32),
        by_place=np.zeros(node_count + 1, np.int32),
        by_block=np.zeros((node_count >> _BLOCK_BITS) + 1, np.int32),
        open_hubs=np.empty(node_count, np.int32),
        open_count=np.zeros(1, np.int64),
        open_for=np.full(node_count, _NO_NODE, np.int32),
    )


@step
def _tally_hub(question: _Question, tally: _Tally, hub: int, change: int) -> None:
    """Add the paths through a hub to the tally (1), or take them out of it (-1)."""
    offsets, neighbours = question.adjacency
    needed = question.common_needed
    crossing_count = needed if change > 0 else needed - 1
    for other in neighbours[offsets[hub] : offsets[hub + 1]]:
        tally.common_count[other] += change
        if tally.common_count[other] == crossing_count:
            place = question.place[other]
            tally.by_place[place] += change
            tally.by_block[place >> _BLOCK_BITS] += change


@step
def _open_hubs_of(question: _Question, tally: _Tally, node: int) -> None:
    """Open the hubs next to this node, and close all others."""
    offsets, neighbours = question.adjacency
    size = tally.open_count[0]
    for middle in neighbours[offsets[node] : offsets[node + 1]]:
        if offsets[middle + 1] - offsets[middle] < question.hub_degree:
            continue
        if tally.open_for[middle] == _NO_NODE:
            _tally_hub(question, tally, as_int64(middle), as_int64(1))
            tally.open_hubs[size] = middle
            size += 1
        tally.open_for[middle] = node
    kept = 0
    for hub in tally.open_hubs[:size]:
        if tally.open_for[hub] == node:
            tally.open_hubs[kept] = hub
            kept += 1
        else:
            _tally_hub(question, tally, as_int64(hub), as_int64(-1))
            tally.open_for[hub] = _NO_NODE
    tally.open_count[0] = kept


@step
def _count_through_hubs(tally: _Tally, limit: int) -> int:
    """Return how many nodes at places below the limit are next to enough open hubs."""
    whole_blocks = limit >> _BLOCK_BITS
    count = 0
    for in_block in tally.by_block[:whole_blocks]:
        count += in_block
    for at_place in tally.by_place[whole_blocks << _BLOCK_BITS : limit]:
        count += at_place
    return count


@step
def _correct_count(question: _Question, tally: _Tally, node: int) -> int:
    """Return what the node's partners number beyond the count through its hubs.

    Those are added that need its other neighbours to have enough in common with it. The node
    itself and its neighbours, which are no partners, are taken off.
    """
    offsets, neighbours = question.adjacency
    common_count, place = tally.common_count, question.place
    needed = question.common_needed
    limit = question.limit[node]
    own_neighbours = neighbours[offsets[node] : offsets[node + 1]]
    count = 0
    for middle in own_neighbours:
        if tally.open_for[middle] == _NO_NODE:
            for other in neighbours[offsets[middle] : offsets[middle + 1]]:
                common_count[other] += 1
                count += (common_count[other] == needed) & (place[other] < limit)
    count -= (common_count[node] >= needed) & (place[node] < limit)
    for other in own_neighbours:
        count -= (common_count[other] >= needed) & (place[other] < limit)
    for middle in own_neighbours:
        if tally.open_for[middle] == _NO_NODE:
            for other in neighbours[offsets[middle] : offsets[middle + 1]]:
                common_count[other] -= 1
    return count


@kernel
def _count_partners_of(question: _Question, tally: _Tally, nodes: Array, counts: Array) -> None:
    """Fill in the counts of these nodes. Removed nodes have no edges, and so need no care."""
    offsets = question.adjacency.offsets
    for node in nodes:
        if not question.limit[node] or offsets[node + 1] - offsets[node] < question.common_needed:
            continue
        _open_hubs_of(question, tally, node)
        counts[node] = _correct_count(question, tally, node)
        if tally.open_count[0]:
            counts[node] += _count_through_hubs(tally, as_int64(question.limit[node]))
