"""The help screen. It is made from the key bindings and the list of columns, so it stays true."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import ClassVar, NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.dom import DOMNode

from coretui.analysis.columns import COLUMNS, NODE
from coretui.analysis.settings import Settings
from coretui.report.columns import column_meaning
from coretui.tui.base_app import BaseApp
from coretui.tui.keys import Key, bind, enabled_keys_of, key_name, keys_of
from coretui.tui.look import BOLD, HEADING
from coretui.tui.panes.base import Pane
from coretui.tui.panes.catalogue import PANES
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.dialogs import Dialog


class Section(NamedTuple):
    """One part of the help."""

    heading: str
    entries: Sequence[tuple[str, str]]
    """Pairs of a label and its meaning."""
    explains_cores: bool = False
    """Whether the drawing that explains cores comes before the entries."""


_TERMS = [
    ("drop, rise", "A node drops when its core number goes down, and rises when it goes up."),
    ("shell", "All the nodes with one core number."),
    ("supporter", "A neighbour of the same or a higher core number. Supporters hold a node up."),
    ("vulnerable", "A node that has supporters, but none to spare: losing one drops it."),
    ("max core", "The nodes with the highest core number. They need not be the densest part."),
    ("by chance", "In shuffled copies of the graph, in which every node keeps its degree."),
    ("record", "One listed edge of the file. Several records may join the same pair."),
    ("corona", "Connected vulnerable nodes of one shell; they all fall together."),
    ("depends on", "A node depends on a neighbour if losing their edge drops it."),
    ("cascade", "The nodes that drop when one edge is lost. The worst is the largest of these."),
    ("sturdier", "With the same core numbers, but less exposure: fewer single edges drop a node."),
    ("anchor", "A node that is kept in every core, and so supports all its neighbours."),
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
_KEYS_OF_EVERY_SCREEN = (Key.INTERRUPT, Key.SUSPEND)
_LABEL_GAP = 2
_WHEEL_LINES = 3
_ALL_PAGES = 99  # More than there are. Scrolling stops at either end.


def show_help(app: BaseApp, pane: Pane | None, pane_title: str) -> None:
    """Show what the keys do in the present pane, then the measures, and then the words."""
    settings = pane.workspace.analysis.settings if pane else Settings()
    measures = [
        (column.name, column_meaning(column, settings.noise))
        for column in COLUMNS
        if column is not NODE
    ]
    keys = key_section(pane_title, [pane, app]) if pane else key_section("coretui", [app])
    numbers = [entry.key for entry in PANES.values()]
    to_panes = (f"{numbers[0]} to {numbers[-1]}", "Go to a pane")
    sections = [
        keys._replace(entries=[to_panes, *keys.entries]),
        Section("Measures of a node", measures, explains_cores=True),
        Section("Words", _TERMS),
    ]
    app.push_screen(Help(sections))


def key_section(place: str, owners: Sequence[DOMNode]) -> Section:
    """Return what each key does in a place. A key goes to the first of `owners` that takes it."""
    enabled = [action for owner in owners for action in enabled_keys_of(owner)]
    bound = [action for owner in owners for action in keys_of(owner)]
    # Tab and its like come first, or a small screen would hide them below the other keys.
    entries = [(action.keys[0], action.description) for action in bound if action.moves]
    elsewhere = []
    for key in Key:
        name = key_name(key.textual_name)
        descriptions = [action.description for action in enabled + bound if name in action.keys]
        if descriptions:
            entries.append((name, descriptions[0]))
        elif key in _KEYS_OF_EVERY_SCREEN:
            entries.append((name, key.meaning))
        else:
            elsewhere.append(f"{name} {key.word}")
    if elsewhere:
        entries.append(("not here", ", ".join(elsewhere)))
    entries.append(("arrows", "Move; so do hjkl, PgUp, PgDn, g and G"))
    return Section(f"Keys in {place}", entries)


class Help(Dialog[None]):
    """Shows some sections as one scrolling text."""

    BINDINGS: ClassVar[list[BindingType]] = [
        bind(Key.HELP, "cancel"),
        bind(Key.QUIT, "app.quit"),
        Binding("down,j", "scroll(1)"),
        Binding("up,k", "scroll(-1)"),
        Binding("pagedown", "page(1)"),
        Binding("pageup", "page(-1)"),
        Binding("g,home", f"page(-{_ALL_PAGES})"),
        Binding("G,end", f"page({_ALL_PAGES})"),
    ]

    def __init__(self, sections: Sequence[Section]) -> None:
        super().__init__("Help", "↑↓ PgUp PgDn scroll   Esc closes")
        self.add_class("tall")
        self.sections = sections
        self._top = 0
        """The index of the first line on screen. Drawing brings it back into range."""
        self._text = Canvas(self._draw, "pages")

    def compose_body(self) -> ComposeResult:
        yield self._text

    def action_scroll(self, lines: int) -> None:
        self._top += lines
        self._text.redraw()

    def action_page(self, pages: int) -> None:
        self.action_scroll(pages * (self._text.size.height - 1))

    def on_mouse_scroll_down(self) -> None:
        self.action_scroll(_WHEEL_LINES)

    def on_mouse_scroll_up(self) -> None:
        self.action_scroll(-_WHEEL_LINES)

    def _draw(self, width: int, height: int) -> list[Text]:
        lines = list(self._lines(width))
        self._top = max(0, min(self._top, len(lines) - height))
        shown = lines[self._top : self._top + height]
        later = [section.heading for section in self.sections[1:] if self._top == 0]
        if shown and self._top + height < len(lines):
            shown[-1] = Text(" · ".join(["↓ more", *later]), HEADING)
        return shown

    def _lines(self, width: int) -> Iterator[Text]:
        for index, section in enumerate(self.sections):
            if index:
                yield Text()
            yield Text(section.heading, HEADING)
            if section.explains_cores:
                yield from _introduction(width)
                yield Text()
            margin = max(len(label) for label, _ in section.entries) + _LABEL_GAP
            for label, meaning in section.entries:
                yield from _labelled_paragraph(label.ljust(margin), meaning, width)


def _introduction(width: int) -> Iterator[Text]:
    """Yield the drawing of a small graph, with the explanation of cores to its right."""
    drawing_width = len(_DRAWING[0])
    explanation = wrapped(_WHAT_A_CORE_IS, width - drawing_width)
    for drawn, words in zip_longest(_DRAWING, explanation):
        yield Text.assemble((drawn or " " * drawing_width, HEADING), words or "")


def _labelled_paragraph(label: str, meaning: str, width: int) -> Iterator[Text]:
    """Yield an indented paragraph, with the label in the margin of its first line."""
    for index, line in enumerate(wrapped(meaning, width - len(label))):
        margin = label if index == 0 else " " * len(label)
        yield Text.assemble((margin, BOLD), line)
