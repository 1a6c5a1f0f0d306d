"""The services that panes and dialogs get from the app: asking and telling the user.

They are apart from `CoreApp`, which imports the panes, so that the panes need not import it back.
"""

from collections.abc import Callable
from typing import TypeVar

from textual.app import App
from textual.screen import Screen

from coretui.report.text import safe
from coretui.runtime.mentions import with_flags

Answer = TypeVar("Answer")

# A notification covers part of the pane, so it stays only for as long as it takes to read.
_LETTERS_READ_PER_SECOND = 10
_SHORTEST_NOTICE_SECONDS = 4
_COMPLAINT_SECONDS = 10


class BaseApp(App[None], inherit_bindings=False):
    """An app that shows dialogs, and one notification at a time."""

    ascii_only = False
    """Whether everything must be drawn with 7-bit characters."""
    plain_charts = False
    """Whether charts are drawn in ASCII, even where the terminal could show braille."""

    def redraw_bars(self) -> None:
        """Redraw the tabs, the status line and the footer, whose content may have changed."""

    def ask(self, dialog: Screen[Answer | None], then: Callable[[Answer], object]) -> None:
        """Show a dialog, and call `then` with its answer unless the user cancels."""

        def answered(answer: Answer | None) -> None:
            if answer is not None:
                then(answer)

        self.clear_notifications()
        self.push_screen(dialog, answered)

    def say(self, message: str) -> None:
        """Show a notification in place of any earlier one."""
        self.clear_notifications()
        seconds = max(_SHORTEST_NOTICE_SECONDS, len(message) / _LETTERS_READ_PER_SECOND)
        self.notify(safe(message, self.ascii_only), timeout=seconds, markup=False)

    def complain(self, message: str) -> None:
        """Show an error or a warning, with the options that it mentions spelled as flags."""
        self.clear_notifications()
        text = safe(with_flags(message), self.ascii_only)
        self.notify(text, severity="error", timeout=_COMPLAINT_SECONDS, markup=False)
