"""Asking which graph to open."""

import os
from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Input, Label

from coretui.runtime.errors import InputError
from coretui.tui.paths import complete_path, existing_file, paths_starting
from coretui.tui.widgets.dialogs import Dialog, Entry
from coretui.tui.widgets.grid import Field, Grid

_ROWS = 9


class FilePicker(Dialog[str]):
    """Lists the recent files, and once something is typed, the paths that start so."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("down", "move(1)"), Binding("up", "move(-1)")]

    def __init__(self, recent: Sequence[str]) -> None:
        super().__init__("Open a graph", "Tab completes   ↑↓ move   Enter opens   Esc cancels")
        home = os.path.expanduser("~") + os.sep
        self._recent = [f"~{os.sep}{p[len(home) :]}" if p.startswith(home) else p for p in recent]
        self._paths: list[str] = []
        self._entry = Entry("", complete_path)
        self._grid = Grid()
        self._grid.can_focus = False

    def compose_body(self) -> ComposeResult:
        with Horizontal(classes="question"):
            yield Label("File › ")
            yield self._entry
        yield self._grid

    def on_mount(self) -> None:
        self._grid.styles.height = _ROWS + 1
        self._list("")

    def on_input_changed(self, event: Input.Changed) -> None:
        event.stop()
        self._list(event.value)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        event.stop()
        self.on_grid_chosen()

    def on_grid_chosen(self) -> None:
        try:
            chosen = self._paths[self._grid.row] if self._paths else self._entry.value
            if os.path.isdir(path := existing_file(chosen)):
                self._entry.value = os.path.join(chosen, "")
                self._entry.cursor_position = len(self._entry.value)
            else:
                self.answer(path)
        except InputError as error:
            self.complain(str(error))

    def action_move(self, rows: int) -> None:
        self._grid.action_move(rows)

    def _list(self, typed: str) -> None:
        is_recent = bool(self._recent) and not typed
        self._paths = paths = self._recent if is_recent else paths_starting(typed)

        def name(row: int) -> str:
            return os.path.basename(paths[row].rstrip(os.sep)) + os.sep * (paths[row][-1] == os.sep)

        fields = [Field("Recent" if is_recent else "", 32 if is_recent else 70, name, True, True)]
        if is_recent:
            fields.append(Field("", 40, lambda row: os.path.dirname(paths[row]), True, True))
        self._grid.show(fields, len(paths), 0, empty="No file starts so.")
