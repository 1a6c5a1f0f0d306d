"""Runs many cascades at once, one in each lane of a mask (see `lane_masks`).

All lanes start from the state of one `UndoableCascade`, whose spares they leave unchanged. A number
that differs from lane to lane is *bit-sliced*: one mask has its lowest bit in every lane, the next
mask its second bit, and so on. A few logical operations then subtract one in any set of lanes.

A node that drops in many lanes withdraws its support in all of them in one visit. That pays only if
it has had most of its own losses by then. Nodes are numbered in the peeling order, and losses
mostly run along it or against it, so nodes are visited in sweeps. The order affects only the speed.
"""

from typing import NamedTuple

import numpy as np

from coretui.measures.lane_masks import (
    Mask,
    bit_in_lane,
    every_lane_but,
    every_lane_if,
    flip,
    in_both,
    is_empty,
    load,
    new_masks,
    store,
    without,
)
from coretui.measures.live_peers import LivePeers
from coretui.measures.sweep_queue import (
    SweepQueue,
    dequeue,
    enqueue,
    has_nodes,
    new_sweep_queue,
    restart_sweeps,
)
from coretui.measures.undoable_cascade import (
    DROPPED_COUNT,
    STEPS,
    UNLIMITED,
    UndoableCascade,
    is_due_to_pause,
)
from coretui.runtime.kernel import Array, kernel, step

# The rows of a node's record: the lanes in which it can still drop, those in which it has dropped
# but still gives support, and from there on its bit-sliced spare.
_AT_RISK, _TO_PROPAGATE, _SPARE = range(3)
_NO_RECORD = 0
# A count of nodes fits in so many bits.
_COUNT_BITS = 32

# The entries of `Lanes.counts`: how many nodes have a record, and how many rows those take.
_RECORD_COUNT, _ROW_COUNT = range(2)


class Lanes(NamedTuple):
    """One thread's scratch. A node gets a *record* when it first loses a supporter in any lane."""

    records: Array
    """The masks of all records. Node u's are `records[record_start[u]:record_end[u]]`."""
    record_start: Array
    record_end: Array
    """Per node, where its record ends, or _NO_RECORD."""
    recorded: Array
    """The nodes that have a record."""
    queue: SweepQueue
    """The nodes that have a drop to propagate."""
    drop_count: Array
    """How many drops have been propagated in each lane, bit-sliced."""
    counts: Array
    """The entries named above. It is padded, so that threads share no cache line."""


def new_lanes(most_spare: Array) -> Lanes:
    """Return empty lanes, with room for spares up to `most_spare`, less any anchor's bonus.

    The room is for the worst case. Records fill it from the front, and the rest is never touched.
    """
    node_count = len(most_spare)
    _, bit_lengths = np.frexp(most_spare[most_spare >= 0])
    drop_count = new_masks(_COUNT_BITS)
    drop_count.fill(0)
    return Lanes(
        records=new_masks(int(np.sum(_SPARE + bit_lengths))),
        record_start=np.empty(node_count, np.int64),
        record_end=np.full(node_count, _NO_RECORD, np.int64),
        recorded=np.empty(node_count, np.uint32),
        queue=new_sweep_queue(node_count),
        drop_count=drop_count,
        counts=np.zeros(16, np.int64),
    )


@step
def _add_record(lanes: Lanes, node: int, spare: int) -> None:
    """Give a node a record, in which it is at risk in every lane and has this spare in each."""
    row = lanes.counts[_ROW_COUNT]
    lanes.record_start[node] = row
    store(lanes.records, row + _AT_RISK, every_lane_if(True))
    store(lanes.records, row + _TO_PROPAGATE, every_lane_if(False))
    row += _SPARE
    while spare:
        store(lanes.records, row, every_lane_if(spare & 1 == 1))
        spare >>= 1
        row += 1
    lanes.record_end[node] = row
    lanes.counts[_ROW_COUNT] = row
    lanes.recorded[lanes.counts[_RECORD_COUNT]] = node
    lanes.counts[_RECORD_COUNT] += 1


@step
def weaken_in_lanes(lanes: Lanes, cascade: UndoableCascade, node: int, losses: Mask) -> None:
    """Take one supporter from a node in these lanes, and queue it if it drops in any."""
    if lanes.record_end[node] == _NO_RECORD:
        if cascade.spare[node] < 0:  # It had dropped before the lanes began.
            return
        _add_record(lanes, node, cascade.spare[node])
    records = lanes.records
    start = lanes.record_start[node]
    borrow = in_both(losses, load(records, start + _AT_RISK))
    if is_empty(borrow):
        return
    # This is long subtraction. A borrow is left at the end just where the spare was 0.
    for row in range(start + _SPARE, lanes.record_end[node]):
        old_bits = flip(records, row, borrow)
        borrow = without(borrow, old_bits)
    if not is_empty(borrow):
        flip(records, start + _AT_RISK, borrow)
        flip(records, start + _TO_PROPAGATE, borrow)
        enqueue(lanes.queue, node)


@step
def keep_anchored_in_lane(lanes: Lanes, cascade: UndoableCascade, anchor: int, lane: int) -> None:
    """Take away an anchor's bonus in all lanes but one. It must have lost no supporter in any."""
    spare = cascade.spare[anchor] - UNLIMITED
    _add_record(lanes, anchor, max(spare, 0))
    other_lanes = every_lane_but(lane)
    start = lanes.record_start[anchor]
    if spare >= 0:
        store(lanes.records, start + _AT_RISK, other_lanes)
    else:
        store(lanes.records, start + _AT_RISK, every_lane_if(False))
        store(lanes.records, start + _TO_PROPAGATE, other_lanes)
        enqueue(lanes.queue, anchor)


@step
def _count_drop(lanes: Lanes, drops: Mask) -> None:
    """Add one to the count of drops in these lanes."""
    carry = drops
    bit = 0
    while not is_empty(carry):
        old_bits = flip(lanes.drop_count, bit, carry)
        carry = in_both(carry, old_bits)
        bit += 1


@kernel
def propagate_in_lanes(live: LivePeers, lanes: Lanes, cascade: UndoableCascade) -> bool:
    """Run the lanes' cascades until it is time to check for cancel. Return whether they ended."""
    while has_nodes(lanes.queue):
        if is_due_to_pause(cascade):
            return False
        node = dequeue(lanes.queue)
        row = lanes.record_start[node] + _TO_PROPAGATE
        drops = load(lanes.records, row)
        store(lanes.records, row, every_lane_if(False))
        _count_drop(lanes, drops)
        for peer in live.neighbours[live.offsets[node] : live.ends[node]]:
            weaken_in_lanes(lanes, cascade, peer, drops)
        cascade.counts[STEPS] += live.ends[node] - live.offsets[node]
    return True


@kernel
def collect_lanes(lanes: Lanes, cascade: UndoableCascade, dropped: Array) -> None:
    """Write to `dropped` how many nodes are down in each of the first lanes, and empty them all."""
    for lane in range(len(dropped)):
        count = cascade.counts[DROPPED_COUNT]
        for bit in range(_COUNT_BITS):
            count += bit_in_lane(lanes.drop_count, bit, lane) << bit
        dropped[lane] = count
    for bit in range(_COUNT_BITS):
        store(lanes.drop_count, bit, every_lane_if(False))
    for node in lanes.recorded[: lanes.counts[_RECORD_COUNT]]:
        lanes.record_end[node] = _NO_RECORD
    lanes.counts[_RECORD_COUNT] = 0
    lanes.counts[_ROW_COUNT] = 0
    restart_sweeps(lanes.queue)
