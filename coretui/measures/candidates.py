"""The candidate graphs: the pairs whose insertion is tried.

In each trial, each node draws b distinct distance-2 neighbours uniformly. A node with fewer
takes them all and fills up with random non-neighbours, as far as any exist.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency, distinct_pairs
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.memory import require_memory
from coretui.runtime.streams import below, new_stream, open_stream, stream_key

NO_PARTNER = -1

# Listing costs one unit per two-step path, once for all trials. Sampling is given up when a
# single trial has cost an eighth of that, and not begun for a node with few paths.
FEW_PATHS = 2048
_SAMPLING_SHARE = 8
_ATTEMPT_COST = 24


# The bits of a mark. They share one byte, so that a large graph's marks stay in the cache.
_ADJACENT = 1
"""The node that is being served, and its neighbours."""
_LISTED = 2
_DRAWN = 4
"""A partner in the current trial."""


class Pool(NamedTuple):
    """One thread's scratch. `marks` is all zero between nodes."""

    marks: Array
    listed: Array
    paths_before: Array
    """For the i-th neighbour: the two-step paths through the neighbours before it."""
    middles: Array
    slots: Array
    ends: Array
    firsts: Array
    """Proposed paths, b a trial: the middle, the end's slot, the end, and its first neighbour."""
    stream: Array


def draw_partners(
    adjacency: Adjacency,
    trials: int,
    candidates: int,
    seed: int,
    job: Job,
    few_paths: int = FEW_PATHS,
) -> Array:
    """A (node, trial, b) array of each node's draws, padded with NO_PARTNER."""
    node_count = len(adjacency.offsets) - 1
    width = min(candidates, node_count - 1)
    require_memory(
        5 * node_count * trials * width, f"{trials:,} trials of {width:,} candidates per node"
    )
    partners = np.empty((node_count, trials, width), np.int32)
    key = stream_key(seed, "candidates")
    by_degree = _hubs_first(adjacency, job)
    job.with_scratch(
        "drawing candidates",
        node_count,
        lambda: _new_pool(node_count, trials * width),
        lambda pool, start, stop: _draw(by_degree, pool, key, few_paths, partners, start, stop),
    )
    return partners


def candidate_graph(partners: Array, trial: int) -> Array:
    """One trial's pairs as a simple graph: sorted rows, lower end first."""
    nodes, places = np.nonzero(partners[:, trial] != NO_PARTNER)
    others = partners[nodes, trial, places]
    return distinct_pairs(np.minimum(nodes, others), np.maximum(nodes, others))


def distance_two_pairs(adjacency: Adjacency, most: int, job: Job) -> Array | None:
    """All of them, lower end first; or None as soon as there prove to be `most` or more."""
    node_count = len(adjacency.offsets) - 1
    pool, parts, found = _new_pool(node_count), [], 0
    job.begin("listing pairs")
    for node in range(node_count):
        if found >= most:
            return None
        job.check()
        others = pool.listed[: _list_one(adjacency, pool, node)]
        others = others[others > node]
        parts.append(np.column_stack((np.full(len(others), node), others)))
        found += len(others)
    return np.concatenate(parts)


def _hubs_first(adjacency: Adjacency, job: Job) -> Adjacency:
    """The same graph, with each node's neighbours listed by falling degree."""
    job.begin("sorting neighbours")
    nodes = np.argsort(-np.diff(adjacency.offsets), kind="stable")
    neighbours = np.empty_like(adjacency.neighbours)
    _deal_out(adjacency, nodes, adjacency.offsets[:-1].copy(), neighbours)
    return Adjacency(adjacency.offsets, neighbours)


def _new_pool(node_count: int, proposals: int = 0) -> Pool:
    return Pool(
        marks=np.zeros(node_count, np.uint8),
        listed=np.empty(node_count + 1, np.uint32),
        paths_before=np.empty(node_count + 1, np.int64),
        middles=np.empty(proposals, np.uint32),
        slots=np.empty(proposals, np.uint64),
        ends=np.empty(proposals, np.uint32),
        firsts=np.empty(proposals, np.uint32),
        stream=new_stream(),
    )


@kernel
def _deal_out(adjacency: Adjacency, nodes: Array, next_slot: Array, dealt: Array) -> None:
    offsets, neighbours = adjacency
    for node in nodes:
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            dealt[next_slot[neighbour]] = node
            next_slot[neighbour] += 1


@step
def _count_paths(adjacency: Adjacency, pool: Pool, node: int) -> int:
    """Mark the node's neighbours and number the two-step paths that start at it."""
    offsets, neighbours = adjacency
    pool.marks[node] = _ADJACENT
    paths = index = 0
    for middle in neighbours[offsets[node] : offsets[node + 1]]:
        pool.marks[middle] = _ADJACENT
        pool.paths_before[index] = paths
        paths += offsets[middle + 1] - offsets[middle]
        index += 1
    return paths


@step
def _list_distance_two(adjacency: Adjacency, pool: Pool, node: int) -> int:
    offsets, neighbours = adjacency
    size = np.uint64(0)
    for middle in neighbours[offsets[node] : offsets[node + 1]]:
        for end in neighbours[offsets[middle] : offsets[middle + 1]]:
            pool.listed[size] = end  # Kept only if the size grows: faster than a branch.
            size += np.uint64(not pool.marks[end] & (_ADJACENT | _LISTED))
            pool.marks[end] |= _LISTED
    return np.int64(size)  # type: ignore[return-value]


@step
def _clear_marks(adjacency: Adjacency, pool: Pool, node: int, size: int) -> None:
    offsets, neighbours = adjacency
    pool.marks[node] = 0
    for middle in neighbours[offsets[node] : offsets[node + 1]]:
        pool.marks[middle] = 0
    for index in range(size):
        pool.marks[pool.listed[index]] = 0


@step
def _propose(
    adjacency: Adjacency, pool: Pool, node: int, paths: int, start: int, stop: int
) -> None:
    """Draw uniform two-step paths, as the proposals from `start` to `stop`."""
    offsets, neighbours = adjacency
    for proposal in range(start, stop):
        path = below(pool.stream, paths)
        index, span = 0, offsets[node + 1] - offsets[node]
        while span > 1:
            half = span >> 1
            index += half * (pool.paths_before[index + half] <= path)
            span -= half
        middle = pool.middles[proposal] = neighbours[offsets[node] + index]
        pool.slots[proposal] = offsets[middle] + path - pool.paths_before[index]


@step
def _look_up(adjacency: Adjacency, pool: Pool, start: int, stop: int) -> None:
    """These reads miss the cache. In short loops of their own, they wait side by side."""
    offsets, neighbours = adjacency
    for proposal in range(start, stop):
        pool.ends[proposal] = neighbours[pool.slots[proposal]]
    for proposal in range(start, stop):
        pool.firsts[proposal] = neighbours[offsets[pool.ends[proposal]]]


@step
def _sample_paths(
    adjacency: Adjacency, pool: Pool, node: int, paths: int, start: int, row: Array
) -> int:
    """Fill `row` without listing, until that gets too dear. Returns how many were drawn.

    A uniform path node-middle-end is accepted only if `middle` is the first common neighbour
    in the end's list. Each distance-2 neighbour has exactly one such path, so all are equally
    likely. Most middles are hubs, so with hubs listed first the check is short.
    The first proposals are ready at `start`; those that fail are replaced.
    """
    offsets, neighbours = adjacency
    filled = 0
    budget = paths // _SAMPLING_SHARE
    while True:
        for proposal in range(start, start + len(row) - filled):
            budget -= _ATTEMPT_COST
            end, common = pool.ends[proposal], pool.firsts[proposal]
            if pool.marks[end]:
                continue
            slot = offsets[end]
            while pool.marks[common] != _ADJACENT:
                slot += 1
                common = neighbours[slot]
            budget -= slot - offsets[end]
            if common == pool.middles[proposal]:
                pool.marks[end] = _DRAWN
                row[filled] = end
                filled += 1
        if filled == len(row) or budget <= 0:
            return filled
        _propose(adjacency, pool, node, paths, start, start + len(row) - filled)
        _look_up(adjacency, pool, start, start + len(row) - filled)


@step
def _draw_listed(pool: Pool, size: int, row: Array, filled: int) -> None:
    """Fill the rest of `row` from the list, and once that is used up, from all other nodes."""
    while filled < len(row):
        if filled < size:
            partner = np.int64(pool.listed[below(pool.stream, size)])
        else:
            partner = np.int64(below(pool.stream, len(pool.marks)))
            if pool.marks[partner]:
                continue
        if not pool.marks[partner] & _DRAWN:
            pool.marks[partner] |= _DRAWN
            row[filled] = partner
            filled += 1


@kernel
def _draw(
    adjacency: Adjacency,
    pool: Pool,
    key: np.uint64,
    few_paths: int,
    partners: Array,
    start: int,
    stop: int,
) -> None:
    node_count, trials, width = partners.shape
    for node in range(start, stop):
        non_neighbours = node_count - 1 - (adjacency.offsets[node + 1] - adjacency.offsets[node])
        wanted = width if width < non_neighbours else non_neighbours
        paths = _count_paths(adjacency, pool, node)
        size = -1  # Of the list; negative until it is made.
        if paths > few_paths:
            for trial in range(trials):
                open_stream(pool.stream, key, node, ~trial)
                _propose(adjacency, pool, node, paths, trial * wanted, (trial + 1) * wanted)
            _look_up(adjacency, pool, np.int64(0), trials * wanted)  # type: ignore[arg-type]
        for trial in range(trials):
            open_stream(pool.stream, key, node, trial)
            row = partners[node, trial][:wanted]
            filled = 0
            if size < 0 and paths > few_paths:
                filled = _sample_paths(adjacency, pool, node, paths, trial * wanted, row)
            if filled < wanted:
                if size < 0:
                    size = _list_distance_two(adjacency, pool, node)
                _draw_listed(pool, size, row, filled)
            for partner in row:
                pool.marks[partner] &= ~_DRAWN
            for place in range(wanted, width):
                partners[node, trial, place] = NO_PARTNER
        _clear_marks(adjacency, pool, node, size)


@kernel
def _list_one(adjacency: Adjacency, pool: Pool, node: int) -> int:
    _count_paths(adjacency, pool, node)
    size = _list_distance_two(adjacency, pool, node)
    _clear_marks(adjacency, pool, node, size)
    return size
