"""What the panes that edit the graph share."""

from collections.abc import Sequence

import numpy as np
from textual.binding import Binding, BindingType

from coretui.analysis.whatif import WhatIfRequest
from coretui.report.critical import summary
from coretui.runtime.errors import InputError, count
from coretui.tui.panes.base import Pane
from coretui.tui.state.workspace import Workspace
from coretui.whatif.actions import ACTIONS, Action
from coretui.whatif.edits import Edit, Trace
from coretui.whatif.maintenance import has_core

NODE_KEYS: list[BindingType] = [
    Binding("K", "edit_node('remove-node')", "knock out", tooltip="What-if: remove the node"),
    Binding(
        "A",
        "edit_node('anchor')",
        "anchor",
        tooltip="What-if: anchor the node, so that it never leaves a core",
    ),
]


class EditingPane(Pane):
    shows_edits = False

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._just_made: tuple[Edit, ...] | None = None
        """The edits up to the newest by hand, until its effect has been told."""
        self._made_at_once = 0
        name = f"editing in {type(self).__name__}"
        self._effect = self.keep_answered(
            name, self._wanted_effect, self._tell_effect, of_original=True
        )

    def edit_by_hand(self, *edits: Edit) -> None:
        """Make the edits, in the original's numbers, and say what they did, or why not."""
        workspace = self.workspace
        if not edits:
            return
        try:
            workspace.history.add(edits)
        except InputError as error:
            self.shell.complain(str(error))
            return
        self._just_made, self._made_at_once = workspace.history.edits, len(edits)
        if trace := self._effect.answer:  # The same edit again, after an undo.
            self._tell_effect(trace)
        workspace.changed()

    def action_edit_node(self, action: Action) -> None:
        self.edit_by_hand(*(Edit(action, node) for node in self.nodes_to_edit(action)))

    def nodes_to_edit(self, action: Action) -> Sequence[int]:
        """In the original's numbers."""
        return [self.in_original(node) for node in self.current_nodes()[:1]]

    def marked_without(self, action: Action) -> list[int]:
        """The marked nodes that still lack this edit."""
        edits = self.workspace.history.edits
        done = {edit.u for edit in edits if edit.action in (action, "remove-node")}
        return [node for node in np.flatnonzero(self.workspace.marked).tolist() if node not in done]

    def _wanted_effect(self) -> WhatIfRequest | None:
        edits = self.workspace.history.edits
        return WhatIfRequest(edits) if edits is self._just_made else None

    def _tell_effect(self, trace: Trace) -> None:
        self._just_made = None
        edit, made = trace.edits[-1], self._made_at_once
        kind, (nodes, _, new) = ACTIONS[edit.action], trace.moves[trace.moved_by[-1 - made] :].T
        moved = len(np.setdiff1d(nodes, nodes[~has_core(new)]))
        verb = "drop" if kind.direction < 0 else "rise"
        effect = f"{count(moved, 'node')} {verb}{'s' * (moved == 1)}"
        names = " - ".join(self.workspace.name(end, trace.graph)[:20] for end in edit.nodes)
        what = names if made == 1 else count(made, kind.thing)
        total = f" In all, {summary(trace)}." if len(trace) > made else ""
        hint = "" if self.shows_edits else " Press 3 for the list, or u to undo."
        self.shell.say(f"{kind.done.title()} {what}: {effect}.{total}{hint}")
