"""The user's edits, marks and changes of filter, with undo and redo.

Nodes go by their numbers in the original graph, whichever graph is showing.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from coretui.analysis.rank import NodeSet
from coretui.graph.simple import Graph
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array
from coretui.tui.state.filters import Filters
from coretui.whatif.edits import Edit, EditList

# Every step is stored with the workspace, so a longer history makes each save slower.
MOST_STEPS = 500


class FilterChange(NamedTuple):
    before: Filters
    after: Filters


class WaitingEdit(NamedTuple):
    """An edit that the edge filter makes impossible. It comes back with a filter that allows it."""

    place: int
    """Its index among all of a step's edits, whether they wait or not."""
    words: list[str]
    """Its action, and the names of its nodes."""


@dataclass(frozen=True, eq=False)
class Step:
    """One change that can be undone: to the list of edits, to the marks, or to the filters."""

    edits: tuple[Edit, ...] = ()
    """The whole list of edits after this step."""
    flipped: Array = field(default_factory=lambda: np.empty(0, np.int64))
    """The nodes that this step marked or unmarked."""
    filter_change: FilterChange | None = None
    waiting_edits: tuple[WaitingEdit, ...] = ()
    """The edits after this step that are missing from `edits`."""
    waiting_flips: frozenset[str] = frozenset()
    """The names of the nodes that are missing from `flipped`, as the graph now lacks them."""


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
            waiting = self.steps[self.position].waiting_edits if edits else ()
            self._push(Step(tuple(edits), waiting_edits=waiting))
            self._on_edit()

    def mark(self, nodes: Array | Sequence[int], is_marked: bool = True) -> None:
        """Mark or unmark nodes as one step. If none of them changes, no step is added."""
        chosen = np.asarray(nodes, np.int64)
        flipped = np.unique(chosen[self.marked[chosen] != is_marked])
        if len(flipped):
            self.marked[flipped] = is_marked
            self._push(replace(self._step_without_change(), flipped=flipped))

    def note_filter_change(self, change: FilterChange) -> None:
        """Add a step for a change of the filters, which the caller makes."""
        if change.before != change.after:
            self._push(replace(self._step_without_change(), filter_change=change))

    def forget_filter_change(self) -> FilterChange | None:
        """Drop the newest step for good if it is in force and changed the filters. Return that."""
        change = self.steps[self.position].filter_change
        if change is None or self.can_redo or not self.can_undo:
            return None
        self.steps = self.steps[:-1]
        self.position -= 1
        return change

    def undo(self) -> Step:
        """Take back a step, and return it. The caller takes back any change of the filters."""
        step = self.steps[self.position]
        self.position -= 1
        self.marked[step.flipped] ^= True
        return step

    def redo(self) -> Step:
        """Repeat an undone step, and return it. The caller repeats any change of the filters."""
        edits_before = self.edits
        self.position += 1
        step = self.steps[self.position]
        self.marked[step.flipped] ^= True
        if step.edits != edits_before:
            self._on_edit()
        return step

    def count_after(self, step: Step) -> str:
        """Count the marks if the step changed marks, and otherwise the edits, as in '2 edits'."""
        if len(step.flipped) or step.waiting_flips:
            return count(int(np.count_nonzero(self.marked)), "mark")
        return count(len(self.edits), "edit")

    def _step_without_change(self) -> Step:
        return Step(self.edits, waiting_edits=self.steps[self.position].waiting_edits)

    def _push(self, step: Step) -> None:
        """Put a step after the present one, in place of those that could have been redone."""
        steps = (*self.steps[: self.position + 1], step)
        if len(steps) > MOST_STEPS:
            # The two oldest steps merge into a new starting state.
            flipped = np.setxor1d(steps[0].flipped, steps[1].flipped, assume_unique=True)
            waiting_flips = steps[0].waiting_flips ^ steps[1].waiting_flips
            steps = (replace(steps[1], flipped=flipped, waiting_flips=waiting_flips), *steps[2:])
        self.steps = steps
        self.position = len(steps) - 1
