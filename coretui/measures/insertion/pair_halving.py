"""Judges many insertions within shells at once, by divide and conquer over the pairs.

This is for lattices and meshes, where each insertion walk would run on to the rim. Nodes are named
by their position in the peeling order.

To *anchor* a node is to exempt it from peeling. Anchor u and v of shell k, and peel the shell down
to the nodes with k + 1 supporters. The edge (u, v) raises its ends exactly if each still has k
supporters then, since the edge itself adds one.

Releasing an anchor only starts a cascade, which can be undone. So the ends of all pairs are
anchored at first. Half of the pairs are released, the other half is solved in the same way, and the
release is undone. With four pairs, pair 0 is judged after releasing {2, 3} and then {1}, and pair 1
after undoing only the last release and releasing {0}. Pairs that are close in the peeling order
keep much the same nodes from being peeled, so most releases drop few.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.measures.candidates import NO_PARTNER
from coretui.measures.insertion.order import Order
from coretui.measures.undoable_cascade import (
    DROPPED_COUNT,
    STEPS,
    UndoableCascade,
    finish_cascade,
    is_due_to_pause,
    new_cascade,
    undo_to,
    weaken,
)
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

# A node gets this much support for each anchored pair that it is an end of. No degree is as large.
_ANCHOR: Any = np.int64(2**32)
# Halving must keep pace with its allowance, but may run ahead by this share of it, because the
# largest releases come before the first pair is done.
_ADVANCE_SHARE = 0.1
# Rows of partners between checks for cancel.
_ROWS_AT_ONCE = 4096


class _Halving(NamedTuple):
    """The pairs, and the state of the recursion over them."""

    peers: Adjacency
    """Each position's neighbours in its own shell."""
    ends: Array
    """The ends of pair i are `ends[2 * i]` and `ends[2 * i + 1]`."""
    checkpoints: Array
    """Per level, how many nodes had dropped before its block of 2**level pairs was released."""
    rises: Array
    """Per pair, the answer."""


def undecided_pairs(order: Order, owners: Array, partners: Array) -> tuple[Array, Array]:
    """Return a mask of the partners that the verdicts do not settle, and the keys of those pairs.

    These are the pairs u < v of one shell where v is within u's horizon. `partners` has a row of
    positions for each owner. A pair's key is u * node count + v.
    """
    u = np.minimum(owners[:, None], partners)
    v = np.maximum(owners[:, None], partners)
    is_undecided = (u != NO_PARTNER) & (order.verdict[u] >= v) & (order.core[u] == order.core[v])
    keys = u[is_undecided].astype(np.int64) * len(order.core) + v[is_undecided]
    return is_undecided, keys


def find_rising_pairs(
    order: Order,
    positions_of_rows: Callable[[int, int], tuple[Array, Array]],
    row_count: int,
    allowance: float,
    job: Job,
) -> Array | None:
    """Return the sorted keys of the undecided pairs that rise, or None if that takes too long.

    `positions_of_rows(start, stop)` gives those rows' owners and partners. `allowance` is in steps.
    """
    parts = [np.empty(0, np.int64)]
    for start in range(0, row_count, _ROWS_AT_ONCE):
        job.check()
        owners, partners = positions_of_rows(start, start + _ROWS_AT_ONCE)
        _, keys = undecided_pairs(order, owners, partners)
        parts.append(_distinct(keys))
    keys = _distinct(np.concatenate(parts))
    pairs = np.column_stack(np.divmod(keys, len(order.core)))
    rises = _judge_by_halving(order, pairs, allowance, job)
    return None if rises is None else keys[rises]


def _distinct(keys: Array) -> Array:
    """Sort the keys in place, and return each of them once."""
    keys.sort()
    return keys[np.diff(keys, prepend=-1) > 0]


def _judge_by_halving(order: Order, pairs: Array, allowance: float, job: Job) -> Array | None:
    """Return whether each pair rises, or None as soon as the steps outrun the allowance."""
    pair_count = len(pairs)
    halving = _Halving(
        _peers(order),
        ends=pairs.ravel(),
        checkpoints=np.zeros(pair_count.bit_length(), np.int64),
        rises=np.zeros(pair_count, bool),
    )
    cascade = _anchor_all(order, halving.ends)
    job.begin("halving insertions", pair_count)
    done = steps = 0
    while done < pair_count:
        if steps > allowance * (_ADVANCE_SHARE + done / pair_count):
            return None
        cascade.counts[STEPS] = 0
        before = done
        done = _judge_pairs_from(halving, cascade, done)
        steps += cascade.counts[STEPS]
        job.advance(done - before)
    return halving.rises


def _anchor_all(order: Order, ends: Array) -> UndoableCascade:
    """Return a cascade in which `ends` are anchored, and all others need k + 1 supporters.

    The nodes that have too few are dropped, but that has yet to be propagated.
    """
    node_count = len(order.core)
    earlier_peers = np.bincount(order.later, minlength=node_count)
    spare = order.later_degree + earlier_peers - order.core - 1
    cascade = new_cascade(spare + _ANCHOR * np.bincount(ends, minlength=node_count))
    unsupported = np.flatnonzero(cascade.spare < 0)
    cascade.dropped[: len(unsupported)] = unsupported
    cascade.counts[DROPPED_COUNT] = len(unsupported)
    return cascade


def _peers(order: Order) -> Adjacency:
    """Return each position's neighbours in its own shell, both earlier and later."""
    node_count = len(order.core)
    earlier = np.repeat(np.arange(node_count, dtype=np.uint32), np.diff(order.offsets))
    sources = np.append(earlier, order.later)
    targets = np.append(order.later, earlier)
    offsets = np.append(0, np.cumsum(np.bincount(sources, minlength=node_count)))
    return Adjacency(offsets, targets[np.argsort(sources, kind="stable")])


@step
def _sibling_block(pair: int, level: int) -> slice:
    """Return the slice of `ends` for the block of 2**level pairs beside the one that has `pair`.

    The slice may reach past the last pair.
    """
    block = (pair >> level) ^ 1
    return slice((2 * block) << level, (2 * (block + 1)) << level)


@kernel
def _judge_pairs_from(halving: _Halving, cascade: UndoableCascade, pair: int) -> int:
    """Judge pairs in order until it is time to pause, and return the first one not done.

    While a pair is judged, its sibling block at every level is released. From one pair to the next,
    only the levels up to the highest bit in which their numbers differ are undone and redone.
    """
    finish_cascade(halving.peers, cascade)
    while pair < len(halving.rises) and not is_due_to_pause(cascade):
        stale_levels = 0 if pair else len(halving.checkpoints)
        while pair and (pair - 1) >> stale_levels != pair >> stale_levels:
            undo_to(halving.peers, cascade, halving.checkpoints[stale_levels])
            for end in halving.ends[_sibling_block(pair - 1, stale_levels)]:
                cascade.spare[end] += _ANCHOR
            stale_levels += 1
        for level in range(stale_levels - 1, -1, -1):
            halving.checkpoints[level] = cascade.counts[DROPPED_COUNT]
            for end in halving.ends[_sibling_block(pair, level)]:
                weaken(cascade, end, _ANCHOR)
                cascade.counts[STEPS] += 1
            finish_cascade(halving.peers, cascade)
        u = halving.ends[2 * pair]
        v = halving.ends[2 * pair + 1]
        # Without its anchor, each end may lack one supporter: the new edge is that one.
        halving.rises[pair] = cascade.spare[u] >= _ANCHOR - 1 and cascade.spare[v] >= _ANCHOR - 1
        pair += 1
    return pair
