"""The walk of `insertion_walk`, kept to the paths that decide it. For huge shells.

A rise can fail only at a *short* node, one with fewer than k later neighbours. A narrow walk has a
*focus*, a set of short nodes, and visits only the nodes from which later edges lead to one of them.
It takes all others to rise. They support no visited node, since they would then lead to the focus
too. So if the narrow walk fails, so does the whole one. If it succeeds, and all that the skipped
nodes need is given by others among them, the rise is certain. Otherwise the focus is widened.

Sets of short nodes are rows of 64-bit words. Each shell's last ones have a bit of their own, and
the rest share bit 0, which nothing gives.
"""

from typing import NamedTuple

import numpy as np

from coretui.measures.insertion_walk import (
    EVICTED,
    HEAP,
    HIGHER,
    HOPEFUL,
    LINKS,
    RISES,
    SEEN,
    Order,
    Walk,
    end_walk,
    fails_alone,
    gain_support,
    new_walk,
    pop_earliest,
    rule_out,
    short_places,
)
from coretui.runtime.kernel import Array, kernel, step

MOST_BITS = 512
# Where more of a shell is short than one in so many, walks end long before its last short nodes.
SPARSE = 32
_SHARED_BIT, _NOT_SHORT = 0, -1


class Routes(NamedTuple):
    """Where each place's later edges lead. All but `bit` hold one set of short nodes per place."""

    order: Order
    bit: Array
    reach: Array
    """Those at the end of a path of later edges, and the node itself if it is short."""
    reach_twice: Array
    """Those at the end of two or more. The shared bit counts paths to any of its nodes."""
    needs: Array
    gives: Array
    """As in `insertion.Landmarks`."""


class NarrowWalk(NamedTuple):
    """One thread's scratch."""

    walk: Walk
    focus: Array
    needs: Array
    gives: Array
    steps: Array
    """One entry: the work of all walks so far."""


def new_routes(order: Order) -> Routes:
    """To be filled in by `find_routes`."""
    short, from_end = short_places(order)
    shells = order.core[short]
    is_sparse = SPARSE * np.bincount(shells)[shells] <= np.bincount(order.core)[shells]
    words = (min(from_end[is_sparse].max(initial=0) + 2, MOST_BITS) + 63) // 64
    bit = np.full(len(order.place), _NOT_SHORT, np.int64)
    bit[short] = np.where(from_end + 1 < min(64 * words, MOST_BITS), from_end + 1, _SHARED_BIT)
    order.verdict[short] = short
    return Routes(order, bit, *np.zeros((4, len(bit), words), np.int64))


def new_narrow_walk(routes: Routes) -> NarrowWalk:
    focus, needs, gives = np.zeros((3, routes.reach.shape[1]), np.int64)
    return NarrowWalk(new_walk(routes.order), focus, needs, gives, np.zeros(1, np.int64))


@step
def _leads_to_focus(routes: Routes, narrow: NarrowWalk, place: int) -> bool:
    common = 0
    for word in range(len(narrow.focus)):
        common |= routes.reach[place, word] & narrow.focus[word]
    return common != 0


@step
def _count_on(routes: Routes, narrow: NarrowWalk, place: int) -> None:
    """Note what a node needs and gives if it has a supporter that rises."""
    for word in range(len(narrow.focus)):
        narrow.needs[word] |= routes.needs[place, word]
        narrow.gives[word] |= routes.gives[place, word]


@step
def _clear(sets: Array) -> None:
    for word in range(len(sets)):
        sets[word] = 0


@step
def _widen(narrow: NarrowWalk) -> bool:
    """Add to the focus what is needed and not given. False if there is nothing."""
    missing = 0
    for word in range(len(narrow.focus)):
        narrow.focus[word] |= narrow.needs[word] & ~narrow.gives[word]
        missing |= narrow.needs[word] & ~narrow.gives[word]
    return missing != 0


@step
def _back(order: Order, walk: Walk, place: int, later: int) -> None:
    """Support a later neighbour, and count on it. Inline in `walk_from`, to compile sooner."""
    gain_support(order, walk, later)
    link = walk.sizes[LINKS]
    walk.sizes[LINKS] += 1
    walk.backer[link] = place
    walk.next_backer[link] = walk.first_backer[later]
    walk.first_backer[later] = link


@step
def _walk_in_focus(routes: Routes, narrow: NarrowWalk, u: int, v: int) -> int:
    order, walk = routes.order, narrow.walk
    first_skipped = RISES
    gain_support(order, walk, np.uint32(u))  # type: ignore[arg-type]
    if v != HIGHER:
        if _leads_to_focus(routes, narrow, np.uint32(v)):  # type: ignore[arg-type]
            gain_support(order, walk, np.uint32(v))  # type: ignore[arg-type]
        else:
            first_skipped = v
    while walk.sizes[HEAP]:
        place = pop_earliest(walk)
        # A skipped node is as good as waiting: it may help within the stretch of the failed walk.
        is_doomed = order.verdict[place] < first_skipped and fails_alone(order, walk, place)
        if walk.support[place] > order.core[u] and not is_doomed:
            walk.state[place] = HOPEFUL
            for later in order.later[order.offsets[place] : order.offsets[place + 1]]:
                if _leads_to_focus(routes, narrow, later):
                    _back(order, walk, place, later)
                elif later < first_skipped:
                    first_skipped = later
        else:
            rule_out(order, walk, place, u)
            if walk.state[u] != HOPEFUL or (v != HIGHER and walk.state[v] >= EVICTED):
                return order.verdict[place] if is_doomed else place
    return RISES


@step
def _count_on_skipped(routes: Routes, narrow: NarrowWalk, v: int) -> None:
    """After a walk that succeeded: what it took for granted, and what rises for certain."""
    order, walk = routes.order, narrow.walk
    if v != HIGHER and walk.state[v] != HOPEFUL:
        _count_on(routes, narrow, np.uint32(v))  # type: ignore[arg-type]
    for place in walk.seen[: walk.sizes[SEEN]]:
        if walk.state[place] != HOPEFUL:
            continue
        if routes.bit[place] > _SHARED_BIT:
            narrow.gives[routes.bit[place] >> 6] |= 1 << (routes.bit[place] & 63)
        if order.verdict[place] == RISES:
            _count_on(routes, narrow, place)
        for later in order.later[order.offsets[place] : order.offsets[place + 1]]:
            if not _leads_to_focus(routes, narrow, later):
                _count_on(routes, narrow, later)


@step
def _walk_ever_wider(routes: Routes, narrow: NarrowWalk, u: int, v: int) -> int:
    """The verdict, starting from the `needs` and `gives` in the scratch. It leaves the last ones.

    Skipped nodes need nothing in the focus, so every further round has a wider one.
    """
    _clear(narrow.focus)
    verdict = RISES
    while verdict == RISES and _widen(narrow):
        verdict = _walk_in_focus(routes, narrow, u, v)
        _clear(narrow.needs)
        _clear(narrow.gives)
        if verdict == RISES:
            _count_on_skipped(routes, narrow, v)
        narrow.steps[0] += narrow.walk.sizes[SEEN] + narrow.walk.sizes[LINKS]
        end_walk(narrow.walk, routes.bit)
    return verdict


@step
def rise_together(routes: Routes, narrow: NarrowWalk, u: int, v: int) -> bool:
    """For places u < v of one shell, where u is not short.

    If just one path leads from the two to some short node, each node on it has a single earlier
    supporter. The short one fails, and takes the others along, back to u or v.
    """
    reached_once = 0
    for word in range(len(narrow.focus)):
        twice = routes.reach_twice[u, word] | routes.reach_twice[v, word]
        reached_once |= (routes.reach[u, word] ^ routes.reach[v, word]) & ~twice
        narrow.needs[word] = routes.needs[u, word] | routes.needs[v, word]
        narrow.gives[word] = routes.gives[u, word] | routes.gives[v, word]
    return not reached_once and _walk_ever_wider(routes, narrow, u, v) == RISES


@step
def _gather(routes: Routes, narrow: NarrowWalk, u: int) -> None:
    """Fill in u's sets from those of its later neighbours, and copy two to the scratch."""
    order, bit = routes.order, routes.bit[u]
    for word in range(len(narrow.focus)):
        own = reach = 1 << (bit & 63) if bit >> 6 == word else 0
        twice = needs = gives = 0
        for later in order.later[order.offsets[u] : order.offsets[u + 1]]:
            twice |= routes.reach_twice[later, word] | reach & routes.reach[later, word]
            reach |= routes.reach[later, word]
            needs |= routes.needs[later, word]
            gives |= routes.gives[later, word]
        if bit != _NOT_SHORT:
            needs, gives = own, 0
        routes.reach[u, word], routes.reach_twice[u, word] = reach, twice
        routes.needs[u, word] = narrow.needs[word] = needs & ~gives
        routes.gives[u, word] = narrow.gives[word] = gives


@kernel
def find_routes(routes: Routes, narrow: NarrowWalk, left: int, allowance: int) -> int:
    """Go backwards through the first `left` places, for so many steps. Returns how many remain."""
    order, limit = routes.order, narrow.steps[0] + allowance
    while left and narrow.steps[0] <= limit:
        left -= 1
        _gather(routes, narrow, left)
        if routes.bit[left] == _NOT_SHORT:
            order.verdict[left] = _walk_ever_wider(routes, narrow, left, HIGHER)
            if order.verdict[left] == RISES:
                for word in range(len(narrow.focus)):
                    routes.needs[left, word], routes.gives[left, word] = 0, narrow.gives[word]
    return left
