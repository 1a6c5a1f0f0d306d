"""Raising a large part of a shell at once, where no few edges would gain much.

A set of a shell's nodes rises as soon as each has k + 1 neighbours in the set or higher. The
later a node is peeled the less it lacks, so the sets tried are the ends of the peeling order.
"""

from collections.abc import Callable

import numpy as np

from coretui.runtime.kernel import Array
from coretui.whatif.planner.shell import Shell

_STARTS = (0, 0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 0.95)
_SETS_TRIED = 2


def find_shell_lift(
    shell: Shell, core: Array, partners: Callable[[int], Array], room: int, to_beat: float
) -> tuple[float, list[tuple[int, int]]]:
    """The best gain per edge found above `to_beat` within `room` edges, and its pairs of nodes.

    `partners` gives the nodes that one may still be joined to.
    """
    size = len(shell.members)
    prospects = []
    for start in sorted({int(share * size) for share in _STARTS}):
        inside = np.zeros(size, bool)
        inside[shell.cores.peel_order[start:]] = True
        fewest = (int(_lack(shell, inside).sum()) + 1) // 2  # An edge may serve both its ends.
        if 0 < fewest <= room and shell.worth[inside].sum() > to_beat * fewest:
            prospects.append((-shell.worth[inside].sum() / fewest, start, inside))
    best: tuple[float, list[tuple[int, int]]] = to_beat, []
    for _, _, inside in sorted(prospects, key=lambda prospect: prospect[:2])[:_SETS_TRIED]:
        pairs = _supply(shell, core, partners, inside, room)
        if pairs and shell.worth[inside].sum() > best[0] * len(pairs):
            best = shell.worth[inside].sum() / len(pairs), pairs
    return best


def _lack(shell: Shell, inside: Array) -> Array:
    """How many more neighbours each node of the set needs."""
    offsets, neighbours = shell.adjacency
    outside_so_far = np.append(0, np.cumsum(~inside[neighbours[: offsets[-1]]]))
    support = shell.cores.support - np.diff(outside_so_far[offsets])
    return np.maximum(0, shell.cores.core + 1 - support) * inside


def _supply(
    shell: Shell, core: Array, partners: Callable[[int], Array], inside: Array, room: int
) -> list[tuple[int, int]]:
    """Edges that make up what is lacking. Nodes with too few partners leave `inside`."""
    members, k = shell.members, shell.cores.core[0]
    helps = core > k
    while True:
        helps[members] = inside
        needy = np.flatnonzero(lack := _lack(shell, inside))
        if not 0 < lack.sum() <= 2 * room:
            return []
        options = {
            node: (found := partners(node))[helps[found]] for node in members[needy].tolist()
        }
        hopeless = needy[[len(found) for found in options.values()] < lack[needy]]
        if not len(hopeless):
            break
        inside[hopeless] = False
    wants = np.zeros(len(core), np.int64)
    wants[members] = lack
    pairs: dict[tuple[int, int], None] = {}
    for node in sorted(options, key=lambda node: len(options[node])):
        found = options[node]
        for other in found[np.argsort(-wants[found], kind="stable")].tolist():
            if wants[node] <= 0:
                break
            if (pair := (min(node, other), max(node, other))) not in pairs:
                pairs[pair] = None
                wants[[node, other]] -= 1
    return list(pairs) if len(pairs) <= room else []
