"""What a method is given to choose its edits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from coretui.graph.simple import Graph
from coretui.measures.cores import Cores
from coretui.measures.removal import Removal
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.whatif.actions import Action
from coretui.whatif.edits import Edit, Trace, record_moves
from coretui.whatif.goals import Goal
from coretui.whatif.maintenance import LiveGraph
from coretui.whatif.pairs import Pairs


@dataclass(frozen=True)
class Problem:
    action: Action
    budget: int
    graph: Graph
    cores: Cores
    before: Array
    """What the score is counted against. It differs from `cores` after earlier edits."""
    pairs: Pairs
    removal: Callable[[], Removal]
    measure: Callable[[str], Array]
    """A column of `rank`, by name."""
    seed: int
    job: Job
    goal: Goal
    anchored: tuple[int, ...]
    """By earlier edits. `graph` and `cores` know nothing of these."""
    removed: tuple[int, ...]
    """By earlier edits. They are still in `graph`, without edges, and no edit may touch them."""

    def free_nodes(self) -> Array:
        """Those that an edit of a node may still take."""
        return np.delete(np.arange(self.graph.node_count), [*self.removed, *self.anchored])

    def live_graph(self) -> LiveGraph:
        """A fresh copy of the graph as the earlier edits left it."""
        live = LiveGraph(self.graph, self.cores)
        for node in self.removed:
            live.remove_node(node)
        for node in self.anchored:
            live.anchor(node)
        return live

    def scores(self, plan: Sequence[Edit]) -> Array:
        """What the plan has added to the score after each number of its edits, from 0."""
        moves, moved_by = record_moves(self.live_graph(), plan, self.job)
        return Trace(self.graph, plan, self.before, moves, moved_by).scores(self.goal)
