"""How many other nodes rise when one node is anchored: never peeled.

An anchor raises nobody by more than one. Let a node of shell k *stand* if it is anchored, or has
k + 1 supporters: neighbours that are in a higher shell, anchored, or standing in its own. With
one anchor, the others that stand are exactly those that rise.

Releasing an anchor only ever fells nodes, which is a plain cascade. So all are anchored at first,
and halved down to each single one: release one half, solve the other, and take the release back.
A step costs the difference between two sets of risers, not their size, and anchors that are close
in the peeling order have much the same risers. A walk from each anchor, as for an inserted edge,
would cross the whole of a mesh or a path every time.

Nodes are named here by their *place* in the peeling order.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency
from coretui.measures.cores import Cores
from coretui.measures.undoable_cascade import (
    BLOCK,
    HEIGHT,
    UNLIMITED,
    Ruin,
    finish_cascade,
    is_due_to_pause,
    new_ruin,
    restore_support,
    stand_up,
    take_turns,
    weaken,
    withdraw_support,
)
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step


class Layout(NamedTuple):
    """The graph by places, without the edges that lead down to a lower shell."""

    peers: Adjacency
    higher: Adjacency
    is_promising: Array
    """Has it a later neighbour with K later neighbours? The first to rise must be one."""


class Halving(NamedTuple):
    """One thread's position in the binary tree whose leaves are the anchors' turns."""

    ruin: Ruin
    floors: Array
    """Per level, the stack's height before the half of 2**level anchors was released."""
    turn: Array
    """Holds the turn of the only anchor left, or -1 while all are anchored."""


def measure_anchor_gain(adjacency: Adjacency, cores: Cores, job: Job) -> Array:
    """Per node, how many others get a higher core number when it is anchored."""
    layout = _lay_out(adjacency, cores, job)
    anchors = np.flatnonzero(layout.is_promising).astype(np.uint32)
    start = _anchor_the_promising(adjacency, cores, layout, job)
    standing = len(cores.core) - int(start.sizes[HEIGHT])
    levels = max(len(anchors) - 1, 0).bit_length()
    fallen = np.empty(len(anchors), np.int32)

    def work(halving: Halving, first: int, stop: int) -> None:
        take_turns(
            job,
            halving.ruin,
            first,
            stop,
            lambda turn: _anchor_each(layout, anchors, halving, fallen, turn, stop),
        )

    job.with_scratch(
        "anchors",
        len(anchors),
        lambda: Halving(new_ruin(start.spare.copy()), np.zeros(levels, np.int64), np.full(1, -1)),
        work,
    )
    gains = np.zeros(len(cores.core), np.int32)
    gains[cores.peel_order[anchors]] = standing - fallen - 1
    return gains


def _lay_out(adjacency: Adjacency, cores: Cores, job: Job) -> Layout:
    node_count, entries = len(cores.core), len(adjacency.neighbours)
    job.begin("shells", node_count)
    place = np.empty(node_count, np.uint32)
    place[cores.peel_order] = np.arange(node_count, dtype=np.uint32)
    is_full = (cores.later_degree == cores.core)[cores.peel_order]
    shell_start = np.append(0, np.cumsum(np.bincount(cores.core)))
    peers, higher = (
        Adjacency(np.zeros(node_count + 1, np.int64), np.empty(room + 1, np.uint32))
        for room in (entries, entries // 2)
    )
    layout = Layout(peers, higher, np.zeros(node_count, np.bool_))
    for start in range(0, node_count, BLOCK):
        stop = min(start + BLOCK, node_count)
        _list_neighbours(adjacency, cores, place, is_full, shell_start, layout, start, stop)
        job.advance(stop - start)
    return layout


def _anchor_the_promising(adjacency: Adjacency, cores: Cores, layout: Layout, job: Job) -> Ruin:
    spare = np.diff(adjacency.offsets) - (cores.core + 1) + UNLIMITED
    ruin = new_ruin(spare.astype(np.int32)[cores.peel_order])
    others = np.flatnonzero(~layout.is_promising).astype(np.uint32)
    for start in range(0, len(others), BLOCK):
        job.check()
        _release_for_good(layout, ruin, others[start : start + BLOCK])
    return ruin


@kernel
def _list_neighbours(
    adjacency: Adjacency,
    cores: Cores,
    place: Array,
    is_full: Array,
    shell_start: Array,
    layout: Layout,
    start: int,
    stop: int,
) -> None:
    offsets, neighbours = adjacency
    peers, higher = layout.peers, layout.higher
    peer_count, higher_count = peers.offsets[start], higher.offsets[start]
    for here in range(start, stop):
        node, is_promising = cores.peel_order[here], False
        first, end = shell_start[cores.core[node]], shell_start[cores.core[node] + 1]
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            there = place[neighbour]
            peers.neighbours[peer_count] = higher.neighbours[higher_count] = there
            peer_count += (first <= there) & (there < end)
            higher_count += there >= end
            is_promising |= (there > here) & is_full[there]
        peers.offsets[here + 1], higher.offsets[here + 1] = peer_count, higher_count
        layout.is_promising[here] = is_promising


@step
def _release(layout: Layout, ruin: Ruin, anchors: Array) -> None:
    """They stop supporting higher shells, and can fall in their own."""
    for anchor in anchors:
        weaken(ruin, anchor, UNLIMITED)
        withdraw_support(layout.higher, ruin, anchor)
    finish_cascade(layout.peers, ruin)


@step
def _anchor_again(layout: Layout, ruin: Ruin, anchors: Array, floor: int) -> None:
    """Undo the last `_release`, which began with the stack at `floor`."""
    stand_up(layout.peers, ruin, floor)
    for anchor in anchors:
        ruin.spare[anchor] += UNLIMITED
        restore_support(layout.higher, ruin, anchor)


@step
def _other_half(turn: int, level: int) -> tuple[int, int]:
    """Of the 2**(level + 1) anchors around this turn, the half that does not hold it."""
    first = ((turn >> level) ^ 1) << level
    return first, first + (1 << level)


@kernel
def _release_for_good(layout: Layout, ruin: Ruin, anchors: Array) -> None:
    _release(layout, ruin, anchors)


@kernel
def _anchor_each(
    layout: Layout, anchors: Array, halving: Halving, fallen: Array, start: int, stop: int
) -> int:
    """Count the fallen with each anchor left alone. Returns the first turn not done.

    From one turn to the next, only the levels up to their highest differing bit are redone.
    """
    ruin, floors = halving.ruin, halving.floors
    for turn in range(start, stop):
        last = halving.turn[0]
        levels = len(floors) if last < 0 else 0
        while last >= 0 and last >> levels != turn >> levels:
            first, end = _other_half(last, levels)
            _anchor_again(layout, ruin, anchors[first:end], floors[levels])
            levels += 1
        for level in range(levels - 1, -1, -1):
            floors[level] = ruin.sizes[HEIGHT]
            first, end = _other_half(turn, level)
            _release(layout, ruin, anchors[first:end])
        halving.turn[0] = turn
        fallen[turn] = ruin.sizes[HEIGHT]
        if is_due_to_pause(ruin):
            return turn + 1
    return stop
