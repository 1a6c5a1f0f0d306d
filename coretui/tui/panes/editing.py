"""What the panes that edit the graph share."""

from textual.binding import Binding, BindingType

from coretui.analysis.whatif import WhatIfRequest
from coretui.report.critical import summary
from coretui.runtime.errors import InputError, count
from coretui.tui.panes.base import Pane
from coretui.tui.state.workspace import Workspace
from coretui.whatif.actions import Action
from coretui.whatif.edits import Edit, Trace

EDITING_KEYS: list[BindingType] = [
    Binding("a", "apply", "apply", tooltip="Show every pane for the edited graph, or the original"),
    Binding("u", "history(-1)", "undo", tooltip="Undo the last change to the edits"),
    Binding("U,ctrl+r", "history(1)", "redo", tooltip="Redo"),
]


class EditingPane(Pane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._just_made: tuple[Edit, ...] | None = None
        """The edits up to the newest by hand, until its effect has been told."""
        name = f"editing in {type(self).__name__}"
        self._effect = self.keep_answered(
            name, self._wanted_effect, self._tell_effect, of_original=True
        )

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        history = self.workspace.history
        if action == "history":
            return history.can_redo if parameters == (1,) else history.can_undo
        return action != "apply" or self.workspace.applied or self.has_edits()

    def has_edits(self) -> bool:
        return bool(self.workspace.history.edits)

    def edit_by_hand(self, action: Action, u: int, v: int) -> None:
        """Make the edit and say what it did, or say why it cannot be made."""
        workspace = self.workspace
        try:
            workspace.history.add_by_hand(action, u, v)
        except InputError as error:
            self.shell.complain(str(error))
            return
        self._just_made = workspace.history.edits
        if trace := self._effect.answer:  # The same edit again, after an undo.
            self._tell_effect(trace)
        workspace.changed()

    def action_history(self, direction: int) -> None:
        self.workspace.history.step(direction)
        self.workspace.changed()
        left = count(len(self.workspace.history.edits), "edit")
        self.shell.say(f"{'Undone' if direction < 0 else 'Redone'}: {left} now.")

    def action_apply(self) -> None:
        self.workspace.applied = not self.workspace.applied
        self.workspace.changed()

    def _wanted_effect(self) -> WhatIfRequest | None:
        edits = self.workspace.history.edits
        return WhatIfRequest(edits) if edits is self._just_made else None

    def _tell_effect(self, trace: Trace) -> None:
        self._just_made = None
        edit, moved = trace.edits[-1], int(trace.moved_by[-1] - trace.moved_by[-2])
        done, verb = ("Removed", "drop") if edit.action == "remove" else ("Inserted", "rise")
        effect = f"{count(moved, 'node')} {verb}{'s' * (moved == 1)}"
        names = " - ".join(self.workspace.name(end)[:20] for end in (edit.u, edit.v))
        self.shell.say(f"{done} {names}: {effect}. In all, {summary(trace)}.")
