"""Finds, for the greedy start, the removals of edges that drop nodes of one shell.

A node of shell k drops when it loses support - k + 1 of its edges to supporters, which is its Core
Strength. The gain is the value of the cascade that follows. A *corona* is a connected set of nodes
with no support to spare. They all drop together, so one of them stands for the rest.
"""

import numpy as np

from coretui.measures.removal import CascadeScratch, find_coronas, new_cascade_scratch, run_cascade
from coretui.runtime.kernel import Array, kernel, step
from coretui.whatif.maintenance import LiveArrays
from coretui.whatif.planner.shell_graph import LONGEST_MOVE, ShellGraph, ShellMoves, no_moves


def find_removal_moves(
    live: LiveArrays, shell: ShellGraph, allowance: int
) -> tuple[ShellMoves, int]:
    """Return the shell's moves, and the work that it took to find them, in array steps.

    Every corona gets a move. The other nodes, weakest first, get one while the allowance lasts.
    """
    coronas = find_coronas(shell.adjacency, shell.cores)
    one_per_corona = coronas.members[coronas.offsets[:-1]]
    spare_support = shell.cores.support - shell.cores.core
    stronger = np.flatnonzero(spare_support > 0)
    stronger = stronger[np.argsort(spare_support[stronger], kind="stable")]
    targets = np.append(one_per_corona, stronger).astype(np.uint32)
    size = len(shell.members)
    moves = no_moves(size)
    work = _fill_moves(live, shell, targets, new_cascade_scratch(size), allowance, moves)
    return moves, work


@step
def _choose_edges(live: LiveArrays, shell: ShellGraph, target: int, moves: ShellMoves) -> None:
    """Choose which supporters to cut the target from, and write them to its move.

    The weakest members of its shell come first: they may drop too, and save the remaining edges.
    """
    offsets, neighbours = shell.adjacency
    k = shell.cores.core[target]
    wanted = moves.cost[target] if moves.cost[target] < LONGEST_MOVE else LONGEST_MOVE
    chosen = 0
    for spare_support in range(LONGEST_MOVE):
        if chosen == wanted:
            break
        for peer in neighbours[offsets[target] : offsets[target + 1]]:
            if chosen < wanted and shell.cores.support[peer] == k + spare_support:
                moves.far_ends[target, chosen] = shell.members[peer]
                chosen += 1
    node = shell.members[target]
    for other in live.pool[live.start[node] : live.start[node] + live.degree[node]]:
        is_strong_peer = live.core[other] == k and live.support[other] >= k + LONGEST_MOVE
        if chosen < wanted and (live.core[other] > k or is_strong_peer):
            moves.far_ends[target, chosen] = other
            chosen += 1


@kernel
def _fill_moves(
    live: LiveArrays,
    shell: ShellGraph,
    targets: Array,
    cascade: CascadeScratch,
    allowance: int,
    moves: ShellMoves,
) -> int:
    """Run the cascade from each target in turn, and write down its move. Return the work."""
    offsets = shell.adjacency.offsets
    work = 0
    for index in range(len(targets)):
        target = targets[index]
        cost = shell.cores.support[target] - shell.cores.core[target] + 1
        if cost > 1 and work > allowance:
            break
        size = run_cascade(shell.adjacency, shell.cores, targets[index : index + 1], index, cascade)
        for member in cascade.dropped[:size]:
            moves.gain[target] += shell.value[member]
            work += offsets[member + 1] - offsets[member]
        moves.cost[target] = cost
        _choose_edges(live, shell, target, moves)
    return work
