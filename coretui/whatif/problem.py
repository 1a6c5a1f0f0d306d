"""Defines what a method is given to choose its edits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from coretui.graph.simple import Graph
from coretui.measures.cores import Cores
from coretui.measures.removal import Removal
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.whatif.actions import Action
from coretui.whatif.edits import Edit, Trace, apply_and_log
from coretui.whatif.goals import Goal
from coretui.whatif.maintenance import LiveGraph
from coretui.whatif.pairs import Pairs


@dataclass(frozen=True)
class Problem:
    """The task of choosing at most `budget` edits of one action, for the highest score by `goal`.

    The user may have made *earlier edits*, on top of which the plan comes.
    """

    action: Action
    budget: int
    graph: Graph
    """The graph after the earlier edits."""
    cores: Cores
    """The core decomposition of `graph`."""
    before: Array
    """The core numbers before the earlier edits. The score is counted against these."""
    pairs: Pairs
    """The pairs that may be inserted."""
    removal: Callable[[], Removal]
    """Returns the removal measures of `graph`, which only some methods need."""
    measure: Callable[[str], Array]
    """Returns a column of `rank` for `graph`, by its name."""
    seed: int
    job: Job
    goal: Goal
    anchored: tuple[int, ...]
    """The nodes that earlier edits anchored. `graph` and `cores` treat them as any others."""
    removed: tuple[int, ...]
    """The nodes that earlier edits removed. They stay in `graph`, without edges."""

    def free_nodes(self) -> Array:
        """Return the nodes that are neither removed nor anchored yet."""
        return np.delete(np.arange(self.graph.node_count), [*self.removed, *self.anchored])

    def live_graph(self) -> LiveGraph:
        """Return a fresh, editable copy of the graph as the earlier edits left it."""
        live = LiveGraph(self.graph, self.cores)
        for node in self.removed:
            live.remove_node(node)
        for node in self.anchored:
            live.anchor(node)
        return live

    def scores(self, plan: Sequence[Edit]) -> Array:
        """Return what the plan has added to the score after 0, 1, 2, ... of its edits."""
        log, log_lengths = apply_and_log(self.live_graph(), plan, self.job)
        return Trace(self.graph, plan, self.before, log, log_lengths).scores(self.goal)
