"""Improving a plan by many small trials, of which bad ones are sometimes kept.

A trial takes an edit back, makes a move, or both, and then drops the edits that have lost their
use. Edits have a price, which rises while the plan is over its budget and falls while it is under.
So a move of several edits can come in before it is known which others must go. Only plans within
the budget are remembered.
"""

import math
from typing import NamedTuple

import numpy as np

from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.streams import below, uniform
from coretui.whatif.edits import NO_NODE
from coretui.whatif.planner.board import (
    LONGEST_TRIAL,
    OFF,
    ON,
    STUB,
    Board,
    adds_support,
    begin_trial,
    record,
    roll_back,
    takes_nodes,
    trial_gain,
    whole,
)
from coretui.whatif.planner.board_edits import switch
from coretui.whatif.planner.moves import Draft, Guide, draw_early, draw_neighbour, make_move
from coretui.whatif.planner.stubs import new_pairing, pair_stubs

_STATE = record(
    price=np.float64, cost=np.int64, waste=np.int64, best_score=np.int64, best_size=np.int64
)
_TRIAL_COST = 120
_LOWEST_PRICE = 0.05
_PRICE_STEP = 0.02
_MEMORY = 0.8
# The shares of trials that begin by taking an edit back, and that then make no move.
_DROP, _DROP_ONLY = 0.45, 0.12
# More stubs than this are paired only now and then, and for a new best plan.
_FEW_STUBS = 48


class Chain(NamedTuple):
    budget: int
    state: Array
    """One record. `cost` is what the draft takes of the budget, with the `waste` of lone stubs."""
    best: Array
    """The rows of the best plan so far."""
    counts: Array
    edges: Array
    """Scratch for pairing stubs."""


def new_chain(board: Board, draft: Draft, budget: int) -> Chain:
    state = np.zeros(1, _STATE)
    return Chain(budget, state, np.empty_like(draft.rows), *new_pairing(board, draft))


@step
def _is_touched(board: Board, u: int, v: int) -> bool:
    trial = board.tally[0].trial
    return bool(board.nodes[u].trial == trial or (v != NO_NODE and board.nodes[v].trial == trial))


@step
def _needs(board: Board, node: int, other: int) -> bool:
    """Would the node fall without its stub, or its edge to the other?"""
    k = board.level[node]
    is_tight = k > board.nodes[node].floor and board.nodes[node].support == k
    return bool(is_tight and (other == NO_NODE or board.level[other] >= k))


@step
def _prune(board: Board, draft: Draft, guide: Guide, price: float) -> None:
    """Take back edits near the trial that do not earn their price. Two that do end the search."""
    size, earners = draft.size[0], 0
    row = below(guide.stream, size)
    board.tally[0].work += 2 * size
    for _ in range(size):
        row = row + 1 if row + 1 < size else 0
        u, v = draft.rows[row, 0], draft.rows[row, 1]
        if not draft.is_on[row] or not _is_touched(board, u, v):
            continue
        if adds_support(board) and (_needs(board, u, v) or (v != NO_NODE and _needs(board, v, u))):
            continue
        score = board.tally[0].score
        switch(board, u, v, OFF)
        draft.is_on[row] = False
        if score - board.tally[0].score > price:
            switch(board, u, v, ON)
            draft.is_on[row] = True
            earners += 1
            if earners == 2:
                break


@step
def _near(board: Board, draft: Draft, guide: Guide, row: int) -> int:
    """An end of the edit, or a node up to two steps from it."""
    node = draft.rows[row, 1]
    if node == NO_NODE or below(guide.stream, 2):
        node = draft.rows[row, 0]
    for _ in range(1 + below(guide.stream, 2) if takes_nodes(board) else below(guide.stream, 3)):
        node = draw_neighbour(board, guide, node)
    return int(node)


@step
def _target(board: Board, draft: Draft, guide: Guide, dropped: int) -> int:
    draw = uniform(guide.stream)
    if draft.size[0] and draw < (0.35 if dropped < 0 else 0.65):
        row = below(guide.stream, draft.size[0]) if dropped < 0 else dropped
        return _near(board, draft, guide, row)
    if draw < 0.9:
        return draw_early(guide, guide.ranked)
    return int(guide.ranked[below(guide.stream, len(guide.ranked))])


@step
def _vary(board: Board, draft: Draft, guide: Guide, budget: int, price: float) -> None:
    stream, size, dropped = guide.stream, draft.size[0], -1
    draw = uniform(stream) if size else 1.0
    if draw < _DROP:
        dropped = below(stream, size)
        switch(board, draft.rows[dropped, 0], draft.rows[dropped, 1], OFF)
        draft.is_on[dropped] = False
    if draw > _DROP_ONLY:
        node = _target(board, draft, guide, dropped)
        most = 1 if takes_nodes(board) and uniform(stream) < 0.7 else min(budget, LONGEST_TRIAL)
        if most > 1 and not adds_support(board):
            most = int(most ** uniform(stream) + 1)
        make_move(board, draft, guide, node, whole(most), price)
        added = draft.size[0] - size
        if dropped < 0 and added and (most == 1 or not takes_nodes(board)):
            guide.merit[node] = max(trial_gain(board) / added, _MEMORY * guide.merit[node])
        while added and uniform(stream) < 0.2 and draft.size[0] - size < LONGEST_TRIAL:
            node = _near(board, draft, guide, draft.size[0] - 1)
            make_move(board, draft, guide, node, whole(min(most, 8)), price)
    if (
        adds_support(board)
        or draw < _DROP_ONLY / 2
        or (trial_gain(board) >= 0 and uniform(stream) < 0.3)
    ):
        _prune(board, draft, guide, price)


@step
def _paired_cost(board: Board, draft: Draft, chain: Chain, stubs: int) -> int:
    """In stubs. One that lacks a mate counts twice, unless their number is merely odd."""
    return 2 * pair_stubs(board, draft, chain.counts, chain.edges) - stubs % 2


@step
def _is_time_to_pair(guide: Guide, stubs: int) -> bool:
    return stubs <= _FEW_STUBS or below(guide.stream, stubs) < _FEW_STUBS // 8


@step
def _charge(chain: Chain, cost: int) -> float:
    """Each edit is dearer than the last. That which fills the budget has the present price."""
    return float(chain.state[0].price * cost * cost / (2 * chain.budget))


@step
def _keep(draft: Draft) -> None:
    size = 0
    for row in range(draft.size[0]):
        draft.rows[size, 0], draft.rows[size, 1] = draft.rows[row, 0], draft.rows[row, 1]
        size += draft.is_on[row]
    draft.size[0] = size


@step
def _remember(board: Board, draft: Draft, chain: Chain) -> None:
    state, size = chain.state[0], draft.size[0]
    if board.kind == STUB:
        state.cost = _paired_cost(board, draft, chain, size)
        state.waste = state.cost - size
        if state.cost > chain.budget:
            return
    state.best_score, state.best_size = board.tally[0].score, size
    for row in range(size):
        chain.best[row, 0], chain.best[row, 1] = draft.rows[row, 0], draft.rows[row, 1]


@kernel
def anneal(board: Board, draft: Draft, guide: Guide, chain: Chain, heat: float, until: int) -> None:
    """Run trials until the board's work reaches `until`. `heat` is a share of the price."""
    state, tally = chain.state[0], board.tally[0]
    while tally.work < until:
        begin_trial(board)
        size = draft.size[0]
        _vary(board, draft, guide, chain.budget, state.price)
        cost = whole(0)
        for row in range(draft.size[0]):
            cost += draft.is_on[row]
        luck = -heat * state.price * math.log(1 - uniform(guide.stream))
        affordable = trial_gain(board) + luck + _charge(chain, state.cost)
        is_new = cost != size or draft.size[0] != size
        waste = state.waste
        is_close = is_new and _charge(chain, cost + max(0, waste - 2)) <= affordable
        if is_close and board.kind == STUB and _is_time_to_pair(guide, cost):
            waste = _paired_cost(board, draft, chain, cost) - cost
        if is_new and _charge(chain, cost + waste) <= affordable:
            state.cost, state.waste = cost + waste, waste
            _keep(draft)
        else:
            roll_back(board)
            draft.size[0], is_new = size, False
        for row in range(draft.size[0]):
            draft.is_on[row] = True
        if is_new and state.cost <= chain.budget and tally.score > state.best_score:
            _remember(board, draft, chain)
        excess = max(-3, min(state.cost - chain.budget, 3))
        state.price *= 1 + _PRICE_STEP * excess / (chain.budget + 10)
        state.price = max(state.price, _LOWEST_PRICE)
        tally.work += _TRIAL_COST + size // 4


@kernel
def sweep(
    board: Board, draft: Draft, guide: Guide, nodes: Array, budget: int, price: float, until: int
) -> int:
    """Try a move at each node, note its merit, and keep it if that reaches the price.

    Stops when the work reaches `until` or the budget is spent. Returns the nodes tried.
    """
    for index in range(len(nodes)):
        node, size = nodes[index], draft.size[0]
        if size >= budget or board.tally[0].work >= until:
            return index
        begin_trial(board)
        most = 1 if takes_nodes(board) else min(budget - size, LONGEST_TRIAL // 4)
        make_move(board, draft, guide, node, whole(most), min(price, guide.merit[node] + 1))
        merit = trial_gain(board) / max(1, draft.size[0] - size)
        guide.merit[node] = max(merit, 0.0) if merit < price else 0.0
        if merit < price:
            roll_back(board)
            draft.size[0] = size
        board.tally[0].work += _TRIAL_COST
    return len(nodes)
