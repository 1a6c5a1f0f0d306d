"""Draws the paper's candidate graphs: the pairs of nodes whose insertion is tried.

In each trial, each node draws b distinct *partners* uniformly from the nodes at distance 2. A node
with fewer takes them all, and fills up with random non-neighbours, as far as any exist.

The nodes at distance 2 are the ends of the two-step paths node-middle-end. Where those paths are
few, their ends are listed once, and all trials draw from the list. Where they are many, as next to
a hub, random paths are sampled instead (`path_sampling`). Both ways are uniform, so a node may
switch midway.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.lookahead import SLOTS_PER_CACHE_LINE, look_ahead
from coretui.graph.simple import distinct_pairs
from coretui.measures.hub_order import group_by_largest_neighbour, list_hubs_first
from coretui.measures.path_sampling import NO_PARTNER as NO_PARTNER
from coretui.measures.path_sampling import Sampler, new_sampler, sample_trials
from coretui.measures.two_step_paths import (
    Surroundings,
    clear_marks,
    list_distance_two,
    mark_and_count_paths,
    new_surroundings,
)
from coretui.runtime.bit_sets import clear_word, has_bit, new_bit_set, set_bit
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.memory import require_memory
from coretui.runtime.prefetch import prefetch
from coretui.runtime.streams import below, open_stream, stream_key

# A node with at most this many two-step paths lists them without trying to sample.
_FEW_PATHS = 2048
# A partner takes four bytes, and the outcome of its insertion, where that is kept, one more.
_BYTES_PER_DRAW = 5


class _Scratch(NamedTuple):
    """One thread's scratch."""

    sampler: Sampler
    drawn: Array
    """A bit set of the partners in the row that is being drawn from the list."""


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
    by_degree = list_hubs_first(adjacency, job)
    nodes = group_by_largest_neighbour(by_degree)

    def work(scratch: _Scratch, start: int, stop: int) -> None:
        _draw(by_degree, scratch, key, few_paths, nodes[start:stop], partners)

    job.with_scratch(
        "drawing candidates", node_count, lambda: _new_scratch(node_count, trials, draws), work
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
    around = new_surroundings(node_count)
    parts = []
    found = 0
    job.begin("listing pairs")
    for node in range(node_count):
        if found >= limit:
            return None
        job.check()
        others = around.listed[: _list_for_node(adjacency, around, node)]
        others = others[others > node]
        parts.append(np.column_stack((np.full(len(others), node), others)))
        found += len(others)
    return np.concatenate(parts)


def _new_scratch(node_count: int, trials: int, draws: int) -> _Scratch:
    sampler = new_sampler(new_surroundings(node_count), trials, draws)
    return _Scratch(sampler, drawn=new_bit_set(node_count))


@kernel
def _draw(
    adjacency: Adjacency,
    scratch: _Scratch,
    key: np.uint64,
    few_paths: int,
    nodes: Array,
    partners: Array,
) -> None:
    """Fill in `partners` for each of `nodes`, in all trials."""
    _, trial_count, draws = partners.shape
    draws_per_node = trial_count * draws
    for index, node in enumerate(nodes):
        look_ahead(adjacency, nodes, index, adjacency.offsets)
        if index + 1 < len(nodes):
            for draw in range(0, draws_per_node + SLOTS_PER_CACHE_LINE, SLOTS_PER_CACHE_LINE):
                prefetch(partners, nodes[index + 1] * draws_per_node + draw)
        _draw_for_node(adjacency, scratch, key, few_paths, node, partners[node])


@step
def _draw_for_node(
    adjacency: Adjacency, scratch: _Scratch, key: np.uint64, few_paths: int, node: int, rows: Array
) -> None:
    """Fill in one node's row for each trial: by sampling while that pays, then from the list."""
    around, trials, _ = scratch.sampler
    node_count = len(adjacency.offsets) - 1
    degree = adjacency.offsets[node + 1] - adjacency.offsets[node]
    trial_count, draws = rows.shape
    wanted = min(draws, node_count - 1 - degree)
    for trial in range(trial_count):
        for draw in range(draws):
            rows[trial, draw] = NO_PARTNER
    paths = mark_and_count_paths(adjacency, around, node)
    is_sampled = paths > few_paths
    completed = 0
    if is_sampled:
        completed = sample_trials(adjacency, scratch.sampler, key, node, paths, wanted, rows)
    list_size = 0
    if completed < trial_count:
        list_size = list_distance_two(adjacency, around, node)
    for trial in range(completed, trial_count):
        stream = trials.streams[trial]
        filled = 0
        if is_sampled and trial == completed:
            filled = trials.filled[trial]
        else:
            open_stream(stream, key, node, trial)
        _draw_from_list(scratch, stream, node_count, list_size, rows[trial][:wanted], filled)
    clear_marks(adjacency, around, node, list_size)


@step
def _draw_from_list(
    scratch: _Scratch, stream: Array, node_count: int, list_size: int, row: Array, filled: int
) -> None:
    """Fill the rest of `row` from the list, and once that is used up, from all other nodes."""
    around = scratch.sampler.around
    for draw in range(filled):
        set_bit(scratch.drawn, row[draw])
    while filled < len(row):
        if filled < list_size:
            partner = around.listed[below(stream, list_size)]
        else:
            partner = np.uint32(below(stream, node_count))
            if has_bit(around.marks, partner):  # type: ignore[arg-type]
                continue
        if not has_bit(scratch.drawn, partner):
            set_bit(scratch.drawn, partner)
            row[filled] = partner
            filled += 1
    for partner_drawn in row:
        clear_word(scratch.drawn, partner_drawn)


@kernel
def _list_for_node(adjacency: Adjacency, around: Surroundings, node: int) -> int:
    """List the nodes at distance 2 in `around.listed`, and return their number."""
    mark_and_count_paths(adjacency, around, node)
    size = list_distance_two(adjacency, around, node)
    clear_marks(adjacency, around, node, size)
    return size
