"""Computes the mean degrees in the insertion dependency graph over infinitely many trials.

A node's mean in-degree is the sum of the chances of the pairs that raise it. Its mean out-degree is
the same sum for the pairs that raise its partner. A pair is *near* if its ends are at distance 2,
and else *far*; `chances` gives the chance of either kind.

Nodes are named by their position in the peeling order, and u is a pair's earlier end. A node is
*promotable* if an edge to a higher shell raises it. Two kinds of pair are *certain* to raise:

- a pair across shells with a promotable u, which raises u, and
- a pair within a shell with both ends promotable, which raises both.

These are far too many to list. So they are summed shell by shell as if all were far, and the sums
are then corrected for those that are near or adjacent. The other pairs within a shell that may rise
are judged one by one, in batches.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.measures.insertion.chances import (
    Chances,
    NearScratch,
    clear_marks,
    list_near,
    new_near_scratch,
)
from coretui.measures.insertion.dependencies import IN, OUT
from coretui.measures.insertion.judge import Judge
from coretui.measures.insertion.order import RISES, Order, renumber_by_position
from coretui.measures.insertion.verdicts import Verdicts
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

# The far pairs to judge can grow with the square of a shell. Beyond a fixed number, plus some per
# edge, only a regular sample of them is judged.
_FAR_PAIRS_JUDGED = 10_000_000
_FAR_PAIRS_PER_EDGE = 4
# Pairs judged between checks for cancel.
_BATCH = 16_384
# Sums in fixed point stay within this many bits of an int64.
_FIXED_POINT_BITS = 60
# Knuth's multiplicative hash, without its lowest bits, which are poorly mixed.
_HASH_FACTOR = 2654435761
_HASH_SHIFT = 7


class ExactDegrees(NamedTuple):
    """Each node's mean in-degree and out-degree."""

    in_mean: Array
    out_mean: Array
    stride: int
    """1 if the means are exact. Otherwise only one in so many far pairs was judged."""


class _Pairs(NamedTuple):
    """What is needed to list each position's pairs with later ones. It is indexed by position."""

    graph: Adjacency
    chances: Chances
    is_promotable: Array
    horizon: Array
    """The last position in its own shell with which u may rise."""
    shell_end: Array
    far_partners: Array
    far_start: Array
    far_stop: Array
    """u's far partners that need judging are among `far_partners[far_start[u]:far_stop[u]]`."""
    stride: int
    scale: float
    """Chances are multiplied by this and summed as integers, so that their order cannot matter."""


class _Batch(NamedTuple):
    """One thread's pairs that wait for the judge, one to a row, and its sums so far."""

    owners: Array
    partners: Array
    outcomes: Array
    weights: Array
    """What the pair adds to the sums if it rises: its scaled chance, times the stride if far."""
    sums: Array
    """Per position, the scaled in-degree and out-degree."""


def far_pairs_allowed(adjacency: Adjacency) -> int:
    """Return how many far pairs are judged at most."""
    return _FAR_PAIRS_JUDGED + _FAR_PAIRS_PER_EDGE * len(adjacency.neighbours) // 2


def measure_exactly(
    adjacency: Adjacency, verdicts: Verdicts, chances: Chances, job: Job
) -> ExactDegrees:
    """Return each node's mean degrees. They do not depend on a seed, or on the threads."""
    order = verdicts.order
    node_count = len(order.core)
    pairs = _plan_pairs(adjacency, order, chances)

    def new_scratch() -> tuple[Judge, NearScratch, _Batch]:
        return Judge(verdicts), new_near_scratch(node_count), _new_batch(node_count)

    def work(scratch: tuple[Judge, NearScratch, _Batch], start: int, stop: int) -> None:
        judge, near_scratch, batch = scratch
        while start < stop:
            start, filled = _fill_batch(pairs, near_scratch, batch, start, stop)
            for first in range(0, filled, _BATCH):
                rows = slice(first, min(filled, first + _BATCH))
                judge(batch.owners[rows], batch.partners[rows], batch.outcomes[rows])
                job.check()
            _add_rising_pairs(batch, filled)

    scratches = job.with_scratch("trying every candidate", node_count, new_scratch, work)
    scaled_sums = sum(batch.sums for _, _, batch in scratches)
    means = scaled_sums / pairs.scale + _sum_certain_pairs_as_far(order, pairs)
    # No pair has a chance under 1 / node_count, so anything less is a rounding error.
    means = np.where(means < 0.5 / node_count, 0, _to_twelve_digits(means))
    by_node = means[order.position]
    return ExactDegrees(by_node[:, IN].copy(), by_node[:, OUT].copy(), pairs.stride)


def _new_batch(node_count: int) -> _Batch:
    capacity = _BATCH + node_count  # One position can add a pair for every other.
    return _Batch(
        owners=np.empty(capacity, np.int32),
        partners=np.empty((capacity, 1), np.int32),
        outcomes=np.empty((capacity, 1), np.uint8),
        weights=np.empty(capacity, np.int64),
        sums=np.zeros((node_count, 2), np.int64),
    )


def _plan_pairs(adjacency: Adjacency, order: Order, chances: Chances) -> _Pairs:
    """Put the graph and the chances in peeling order, and choose the far pairs to judge."""
    nodes = np.argsort(order.position)
    graph = renumber_by_position(adjacency, nodes, order.position)
    chances = Chances(chances.near[nodes], chances.far[nodes])
    is_promotable = order.verdict == RISES
    shell_end = np.searchsorted(order.core, order.core, side="right")
    horizon = np.minimum(order.verdict, shell_end - 1)
    far_partners, start, stop = _list_far_partners(is_promotable, chances.far > 0, horizon)
    far_pair_count = int(np.maximum(0, stop - start).sum())
    allowed = far_pairs_allowed(graph)
    stride = max(1, (far_pair_count + allowed - 1) // allowed)
    scale = 2.0 ** (_FIXED_POINT_BITS - (len(nodes) + stride).bit_length())
    return _Pairs(
        graph, chances, is_promotable, horizon, shell_end, far_partners, start, stop, stride, scale
    )


def _list_far_partners(
    is_promotable: Array, draws_far: Array, horizon: Array
) -> tuple[Array, Array, Array]:
    """Return `far_partners`, `far_start` and `far_stop`, as `_Pairs` describes them.

    A far pair needs judging if one of its ends draws far nodes, and not both are promotable. So
    there are four kinds of u. Each kind has one sorted list of partners, of which u takes a range.
    """
    node_count = len(horizon)
    start = np.zeros(node_count, np.int64)
    stop = np.zeros(node_count, np.int64)
    lists = []
    listed = 0
    for u_is_promotable in (False, True):
        for u_draws_far in (False, True):
            is_partner = (draws_far | u_draws_far) & ~(is_promotable & u_is_promotable)
            partners = np.flatnonzero(is_partner)
            of_kind = (is_promotable == u_is_promotable) & (draws_far == u_draws_far)
            u = np.flatnonzero(of_kind)
            start[u] = listed + np.searchsorted(partners, u, side="right")
            stop[u] = listed + np.searchsorted(partners, horizon[u], side="right")
            lists.append(partners)
            listed += len(partners)
    return np.concatenate(lists), start, stop


def _sum_certain_pairs_as_far(order: Order, pairs: _Pairs) -> Array:
    """Return each position's (in, out) degrees from the certain pairs, as if all were far."""
    core = order.core
    is_promotable = pairs.is_promotable
    own = pairs.chances.far

    def sum_of_chances(partner_count: Array, partner_chances: Array) -> Array:
        """Sum 1 - (1 - own)(1 - theirs) over partners, given their number and summed chances."""
        return own * partner_count + (1 - own) * partner_chances

    def in_higher_shells(per_shell: Array) -> Array:
        return (per_shell.sum() - np.cumsum(per_shell))[core]

    def in_lower_shells(per_shell: Array) -> Array:
        return (np.cumsum(per_shell) - per_shell)[core]

    shell_sizes = np.bincount(core).astype(float)
    shell_chances = np.bincount(core, weights=own)
    promotable_counts = np.bincount(core, weights=is_promotable.astype(float))
    promotable_chances = np.bincount(core, weights=is_promotable * own)

    with_higher = sum_of_chances(in_higher_shells(shell_sizes), in_higher_shells(shell_chances))
    with_lower = sum_of_chances(
        in_lower_shells(promotable_counts), in_lower_shells(promotable_chances)
    )
    with_peers = sum_of_chances(promotable_counts[core] - 1, promotable_chances[core] - own)
    both_rise = is_promotable * with_peers
    return np.column_stack((is_promotable * with_higher + both_rise, with_lower + both_rise))


def _to_twelve_digits(values: Array) -> Array:
    """Round to twelve significant digits, so that equal sums tie however they came about."""
    magnitude = np.floor(np.log10(np.maximum(values, 1e-10)))
    scale = 10.0 ** (11 - magnitude)
    return np.round(values * scale) / scale


@step
def _pair_chance(chances: Array, u: int, v: int) -> float:
    """Return the chance that at least one of the two draws the other."""
    return chances[u] + chances[v] - chances[u] * chances[v]


@step
def _is_certain(pairs: _Pairs, u: int, v: int) -> bool:
    """Return whether the pair u < v is known to raise u without being judged."""
    return pairs.is_promotable[u] and (v >= pairs.shell_end[u] or pairs.is_promotable[v])


@step
def _correct_sums(pairs: _Pairs, sums: Array, u: int, v: int, chance: float) -> None:
    """Replace the far chance, with which a certain pair is counted, by its true chance."""
    correction = np.int64((chance - _pair_chance(pairs.chances.far, u, v)) * pairs.scale)
    sums[u, IN] += correction
    sums[v, OUT] += correction
    if v < pairs.shell_end[u]:
        sums[u, OUT] += correction
        sums[v, IN] += correction


@kernel
def _fill_batch(
    pairs: _Pairs, scratch: NearScratch, batch: _Batch, start: int, stop: int
) -> tuple[int, int]:
    """Correct the sums for each u from `start` on, and put its uncertain pairs in the batch.

    It ends at `stop`, or when the batch is full. Returns the next u, and the rows filled.
    """
    offsets, neighbours = pairs.graph
    node_count = len(scratch.marks)
    u = start
    filled = 0
    while u < stop and filled + node_count < len(batch.owners):
        if pairs.is_promotable[u] or pairs.horizon[u] > u:
            near_count = list_near(pairs.graph, scratch, u, u)
            for v in neighbours[offsets[u] : offsets[u + 1]]:
                if v > u and _is_certain(pairs, u, v):
                    _correct_sums(pairs, batch.sums, u, v, 0.0)  # An edge is never a candidate.
            for v in scratch.near[:near_count]:
                chance = _pair_chance(pairs.chances.near, u, v)
                if _is_certain(pairs, u, v):
                    _correct_sums(pairs, batch.sums, u, v, chance)
                elif v <= pairs.horizon[u]:
                    batch.owners[filled] = u
                    batch.partners[filled, 0] = v
                    batch.weights[filled] = chance * pairs.scale
                    filled += 1
            # Each u starts its sample at another offset, so that every partner gets its share.
            offset = ((u * _HASH_FACTOR) >> _HASH_SHIFT) % pairs.stride
            for index in range(pairs.far_start[u] + offset, pairs.far_stop[u], pairs.stride):
                far = pairs.far_partners[index]
                if not scratch.marks[far]:  # It is neither adjacent nor near.
                    chance = _pair_chance(pairs.chances.far, u, far)
                    batch.owners[filled] = u
                    batch.partners[filled, 0] = far
                    batch.weights[filled] = chance * pairs.stride * pairs.scale
                    filled += 1
            clear_marks(pairs.graph, scratch, u, near_count)
        u += 1
    return u, filled


@kernel
def _add_rising_pairs(batch: _Batch, filled: int) -> None:
    """Add the judged pairs that rise to the sums. Each is within a shell, so it gives both arcs."""
    for row in range(filled):
        weight = batch.weights[row] * (batch.outcomes[row, 0] > 0)
        for direction in range(2):
            batch.sums[batch.owners[row], direction] += weight
            batch.sums[batch.partners[row, 0], direction] += weight
