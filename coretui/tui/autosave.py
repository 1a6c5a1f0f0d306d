"""Saves the user's work as it changes, and tells the user when that fails.

`state/writer.py` does the writing, and `state/resuming.py` brings the work back.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from coretui.runtime.errors import count
from coretui.tui.base_app import BaseApp

if TYPE_CHECKING:
    from coretui.tui.state.snapshot import Snapshot
    from coretui.tui.state.writer import WorkspaceWriter


class _Attached(NamedTuple):
    """A workspace and its writer. They are one value, since another thread may read them."""

    writer: "WorkspaceWriter"
    take_snapshot: "Callable[[], Snapshot]"


class Autosave:
    """Saves the workspace that is attached to it. With none attached, it does nothing."""

    def __init__(self, app: BaseApp) -> None:
        self._app = app
        self._attached: _Attached | None = None
        self._has_warned = False

    @property
    def writer(self) -> "WorkspaceWriter | None":
        return self._attached.writer if self._attached else None

    def attach(self, writer: "WorkspaceWriter", take_snapshot: "Callable[[], Snapshot]") -> None:
        """Start to save the workspace of which `take_snapshot` gives the present state."""
        self._attached = _Attached(writer, take_snapshot)

    def detach(self) -> None:
        """Save the workspace a last time. Its file stays locked, for the next one may reuse it."""
        self.save_now()
        self._attached = None

    def close(self) -> None:
        """Save the workspace, and unlock its file for other apps."""
        self.save_now()
        if self.writer:
            self.writer.file.unlock()

    def save_now(self) -> None:
        """Save the workspace, and wait until that is done."""
        if attached := self._attached:
            attached.writer.write_now(attached.take_snapshot())

    def save_in_background(self) -> None:
        """Start to save the workspace if it has changed. Only the first failure is reported."""
        if self._attached is None:
            return
        writer, take_snapshot = self._attached
        writer.write_in_background(take_snapshot())
        if writer.failure and not self._has_warned:
            self._has_warned = True
            self._app.complain(f"Your work is not being saved: {writer.failure}")

    def save_then(self, intent: str, proceed: Callable[[], object]) -> None:
        """Save, then call `proceed`, which leaves the workspace. Ask first if edits would be lost.

        `intent` says what `proceed` does, as in "Quit".
        """
        self.save_now()
        unsaved = self._unsaved_edit_count()
        if not unsaved:
            proceed()
            return
        from coretui.tui.widgets.dialogs import Confirm

        warning = f"Your {count(unsaved, 'edit')} could not be saved; What-if can export edits."
        self._app.ask(Confirm(f"{warning} {intent} anyway?"), lambda _: proceed())

    def _unsaved_edit_count(self) -> int:
        if self._attached is None or not self._attached.writer.failure:
            return 0
        return len(self._attached.take_snapshot().edits)
