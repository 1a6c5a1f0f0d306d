"""Counts for each node how many others rise when it is *anchored*, that is, never peeled.

An anchor raises nobody by more than one. Say that a node of shell k *survives* if it is anchored,
or has k + 1 supporters: neighbours that are in a higher shell, anchored, or survivors of its own
shell. With a single anchor, the other survivors are exactly the nodes that rise.

Releasing an anchor only ever drops survivors, in a cascade that can be undone. So all are anchored
at first, and then divided and conquered: release one half, solve the other half in the same way,
and undo the release. The halving ends at *batches* of 256 anchors. With four batches, batch 0 is
left alone by releasing {2, 3} and then {1}, and batch 1 by undoing only the last release and
releasing {0}.

Each release costs the difference between two sets of survivors, not their size, and anchors that
are close in the peeling order have much the same survivors. A search from each anchor, as for an
inserted edge, would cross the whole of a mesh or a path every time.

Under preferential attachment, though, the anchors of a batch raise large sets that overlap in every
possible way, so that halves have little in common. A batch is therefore finished in one pass, in
which each anchor has a lane of its own (see `cascade_lanes`).

Nodes are named here by their *position* in the peeling order, and K(w) is w's core number. A node's
*spare* is how many supporters it can lose and still survive; it drops when that turns negative. An
anchor has the bonus UNLIMITED added to its spare, so that it cannot drop.
"""

import math
from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.measures.cascade_lanes import (
    Lanes,
    collect_lanes,
    keep_anchored_in_lane,
    new_lanes,
    propagate_in_lanes,
    weaken_in_lanes,
)
from coretui.measures.cores import Cores
from coretui.measures.lane_masks import LANES, every_lane_but
from coretui.measures.live_peers import (
    LivePeers,
    finish_live_cascade,
    list_live_peers,
    undo_live_cascade,
)
from coretui.measures.undoable_cascade import (
    CHUNK_NODES,
    DROPPED_COUNT,
    UNLIMITED,
    UndoableCascade,
    finish_cascade,
    finish_with_pauses,
    new_cascade,
    restore_support,
    weaken,
    withdraw_support,
)
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

_ALL_ANCHORED = -1


class _Layout(NamedTuple):
    """The graph by positions, without the edges that lead down to a lower shell."""

    peers: Adjacency
    """Each node's neighbours in its own shell."""
    higher: Adjacency
    """Each node's neighbours in higher shells."""
    may_raise: Array
    """Whether the node has a later neighbour w that itself has K(w) later neighbours.

    Other anchors raise nobody. To see why, let w be the earliest node that an anchor raises. It
    needs K(w) + 1 supporters, and all but the anchor come after it. Peeling leaves it at most K(w)
    later neighbours, so it has just that many, and the anchor is an earlier neighbour.
    """


class _Halving(NamedTuple):
    """One thread's state in the recursion, whose leaves are the batches of anchors."""

    cascade: UndoableCascade
    live: LivePeers
    lanes: Lanes
    checkpoints: Array
    """Per level, how many nodes had dropped before its block of 2**level batches was released."""
    current: Array
    """A single entry: the index of the only batch left, or _ALL_ANCHORED."""


def measure_anchor_gain(adjacency: Adjacency, cores: Cores, job: Job) -> Array:
    """Return for each node how many others get a higher core number when it is anchored."""
    node_count = len(cores.core)
    layout = _lay_out(adjacency, cores, job)
    anchors = np.flatnonzero(layout.may_raise).astype(np.uint32)
    all_anchored = _anchor_all_that_may_raise(adjacency, cores, layout, job)
    survivors = node_count - int(all_anchored.counts[DROPPED_COUNT])
    live = list_live_peers(layout.peers, all_anchored.spare, cores.core[cores.peel_order], job)
    # Without its bonus an anchor may have less than no spare, but it is still a survivor.
    most_spare = all_anchored.spare.copy()
    most_spare[anchors] = np.maximum(most_spare[anchors] - UNLIMITED, 0)
    batch_count = math.ceil(len(anchors) / LANES)
    levels = max(batch_count - 1, 0).bit_length()
    # For each anchor, how many of those survivors drop when all other anchors are released.
    dropped = np.empty(len(anchors), np.int32)

    def new_halving() -> _Halving:
        return _Halving(
            new_cascade(all_anchored.spare.copy()),
            live.copy(),
            new_lanes(most_spare),
            checkpoints=np.zeros(levels, np.int64),
            current=np.full(1, _ALL_ANCHORED),
        )

    def work(halving: _Halving, start: int, stop: int) -> None:
        for batch in range(start, stop):
            _solve_batch(layout, anchors, halving, batch, dropped, job)

    job.with_scratch("anchors", batch_count, new_halving, work)
    gains = np.zeros(node_count, np.int32)
    gains[cores.peel_order[anchors]] = survivors - dropped - 1  # The anchor does not count.
    return gains


def _solve_batch(
    layout: _Layout, anchors: Array, halving: _Halving, batch: int, dropped: Array, job: Job
) -> None:
    """Record in `dropped` how many nodes drop when each anchor of a batch is the only one left."""
    cascade = halving.cascade
    in_batch = slice(batch * LANES, (batch + 1) * LANES)
    _isolate_batch(layout, anchors, halving, batch)
    _give_each_a_lane(layout.higher, halving.lanes, cascade, anchors[in_batch])
    finish_with_pauses(
        job, cascade, lambda: propagate_in_lanes(halving.live, halving.lanes, cascade)
    )
    collect_lanes(halving.lanes, cascade, dropped[in_batch])


def _lay_out(adjacency: Adjacency, cores: Cores, job: Job) -> _Layout:
    """Return the graph renumbered by position, with each node's neighbours split by shell."""
    node_count = len(cores.core)
    job.begin("shells", node_count)
    position = np.empty(node_count, np.uint32)
    position[cores.peel_order] = np.arange(node_count, dtype=np.uint32)
    has_k_later = (cores.later_degree == cores.core)[cores.peel_order]
    shell_start = np.append(0, np.cumsum(np.bincount(cores.core)))
    layout = _Layout(
        peers=_empty_adjacency(node_count, len(adjacency.neighbours)),
        # The adjacency lists each edge at both ends, and this at most at its lower end.
        higher=_empty_adjacency(node_count, len(adjacency.neighbours) // 2),
        may_raise=np.zeros(node_count, np.bool_),
    )
    for start in range(0, node_count, CHUNK_NODES):
        stop = min(start + CHUNK_NODES, node_count)
        _fill_layout(adjacency, cores, position, has_k_later, shell_start, layout, start, stop)
        job.advance(stop - start)
    return layout


def _empty_adjacency(node_count: int, entries: int) -> Adjacency:
    """Return room for so many entries, and for one more that a kernel writes but does not keep."""
    return Adjacency(np.zeros(node_count + 1, np.int64), np.empty(entries + 1, np.uint32))


def _anchor_all_that_may_raise(
    adjacency: Adjacency, cores: Cores, layout: _Layout, job: Job
) -> UndoableCascade:
    """Anchor every node, release for good those that raise nobody, and return what is left."""
    # While all nodes are anchored, every neighbour is a supporter, even one in a lower shell.
    supporters = np.diff(adjacency.offsets)
    spare = supporters - (cores.core + 1) + UNLIMITED
    cascade = new_cascade(spare.astype(np.int32)[cores.peel_order])
    useless = np.flatnonzero(~layout.may_raise).astype(np.uint32)
    for start in range(0, len(useless), CHUNK_NODES):
        job.check()
        _release_for_good(layout, cascade, useless[start : start + CHUNK_NODES])
    return cascade


@kernel
def _fill_layout(
    adjacency: Adjacency,
    cores: Cores,
    position: Array,
    has_k_later: Array,
    shell_start: Array,
    layout: _Layout,
    start: int,
    stop: int,
) -> None:
    """Fill in the layout for the positions from `start` to `stop`. Earlier ones must be done."""
    offsets, neighbours = adjacency
    peers = layout.peers
    higher = layout.higher
    peer_count = peers.offsets[start]
    higher_count = higher.offsets[start]
    for here in range(start, stop):
        node = cores.peel_order[here]
        shell_first = shell_start[cores.core[node]]
        shell_end = shell_start[cores.core[node] + 1]
        may_raise = False
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            there = position[neighbour]
            # The neighbour is written to the next free slot of both lists. A list keeps it only by
            # counting that slot as used; otherwise it is overwritten. This is faster than a branch.
            peers.neighbours[peer_count] = there
            higher.neighbours[higher_count] = there
            peer_count += (shell_first <= there) & (there < shell_end)
            higher_count += there >= shell_end
            may_raise |= (there > here) & has_k_later[there]
        peers.offsets[here + 1] = peer_count
        higher.offsets[here + 1] = higher_count
        layout.may_raise[here] = may_raise


@step
def _release(layout: _Layout, cascade: UndoableCascade, anchors: Array) -> None:
    """Release anchors: they stop supporting higher shells, and may drop in their own.

    The caller must finish the cascade.
    """
    for anchor in anchors:
        weaken(cascade, anchor, UNLIMITED)  # The anchor itself loses its bonus.
        withdraw_support(layout.higher, cascade, anchor)  # Each higher neighbour loses a supporter.


@kernel
def _release_for_good(layout: _Layout, cascade: UndoableCascade, anchors: Array) -> None:
    """Release anchors, and run the cascade. No node drops twice here, so plain lists will do."""
    _release(layout, cascade, anchors)
    finish_cascade(layout.peers, cascade)


@step
def _undo_release(layout: _Layout, halving: _Halving, anchors: Array, checkpoint: int) -> None:
    """Undo the last release, which was of these anchors and began at this checkpoint."""
    cascade = halving.cascade
    undo_live_cascade(halving.live, cascade, checkpoint)
    for anchor in anchors:
        cascade.spare[anchor] += UNLIMITED
        restore_support(layout.higher, cascade, anchor)


@step
def _sibling_block(batch: int, level: int) -> tuple[int, int]:
    """Return the bounds of the anchors in the block of 2**level batches beside that of `batch`.

    The bounds may lie past the last anchor. Slicing clips them, to a short or empty block.
    """
    first = ((batch >> level) ^ 1) << level
    end = first + (1 << level)
    return first * LANES, end * LANES


@kernel
def _isolate_batch(layout: _Layout, anchors: Array, halving: _Halving, batch: int) -> None:
    """Leave only the anchors of one batch anchored.

    A batch is alone when its sibling block at every level is released. From one batch to the next,
    only the levels up to the highest bit in which their indices differ are undone and redone.
    """
    cascade = halving.cascade
    checkpoints = halving.checkpoints
    previous = halving.current[0]
    stale_levels = 0
    if previous == _ALL_ANCHORED:
        stale_levels = len(checkpoints)
    else:
        while previous >> stale_levels != batch >> stale_levels:
            level = stale_levels  # Levels count from 0, so this is the lowest not yet undone.
            first, end = _sibling_block(previous, level)
            _undo_release(layout, halving, anchors[first:end], checkpoints[level])
            stale_levels += 1
    for level in range(stale_levels - 1, -1, -1):
        checkpoints[level] = cascade.counts[DROPPED_COUNT]
        first, end = _sibling_block(batch, level)
        _release(layout, cascade, anchors[first:end])
        finish_live_cascade(halving.live, cascade)
    halving.current[0] = batch


@kernel
def _give_each_a_lane(
    higher: Adjacency, lanes: Lanes, cascade: UndoableCascade, anchors: Array
) -> None:
    """Do as `_release` does, but for each anchor in all lanes except its own."""
    for lane, anchor in enumerate(anchors):
        keep_anchored_in_lane(lanes, cascade, anchor, lane)
    for lane, anchor in enumerate(anchors):
        for neighbour in higher.neighbours[higher.offsets[anchor] : higher.offsets[anchor + 1]]:
            weaken_in_lanes(lanes, cascade, neighbour, every_lane_but(lane))
