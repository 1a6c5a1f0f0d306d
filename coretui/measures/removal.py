"""What removing one edge does: coronas, their cascades and the removal dependency graph.

A corona is a connected group of vulnerable nodes with one core number. Its sensitive edges
(the paper's KAES) join its members to their supporters. Removing any one of them drops the same
nodes, the corona's cascade (the paper's CCN); removing any other edge drops nothing.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency, Graph, distinct_pairs
from coretui.measures.cores import Cores, is_vulnerable
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

NO_CORONA = -1
_UNLABELLED = -2

# What removing an edge does to its ends, seen from a vulnerable end. 0: nothing to that end.
DROPS_OWNER = 1
DROPS_BOTH = 2


class Coronas(NamedTuple):
    of_node: Array
    """Each node's corona, or NO_CORONA. Coronas are numbered by their lowest node."""
    offsets: Array
    members: Array
    """Corona c holds `members[offsets[c]:offsets[c + 1]]`."""
    sensitive_edges: Array
    """Per corona, the size of its KAES."""
    cascade_size: Array
    """Per corona, how many nodes drop, its members included."""


class Removal(NamedTuple):
    """Per-node results. In the dependency graph, v -> u when removing (u, v) lowers K(u)."""

    coronas: Coronas
    effect: Array
    """Per entry of `adjacency.neighbours`: 0, DROPS_OWNER or DROPS_BOTH."""
    in_degree: Array
    out_degree: Array
    cascade: Array
    """The most nodes that drop when one of the node's edges is removed."""
    exposure: Array
    """How many edges would, removed alone, drop the node."""


class Fall(NamedTuple):
    """One thread's scratch for cascades, which leave the graph untouched."""

    touched_by: Array
    """The corona whose cascade last reached each node; `support` is valid for that one."""
    support: Array
    fallen: Array
    exposure: Array


def measure_removal(adjacency: Adjacency, cores: Cores, job: Job) -> Removal:
    node_count = len(cores.core)
    job.begin("coronas")
    coronas = find_coronas(adjacency, cores)
    effect = np.zeros(len(adjacency.neighbours), np.uint8)
    falls = job.with_scratch(
        "cascades",
        len(coronas.cascade_size),
        lambda: new_fall(node_count),
        lambda fall, start, stop: _run_cascades(
            adjacency, cores, coronas, effect, fall, start, stop
        ),
    )
    exposure = falls[0].exposure
    for fall in falls[1:]:
        exposure += fall.exposure
    in_degree, out_degree, cascade = (np.zeros(node_count, np.int32) for _ in range(3))
    removal = Removal(coronas, effect, in_degree, out_degree, cascade, exposure)
    _tally(adjacency, removal)
    return removal


def find_coronas(adjacency: Adjacency, cores: Cores) -> Coronas:
    """The coronas, with `cascade_size` still to be filled in."""
    vulnerable = is_vulnerable(cores)
    most = int(np.count_nonzero(vulnerable))
    room = Coronas(
        of_node=np.where(vulnerable, np.int32(_UNLABELLED), np.int32(NO_CORONA)),
        offsets=np.zeros(most + 1, np.int64),
        members=np.empty(most, np.uint32),
        sensitive_edges=np.empty(most, np.int64),
        cascade_size=np.empty(most, np.int32),
    )
    found = _label_coronas(adjacency, cores.core, room)
    return room._replace(
        offsets=room.offsets[: found + 1],
        sensitive_edges=room.sensitive_edges[:found],
        cascade_size=room.cascade_size[:found],
    )


def cascade_of(adjacency: Adjacency, cores: Cores, removal: Removal, corona: int) -> Array:
    """The nodes that drop with one corona: its members, then the others as they fall."""
    fall = new_fall(len(cores.core))
    # This rewrites the corona's results with the values that they already have.
    _run_cascades(adjacency, cores, removal.coronas, removal.effect, fall, corona, corona + 1)
    return fall.fallen[: removal.coronas.cascade_size[corona]].astype(np.int32)


def find_triggers(adjacency: Adjacency, cores: Cores, removal: Removal, job: Job) -> Array:
    """Per node, a member of the last corona whose cascade holds it, or -1."""
    coronas, node_count = removal.coronas, len(cores.core)
    scratches = job.with_scratch(
        "cascades",
        len(coronas.cascade_size),
        lambda: (new_fall(node_count), np.full(node_count, -1, np.int64)),
        lambda scratch, start, stop: _mark_triggers(
            adjacency, cores, coronas, *scratch, start, stop
        ),
    )
    return np.max([triggers for _, triggers in scratches], axis=0)


def removal_dependencies(graph: Graph, removal: Removal) -> Array:
    """The dependency graph as sorted (source, target) rows: the target depends on the source."""
    slots = np.flatnonzero(removal.effect)
    owners = np.searchsorted(graph.adjacency.offsets, slots, side="right") - 1
    others = graph.adjacency.neighbours[slots].astype(np.int64)
    both = removal.effect[slots] == DROPS_BOTH
    return distinct_pairs(np.append(others, owners[both]), np.append(owners, others[both]))


def new_fall(node_count: int) -> Fall:
    return Fall(
        touched_by=np.full(node_count, NO_CORONA, np.int32),
        support=np.empty(node_count, np.int32),
        fallen=np.empty(node_count, np.uint32),
        exposure=np.zeros(node_count, np.int64),
    )


@kernel
def _label_coronas(adjacency: Adjacency, core: Array, coronas: Coronas) -> int:
    """Breadth-first search among the vulnerable nodes of each shell; `members` is the queue."""
    offsets, neighbours = adjacency
    of_node, members = coronas.of_node, coronas.members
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
def run_cascade(adjacency: Adjacency, cores: Cores, members: Array, corona: int, fall: Fall) -> int:
    """List the corona's cascade in `fall.fallen` and return its size.

    A fallen node stops supporting its own shell. A node falls when its support first goes
    below k; members start there, so that nobody is listed twice.
    """
    offsets, neighbours = adjacency
    k = cores.core[members[0]]
    size = head = 0
    for member in members:
        fall.touched_by[member] = corona
        fall.support[member] = k - 1
        fall.fallen[size] = member
        size += 1
    while head < size:
        node = fall.fallen[head]
        head += 1
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            if cores.core[neighbour] != k:
                continue
            if fall.touched_by[neighbour] != corona:
                fall.touched_by[neighbour] = corona
                fall.support[neighbour] = cores.support[neighbour]
            fall.support[neighbour] -= 1
            if fall.support[neighbour] == k - 1:
                fall.fallen[size] = neighbour
                size += 1
    return size


@kernel
def _run_cascades(
    adjacency: Adjacency,
    cores: Cores,
    coronas: Coronas,
    effect: Array,
    fall: Fall,
    start: int,
    stop: int,
) -> None:
    """Size each cascade, and note for each sensitive edge whether its far end falls too.

    Cascades overlap, so the far end is looked up in this corona's own cascade.
    """
    offsets, neighbours = adjacency
    for corona in range(start, stop):
        members = coronas.members[coronas.offsets[corona] : coronas.offsets[corona + 1]]
        k = cores.core[members[0]]
        size = run_cascade(adjacency, cores, members, corona, fall)
        coronas.cascade_size[corona] = size
        for node in fall.fallen[:size]:
            fall.exposure[node] += coronas.sensitive_edges[corona]
        for member in members:
            for slot in range(offsets[member], offsets[member + 1]):
                other = neighbours[slot]
                if cores.core[other] >= k:
                    fell = fall.touched_by[other] == corona and fall.support[other] < k
                    effect[slot] = DROPS_BOTH if fell else DROPS_OWNER


@kernel
def _mark_triggers(
    adjacency: Adjacency,
    cores: Cores,
    coronas: Coronas,
    fall: Fall,
    triggers: Array,
    start: int,
    stop: int,
) -> None:
    for corona in range(start, stop):
        members = coronas.members[coronas.offsets[corona] : coronas.offsets[corona + 1]]
        for node in fall.fallen[: run_cascade(adjacency, cores, members, corona, fall)]:
            triggers[node] = members[0]


@kernel
def _tally(adjacency: Adjacency, removal: Removal) -> None:
    """Count each node's dependencies and find its largest cascade, from the sensitive edges."""
    offsets, neighbours = adjacency
    of_node = removal.coronas.of_node
    for member in removal.coronas.members:
        size = removal.coronas.cascade_size[of_node[member]]
        if removal.cascade[member] < size:
            removal.cascade[member] = size
        for slot in range(offsets[member], offsets[member + 1]):
            if not removal.effect[slot]:
                continue
            other = neighbours[slot]
            removal.in_degree[member] += 1
            removal.out_degree[other] += 1
            if removal.cascade[other] < size:
                removal.cascade[other] = size
            # A vulnerable far end counts this arc on its own turn.
            if removal.effect[slot] == DROPS_BOTH and of_node[other] == NO_CORONA:
                removal.in_degree[other] += 1
                removal.out_degree[member] += 1
