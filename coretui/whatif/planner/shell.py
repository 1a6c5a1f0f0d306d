"""One shell of a graph under edit, as a small graph of its own.

An edit moves nodes of one shell only, and who moves depends on nothing but that shell's inner
edges and each member's support. So the measures' own kernels work on it unchanged.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency
from coretui.measures.cores import Cores, peel_with_degrees
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel
from coretui.whatif.maintenance import Live

LONGEST_MOVE = 10


class Shell(NamedTuple):
    members: Array
    """Their node numbers. Everything else is indexed by position among them."""
    adjacency: Adjacency
    cores: Cores
    worth: Array
    """What moving the member adds to the score: 1, 0 or -1."""


class Moves(NamedTuple):
    """Per member, the best way found to move it, by edges from it to `others`."""

    gain: Array
    cost: Array
    """The edges that it takes; 0 if nothing was found."""
    others: Array
    """Node numbers, padded with -1. Fewer than `cost` are a start that gains nothing yet."""


def extract_shell(live: Live, members: Array, worth: Array, position: Array) -> Shell:
    """`position` is scratch with an entry per node; afterwards it maps members to positions."""
    position[members] = np.arange(len(members))
    support = live.support[members]
    inner = Adjacency(np.zeros(len(members) + 1, np.int64), np.empty(support.sum() + 1, np.uint32))
    _copy_inner_edges(live, members, position, inner)
    for array in inner:
        array.flags.writeable = False
    return Shell(
        members,
        inner,
        peel_with_degrees(inner, support.copy(), Job(1))._replace(support=support),
        worth,
    )


def no_moves(size: int) -> Moves:
    gain, cost = np.zeros((2, size), np.int64)
    return Moves(gain, cost, np.full((size, LONGEST_MOVE), -1, np.int64))


@kernel
def _copy_inner_edges(live: Live, members: Array, position: Array, inner: Adjacency) -> None:
    size = 0
    for index in range(len(members)):
        node = members[index]
        for other in live.pool[live.start[node] : live.start[node] + live.degree[node]]:
            if live.core[other] == live.core[node]:
                inner.neighbours[size] = position[other]
                size += 1
        inner.offsets[index + 1] = size
