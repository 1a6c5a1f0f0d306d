"""Finds few edges whose removal lowers the core number of a given node, the *target*.

The least number is NP-hard to find, so the answer is an upper bound, with the edges as a *witness*.
The search is over sequences of forced drops (see `forced_drops`): each removes just enough of one
node's edges to push it out of the target's k-core. Forcing the target itself always works, and
costs its Core Strength.

1. If the target is in the cascade of some single edge, the cost is 1. Otherwise it is at least 2.
2. Greedy runs look for a cheaper sequence, and then try to leave out each of its drops.
3. If the target's component of the k-core is small, a branch-and-bound search tries all sequences.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.measures.cores import Cores, core_strength
from coretui.measures.forced_drops import (
    DROPPED_COUNT,
    EDGES_SPENT,
    FORCED_COUNT,
    WORK,
    K,
    NeighbourLists,
    ShrinkingCore,
    force_out,
    list_neighbours,
    new_shrinking_core,
    spare_of,
    undo_forced_drops,
)
from coretui.measures.removal import Removal, find_triggers
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

# The constants below trade time for cheaper answers. A search's allowance is counted in edges
# looked at, so that any machine gets the same answer. It grows with k², as a cascade's cost does.
_ALLOWANCE = 60_000
_ALLOWANCE_PER_K_SQUARED = 1_500
# One greedy choice gets the allowance divided by the choices that may remain, up to this many.
_MOST_CHOICES_BUDGETED = 6
# It considers about one nearby node for each so much of its allowance, times k.
_WORK_PER_OPTION_AND_K = 30
# It also considers so many of the shell's largest cascades, however far from the target they start.
_LARGEST_CASCADES_TRIED = 6
# A greedy run stops choosing, and then stops shortening, at these multiples of its work limit.
_CHOOSING_OVERRUN = 2
_SHORTENING_OVERRUN = 3
# There is one greedy run for each of these: the worth of any dropped node, where each supporter
# that the target loses is worth 1.
_DROPPED_NODE_WEIGHTS = (0.02, 5.0, 0.3)
# The exact search is not begun in a component with more nodes.
_LARGEST_EXACT_SEARCH = 200
# One target can take long, so chunks stay small enough to be cancelled and shown promptly.
_LARGEST_CHUNK = 64

# No search can do better, since targets that cost 1 are recognised beforehand.
_LEAST_SEARCHED_COST = 2
_NO_NODE = -1

# The entries of `_Search.state`: the target, the cost and length of `best`, and the latest stamp.
_TARGET, _BEST_COST, _BEST_LENGTH, _STAMP = range(4)


class Collapse(NamedTuple):
    """The answers, with one row for each node that was asked about."""

    nodes: Array
    cost: Array
    """How many edges the witness has. 0 for a node of core 0, which cannot drop."""
    optimal: Array
    """Whether it is proven that fewer edges cannot do."""
    starts: Array
    """Where the row's witness begins in `edges`."""
    edges: Array

    def witness(self, row: int) -> Array:
        """Return the edges, as a (cost, 2) array, whose removal drops the node in this row."""
        return self.edges[self.starts[row] : self.starts[row] + self.cost[row]]


class _Hints(NamedTuple):
    """What the removal of single edges is known to do."""

    trigger: Array
    """Per node, a node that one edge drops and whose cascade holds this one. Negative if none."""
    largest_triggers: Array
    """Per shell, a row of nodes that start its largest cascades, padded with _NO_NODE."""


class _Search(NamedTuple):
    """One thread's scratch for the search for one target.

    A node is *stamped* in an array if its entry is the latest stamp. A new stamp so clears all.
    """

    state: Array
    """The entries named above."""
    best: Array
    """The cheapest sequence of forced drops so far. The target's own, if needed, is not in it."""
    buffer: Array
    """Room for a copy of `best`, or for the stack of the exact search."""
    options: Array
    """The nodes whose forced drop is being considered."""
    is_option: Array
    """Stamps the target, and the options that were found near it."""
    is_dominated: Array
    """Stamps the nodes in the cascade of an option that costs one edge: none can be better."""


def find_collapses(
    adjacency: Adjacency,
    cores: Cores,
    removal: Removal,
    nodes: Array,
    job: Job,
    arrived: Callable[[Collapse, Array], object] = lambda *_: None,
) -> Collapse:
    """Return for each of the nodes the fewest edges found that drop it.

    `arrived(result, rows)` is called, on any thread, as those rows of the result are finished.
    """
    most_edges = core_strength(cores)[nodes].astype(np.int64)
    result = Collapse(
        nodes.astype(np.int64),
        cost=np.zeros(len(nodes), np.int64),
        optimal=np.zeros(len(nodes), bool),
        starts=np.cumsum(most_edges) - most_edges,
        edges=np.empty((most_edges.sum(), 2), np.int32),
    )
    hints = _Hints(find_triggers(adjacency, cores, removal, job), _largest_triggers(cores, removal))
    # Targets go shell by shell, because a `ShrinkingCore` keeps its lists while k stays the same.
    rows = np.argsort(cores.core[nodes], kind="stable")

    def new_scratch() -> tuple[ShrinkingCore, _Search]:
        size = len(cores.core) + _LARGEST_CASCADES_TRIED + 1
        search = _Search(*np.zeros((len(_Search._fields), size), np.int64))
        return new_shrinking_core(adjacency, cores), search

    def work(scratch: tuple[ShrinkingCore, _Search], start: int, stop: int) -> None:
        k_core, search = scratch
        _collapse_each(k_core, search, hints, rows[start:stop], result)
        arrived(result, rows[start:stop])

    job.with_scratch("collapsing", len(rows), new_scratch, work, largest_chunk=_LARGEST_CHUNK)
    return result


def _largest_triggers(cores: Cores, removal: Removal) -> Array:
    """Return for each shell one member of each of the coronas with the largest cascades."""
    coronas = removal.coronas
    members = coronas.members[coronas.offsets[:-1]].astype(np.int64)
    members = members[np.lexsort((-coronas.cascade_size, cores.core[members]))]
    shells = cores.core[members]
    rank_in_shell = np.arange(len(members)) - np.searchsorted(shells, shells)
    is_kept = rank_in_shell < _LARGEST_CASCADES_TRIED
    triggers = np.full((int(cores.core.max()) + 1, _LARGEST_CASCADES_TRIED), _NO_NODE, np.int64)
    triggers[shells[is_kept], rank_in_shell[is_kept]] = members[is_kept]
    return triggers


@kernel
def _collapse_each(
    k_core: ShrinkingCore, search: _Search, hints: _Hints, rows: Array, result: Collapse
) -> None:
    """Fill in these rows of the result."""
    state = search.state
    for row in rows:
        target = result.nodes[row]
        k = np.int64(k_core.cores.core[target])
        if k == 0:
            continue
        k_core.counts[K] = k
        k_core.counts[WORK] = 0
        strength = spare_of(k_core, target) + 1
        state[_TARGET] = target
        state[_BEST_COST] = strength
        state[_BEST_LENGTH] = 0
        is_optimal = True
        if strength > 1 and hints.trigger[target] >= 0:
            search.best[0] = hints.trigger[target]
            state[_BEST_COST] = 1
            state[_BEST_LENGTH] = 1
        elif strength > _LEAST_SEARCHED_COST:
            allowance = _ALLOWANCE + _ALLOWANCE_PER_K_SQUARED * k * k
            _search_greedily(k_core, search, hints.largest_triggers[k], allowance)  # type: ignore[arg-type]
            if state[_BEST_COST] != _LEAST_SEARCHED_COST:
                is_optimal = _search_exactly(k_core, search, allowance)  # type: ignore[arg-type]
        result.cost[row] = state[_BEST_COST]
        result.optimal[row] = is_optimal or state[_BEST_COST] == _LEAST_SEARCHED_COST
        _write_witness(k_core, search, result.edges[result.starts[row] :])


@step
def _keep_if_best(k_core: ShrinkingCore, search: _Search) -> None:
    """Save the forced drops so far if, with the target's own after them, they are the cheapest."""
    target_cost = k_core.spare[search.state[_TARGET]] + 1
    cost = k_core.counts[EDGES_SPENT]
    if target_cost > 0:
        cost += target_cost
    if cost < search.state[_BEST_COST]:
        search.state[_BEST_COST] = cost
        search.state[_BEST_LENGTH] = k_core.counts[FORCED_COUNT]
        for index in range(k_core.counts[FORCED_COUNT]):
            search.best[index] = k_core.forced[index]


@step
def _add_nearby_options(
    k_core: ShrinkingCore, search: _Search, size: int, limit: int, lists: NeighbourLists
) -> int:
    """Append to the `size` options the nodes still in the k-core, breadth first from the target.

    The search follows `lists`, and stops once there are more than `limit` options. Returns their
    number. The target itself is no option.
    """
    offsets = k_core.adjacency.offsets
    stamp = search.state[_STAMP]
    head = size
    node = search.state[_TARGET]
    search.is_option[node] = stamp
    while True:
        k_core.counts[WORK] += offsets[node + 1] - offsets[node]
        list_neighbours(k_core, node)
        for other in lists.nodes[offsets[node] : lists.ends[node]]:
            if search.is_option[other] != stamp and k_core.spare[other] >= 0:
                search.is_option[other] = stamp
                search.options[size] = other
                size += 1
        if head == size or size > limit:
            return size
        node = search.options[head]
        head += 1


@step
def _choose_forced_drop(
    k_core: ShrinkingCore, search: _Search, triggers: Array, weight: float, allowance: int
) -> int:
    """Try `triggers` and the nodes near the target, and return the best to force, or _NO_NODE.

    An option's score is, per edge that it costs, the supporters that the target loses plus `weight`
    for each node that drops.
    """
    counts = k_core.counts
    target = search.state[_TARGET]
    work_limit = counts[WORK] + allowance
    search.state[_STAMP] += 1
    stamp = search.state[_STAMP]
    size = np.int64(0)
    for trigger in triggers:
        if trigger != _NO_NODE and trigger != target:
            search.options[size] = trigger
            size += 1
    most_options = allowance // (_WORK_PER_OPTION_AND_K * counts[K])
    size = _add_nearby_options(k_core, search, size, most_options, k_core.in_lowest_shells)  # type: ignore[arg-type,assignment]
    chosen = _NO_NODE
    best_score = 0.0
    # The options that cost one edge go first, because they dominate all in their cascades.
    for wants_several_edges in range(2):
        for node in search.options[:size]:
            cost = spare_of(k_core, node) + 1
            is_affordable = 0 < cost < search.state[_BEST_COST] - counts[EDGES_SPENT]
            if not is_affordable or (cost > 1) != wants_several_edges:
                continue
            if search.is_dominated[node] == stamp:
                continue
            if counts[WORK] > work_limit and chosen != _NO_NODE:
                break
            spare_before = k_core.spare[target]
            dropped_before = counts[DROPPED_COUNT]
            force_out(k_core, node)
            _keep_if_best(k_core, search)
            supporters_lost = spare_before - k_core.spare[target]
            score = (supporters_lost + weight * (counts[DROPPED_COUNT] - dropped_before)) / cost
            if cost == 1:
                for other in k_core.dropped[dropped_before : counts[DROPPED_COUNT]]:
                    search.is_dominated[other] = stamp
            undo_forced_drops(k_core, counts[FORCED_COUNT] - 1)
            if score > best_score:
                chosen = node
                best_score = score
    return chosen


@step
def _search_greedily(
    k_core: ShrinkingCore, search: _Search, triggers: Array, allowance: int
) -> None:
    """Improve `search.best` by greedy runs, which force the best option again and again."""
    counts = k_core.counts
    state = search.state
    for weight in _DROPPED_NODE_WEIGHTS:
        work_limit = counts[WORK] + allowance
        while (
            state[_BEST_COST] > _LEAST_SEARCHED_COST and counts[EDGES_SPENT] + 1 < state[_BEST_COST]
        ):
            # Leave work for the choices to come, but never take so little as to see nothing.
            choices_left = state[_BEST_COST] - counts[EDGES_SPENT]
            if choices_left > _MOST_CHOICES_BUDGETED:
                choices_left = _MOST_CHOICES_BUDGETED
            node = _choose_forced_drop(k_core, search, triggers, weight, allowance // choices_left)
            if node == _NO_NODE or counts[WORK] > _CHOOSING_OVERRUN * work_limit:
                break
            force_out(k_core, node)
            if k_core.spare[state[_TARGET]] < 0:
                break
        undo_forced_drops(k_core, np.int64(0))  # type: ignore[arg-type]
        # An early forced drop may have been made needless by later ones.
        left_out = state[_BEST_LENGTH] - 1
        while left_out >= 0 and counts[WORK] < _SHORTENING_OVERRUN * work_limit:
            _try_best_without(k_core, search, left_out)
            left_out -= 1


@step
def _try_best_without(k_core: ShrinkingCore, search: _Search, left_out: int) -> None:
    """Replay the best sequence without the drop at one index, and keep the result if cheaper."""
    length = search.state[_BEST_LENGTH]
    sequence = search.buffer  # A copy, since `best` may change during the replay.
    for index in range(length):
        sequence[index] = search.best[index]
    for index in range(length):
        target_remains = k_core.spare[search.state[_TARGET]] >= 0
        if index != left_out and target_remains and spare_of(k_core, sequence[index]) >= 0:
            force_out(k_core, sequence[index])
            _keep_if_best(k_core, search)
    undo_forced_drops(k_core, np.int64(0))  # type: ignore[arg-type]


@step
def _search_exactly(k_core: ShrinkingCore, search: _Search, allowance: int) -> bool:
    """Try, depth first, every cheaper sequence in the target's component of the k-core.

    Returns whether the search was completed, which proves that `search.best` is optimal.
    """
    counts = k_core.counts
    work_limit = counts[WORK] + allowance
    search.state[_STAMP] += 1
    zero = np.int64(0)  # numba would compile a step again for a plain constant.
    most_options = np.int64(_LARGEST_EXACT_SEARCH)
    size = _add_nearby_options(k_core, search, zero, most_options, k_core.in_core)  # type: ignore[arg-type]
    if size > _LARGEST_EXACT_SEARCH:
        return False
    next_option = search.buffer  # Per depth, the index of the option to try next.
    next_option[0] = 0
    while counts[WORK] < work_limit:
        depth = counts[FORCED_COUNT]
        if next_option[depth] == size or counts[EDGES_SPENT] + 1 >= search.state[_BEST_COST]:
            if not depth:
                return True
            undo_forced_drops(k_core, depth - 1)
            continue
        node = search.options[next_option[depth]]
        next_option[depth] += 1
        counts[WORK] += 1
        cost = k_core.spare[node] + 1
        if 0 < cost < search.state[_BEST_COST] - counts[EDGES_SPENT]:
            force_out(k_core, node)
            _keep_if_best(k_core, search)
            next_option[depth + 1] = 0
    undo_forced_drops(k_core, zero)  # type: ignore[arg-type]
    return False


@step
def _write_witness(k_core: ShrinkingCore, search: _Search, edges: Array) -> None:
    """Replay the best sequence, and write to `edges` the edges that each forced drop removes."""
    offsets, neighbours = k_core.adjacency
    target = search.state[_TARGET]
    length = search.state[_BEST_LENGTH]
    search.best[length] = target
    written = 0
    for node in search.best[: length + 1]:
        cost = spare_of(k_core, node) + 1
        if cost <= 0:  # It has dropped already.
            continue
        end = written + cost
        for slot in range(offsets[node], offsets[node + 1]):
            other = np.int64(neighbours[slot])
            was_in_core = k_core.cores.core[other] >= k_core.counts[K]
            if written < end and was_in_core and spare_of(k_core, other) >= 0:  # type: ignore[arg-type]
                edges[written, 0] = node
                edges[written, 1] = other
                written += 1
        if node != target:
            force_out(k_core, node)
            if written == search.state[_BEST_COST]:
                break
    undo_forced_drops(k_core, np.int64(0))  # type: ignore[arg-type]
