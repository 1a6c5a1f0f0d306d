"""Dialogs, which ask a small question in a box over the current pane."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Generic, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.screen import ModalScreen
from textual.widgets import Input, Label

from coretui.report.text import safe
from coretui.runtime.errors import InputError
from coretui.runtime.mentions import with_flags
from coretui.tui.keys import Key, bind
from coretui.tui.look import ALARM, DIM, HEADING
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.entry import Complete, Entry
from coretui.tui.widgets.grid import Grid, GridColumn

Answer = TypeVar("Answer")

# A note cannot scroll, and about this many characters fill its box on an 80x24 terminal.
_LONGEST_NOTE = 1200
_NO_AND_YES = ("No", "Yes")


class Dialog(ModalScreen[Answer | None], Generic[Answer]):
    """A box with a heading, a body and a remark. It closes with an answer, or None if cancelled.

    The remark starts as a hint on the keys, and a complaint takes its place.
    """

    BINDINGS: ClassVar[list[BindingType]] = [bind(Key.BACK, "cancel")]

    def __init__(self, heading: str, hint: str) -> None:
        super().__init__()
        self._heading = heading
        self._remark = Text("\n".join(map(safe, hint.split("\n"))), DIM)

    def compose(self) -> ComposeResult:
        with Vertical(classes="box"):
            yield Canvas(lambda width, _: wrapped(Text(safe(self._heading), HEADING), width))
            yield from self.compose_body()
            yield Canvas(lambda width, _: wrapped(self._remark, width), id="remark")

    def compose_body(self) -> ComposeResult:
        """Yield the widgets between the heading and the remark. Subclasses override this."""
        yield from ()

    def complain(self, message: str) -> None:
        """Say what is wrong with the user's answer, and stay open."""
        self._remark = Text(safe(with_flags(message)), ALARM)
        self.query_one("#remark", Canvas).redraw()

    def answer(self, value: Answer | None) -> None:
        """Close the dialog, and hand the value to whoever opened it."""
        if self.is_active:  # A key that was already queued must not close it a second time.
            self.dismiss(value)

    def action_cancel(self) -> None:
        self.answer(None)


class Confirm(Dialog[bool]):
    """Asks for a yes or a no. Yes answers True, and no cancels.

    The cursor starts on no, so that an Enter too many does no harm.
    """

    BINDINGS: ClassVar[list[BindingType]] = [bind(Key.OPEN, "accept")]

    def __init__(self, question: str) -> None:
        super().__init__(question, "↑↓ move   Enter chooses   Esc cancels")
        self._grid = Grid()

    def compose_body(self) -> ComposeResult:
        yield self._grid

    def on_mount(self) -> None:
        column = GridColumn("", len("Yes"), _NO_AND_YES.__getitem__, left=True)
        self._grid.set_height_in_rows(len(_NO_AND_YES))
        self._grid.show([column], len(_NO_AND_YES))

    def on_grid_chosen(self) -> None:
        self.action_accept()

    def action_accept(self) -> None:
        if _NO_AND_YES[self._grid.row] == "Yes":
            self.answer(True)
        else:
            self.action_cancel()


@dataclass(frozen=True)
class Question:
    """One line of a form."""

    label: str
    value: str = ""
    """The text that is proposed as the answer."""
    complete: Complete | None = None
    """Gives the completion that Tab accepts."""
    is_optional: bool = False
    """Whether Enter submits the form although this line is still empty."""


class Form(Dialog[Answer]):
    """Asks for a line of text per question, and answers with what `parse` makes of the texts.

    `parse` gets one argument per question. If it raises InputError, the form shows the error
    and stays open.
    """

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
        keys = _describe_form_keys(questions)
        super().__init__(heading, f"{hint}\n{keys}" if hint else keys)
        self._questions = questions
        self._parse = parse

    def compose_body(self) -> ComposeResult:
        label_width = max(len(question.label) for question in self._questions)
        for question in self._questions:
            with Horizontal(classes="question"):
                yield Label(f"{question.label:<{label_width}} › ", markup=False)
                yield Entry(question.value, question.complete)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        """Submit the form, or move on to a later question that completes and needs an answer.

        Tab cannot be relied on to reach such a question, because there it completes the text.
        """
        event.stop()
        entries: list[Input] = list(self.query(Entry))
        position = entries.index(event.input)
        for later in range(position + 1, len(entries)):
            question = self._questions[later]
            if question.complete and not question.is_optional and not entries[later].value:
                entries[later].focus()
                return
        texts = [entry.value for entry in entries]
        try:
            self.answer(self._parse(*texts))
        except InputError as error:
            self.complain(str(error))


def _describe_form_keys(questions: Sequence[Question]) -> str:
    if any(question.is_optional for question in questions):
        return "Enter accepts   ↓ next line   Tab completes   Esc cancels"
    if any(question.complete for question in questions):
        return "Enter accepts   Tab completes   Esc cancels"
    if len(questions) > 1:
        return "Enter accepts   Tab moves on   Esc cancels"
    return "Enter accepts   Esc cancels"


@dataclass(frozen=True)
class Choice(Generic[Answer]):
    """One row of a list to choose from."""

    label: str
    detail: str
    """The explanation beside the label."""
    value: Answer
    """What the dialog answers if this row is chosen."""
    keywords: str = ""
    """Further words by which a `Picker` finds the row. They are not shown."""


class Picker(Dialog[Answer]):
    """Asks for one choice from a list, which narrows as the user types."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down", "move(1)"),
        Binding("up", "move(-1)"),
        Binding("pagedown", "move(10)"),
        Binding("pageup", "move(-10)"),
    ]

    def __init__(self, heading: str, choices: Sequence[Choice[Answer]], start: int = 0) -> None:
        """List the choices, with the cursor on the row `start`."""
        super().__init__(heading, "Type to narrow   ↑↓ move   Enter chooses   Esc cancels")
        self._choices = choices
        self._matches = list(choices)
        self._grid = Grid()
        self._grid.can_focus = False
        self._grid.row = start

    def compose_body(self) -> ComposeResult:
        with Horizontal(classes="question"):
            yield Label("› ")
            yield Entry()
        yield self._grid

    def on_mount(self) -> None:
        self._grid.set_height_in_rows(len(self._choices))
        self._list_matches(self._grid.row)

    def on_input_changed(self, event: Input.Changed) -> None:
        event.stop()
        matches = _matching_choices(self._choices, event.value)
        if matches != self._matches:
            self._matches = matches
            self._list_matches(cursor_row=0)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        event.stop()
        self.on_grid_chosen()

    def on_grid_chosen(self) -> None:
        if self._matches:
            self.answer(self._matches[self._grid.row].value)

    def action_move(self, rows: int) -> None:
        self._grid.action_move(rows)

    def _list_matches(self, cursor_row: int) -> None:
        matches = self._matches
        # The widths suit all choices, so that the columns stay put while the list narrows.
        label_width = max(len(choice.label) for choice in self._choices)
        detail_width = max(len(choice.detail) for choice in self._choices)
        columns = [
            GridColumn("", label_width, lambda row: matches[row].label, left=True, shrinks=True),
            GridColumn("", detail_width, lambda row: matches[row].detail, left=True, shrinks=True),
        ]
        self._grid.show(columns, len(matches), cursor_row, empty="Nothing matches.")


def _matching_choices(choices: Sequence[Choice[Answer]], typed: str) -> list[Choice[Answer]]:
    """Return the choices that contain every typed word.

    First come those whose label starts so. Of the rest, those that have the words whole come
    first, so that "add" prefers "add" to "added"; and a choice's text counts before its keywords.
    """
    words = typed.lower().split()
    prefix = " ".join(words)

    def shown_text(choice: Choice[Answer]) -> str:
        return f"{choice.label} {choice.detail}".lower()

    def all_text(choice: Choice[Answer]) -> str:
        return f"{shown_text(choice)} {choice.keywords}"

    def merit(choice: Choice[Answer]) -> tuple[bool, bool, bool]:
        if choice.label.lower().startswith(prefix):
            return True, True, True
        has_whole_words = set(re.findall(r"\w+", prefix)) <= set(
            re.findall(r"\w+", all_text(choice))
        )
        return False, has_whole_words, all(word in shown_text(choice) for word in words)

    matches = [choice for choice in choices if all(word in all_text(choice) for word in words)]
    return sorted(matches, key=merit, reverse=True)


class Note(Dialog[None]):
    """Shows a text, cut short if it is very long, and asks nothing."""

    BINDINGS: ClassVar[list[BindingType]] = [bind(Key.OPEN, "cancel"), bind(Key.QUIT, "app.quit")]

    def __init__(self, heading: str, text: str, remark: str) -> None:
        super().__init__(heading, f"{remark}\nEsc closes")
        self._text = safe(text[:_LONGEST_NOTE])
        if len(text) > _LONGEST_NOTE:
            self._text += " ..."

    def compose_body(self) -> ComposeResult:
        yield Canvas(lambda width, _: wrapped(self._text, width))
