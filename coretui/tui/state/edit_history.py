"""The edits that the user has made or kept, with undo."""

from collections.abc import Sequence
from typing import NamedTuple

from coretui.graph.simple import Graph
from coretui.whatif.edits import Edit, EditList


class _State(NamedTuple):
    edits: tuple[Edit, ...]
    by_hand: frozenset[int]
    """Positions of the edits that no plan or file could give back."""


class EditHistory:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._history = [_State((), frozenset())]
        self._now = 0
        self._exported: list[tuple[Edit, ...]] = []

    @property
    def edits(self) -> tuple[Edit, ...]:
        return self._history[self._now].edits

    @property
    def by_hand(self) -> frozenset[int]:
        return self._history[self._now].by_hand

    @property
    def can_undo(self) -> bool:
        return self._now > 0

    @property
    def can_redo(self) -> bool:
        return self._now + 1 < len(self._history)

    @property
    def unexported(self) -> int:
        """How many hand edits would be lost."""
        return sum(
            not any(saved[: at + 1] == self.edits[: at + 1] for saved in self._exported)
            for at in self.by_hand
        )

    def add_by_hand(self, edits: Sequence[Edit]) -> None:
        """As one step to undo. Raises InputError, and changes nothing, if one is not possible."""
        checked = EditList(self._graph, self.edits)
        for edit in edits:
            checked.add(edit.action, *edit.nodes)
        added = range(len(self.edits), len(checked.edits))
        self._push(_State(tuple(checked.edits), self.by_hand.union(added)))

    def extend_to(self, edits: Sequence[Edit]) -> None:
        """`edits` start with the present ones."""
        if len(edits) > len(self.edits):
            self._push(_State(tuple(edits), self.by_hand))

    def reset(self) -> None:
        if self.edits:
            self._push(_State((), frozenset()))

    def step(self, direction: int) -> None:
        """Undo for -1, redo for 1."""
        self._now = max(0, min(self._now + direction, len(self._history) - 1))

    def note_export(self, edits: Sequence[Edit]) -> None:
        self._exported.append(tuple(edits))

    def _push(self, state: _State) -> None:
        self._now += 1
        self._history[self._now :] = [state]
