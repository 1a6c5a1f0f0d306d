"""Finds what removing one edge does: coronas, their cascades and the removal dependency graph.

A node's *supporters* are its neighbours with a core number at least its own. It is *vulnerable* if
it has just as many as its core number, so that it drops when it loses one. A *corona* is a
connected group of vulnerable nodes with one core number. Its *sensitive edges* (the paper's KAES)
join its members to their supporters. Removing any one of them drops the same nodes, the corona's
*cascade* (the paper's CCN). Removing any other edge drops nothing.

So one cascade per corona tells the effect of every edge. A cycle, for example, is a single corona:
all its edges are sensitive, and each drops all its nodes from core 2 to core 1.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.simple import Graph, distinct_pairs
from coretui.measures.cores import Cores, is_vulnerable
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

NO_CORONA = -1
_UNLABELLED = -2

# What removing a sensitive edge does, recorded at its vulnerable end, the owner: it drops that end
# alone, or the other end too. All other entries of `Removal.effect` are 0.
DROPS_OWNER = 1
DROPS_BOTH = 2


class Coronas(NamedTuple):
    """The coronas of a graph."""

    of_node: Array
    """Each node's corona, or NO_CORONA. Coronas are numbered by their lowest node."""
    offsets: Array
    members: Array
    """Corona c holds `members[offsets[c]:offsets[c + 1]]`."""
    sensitive_edges: Array
    """Per corona, how many sensitive edges it has."""
    cascade_size: Array
    """Per corona, how many nodes drop, its members included."""


class Removal(NamedTuple):
    """The effects of all single removals. The last four arrays have one entry per node.

    The dependency graph has the arc v -> u when removing the edge (u, v) lowers K(u).
    """

    coronas: Coronas
    effect: Array
    """Per entry of `adjacency.neighbours`: 0, DROPS_OWNER or DROPS_BOTH."""
    in_degree: Array
    out_degree: Array
    """The node's degrees in the dependency graph."""
    cascade: Array
    """The most nodes that drop when one of the node's edges is removed."""
    exposure: Array
    """How many edges would, removed alone, drop the node."""


class CascadeScratch(NamedTuple):
    """One thread's scratch for cascades, which leave the graph untouched."""

    touched_by: Array
    """The corona whose cascade last reached each node; `support` is valid for that one."""
    support: Array
    dropped: Array
    """The nodes of the latest cascade, in the order in which they dropped."""
    exposure: Array
    """This thread's share of `Removal.exposure`."""


def measure_removal(adjacency: Adjacency, cores: Cores, job: Job) -> Removal:
    """Find the coronas, run the cascade of each, and count every node's dependencies."""
    node_count = len(cores.core)
    job.begin("coronas")
    coronas = find_coronas(adjacency, cores)
    effect = np.zeros(len(adjacency.neighbours), np.uint8)

    def work(scratch: CascadeScratch, start: int, stop: int) -> None:
        _run_cascades(adjacency, cores, coronas, effect, scratch, start, stop)

    scratches = job.with_scratch(
        "cascades", len(coronas.cascade_size), lambda: new_cascade_scratch(node_count), work
    )
    exposure = scratches[0].exposure
    for scratch in scratches[1:]:
        exposure += scratch.exposure
    removal = Removal(
        coronas,
        effect,
        in_degree=np.zeros(node_count, np.int32),
        out_degree=np.zeros(node_count, np.int32),
        cascade=np.zeros(node_count, np.int32),
        exposure=exposure,
    )
    _count_dependencies(adjacency, removal)
    return removal


def find_coronas(adjacency: Adjacency, cores: Cores) -> Coronas:
    """Return the coronas, with `cascade_size` still to be filled in."""
    vulnerable = is_vulnerable(cores)
    vulnerable_count = int(np.count_nonzero(vulnerable))
    oversized = Coronas(
        of_node=np.where(vulnerable, np.int32(_UNLABELLED), np.int32(NO_CORONA)),
        offsets=np.zeros(vulnerable_count + 1, np.int64),
        members=np.empty(vulnerable_count, np.uint32),
        sensitive_edges=np.empty(vulnerable_count, np.int64),
        cascade_size=np.empty(vulnerable_count, np.int32),
    )
    found = _label_coronas(adjacency, cores.core, oversized)
    return oversized._replace(
        offsets=oversized.offsets[: found + 1],
        sensitive_edges=oversized.sensitive_edges[:found],
        cascade_size=oversized.cascade_size[:found],
    )


def cascade_of(adjacency: Adjacency, cores: Cores, removal: Removal, corona: int) -> Array:
    """Return the nodes that drop with one corona: its members, then the others as they drop."""
    scratch = new_cascade_scratch(len(cores.core))
    # This rewrites the corona's results with the values that they already have.
    _run_cascades(adjacency, cores, removal.coronas, removal.effect, scratch, corona, corona + 1)
    return scratch.dropped[: removal.coronas.cascade_size[corona]].astype(np.int32)


def find_triggers(adjacency: Adjacency, cores: Cores, removal: Removal, job: Job) -> Array:
    """Return for each node a vulnerable node whose drop takes it along, or -1 if there is none.

    Of several, the highest-numbered first member of a corona is taken.
    """
    coronas = removal.coronas
    node_count = len(cores.core)
    scratches = job.with_scratch(
        "cascades",
        len(coronas.cascade_size),
        lambda: (new_cascade_scratch(node_count), np.full(node_count, -1, np.int64)),
        lambda scratch, start, stop: _mark_triggers(
            adjacency, cores, coronas, *scratch, start, stop
        ),
    )
    return np.max([triggers for _, triggers in scratches], axis=0)


def removal_dependencies(graph: Graph, removal: Removal) -> Array:
    """Return the dependency graph as sorted (source, target) rows: targets depend on sources."""
    is_sensitive = removal.effect != 0
    owners = graph.slot_owners()[is_sensitive]
    others = graph.adjacency.neighbours[is_sensitive].view(np.int32)
    both = removal.effect[is_sensitive] == DROPS_BOTH
    sources = np.append(others, owners[both])
    targets = np.append(owners, others[both])
    return distinct_pairs(sources, targets)


def new_cascade_scratch(node_count: int) -> CascadeScratch:
    return CascadeScratch(
        touched_by=np.full(node_count, NO_CORONA, np.int32),
        support=np.empty(node_count, np.int32),
        dropped=np.empty(node_count, np.uint32),
        exposure=np.zeros(node_count, np.int64),
    )


@kernel
def _label_coronas(adjacency: Adjacency, core: Array, coronas: Coronas) -> int:
    """Fill in the coronas and count their sensitive edges, and return how many coronas there are.

    Each is found by a breadth-first search among vulnerable nodes, with `members` as the queue.
    """
    offsets, neighbours = adjacency
    of_node = coronas.of_node
    members = coronas.members
    corona = head = tail = 0
    for first in range(len(core)):
        if of_node[first] != _UNLABELLED:
            continue
        k = core[first]
        of_node[first] = corona
        members[tail] = first
        tail += 1
        sensitive = 0
        while head < tail:
            member = members[head]
            head += 1
            sensitive += k
            for neighbour in neighbours[offsets[member] : offsets[member + 1]]:
                if core[neighbour] == k and of_node[neighbour] != NO_CORONA:
                    sensitive -= neighbour < member  # An inner edge is seen from both ends.
                    if of_node[neighbour] == _UNLABELLED:
                        of_node[neighbour] = corona
                        members[tail] = neighbour
                        tail += 1
        coronas.sensitive_edges[corona] = sensitive
        corona += 1
        coronas.offsets[corona] = tail
    return corona


@step
def run_cascade(
    adjacency: Adjacency, cores: Cores, members: Array, corona: int, scratch: CascadeScratch
) -> int:
    """List the corona's cascade in `scratch.dropped` and return its size.

    A dropped node stops supporting its own shell. A node drops when its support first goes
    below k; members start there, so that nobody is listed twice.
    """
    offsets, neighbours = adjacency
    k = cores.core[members[0]]
    size = head = 0
    for member in members:
        scratch.touched_by[member] = corona
        scratch.support[member] = k - 1
        scratch.dropped[size] = member
        size += 1
    while head < size:
        node = scratch.dropped[head]
        head += 1
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            if cores.core[neighbour] != k:
                continue
            if scratch.touched_by[neighbour] != corona:
                scratch.touched_by[neighbour] = corona
                scratch.support[neighbour] = cores.support[neighbour]
            scratch.support[neighbour] -= 1
            if scratch.support[neighbour] == k - 1:
                scratch.dropped[size] = neighbour
                size += 1
    return size


@kernel
def _run_cascades(
    adjacency: Adjacency,
    cores: Cores,
    coronas: Coronas,
    effect: Array,
    scratch: CascadeScratch,
    start: int,
    stop: int,
) -> None:
    """Size each cascade, and record for each sensitive edge whether its far end drops too.

    Cascades overlap, so the far end is looked up in this corona's own cascade. That has reached
    every neighbour of a member in the same shell, so their `support` is valid.
    """
    offsets, neighbours = adjacency
    for corona in range(start, stop):
        members = coronas.members[coronas.offsets[corona] : coronas.offsets[corona + 1]]
        k = cores.core[members[0]]
        size = run_cascade(adjacency, cores, members, corona, scratch)
        coronas.cascade_size[corona] = size
        for node in scratch.dropped[:size]:
            scratch.exposure[node] += coronas.sensitive_edges[corona]
        for member in members:
            for slot in range(offsets[member], offsets[member + 1]):
                other = neighbours[slot]
                if cores.core[other] > k:  # A cascade stays within its shell.
                    effect[slot] = DROPS_OWNER
                elif cores.core[other] == k:
                    drops_too = scratch.support[other] < k
                    effect[slot] = DROPS_BOTH if drops_too else DROPS_OWNER


@kernel
def _mark_triggers(
    adjacency: Adjacency,
    cores: Cores,
    coronas: Coronas,
    scratch: CascadeScratch,
    triggers: Array,
    start: int,
    stop: int,
) -> None:
    """Write the first member of each corona to `triggers`, for every node in its cascade."""
    for corona in range(start, stop):
        members = coronas.members[coronas.offsets[corona] : coronas.offsets[corona + 1]]
        size = run_cascade(adjacency, cores, members, corona, scratch)
        for node in scratch.dropped[:size]:
            triggers[node] = members[0]


@kernel
def _count_dependencies(adjacency: Adjacency, removal: Removal) -> None:
    """Count each node's dependencies and find its largest cascade, from the sensitive edges."""
    offsets, neighbours = adjacency
    of_node = removal.coronas.of_node
    # Going by node, and not by corona, reads the edges in the order in which memory holds them.
    for member in range(len(of_node)):
        if of_node[member] == NO_CORONA:
            continue
        size = removal.coronas.cascade_size[of_node[member]]
        removal.cascade[member] = max(removal.cascade[member], size)
        for slot in range(offsets[member], offsets[member + 1]):
            if not removal.effect[slot]:
                continue
            other = neighbours[slot]
            removal.in_degree[member] += 1
            removal.out_degree[other] += 1
            removal.cascade[other] = max(removal.cascade[other], size)
            # A vulnerable far end counts this arc on its own turn.
            if removal.effect[slot] == DROPS_BOTH and of_node[other] == NO_CORONA:
                removal.in_degree[other] += 1
                removal.out_degree[member] += 1
