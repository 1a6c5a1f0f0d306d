"""Finds, for the greedy start, the insertions of edges that raise nodes of one shell.

There are two ways to raise a node u of shell k:

- Join it to nodes of higher shells. One walk from u, as if it were anchored, shows all that would
  rise with it, and how many such edges it needs. This is u's *solo* gain and cost.
- Join it to a *peer*, a node of its own shell, later in the peeling order. That one edge may raise
  both ends, and all that rises with either. Each such pair needs a walk of its own.

The walks are those of the insertion measures, which name a node by its *index* in the peeling
order. So do `u` and `v` here; `node` and `other` are node numbers. Work is counted in array steps.
"""

from typing import NamedTuple

import numpy as np

from coretui.measures.insertion.order import RISES, Order, build_order
from coretui.measures.insertion.verdicts import find_verdicts
from coretui.measures.insertion.walk import (
    HIGHER_SHELL,
    ONE_EDGE,
    Walk,
    end_walk,
    new_walk,
    walk_from,
    weigh_walk,
)
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step
from coretui.whatif.edits import NO_NODE
from coretui.whatif.maintenance import ANCHORED, LiveArrays, as_int64
from coretui.whatif.pairs import Pairs, PartnerScratch, list_partners
from coretui.whatif.planner.shell_graph import LONGEST_MOVE, ShellGraph, ShellMoves, no_moves

# A node with this many new edges cannot fail to rise, so it acts as an anchor.
_ENDLESS_EDGES = as_int64(ANCHORED)
# The work for a node's pairs may run out. So its pairs with this many of the shell's most
# promising nodes are tried first.
_PROMISING_PEERS = 64
# The i-th most promising node may spend 1 / (i + this) of the remaining allowance on its pairs.
_FIRST_SHARE_DIVISOR = 8
# The work that is charged for one step of a walk.
_WALK_STEP_WORK = 6
_NO_INDEX = -1


class InsertionContext(NamedTuple):
    """What the search of a shell needs to know about the full graph, with one thread's scratch."""

    live: LiveArrays
    before: Array
    """The core numbers that the score is counted against."""
    pairs: Pairs
    scratch: PartnerScratch
    position: Array
    """By node number, each member's position in the shell, as `extract_shell` leaves it."""


class _OrderedShell(NamedTuple):
    """A shell whose arrays are indexed by the peeling order."""

    order: Order
    node_at: Array
    value: Array
    """What it adds to the score if the node rises."""
    solo_gain: Array
    solo_cost: Array
    untried_for: Array
    """Has u for each peer that u may be joined to, until that pair has been tried."""
    peers: Array
    """Scratch for a list of those peers."""


def find_insertion_moves(
    context: InsertionContext, shell: ShellGraph, allowance: int, seed: int
) -> tuple[ShellMoves, int]:
    """Return the shell's moves, whose gains are exact, and the work that it took to find them.

    If the allowance does not cover the shell, a random part is searched, which `seed` chooses.
    """
    size = len(shell.members)
    order = build_order(shell.adjacency, shell.cores, Job(1))
    ordered = _OrderedShell(
        order,
        node_at=shell.members[shell.cores.peel_order],
        value=shell.value[shell.cores.peel_order],
        solo_gain=np.zeros(size, np.int64),
        solo_cost=np.zeros(size, np.int64),
        untried_for=np.full(size, _NO_INDEX),
        peers=np.full(size, _NO_INDEX),
    )
    walk = new_walk(order)
    shuffled = np.random.default_rng(seed).permutation(size)
    work = _measure_solo_moves(ordered, walk, shuffled, allowance)
    if work <= allowance:
        # Walks are cheap here, so learn how far each failing one gets. That rules out many pairs.
        order.verdict[:] = find_verdicts(shell.adjacency, shell.cores, Job(1)).order.verdict
    promise = ordered.solo_gain / np.maximum(ordered.solo_cost, 1)
    by_promise = shuffled[np.argsort(-promise[shuffled], kind="stable")]
    moves = no_moves(size)
    work += _choose_partners(context, ordered, walk, by_promise, allowance, moves)
    moves_by_position = ShellMoves(*(column[order.position] for column in moves))
    return moves_by_position, work


@kernel
def _measure_solo_moves(shell: _OrderedShell, walk: Walk, indices: Array, allowance: int) -> int:
    """Fill in the solo gain and cost of these nodes while the allowance lasts. Return the work."""
    order = shell.order
    work = 0
    for u in indices:
        if work > allowance:
            break
        walk_from(order, walk, u, HIGHER_SHELL, _ENDLESS_EDGES)
        real_support = walk.support[u] - _ENDLESS_EDGES
        shell.solo_cost[u] = order.core[u] + 1 - real_support
        shell.solo_gain[u], steps = weigh_walk(walk, shell.value)
        work += _WALK_STEP_WORK * steps
        end_walk(walk, shell.value)
    return work


@step
def _list_unjoined_partners(context: InsertionContext, node: int) -> tuple[int, int]:
    """Do as `list_partners`, but leave out those that the plan has joined to the node already."""
    live = context.live
    partners, is_neighbour = context.scratch  # The second is all 0 between calls.
    size, work = list_partners(context.pairs, context.scratch, node)
    neighbours = live.pool[live.start[node] : live.start[node] + live.degree[node]]
    for other in neighbours:
        is_neighbour[other] = 1
    kept = 0
    for other in partners[:size]:
        partners[kept] = other
        kept += is_neighbour[other] == 0
    for other in neighbours:
        is_neighbour[other] = 0
    return kept, work


@step
def _choose_higher_partners(
    context: InsertionContext, shell: _OrderedShell, partners: Array, u: int, moves: ShellMoves
) -> int:
    """Write the far ends of u's solo move, and return how many were found.

    An unchanged node just one shell up is preferred, since it gains a supporter when u rises.
    """
    core = context.live.core
    k = shell.order.core[u]
    wanted = shell.solo_cost[u] if shell.solo_cost[u] < LONGEST_MOVE else LONGEST_MOVE
    found = 0
    for attempt in range(2):
        wants_preferred = attempt == 0
        for other in partners:
            if found == wanted:
                return found
            if core[other] <= k:
                continue
            is_preferred = core[other] == k + 1 and core[other] == context.before[other]
            if is_preferred == wants_preferred:
                moves.far_ends[u, found] = other
                found += 1
    return found


@step
def _highest_partner(context: InsertionContext, partners: Array) -> int:
    """Return the partner with the highest core number, and among those an unchanged one."""
    core = context.live.core
    best = NO_NODE
    best_key = 0
    for other in partners:
        key = 2 * core[other] + (core[other] == context.before[other])
        if best == NO_NODE or key > best_key:
            best = other
            best_key = key
    return best


@step
def _list_later_peers(
    context: InsertionContext, shell: _OrderedShell, partners: Array, u: int
) -> int:
    """List u's partners that follow it in its shell in `peers`, mark them, and count them."""
    count = 0
    for other in partners:
        if context.live.core[other] == shell.order.core[u]:
            v = shell.order.position[context.position[other]]
            if v > u:
                shell.peers[count] = v
                shell.untried_for[v] = u
                count += 1
    return count


@step
def _is_better_move(moves: ShellMoves, u: int, gain: int) -> bool:
    """Return whether a single edge with this gain should replace u's present move."""
    cost = moves.cost[u]
    is_complete = 0 < cost <= LONGEST_MOVE and moves.far_ends[u, cost - 1] != NO_NODE
    if not is_complete:
        return True
    if cost == 1:
        return gain > moves.gain[u]
    return gain * cost >= moves.gain[u]  # At the same gain per edge, fewer edges are better.


@step
def _try_peers(
    shell: _OrderedShell, walk: Walk, peers: Array, u: int, allowance: int, moves: ShellMoves
) -> int:
    """Try an edge from u to each untried one of `peers`, and keep the best. Return the work."""
    order = shell.order
    work = 0
    for v in peers:
        # If u's own walk fails before it gets to v, an edge to v cannot save it.
        if shell.untried_for[v] != u or order.verdict[u] < v:
            continue
        if work > allowance:
            break
        shell.untried_for[v] = _NO_INDEX
        rises = walk_from(order, walk, u, v, ONE_EDGE) == RISES
        gain, steps = weigh_walk(walk, shell.value)
        end_walk(walk, shell.value)
        work += _WALK_STEP_WORK * steps
        if rises and gain > 0 and _is_better_move(moves, u, gain):
            moves.gain[u] = gain
            moves.cost[u] = 1
            moves.far_ends[u, 0] = shell.node_at[v]
    return work


@kernel
def _choose_partners(
    context: InsertionContext,
    shell: _OrderedShell,
    walk: Walk,
    by_promise: Array,
    allowance: int,
    moves: ShellMoves,
) -> int:
    """Fill in each node's move, the most promising first, within the allowance. Return the work."""
    work = 0
    for rank in range(len(by_promise)):
        if work > allowance:
            break
        u = by_promise[rank]
        partner_count, listing_work = _list_unjoined_partners(context, shell.node_at[u])
        partners = context.scratch.partners[:partner_count]
        work += listing_work
        moves.gain[u] = shell.solo_gain[u]
        moves.cost[u] = shell.solo_cost[u]
        higher_count = _choose_higher_partners(context, shell, partners, u, moves)
        if not higher_count and partner_count and moves.cost[u]:
            # No edge is sure to help. The added cost marks the move as partial, and ranks it low.
            moves.far_ends[u, 0] = _highest_partner(context, partners)
            moves.cost[u] += LONGEST_MOVE
        # One edge can raise u only if u has k later neighbours already.
        if shell.order.later_degree[u] == shell.order.core[u]:
            peer_count = _list_later_peers(context, shell, partners, u)
            share = (allowance - work) // (rank + _FIRST_SHARE_DIVISOR)
            work += _try_peers(shell, walk, by_promise[:_PROMISING_PEERS], u, share, moves)
            work += _try_peers(shell, walk, shell.peers[:peer_count], u, share, moves)
    return work
