"""Who on the board can rise: a walk along its order, which it mends as it goes."""

from coretui.runtime.kernel import Array, step
from coretui.whatif.maintenance import GONE
from coretui.whatif.planner.board import VISIT_COST, Board, note, span, whole

UNSEEN, _WAITING, HOPEFUL, _OUT = range(4)
_FINEST = 1e-13


@step
def may_rise(board: Board, node: int) -> bool:
    return bool(GONE < board.level[node] < board.nodes[node].ceiling)


@step
def _is_ahead(board: Board, node: int, rank: float) -> bool:
    """Is the walk, now at that rank, still to judge this node of its level?"""
    own = board.nodes[node]
    is_open = (board.visits[node].state <= _WAITING) & (board.level[node] < own.ceiling)
    return bool(is_open & (own.rank >= rank))


@step
def back(board: Board, node: int) -> None:
    """Give the node a reason to be judged, and queue it by rank if that is its first."""
    tally, heap = board.tally[0], board.heap
    board.visits[node].backers += 1
    if board.visits[node].state == UNSEEN:
        board.visits[node].state = _WAITING
        hole = tally.waiting
        tally.waiting += 1
        while hole and board.nodes[heap[(hole - 1) >> 1]].rank > board.nodes[node].rank:
            heap[hole] = heap[(hole - 1) >> 1]
            hole = (hole - 1) >> 1
        heap[hole] = node
        tally.work += VISIT_COST


@step
def _pop_earliest(board: Board) -> int:
    heap, nodes = board.heap, board.nodes
    board.tally[0].waiting -= 1
    size = board.tally[0].waiting
    earliest, moved = heap[0], heap[size]
    hole, child = 0, 1
    while child < size:
        child += child + 1 < size and nodes[heap[child + 1]].rank < nodes[heap[child]].rank
        if nodes[moved].rank <= nodes[heap[child]].rank:
            break
        heap[hole] = heap[child]
        hole, child = child, 2 * child + 1
    heap[hole] = moved
    return int(earliest)


@step
def _evict(board: Board, evicted: Array) -> int:
    """After the first of `evicted`, list the hopeful nodes that cannot do without it."""
    k = board.level[evicted[0]]
    head, size = 0, 1
    while head < size:
        for other in board.lists.pool[span(board, evicted[head])]:
            if board.level[other] == k:
                visit = board.visits[other]
                visit.backers -= (visit.state == _WAITING) & (head > 0)
                visit.hopes -= 1
                if visit.state == HOPEFUL and visit.hopes <= k:
                    visit.state = _OUT
                    evicted[size] = other
                    size += 1
        head += 1
    return size


@step
def _rank_after(board: Board, rank: float, evicted: Array, is_respacing: bool) -> bool:
    """Put them between that rank and the next node to be judged.

    Once ranks run out of digits there, they go last instead, and so must all that the walk can
    still reach. Returns whether that is so.
    """
    tally = board.tally[0]
    stride = (board.nodes[board.heap[0]].rank - rank) / (len(evicted) + 1)
    is_respacing |= len(evicted) > 0 and stride < _FINEST * (1 + abs(rank))
    for node in evicted:
        note(board, node)
        tally.back += 1
        rank = float(tally.back) if is_respacing or not tally.waiting else rank + stride
        board.nodes[node].rank = rank
    return is_respacing


@step
def _count_hopes(board: Board, node: int) -> tuple[int, bool]:
    """Its neighbours that are higher or may yet rise, and whether a hopeful one is among them."""
    k, rank = board.level[node], board.nodes[node].rank
    hopes, is_counted_on = whole(board.nodes[node].stubs), False
    for other in board.lists.pool[span(board, node)]:
        hopes += board.level[other] > k
        if board.level[other] == k:
            is_hopeful = board.visits[other].state == HOPEFUL
            is_counted_on |= is_hopeful
            hopes += is_hopeful | _is_ahead(board, other, rank)
    return hopes, is_counted_on


@step
def walk(board: Board) -> int:
    """Peel again from the queued nodes onwards. Whoever is left hopeful can rise by one."""
    seen, is_respacing, evicted = 0, False, board.stack[len(board.level) :]
    while board.tally[0].waiting:
        node = board.seen[seen] = _pop_earliest(board)
        seen += 1
        visit, k, rank = board.visits[node], board.level[node], board.nodes[node].rank
        visit.hopes, is_counted_on = _count_hopes(board, node) if visit.backers else (0, False)
        is_hopeful = visit.hopes > k
        visit.state = HOPEFUL if is_hopeful else _OUT
        if is_hopeful or is_respacing:
            for other in board.lists.pool[span(board, node)]:
                if board.level[other] == k and _is_ahead(board, other, rank):
                    back(board, whole(other))
                    board.visits[other].backers -= not is_hopeful
        if not is_hopeful:
            evicted[0] = node
            size = _evict(board, evicted) if is_counted_on else 1
            moving = evicted[0 if is_respacing else 1 : size]
            is_respacing = _rank_after(board, rank, moving, is_respacing)
    return seen
