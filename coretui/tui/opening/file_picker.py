"""The dialog that asks which graph to open."""

import os
from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Input, Label

from coretui.readers.source.folders import holds_parts
from coretui.runtime.errors import InputError
from coretui.tui.paths import complete_path, existing_file, paths_starting
from coretui.tui.widgets.dialogs import Dialog
from coretui.tui.widgets.entry import Entry
from coretui.tui.widgets.grid import Grid, GridColumn

_ROWS = 9
# The widths of the list's columns, which together about fill the dialog.
_NAME_WIDTH = 70
_RECENT_NAME_WIDTH = 32
_RECENT_FOLDER_WIDTH = 40


class FilePicker(Dialog[str]):
    """Lists the recent files, and once something is typed, the paths that start with it."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("down", "move(1)"), Binding("up", "move(-1)")]

    def __init__(self, recent: Sequence[str]) -> None:
        super().__init__("Open a graph", "Tab completes   ↑↓ move   Enter opens   Esc cancels")
        self._recent = [_with_tilde(path) for path in recent]
        self._paths: list[str] = []
        """The paths that are listed, one for each row."""
        self._entry = Entry("", complete_path)
        self._grid = Grid()
        self._grid.can_focus = False

    def compose_body(self) -> ComposeResult:
        with Horizontal(classes="question"):
            yield Label("File › ")
            yield self._entry
        yield self._grid

    def on_mount(self) -> None:
        self._grid.styles.height = _ROWS + 1  # The header takes a line.
        self._list_paths("")

    def on_input_changed(self, event: Input.Changed) -> None:
        event.stop()
        self._list_paths(event.value)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        event.stop()
        self.on_grid_chosen()

    def on_grid_chosen(self) -> None:
        """Answer with the chosen file, or list the content of the chosen folder.

        A folder that is one table in parts counts as a file.
        """
        chosen = self._paths[self._grid.row] if self._paths else self._entry.value
        try:
            path = existing_file(chosen)
        except InputError as error:
            self.complain(str(error))
            return
        if os.path.isdir(path) and not holds_parts(path):
            self._entry.value = os.path.join(chosen, "")
            self._entry.cursor_position = len(self._entry.value)
        else:
            self.answer(path.rstrip(os.sep))

    def action_move(self, rows: int) -> None:
        self._grid.action_move(rows)

    def _list_paths(self, typed: str) -> None:
        shows_recent = bool(self._recent) and not typed
        paths = self._recent if shows_recent else paths_starting(typed)

        def name(row: int) -> str:
            return _last_part(paths[row])

        def folder(row: int) -> str:
            return os.path.dirname(paths[row])

        if shows_recent:
            columns = [
                GridColumn("Recent", _RECENT_NAME_WIDTH, name, left=True, shrinks=True),
                GridColumn("", _RECENT_FOLDER_WIDTH, folder, left=True, shrinks=True),
            ]
        else:
            columns = [GridColumn("", _NAME_WIDTH, name, left=True, shrinks=True)]
        self._paths = paths
        self._grid.show(columns, len(paths), 0, empty="No file starts so.")


def _with_tilde(path: str) -> str:
    """Return a path with `~` in place of the home folder."""
    home = os.path.expanduser("~") + os.sep
    if path.startswith(home):
        return f"~{os.sep}{path.removeprefix(home)}"
    return path


def _last_part(path: str) -> str:
    """Return the name of a file, or the name of a folder with its closing slash."""
    name = os.path.basename(path.rstrip(os.sep))
    return name + os.sep if path.endswith(os.sep) else name
