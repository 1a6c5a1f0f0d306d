"""Small questions over the current pane."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Generic, TypeVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.screen import ModalScreen
from textual.suggester import Suggester
from textual.widgets import Input, Label

from coretui.report.text import safe
from coretui.runtime.errors import InputError
from coretui.tui.look import ALARM, DIM, HEADING
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.grid import Field, Grid

Answer = TypeVar("Answer")
Complete = Callable[[str], str | None]


class _Completion(Suggester):
    def __init__(self, complete: Complete) -> None:
        super().__init__(use_cache=False, case_sensitive=True)
        self._complete = complete

    async def get_suggestion(self, value: str) -> str | None:
        suggestion = self._complete(value)
        return suggestion if suggestion and suggestion.isprintable() else None


class Entry(Input):
    """A one-line input whose cursor does not blink: an idle app sends nothing."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("tab", "complete", show=False)]

    def __init__(self, value: str = "", complete: Complete | None = None, id: str | None = None):
        suggester = _Completion(complete) if complete else None
        super().__init__(value, suggester=suggester, compact=True, id=id)
        self.cursor_blink = False
        self._completion = complete

    def _on_paste(self, event: events.Paste) -> None:
        """Textual would keep only the first line of a pasted list."""
        event.text = ", ".join(filter(None, map(str.strip, event.text.splitlines())))
        event.text = event.text.replace("\t", ", ")

    def action_delete_left(self) -> None:
        """A proposed text is selected, so that typing replaces it. Backspace edits its end."""
        if self.selected_text == self.value:
            self.cursor_position = len(self.value)
        super().action_delete_left()

    def action_complete(self) -> None:
        """Take the suggestion, or with none, go on to the next input."""
        suggestion = self._completion(self.value) if self._completion and self.value else None
        if suggestion and suggestion != self.value and suggestion.isprintable():
            self.value = suggestion
            self.cursor_position = len(suggestion)
        else:
            self.screen.focus_next(Entry)


class Dialog(ModalScreen[Answer | None], Generic[Answer]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "cancel", "Close")]

    def __init__(self, heading: str, hint: str) -> None:
        super().__init__()
        self._heading = heading
        self._remark = Text(hint, DIM)

    def compose(self) -> ComposeResult:
        with Vertical(classes="box"):
            yield Canvas(lambda width, _: wrapped(Text(safe(self._heading), HEADING), width))
            yield from self.compose_body()
            yield Canvas(lambda width, _: wrapped(self._remark, width), id="remark")

    def compose_body(self) -> ComposeResult:
        yield from ()

    def complain(self, message: str) -> None:
        self._remark = Text(safe(message), ALARM)
        self.query_one("#remark", Canvas).redraw()

    def answer(self, value: Answer | None) -> None:
        if self.is_active:  # A second key may already be queued.
            self.dismiss(value)

    def action_cancel(self) -> None:
        self.answer(None)


class Confirm(Dialog[bool]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("y,Y", "yes"), Binding("n,N", "cancel")]

    def __init__(self, question: str) -> None:
        super().__init__(question, "y yes   n no")

    def action_yes(self) -> None:
        self.answer(True)


@dataclass(frozen=True)
class Question:
    label: str
    value: str = ""
    complete: Complete | None = None


class Form(Dialog[Answer]):
    """`parse` takes the texts, and keeps the form open by raising InputError."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down", "app.focus_next"),
        Binding("up", "app.focus_previous"),
    ]

    def __init__(
        self,
        heading: str,
        questions: Sequence[Question],
        parse: Callable[..., Answer],
        hint: str = "",
    ) -> None:
        keys = ["Enter accepts", "Esc cancels"]
        if any(question.complete for question in questions):
            keys.insert(1, "Tab completes")
        elif len(questions) > 1:
            keys.insert(1, "Tab moves on")
        super().__init__(heading, "\n".join(filter(None, [hint, "   ".join(keys)])))
        self._questions = questions
        self._parse = parse

    def compose_body(self) -> ComposeResult:
        width = max(len(question.label) for question in self._questions)
        for question in self._questions:
            with Horizontal(classes="question"):
                yield Label(f"{question.label:<{width}} › ", markup=False)
                yield Entry(question.value, question.complete)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        event.stop()
        entries = list(self.query(Entry))
        position = entries.index(event.input)  # type: ignore[arg-type]
        following = zip(entries[position + 1 :], self._questions[position + 1 :], strict=True)
        for entry, question in following:
            if question.complete and not entry.value:
                entry.focus()
                return
        try:
            self.answer(self._parse(*(entry.value for entry in entries)))
        except InputError as error:
            self.complain(str(error))


@dataclass(frozen=True)
class Choice(Generic[Answer]):
    label: str
    detail: str
    value: Answer


class Picker(Dialog[Answer]):
    """Choose from a list that narrows as you type."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down", "move(1)"),
        Binding("up", "move(-1)"),
        Binding("pagedown", "move(10)"),
        Binding("pageup", "move(-10)"),
    ]

    def __init__(self, heading: str, choices: Sequence[Choice[Answer]], start: int = 0) -> None:
        super().__init__(heading, "Type to narrow   ↑↓ move   Enter chooses   Esc cancels")
        self._choices = self._matches = choices
        self._grid = Grid()
        self._grid.can_focus = False
        self._grid.row = start

    def compose_body(self) -> ComposeResult:
        with Horizontal(classes="question"):
            yield Label("› ")
            yield Entry()
        yield self._grid

    def on_mount(self) -> None:
        self._grid.styles.height = len(self._choices) + 1
        self._list(self._grid.row)

    def on_input_changed(self, event: Input.Changed) -> None:
        event.stop()
        words = event.value.lower().split()
        found = [
            choice
            for choice in self._choices
            if all(word in f"{choice.label} {choice.detail}".lower() for word in words)
        ]
        found.sort(key=lambda choice: not choice.label.lower().startswith(" ".join(words)))
        if found != list(self._matches):
            self._matches = found
            self._list(0)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        event.stop()
        self.on_grid_chosen()

    def on_grid_chosen(self) -> None:
        if self._matches:
            self.answer(self._matches[self._grid.row].value)

    def action_move(self, rows: int) -> None:
        self._grid.action_move(rows)

    def _list(self, row: int) -> None:
        matches, choices = self._matches, self._choices
        labels = max(len(choice.label) for choice in choices)
        details = max(len(choice.detail) for choice in choices)
        fields = [
            Field("", labels, lambda row: matches[row].label, left=True, shrinks=True),
            Field("", details, lambda row: matches[row].detail, left=True, shrinks=True),
        ]
        self._grid.show(fields, len(matches), row, empty="Nothing matches.")


class Note(Dialog[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter,q", "cancel")]

    def __init__(self, heading: str, text: str, remark: str) -> None:
        super().__init__(heading, f"{remark}\nEsc closes")
        self._text = safe(text[:1200]) + " ..." * (len(text) > 1200)

    def compose_body(self) -> ComposeResult:
        yield Canvas(lambda width, _: wrapped(self._text, width))
