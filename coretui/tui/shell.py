"""What a pane or a dialog may ask of the app around it."""

from collections.abc import Callable
from typing import TypeVar

from textual.app import App
from textual.screen import Screen

from coretui.report.text import safe

Answer = TypeVar("Answer")
_LETTERS_A_SECOND = 10


class Shell(App[None], inherit_bindings=False):
    ascii_only = False
    plain_charts = False
    """Charts are drawn in ASCII, even where the terminal could show more."""

    def redraw_bars(self) -> None:
        """The keys on offer or the status may have changed."""

    def ask(self, dialog: Screen[Answer | None], then: Callable[[Answer], object]) -> None:
        def answered(answer: Answer | None) -> None:
            if answer is not None:
                then(answer)

        self.clear_notifications()
        self.push_screen(dialog, answered)

    def say(self, message: str) -> None:
        self.clear_notifications()
        seconds = max(4, len(message) / _LETTERS_A_SECOND)
        self.notify(safe(message, self.ascii_only), timeout=seconds, markup=False)

    def complain(self, message: str) -> None:
        self.clear_notifications()
        self.notify(safe(message, self.ascii_only), severity="error", timeout=10, markup=False)
