"""Many insertions within shells at once, by halving the set of pairs. For lattices and meshes.

There a walk runs on to the rim, although an edge holds up next to nothing. So, as in `anchoring`,
the ends of all pairs are anchored, and released by halves until one pair is left. Its ends rise if
each still has k supporters, since the new edge makes k + 1. Pairs that are close in the peeling
order hold up much the same nodes, so most releases fell few.

Nodes are named here by their *place* in the peeling order.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency
from coretui.measures.candidates import NO_PARTNER
from coretui.measures.insertion_walk import Order
from coretui.measures.undoable_cascade import (
    HEIGHT,
    STEPS,
    Ruin,
    finish_cascade,
    is_due_to_pause,
    new_ruin,
    stand_up,
    weaken,
)
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

# Counts as support, once for each pair that a node is an end of.
_ANCHOR: Any = np.int64(2**32)
# The share of the allowance that may be spent before any pair is done.
_ADVANCE = 0.1
_ROWS_AT_ONCE = 4096


class _Halving(NamedTuple):
    """While pair i is judged, the block of 2**level pairs beside its own is released per level."""

    peers: Adjacency
    ends: Array
    """Of pair i: `ends[2 * i]` and `ends[2 * i + 1]`."""
    floors: Array
    """Per level, how many had fallen before its release."""
    rises: Array


def open_pairs(order: Order, here: Array, there: Array) -> tuple[Array, Array]:
    """Which pairs lie in one shell and are not settled by a verdict, and their keys."""
    u, v = np.minimum(here[:, None], there), np.maximum(here[:, None], there)
    is_open = (u != NO_PARTNER) & (order.verdict[u] >= v) & (order.core[u] == order.core[v])
    return is_open, u[is_open].astype(np.int64) * len(order.core) + v[is_open]


def find_rising_pairs(
    order: Order,
    places: Callable[[int, int], tuple[Array, Array]],
    rows: int,
    allowance: float,
    job: Job,
) -> Array | None:
    """The sorted keys of the open pairs that rise, or None if walks are the quicker way.

    `places(start, stop)` gives those rows' owners and partners.
    """
    parts = [np.empty(0, np.int64)]
    for start in range(0, rows, _ROWS_AT_ONCE):
        job.check()
        parts.append(_distinct(open_pairs(order, *places(start, start + _ROWS_AT_ONCE))[1]))
    keys = _distinct(np.concatenate(parts))
    pairs = np.column_stack(np.divmod(keys, len(order.core)))
    rises = _halve(order, pairs, allowance, job)
    return None if rises is None else keys[rises]


def _distinct(keys: Array) -> Array:
    keys.sort()
    return keys[np.diff(keys, prepend=-1) > 0]


def _halve(order: Order, pairs: Array, allowance: float, job: Job) -> Array | None:
    """Whether each (u, v) of one shell rises. None as soon as the steps outrun the allowance."""
    size, count = len(order.core), len(pairs)
    floors = np.zeros(count.bit_length(), np.int64)
    halving = _Halving(_peers(order), pairs.ravel(), floors, np.zeros(count, bool))
    support = order.later_degree + np.bincount(order.later, minlength=size)
    ruin = new_ruin(support - order.core - 1 + _ANCHOR * np.bincount(halving.ends, minlength=size))
    weak = np.flatnonzero(ruin.spare < 0)
    ruin.fallen[: len(weak)], ruin.sizes[HEIGHT] = weak, len(weak)
    job.begin("halving insertions", count)
    done = steps = 0
    while done < count:
        if steps > allowance * (_ADVANCE + done / count):
            return None
        ruin.sizes[STEPS] = 0
        before, done = done, _halve_pairs(halving, ruin, done)
        steps += ruin.sizes[STEPS]
        job.advance(done - before)
    return halving.rises


def _peers(order: Order) -> Adjacency:
    """Each place's neighbours in its own shell."""
    size = len(order.core)
    earlier = np.repeat(np.arange(size, dtype=np.uint32), np.diff(order.offsets))
    sources, targets = np.append(earlier, order.later), np.append(order.later, earlier)
    offsets = np.append(0, np.cumsum(np.bincount(sources, minlength=size)))
    return Adjacency(offsets, targets[np.argsort(sources, kind="stable")])


@step
def _other_half(pair: int, level: int) -> slice:
    """Its part of `ends`, which may be cut short."""
    block = (pair >> level) ^ 1
    return slice(2 * block << level, 2 * (block + 1) << level)


@kernel
def _halve_pairs(halving: _Halving, ruin: Ruin, pair: int) -> int:
    """Go on from a pair until it is time to pause. Returns the first one not done."""
    finish_cascade(halving.peers, ruin)
    while pair < len(halving.rises) and not is_due_to_pause(ruin):
        levels = 0 if pair else len(halving.floors)
        while pair and (pair - 1) >> levels != pair >> levels:
            stand_up(halving.peers, ruin, halving.floors[levels])
            for end in halving.ends[_other_half(pair - 1, levels)]:
                ruin.spare[end] += _ANCHOR
            levels += 1
        for level in range(levels - 1, -1, -1):
            halving.floors[level] = ruin.sizes[HEIGHT]
            for end in halving.ends[_other_half(pair, level)]:
                weaken(ruin, end, _ANCHOR)
                ruin.sizes[STEPS] += 1
            finish_cascade(halving.peers, ruin)
        u, v = halving.ends[2 * pair], halving.ends[2 * pair + 1]
        halving.rises[pair] = ruin.spare[u] >= _ANCHOR - 1 and ruin.spare[v] >= _ANCHOR - 1
        pair += 1
    return pair
