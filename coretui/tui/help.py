"""Help, made from the live bindings and the list of measures."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from coretui.tui.look import BOLD, HEADING
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.dialogs import Dialog

Section = tuple[str, Sequence[tuple[str, str]]]

TERMS = [
    ("hold up", "Neighbours of the same or a higher core number hold a node up."),
    ("vulnerable", "A node with no supporter to spare."),
    ("corona", "Connected vulnerable nodes of one shell; they all fall together."),
    ("depends on", "A node depends on a neighbour if losing their edge drops it."),
    ("F", "The percentage of nodes whose core number a set of edits changes."),
]
_DRAWING = [
    " 3───3            ",
    " │\\ /│\\           ",
    " │ X │ 2───1      ",
    " │/ \\│/           ",
    " 3───3            ",
]
_WHAT_A_CORE_IS = (
    "In a k-core, every node has at least k neighbours inside it. A node's core number, drawn "
    "here, is the highest k whose core holds it. Cut one edge of the square, and all four drop "
    "from 3 to 2. coretui finds such weak spots."
)
_LABEL_WIDTH = 15


class Help(Dialog[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("question_mark,q,enter", "cancel"),
        Binding("down,j", "scroll(1)"),
        Binding("up,k", "scroll(-1)"),
        Binding("pagedown,space", "page(1)"),
        Binding("pageup", "page(-1)"),
        Binding("g,home", "page(-99)"),
        Binding("G,end", "page(99)"),
    ]

    def __init__(self, sections: Sequence[Section]) -> None:
        super().__init__("Help", "↑↓ PgUp PgDn scroll   Esc closes")
        self.add_class("tall")
        self.sections = sections
        self._top = 0
        self._text = Canvas(self._draw, "pages")

    def compose_body(self) -> ComposeResult:
        yield self._text

    def action_scroll(self, lines: int) -> None:
        self._top += lines
        self._text.redraw()

    def action_page(self, pages: int) -> None:
        self.action_scroll(pages * (self._text.size.height - 1))

    def on_mouse_scroll_down(self) -> None:
        self.action_scroll(3)

    def on_mouse_scroll_up(self) -> None:
        self.action_scroll(-3)

    def _draw(self, width: int, height: int) -> list[Text]:
        lines = list(self._lines(width))
        self._top = max(0, min(self._top, len(lines) - height))
        shown = lines[self._top : self._top + height]
        if shown and self._top + height < len(lines):
            shown[-1] = Text("↓ more", HEADING)
        return shown

    def _lines(self, width: int) -> Iterator[Text]:
        story = wrapped(_WHAT_A_CORE_IS, width - len(_DRAWING[0]))
        for drawn, told in zip_longest(_DRAWING, story):
            yield Text.assemble((drawn or " " * len(_DRAWING[0]), HEADING), told or "")
        for title, entries in self.sections:
            yield from (Text(), Text(title, HEADING))
            for label, meaning in entries:
                for index, line in enumerate(wrapped(meaning, width - _LABEL_WIDTH)):
                    yield Text.assemble((("" if index else label).ljust(_LABEL_WIDTH), BOLD), line)
