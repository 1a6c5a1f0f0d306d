"""The moves of the search: for each action, a few edits that force one node over."""

from typing import NamedTuple

from coretui.graph.simple import Adjacency
from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.streams import below, uniform
from coretui.whatif.edits import NO_NODE
from coretui.whatif.maintenance import ANCHORED, GONE
from coretui.whatif.pairs import ANY, OWN, Pairs, is_pair
from coretui.whatif.planner.board import (
    ANCHOR,
    INSERT,
    ON,
    REMOVE,
    REMOVE_NODE,
    STUB,
    Board,
    adds_support,
    count_from,
    is_free,
    span,
    takes_nodes,
    trial_gain,
    whole,
)
from coretui.whatif.planner.board_edits import hold, is_possible, switch

NOBODY = whole(NO_NODE)
_PARTNER_DRAWS = 24
_RECRUIT_DRAWS = 3
_DRAW_COST = 12


class Draft(NamedTuple):
    """The plan that is on the board."""

    rows: Array
    """Each an edit's two nodes, or one and NO_NODE."""
    is_on: Array
    """False for an edit that the present trial has taken back."""
    size: Array
    """One number: the rows in use."""


class Guide(NamedTuple):
    """Where to look for moves."""

    merit: Array
    """Per node, the gain per edit that a move at it has lately shown."""
    ranked: Array
    """The nodes at which a move may start, the most promising first."""
    highest: Array
    """All nodes, from the highest core down."""
    pairs: Pairs
    stream: Array
    held: Array
    """Scratch."""


@step
def draw_early(guide: Guide, nodes: Array) -> int:
    """Each doubling of the place in the list is as likely as any other."""
    return int(nodes[int((len(nodes) + 1) ** uniform(guide.stream)) - 1])


@step
def can_move(board: Board, node: int) -> bool:
    if board.kind == REMOVE or board.kind == REMOVE_NODE:
        return is_free(board, node) and board.level[node] > board.bottom
    return is_free(board, node) and board.level[node] < board.nodes[node].ceiling


@step
def draw_neighbour(board: Board, guide: Guide, node: int) -> int:
    """One that can move, if a few draws find it. Otherwise any, or the node itself."""
    found, degree = node, board.lists.degree[node]
    for _ in range(min(degree, 6)):
        board.tally[0].work += _DRAW_COST
        found = whole(board.lists.pool[board.lists.start[node] + below(guide.stream, degree)])
        if can_move(board, found):
            break
    return found


@step
def add(board: Board, draft: Draft, u: int, v: int) -> None:
    size = draft.size[0]
    draft.rows[size, 0], draft.rows[size, 1], draft.is_on[size] = u, v, True
    draft.size[0] += 1
    switch(board, u, v, ON)


@step
def _lever(board: Board, guide: Guide, node: int) -> int:
    """A neighbour to cut off, remove or anchor, so that the node comes closer to moving."""
    k, best, most = board.level[node], NOBODY, 0.0
    for other in board.lists.pool[span(board, node)]:
        level = board.level[other]
        if (level > k if board.kind == ANCHOR else level < k) or level == GONE:
            continue
        if board.kind == REMOVE:
            # A weak peer may fall too, and save the remaining edges.
            appeal = 1 / (1 + board.nodes[other].support - k) if level == k else 0.1
        else:
            appeal = (0.5 + guide.merit[other]) * is_free(board, whole(other))
        appeal *= uniform(guide.stream)
        board.tally[0].work += 3
        if appeal > most:
            best, most = whole(other), appeal
    return int(best)


@step
def _push(board: Board, draft: Draft, guide: Guide, node: int, end: int) -> None:
    """Work on the node's neighbours until it moves, or the draft has `end` rows."""
    k = board.level[node]
    if board.kind != ANCHOR and board.nodes[node].support - k >= 2 * (end - draft.size[0]):
        return
    while board.level[node] == k and draft.size[0] < end:
        other = _lever(board, guide, node)
        if other == NO_NODE:
            break
        add(board, draft, other, node if board.kind == REMOVE else NOBODY)


@step
def _draw_listed(adjacency: Adjacency, stream: Array, node: int) -> int:
    first, count = adjacency.offsets[node], adjacency.offsets[node + 1] - adjacency.offsets[node]
    return int(whole(adjacency.neighbours[first + below(stream, count)])) if count else node


@step
def _draw_any_partner(board: Board, guide: Guide, node: int, is_peer: bool) -> int:
    """Not yet checked: it may even be the node itself."""
    pairs, stream = guide.pairs, guide.stream
    if pairs.common == ANY:
        return draw_early(guide, guide.ranked if is_peer or below(stream, 2) else guide.highest)
    if pairs.common == OWN:
        return _draw_listed(pairs.own, stream, node)
    return _draw_listed(pairs.adjacency, stream, _draw_listed(pairs.adjacency, stream, node))


@step
def _may_join(board: Board, guide: Guide, u: int, v: int) -> bool:
    allowed, work = is_pair(guide.pairs, u, v)
    board.tally[0].work += work
    return allowed and is_possible(board, u, v)


@kernel
def _draw_partner(board: Board, guide: Guide, node: int, lowest: int, highest: int) -> int:
    """One between those levels that the node may be joined to."""
    for _ in range(_PARTNER_DRAWS):
        board.tally[0].work += 2 * _DRAW_COST
        other = _draw_any_partner(board, guide, node, lowest == highest)
        if lowest <= board.level[other] <= highest and _may_join(board, guide, node, other):
            return other
    return int(NOBODY)


@step
def _lack(board: Board, node: int) -> int:
    return int(max(0, board.level[node] - board.nodes[node].support))


@step
def _recruit(board: Board, guide: Guide, needy: int, k: int) -> int:
    """A neighbour at level k to lift too: of a few, the one that would lack the least."""
    peers = 0
    for other in board.lists.pool[span(board, needy)]:
        board.seen[peers] = other
        peers += board.level[other] == k
    best, most = NOBODY, -1
    for _ in range(min(peers, _RECRUIT_DRAWS)):
        other = board.seen[below(guide.stream, peers)]
        support = count_from(board, other, k + 1) + count_from(board, other, k) // 2
        if support > most:
            best, most = other, support
    return int(best)


@step
def _hold_group(board: Board, guide: Guide, node: int, most: int, price: float) -> int:
    """Hold the node one level up, and then others, until what rises pays for what they lack.

    Returns how many are listed in `guide.held`.
    """
    k, size = whole(board.level[node]), 0
    while node != NO_NODE:
        hold(board, node, k + 1, k + 1)
        guide.held[size] = node
        size += 1
        lack, needy = 0, node
        for member in guide.held[:size]:
            own = _lack(board, member)
            lack += own
            if own and below(guide.stream, lack) < own:
                needy = member
        board.tally[0].work += 4 * size
        if size == most or not lack:
            break
        # An edge to a peer that is lifted too serves both its ends.
        if board.kind == INSERT and uniform(guide.stream) * size < 0.6:
            node = _draw_partner(board, guide, needy, k, k)
        elif trial_gain(board) > price * lack:
            break
        else:
            node = _recruit(board, guide, needy, k)
    return size


@step
def _supporter(board: Board, guide: Guide, held: Array, node: int) -> int:
    for other in held:
        if _lack(board, other) and _may_join(board, guide, node, other):
            return int(other)
    return _draw_partner(board, guide, node, whole(board.level[node]), whole(ANCHORED))


@step
def _lift(board: Board, draft: Draft, guide: Guide, node: int, end: int, price: float) -> None:
    """Choose a group to raise, then add what its members lack, up to `end` rows of the draft."""
    most = min(int(len(guide.held) ** uniform(guide.stream) + 0.5), 4 * (end - draft.size[0]))
    held = guide.held[: _hold_group(board, guide, node, most, price)]
    for member in held:
        while _lack(board, member) and draft.size[0] < end:
            other = NOBODY if board.kind == STUB else _supporter(board, guide, held, member)
            if other == NO_NODE and board.kind == INSERT:
                break
            add(board, draft, member, other)
    for member in held:
        hold(board, member, whole(board.level[member]), board.bottom)


@kernel
def make_move(board: Board, draft: Draft, guide: Guide, node: int, most: int, price: float) -> None:
    """Add up to `most` edits that aim at this node. `price` is what an edit ought to gain."""
    end = min(draft.size[0] + most, len(draft.rows))
    if end == draft.size[0] or not is_free(board, node):
        return
    if most == 1 and takes_nodes(board):
        add(board, draft, node, NOBODY)
    elif not can_move(board, node):
        return
    elif adds_support(board):
        _lift(board, draft, guide, node, end, price)
    else:
        _push(board, draft, guide, node, end)
