"""Says which pairs a plan may join: those of `whatif/pairs.py`, across the sides if there are two.

In a two-mode graph, two nodes with a common neighbour are on the same side. The nearest pairs that
could be joined there are at distance 3, and they take the place of those at distance 2.
"""

from typing import NamedTuple

import numpy as np

from coretui.runtime.kernel import Array, step
from coretui.whatif.pairs import (
    ANY,
    LISTED,
    Pairs,
    PartnerScratch,
    is_pair,
    list_partners,
    new_partner_scratch,
)


class Allowed(NamedTuple):
    """The rule for which pairs may be joined, with scratch for listing a node's partners."""

    pairs: Pairs
    is_left: Array
    """The left side of a two-mode graph. For any other graph this is empty."""
    scratch: PartnerScratch
    listed: Array
    """The partners that were listed last."""


def new_allowed(pairs: Pairs, is_left: Array | None) -> Allowed:
    scratch = new_partner_scratch(pairs)
    sides = np.empty(0, bool) if is_left is None else is_left.copy()
    return Allowed(pairs, sides, scratch, np.empty_like(scratch.partners))


@step
def allows_any(allowed: Allowed) -> bool:
    """Say whether distance does not matter. Partners are then too many to list, and are drawn."""
    return allowed.pairs.common_needed == ANY


@step
def is_allowed_among_any(allowed: Allowed, node: int, other: int) -> tuple[bool, int]:
    """Say whether a pair may be joined where distance does not matter, and return the work too."""
    if len(allowed.is_left) and allowed.is_left[node] == allowed.is_left[other]:
        return False, 1
    return is_pair(allowed.pairs, node, other)


@step
def list_allowed(allowed: Allowed, node: int) -> tuple[int, int]:
    """List the node's partners in `allowed.listed`. Return their count and the work."""
    size, work = list_partners(allowed.pairs, allowed.scratch, node)
    if len(allowed.is_left) and allowed.pairs.common_needed != LISTED:
        further, more_work = _one_step_further(allowed, node, size)
        return further, work + more_work
    for at in range(size):
        allowed.listed[at] = allowed.scratch.partners[at]
    return size, work


@step
def _one_step_further(allowed: Allowed, node: int, size: int) -> tuple[int, int]:
    """List the nodes at distance 3, given the `size` at distance 2 in the scratch."""
    offsets, neighbours = allowed.pairs.adjacency
    is_seen = allowed.scratch.common_count  # It is all 0 between calls.
    for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
        is_seen[neighbour] = 1
    count = 0
    work = 0
    for middle in allowed.scratch.partners[:size]:
        work += offsets[middle + 1] - offsets[middle]
        for other in neighbours[offsets[middle] : offsets[middle + 1]]:
            allowed.listed[count] = other  # Kept only if the count grows: faster than a branch.
            count += is_seen[other] == 0
            is_seen[other] = 1
    for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
        is_seen[neighbour] = 0
    for other in allowed.listed[:count]:
        is_seen[other] = 0
    return count, work
