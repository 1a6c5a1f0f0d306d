"""From stubs to edges.

Where any pair may be joined, it hardly matters who is joined to whom: an edge between two nodes
that end up at one level supports both. So the search hands out stubs, two for each edge of the
budget, and pairs them afterwards. One that finds no mate at its level takes a whole edge.
"""

import numpy as np

from coretui.runtime.kernel import Array, kernel, step
from coretui.whatif.edits import NO_NODE
from coretui.whatif.planner.board import Board, span
from coretui.whatif.planner.moves import NOBODY, Draft

_OPEN, _RIVALS, _BARRED = range(3)


def new_pairing(board: Board, draft: Draft) -> tuple[Array, Array]:
    """Scratch: counts per node, which are all 0 between calls, and rows for the edges."""
    return np.zeros((len(board.level), 3), np.int32), np.empty_like(draft.rows)


@step
def _most_pressed(board: Board, counts: Array, needy: Array, turn: int, mate_of: int) -> int:
    """The node with an open stub that has the most others in its way. `mate_of` may be NO_NODE."""
    best, most = NO_NODE, 0
    for node in needy:
        pressure = 2 * counts[node, _OPEN] + counts[node, _RIVALS]
        is_open = counts[node, _OPEN] > 0 and counts[node, _BARRED] != turn
        is_level = mate_of == NO_NODE or board.level[node] == board.level[mate_of]
        if is_open and is_level and pressure > most:
            best, most = node, pressure
    return best


@kernel
def pair_stubs(board: Board, draft: Draft, counts: Array, edges: Array) -> int:
    """Fill in `edges`, with NO_NODE for a missing mate, and count them.

    After Havel and Hakimi: one node at a time gets all its mates, so no pair comes twice.
    """
    size = 0
    for row in range(draft.size[0]):
        node = draft.rows[row, 0]
        if draft.is_on[row] and not counts[node, _OPEN]:
            counts[node, _OPEN] = board.nodes[node].stubs
            board.seen[size] = node
            size += 1
    needy, made = board.seen[:size], 0
    for node in needy:
        for other in board.lists.pool[span(board, node)]:
            counts[node, _RIVALS] += counts[other, _OPEN]
    for turn in range(1, size + 1):
        node = _most_pressed(board, counts, needy, turn, NOBODY)
        if node == NO_NODE:
            break
        wanted, counts[node, _OPEN] = counts[node, _OPEN], 0
        for other in board.lists.pool[span(board, node)]:
            if counts[other, _OPEN]:
                counts[other, _BARRED] = turn
                counts[other, _RIVALS] -= wanted
        for _ in range(wanted):
            mate = _most_pressed(board, counts, needy, turn, node)
            edges[made, 0], edges[made, 1] = node, mate
            made += 1
            if mate != NO_NODE:
                counts[mate, _OPEN] -= 1
                counts[mate, _BARRED] = turn
        board.tally[0].work += size * (wanted + 1)
    for node in needy:
        counts[node, _RIVALS] = counts[node, _BARRED] = 0
    return made


def with_mates(board: Board, edges: Array) -> Array:
    """Join each lone stub to the highest node left for it, if that is high enough."""
    highest = np.lexsort((-board.nodes["stubs"], -board.level))
    edges, (start, degree, pool) = edges.copy(), board.lists
    for row in np.flatnonzero(edges[:, 1] == NO_NODE):
        node = edges[row, 0]
        mates = edges[(edges == node).any(axis=1)].ravel()
        taken = np.append(pool[start[node] : start[node] + degree[node]], mates)
        first = highest[: len(taken) + 1]
        first = first[board.level[first] >= board.level[node]]
        edges[row, 1] = next(iter(first[~np.isin(first, taken)]), NO_NODE)
    return np.asarray(edges[edges[:, 1] != NO_NODE])
