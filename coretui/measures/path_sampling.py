"""Draws nodes at distance 2 without listing them, by rejection sampling of two-step paths.

A *proposal* is a uniform path node-middle-end. It is accepted only if `middle` is the first common
neighbour in the end's list. Each node at distance 2 has exactly one such path, so all are equally
likely. Most middles are hubs, so with hubs listed first the check is quick.

A proposal needs three reads that miss the cache, and each depends on the last. So several trials
go forward together, in rounds, and each kind of read is made for all their proposals at once. A
trial has its own random streams and its own budget, so it draws just what it would draw alone.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.lookahead import SLOTS_PER_CACHE_LINE
from coretui.measures.two_step_paths import Surroundings
from coretui.runtime.bit_sets import has_bit
from coretui.runtime.kernel import Array, large_step, step
from coretui.runtime.prefetch import prefetch
from coretui.runtime.streams import below, open_stream

NO_PARTNER = -1

# Listing costs one unit per path, once for all trials. Sampling is given up when a single trial has
# cost that much divided by this.
_BUDGET_DIVISOR = 8
# The cost of one proposal in the same units. The released draws depend on both numbers.
_PROPOSAL_COST = 24

# So many trials have enough proposals to keep the memory busy.
_TRIALS_AT_ONCE = 16
# A node with fewer paths often gives up at once, so its first trial runs alone.
_DOUBTFUL_PATHS = 8192
# Shifting an unsigned difference by this leaves 1 if it went below zero, and else 0.
_SIGN_SHIFT = 63


class Trials(NamedTuple):
    """The state of each trial of the node that is drawing."""

    streams: Array
    """Its random stream, as a row."""
    filled: Array
    """How many partners it has drawn."""
    budget: Array
    """What it may still spend on sampling."""


class Proposals(NamedTuple):
    """The proposals of one round, sorted by trial."""

    trial: Array
    path: Array
    """The path's number among the node's two-step paths."""
    middle_index: Array
    """The index of its middle among the node's neighbours."""
    end: Array
    slot: Array
    """The slot to read next: first the one that holds the end, then the start of the end's list."""


class Sampler(NamedTuple):
    """One thread's scratch for sampling."""

    around: Surroundings
    trials: Trials
    proposals: Proposals


def new_sampler(around: Surroundings, trial_count: int, draws: int) -> Sampler:
    """Return scratch for so many trials, of so many draws each."""
    trials = Trials(
        streams=np.empty((trial_count, 1), np.uint64),
        filled=np.empty(trial_count, np.uint32),
        budget=np.empty(trial_count, np.int64),
    )
    most_proposals = _TRIALS_AT_ONCE * draws
    proposals = Proposals(
        trial=np.empty(most_proposals, np.uint32),
        path=np.empty(most_proposals, np.uint64),
        middle_index=np.empty(most_proposals, np.uint32),
        end=np.empty(most_proposals, np.uint32),
        slot=np.empty(most_proposals, np.uint64),
    )
    return Sampler(around, trials, proposals)


@step
def sample_trials(
    adjacency: Adjacency,
    sampler: Sampler,
    key: np.uint64,
    node: int,
    paths: int,
    wanted: int,
    rows: Array,
) -> int:
    """Draw `wanted` partners into each trial's row, and return how many trials were completed.

    It stops at the first trial that runs out of budget, whose stream and `filled` are left ready
    to go on from. The rows of later trials may hold anything.

    It must follow `mark_and_count_paths`, and `rows` must be full of NO_PARTNER.
    """
    offsets, neighbours = adjacency
    middles = neighbours[offsets[node] : offsets[node + 1]]
    first = 0
    while first < len(rows):
        stop = min(first + _TRIALS_AT_ONCE, len(rows))
        if first == 0 and paths < _DOUBTFUL_PATHS:
            stop = 1
        count = 0
        for trial in range(first, stop):
            count = _start_trial(sampler, key, node, trial, paths, wanted, count)
        completed = _run_rounds(adjacency, sampler, middles, paths, count, rows, stop)
        if completed < stop:
            return completed
        first = stop
    return first


@step
def _start_trial(
    sampler: Sampler, key: np.uint64, node: int, trial: int, paths: int, wanted: int, count: int
) -> int:
    """Add a trial's first proposals to the `count` that there are, and return the new count."""
    _, trials, proposals = sampler
    stream = trials.streams[trial]
    # The first proposals have a stream of their own, numbered ~trial.
    open_stream(stream, key, node, ~trial)
    for proposal in range(count, count + wanted):
        proposals.trial[proposal] = trial
        proposals.path[proposal] = below(stream, paths)
    open_stream(stream, key, node, trial)
    trials.filled[trial] = 0
    trials.budget[trial] = paths // _BUDGET_DIVISOR
    return count + wanted


@large_step
def _run_rounds(
    adjacency: Adjacency,
    sampler: Sampler,
    middles: Array,
    paths: int,
    count: int,
    rows: Array,
    stop: int,
) -> int:
    """Check `count` proposals, and replace the rejected ones, until none is left.

    Returns the first trial that ran out of budget, or `stop` if none did.
    """
    around, trials, proposals = sampler
    while count:
        _find_middles(around, proposals, len(middles), count)
        _fetch_ends(adjacency, around, proposals, count)
        count = _accept_or_reject(adjacency, sampler, middles, count, rows)
        for proposal in range(count):
            trial = proposals.trial[proposal]
            if trials.budget[trial] <= 0:
                # All later trials will draw from the list too, so their proposals are dropped.
                stop = trial
                count = proposal
                break
            proposals.path[proposal] = below(trials.streams[trial], paths)
    return stop


@step
def _find_middles(around: Surroundings, proposals: Proposals, degree: int, count: int) -> None:
    """Find the neighbour that each path leads through, by binary searches that run side by side."""
    for proposal in range(count):
        proposals.middle_index[proposal] = 0
    span = degree
    while span > 1:
        half = np.uint32(span >> 1)
        for proposal in range(count):
            index = proposals.middle_index[proposal] + half
            # A comparison would be compiled to a branch, which is often mispredicted.
            is_too_far = (proposals.path[proposal] - around.paths_before[index]) >> _SIGN_SHIFT
            proposals.middle_index[proposal] = index - half * is_too_far
        span -= span >> 1


@step
def _fetch_ends(
    adjacency: Adjacency, around: Surroundings, proposals: Proposals, count: int
) -> None:
    """Read each path's end, and where that end's list starts. Each loop prefetches for the next."""
    offsets, neighbours = adjacency
    for proposal in range(count):
        index = proposals.middle_index[proposal]
        slot = around.first_slots[index] + proposals.path[proposal] - around.paths_before[index]
        proposals.slot[proposal] = slot
        prefetch(neighbours, slot)
    for proposal in range(count):
        end = neighbours[proposals.slot[proposal]]
        proposals.end[proposal] = end
        prefetch(offsets, end)
    for proposal in range(count):
        slot = offsets[proposals.end[proposal]]
        proposals.slot[proposal] = slot
        prefetch(neighbours, slot)
        prefetch(neighbours, slot + SLOTS_PER_CACHE_LINE // 2)


@step
def _accept_or_reject(
    adjacency: Adjacency, sampler: Sampler, middles: Array, count: int, rows: Array
) -> int:
    """Add the accepted ends to their rows, and charge each proposal to its trial's budget.

    Returns how many were rejected, and leaves their trials at the start of `proposals.trial`.
    """
    around, trials, proposals = sampler
    neighbours = adjacency.neighbours
    rejected = np.uint64(0)
    for proposal in range(count):
        trial = proposals.trial[proposal]
        end = proposals.end[proposal]
        cost = _PROPOSAL_COST
        is_accepted = False
        if not has_bit(around.marks, end) and not is_in_row(rows[trial], end):
            slot = proposals.slot[proposal]
            while not has_bit(around.marks, neighbours[slot]):
                slot += np.uint64(1)
                cost += 1
            is_accepted = neighbours[slot] == middles[proposals.middle_index[proposal]]
        trials.budget[trial] -= cost
        # The rest is arithmetic, since a branch on `is_accepted` is often mispredicted.
        rows[trial, trials.filled[trial]] = NO_PARTNER + is_accepted * (end - NO_PARTNER)
        trials.filled[trial] += is_accepted
        proposals.trial[rejected] = trial
        rejected += np.uint64(not is_accepted)
    return np.int64(rejected)  # type: ignore[return-value]


@step
def is_in_row(row: Array, node: int) -> bool:
    """Say whether the node is in a row of partners."""
    is_found = False
    for draw in range(len(row)):
        is_found |= row[draw] == np.int32(node)  # In a short row, this is faster than a branch.
    return is_found
