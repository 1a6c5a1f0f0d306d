"""Finds, for the greedy start, a *bulk rise*: edges that raise a large part of a shell at once.

This helps where no few edges would gain much. A set of nodes of shell k rises as soon as each has
k + 1 neighbours in the set or higher. A node's *deficit* is how many it lacks. The later a node is
peeled the smaller that tends to be, so the sets tried are suffixes of the peeling order.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from coretui.runtime.kernel import Array
from coretui.whatif.planner.shell_graph import ShellGraph

# The suffixes start at these shares of the order, from the entire shell down to a small part.
_SUFFIX_STARTS = (0, 0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 0.95)
# Finding the edges for a set is slow, so only this many of the most promising sets get them.
_SETS_TRIED = 2

Partners = Callable[[int], Array]
"""Returns the nodes that a node may still be joined to."""


class BulkRise(NamedTuple):
    gain_per_edge: float
    edges: list[tuple[int, int]]
    """Pairs of node numbers."""


def find_bulk_rise(
    shell: ShellGraph, core: Array, partners: Partners, most_edges: int, best: BulkRise
) -> BulkRise:
    """Return a bulk rise of this shell that gains more per edge than `best`, or else `best`.

    `core` has the present core numbers of the full graph.
    """
    for in_set in _promising_sets(shell, most_edges, best.gain_per_edge):
        edges = _edges_to_raise(shell, core, partners, in_set, most_edges)
        gain = shell.value[in_set].sum()
        if edges and gain > best.gain_per_edge * len(edges):
            best = BulkRise(gain / len(edges), edges)
    return best


def _promising_sets(shell: ShellGraph, most_edges: int, gain_to_beat: float) -> list[Array]:
    """Return masks of the suffixes that could gain the most per edge, if above `gain_to_beat`."""
    size = len(shell.members)
    rated_sets = []
    for start in sorted({int(share * size) for share in _SUFFIX_STARTS}):
        in_set = np.zeros(size, bool)
        in_set[shell.cores.peel_order[start:]] = True
        gain = shell.value[in_set].sum()
        # At best, every edge serves both its ends.
        fewest_edges = (int(_deficits(shell, in_set).sum()) + 1) // 2
        if 0 < fewest_edges <= most_edges and gain > gain_to_beat * fewest_edges:
            rated_sets.append((gain / fewest_edges, in_set))
    rated_sets.sort(key=lambda rated: -rated[0])
    return [in_set for _, in_set in rated_sets[:_SETS_TRIED]]


def _deficits(shell: ShellGraph, in_set: Array) -> Array:
    """Return each member's deficit, which is 0 outside the set."""
    offsets, neighbours = shell.adjacency
    outsiders_before_slot = np.append(0, np.cumsum(~in_set[neighbours[: offsets[-1]]]))
    support = shell.cores.support - np.diff(outsiders_before_slot[offsets])
    return np.maximum(0, shell.cores.core + 1 - support) * in_set


def _edges_to_raise(
    shell: ShellGraph, core: Array, partners: Partners, in_set: Array, most_edges: int
) -> list[tuple[int, int]]:
    """Return edges that cover the set's deficits, or none if that takes over `most_edges`.

    Nodes with too few partners to cover their deficit are taken out of `in_set`.
    """
    gives_support = core > shell.cores.core[0]
    while True:
        gives_support[shell.members] = in_set
        deficits = _deficits(shell, in_set)
        if not 0 < deficits.sum() <= 2 * most_edges:
            return []
        lacking = np.flatnonzero(deficits)
        options = {}
        for node in shell.members[lacking].tolist():
            found = partners(node)
            options[node] = found[gives_support[found]]
        option_counts = np.array([len(found) for found in options.values()])
        cannot_rise = lacking[option_counts < deficits[lacking]]
        if not len(cannot_rise):
            break
        in_set[cannot_rise] = False
    deficit_by_node = np.zeros(len(core), np.int64)
    deficit_by_node[shell.members] = deficits
    edges = _match(options, deficit_by_node)
    return edges if len(edges) <= most_edges else []


def _match(options: dict[int, Array], deficit: Array) -> list[tuple[int, int]]:
    """Join each node to some of its options, until its deficit is covered. `deficit` is used up.

    Nodes with few options choose first. They prefer partners with a large deficit of their own.
    """
    edges: dict[tuple[int, int], None] = {}  # A set that keeps its order.
    for node in sorted(options, key=lambda node: len(options[node])):
        found = options[node]
        for other in found[np.argsort(-deficit[found], kind="stable")].tolist():
            if deficit[node] <= 0:
                break
            edge = (min(node, other), max(node, other))
            if edge not in edges:
                edges[edge] = None
                deficit[[node, other]] -= 1
    return list(edges)
