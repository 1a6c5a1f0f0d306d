"""Extracts one shell of a graph under edit as a small graph of its own.

An edit of an edge moves nodes of one shell only. Which ones move depends on nothing but that
shell's inner edges and each member's support. So the kernels of `measures/` work on the small
graph unchanged, and a search for good edits need not look at the rest.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.measures.cores import Cores, peel_with_degrees
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel
from coretui.whatif.edits import NO_NODE
from coretui.whatif.maintenance import LiveArrays

LONGEST_MOVE = 10
"""The most edges that the greedy start edits at one node in order to move it."""


class ShellGraph(NamedTuple):
    """The nodes of one core number. Its arrays are indexed by a node's position in `members`."""

    members: Array
    """Their node numbers in the full graph."""
    adjacency: Adjacency
    """The edges between members."""
    cores: Cores
    """`support` and `later_degree` count the neighbours in higher shells too."""
    value: Array
    """What it adds to the score if the member moves: 1, 0 or -1."""


class ShellMoves(NamedTuple):
    """For each member of a shell, the best way found to move it by editing edges at it."""

    gain: Array
    """What the move adds to the score, with all other nodes that it moves."""
    cost: Array
    """The number of edges that it takes; 0 if no move was found."""
    far_ends: Array
    """A row of those edges' other ends, as node numbers padded with NO_NODE.

    With fewer of them than `cost`, the move is *partial*: a beginning that gains nothing yet.
    """


def extract_shell(live: LiveArrays, members: Array, value: Array, position: Array) -> ShellGraph:
    """Return the shell with these members as a graph.

    `position` is scratch with an entry per node. Afterwards it gives each member's position.
    """
    position[members] = np.arange(len(members))
    support = live.support[members]
    inner = Adjacency(np.zeros(len(members) + 1, np.int64), np.empty(support.sum() + 1, np.uint32))
    _copy_inner_edges(live, members, position, inner)
    for array in inner:
        array.flags.writeable = False  # As a graph's arrays are, or kernels would compile again.
    cores = peel_with_degrees(inner, support.copy(), Job(1))
    return ShellGraph(members, inner, cores._replace(support=support), value)


def no_moves(member_count: int) -> ShellMoves:
    """Return a table of moves in which none has been found yet."""
    return ShellMoves(
        gain=np.zeros(member_count, np.int64),
        cost=np.zeros(member_count, np.int64),
        far_ends=np.full((member_count, LONGEST_MOVE), NO_NODE, np.int64),
    )


@kernel
def _copy_inner_edges(live: LiveArrays, members: Array, position: Array, inner: Adjacency) -> None:
    size = 0
    for index in range(len(members)):
        node = members[index]
        for other in live.pool[live.start[node] : live.start[node] + live.degree[node]]:
            if live.core[other] == live.core[node]:
                inner.neighbours[size] = position[other]
                size += 1
        inner.offsets[index + 1] = size
