"""Starts for the search over stubs: a whole dense region, raised by one level or several.

Small moves seldom find these, since most of the gain comes with the last stub. The regions tried
are what is left as the node with the fewest neighbours is taken away, again and again. A region
reaches level k once each member has k supporters in it, so its cost is known without a trial.
"""

from typing import NamedTuple

import numpy as np

from coretui.runtime.kernel import Array, kernel, step
from coretui.whatif.edits import NO_NODE
from coretui.whatif.planner.board import Board, count_from, is_free, span, whole

_NO_ENTRY = -1


class _Region(NamedTuple):
    """Of the nodes that can move. Anchors stay in it, and count only in `degree`."""

    degree: Array
    left_at: Array
    """The turn at which a node was taken away; the number of nodes until then."""
    by_degree: Array
    by_level: Array
    """How many members have each."""
    latest: Array
    entries: Array
    """A stack per degree, from `latest`, of rows: a node and the entry under it. Some are stale."""


def group_lifts(board: Board, budget: int, wanted: int) -> list[Array]:
    """The best regions within `budget` stubs, each for another level. The board has no edits."""
    size, widest = len(board.level), int(board.lists.degree.max()) + 2
    levels = min(int(board.nodes["ceiling"].max()), widest + budget) + 1
    region = _Region(
        np.zeros(size, np.int64),
        np.full(size, size),
        np.zeros(max(widest, levels), np.int64),
        np.zeros(max(widest, levels), np.int64),
        np.full(widest, _NO_ENTRY),
        np.empty((size + len(board.lists.pool) // 2, 2), np.int64),
    )
    gains, turns = np.zeros((2, levels), np.int64)
    _weigh_regions(board, region, budget, gains, turns)
    lifts, (start, _, pool) = [], board.lists
    for k in np.argsort(-gains, kind="stable")[: min(wanted, np.count_nonzero(gains))]:
        inside = region.left_at >= turns[k]
        degree = np.diff(np.append(0, np.cumsum(inside[pool]))[start])
        lack = np.maximum(k - degree, 0) * (inside & (region.left_at < size))
        nodes = np.repeat(np.arange(size), lack)
        lifts.append(np.column_stack((nodes, np.full(len(nodes), NO_NODE))))
    return lifts


@step
def _file(region: _Region, node: int, entry: int) -> int:
    degree = region.degree[node]
    region.by_degree[degree] += 1
    region.entries[entry, 0], region.entries[entry, 1] = node, region.latest[degree]
    region.latest[degree] = entry
    return entry + 1


@kernel
def _weigh_regions(board: Board, region: _Region, budget: int, gains: Array, turns: Array) -> None:
    """For each level, the highest gain within the budget, and the turn at which it was seen."""
    size, entry, members, least = len(board.level), whole(0), 0, 0
    for node in range(size):
        if is_free(board, node):
            region.degree[node] = count_from(board, node, board.bottom)
            region.by_level[board.level[node]] += 1
            entry = _file(region, node, entry)
            members += 1
    lowest = board.bottom
    for turn in range(members):
        while not region.by_degree[least]:
            least += 1
        while not region.by_level[lowest]:
            lowest += 1
        cost = needy = gain = below = 0
        for k in range(min(least, lowest) + 1, len(gains)):
            needy += region.by_degree[k - 1]
            below += region.by_level[k - 1]
            cost += needy
            gain = gain + below if board.most_worth > 1 else below
            if cost > budget or k >= members - turn:
                break
            if gain > gains[k]:
                gains[k], turns[k] = gain, turn
        node = NO_NODE
        while node == NO_NODE or region.degree[node] != least:
            node = region.entries[region.latest[least], 0]
            region.latest[least] = region.entries[region.latest[least], 1]
        region.left_at[node] = turn
        region.by_degree[least] -= 1
        region.by_level[board.level[node]] -= 1
        for other in board.lists.pool[span(board, whole(node))]:
            if region.left_at[other] == size and is_free(board, whole(other)):
                region.by_degree[region.degree[other]] -= 1
                region.degree[other] -= 1
                entry = _file(region, whole(other), entry)
        least = max(least - 1, 0)
