"""The mean degrees in the insertion dependency graph over infinitely many trials.

Each is a sum of the chances of the pairs that raise the node, or its partner. Nodes are named by
their place in the peeling order, and u is the earlier end. u *lifts* if an edge to a higher shell
raises it. Two kinds of pair need no judging: one across shells raises u if it lifts, and one within
a shell raises both if both lift. These are first summed by shell as if all were far, and then put
right for the near and the joined ones. All other pairs within a shell are streamed past the judge.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency
from coretui.measures.chances import Around, Chances, clear_marks, list_near, new_around, renumbered
from coretui.measures.insertion import Judge, Lifts
from coretui.measures.insertion_walk import RISES, Order
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

FAR_PAIRS_JUDGED, _FAR_PAIRS_PER_EDGE = 10_000_000, 4
_BATCH = 16_384
_IN, _OUT = range(2)


class ExactDegrees(NamedTuple):
    in_mean: Array
    out_mean: Array
    stride: int
    """Above 1 if only one in so many of the far pairs within a shell was judged."""


class _Pairs(NamedTuple):
    graph: Adjacency
    chances: Chances
    lifts: Array
    reach: Array
    """The last place in its own shell with which u may rise."""
    shell_end: Array
    far_places: Array
    far_start: Array
    far_stop: Array
    """u's far partners that need judging are among `far_places[far_start[u]:far_stop[u]]`."""
    stride: int
    unit: float
    """Sums are whole multiples of 1 / unit, so that their order does not matter."""


class _Batch(NamedTuple):
    owners: Array
    partners: Array
    outcomes: Array
    amounts: Array
    sums: Array
    """This thread's (in, out) per place."""


def far_pairs_allowed(adjacency: Adjacency) -> int:
    return FAR_PAIRS_JUDGED + _FAR_PAIRS_PER_EDGE * len(adjacency.neighbours) // 2


def measure_exactly(adjacency: Adjacency, lifts: Lifts, chances: Chances, job: Job) -> ExactDegrees:
    """The lifts must have been found on one thread, so that the same pairs count each time."""
    order, size = lifts.order, len(lifts.order.place)
    nodes = np.argsort(order.place)
    pairs = _plan(
        renumbered(adjacency, nodes, order.place),
        order,
        Chances(*(each[nodes] for each in chances)),
    )

    def new_scratch() -> tuple[Judge, Around, _Batch]:
        room = _BATCH + size
        ends = np.empty(room, np.int32), np.empty((room, 1), np.int32)
        batch = _Batch(
            *ends,
            np.empty((room, 1), np.uint8),
            np.empty(room, np.int64),
            np.zeros((size, 2), np.int64),
        )
        return Judge(lifts), new_around(size), batch

    def stream(scratch: tuple[Judge, Around, _Batch], start: int, stop: int) -> None:
        judge, around, batch = scratch
        while start < stop:
            start, filled = _fill(pairs, around, batch, start, stop)
            for at in range(0, filled, _BATCH):
                rows = slice(at, min(filled, at + _BATCH))
                judge(batch.owners[rows], batch.partners[rows], batch.outcomes[rows])
                job.check()
            _add_judged(batch, filled)

    scratches = job.with_scratch("trying every candidate", size, new_scratch, stream)
    means = sum(batch.sums for *_, batch in scratches) / pairs.unit + _as_if_far(order, pairs)
    # No pair has a chance under 1 / size, so anything less is what the corrections left over.
    means = np.where(means < 0.5 / size, 0, _to_twelve_digits(means))[order.place]
    return ExactDegrees(means[:, _IN].copy(), means[:, _OUT].copy(), pairs.stride)


def _plan(graph: Adjacency, order: Order, chances: Chances) -> _Pairs:
    size, lifts, is_needy = len(order.core), order.verdict == RISES, chances.far > 0
    places = np.arange(size)
    shell_end = np.searchsorted(order.core, order.core, side="right")
    reach = np.minimum(order.verdict, shell_end - 1)
    # A far pair needs a needy end, and needs no judging if both ends lift.
    lists: list[Array] = []
    start, stop = np.zeros(size, np.int64), np.zeros(size, np.int64)
    for u_lifts in (False, True):
        for u_is_needy in (False, True):
            listed = np.flatnonzero((is_needy | u_is_needy) & ~(lifts & u_lifts))
            chosen, before = (lifts == u_lifts) & (is_needy == u_is_needy), sum(map(len, lists))
            start[chosen] = before + np.searchsorted(listed, places[chosen], side="right")
            stop[chosen] = before + np.searchsorted(listed, reach[chosen], side="right")
            lists.append(listed)
    total = int(np.maximum(0, stop - start).sum())
    stride = max(1, -(-total // far_pairs_allowed(graph)))
    unit = 2.0 ** (60 - (size + stride).bit_length())
    return _Pairs(
        graph, chances, lifts, reach, shell_end, np.concatenate(lists), start, stop, stride, unit
    )


def _as_if_far(order: Order, pairs: _Pairs) -> Array:
    """(in, out) per place, from the pairs that need no judging."""
    core, lifts, own = order.core, pairs.lifts, pairs.chances.far

    def summed(others: Array, their_chances: Array) -> Array:
        """Of 1 - (1 - own)(1 - theirs)."""
        return own * others + (1 - own) * their_chances

    nodes, chances = (np.bincount(core, each) for each in (np.ones(len(core)), own))
    lifting, of_lifting = (np.bincount(core, lifts * each) for each in (1.0, own))
    higher = summed(*((each.sum() - np.cumsum(each))[core] for each in (nodes, chances)))
    lower = summed(*((np.cumsum(each) - each)[core] for each in (lifting, of_lifting)))
    together = lifts * summed(lifting[core] - 1, of_lifting[core] - own)
    return np.column_stack((lifts * higher + together, lower + together))


def _to_twelve_digits(values: Array) -> Array:
    """So that equal sums tie, however they came about."""
    scale = 10.0 ** (11 - np.floor(np.log10(np.maximum(values, 1e-10))))
    return np.round(values * scale) / scale


@step
def _either(chances: Array, u: int, v: int) -> float:
    return chances[u] + chances[v] - chances[u] * chances[v]


@step
def _put_right(pairs: _Pairs, sums: Array, u: int, v: int, chance: float) -> None:
    """For a pair that needs no judging, and was counted as far."""
    amount = np.int64((chance - _either(pairs.chances.far, u, v)) * pairs.unit)
    sums[u, _IN] += amount
    sums[v, _OUT] += amount
    if v < pairs.shell_end[u]:
        sums[u, _OUT] += amount
        sums[v, _IN] += amount


@step
def _needs_no_judging(pairs: _Pairs, u: int, v: int) -> bool:
    return pairs.lifts[u] and (v >= pairs.shell_end[u] or pairs.lifts[v])


@kernel
def _fill(pairs: _Pairs, around: Around, batch: _Batch, start: int, stop: int) -> tuple[int, int]:
    """Deal with places from `start` until the batch is full. Returns the next, and its size."""
    offsets, neighbours = pairs.graph
    u, filled = start, 0
    while u < stop and filled + len(around.marks) < len(batch.owners):
        if pairs.lifts[u] or pairs.reach[u] > u:
            size = list_near(pairs.graph, around, u, u)
            for v in neighbours[offsets[u] : offsets[u + 1]]:
                if v > u and _needs_no_judging(pairs, u, v):
                    _put_right(pairs, batch.sums, u, v, 0.0)
            for v in around.near[:size]:
                chance = _either(pairs.chances.near, u, v)
                if _needs_no_judging(pairs, u, v):
                    _put_right(pairs, batch.sums, u, v, chance)
                elif v <= pairs.reach[u]:
                    batch.owners[filled], batch.partners[filled, 0] = u, v
                    batch.amounts[filled] = chance * pairs.unit
                    filled += 1
            # Each u starts at another offset, so that every partner gets its share.
            first = pairs.far_start[u] + (u * 2654435761 >> 7) % pairs.stride
            for at in range(first, pairs.far_stop[u], pairs.stride):
                far = pairs.far_places[at]
                if not around.marks[far]:
                    batch.owners[filled], batch.partners[filled, 0] = u, far
                    batch.amounts[filled] = (
                        _either(pairs.chances.far, u, far) * pairs.stride * pairs.unit
                    )
                    filled += 1
            clear_marks(pairs.graph, around, u, size)
        u += 1
    return u, filled


@kernel
def _add_judged(batch: _Batch, filled: int) -> None:
    """Within a shell, both ends rise or neither."""
    for row in range(filled):
        amount = batch.amounts[row] * (batch.outcomes[row, 0] > 0)
        for side in range(2):
            batch.sums[batch.owners[row], side] += amount
            batch.sums[batch.partners[row, 0], side] += amount
