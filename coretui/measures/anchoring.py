"""How many other nodes rise when one node is anchored: never peeled.

An anchor raises nobody by more than one. It is one more supporter for each neighbour that comes
after it in the peeling order; the earlier ones count it already. So the walk of `insertion_walk`
is started at all of those at once. Nodes are named here by their *place* in the order.
"""

import numpy as np

from coretui.graph.simple import Adjacency
from coretui.measures.cores import Cores
from coretui.measures.insertion_walk import (
    _HEAP,
    _LINKS,
    _NO_LINK,
    EVICTED,
    HOPEFUL,
    OUT,
    Order,
    Walk,
    _gain_support,
    _lose_support,
    _pop_earliest,
    build_order,
    end_walk,
    new_walk,
    weigh_walk,
)
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step


def measure_anchor_gain(adjacency: Adjacency, cores: Cores, job: Job) -> Array:
    """Per node, how many others get a higher core number when it is anchored."""
    order = build_order(adjacency, cores, job)
    gains, ones = np.zeros(len(order.place), np.int32), np.ones(len(order.place), np.int64)
    job.with_scratch(
        "anchors",
        len(gains),
        lambda: new_walk(order),
        lambda walk, start, stop: _anchor(adjacency, order, walk, ones, gains, start, stop),
    )
    return gains


@step
def _rule_out(order: Order, walk: Walk, failed: int) -> None:
    k = order.core[failed]
    walk.state[failed] = OUT
    walk.leaving[0] = failed
    leaving = np.int64(1)
    while leaving:
        leaving -= 1
        place = walk.leaving[leaving]
        if walk.state[place] == EVICTED:
            for later in order.later[order.offsets[place] : order.offsets[place + 1]]:
                leaving = _lose_support(walk, later, k, leaving)  # type: ignore[arg-type,assignment]
        link = walk.first_backer[place]
        while link != _NO_LINK:
            leaving = _lose_support(walk, walk.backer[link], k, leaving)  # type: ignore[arg-type,assignment]
            link = walk.next_backer[link]


@kernel
def _anchor(
    adjacency: Adjacency, order: Order, walk: Walk, ones: Array, gains: Array, start: int, stop: int
) -> None:
    offsets, neighbours = adjacency
    for node in range(start, stop):
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            if order.place[neighbour] > order.place[node]:
                _gain_support(order, walk, np.uint32(order.place[neighbour]))  # type: ignore[arg-type]
        while walk.sizes[_HEAP]:
            place = _pop_earliest(walk)
            if walk.support[place] <= order.core[place]:
                _rule_out(order, walk, place)
                continue
            walk.state[place] = HOPEFUL
            for later in order.later[order.offsets[place] : order.offsets[place + 1]]:
                _gain_support(order, walk, later)
                link = walk.sizes[_LINKS]
                walk.sizes[_LINKS] += 1
                walk.backer[link] = place
                walk.next_backer[link] = walk.first_backer[later]
                walk.first_backer[later] = link
        gains[node] = weigh_walk(walk, ones)[0]
        end_walk(walk, ones)
