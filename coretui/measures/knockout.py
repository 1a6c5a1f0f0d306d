"""How many other nodes drop when one node is removed.

Removing u lowers nobody by more than one, and only in shells up to its own. In each of those it
starts a cascade, as in `removal`.

In a near-regular graph most nodes set off the same huge cascade, which is shared as follows. A
node whose cascade in its own shell proves large becomes a *root*. Whoever fells a root fells all
of the root's cascade, so its count is put off to the next round. There the roots are felled once,
for all who wait on them, and each adds only what is its own. That rest may hold roots again.

Which nodes become roots varies with the threads' timing. The counts do not.
"""

from typing import Any, NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency
from coretui.measures.cores import Cores
from coretui.measures.undoable_cascade import (
    BLOCK,
    HEIGHT,
    ONE,
    TOLD,
    UNLIMITED,
    Ruin,
    finish_cascade,
    is_due_to_pause,
    new_ruin,
    stand_up,
    take_turns,
    tell_peers,
    weaken,
)
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

# A smaller cascade is quicker to repeat than to share.
SMALLEST_SHARED = 32
MOST_ROUNDS = 32

_NO_ROOT: Any = np.int64(-1)


class Shells(NamedTuple):
    """The graph, and what the threads have learnt about its cascades."""

    adjacency: Adjacency
    peers: Adjacency
    core: Array
    root: Array
    """A root that falls whenever this node does, or _NO_ROOT."""
    saving: Array
    """Per root, how many nodes it felled beyond those that it had waited for."""


class Round(NamedTuple):
    """The nodes still to be counted. Those that wait on the same roots are side by side."""

    nodes: Array
    roots: Array
    """Per node, a row of roots that it is known to fell."""
    allowance: Array
    """How many nodes it must fell itself before it may be put off."""
    put_off_to: Array
    """The outcome: a further root, or _NO_ROOT once the node is counted."""


class Base(NamedTuple):
    """One thread's scratch. Between turns, exactly the cascades of `roots` are fallen."""

    ruin: Ruin
    roots: Array
    """From the bottom of the stack."""
    floors: Array
    """The stack's height before each of them, and after the last."""


def measure_knockout(adjacency: Adjacency, cores: Cores, job: Job) -> Array:
    """Per node, how many others get a lower core number when it is removed."""
    node_count = len(cores.core)
    shells = Shells(
        adjacency,
        _find_peers(adjacency, cores.core, job),
        cores.core,
        root=np.full(node_count, _NO_ROOT, np.int32),
        saving=np.zeros(node_count, np.int32),
    )
    counts = np.zeros(node_count, np.int32)
    # Shuffled, so that roots cut a chain of nested cascades as pivots do in quicksort.
    nodes = np.random.default_rng(0).permutation(node_count).astype(np.uint32)
    roots = np.empty((node_count, 0), np.int32)
    while len(nodes):
        further = _run_round(shells, cores, nodes, roots, counts, job)
        waits = further != _NO_ROOT
        nodes, roots = nodes[waits], np.column_stack((roots[waits], further[waits]))
    return counts


def _find_peers(adjacency: Adjacency, core: Array, job: Job) -> Adjacency:
    """The graph with only the edges that lie within a shell."""
    offsets = np.zeros(len(core) + 1, np.int64)
    peers = Adjacency(offsets, np.empty(len(adjacency.neighbours) + 1, np.uint32))
    job.begin("shells", len(core))
    for start in range(0, len(core), BLOCK):
        stop = min(start + BLOCK, len(core))
        _list_peers(adjacency, core, peers, start, stop)
        job.advance(stop - start)
    return peers


def _run_round(
    shells: Shells, cores: Cores, nodes: Array, roots: Array, counts: Array, job: Job
) -> Array:
    """Count what can be counted. Returns each node's `put_off_to`."""
    node_count, depth = len(counts), roots.shape[1]
    # The first few run to the end, or small roots would hide the large cascades around them.
    allowance = node_count // np.arange(1, len(nodes) + 1)
    if depth + 1 == MOST_ROUNDS:
        allowance[:] = UNLIMITED
    # The largest cascades lie at the bottom of the stack, where they change least often.
    roots = np.take_along_axis(roots, np.lexsort((roots, -shells.saving[roots])), axis=1)
    turns = np.lexsort(roots.T[::-1]) if depth else np.arange(len(nodes))
    batch = Round(nodes[turns], roots[turns], allowance[turns], np.empty(len(nodes), np.int32))

    def work(base: Base, start: int, stop: int) -> None:
        take_turns(
            job,
            base.ruin,
            start,
            stop,
            lambda turn: _knock_out(shells, batch, base, counts, turn, stop),
        )

    job.with_scratch(
        "shared knockouts" if depth else "knockouts",
        len(nodes),
        lambda: Base(
            new_ruin(cores.support - cores.core),
            roots=np.full(depth, _NO_ROOT, np.int32),
            floors=np.zeros(depth + 1, np.int64),
        ),
        work,
    )
    further = np.empty_like(batch.put_off_to)
    further[turns] = batch.put_off_to
    return further


@kernel
def _list_peers(adjacency: Adjacency, core: Array, peers: Adjacency, start: int, stop: int) -> None:
    offsets, neighbours = adjacency
    size = peers.offsets[start]
    for node in range(start, stop):
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            peers.neighbours[size] = neighbour
            size += core[neighbour] == core[node]
        peers.offsets[node + 1] = size


@step
def _cascade(shells: Shells, ruin: Ruin, allowance: int) -> int:
    """Let the fallen tell their peers, to the end or until a root is worth waiting for.

    Returns that root, or _NO_ROOT. It is worth it if it saves more than the wait throws away.
    """
    best, saving, felled = _NO_ROOT, 0, 0
    while ruin.sizes[TOLD] < ruin.sizes[HEIGHT]:
        node = ruin.fallen[ruin.sizes[TOLD]]
        root = shells.root[node]
        is_new = root != _NO_ROOT and (root == node or ruin.spare[root] >= 0)
        if is_new and shells.saving[root] > saving:
            best, saving = root, shells.saving[root]
        if allowance <= felled < saving:
            return best
        felled += 1
        tell_peers(shells.peers, ruin)
    return _NO_ROOT


@step
def _fell_roots(peers: Adjacency, base: Base, roots: Array) -> None:
    """Make these the base's roots, without redoing the leading ones that it has."""
    ruin, kept = base.ruin, 0
    while kept < len(roots) and base.roots[kept] == roots[kept]:
        kept += 1
    stand_up(peers, ruin, base.floors[kept])
    for root in base.roots[kept:]:
        if root != _NO_ROOT:
            ruin.spare[root] += UNLIMITED
    for level in range(kept, len(roots)):
        base.roots[level] = roots[level]
        weaken(ruin, roots[level], UNLIMITED)
        finish_cascade(peers, ruin)
        base.floors[level + 1] = ruin.sizes[HEIGHT]


@step
def _fall_in_own_shell(shells: Shells, ruin: Ruin, node: int, allowance: int) -> int:
    """Like `_cascade`, and notes for others what follows from this node's fall."""
    floor = ruin.sizes[HEIGHT]
    weaken(ruin, node, UNLIMITED)
    root = _cascade(shells, ruin, allowance)
    if root != _NO_ROOT:
        shells.root[node] = root
    elif ruin.sizes[HEIGHT] - floor >= SMALLEST_SHARED:
        shells.saving[node] = ruin.sizes[HEIGHT] - floor
        shells.root[node] = node
    return root


@kernel
def _knock_out(
    shells: Shells, batch: Round, base: Base, counts: Array, start: int, stop: int
) -> int:
    """Count each node or put it off. Returns the first turn not done."""
    offsets, neighbours = shells.adjacency
    ruin = base.ruin
    for turn in range(start, stop):
        node, allowance = batch.nodes[turn], batch.allowance[turn]
        _fell_roots(shells.peers, base, batch.roots[turn])
        root = _fall_in_own_shell(shells, ruin, node, allowance)
        if root == _NO_ROOT:
            around, k = neighbours[offsets[node] : offsets[node + 1]], shells.core[node]
            for neighbour in around:
                if shells.core[neighbour] < k:
                    weaken(ruin, neighbour, ONE)
            root = _cascade(shells, ruin, allowance)
            counts[node] = ruin.sizes[HEIGHT] - 1
            for neighbour in around:
                ruin.spare[neighbour] += shells.core[neighbour] < k
        batch.put_off_to[turn] = root
        stand_up(shells.peers, ruin, base.floors[-1])
        ruin.spare[node] += UNLIMITED
        if is_due_to_pause(ruin):
            return turn + 1
    return stop
