"""A dialog to choose several of a list."""

from collections.abc import Collection, Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from coretui.tui.widgets.dialogs import Answer, Choice, Dialog
from coretui.tui.widgets.grid import Field, Grid


class Checklist(Dialog[list[Answer]]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space", "tick"),
        Binding("enter", "accept"),
        Binding("less_than_sign,shift+up", "shift(-1)"),
        Binding("greater_than_sign,shift+down", "shift(1)"),
    ]

    def __init__(
        self,
        heading: str,
        choices: Sequence[Choice[Answer]],
        ticked: Collection[Answer],
        has_order: bool = False,
    ) -> None:
        moves = "< > move it   " * has_order
        super().__init__(heading, f"Space ticks   {moves}Enter accepts   Esc cancels")
        self._choices = list(choices)
        self._has_order = has_order
        self._ticked = [choice.value in ticked for choice in choices]
        self._grid = Grid()

    def compose_body(self) -> ComposeResult:
        yield self._grid

    def on_mount(self) -> None:
        choices = self._choices
        self._grid.styles.height = len(choices) + 1
        fields = [
            Field("", 3, lambda row: "[x]" if self._ticked[row] else "[ ]"),
            Field(
                "",
                min(28, max(len(each.label) for each in choices)),
                lambda row: choices[row].label,
                left=True,
            ),
            Field("", 60, lambda row: choices[row].detail, left=True, shrinks=True),
        ]
        self._grid.show(fields, len(choices))

    def on_grid_chosen(self) -> None:
        self.action_tick()

    def action_tick(self) -> None:
        self._ticked[self._grid.row] ^= True
        self._grid.refresh()

    def action_shift(self, direction: int) -> None:
        row = self._grid.row
        if self._has_order and 0 <= row + direction < len(self._choices):
            self._choices.insert(row + direction, self._choices.pop(row))
            self._ticked.insert(row + direction, self._ticked.pop(row))
            self._grid.action_move(direction)

    def action_accept(self) -> None:
        if any(self._ticked):
            pairs = zip(self._choices, self._ticked, strict=True)
            self.answer([choice.value for choice, ticked in pairs if ticked])
        else:
            self.complain("Tick at least one, with Space.")
