"""Defines the plan that the local search works on, and what guides its random choices."""

from typing import NamedTuple

from coretui.runtime.kernel import Array, step
from coretui.runtime.streams import below, uniform
from coretui.whatif.edits import NO_NODE
from coretui.whatif.maintenance import as_int64
from coretui.whatif.pairs import Pairs
from coretui.whatif.planner.trial_edits import apply_edit
from coretui.whatif.planner.trial_graph import MAKE, REMOVE, REMOVE_NODE, TrialGraph, is_free

NO_NODE_64 = as_int64(NO_NODE)
"""NO_NODE as an argument of steps, which numba would compile again for a plain constant."""
DRAW_WORK = 12
"""The work that is charged for drawing one node at random."""
# How often to draw in search of a neighbour that can move. Each draw costs work.
_NEIGHBOUR_DRAWS = 6


class Draft(NamedTuple):
    """The plan whose edits are at present made on the trial graph."""

    rows: Array
    """A row for each edit: its two nodes, or one node and NO_NODE."""
    is_made: Array
    """False for a row that the present trial has undone. Between trials, all are True."""
    size: Array
    """A single number: how many rows are in use."""


class Guide(NamedTuple):
    """What the search knows about where to look for moves, with its random stream."""

    merit: Array
    """For each node, the gain per edit that a move at it has lately shown."""
    by_merit: Array
    """The nodes at which a move may start, the most promising first."""
    by_level: Array
    """All nodes, from the highest level down."""
    pairs: Pairs
    stream: Array
    group: Array
    """Scratch for the nodes that one move raises together."""


@step
def add_edit(graph: TrialGraph, draft: Draft, u: int, v: int) -> None:
    """Append an edit to the draft, and make it on the graph."""
    row = draft.size[0]
    draft.rows[row, 0] = u
    draft.rows[row, 1] = v
    draft.is_made[row] = True
    draft.size[0] += 1
    apply_edit(graph, u, v, MAKE)


@step
def can_move(graph: TrialGraph, node: int) -> bool:
    """Return whether the node's level can still change in the direction that the edits work in."""
    if graph.kind == REMOVE or graph.kind == REMOVE_NODE:
        return is_free(graph, node) and graph.level[node] > graph.lowest_level
    return is_free(graph, node) and graph.level[node] < graph.nodes[node].ceiling


@step
def draw_favouring_first(guide: Guide, nodes: Array) -> int:
    """Draw one of the nodes with a log-uniform index.

    The first node is as likely as the next two together, and as the four after those.
    """
    index = int((len(nodes) + 1) ** uniform(guide.stream)) - 1
    return int(nodes[index])


@step
def draw_neighbour(graph: TrialGraph, guide: Guide, node: int) -> int:
    """Draw a neighbour: one that can move, if a few draws find such a one.

    A node without neighbours gives itself.
    """
    found = node
    degree = graph.lists.degree[node]
    for _ in range(min(degree, _NEIGHBOUR_DRAWS)):
        graph.counters[0].work += DRAW_WORK
        slot = graph.lists.start[node] + below(guide.stream, degree)
        found = as_int64(graph.lists.pool[slot])
        if can_move(graph, found):
            break
    return found
