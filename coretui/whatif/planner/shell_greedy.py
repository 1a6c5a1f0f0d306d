"""A first plan of edges: always the move that adds the most to the score per edge.

A move is one edge, or a few at one node where no single one would do. Each shell is searched
for its moves, and again once edits have touched it. Any move is tried on the live graph before
it is taken, so its gain is exact even if the search is not fresh.

Insertion also weighs, after every fiftieth edit, lifting much of a shell at once.
Such a lift is begun only if the budget lets it finish.
"""

import heapq
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from coretui.runtime.kernel import Array
from coretui.whatif.edits import Edit
from coretui.whatif.maintenance import ANCHORED, has_core
from coretui.whatif.pairs import Listing, new_listing, partners_of
from coretui.whatif.planner.insertion_moves import find_rises
from coretui.whatif.planner.removal_moves import find_drops
from coretui.whatif.planner.shell import LONGEST_MOVE, Moves, Shell, extract_shell
from coretui.whatif.planner.shell_lifts import find_shell_lift
from coretui.whatif.problem import Problem
from coretui.whatif.rankings import by_highest_sum

# Work is counted in array steps, not seconds, so that the plan is the same on any machine.
SEARCH_ALLOWANCE = 8_000_000
# A shell is searched again once the edits in it have earned what its last search cost.
WORK_PER_EDIT = 600_000
# The first edits gain the most, so edit i earns 1 + _EARLY_BONUS / (i + 5) times as much.
_EARLY_BONUS = 150
_MOVES_KEPT = 100
_LIFT_ROOMS = (50, 100, 200, 500)


class Move(NamedTuple):
    """Ordered best first."""

    is_partial: bool
    loss_per_edge: float
    """Minus the gain per edge."""
    cost: int
    node: int
    others: tuple[int, ...]


def shell_greedy(problem: Problem) -> list[Edit]:
    planner = _Planner(problem)
    planner.search_all()
    problem.job.begin("choosing edits", problem.budget)
    return list(islice(planner.edits(), problem.budget))


class _Planner:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._live = problem.live_graph()
        self._sign = 1 if problem.action == "insert" else -1
        self._moves: dict[int, list[Move]] = {}
        """A heap per shell."""
        self._search_cost: Counter[int] = Counter()
        self._edits_since_search: Counter[int] = Counter()
        self._scratch = self._new_scratch()
        self._taken = 0
        self._gains: list[int] = []

    def search_all(self) -> None:
        shells = self._shells()

        def search(scratch: tuple[Array, Listing], start: int, stop: int) -> None:
            for k in shells[start:stop]:
                self._search(k, scratch)

        self._problem.job.with_scratch("searching shells", len(shells), self._new_scratch, search)

    def edits(self) -> Iterator[Edit]:
        leftovers = self._leftovers()
        while edits := self._shell_lift() or self._next_move() or list(islice(leftovers, 1)):
            for edit in edits:
                self._take(edit)
                yield edit

    def _shells(self) -> list[int]:
        return list(np.unique(self._live.core[has_core(self._live.core)]).tolist())

    def _gain(self, moved: Array) -> int:
        before, core = self._problem.before[moved], self._live.core[moved]
        value = self._problem.goal.value
        return int((value(before, core) - value(before, core - self._sign)).sum())

    def _new_scratch(self) -> tuple[Array, Listing]:
        return np.empty(len(self._live.core), np.int32), new_listing(self._problem.pairs)

    def _shell(self, k: int, position: Array) -> Shell | None:
        """None if nothing is to be gained in it."""
        members = np.flatnonzero(self._live.core == k)
        before = self._problem.before[members]
        core, value = self._live.core[members], self._problem.goal.value
        worth = value(before, core + self._sign) - value(before, core)
        if worth.max(initial=0) <= 0 or k + self._sign < 0:
            return None
        return extract_shell(self._live.arrays, members, worth, position)

    def _shell_lift(self) -> list[Edit]:
        """One that beats the recent rate of gain. The rounder the count of edits, the more room."""
        problem, taken, (position, listing) = self._problem, self._taken, self._scratch
        if problem.action == "remove" or not taken or taken % _LIFT_ROOMS[0]:
            return []
        rooms = (room for room in _LIFT_ROOMS if taken % room == 0 and 2 * room <= taken)
        room = max(rooms, default=_LIFT_ROOMS[0])
        rate, pairs = (
            float(np.median(np.reshape(self._gains[-30:], (3, 10)).mean(axis=1))),
            list[tuple[int, int]](),
        )

        @cache
        def partners(node: int) -> Array:
            problem.job.check()
            found = partners_of(problem.pairs, listing, node)
            return found[~np.isin(found, self._live.neighbours(node))]

        for k in self._shells():
            if shell := self._shell(k, position):
                rate, better = find_shell_lift(shell, self._live.core, partners, room, rate)
                pairs = better or pairs
            partners.cache_clear()
        fits = taken + len(pairs) <= problem.budget
        return [self._edit(u, v) for u, v in pairs] if fits else []

    def _search(self, k: int, scratch: tuple[Array, Listing]) -> None:
        problem, live = self._problem, self._live.arrays
        problem.job.check()
        self._edits_since_search.pop(k, None)
        self._moves[k], self._search_cost[k] = [], 0
        position, listing = scratch
        if (shell := self._shell(k, position)) is None:
            return
        if problem.action == "remove":
            moves, work = find_drops(live, shell, WORK_PER_EDIT)
        else:
            moves, work = find_rises(
                live,
                shell,
                position,
                problem.before,
                problem.pairs,
                listing,
                SEARCH_ALLOWANCE,
                self._taken,
            )
        self._moves[k] = _best_of(shell.members, moves)
        self._search_cost[k] = work + len(live.core) + 8 * int(live.degree[shell.members].sum())

    def _refresh(self, everything: bool) -> bool:
        earnings = WORK_PER_EDIT * (1 + _EARLY_BONUS // (self._taken + 5))
        due = [
            k
            for k, edits in self._edits_since_search.items()
            if everything or edits * earnings >= self._search_cost[k]
        ]
        for k in due:
            self._search(k, self._scratch)
        return bool(due)

    def _next_move(self) -> list[Edit]:
        """A move of several edges must end by the next tenth edit, unless nothing else gains.

        So budgets up to ten get the best single edges, and round budgets waste nothing.
        """
        self._refresh(everything=False)
        room = 1 if self._taken < LONGEST_MOVE else LONGEST_MOVE - self._taken % LONGEST_MOVE
        edits = self._best_whole_move(room)
        if not edits and self._refresh(everything=True):
            edits = self._best_whole_move(room)
        return edits or self._best_whole_move(LONGEST_MOVE) or self._best_start()

    def _best_whole_move(self, room: int) -> list[Edit]:
        too_long: list[tuple[Move, int]] = []
        edits: list[Edit] = []
        while (top := self._pop()) and not top[0].is_partial:
            move, k = top
            if move.cost > room:
                too_long.append(top)
                continue
            edits, gain = self._try(move)
            if gain > 0 and -gain / len(edits) <= move.loss_per_edge:
                top = None
                break
            if gain > 0:
                heapq.heappush(self._moves[k], move._replace(loss_per_edge=-gain / len(edits)))
            edits = []
        for move, k in (*too_long, *([top] if top else [])):
            heapq.heappush(self._moves[k], move)
        return edits

    def _best_start(self) -> list[Edit]:
        while top := self._pop():
            edit = self._edit(top[0].node, top[0].others[0])
            if self._is_possible(edit):
                return [edit]
        return []

    def _pop(self) -> tuple[Move, int] | None:
        tops = [(moves[0], k) for k, moves in self._moves.items() if moves]
        if not tops:
            return None
        _, k = min(tops)
        if len(self._moves[k]) == 1 and k in self._edits_since_search:
            self._search_cost[k] = 0  # Its list is used up, so it is due whatever it costs.
        return heapq.heappop(self._moves[k]), k

    def _try(self, move: Move) -> tuple[list[Edit], int]:
        """The move's edits, up to where it first gains, and that gain. The graph is put back."""
        edits, gain = list[Edit](), 0
        for other in move.others:
            edit = self._edit(move.node, other)
            if gain > 0 and -gain / len(edits) <= move.loss_per_edge:
                break
            if self._is_possible(edit):
                gain += self._gain(edit.apply(self._live))
                edits.append(edit)
        for edit in reversed(edits):
            edit.inverse().apply(self._live)
        self._problem.job.check()
        return edits, gain

    def _take(self, edit: Edit) -> None:
        k = int(min(self._live.core[edit.u], self._live.core[edit.v]))
        moved = edit.apply(self._live)
        self._gains.append(self._gain(moved))
        touched = [k, k + self._sign] if len(moved) else [k]
        if k != ANCHORED:  # Anchors are in no shell.
            self._edits_since_search.update(touched)
        self._taken += 1
        self._problem.job.advance()

    def _leftovers(self) -> Iterator[Edit]:
        """Once no move is left, the edges among the highest cores: they are likeliest to help."""
        for doubling in count():
            wanted = 256 << doubling
            ranked = by_highest_sum(replace(self._problem, budget=wanted), "core")
            self._problem.job.begin("choosing edits", self._problem.budget)
            self._problem.job.advance(self._taken)
            yield from filter(self._is_possible, ranked)
            if len(ranked) < wanted:
                return

    def _edit(self, u: int, v: int) -> Edit:
        return Edit(self._problem.action, min(u, v), max(u, v))

    def _is_possible(self, edit: Edit) -> bool:
        return self._live.has_edge(edit.u, edit.v) == (edit.action == "remove")


def _best_of(members: Array, moves: Moves) -> list[Move]:
    """The best moves as a sorted list, which is also a heap. Single edges have their own quota."""
    found = np.flatnonzero((moves.gain > 0) & (moves.others[:, 0] >= 0))
    gain, cost = moves.gain[found], moves.cost[found]
    is_partial = np.count_nonzero(moves.others[found] >= 0, axis=1) < cost
    order = np.lexsort((cost, -gain / cost, is_partial))
    singles = cost[order] == 1
    chosen = np.append(order[singles][:_MOVES_KEPT], order[~singles][: _MOVES_KEPT // 4])
    rows = zip(
        is_partial[chosen].tolist(),
        (-gain / cost)[chosen].tolist(),
        cost[chosen].tolist(),
        members[found[chosen]].tolist(),
        moves.others[found[chosen]].tolist(),
        strict=True,
    )
    return sorted(
        Move(partial, loss, edges, node, tuple(other for other in others[:edges] if other >= 0))
        for partial, loss, edges, node, others in rows
    )
