"""Speeds up the insertion walk in huge shells, by visiting only the paths that decide it.

`walk` describes the full walk. Nodes are named by their position in the peeling order, and an edge
is followed only towards its later end. A rise in shell k can fail only at a *deficient* node, one
with fewer than k later neighbours.

A pruned walk has some deficient nodes as its *targets*. It visits only the nodes from which a path
leads to a target, and assumes that all others rise. A skipped node has no visited later neighbour,
or it would lead to a target too. So if the pruned walk fails, so does the full one. If it succeeds,
and every deficient node that the skipped nodes require is ensured by others, the rise is certain.
Otherwise the missing ones become targets too, and the walk is repeated.

No walk is needed if just one path leads from the new edge to some deficient node. Each node on that
path gains a single supporter, so the deficient one fails and evicts all the others. The same
argument spares a walk such paths on its way.

A set of deficient nodes is a row of 64-bit words. The last ones of each shell have a bit of their
own. The rest share bit 0, which nothing ever ensures.
"""

from typing import NamedTuple

import numpy as np

from coretui.measures.insertion.order import RISES, Order, deficient_positions
from coretui.measures.insertion.walk import (
    EVICTED,
    HEAP_SIZE,
    HIGHER_SHELL,
    LINK_COUNT,
    SEEN_COUNT,
    TENTATIVE,
    Walk,
    add_dependant,
    end_walk,
    gain_support,
    new_walk,
    pop_earliest,
    repeats_failed_walk,
    rule_out,
)
from coretui.runtime.kernel import Array, kernel, step

# The size limit of a set. More bits prune better, but every node stores four sets.
MOST_BITS = 512
# Sets are widened only for shells with at least this many nodes per deficient one. In the others,
# walks end long before they come to the shell's last deficient nodes.
NODES_PER_DEFICIENT = 32

_SHARED_BIT = 0
_NOT_DEFICIENT = -1
# Bit b of a set is bit `b & _BIT_IN_WORD` of word `b >> _WORD_SHIFT`.
_WORD_BITS = 64
_WORD_SHIFT = 6
_BIT_IN_WORD = _WORD_BITS - 1


# Each node has four sets of deficient nodes:
# those to which a path leads from the node, and the node itself if it is deficient;
_REACHES = 0
# those to which exactly one path leads, where the shared bit counts paths to any of its nodes;
_REACHES_ONCE = 1
# those whose rise would make the node rise, once it has one more supporter;
_REQUIRES = 2
# and those that would then rise with it.
_ENSURES = 3
_SETS_PER_NODE = 4

# A node looks for other paths only among so many queued ones, or a long walk would be quadratic.
_LONGEST_SCAN = 64


class Reachability(NamedTuple):
    """Which deficient nodes matter to each position."""

    order: Order
    bit: Array
    """The number of the node's bit in a set, or _NOT_DEFICIENT."""
    sets: Array
    """Indexed by position, word and kind of set, so that one cache miss fetches all four kinds."""


class PrunedWalk(NamedTuple):
    """One thread's scratch."""

    walk: Walk
    targets: Array
    requires: Array
    """The set that the rise being judged still depends on."""
    ensures: Array
    """The set that is known to rise with it."""
    granted: Array
    """The set that is assumed to rise, and so never becomes a target. Only the sweep has one."""
    steps: Array
    """A single entry: the work of all walks so far."""


def new_reachability(order: Order) -> Reachability:
    """Give the deficient nodes their bits and verdicts, and return sets for `sweep_pruned`."""
    deficient, rank = deficient_positions(order)
    order.verdict[deficient] = deficient  # A deficient node fails at its own position.
    shells = order.core[deficient]
    deficient_in_shell = np.bincount(shells)[shells]
    shell_size = np.bincount(order.core)[shells]
    is_rare = NODES_PER_DEFICIENT * deficient_in_shell <= shell_size
    bits_wanted = rank[is_rare].max(initial=0) + 2  # One for each rank from 0, and the shared bit.
    words = (min(bits_wanted, MOST_BITS) + _WORD_BITS - 1) // _WORD_BITS
    own_bit = rank + 1
    fits = own_bit < min(_WORD_BITS * words, MOST_BITS)
    bit = np.full(len(order.core), _NOT_DEFICIENT, np.int64)
    bit[deficient] = np.where(fits, own_bit, _SHARED_BIT)
    return Reachability(order, bit, _empty_sets(len(bit), words))


def _empty_sets(node_count: int, words: int) -> Array:
    """Return `Reachability.sets`, aligned so that no word's four sets span two cache lines."""
    size = node_count * words * _SETS_PER_NODE
    room = np.zeros(size + _SETS_PER_NODE, np.int64)
    first = -(room.ctypes.data // room.itemsize) % _SETS_PER_NODE
    return room[first : first + size].reshape(node_count, words, _SETS_PER_NODE)


def new_pruned_walk(reachability: Reachability) -> PrunedWalk:
    """Return the scratch for one thread's pruned walks."""
    words = reachability.sets.shape[1]
    targets, requires, ensures, granted = np.zeros((4, words), np.int64)
    steps = np.zeros(1, np.int64)
    return PrunedWalk(new_walk(reachability.order), targets, requires, ensures, granted, steps)


@kernel
def sweep_pruned(
    reachability: Reachability, pruned: PrunedWalk, remaining: int, allowance: int
) -> int:
    """Fill in sets and verdicts backwards from `remaining`, until the allowance of steps is spent.

    Returns how many positions still remain.
    """
    order = reachability.order
    limit = pruned.steps[0] + allowance
    while remaining and pruned.steps[0] <= limit:
        remaining -= 1
        u = remaining
        _inherit_sets(reachability, pruned, u)
        if reachability.bit[u] == _NOT_DEFICIENT:
            order.verdict[u] = _find_verdict(reachability, pruned, u)
    return remaining


@step
def _find_verdict(reachability: Reachability, pruned: PrunedWalk, u: int) -> int:
    """Return the verdict of a node that is not deficient, and sharpen the sets that it inherited.

    A node with just one path to a deficient node cannot rise alone. It is walked all the same, with
    such nodes granted, so that its pairs and its earlier neighbours have less left to prove.
    """
    sets = reachability.sets
    any_granted = 0
    for word in range(len(pruned.targets)):
        pruned.granted[word] = _without_shared_bit(sets[u, word, _REACHES_ONCE], word)
        any_granted |= pruned.granted[word]
    verdict = _walk_until_certain(reachability, pruned, u, HIGHER_SHELL)
    if verdict == RISES:
        for word in range(len(pruned.targets)):
            sets[u, word, _REQUIRES] = pruned.requires[word] & ~pruned.ensures[word]
            sets[u, word, _ENSURES] = pruned.ensures[word]
    _clear(pruned.granted)
    if any_granted:
        return len(sets)  # This horizon rules out no pair, but _REACHES_ONCE does that instead.
    return verdict


@step
def has_lone_path(reachability: Reachability, u: int, v: int) -> bool:
    """Return whether two positions of one shell have just one path to some deficient node."""
    sets = reachability.sets
    lone = 0
    for word in range(sets.shape[1]):
        lone |= sets[u, word, _REACHES_ONCE] & ~sets[v, word, _REACHES]
        lone |= sets[v, word, _REACHES_ONCE] & ~sets[u, word, _REACHES]
    return lone != 0


@step
def rise_together(reachability: Reachability, pruned: PrunedWalk, u: int, v: int) -> bool:
    """Return whether an edge raises the positions u < v of one shell, where u is not deficient."""
    sets = reachability.sets
    for word in range(len(pruned.targets)):
        pruned.requires[word] = sets[u, word, _REQUIRES] | sets[v, word, _REQUIRES]
        pruned.ensures[word] = sets[u, word, _ENSURES] | sets[v, word, _ENSURES]
    return _walk_until_certain(reachability, pruned, u, v) == RISES


@step
def _inherit_sets(reachability: Reachability, pruned: PrunedWalk, u: int) -> None:
    """Make u's sets from those of its later neighbours, and copy the last two to the scratch."""
    order = reachability.order
    sets = reachability.sets
    bit = reachability.bit[u]
    for word in range(len(pruned.targets)):
        own = 0
        if bit >> _WORD_SHIFT == word:
            own = 1 << (bit & _BIT_IN_WORD)
        reaches = once = own
        requires = ensures = 0
        for later in order.later[order.offsets[u] : order.offsets[u + 1]]:
            once &= ~sets[later, word, _REACHES]
            once |= sets[later, word, _REACHES_ONCE] & ~reaches
            reaches |= sets[later, word, _REACHES]
            requires |= sets[later, word, _REQUIRES]
            ensures |= sets[later, word, _ENSURES]
        if bit != _NOT_DEFICIENT:
            requires = own
            ensures = 0
        sets[u, word, _REACHES] = reaches
        sets[u, word, _REACHES_ONCE] = once
        sets[u, word, _REQUIRES] = pruned.requires[word] = requires & ~ensures
        sets[u, word, _ENSURES] = pruned.ensures[word] = ensures


@step
def _walk_until_certain(reachability: Reachability, pruned: PrunedWalk, u: int, v: int) -> int:
    """Walk with ever more targets until the answer is certain, and return RISES or the horizon.

    It starts from `requires` and `ensures` in the scratch, and leaves there those of the last walk.
    Skipped nodes require no target, so each round adds a new one, and the loop ends.
    """
    _clear(pruned.targets)
    verdict = RISES
    while verdict == RISES and _add_missing_targets(pruned):
        verdict = _walk_to_targets(reachability, pruned, u, v)
        _clear(pruned.requires)
        _clear(pruned.ensures)
        if verdict == RISES:
            _collect_assumptions(reachability, pruned, v)
        pruned.steps[0] += pruned.walk.sizes[SEEN_COUNT] + pruned.walk.sizes[LINK_COUNT]
        end_walk(pruned.walk, reachability.bit)
    return verdict


@step
def _add_missing_targets(pruned: PrunedWalk) -> bool:
    """Make targets of all that is required, unless ensured or granted. Say if there is any."""
    any_missing = 0
    for word in range(len(pruned.targets)):
        missing = pruned.requires[word] & ~(pruned.ensures[word] | pruned.granted[word])
        pruned.targets[word] |= missing
        any_missing |= missing
    return any_missing != 0


@step
def _walk_to_targets(reachability: Reachability, pruned: PrunedWalk, u: int, v: int) -> int:
    """Do what `walk_from` does for one edge, but skip the nodes that lead to no target."""
    order = reachability.order
    walk = pruned.walk
    first_skipped = RISES  # Beyond every position, while none is skipped.
    horizon = 0
    gain_support(order, walk, np.uint32(u))  # type: ignore[arg-type]
    if v != HIGHER_SHELL:
        if _leads_to_target(reachability, pruned, np.uint32(v)):  # type: ignore[arg-type]
            gain_support(order, walk, np.uint32(v))  # type: ignore[arg-type]
        else:
            first_skipped = v
    while walk.sizes[HEAP_SIZE]:
        position = pop_earliest(walk)
        may_rise = walk.support[position] > order.core[u]
        horizon = max(horizon, position)
        # A skipped node within the horizon of a failed walk may help, just as a queued one may.
        if order.verdict[position] < first_skipped and repeats_failed_walk(order, walk, position):
            may_rise = False
            horizon = max(horizon, order.verdict[position])
        elif may_rise and _starts_lone_path(reachability, pruned, position):
            may_rise = False
            horizon = len(order.core)  # Where the path ends is not known.
        if may_rise:
            walk.state[position] = TENTATIVE
            for later in order.later[order.offsets[position] : order.offsets[position + 1]]:
                if _leads_to_target(reachability, pruned, later):
                    gain_support(order, walk, later)
                    add_dependant(walk, later, position)
                elif later < first_skipped:
                    first_skipped = later
        else:
            rule_out(order, walk, position, u)
            if walk.state[u] != TENTATIVE or (v != HIGHER_SHELL and walk.state[v] >= EVICTED):
                return horizon
    return RISES


@step
def _starts_lone_path(reachability: Reachability, pruned: PrunedWalk, position: int) -> bool:
    """Return whether a node gained just one supporter, and has the only path left to some target.

    It must fail then. Only the queued nodes could have another path, since skipped ones have none.
    """
    walk = pruned.walk
    sets = reachability.sets
    gained = walk.support[position] - reachability.order.later_degree[position]
    if gained > 1 or walk.sizes[HEAP_SIZE] > _LONGEST_SCAN:
        return False
    for word in range(len(pruned.targets)):
        lone = _without_shared_bit(sets[position, word, _REACHES_ONCE], word) & pruned.targets[word]
        unscanned = walk.sizes[HEAP_SIZE]
        while lone and unscanned:
            unscanned -= 1
            lone &= ~sets[walk.heap[unscanned], word, _REACHES]
        if lone:
            return True
    return False


@step
def _without_shared_bit(bits: int, word: int) -> int:
    """Return one word of a set without the shared bit, for whose nodes horizons serve better."""
    if word == 0:
        return bits & ~(1 << _SHARED_BIT)
    return bits


@step
def _collect_assumptions(reachability: Reachability, pruned: PrunedWalk, v: int) -> None:
    """Gather what a successful walk took for granted, and what it showed to rise.

    The first goes to `requires` in the scratch, and the second to `ensures`.
    """
    order = reachability.order
    walk = pruned.walk
    if v != HIGHER_SHELL and walk.state[v] != TENTATIVE:  # v itself was skipped.
        _merge_sets_of(reachability, pruned, np.uint32(v))  # type: ignore[arg-type]
    for position in walk.seen[: walk.sizes[SEEN_COUNT]]:
        if walk.state[position] != TENTATIVE:
            continue
        bit = reachability.bit[position]
        if bit > _SHARED_BIT:
            pruned.ensures[bit >> _WORD_SHIFT] |= 1 << (bit & _BIT_IN_WORD)
        for later in order.later[order.offsets[position] : order.offsets[position + 1]]:
            if not _leads_to_target(reachability, pruned, later):
                _merge_sets_of(reachability, pruned, later)
    for position in walk.seen[: walk.sizes[SEEN_COUNT]]:
        if walk.state[position] == TENTATIVE and _requires_no_more(reachability, pruned, position):
            _merge_sets_of(reachability, pruned, position)


@step
def _requires_no_more(reachability: Reachability, pruned: PrunedWalk, position: int) -> bool:
    """Return whether all that a node requires is ensured or granted in the scratch."""
    for word in range(len(pruned.targets)):
        settled = pruned.ensures[word] | pruned.granted[word]
        if reachability.sets[position, word, _REQUIRES] & ~settled:
            return False
    return True


@step
def _merge_sets_of(reachability: Reachability, pruned: PrunedWalk, position: int) -> None:
    """Add to the scratch what a node requires and ensures, given a supporter that rises."""
    for word in range(len(pruned.targets)):
        pruned.requires[word] |= reachability.sets[position, word, _REQUIRES]
        pruned.ensures[word] |= reachability.sets[position, word, _ENSURES]


@step
def _leads_to_target(reachability: Reachability, pruned: PrunedWalk, position: int) -> bool:
    for word in range(len(pruned.targets)):
        if reachability.sets[position, word, _REACHES] & pruned.targets[word]:
            return True
    return False


@step
def _clear(words: Array) -> None:
    for word in range(len(words)):
        words[word] = 0
