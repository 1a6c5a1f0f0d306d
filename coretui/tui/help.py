"""The help screen. It is made from the key bindings and the list of columns, so it stays true."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.dom import DOMNode

from coretui.analysis.columns import COLUMNS, NODE, Column
from coretui.analysis.settings import Settings
from coretui.measures.noise_level import Noise
from coretui.report.columns import column_meaning
from coretui.report.plain_columns import plain_titles
from coretui.tui.base_app import BaseApp
from coretui.tui.keys import Key, bind, keys_of
from coretui.tui.look import BOLD, HEADING
from coretui.tui.panes.base import Pane
from coretui.tui.panes.catalogue import COMPARE_PANE, COMPARE_VIEWS, PANES
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.dialogs import Dialog
from coretui.tui.widgets.grid import Grid

Section = tuple[str, Sequence[tuple[str, str]]]
"""A heading, and under it pairs of a label and its meaning."""

_TERMS = [
    ("hold up", "Neighbours of the same or a higher core number hold a node up."),
    ("supporter", "Such a neighbour."),
    ("vulnerable", "A node that has supporters, but none to spare: losing one drops it."),
    ("max core", "The nodes with the highest core number. They need not be the densest part."),
    ("by chance", "In shuffled copies of the graph, in which every node keeps its degree."),
    ("record", "One listed edge of the file. Several records may join the same pair."),
    ("corona", "Connected vulnerable nodes of one shell; they all fall together."),
    ("depends on", "A node depends on a neighbour if losing their edge drops it."),
    ("cascade", "The nodes that drop when one edge is lost. The worst is the largest of these."),
    ("sturdier", "With the same core numbers, but less exposure: fewer single edges drop a node."),
    ("F", "The nodes whose core number some edits change, as a percentage of all nodes."),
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
_WHEEL_LINES = 3
_ALL_PAGES = 99  # More than there are. Scrolling stops at either end.


def show_help(app: BaseApp, pane: Pane | None, pane_title: str) -> None:
    """Show the keys of the present pane and of the app, the measures, and the terms."""
    settings = pane.workspace.analysis.settings if pane else Settings()
    measures = [
        (column.name, _explain_column(column, settings.noise))
        for column in COLUMNS
        if column is not NODE
    ]
    sections: list[Section] = []
    if pane:
        sections.append((pane_title, _explain_keys(pane)))
    sections += [
        ("Everywhere", _explain_keys(app)),
        (f"The views of Compare ({PANES[COMPARE_PANE].key}, then v)", list(COMPARE_VIEWS.items())),
        ("Lists", _explain_keys(Grid())),
        ("Measures of a node", measures),
        ("Words", _TERMS),
    ]
    app.push_screen(Help(sections))


def _explain_keys(owner: DOMNode) -> list[tuple[str, str]]:
    return [(" ".join(key.keys), key.description) for key in keys_of(owner) if key.keys]


def _explain_column(column: Column, noise: Noise) -> str:
    """Return a column's meaning, and its title in the Nodes pane if that is not its name."""
    meaning = column_meaning(column, noise)
    title, symbol = plain_titles(column)
    if symbol:
        return f'{meaning} "{title}" shows {symbol}.'
    return meaning


class Help(Dialog[None]):
    """A scrolling text: a small drawing that explains cores, and then the sections."""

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
        if shown and self._top + height < len(lines):
            shown[-1] = Text("↓ more", HEADING)
        return shown

    def _lines(self, width: int) -> Iterator[Text]:
        yield from _introduction(width)
        for heading, entries in self.sections:
            yield Text()
            yield Text(heading, HEADING)
            for label, meaning in entries:
                yield from _labelled_paragraph(label, meaning, width)


def _introduction(width: int) -> Iterator[Text]:
    """Yield the drawing of a small graph, with the explanation of cores to its right."""
    drawing_width = len(_DRAWING[0])
    explanation = wrapped(_WHAT_A_CORE_IS, width - drawing_width)
    for drawn, words in zip_longest(_DRAWING, explanation):
        yield Text.assemble((drawn or " " * drawing_width, HEADING), words or "")


def _labelled_paragraph(label: str, meaning: str, width: int) -> Iterator[Text]:
    """Yield an indented paragraph, with the label in the margin of its first line."""
    for index, line in enumerate(wrapped(meaning, width - _LABEL_WIDTH)):
        margin = label if index == 0 else ""
        yield Text.assemble((margin.ljust(_LABEL_WIDTH), BOLD), line)
