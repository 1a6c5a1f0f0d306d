"""The user's edits and marks, with undo. Nodes go by their numbers in the original graph."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from coretui.graph.simple import Graph
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array
from coretui.whatif.edits import Edit, EditList

_MOST_STEPS = 500


@dataclass(frozen=True, eq=False)
class Step:
    edits: tuple[Edit, ...] = ()
    """All that there are after it."""
    flipped: Array = field(default_factory=lambda: np.empty(0, np.int64))
    """The nodes that it marked or unmarked."""


class History:
    def __init__(self, graph: Graph, steps: tuple[Step, ...] = (), now: int = 0) -> None:
        """The first step is the start, and cannot be undone."""
        self._graph = graph
        self.steps = steps or (Step(),)
        self.now = now
        self.marked = np.zeros(graph.node_count, bool)
        for step in self.steps[: now + 1]:
            self.marked[step.flipped] ^= True

    @property
    def edits(self) -> tuple[Edit, ...]:
        return self.steps[self.now].edits

    def can_step(self, direction: int) -> bool:
        return 0 <= self.now + direction < len(self.steps)

    def add(self, edits: Sequence[Edit]) -> None:
        """As one step. Raises InputError, and changes nothing, if one of them is not possible."""
        checked = EditList(self._graph, self.edits)
        for edit in edits:
            checked.add(edit.action, *edit.nodes)
        self.set_edits(checked.edits)

    def set_edits(self, edits: Sequence[Edit]) -> None:
        if tuple(edits) != self.edits:
            self._push(Step(tuple(edits)))

    def mark(self, nodes: Array | Sequence[int], is_marked: bool = True) -> None:
        flipped = np.asarray(nodes, np.int64)
        if len(flipped := np.unique(flipped[self.marked[flipped] != is_marked])):
            self.marked[flipped] = is_marked
            self._push(Step(self.edits, flipped))

    def step(self, direction: int) -> str:
        """Undo for -1, redo for 1. Returns what there is now of that which changed."""
        crossed = self.steps[self.now + (direction > 0)]
        self.now += direction
        self.marked[crossed.flipped] ^= True
        if len(crossed.flipped):
            return count(int(np.count_nonzero(self.marked)), "mark")
        return count(len(self.edits), "edit")

    def _push(self, step: Step) -> None:
        steps = (*self.steps[: self.now + 1], step)
        if len(steps) > _MOST_STEPS:
            start = replace(steps[1], flipped=np.setxor1d(steps[0].flipped, steps[1].flipped, True))
            steps = (start, *steps[2:])
        self.steps, self.now = steps, len(steps) - 1
