"""Runs the local search for any action and goal: it builds a plan greedily, then anneals it.

A node's *merit* is the gain per edit that a move at it has shown. The search has three stages:

1. `survey` tries a move at each node, to learn its merit.
2. `build` makes a plan of the moves with the highest merit.
3. `improve` anneals the best plan so far, in several rounds.

Plans are arrays with a row per edit: two nodes, or one node and NO_NODE. Each stage is given an
allowance of work, counted in array steps.
"""

import numpy as np

from coretui.runtime.kernel import Array, kernel
from coretui.runtime.streams import new_stream, stream_key
from coretui.whatif.actions import ACTIONS
from coretui.whatif.maintenance import as_int64, has_core
from coretui.whatif.planner.annealing import TRIAL_WORK, anneal, new_annealer
from coretui.whatif.planner.dense_regions import dense_region_plans
from coretui.whatif.planner.draft import Draft, Guide
from coretui.whatif.planner.group_moves import LARGEST_GROUP
from coretui.whatif.planner.half_edges import complete_edges, pair_half_edges
from coretui.whatif.planner.moves import make_move
from coretui.whatif.planner.trial_edits import apply_rows
from coretui.whatif.planner.trial_graph import (
    HALF_EDGE,
    INSERT,
    LONGEST_TRIAL,
    MAKE,
    REMOVE,
    REMOVE_NODE,
    UNDO,
    TrialGraph,
    begin_trial,
    edits_nodes,
    new_trial_graph,
    roll_back,
    trial_gain,
)
from coretui.whatif.problem import Problem

_NO_ROWS = np.empty((0, 2), np.int64)
# The work of one kernel call, between reports of progress and checks for cancel.
_WORK_PER_CALL = 5_000_000

# Surveying and building try a move at very many nodes, so they keep each move small.
_LONGEST_SWEEP_MOVE = LONGEST_TRIAL // 4
# One pass of building takes every move with this share of the highest merit. A share nearer to 1
# is more strictly greedy, and needs more passes.
_MERIT_SHARE = 0.9
# A new survey during building gets the allowance for building divided by this.
_RESURVEY_DIVISOR = 16

# Each round of annealing starts from the best plan so far, at one of these temperatures. Cool
# rounds refine that plan, and hot ones can leave it for another.
_ROUND_TEMPERATURES = (0.06, 0.3, 0.15, 0.7, 0.3, 0.1)
# Every round cools geometrically to this temperature, in this many steps.
_FINAL_TEMPERATURE = 0.03
_COOLING_STEPS = 8
# A search over half-edges first has a round for each of a few dense regions. More regions leave
# less work for each round.
_REGIONS_PER_BUDGET = 3
_REGION_TEMPERATURE = 0.2
# The annealer's price per edit starts at this share of the best plan's mean gain per edit, since
# the last edit of a plan gains less than the mean. It starts no lower than the second number.
_FIRST_PRICE_SHARE = 0.6
_LOWEST_FIRST_PRICE = 0.5


class LocalSearch:
    """One search, which holds the best plan that it has seen. That is `start` at first."""

    def __init__(self, problem: Problem, kind: int, start: Array) -> None:
        self._problem = problem
        self._budget = 2 * problem.budget if kind == HALF_EDGE else problem.budget
        self._graph = new_trial_graph(problem, kind, start)
        room = 2 * self._budget + LONGEST_TRIAL  # Annealing may go over the budget for a while.
        self._draft = Draft(
            np.empty((room, 2), np.int64), np.ones(room, bool), np.zeros(1, np.int64)
        )
        self._targets = _targets_by_promise(problem, self._graph)
        self._guide = _new_guide(problem, self._graph, self._targets)
        self._annealer = new_annealer(self._graph, self._draft, self._budget)
        self._region_plans: list[Array] = []
        if kind == HALF_EDGE:
            # A region for half of the budget leaves room for a second one.
            for budget in (self._budget, self._budget // 2):
                self._region_plans += dense_region_plans(self._graph, budget, _REGIONS_PER_BUDGET)
        self._load(start)
        self._save_as_best()

    def survey(self, allowance: int) -> None:
        """Learn the merit of each node, or of as many promising ones as the allowance permits."""
        self._load(_NO_ROWS)
        self._problem.job.begin("weighing moves", allowance)
        self._sweep(self._targets, np.inf, allowance)

    def build(self, allowance: int) -> None:
        """Build a plan of the best surveyed moves, and keep it if it beats the start."""
        merit = self._guide.merit
        surveyed_merit = merit.copy()
        self._problem.job.begin("choosing edits", allowance)
        work_limit = self._work + allowance
        size_at_survey = 0
        while self._size < self._budget and self._work < work_limit:
            threshold = _MERIT_SHARE * merit.max()
            # Edits open up moves that were worthless. So survey again when the plan has doubled,
            # or has grown and no known move is left.
            has_doubled = self._size > 2 * size_at_survey + 2
            if has_doubled or (not threshold and self._size > size_at_survey):
                size_at_survey = self._size
                self._sweep(self._targets, np.inf, allowance // _RESURVEY_DIVISOR)
            elif threshold:
                nodes = np.flatnonzero(merit >= threshold)
                nodes = nodes[np.argsort(-merit[nodes], kind="stable")]
                self._sweep(nodes, threshold, work_limit - self._work)
                self._graph.counters["work"] += len(merit)
            else:
                break
        # Building has cleared the merit of the moves that it took, but annealing may undo those.
        np.maximum(merit, surveyed_merit, out=merit)
        self._save_if_better()

    def improve(self, allowance: int, bound: int) -> None:
        """Anneal in rounds: from each dense region if there are any, then from the best plan.

        Stop early if the best plan's score reaches `bound`, which no plan can exceed.
        """
        if not len(self._targets):
            return
        state = self._annealer.state
        first_price = _FIRST_PRICE_SHARE * state["best_score"][0] / self._budget
        state["price"] = max(_LOWEST_FIRST_PRICE, first_price)
        self._problem.job.begin("improving the plan", allowance)
        rounds: list[tuple[Array | None, float]] = []
        rounds += [(plan, _REGION_TEMPERATURE) for plan in self._region_plans]
        rounds += [(None, temperature) for temperature in _ROUND_TEMPERATURES]
        work_per_step = allowance // (len(rounds) * _COOLING_STEPS)
        work_limit = self._work + allowance
        for start, hottest in rounds:
            if self._work >= work_limit:
                break
            self._load(self._best_rows if start is None else start)
            self._save_if_better()
            state["cost"] = self._size
            state["unpaired"] = 0
            for temperature in np.geomspace(hottest, _FINAL_TEMPERATURE, _COOLING_STEPS).tolist():
                if state["best_score"][0] >= bound:
                    return
                self._anneal(temperature, min(self._work + work_per_step, work_limit))

    def plan(self) -> Array:
        """Return the best plan found, with any half-edges made into edges."""
        if self._graph.kind != HALF_EDGE:
            return self._best_rows
        self._load(self._best_rows)
        return complete_edges(self._graph, self._paired_edges())

    @property
    def _best_rows(self) -> Array:
        return self._annealer.best_rows[: self._annealer.state["best_size"][0]].copy()

    @property
    def _size(self) -> int:
        return int(self._draft.size[0])

    @property
    def _work(self) -> int:
        return int(self._graph.counters["work"][0])

    @property
    def _score(self) -> int:
        return int(self._graph.counters["score"][0])

    def _paired_edges(self) -> Array:
        """Pair the draft's half-edges, and return a row for each edge that they need."""
        pairing = self._annealer.pairing
        return pairing.edges[: pair_half_edges(self._graph, self._draft, pairing)]

    def _save_if_better(self) -> None:
        """Save the draft as the best plan if it scores higher and is within the budget."""
        if self._graph.kind == HALF_EDGE and len(self._paired_edges()) > self._problem.budget:
            return
        if self._score > self._annealer.state["best_score"][0]:
            self._save_as_best()

    def _save_as_best(self) -> None:
        self._annealer.state["best_score"] = self._score
        self._annealer.state["best_size"] = self._size
        self._annealer.best_rows[: self._size] = self._draft.rows[: self._size]

    def _load(self, rows: Array) -> None:
        """Make `rows` the draft: undo the present edits on the graph, and make these."""
        draft = self._draft
        apply_rows(self._problem, self._graph, draft.rows[: self._size], UNDO)
        apply_rows(self._problem, self._graph, rows, MAKE)
        draft.rows[: len(rows)] = rows
        draft.is_made[:] = True
        draft.size[0] = len(rows)

    def _anneal(self, temperature: float, work_limit: int) -> None:
        """Sort the targets by their present merit, then anneal until the work reaches the limit."""
        merit = self._guide.merit[self._targets]
        self._guide.by_merit[:] = self._targets[np.argsort(-merit, kind="stable")]
        while self._work < work_limit:
            work_before = self._work
            call_limit = min(work_limit, work_before + _WORK_PER_CALL)
            anneal(self._graph, self._draft, self._guide, self._annealer, temperature, call_limit)
            self._problem.job.advance(self._work - work_before)

    def _sweep(self, nodes: Array, threshold: float, allowance: int) -> None:
        """Try a move at each node in turn, and keep those whose merit reaches the threshold."""
        work_limit = self._work + allowance
        while len(nodes) and self._work < work_limit and self._size < self._budget:
            work_before = self._work
            call_limit = min(work_limit, work_before + _WORK_PER_CALL)
            tried = _try_moves(
                self._graph, self._draft, self._guide, nodes, self._budget, threshold, call_limit
            )
            nodes = nodes[tried:]
            self._problem.job.advance(self._work - work_before)


def _new_guide(problem: Problem, graph: TrialGraph, targets: Array) -> Guide:
    stream = new_stream()
    stream[0] = stream_key(problem.seed, f"plan {graph.kind}")
    return Guide(
        merit=np.zeros(len(graph.level)),
        by_merit=targets.copy(),
        by_level=np.lexsort((-graph.nodes["rank"], -graph.level)),
        pairs=problem.pairs,
        stream=stream,
        group=np.empty(LARGEST_GROUP, np.int64),
    )


def _targets_by_promise(problem: Problem, graph: TrialGraph) -> Array:
    """Return the nodes at which a move may aim, sorted by a first guess at their merit."""
    level = graph.level
    if graph.kind == REMOVE:
        promise = level - graph.nodes["support"]  # With little support to spare, it drops easily.
    elif graph.kind in (INSERT, HALF_EDGE):
        promise = problem.cores.later_degree - level  # With many later neighbours, it rises easily.
    elif problem.goal.name == "core":
        promise = problem.graph.degree
    else:
        promise = problem.measure("knockout" if graph.kind == REMOVE_NODE else "anchor_gain")
    if ACTIONS[problem.action].direction < 0:
        can_move = level > graph.lowest_level
    else:
        can_move = level < graph.nodes["ceiling"]
    nodes = np.flatnonzero(can_move & has_core(level))
    return nodes[np.lexsort((-graph.nodes["rank"][nodes], -promise[nodes].astype(np.int64)))]


@kernel
def _try_moves(
    graph: TrialGraph,
    draft: Draft,
    guide: Guide,
    nodes: Array,
    budget: int,
    threshold: float,
    work_limit: int,
) -> int:
    """Try a move at each node. Keep it if its merit reaches the threshold, or else record that.

    Stop when the work reaches its limit or the budget is spent. Return how many nodes were tried.
    """
    for index in range(len(nodes)):
        node = nodes[index]
        old_size = draft.size[0]
        if old_size >= budget or graph.counters[0].work >= work_limit:
            return index
        begin_trial(graph)
        most_edits = 1 if edits_nodes(graph) else min(budget - old_size, _LONGEST_SWEEP_MOVE)
        # A survey's threshold is infinite, so there a move only aims to beat the node's last one.
        price = min(threshold, guide.merit[node] + 1)
        make_move(graph, draft, guide, node, as_int64(most_edits), price)
        merit = trial_gain(graph) / max(1, draft.size[0] - old_size)
        if merit >= threshold:
            guide.merit[node] = 0.0  # The move is made, and cannot be made again.
        else:
            guide.merit[node] = max(merit, 0.0)
            roll_back(graph)
            draft.size[0] = old_size
        graph.counters[0].work += TRIAL_WORK
    return len(nodes)
