"""Marking nodes in the Nodes pane, so that they can be edited, seeded or exported together."""

import numpy as np

from coretui.analysis.lists import MarksRequest
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array
from coretui.tui.panes.base import Pane
from coretui.tui.panes.nodes.captions import describe_missing
from coretui.tui.paths import ask_existing_file


class Marking:
    """Changes which nodes are marked. The history holds the marks, so each change can be undone."""

    def __init__(self, pane: Pane) -> None:
        self._pane = pane
        self._workspace = pane.workspace

    @property
    def has_marks(self) -> bool:
        return bool(self._workspace.marked.any())

    def marked_names(self) -> list[str]:
        """Return the names of the marked nodes, including any that an edit has removed."""
        return self._workspace.original.graph.names.take(np.flatnonzero(self._workspace.marked))

    def toggle(self, shown_nodes: Array) -> None:
        """Mark some nodes of the graph shown, or unmark them if they are all marked already."""
        nodes = self._workspace.in_original(shown_nodes)
        are_all_marked = self._workspace.marked[nodes].all()
        self._workspace.history.mark(nodes, is_marked=not are_all_marked)
        self._pane.update()

    def unmark_all(self) -> None:
        self._workspace.history.mark(np.flatnonzero(self._workspace.marked), is_marked=False)
        self._pane.update()

    def ask_for_file(self) -> None:
        """Ask for a file of names, and mark the nodes that it lists."""
        ask_existing_file(self._pane.app, "Mark the nodes that a file lists", self._load)

    def _load(self, path: str) -> None:
        self._workspace.load(MarksRequest(path), self._mark_loaded, self._pane.app.complain)

    def _mark_loaded(self, loaded: tuple[list[int], list[str]]) -> None:
        nodes, missing_names = loaded
        self._workspace.history.mark(nodes)
        self._workspace.changed()
        message = f"Marked {count(len(set(nodes)), 'node')}."
        if missing_names:
            message += f" {describe_missing(missing_names)}"
        self._pane.app.say(message)
