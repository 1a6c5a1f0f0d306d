"""The user's edits and marks, with undo and redo.

Nodes go by their numbers in the original graph, whichever graph is showing.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from coretui.analysis.rank import NodeSet
from coretui.graph.simple import Graph
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array
from coretui.whatif.edits import Edit, EditList

# Every step is stored with the workspace, so a longer history makes each save slower.
MOST_STEPS = 500


@dataclass(frozen=True, eq=False)
class Step:
    """One change that can be undone: to the list of edits, or to the marks."""

    edits: tuple[Edit, ...] = ()
    """The whole list of edits after this step."""
    flipped: Array = field(default_factory=lambda: np.empty(0, np.int64))
    """The nodes that this step marked or unmarked."""


class History:
    """A list of steps and a position in it. The steps after that position can be redone.

    A node is marked if the steps up to the position flip it an odd number of times. The first
    step is the starting state, and cannot be undone.
    """

    def __init__(
        self,
        graph: Graph,
        steps: tuple[Step, ...] = (),
        position: int = 0,
        on_edit: Callable[[], object] = lambda: None,
    ) -> None:
        """Begin at a step. `on_edit` is called when a new or a redone step changes the edits."""
        self._graph = graph
        self._on_edit = on_edit
        self.steps = steps or (Step(),)
        self.position = position
        """The index of the last step that is in force."""
        self.marked = np.zeros(graph.node_count, bool)
        for step in self.steps[: position + 1]:
            self.marked[step.flipped] ^= True
        self._marked_set = NodeSet(self.marked.copy())

    @property
    def marked_set(self) -> NodeSet:
        """The marked nodes, for a request. It is the same object while the marks are the same."""
        if not np.array_equal(self._marked_set.mask, self.marked):
            self._marked_set = NodeSet(self.marked.copy())
        return self._marked_set

    @property
    def edits(self) -> tuple[Edit, ...]:
        return self.steps[self.position].edits

    @property
    def can_undo(self) -> bool:
        return self.position > 0

    @property
    def can_redo(self) -> bool:
        return self.position + 1 < len(self.steps)

    def add(self, edits: Sequence[Edit]) -> None:
        """Append edits as one step. If one is impossible, raise InputError and change nothing."""
        checked = EditList(self._graph, self.edits)
        for edit in edits:
            checked.add(edit.action, *edit.nodes)
        self.set_edits(checked.edits)

    def set_edits(self, edits: Sequence[Edit]) -> None:
        """Replace the whole list of edits as one step, without checking them."""
        if tuple(edits) != self.edits:
            self._push(Step(tuple(edits)))
            self._on_edit()

    def mark(self, nodes: Array | Sequence[int], is_marked: bool = True) -> None:
        """Mark or unmark nodes as one step. If none of them changes, no step is added."""
        chosen = np.asarray(nodes, np.int64)
        flipped = np.unique(chosen[self.marked[chosen] != is_marked])
        if len(flipped):
            self.marked[flipped] = is_marked
            self._push(Step(self.edits, flipped))

    def undo(self) -> str:
        """Take back a step, and return how many marks or edits are left, as in '2 edits'."""
        step = self.steps[self.position]
        self.position -= 1
        self.marked[step.flipped] ^= True
        return self._count_after(step)

    def redo(self) -> str:
        """Repeat an undone step, and return how many marks or edits there are, as in '1 mark'."""
        edits_before = self.edits
        self.position += 1
        step = self.steps[self.position]
        self.marked[step.flipped] ^= True
        if step.edits != edits_before:
            self._on_edit()
        return self._count_after(step)

    def _count_after(self, step: Step) -> str:
        """Count the marks if the step changed marks, and otherwise the edits."""
        if len(step.flipped):
            return count(int(np.count_nonzero(self.marked)), "mark")
        return count(len(self.edits), "edit")

    def _push(self, step: Step) -> None:
        """Put a step after the present one, in place of those that could have been redone."""
        steps = (*self.steps[: self.position + 1], step)
        if len(steps) > MOST_STEPS:
            # The two oldest steps merge into a new starting state.
            flipped = np.setxor1d(steps[0].flipped, steps[1].flipped, assume_unique=True)
            steps = (replace(steps[1], flipped=flipped), *steps[2:])
        self.steps = steps
        self.position = len(steps) - 1
