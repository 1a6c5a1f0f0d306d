"""Builds a first plan of edge edits, always by the move that adds the most to the score per edge.

A *move* is one edge, or a few at one node where no single one would do. Each shell is searched for
its moves, which then wait in a heap. Searching is slow, so a shell is searched again only after
enough edits have touched it. The gains in the heaps may thus be stale, and a move is tried on the
live graph before it is taken. If it gains less than it promised, it returns to its heap with its
true gain. This is the lazy greedy algorithm.

A plan of insertions also looks, now and then, for a bulk rise of much of a shell at once (see
`bulk_rises.py`). That is begun only if the budget lets it finish.

Work is counted in array steps, not seconds, so that the plan is the same on any machine.
"""

import heapq
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from coretui.runtime.kernel import Array
from coretui.whatif.actions import ACTIONS
from coretui.whatif.edits import NO_NODE, Edit
from coretui.whatif.maintenance import ANCHORED, has_core
from coretui.whatif.pairs import PartnerScratch, new_partner_scratch, partners_of
from coretui.whatif.planner.bulk_rises import BulkRise, find_bulk_rise
from coretui.whatif.planner.insertion_moves import InsertionContext, find_insertion_moves
from coretui.whatif.planner.removal_moves import find_removal_moves
from coretui.whatif.planner.shell_graph import LONGEST_MOVE, ShellGraph, ShellMoves, extract_shell
from coretui.whatif.problem import Problem
from coretui.whatif.rankings import by_highest_sum

# The work that one search of a shell may do. More finds better moves in large shells.
_INSERTION_ALLOWANCE = 8_000_000
_REMOVAL_ALLOWANCE = 600_000
# The work that is charged for extracting a shell, per neighbour of its members.
_EXTRACTION_WORK = 8
# Each edit in a shell earns this much work, and the shell is searched again once its edits have
# earned what its last search cost. So the time grows with the budget, not with the shells' size.
_WORK_PER_EDIT = 600_000
# The first edits gain the most, so edit i earns 1 + _EARLY_BONUS // (i + _BONUS_OFFSET) times that.
_EARLY_BONUS = 150
_BONUS_OFFSET = 5
# How many moves one search keeps. Single edges have a quota of their own, since they always fit.
_SINGLE_MOVES_KEPT = 100
_LONGER_MOVES_KEPT = 25

# A bulk rise is looked for after every so many edits, and may have as many edges.
_BULK_INTERVAL = 50
# It may have one of these sizes if the plan's length is a multiple of that, and at least twice it.
_LARGER_BULK_SIZES = (100, 200, 500)
# It must beat the recent gain per edit: the median of the means of the last few blocks of edits.
# The median keeps one lucky block from setting the bar.
_RECENT_BLOCKS = 3
_BLOCK_LENGTH = 10
# How many edits to list at first when no move is left. The list doubles whenever it runs out.
_FIRST_FILLERS = 256


class _Move(NamedTuple):
    """Edits of the edges from `node` to `far_ends`. As tuples, better moves sort first."""

    is_partial: bool
    """True if its edges are only a beginning, which gains nothing yet."""
    negative_gain_per_edge: float
    cost: int
    """The number of edges that it needs to gain."""
    node: int
    far_ends: tuple[int, ...]

    @property
    def gain_per_edge(self) -> float:
        return -self.negative_gain_per_edge


class _Scratch(NamedTuple):
    """One thread's scratch for searching a shell."""

    position: Array
    partners: PartnerScratch


def greedy_start(problem: Problem) -> list[Edit]:
    """Return a greedy plan for removing or inserting edges."""
    planner = _GreedyPlanner(problem)
    planner.search_all_shells()
    problem.job.begin("choosing edits", problem.budget)
    return list(islice(planner.edits(), problem.budget))


class _GreedyPlanner:
    """Holds the graph as the plan has edited it so far, and the known moves of each shell k."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._live = problem.live_graph()
        self._direction = ACTIONS[problem.action].direction
        self._heaps: dict[int, list[_Move]] = {}
        self._search_cost: Counter[int] = Counter()
        self._edits_since_search: Counter[int] = Counter()
        self._scratch = self._new_scratch()
        self._gains: list[int] = []
        """What each edit of the plan has added to the score."""

    def search_all_shells(self) -> None:
        """Fill every shell's heap for the first time, on all threads."""
        shells = self._shell_numbers()

        def search(scratch: _Scratch, start: int, stop: int) -> None:
            for k in shells[start:stop]:
                self._search_shell(k, scratch)

        self._problem.job.with_scratch("searching shells", len(shells), self._new_scratch, search)

    def edits(self) -> Iterator[Edit]:
        """Make and yield one edit after another, until none is possible."""
        fillers = self._fillers()
        while True:
            edits = self._next_bulk_rise() or self._next_move() or list(islice(fillers, 1))
            if not edits:
                return
            for edit in edits:
                self._commit(edit)
                yield edit

    @property
    def _plan_length(self) -> int:
        return len(self._gains)

    def _shell_numbers(self) -> list[int]:
        core = self._live.core
        return list(np.unique(core[has_core(core)]).tolist())

    def _new_scratch(self) -> _Scratch:
        position = np.empty(len(self._live.core), np.int32)
        return _Scratch(position, new_partner_scratch(self._problem.pairs))

    def _gain(self, moved: Array) -> int:
        """Return what the nodes that have just moved by one have added to the score."""
        value = self._problem.goal.value
        before = self._problem.before[moved]
        core = self._live.core[moved]
        return int((value(before, core) - value(before, core - self._direction)).sum())

    def _extract_shell(self, k: int, scratch: _Scratch) -> ShellGraph | None:
        """Return shell k as a graph, or None if moving its nodes cannot add to the score."""
        value = self._problem.goal.value
        members = np.flatnonzero(self._live.core == k)
        before = self._problem.before[members]
        core = self._live.core[members]
        value_of_moving = value(before, core + self._direction) - value(before, core)
        if value_of_moving.max(initial=0) <= 0 or k + self._direction < 0:
            return None
        return extract_shell(self._live.arrays, members, value_of_moving, scratch.position)

    def _search_shell(self, k: int, scratch: _Scratch) -> None:
        """Replace the heap of shell k by fresh moves, and record what the search cost."""
        problem, live = self._problem, self._live.arrays
        problem.job.check()
        self._edits_since_search.pop(k, None)
        self._heaps[k] = []
        self._search_cost[k] = 0
        shell = self._extract_shell(k, scratch)
        if shell is None:
            return
        if problem.action == "remove":
            moves, work = find_removal_moves(live, shell, _REMOVAL_ALLOWANCE)
        else:
            context = InsertionContext(
                live, problem.before, problem.pairs, scratch.partners, scratch.position
            )
            moves, work = find_insertion_moves(
                context, shell, _INSERTION_ALLOWANCE, seed=self._plan_length
            )
        self._heaps[k] = _best_moves(shell.members, moves)
        extraction_work = len(live.core) + _EXTRACTION_WORK * int(live.degree[shell.members].sum())
        self._search_cost[k] = work + extraction_work

    def _search_again(self, shells: list[int]) -> None:
        for k in shells:
            self._search_shell(k, self._scratch)

    def _shells_due(self) -> list[int]:
        """Return the shells whose edits have earned the work of another search."""
        bonus = _EARLY_BONUS // (self._plan_length + _BONUS_OFFSET)
        earnings_per_edit = _WORK_PER_EDIT * (1 + bonus)
        return [
            k
            for k, edit_count in self._edits_since_search.items()
            if edit_count * earnings_per_edit >= self._search_cost[k]
        ]

    def _next_bulk_rise(self) -> list[Edit]:
        """Return the edits of a bulk rise, if it is time for one and one beats the recent gains."""
        problem, length = self._problem, self._plan_length
        if problem.action == "remove" or not length or length % _BULK_INTERVAL:
            return []
        most_edges = _BULK_INTERVAL
        for size in _LARGER_BULK_SIZES:
            if length % size == 0 and length >= 2 * size:
                most_edges = size

        @cache
        def unjoined_partners(node: int) -> Array:
            problem.job.check()
            found = partners_of(problem.pairs, self._scratch.partners, node)
            return found[~np.isin(found, self._live.neighbours(node))]

        best = BulkRise(self._recent_gain_per_edit(), [])
        for k in self._shell_numbers():
            shell = self._extract_shell(k, self._scratch)
            if shell is not None:
                best = find_bulk_rise(shell, self._live.core, unjoined_partners, most_edges, best)
            unjoined_partners.cache_clear()
        if length + len(best.edges) > problem.budget:
            return []
        return [self._edit(u, v) for u, v in best.edges]

    def _recent_gain_per_edit(self) -> float:
        recent = self._gains[-_RECENT_BLOCKS * _BLOCK_LENGTH :]
        block_means = np.reshape(recent, (_RECENT_BLOCKS, _BLOCK_LENGTH)).mean(axis=1)
        return float(np.median(block_means))

    def _next_move(self) -> list[Edit]:
        """Return the edits of the best move, or none if no move is left.

        Unless nothing else gains, the first ten edits are single edges, and a later move must end
        by the next multiple of ten. So a plan that is cut at a round length wastes no edits.
        """
        if self._plan_length < LONGEST_MOVE:
            most_edges = 1
        else:
            most_edges = LONGEST_MOVE - self._plan_length % LONGEST_MOVE
        self._search_again(self._shells_due())
        edits = self._best_complete_move(most_edges)
        if not edits and self._edits_since_search:
            self._search_again(list(self._edits_since_search))
            edits = self._best_complete_move(most_edges)
        return edits or self._best_complete_move(LONGEST_MOVE) or self._begin_partial_move()

    def _best_complete_move(self, most_edges: int) -> list[Edit]:
        """Return the edits of the best move that gains within `most_edges` edges, or none."""
        set_aside: list[tuple[_Move, int]] = []
        chosen: list[Edit] = []
        while top := self._pop_best():
            move, k = top
            if move.is_partial:  # These sort last, so no complete move is left.
                set_aside.append(top)
                break
            if move.cost > most_edges:
                set_aside.append(top)
                continue
            edits, gain = self._try_move(move)
            if gain <= 0:
                continue
            gain_per_edge = gain / len(edits)
            if gain_per_edge >= move.gain_per_edge:
                chosen = edits
                break
            heapq.heappush(self._heaps[k], move._replace(negative_gain_per_edge=-gain_per_edge))
        for move, k in set_aside:
            heapq.heappush(self._heaps[k], move)
        return chosen

    def _begin_partial_move(self) -> list[Edit]:
        """Return the first edit of the best move that is left, or none."""
        while top := self._pop_best():
            move, _ = top
            edit = self._edit(move.node, move.far_ends[0])
            if self._is_possible(edit):
                return [edit]
        return []

    def _pop_best(self) -> tuple[_Move, int] | None:
        """Take the best move of all heaps. Return it with its shell, or None if all are empty."""
        tops = [(heap[0], k) for k, heap in self._heaps.items() if heap]
        if not tops:
            return None
        _, k = min(tops)
        if len(self._heaps[k]) == 1 and k in self._edits_since_search:
            self._search_cost[k] = 0  # Its heap is used up, so it is due whatever it costs.
        return heapq.heappop(self._heaps[k]), k

    def _try_move(self, move: _Move) -> tuple[list[Edit], int]:
        """Return the move's possible edits and their true gain, and leave the graph as it was.

        The edits end early if they gain as much per edge as the move promised.
        """
        edits: list[Edit] = []
        gain = 0
        for other in move.far_ends:
            if gain > 0 and gain / len(edits) >= move.gain_per_edge:
                break
            edit = self._edit(move.node, other)
            if self._is_possible(edit):
                gain += self._gain(edit.apply(self._live))
                edits.append(edit)
        for edit in reversed(edits):
            edit.inverse().apply(self._live)
        self._problem.job.check()
        return edits, gain

    def _commit(self, edit: Edit) -> None:
        """Make the edit for good, and count it against the shells that it touches."""
        k = int(min(self._live.core[edit.u], self._live.core[edit.v]))
        moved = edit.apply(self._live)
        self._gains.append(self._gain(moved))
        if k != ANCHORED:  # Anchors are in no shell.
            self._edits_since_search[k] += 1
            if len(moved):
                self._edits_since_search[k + self._direction] += 1
        self._problem.job.advance()

    def _fillers(self) -> Iterator[Edit]:
        """Yield edits for when no move is left: those among the highest cores, which may help."""
        wanted = _FIRST_FILLERS
        while True:
            ranked = by_highest_sum(replace(self._problem, budget=wanted), "core")
            # The ranking has reported a stage of its own, so return to ours.
            self._problem.job.begin("choosing edits", self._problem.budget)
            self._problem.job.advance(self._plan_length)
            yield from filter(self._is_possible, ranked)
            if len(ranked) < wanted:
                return
            wanted *= 2

    def _edit(self, u: int, v: int) -> Edit:
        return Edit(self._problem.action, min(u, v), max(u, v))

    def _is_possible(self, edit: Edit) -> bool:
        is_joined = self._live.has_edge(edit.u, edit.v)
        return is_joined if edit.action == "remove" else not is_joined


def _best_moves(members: Array, moves: ShellMoves) -> list[_Move]:
    """Return the best of a shell's moves as a sorted list, which is also a valid heap."""
    found = np.flatnonzero((moves.gain > 0) & (moves.far_ends[:, 0] != NO_NODE))
    cost = moves.cost[found]
    gain_per_edge = moves.gain[found] / cost
    far_ends = moves.far_ends[found]
    is_partial = np.count_nonzero(far_ends != NO_NODE, axis=1) < cost
    order = np.lexsort((cost, -gain_per_edge, is_partial))
    is_single = cost[order] == 1
    kept = np.append(order[is_single][:_SINGLE_MOVES_KEPT], order[~is_single][:_LONGER_MOVES_KEPT])
    rows = zip(
        is_partial[kept].tolist(),
        gain_per_edge[kept].tolist(),
        cost[kept].tolist(),
        members[found[kept]].tolist(),
        far_ends[kept].tolist(),
        strict=True,
    )
    heap = []
    for partial, gain, edge_count, node, padded_ends in rows:
        ends = tuple(end for end in padded_ends[:edge_count] if end != NO_NODE)
        heap.append(_Move(partial, -gain, edge_count, node, ends))
    return sorted(heap)
