"""The moves that raise nodes of one shell."""

from typing import Any, NamedTuple

import numpy as np

from coretui.measures.insertion import find_lifts
from coretui.measures.insertion_walk import (
    HIGHER,
    ONE_EDGE,
    RISES,
    Order,
    Walk,
    build_order,
    end_walk,
    new_walk,
    walk_from,
    weigh_walk,
)
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step
from coretui.whatif.maintenance import Live
from coretui.whatif.pairs import Listing, Pairs, list_partners
from coretui.whatif.planner.shell import LONGEST_MOVE, Moves, Shell, no_moves

_ANCHORED: Any = np.int64(2**30)
# The peers with the best lifts are tried first, since both ends' lifts happen together.
_FAVOURITES = 64
_WALK_STEP_COST = 6


class PlacedShell(NamedTuple):
    """A shell by places in its peeling order."""

    order: Order
    node_at: Array
    worth: Array
    position: Array
    """By node number: the position among the members, which `order.place` takes."""
    lift_gain: Array
    lift_cost: Array
    """What rises with each node if it gets enough edges to higher shells, and how many that is."""
    offered_to: Array
    """Marks the peers that the place being served may be joined to."""
    peers: Array
    """Lists them."""


def find_rises(
    live: Live,
    shell: Shell,
    position: Array,
    before: Array,
    pairs: Pairs,
    listing: Listing,
    allowance: int,
    turn: int,
) -> tuple[Moves, int]:
    """Moves by position among the members, and the work done. Each gain is exact.

    A shell that takes more than the allowance is searched in part, a different one each turn.
    """
    size, by_place = len(shell.members), shell.cores.peel_order
    order = build_order(shell.adjacency, shell.cores, Job(1))
    placed = PlacedShell(
        order,
        shell.members[by_place],
        shell.worth[by_place],
        position,
        *np.zeros((2, size), np.int64),
        *np.full((2, size), -1),
    )
    walk, chance = new_walk(order), np.random.default_rng(turn)
    places = chance.permutation(size)
    work = _size_lifts(placed, walk, places, allowance)
    if work <= allowance:
        order.verdict[:] = find_lifts(shell.adjacency, shell.cores, Job(1)).order.verdict
    promise = placed.lift_gain / np.maximum(placed.lift_cost, 1)
    places = places[np.argsort(-promise[places], kind="stable")]
    moves = no_moves(size)
    work += _match_partners(live, before, placed, walk, pairs, listing, places, allowance, moves)
    return Moves(*(values[order.place] for values in moves)), work


@kernel
def _size_lifts(placed: PlacedShell, walk: Walk, places: Array, allowance: int) -> int:
    """Walk from each node as if it could not be evicted, then see how much support it lacked."""
    order, work = placed.order, 0
    for place in places:
        if work > allowance:
            break
        walk_from(order, walk, place, HIGHER, _ANCHORED)
        placed.lift_cost[place] = order.core[place] + 1 - (walk.support[place] - _ANCHORED)
        placed.lift_gain[place], steps = weigh_walk(walk, placed.worth)
        work += _WALK_STEP_COST * steps
        end_walk(walk, placed.worth)
    return work


@step
def _drop_joined(live: Live, listing: Listing, node: int, size: int) -> int:
    """Take out the partners that an earlier edit has joined to the node."""
    neighbours = live.pool[live.start[node] : live.start[node] + live.degree[node]]
    for other in neighbours:
        listing.meetings[other] = 1
    kept = 0
    for other in listing.partners[:size]:
        listing.partners[kept] = other
        kept += listing.meetings[other] == 0
    for other in neighbours:
        listing.meetings[other] = 0
    return kept


@step
def _offer_higher(
    live: Live, before: Array, placed: PlacedShell, partners: Array, u: int, moves: Moves
) -> int:
    """Choose u's edges to higher shells, and return how many there are.

    An unchanged node just one shell up comes first: it gains a supporter when u rises.
    """
    k, found = placed.order.core[u], 0
    wanted = placed.lift_cost[u] if placed.lift_cost[u] < LONGEST_MOVE else LONGEST_MOVE
    for second_choice in range(2):
        for other in partners:
            if found == wanted:
                return found
            if live.core[other] > k and second_choice != (
                live.core[other] == k + 1 == before[other]
            ):
                moves.others[u, found] = other
                found += 1
    return found


@step
def _try_peers(
    placed: PlacedShell, walk: Walk, peers: Array, u: int, allowance: int, moves: Moves
) -> int:
    """Try joining u to the offered places among `peers`. Keeps the best, and returns the work."""
    order, work = placed.order, 0
    for v in peers:
        if placed.offered_to[v] != u or order.verdict[u] < v:
            continue
        if work > allowance:
            break
        placed.offered_to[v] = -1
        rises = walk_from(order, walk, u, v, ONE_EDGE) == RISES
        gain, steps = weigh_walk(walk, placed.worth)
        end_walk(walk, placed.worth)
        work += _WALK_STEP_COST * steps
        is_whole = 0 < moves.cost[u] <= LONGEST_MOVE and moves.others[u, moves.cost[u] - 1] >= 0
        if (
            rises
            and gain > 0
            and (not is_whole or gain * moves.cost[u] >= moves.gain[u] + (moves.cost[u] == 1))
        ):
            moves.gain[u], moves.cost[u] = gain, 1
            moves.others[u, 0] = placed.node_at[v]
    return work


@kernel
def _match_partners(
    live: Live,
    before: Array,
    placed: PlacedShell,
    walk: Walk,
    pairs: Pairs,
    listing: Listing,
    places: Array,
    allowance: int,
    moves: Moves,
) -> int:
    order, work = placed.order, 0
    for rank in range(len(places)):
        if work > allowance:
            break
        u = places[rank]
        node, k = placed.node_at[u], order.core[u]
        size, listing_work = list_partners(pairs, listing, node)
        partners = listing.partners[: _drop_joined(live, listing, node, size)]
        work += listing_work
        moves.gain[u], moves.cost[u] = placed.lift_gain[u], placed.lift_cost[u]
        higher = _offer_higher(live, before, placed, partners, u, moves)
        peers, nearest = 0, -1
        for other in partners:
            if live.core[other] == k and order.place[placed.position[other]] > u:
                placed.peers[peers] = order.place[placed.position[other]]
                placed.offered_to[placed.peers[peers]] = u
                peers += 1
            if nearest < 0 or 2 * live.core[other] + (
                live.core[other] == before[other]
            ) > 2 * live.core[nearest] + (live.core[nearest] == before[nearest]):
                nearest = other
        if not higher and nearest >= 0 and moves.cost[u]:
            # No edge is sure to help, so this is only a start: it goes to the highest partner.
            moves.others[u, 0] = nearest
            moves.cost[u] += LONGEST_MOVE
        if order.later_degree[u] == k:
            # Earlier ranks are more promising, and get a larger share of what is left.
            share = (allowance - work) // (rank + 8)
            work += _try_peers(placed, walk, places[:_FAVOURITES], u, share, moves)
            work += _try_peers(placed, walk, placed.peers[:peers], u, share, moves)
    return work
