"""Counts for each node how many others drop when it is removed.

Removing a node lowers nobody by more than one, and only in shells up to its own. In each of those
it starts a cascade: a node with too few supporters drops, and stops supporting its shell.

In a near-regular graph most nodes set off the same huge cascade, so large cascades are shared. A
node whose cascade in its own shell proves large becomes a *root*. Any removal that drops a root
also drops the root's whole cascade. So the count for that removal is *deferred* to the next round.
There each root's cascade is run once for all the nodes that wait on it, and each of those runs only
the rest of its own. That rest may meet further roots, and be deferred again.

In a long cycle, for example, the first node removed drops all others and becomes a root. The other
removals soon meet a node that is known to drop it, and in the second round have nothing to add.

Which nodes become roots varies with the threads' timing. The counts do not.
"""

from typing import Any, NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.measures.cores import Cores
from coretui.measures.undoable_cascade import (
    CHUNK_NODES,
    DROPPED_COUNT,
    ONE,
    PROPAGATED_COUNT,
    UNLIMITED,
    UndoableCascade,
    finish_cascade,
    is_due_to_pause,
    new_cascade,
    propagate_one,
    run_with_pauses,
    undo_to,
    weaken,
)
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

# A smaller cascade is quicker to repeat than to share.
_SMALLEST_SHARED = 32
# Each round stores one more root per waiting node. In the last, nothing is deferred.
MOST_ROUNDS = 32

# This is a numpy scalar because numba would compile a step again for a plain constant.
_NO_ROOT: Any = np.int64(-1)


class _Shared(NamedTuple):
    """The graph, and what all threads have learnt about its cascades."""

    adjacency: Adjacency
    peers: Adjacency
    """Each node's neighbours in its own shell."""
    core: Array
    root: Array
    """Per node, a root that drops whenever the node does, or _NO_ROOT."""
    saving: Array
    """Per root, the size of its cascade, without those of the roots that it had waited on."""


class _Round(NamedTuple):
    """The nodes still to be counted. Those that wait on the same roots are side by side."""

    nodes: Array
    roots: Array
    """Per node, a row of roots that its removal is known to drop."""
    least_work: Array
    """Per node, how many drops it must propagate itself before it may be deferred."""
    deferred_to: Array
    """Per node, the outcome: a further root to wait on, or _NO_ROOT if it has been counted."""


class _Scratch(NamedTuple):
    """One thread's scratch. Between nodes, exactly the cascades of `roots` are dropped."""

    cascade: UndoableCascade
    roots: Array
    """The roots, in the order in which they were dropped."""
    checkpoints: Array
    """How many nodes had dropped before each root, and after the last."""


def measure_knockout(adjacency: Adjacency, cores: Cores, job: Job) -> Array:
    """Return for each node how many others get a lower core number when it is removed."""
    node_count = len(cores.core)
    shared = _Shared(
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
        deferred_to = _run_round(shared, cores, nodes, roots, counts, job)
        is_deferred = deferred_to != _NO_ROOT
        nodes = nodes[is_deferred]
        roots = np.column_stack((roots[is_deferred], deferred_to[is_deferred]))
    return counts


def _find_peers(adjacency: Adjacency, core: Array, job: Job) -> Adjacency:
    """Return the graph with only the edges that lie within a shell."""
    offsets = np.zeros(len(core) + 1, np.int64)
    peers = Adjacency(offsets, np.empty(len(adjacency.neighbours) + 1, np.uint32))
    job.begin("shells", len(core))
    for start in range(0, len(core), CHUNK_NODES):
        stop = min(start + CHUNK_NODES, len(core))
        _list_peers(adjacency, core, peers, start, stop)
        job.advance(stop - start)
    return peers


def _run_round(
    shared: _Shared, cores: Cores, nodes: Array, roots: Array, counts: Array, job: Job
) -> Array:
    """Count or defer each of the nodes, which waits on its row of `roots`.

    Returns for each node the further root that it must wait on, or _NO_ROOT if it is counted.
    """
    roots_per_node = roots.shape[1]
    # The first few run to the end, or small roots would hide the large cascades around them.
    least_work = len(counts) // np.arange(1, len(nodes) + 1)
    if roots_per_node + 1 == MOST_ROUNDS:
        least_work[:] = UNLIMITED
    # The largest cascades go to the bottom of the stack, where they are undone least often.
    largest_first = np.lexsort((roots, -shared.saving[roots]))
    roots = np.take_along_axis(roots, largest_first, axis=1)
    by_roots = np.lexsort(roots.T[::-1]) if roots_per_node else np.arange(len(nodes))
    this_round = _Round(
        nodes[by_roots], roots[by_roots], least_work[by_roots], np.empty(len(nodes), np.int32)
    )

    def new_scratch() -> _Scratch:
        return _Scratch(
            new_cascade(cores.support - cores.core),
            roots=np.full(roots_per_node, _NO_ROOT, np.int32),
            checkpoints=np.zeros(roots_per_node + 1, np.int64),
        )

    def work(scratch: _Scratch, start: int, stop: int) -> None:
        def resume(first: int) -> int:
            return _knock_out_each(shared, this_round, scratch, counts, first, stop)

        run_with_pauses(job, scratch.cascade, start, stop, resume)

    stage = "shared knockouts" if roots_per_node else "knockouts"
    job.with_scratch(stage, len(nodes), new_scratch, work)
    deferred_to = np.empty_like(this_round.deferred_to)
    deferred_to[by_roots] = this_round.deferred_to
    return deferred_to


@kernel
def _list_peers(adjacency: Adjacency, core: Array, peers: Adjacency, start: int, stop: int) -> None:
    """Fill in `peers` for the nodes from `start` to `stop`. Earlier ones must be done."""
    offsets, neighbours = adjacency
    size = peers.offsets[start]
    for node in range(start, stop):
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            peers.neighbours[size] = neighbour  # Kept only if the size grows: faster than a branch.
            size += core[neighbour] == core[node]
        peers.offsets[node + 1] = size


@step
def _propagate_or_defer(shared: _Shared, cascade: UndoableCascade, least_work: int) -> int:
    """Run the cascade to its end and return _NO_ROOT, or stop at a root worth waiting on.

    A root is worth it, and is returned, if it saves more work than deferring throws away.
    """
    best_root = _NO_ROOT
    best_saving = 0
    work = 0
    while cascade.counts[PROPAGATED_COUNT] < cascade.counts[DROPPED_COUNT]:
        node = cascade.dropped[cascade.counts[PROPAGATED_COUNT]]
        root = shared.root[node]
        is_still_to_run = root != _NO_ROOT and (root == node or cascade.spare[root] >= 0)
        if is_still_to_run and shared.saving[root] > best_saving:
            best_root = root
            best_saving = shared.saving[root]
        if least_work <= work < best_saving:
            return best_root
        work += 1
        propagate_one(shared.peers, cascade)
    return _NO_ROOT


@step
def _drop_roots(peers: Adjacency, scratch: _Scratch, roots: Array) -> None:
    """Make these the scratch's dropped roots. Leading ones that it has already are not redone."""
    cascade = scratch.cascade
    common = 0
    while common < len(roots) and scratch.roots[common] == roots[common]:
        common += 1
    undo_to(peers, cascade, scratch.checkpoints[common])
    for root in scratch.roots[common:]:
        if root != _NO_ROOT:
            cascade.spare[root] += UNLIMITED
    for index in range(common, len(roots)):
        scratch.roots[index] = roots[index]
        weaken(cascade, roots[index], UNLIMITED)
        finish_cascade(peers, cascade)
        scratch.checkpoints[index + 1] = cascade.counts[DROPPED_COUNT]


@step
def _drop_in_own_shell(
    shared: _Shared, cascade: UndoableCascade, node: int, least_work: int
) -> int:
    """Drop a node and run its cascade in its own shell. Returns a root to wait on, or _NO_ROOT.

    That root is recorded for other removals. If there is none and the cascade is large, the node
    becomes a root itself.
    """
    dropped_before = cascade.counts[DROPPED_COUNT]
    weaken(cascade, node, UNLIMITED)
    root = _propagate_or_defer(shared, cascade, least_work)
    size = cascade.counts[DROPPED_COUNT] - dropped_before
    if root != _NO_ROOT:
        shared.root[node] = root
    elif size >= _SMALLEST_SHARED:
        shared.saving[node] = size
        shared.root[node] = node
    return root


@kernel
def _knock_out_each(
    shared: _Shared, this_round: _Round, scratch: _Scratch, counts: Array, start: int, stop: int
) -> int:
    """Count or defer the round's nodes from `start` to `stop`. Returns the first index not done."""
    offsets, neighbours = shared.adjacency
    cascade = scratch.cascade
    for index in range(start, stop):
        node = this_round.nodes[index]
        least_work = this_round.least_work[index]
        _drop_roots(shared.peers, scratch, this_round.roots[index])
        root = _drop_in_own_shell(shared, cascade, node, least_work)
        if root == _NO_ROOT:
            # A removed node, unlike a dropped one, also stops supporting the lower shells.
            k = shared.core[node]
            its_neighbours = neighbours[offsets[node] : offsets[node + 1]]
            for neighbour in its_neighbours:
                if shared.core[neighbour] < k:
                    weaken(cascade, neighbour, ONE)
            root = _propagate_or_defer(shared, cascade, least_work)
            # If the node was deferred just now, a later round overwrites this count.
            counts[node] = cascade.counts[DROPPED_COUNT] - 1
            for neighbour in its_neighbours:
                cascade.spare[neighbour] += shared.core[neighbour] < k
        this_round.deferred_to[index] = root
        undo_to(shared.peers, cascade, scratch.checkpoints[-1])
        cascade.spare[node] += UNLIMITED
        if is_due_to_pause(cascade):
            return index + 1
    return stop
