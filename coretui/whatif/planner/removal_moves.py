"""The moves that drop nodes of one shell."""

import numpy as np

from coretui.measures.removal import Fall, find_coronas, new_fall, run_cascade
from coretui.runtime.kernel import Array, kernel
from coretui.whatif.maintenance import Live
from coretui.whatif.planner.shell import LONGEST_MOVE, Moves, Shell, no_moves


def find_drops(live: Live, shell: Shell, allowance: int) -> tuple[Moves, int]:
    """Every corona's exact gain, then that of stronger nodes while the allowance lasts.

    A node drops when it loses its Core Strength in edges. Also returns the work done.
    """
    coronas = find_coronas(shell.adjacency, shell.cores)
    spare = shell.cores.support - shell.cores.core
    stronger = np.flatnonzero(spare > 0)
    seeds = np.append(
        coronas.members[coronas.offsets[:-1]], stronger[np.argsort(spare[stronger], kind="stable")]
    )
    moves = no_moves(len(shell.members))
    work = _size_drops(live, shell, seeds.astype(np.uint32), new_fall(len(spare)), allowance, moves)
    return moves, work


@kernel
def _size_drops(
    live: Live, shell: Shell, seeds: Array, fall: Fall, allowance: int, moves: Moves
) -> int:
    offsets, neighbours = shell.adjacency
    work = 0
    for index in range(len(seeds)):
        seed = seeds[index]
        k = shell.cores.core[seed]
        cost = shell.cores.support[seed] - k + 1
        if cost > 1 and work > allowance:
            break
        size = run_cascade(shell.adjacency, shell.cores, seeds[index : index + 1], index, fall)
        for member in fall.fallen[:size]:
            moves.gain[seed] += shell.worth[member]
            work += offsets[member + 1] - offsets[member]
        moves.cost[seed] = cost
        # Cut from the weakest peers first: they may fall too, and save the remaining edges.
        cuts, spare = 0, 0
        cost = cost if cost < LONGEST_MOVE else LONGEST_MOVE
        while cuts < cost and spare < LONGEST_MOVE:
            for peer in neighbours[offsets[seed] : offsets[seed + 1]]:
                if cuts < cost and shell.cores.support[peer] == k + spare:
                    moves.others[seed, cuts] = shell.members[peer]
                    cuts += 1
            spare += 1
        node = shell.members[seed]
        for other in live.pool[live.start[node] : live.start[node] + live.degree[node]]:
            is_strong_peer = live.core[other] == k and live.support[other] >= k + LONGEST_MOVE
            if cuts < cost and (live.core[other] > k or is_strong_peer):
                moves.others[seed, cuts] = other
                cuts += 1
    return work
