"""Builds the insertion dependency graph from the candidate pairs that were drawn.

That graph has the arc v -> u when (u, v) is a candidate and inserting it raises K(u). The node that
drew a pair is its *owner*, and the other end is the *partner*.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import distinct_pairs
from coretui.measures.insertion.judge import (
    NEITHER_RISES,
    OWNER_RISES,
    PARTNER_RISES,
    Judge,
    RowJudge,
)
from coretui.measures.insertion.verdicts import Verdicts
from coretui.measures.path_sampling import is_in_row
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.prefetch import prefetch

# The columns of an array of degrees.
IN, OUT = range(2)


class Insertion(NamedTuple):
    """The candidates of all trials, and how often inserting them raises each node."""

    partners: Array
    """The partners that each node drew, indexed by node, trial and draw."""
    in_total: Array
    """Each node's in-degree in the dependency graph, summed over the trials."""
    out_total: Array
    """Each node's out-degree, summed likewise."""


class _Pairs(NamedTuple):
    """Some of the pairs that one owner drew."""

    partner: Array
    trial: Array
    outcome: Array


class _Counter(NamedTuple):
    """One thread's share of the degrees, and its scratch."""

    degrees: Array
    """A row for each node, with the columns IN and OUT."""
    pairs: _Pairs
    """The present owner's pairs that raise an end."""
    maybe_repeated: Array
    """The indices of those whose partner is the lower end."""


def measure_insertion(verdicts: Verdicts, partners: Array, job: Job) -> Insertion:
    """Judge every pair in `partners`, as `draw_partners` gives them, and count the arcs.

    The outcomes are counted as they come and are not kept, which saves a fifth of the memory.
    """
    node_count, trials, draws = partners.shape
    owners = np.arange(node_count, dtype=np.int32)
    rows = RowJudge(verdicts, owners, partners.reshape(node_count, -1), job)

    def new_scratch() -> tuple[Judge, _Counter]:
        return Judge(verdicts), _new_counter(node_count, trials * draws)

    def work(scratch: tuple[Judge, _Counter], start: int, stop: int) -> None:
        judge, counter = scratch
        outcomes = rows.outcomes(judge, start, stop).reshape(stop - start, trials, draws)
        _count_degrees(partners, outcomes, counter, start, stop)

    scratches = job.with_scratch("trying insertions", node_count, new_scratch, work)
    degrees, *others = [counter.degrees for _, counter in scratches]
    for share in others:
        degrees += share
    return Insertion(partners, degrees[:, IN], degrees[:, OUT])


def insertion_dependencies(owners: Array, partners: Array, outcomes: Array) -> Array:
    """Return the arcs as sorted, distinct (source, target) rows: joining them raises the target.

    `owners` has one entry for each index along the first axis of `partners` and `outcomes`.
    """
    other_axes = tuple(range(1, partners.ndim))
    owners = np.broadcast_to(np.expand_dims(owners, other_axes), partners.shape)
    owner_rises = (outcomes & OWNER_RISES) > 0
    partner_rises = (outcomes & PARTNER_RISES) > 0
    sources = np.append(partners[owner_rises], owners[partner_rises])
    targets = np.append(owners[owner_rises], partners[partner_rises])
    return distinct_pairs(sources, targets)


def _new_counter(node_count: int, draws_per_node: int) -> _Counter:
    pairs = _Pairs(
        partner=np.empty(draws_per_node, np.uint32),
        trial=np.empty(draws_per_node, np.uint32),
        outcome=np.empty(draws_per_node, np.uint8),
    )
    degrees = np.zeros((node_count, 2), np.int64)
    return _Counter(degrees, pairs, maybe_repeated=np.empty(draws_per_node, np.uint32))


@kernel
def _count_degrees(
    partners: Array, outcomes: Array, counter: _Counter, start: int, stop: int
) -> None:
    """Add the arcs of the owners from `start` to `stop` to `counter.degrees`.

    `outcomes` has only those owners' rows. A pair that both ends drew in the same trial counts
    once, for its lower end. Such pairs are rare, so all pairs are counted while the partners' rows
    load, and repeats are then taken back.
    """
    _, trials, draws = partners.shape
    degrees, pairs, maybe_repeated = counter
    for owner in range(start, stop):
        count = _list_raising_pairs(partners[owner], outcomes[owner - start], pairs)
        lower_count = np.uint64(0)
        for pair in range(count):
            prefetch(degrees, 2 * pairs.partner[pair])
            maybe_repeated[lower_count] = pair  # Kept only if the count grows.
            lower_count += np.uint64(pairs.partner[pair] < owner)
        for pair in maybe_repeated[:lower_count]:
            row_start = (pairs.partner[pair] * trials + pairs.trial[pair]) * draws
            prefetch(partners, row_start)
            prefetch(partners, row_start + draws - 1)
        for pair in range(count):
            _add_arcs(degrees, owner, pairs.partner[pair], pairs.outcome[pair], 1)
        for pair in maybe_repeated[:lower_count]:
            partner = pairs.partner[pair]
            if is_in_row(partners[partner, pairs.trial[pair]], owner):
                _add_arcs(degrees, owner, partner, pairs.outcome[pair], -1)


@step
def _list_raising_pairs(partners: Array, outcomes: Array, pairs: _Pairs) -> int:
    """List those of one owner's pairs that raise an end, and return their number."""
    trials, draws = partners.shape
    count = np.uint64(0)
    for trial in range(trials):
        for draw in range(draws):
            outcome = outcomes[trial, draw]
            # These are kept only if the count grows: faster than a branch.
            pairs.partner[count] = partners[trial, draw]
            pairs.trial[count] = trial
            pairs.outcome[count] = outcome
            count += np.uint64(outcome != NEITHER_RISES)
    return np.int64(count)  # type: ignore[return-value]


@step
def _add_arcs(degrees: Array, owner: int, partner: int, outcome: int, times: int) -> None:
    """Add a pair's arcs to the degrees of both its ends, so many times."""
    owner_rises = times * ((outcome & OWNER_RISES) > 0)
    partner_rises = times * ((outcome & PARTNER_RISES) > 0)
    degrees[owner, IN] += owner_rises
    degrees[partner, OUT] += owner_rises
    degrees[partner, IN] += partner_rises
    degrees[owner, OUT] += partner_rises
