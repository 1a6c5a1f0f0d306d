"""A one-line text input that completes words and accepts pasted lists."""

from collections.abc import Callable
from typing import ClassVar

from textual import events
from textual.binding import Binding, BindingType
from textual.suggester import Suggester
from textual.widgets import Input

Complete = Callable[[str], str | None]
"""A function that returns the whole typed text with its end completed, or None if it cannot."""


class Entry(Input):
    """A one-line input. Its cursor does not blink, so an idle app sends the terminal nothing."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("tab", "complete", show=False)]

    def __init__(self, value: str = "", complete: Complete | None = None, id: str | None = None):
        suggester = _CompletionSuggester(complete) if complete else None
        super().__init__(value, suggester=suggester, compact=True, id=id)
        self.cursor_blink = False
        self._completion = complete

    def _on_paste(self, event: events.Paste) -> None:
        """Join pasted lines and cells with commas, as Textual would keep only the first line.

        Textual calls the base class's handler after this one, and that inserts the text.
        """
        lines = [line.strip() for line in event.text.splitlines()]
        joined = ", ".join(line for line in lines if line)
        event.text = joined.replace("\t", ", ")

    def action_delete_left(self) -> None:
        """Delete backwards. If the whole text is selected, delete only its last letter.

        A proposed text starts out selected, so that typing replaces it. Someone who presses
        Backspace instead wants to edit its end.
        """
        if self.selected_text == self.value:
            self.cursor_position = len(self.value)
        super().action_delete_left()

    def action_complete(self) -> None:
        """Take the suggested completion or, if there is none, go on to the next input."""
        suggestion = None
        if self._completion and self.value:
            suggestion = _printable_completion(self._completion, self.value)
        if suggestion and suggestion != self.value:
            self.value = suggestion
            self.cursor_position = len(suggestion)
        else:
            self.screen.focus_next(Entry)


class _CompletionSuggester(Suggester):
    """Has Textual show a completion, dimmed, after the typed text."""

    def __init__(self, complete: Complete) -> None:
        super().__init__(use_cache=False, case_sensitive=True)
        self._complete = complete

    async def get_suggestion(self, value: str) -> str | None:
        """Return the completion, if it only adds to the text. No other can be shown after it."""
        suggestion = _printable_completion(self._complete, value)
        if suggestion and suggestion.casefold().startswith(value.casefold()):
            return suggestion
        return None


def _printable_completion(complete: Complete, typed: str) -> str | None:
    """Return the completion of a text, unless it has characters that a terminal would act on."""
    suggestion = complete(typed)
    if suggestion and suggestion.isprintable():
        return suggestion
    return None
