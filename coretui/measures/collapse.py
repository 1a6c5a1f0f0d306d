"""How few edges would drop a node. NP-hard, so the answer is an upper bound with its proof.

A node with exposure costs 1. For any other, greedy runs look for a cheap sequence of forced drops
(see `forced_drops`), and where its part of the k-core is small, an exact search follows.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency
from coretui.measures.cores import Cores, core_strength
from coretui.measures.forced_drops import (
    DEPTH,
    FALLEN,
    SPENT,
    WORK,
    K,
    Lists,
    ShrinkingCore,
    force_out,
    list_neighbours,
    new_shrinking_core,
    restore,
    spare_of,
)
from coretui.measures.removal import NO_CORONA, Removal, find_triggers
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

# Per node, in edges looked at, so that any machine gets the same answer. Cascades cost about k².
_ALLOWANCE, _ALLOWANCE_PER_K_SQUARED = 60_000, 1_500
_LARGEST_CASCADES_TRIED = 6
_LARGEST_EXACT_SEARCH = 200
# How much each greedy run values a fallen node that is no supporter of the target.
_BYSTANDER_WEIGHTS = (0.02, 5.0, 0.3)


class Collapse(NamedTuple):
    """Per node asked about."""

    nodes: Array
    cost: Array
    """0 for a node of core 0, which cannot drop."""
    optimal: Array
    starts: Array
    edges: Array

    def witness(self, row: int) -> Array:
        """The (cost, 2) edges that drop the node in this row."""
        return self.edges[self.starts[row] : self.starts[row] + self.cost[row]]


class _Hints(NamedTuple):
    trigger: Array
    """Per node, a vulnerable node that takes it along, or -1."""
    giants: Array
    """Per shell, a member of each of the coronas with the largest cascades, padded with -1."""


class _Search(NamedTuple):
    target: Array
    """One entry each: the node, the cost of `best`, its length, and the last stamp used."""
    best: Array
    trial: Array
    region: Array
    in_region: Array
    covered: Array
    """Stamps: nodes listed in `region`, and nodes that a cheapest forced drop took along."""


_NODE, _COST, _LENGTH, _STAMP = range(4)


def find_collapses(
    adjacency: Adjacency,
    cores: Cores,
    removal: Removal,
    nodes: Array,
    job: Job,
    arrived: Callable[[Collapse, Array], object] = lambda *_: None,
) -> Collapse:
    """`arrived` is told of the result's rows as they are finished, on any thread."""
    room = core_strength(cores)[nodes].astype(np.int64)
    result = Collapse(
        nodes.astype(np.int64),
        np.zeros(len(nodes), np.int64),
        np.zeros(len(nodes), bool),
        np.cumsum(room) - room,
        np.empty((room.sum(), 2), np.int32),
    )
    hints = _Hints(find_triggers(adjacency, cores, removal, job), _giants(cores, removal))
    rows = np.argsort(cores.core[nodes], kind="stable")  # One k after another reuses `spare`.
    size = len(cores.core) + _LARGEST_CASCADES_TRIED + 1

    def work(scratch: tuple[ShrinkingCore, _Search], start: int, stop: int) -> None:
        _collapse(*scratch, hints, rows[start:stop], result)
        arrived(result, rows[start:stop])

    job.with_scratch(
        "collapsing",
        len(rows),
        lambda: (new_shrinking_core(adjacency, cores), _Search(*np.zeros((6, size), np.int64))),
        work,
        largest_chunk=64,
    )
    return result


def _giants(cores: Cores, removal: Removal) -> Array:
    coronas = removal.coronas
    members = coronas.members[coronas.offsets[:-1]].astype(np.int64)
    members = members[np.lexsort((-coronas.cascade_size, cores.core[members]))]
    shells = cores.core[members]
    place = np.arange(len(members)) - np.searchsorted(shells, shells)
    giants = np.full((int(cores.core.max()) + 1, _LARGEST_CASCADES_TRIED), NO_CORONA, np.int64)
    kept = place < _LARGEST_CASCADES_TRIED
    giants[shells[kept], place[kept]] = members[kept]
    return giants


@step
def _note_if_best(k_core: ShrinkingCore, search: _Search) -> None:
    """The forced drops so far, and then the target's own, are always a solution."""
    left = k_core.spare[search.target[_NODE]] + 1
    cost = k_core.counts[SPENT] + (left if left > 0 else 0)
    if cost < search.target[_COST]:
        search.target[_COST], search.target[_LENGTH] = cost, k_core.counts[DEPTH]
        for index in range(k_core.counts[DEPTH]):
            search.best[index] = k_core.forced[index]


@step
def _survey(k_core: ShrinkingCore, search: _Search, size: int, most: int, lists: Lists) -> int:
    """Add standing nodes to `region`, outwards from the target along `lists`.

    Returns its new size, which stops just past `most`. The target itself is not listed.
    """
    offsets = k_core.adjacency.offsets
    stamp, head, node = search.target[_STAMP], size, search.target[_NODE]
    search.in_region[node] = stamp
    while True:
        k_core.counts[WORK] += offsets[node + 1] - offsets[node]
        list_neighbours(k_core, node)
        for other in lists.nodes[offsets[node] : lists.ends[node]]:
            if search.in_region[other] != stamp and k_core.spare[other] >= 0:
                search.in_region[other], search.region[size] = stamp, other
                size += 1
        if head == size or size > most:
            return size
        node = search.region[head]
        head += 1


@step
def _best_forced_drop(
    k_core: ShrinkingCore, search: _Search, giants: Array, weight: float, allowance: int
) -> int:
    """The node nearby that takes most from the target per edge, or -1."""
    counts, target, limit = k_core.counts, search.target[_NODE], k_core.counts[WORK] + allowance
    search.target[_STAMP] += 1
    stamp, size = search.target[_STAMP], np.int64(0)
    for giant in giants:
        search.region[size] = giant
        size += giant >= 0 and giant != target
    size = _survey(k_core, search, size, allowance // (30 * counts[K]), k_core.near)  # type: ignore[arg-type,assignment]
    chosen, top_score = -1, 0.0
    for dear in range(2):  # Single edges first: they rule out all that they take along.
        for node in search.region[:size]:
            cost = spare_of(k_core, node) + 1
            is_affordable = 0 < cost < search.target[_COST] - counts[SPENT]
            if not is_affordable or (cost > 1) != dear or search.covered[node] == stamp:
                continue
            if counts[WORK] > limit and chosen >= 0:
                break
            spare, before = k_core.spare[target], counts[FALLEN]
            force_out(k_core, node)
            _note_if_best(k_core, search)
            score = (spare - k_core.spare[target] + weight * (counts[FALLEN] - before)) / cost
            for other in k_core.fallen[before : before if dear else counts[FALLEN]]:
                search.covered[other] = stamp
            restore(k_core, counts[DEPTH] - 1)
            if score > top_score:
                chosen, top_score = node, score
    return chosen


@step
def _replay(k_core: ShrinkingCore, search: _Search, sequence: Array, skipped: int) -> None:
    for index in range(len(sequence)):
        is_standing = k_core.spare[search.target[_NODE]] >= 0
        if index != skipped and is_standing and spare_of(k_core, sequence[index]) >= 0:
            force_out(k_core, sequence[index])
            _note_if_best(k_core, search)


@step
def _search_greedily(k_core: ShrinkingCore, search: _Search, giants: Array, allowance: int) -> None:
    counts, target, start = k_core.counts, search.target[_NODE], np.int64(0)
    for weight in _BYSTANDER_WEIGHTS:
        limit = counts[WORK] + allowance
        while search.target[_COST] > 2 and counts[SPENT] + 1 < search.target[_COST]:
            # Sparing enough for the steps to come, but never so little as to see nothing.
            steps = search.target[_COST] - counts[SPENT]
            share = allowance // (steps if steps < 6 else 6)
            node = _best_forced_drop(k_core, search, giants, weight, share)
            if node < 0 or counts[WORK] > 2 * limit:
                break
            force_out(k_core, node)
            if k_core.spare[target] < 0:
                break
        restore(k_core, start)  # type: ignore[arg-type]
        # An early forced drop may have been made needless by later ones.
        skipped = search.target[_LENGTH] - 1
        while skipped >= 0 and counts[WORK] < 3 * limit:
            length = search.target[_LENGTH]
            for index in range(length):
                search.trial[index] = search.best[index]
            _replay(k_core, search, search.trial[:length], skipped)
            restore(k_core, start)  # type: ignore[arg-type]
            skipped -= 1


@step
def _search_exactly(k_core: ShrinkingCore, search: _Search, allowance: int) -> bool:
    """Try every cheaper sequence in the target's part of the k-core. False if that is too much."""
    counts, limit, start = k_core.counts, k_core.counts[WORK] + allowance, np.int64(0)
    search.target[_STAMP] += 1
    size = _survey(k_core, search, start, np.int64(_LARGEST_EXACT_SEARCH), k_core.inner)  # type: ignore[arg-type]
    if size > _LARGEST_EXACT_SEARCH:
        return False
    next_index = search.trial
    next_index[0] = 0
    while counts[WORK] < limit:
        depth = counts[DEPTH]
        if next_index[depth] == size or counts[SPENT] + 1 >= search.target[_COST]:
            if not depth:
                return True
            restore(k_core, depth - 1)
            continue
        node = search.region[next_index[depth]]
        next_index[depth] += 1
        counts[WORK] += 1
        if 0 < k_core.spare[node] + 1 < search.target[_COST] - counts[SPENT]:
            force_out(k_core, node)
            _note_if_best(k_core, search)
            next_index[depth + 1] = 0
    restore(k_core, start)  # type: ignore[arg-type]
    return False


@step
def _write_witness(k_core: ShrinkingCore, search: _Search, edges: Array) -> None:
    offsets, neighbours = k_core.adjacency
    search.best[search.target[_LENGTH]] = search.target[_NODE]
    written = 0
    for node in search.best[: search.target[_LENGTH] + 1]:
        goal = written + spare_of(k_core, node) + 1
        if goal <= written:
            continue
        for slot in range(offsets[node], offsets[node + 1]):
            other = np.int64(neighbours[slot])
            in_core = k_core.cores.core[other] >= k_core.counts[K]
            if written < goal and in_core and spare_of(k_core, other) >= 0:  # type: ignore[arg-type]
                edges[written, 0], edges[written, 1] = node, other
                written += 1
        if node != search.target[_NODE]:
            force_out(k_core, node)
            if written == search.target[_COST]:
                break
    restore(k_core, np.int64(0))  # type: ignore[arg-type]


@kernel
def _collapse(
    k_core: ShrinkingCore, search: _Search, hints: _Hints, rows: Array, result: Collapse
) -> None:
    for row in rows:
        node = result.nodes[row]
        k = np.int64(k_core.cores.core[node])
        if k == 0:
            continue
        k_core.counts[K], k_core.counts[WORK] = k, 0
        strength = spare_of(k_core, node) + 1
        search.target[_NODE], search.target[_COST], search.target[_LENGTH] = node, strength, 0
        is_proven = True
        if strength > 1 and hints.trigger[node] >= 0:
            search.target[_COST], search.target[_LENGTH], search.best[0] = 1, 1, hints.trigger[node]
        elif strength > 2:
            allowance = _ALLOWANCE + _ALLOWANCE_PER_K_SQUARED * k * k
            _search_greedily(k_core, search, hints.giants[k], allowance)  # type: ignore[arg-type]
            is_proven = search.target[_COST] == 2 or _search_exactly(k_core, search, allowance)  # type: ignore[arg-type]
        result.cost[row] = search.target[_COST]
        result.optimal[row] = is_proven or search.target[_COST] == 2
        _write_witness(k_core, search, result.edges[result.starts[row] :])
