"""A dialog in which the user ticks several entries of a list."""

from collections.abc import Collection, Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from coretui.tui.keys import Key, bind
from coretui.tui.widgets.dialogs import Answer, Choice, Dialog
from coretui.tui.widgets.grid import Grid, GridColumn

# These limits leave room for both a label and its detail in the dialog's box.
_WIDEST_LABEL = 28
_WIDEST_DETAIL = 60


class Checklist(Dialog[list[Answer]]):
    """Answers with the values of the ticked choices, from the top down. One must be ticked."""

    BINDINGS: ClassVar[list[BindingType]] = [
        bind(Key.MARK, "tick"),
        bind(Key.OPEN, "accept"),
        Binding("shift+up", "reorder(-1)"),
        Binding("shift+down", "reorder(1)"),
    ]

    def __init__(
        self,
        heading: str,
        choices: Sequence[Choice[Answer]],
        ticked: Collection[Answer],
        can_reorder: bool = False,
    ) -> None:
        """Start with the values in `ticked`. With `can_reorder`, the user may also move rows."""
        reorder_hint = "shift+↑↓ move it   " if can_reorder else ""
        super().__init__(heading, f"Space ticks   {reorder_hint}Enter accepts   Esc cancels")
        self._choices = list(choices)
        self._can_reorder = can_reorder
        self._is_ticked = [choice.value in ticked for choice in choices]
        self._grid = Grid()

    def compose_body(self) -> ComposeResult:
        yield self._grid

    def on_mount(self) -> None:
        choices = self._choices
        label_width = min(_WIDEST_LABEL, max(len(choice.label) for choice in choices))
        columns = [
            GridColumn("", len("[x]"), lambda row: "[x]" if self._is_ticked[row] else "[ ]"),
            GridColumn("", label_width, lambda row: choices[row].label, left=True),
            GridColumn(
                "", _WIDEST_DETAIL, lambda row: choices[row].detail, left=True, shrinks=True
            ),
        ]
        self._grid.set_height_in_rows(len(choices))
        self._grid.show(columns, len(choices))

    def on_grid_chosen(self) -> None:
        self.action_tick()

    def action_tick(self) -> None:
        """Tick or untick the row under the cursor."""
        row = self._grid.row
        self._is_ticked[row] = not self._is_ticked[row]
        self._grid.refresh()

    def action_reorder(self, direction: int) -> None:
        """Move the row under the cursor up (-1) or down (1), and the cursor with it."""
        row = self._grid.row
        new_row = row + direction
        if self._can_reorder and 0 <= new_row < len(self._choices):
            self._choices.insert(new_row, self._choices.pop(row))
            self._is_ticked.insert(new_row, self._is_ticked.pop(row))
            self._grid.action_move(direction)

    def action_accept(self) -> None:
        if not any(self._is_ticked):
            self.complain("Tick at least one, with Space.")
            return
        rows = zip(self._choices, self._is_ticked, strict=True)
        self.answer([choice.value for choice, is_ticked in rows if is_ticked])
