"""Making edits on the board and taking them back, with every level kept right."""

from coretui.runtime.kernel import Array, kernel, step
from coretui.whatif.maintenance import ANCHORED, GONE
from coretui.whatif.planner.board import (
    ANCHOR,
    INSERT,
    OFF,
    ON,
    REMOVE,
    STUB,
    VISIT_COST,
    Board,
    begin_trial,
    count_from,
    is_free,
    note,
    relist,
    span,
    takes_nodes,
    whole,
)
from coretui.whatif.planner.board_walk import HOPEFUL, UNSEEN, back, may_rise, walk


@step
def _worth(board: Board, node: int) -> int:
    distance = abs(board.level[node] - board.nodes[node].origin)
    return int(min(distance, board.most_worth)) if is_free(board, node) else 0


@step
def _set_level(board: Board, node: int, new: int) -> None:
    """A node that falls goes last in its new level, and one that rises goes first."""
    tally, own, old = board.tally[0], board.nodes[node], board.level[node]
    note(board, node)
    tally.score -= _worth(board, node)
    board.level[node] = new
    tally.score += _worth(board, node)
    tally.front -= 1
    tally.back += 1
    own.rank = tally.back if new < old else tally.front
    low, high, change = (new, whole(old), -1) if new < old else (whole(old), new, 1)
    support = whole(own.stubs)
    for other in board.lists.pool[span(board, node)]:
        k = board.level[other]
        support += k >= new
        # Removed and anchored nodes are noted too, since their edit may have lost its use.
        if (low < k <= high) | (k == GONE) | (k == ANCHORED):
            note(board, whole(other))
            board.nodes[other].support += change * (low < k <= high)
            board.stack[tally.falling] = other
            tally.falling += (change < 0) & (board.nodes[other].support == k - 1) & (k <= high)
            tally.work += 2
    own.support = support


@kernel
def _settle(board: Board) -> None:
    """Raise whoever can rise, or drop whoever must fall."""
    tally = board.tally[0]
    for index in range(walk(board) - 1, -1, -1):
        node = board.seen[index]
        if board.visits[node].state == HOPEFUL:
            _set_level(board, node, board.level[node] + ON)
        board.visits[node].state = UNSEEN
        board.visits[node].backers = 0
    while tally.falling:
        tally.falling -= 1
        node = board.stack[tally.falling]
        while board.level[node] > max(board.nodes[node].support, board.nodes[node].floor):
            _set_level(board, node, board.level[node] + OFF)


@kernel
def hold(board: Board, node: int, level: int, floor: int) -> None:
    """Put the node at a level, from which it may fall as far as `floor`."""
    tally, old, rank = board.tally[0], board.level[node], board.nodes[node].rank
    note(board, node)
    board.nodes[node].floor = floor
    if level != old:
        _set_level(board, node, level)
    if level > old:
        for other in board.lists.pool[span(board, node)]:
            k, own = board.level[other], board.nodes[other]
            is_passed = (old < k < level) or (k == old and own.rank >= rank)
            if is_passed and own.support > k and may_rise(board, whole(other)):
                back(board, whole(other))
    board.stack[tally.falling] = node
    tally.falling += 1
    _settle(board)


@step
def _highest_supported(board: Board, node: int) -> int:
    low, high = board.bottom, whole(min(board.nodes[node].ceiling, board.lists.degree[node]))
    while low < high:
        middle = (low + high + 1) >> 1
        if count_from(board, node, middle) >= middle:
            low = middle
        else:
            high = middle - 1
    return low


@step
def _change_support(board: Board, node: int, change: int) -> None:
    tally = board.tally[0]
    board.nodes[node].support += change
    if change < 0:
        board.stack[tally.falling] = node
        tally.falling += 1
    elif may_rise(board, node):
        back(board, node)


@kernel
def switch(board: Board, u: int, v: int, turn: int) -> None:
    """Make an edit (ON), or take it back (OFF)."""
    tally = board.tally[0]
    tally.work += 3 * VISIT_COST
    if takes_nodes(board):
        if turn == ON:
            level = floor = whole(ANCHORED if board.kind == ANCHOR else GONE)
        else:
            is_anchor, floor = board.kind == ANCHOR, board.bottom
            level = _highest_supported(board, u) if is_anchor else whole(board.nodes[u].ceiling)
        hold(board, u, level, floor)
        return
    change = -turn if board.kind == REMOVE else turn
    for side in range(1 if board.kind == STUB else 2):
        node, other = (v, u) if side else (u, v)
        note(board, node)
        if board.kind == STUB:
            board.nodes[node].stubs += change
        else:
            relist(board, node, other, change)
        if board.kind == STUB or board.level[other] >= board.level[node]:
            _change_support(board, node, change)
    if board.kind != STUB:
        link = board.journal.links[tally.relinked]
        link[0], link[1], link[2] = u, v, change
        tally.relinked += 1
    _settle(board)


@step
def is_possible(board: Board, u: int, v: int) -> bool:
    if board.kind != REMOVE and board.kind != INSERT:
        return is_free(board, u)
    start, degree, _ = board.lists
    is_joined = False
    node, other = (u, v) if degree[u] < degree[v] else (v, u)
    for neighbour in board.lists.pool[span(board, node)]:
        is_joined |= neighbour == other
    if board.kind == REMOVE:
        return is_joined
    has_room = start[u] + degree[u] < start[u + 1] and start[v] + degree[v] < start[v + 1]
    return bool(has_room and not is_joined)


@kernel
def switch_all(board: Board, rows: Array, turn: int) -> None:
    for row in range(len(rows)):
        begin_trial(board)
        switch(board, rows[row, 0], rows[row, 1], turn)
    begin_trial(board)
