"""Finds which nodes get a higher core number when one edge is inserted.

The result is the paper's insertion dependency graph: it has the arc v -> u when (u, v) is a
candidate pair and inserting that edge raises K(u).

Terms
-----
position    A node's index in the peeling order. Most arrays here are indexed by position.
u, v, k     The new edge's earlier end, its later end, and the core number of u.
rise        To go from core number k to k + 1. Only nodes of u's shell can, and none without u.
tight       A node with exactly k neighbours later in the peeling order. No node has more.
deficient   A node with fewer than k later neighbours. One new edge to a later node cannot raise it.
walk        The search that peels u's shell again from u onwards, to see who rises.
step        The unit of work: one node or edge visited. Choices go by steps, never by the clock.
promotable  A node that rises if it gets an edge to a higher shell, to whichever node.
verdict     The result of a node's walk for such an edge: RISES, or else a horizon.
horizon     The last position that had a part in a walk's failure. An edge from u to a node beyond
            u's horizon raises nobody.
judge       To decide for a pair which of its two ends rise.

If v is in a higher shell, u rises if it is promotable, and v does not. If the two share a shell,
both rise or neither. So the verdicts are found first (`verdicts`), and they settle most pairs.
The remaining pairs, all within one shell, go to one of three judges (`judge`).

Which judge runs when
---------------------
All three give the same answers, and differ only in speed. The last two are compiled only if a
graph needs them.

1. The full walk (`walk`) is the default. `sweep` finds the verdicts with it, and also bit sets that
   prove many rises without any walk.
2. The pruned walk (`pruned_walk`) takes over if that sweep exceeds its allowance of steps, as it
   does in one huge shell, and a sweep by pruned walks then finishes first. It works in a peeling
   order of its own (`deficient_first`).
3. Halving (`pair_halving`) is tried if a sample of the pairs shows that walks are still long, as in
   a lattice. It judges all pairs together, and gives up if it proves slower than the walks.

From pairs to strengths
-----------------------
`dependencies` counts the arcs among the candidates that were drawn in each trial. `exact` gives the
mean of those counts over infinitely many trials, from each pair's chance to be drawn (`chances`).
"""

from coretui.runtime.on_demand import load_on_demand

load_on_demand(__name__, "chances", "exact")
