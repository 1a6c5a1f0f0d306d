"""Draws the paper's candidate graphs: the pairs of nodes whose insertion is tried.

In each trial, each node draws b distinct *partners* uniformly from the nodes at distance 2. A node
with fewer takes them all, and fills up with random non-neighbours, as far as any exist.

The nodes at distance 2 are the ends of the two-step paths node-middle-end. Where those paths are
few, their ends are listed once, and all trials draw from the list. Where they are many, as next to
a hub, random paths are sampled instead. Both ways are uniform, so a node may switch midway.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.simple import distinct_pairs
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.memory import require_memory
from coretui.runtime.streams import below, new_stream, open_stream, stream_key

NO_PARTNER = -1

# A node with at most this many two-step paths lists them without trying to sample.
_FEW_PATHS = 2048
# Listing costs one unit per path, once for all trials. Sampling is given up when a single trial has
# cost that much divided by this.
_SAMPLING_BUDGET_DIVISOR = 8
# The cost of one sampled path in the same units. It is high because its reads miss the cache.
_PROPOSAL_COST = 24
# A partner takes four bytes, and the outcome of its insertion one more.
_BYTES_PER_DRAW = 5

# The bits of a mark. They share one byte, so that a large graph's marks stay in the cache.
_ADJACENT = 1
"""Marks the node that is drawing, and its neighbours."""
_LISTED = 2
"""Marks the ends of its two-step paths, once they are listed."""
_DRAWN = 4
"""Marks its partners in the current trial."""

_NOT_LISTED = -1


class _Scratch(NamedTuple):
    """One thread's scratch. A *proposal* is a sampled path, which may yet be rejected."""

    marks: Array
    """Per node, its mark. All are zero between one drawing node and the next."""
    listed: Array
    """The nodes at distance 2."""
    paths_before: Array
    """For the i-th neighbour, how many two-step paths lead through the neighbours before it."""
    middles: Array
    """Per proposal, its middle node."""
    end_slots: Array
    """Per proposal, the index of its end in `adjacency.neighbours`."""
    ends: Array
    """Per proposal, its end."""
    first_neighbours: Array
    """Per proposal, the first neighbour of its end."""
    stream: Array


def draw_partners(
    adjacency: Adjacency,
    trials: int,
    candidates: int,
    seed: int,
    job: Job,
    few_paths: int = _FEW_PATHS,
) -> Array:
    """Return every node's partners, indexed by node, trial and draw, and padded with NO_PARTNER.

    `candidates` is b. Nodes with more than `few_paths` two-step paths try sampling first.
    """
    node_count = len(adjacency.offsets) - 1
    draws = min(candidates, node_count - 1)
    require_memory(
        _BYTES_PER_DRAW * node_count * trials * draws,
        f"{trials:,} trials of {draws:,} candidates per node",
    )
    partners = np.empty((node_count, trials, draws), np.int32)
    key = stream_key(seed, "candidates")
    by_degree = _hubs_first(adjacency, job)

    def work(scratch: _Scratch, start: int, stop: int) -> None:
        _draw(by_degree, scratch, key, few_paths, partners, start, stop)

    job.with_scratch(
        "drawing candidates", node_count, lambda: _new_scratch(node_count, trials * draws), work
    )
    return partners


def candidate_graph(partners: Array, trial: int) -> Array:
    """Return one trial's pairs as sorted, distinct rows, each with its lower end first."""
    nodes, draws = np.nonzero(partners[:, trial] != NO_PARTNER)
    others = partners[nodes, trial, draws]
    return distinct_pairs(np.minimum(nodes, others), np.maximum(nodes, others))


def distance_two_pairs(adjacency: Adjacency, limit: int, job: Job) -> Array | None:
    """Return all pairs at distance 2, lower end first, or None once `limit` of them are found."""
    node_count = len(adjacency.offsets) - 1
    scratch = _new_scratch(node_count)
    parts = []
    found = 0
    job.begin("listing pairs")
    for node in range(node_count):
        if found >= limit:
            return None
        job.check()
        others = scratch.listed[: _list_for_node(adjacency, scratch, node)]
        others = others[others > node]
        parts.append(np.column_stack((np.full(len(others), node), others)))
        found += len(others)
    return np.concatenate(parts)


def _hubs_first(adjacency: Adjacency, job: Job) -> Adjacency:
    """Return the same graph, with each node's neighbours listed by falling degree."""
    job.begin("sorting neighbours")
    nodes = np.argsort(-np.diff(adjacency.offsets), kind="stable")
    neighbours = np.empty_like(adjacency.neighbours)
    _fill_lists_in_order(adjacency, nodes, adjacency.offsets[:-1].copy(), neighbours)
    return Adjacency(adjacency.offsets, neighbours)


def _new_scratch(node_count: int, proposals: int = 0) -> _Scratch:
    return _Scratch(
        marks=np.zeros(node_count, np.uint8),
        listed=np.empty(node_count + 1, np.uint32),
        paths_before=np.empty(node_count + 1, np.int64),
        middles=np.empty(proposals, np.uint32),
        end_slots=np.empty(proposals, np.uint64),
        ends=np.empty(proposals, np.uint32),
        first_neighbours=np.empty(proposals, np.uint32),
        stream=new_stream(),
    )


@kernel
def _fill_lists_in_order(
    adjacency: Adjacency, nodes: Array, next_slot: Array, lists: Array
) -> None:
    """Append each of `nodes` in turn to its neighbours' lists, which so come out in that order."""
    offsets, neighbours = adjacency
    for node in nodes:
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            lists[next_slot[neighbour]] = node
            next_slot[neighbour] += 1


@step
def _mark_and_count_paths(adjacency: Adjacency, scratch: _Scratch, node: int) -> int:
    """Mark the node and its neighbours, fill in `paths_before`, and return the number of paths."""
    offsets, neighbours = adjacency
    scratch.marks[node] = _ADJACENT
    paths = index = 0
    for middle in neighbours[offsets[node] : offsets[node + 1]]:
        scratch.marks[middle] = _ADJACENT
        scratch.paths_before[index] = paths
        paths += offsets[middle + 1] - offsets[middle]
        index += 1
    return paths


@step
def _list_distance_two(adjacency: Adjacency, scratch: _Scratch, node: int) -> int:
    """List the nodes at distance 2, and return their number. The neighbours must be marked."""
    offsets, neighbours = adjacency
    size = np.uint64(0)
    for middle in neighbours[offsets[node] : offsets[node + 1]]:
        for end in neighbours[offsets[middle] : offsets[middle + 1]]:
            scratch.listed[size] = end  # Kept only if the size grows: faster than a branch.
            size += np.uint64(not scratch.marks[end] & (_ADJACENT | _LISTED))
            scratch.marks[end] |= _LISTED
    return np.int64(size)  # type: ignore[return-value]


@step
def _clear_marks(adjacency: Adjacency, scratch: _Scratch, node: int, list_size: int) -> None:
    """Unmark the node, its neighbours and the listed nodes."""
    offsets, neighbours = adjacency
    scratch.marks[node] = 0
    for middle in neighbours[offsets[node] : offsets[node + 1]]:
        scratch.marks[middle] = 0
    for index in range(list_size):
        scratch.marks[scratch.listed[index]] = 0


@step
def _propose_paths(
    adjacency: Adjacency, scratch: _Scratch, node: int, paths: int, start: int, stop: int
) -> None:
    """Draw uniformly among the node's two-step paths, for the proposals from `start` to `stop`."""
    offsets, neighbours = adjacency
    for proposal in range(start, stop):
        path = below(scratch.stream, paths)
        # A binary search, without branches, for the neighbour that the path leads through.
        index = 0
        span = offsets[node + 1] - offsets[node]
        while span > 1:
            half = span >> 1
            index += half * (scratch.paths_before[index + half] <= path)
            span -= half
        middle = neighbours[offsets[node] + index]
        scratch.middles[proposal] = middle
        scratch.end_slots[proposal] = offsets[middle] + path - scratch.paths_before[index]


@step
def _fetch_ends(adjacency: Adjacency, scratch: _Scratch, start: int, stop: int) -> None:
    """Read the end of each proposal, and that end's first neighbour.

    These reads miss the cache. In short loops of their own, the processor can overlap them.
    """
    offsets, neighbours = adjacency
    for proposal in range(start, stop):
        scratch.ends[proposal] = neighbours[scratch.end_slots[proposal]]
    for proposal in range(start, stop):
        scratch.first_neighbours[proposal] = neighbours[offsets[scratch.ends[proposal]]]


@step
def _draw_by_sampling(
    adjacency: Adjacency, scratch: _Scratch, node: int, paths: int, start: int, row: Array
) -> int:
    """Fill `row` by rejection sampling until that costs too much, and return how many were drawn.

    A uniform path node-middle-end is accepted only if `middle` is the first common neighbour
    in the end's list. Each node at distance 2 has exactly one such path, so all are equally
    likely. Most middles are hubs, so with hubs listed first the check is quick.

    The first proposals must be ready from index `start` on. Rejected ones are replaced.
    """
    offsets, neighbours = adjacency
    filled = 0
    budget = paths // _SAMPLING_BUDGET_DIVISOR
    while True:
        for proposal in range(start, start + len(row) - filled):
            budget -= _PROPOSAL_COST
            end = scratch.ends[proposal]
            common = scratch.first_neighbours[proposal]
            if scratch.marks[end]:  # It is adjacent, or drawn already.
                continue
            slot = offsets[end]
            while scratch.marks[common] != _ADJACENT:
                slot += 1
                common = neighbours[slot]
            budget -= slot - offsets[end]
            if common == scratch.middles[proposal]:
                scratch.marks[end] = _DRAWN
                row[filled] = end
                filled += 1
        if filled == len(row) or budget <= 0:
            return filled
        stop = start + len(row) - filled
        _propose_paths(adjacency, scratch, node, paths, start, stop)
        _fetch_ends(adjacency, scratch, start, stop)


@step
def _draw_from_list(scratch: _Scratch, list_size: int, row: Array, filled: int) -> None:
    """Fill the rest of `row` from the list, and once that is used up, from all other nodes."""
    while filled < len(row):
        if filled < list_size:
            partner = np.int64(scratch.listed[below(scratch.stream, list_size)])
        else:
            partner = np.int64(below(scratch.stream, len(scratch.marks)))
            if scratch.marks[partner]:
                continue
        if not scratch.marks[partner] & _DRAWN:
            scratch.marks[partner] |= _DRAWN
            row[filled] = partner
            filled += 1


@kernel
def _draw(
    adjacency: Adjacency,
    scratch: _Scratch,
    key: np.uint64,
    few_paths: int,
    partners: Array,
    start: int,
    stop: int,
) -> None:
    """Fill in `partners` for the nodes from `start` to `stop`, in all trials."""
    node_count, trials, draws = partners.shape
    for node in range(start, stop):
        degree = adjacency.offsets[node + 1] - adjacency.offsets[node]
        non_neighbours = node_count - 1 - degree
        wanted = draws if draws < non_neighbours else non_neighbours
        paths = _mark_and_count_paths(adjacency, scratch, node)
        list_size = _NOT_LISTED
        if paths > few_paths:
            # The first proposals of all trials are made together, so that their reads overlap.
            # They have streams of their own, numbered ~trial.
            for trial in range(trials):
                open_stream(scratch.stream, key, node, ~trial)
                first = trial * wanted
                _propose_paths(adjacency, scratch, node, paths, first, first + wanted)
            _fetch_ends(adjacency, scratch, np.int64(0), trials * wanted)  # type: ignore[arg-type]
        for trial in range(trials):
            open_stream(scratch.stream, key, node, trial)
            row = partners[node, trial][:wanted]
            filled = 0
            if list_size == _NOT_LISTED and paths > few_paths:
                filled = _draw_by_sampling(adjacency, scratch, node, paths, trial * wanted, row)
            if filled < wanted:
                if list_size == _NOT_LISTED:
                    list_size = _list_distance_two(adjacency, scratch, node)
                _draw_from_list(scratch, list_size, row, filled)
            for partner in row:
                scratch.marks[partner] &= ~_DRAWN
            for draw in range(wanted, draws):
                partners[node, trial, draw] = NO_PARTNER
        _clear_marks(adjacency, scratch, node, list_size)


@kernel
def _list_for_node(adjacency: Adjacency, scratch: _Scratch, node: int) -> int:
    """List the nodes at distance 2 in `scratch.listed`, and return their number."""
    _mark_and_count_paths(adjacency, scratch, node)
    size = _list_distance_two(adjacency, scratch, node)
    _clear_marks(adjacency, scratch, node, size)
    return size
