"""Proposes the random changes to a plan that annealing then accepts or rejects.

A plan is a list of *edits*, all of one kind: each removes or inserts an edge, removes or anchors a
node, or adds a *half-edge*. That is one end of an inserted edge: it gives a node one more
supporter, and `half_edges.py` decides later who that is. A *move* is one edit, or a few that
together aim to change one node's core number. The *score* is how far the edits advance the goal.

The `Draft` lists the plan's edits, one in each row, and the `TrialGraph` has them applied. The
`Guide` holds the random stream and each node's *merit*: the score per edit that moves at it have
lately gained. Its `by_merit` is sorted before each stretch of annealing, and so lags behind.

Each proposal is one *trial*, which the caller keeps or rolls back. It has up to three parts:

1. It undoes one edit of the plan.
2. It makes a move at one node, and sometimes more moves nearby.
3. It *prunes*: it undoes nearby edits that no longer earn their price.

The *price* is what an edit ought to add to the score; `annealing.py` sets it. The chances below
divide the work among kinds of proposal. Any values give a valid plan, but a different one.
"""

from coretui.runtime.kernel import step
from coretui.runtime.streams import below, uniform
from coretui.whatif.edits import NO_NODE
from coretui.whatif.maintenance import as_int64
from coretui.whatif.planner.draft import Draft, Guide, draw_favouring_first, draw_neighbour
from coretui.whatif.planner.moves import make_move
from coretui.whatif.planner.trial_edits import apply_edit
from coretui.whatif.planner.trial_graph import (
    LONGEST_TRIAL,
    MAKE,
    UNDO,
    TrialGraph,
    adds_edges,
    edits_nodes,
    trial_gain,
)

# One draw chooses the parts, so each of these three shares of all proposals includes the next:
# 6% undo and prune, 6% undo, 33% undo and move, and 55% move. The last three kinds may prune too.
_UNDO_SHARE = 0.45  # These begin by undoing an edit, which frees budget for something better.
_UNDO_ONLY_SHARE = 0.12  # These make no move, which lets a plan over its budget shrink.
_UNDO_AND_PRUNE_SHARE = 0.06  # These always prune, which clears edits that worked with that one.
# The chance that any other proposal prunes, if it has lost nothing. Pruning runs cascades, so it is
# rationed. Insertions always prune, since most of their edits can be seen to be needed without one.
_PRUNE_CHANCE = 0.3
# Pruning stops once this many edits have proved to earn their price, to limit the wasted work.
_MOST_FAILED_PRUNES = 2
# The search stops after a set amount of work, which is counted in array steps so that a plan is the
# same on any machine. Each row that pruning looks through counts as this many.
_PRUNE_ROW_WORK = 2

# One draw chooses where a move aims. Below the first bound, it aims near an edit of the plan, so as
# to build on it. If an edit was just undone, the second applies instead, and it aims near that one,
# so as to replace it.
_NEAR_PLAN_BOUND = 0.35
_NEAR_UNDONE_BOUND = 0.65
# Otherwise, below this bound it favours nodes of high merit. The rest aim at any node, so that
# merit which is low or out of date can be corrected. So 35% aim near the plan, 55% by merit and 10%
# anywhere; after an undo, the shares are 65%, 25% and 10%.
_BY_MERIT_BOUND = 0.9

# Where edits remove or anchor nodes, the chance that a move does so to the very node at which it
# aims, not to some of its neighbours.
_OWN_NODE_CHANCE = 0.7
# After each move, the chance of one more nearby, and its most edits. This finds moves that only
# gain together.
_FOLLOW_UP_CHANCE = 0.2
_LONGEST_FOLLOW_UP = 8
# A node keeps this share of its merit after a poor move, which may have been mere bad luck.
_MERIT_DECAY = 0.8

_NO_ROW = -1


@step
def _is_touched(graph: TrialGraph, u: int, v: int) -> bool:
    """Return whether the present trial has *touched* a node of the edit (u, v).

    A node is touched once the trial has saved its state in order to change it. In an edit of a
    node or a half-edge, v is NO_NODE.
    """
    trial = graph.counters[0].trial
    return bool(graph.nodes[u].trial == trial or (v != NO_NODE and graph.nodes[v].trial == trial))


@step
def _would_drop_without(graph: TrialGraph, node: int, other: int) -> bool:
    """Return whether the node needs its edge to `other`, or a half-edge if `other` is NO_NODE.

    A node's *level* is its core number, clipped to the range that matters to the goal. Its *floor*
    is the bottom of that range, from which it cannot drop. Its *support* counts its half-edges and
    its neighbours at its level or higher, and must be at least its level.
    """
    k = graph.level[node]
    has_none_to_spare = k > graph.nodes[node].floor and graph.nodes[node].support == k
    return bool(has_none_to_spare and (other == NO_NODE or graph.level[other] >= k))


@step
def _is_needed(graph: TrialGraph, u: int, v: int) -> bool:
    """Return whether an end of this inserted edge or half-edge would drop without it."""
    return _would_drop_without(graph, u, v) or (v != NO_NODE and _would_drop_without(graph, v, u))


@step
def _prune(graph: TrialGraph, draft: Draft, guide: Guide, price: float) -> None:
    """Undo the edits that this trial has touched and that do not earn their price."""
    counters = graph.counters[0]
    size = draft.size[0]
    counters.work += _PRUNE_ROW_WORK * size
    failures = 0
    row = below(guide.stream, size)  # Go once round the rows, from a random one.
    for _ in range(size):
        row = row + 1 if row + 1 < size else 0
        u, v = draft.rows[row, 0], draft.rows[row, 1]
        if not draft.is_made[row] or not _is_touched(graph, u, v):
            continue
        if adds_edges(graph) and _is_needed(graph, u, v):
            continue
        score_with_edit = counters.score
        apply_edit(graph, u, v, UNDO)
        if score_with_edit - counters.score <= price:
            draft.is_made[row] = False
            continue
        apply_edit(graph, u, v, MAKE)
        failures += 1
        if failures == _MOST_FAILED_PRUNES:
            break


@step
def _draw_near(graph: TrialGraph, draft: Draft, guide: Guide, row: int) -> int:
    """Draw a node by a random walk of up to two steps from an end of the edit in this row."""
    node = draft.rows[row, 1]
    if node == NO_NODE or below(guide.stream, 2):
        node = draft.rows[row, 0]
    # A node that is removed or anchored cannot be edited again, so the walk must leave it.
    fewest_steps = 1 if edits_nodes(graph) else 0
    for _ in range(fewest_steps + below(guide.stream, 3 - fewest_steps)):
        node = draw_neighbour(graph, guide, node)
    return int(node)


@step
def _draw_target(graph: TrialGraph, draft: Draft, guide: Guide, undone_row: int) -> int:
    """Draw the node at which the next move aims. `undone_row` may be _NO_ROW."""
    draw = uniform(guide.stream)
    near_bound = _NEAR_PLAN_BOUND if undone_row == _NO_ROW else _NEAR_UNDONE_BOUND
    if draft.size[0] and draw < near_bound:
        row = below(guide.stream, draft.size[0]) if undone_row == _NO_ROW else undone_row
        return _draw_near(graph, draft, guide, row)
    if draw < _BY_MERIT_BOUND:
        return draw_favouring_first(guide, guide.by_merit)
    return int(guide.by_merit[below(guide.stream, len(guide.by_merit))])


@step
def _draw_move_length(graph: TrialGraph, guide: Guide, budget: int) -> int:
    """Draw the most edits that the next move may make. `budget` is that of the whole plan."""
    if edits_nodes(graph) and uniform(guide.stream) < _OWN_NODE_CHANCE:
        return 1
    longest = min(budget, LONGEST_TRIAL)
    if longest == 1 or adds_edges(graph):  # An insertion's move draws its own size.
        return longest
    # The length is log-uniform from 2 to `longest`, so that most are small.
    return int(longest ** uniform(guide.stream) + 1)


@step
def _make_moves(
    graph: TrialGraph, draft: Draft, guide: Guide, undone_row: int, budget: int, price: float
) -> None:
    """Make a move at a random node, update that node's merit, and perhaps follow it up nearby."""
    old_size = draft.size[0]
    node = _draw_target(graph, draft, guide, undone_row)
    most_edits = _draw_move_length(graph, guide, budget)
    # The cast keeps numba from compiling the callee again for another type of integer.
    make_move(graph, draft, guide, node, as_int64(most_edits), price)
    added = draft.size[0] - old_size
    if not added:
        return
    # A move of one edit removes or anchors the node itself, and a longer one its neighbours.
    took_neighbours = edits_nodes(graph) and most_edits != 1
    # The gain says nothing of this node if it includes an undone edit, or other nodes were taken.
    if undone_row == _NO_ROW and not took_neighbours:
        guide.merit[node] = max(trial_gain(graph) / added, _MERIT_DECAY * guide.merit[node])
    while uniform(guide.stream) < _FOLLOW_UP_CHANCE and draft.size[0] - old_size < LONGEST_TRIAL:
        node = _draw_near(graph, draft, guide, draft.size[0] - 1)
        make_move(graph, draft, guide, node, as_int64(min(most_edits, _LONGEST_FOLLOW_UP)), price)


@step
def propose(graph: TrialGraph, draft: Draft, guide: Guide, budget: int, price: float) -> None:
    """Change the draft and the graph at random, within the present trial.

    New edits are appended to the draft. Undone ones keep their rows, with `is_made` False.
    `budget` is the whole plan's, not what is left of it: the draft may go over it for a while.
    """
    size = draft.size[0]
    draw = uniform(guide.stream) if size else 1.0  # An empty plan can only make a move.
    undone_row = _NO_ROW
    if draw < _UNDO_SHARE:
        undone_row = below(guide.stream, size)
        apply_edit(graph, draft.rows[undone_row, 0], draft.rows[undone_row, 1], UNDO)
        draft.is_made[undone_row] = False
    if draw > _UNDO_ONLY_SHARE:
        _make_moves(graph, draft, guide, as_int64(undone_row), budget, price)
    must_prune = adds_edges(graph) or draw < _UNDO_AND_PRUNE_SHARE
    if must_prune or (trial_gain(graph) >= 0 and uniform(guide.stream) < _PRUNE_CHANCE):
        _prune(graph, draft, guide, price)
