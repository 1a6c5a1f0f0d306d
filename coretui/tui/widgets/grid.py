"""A table that asks only for the cells on screen, so its speed does not depend on its length."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from coretui.report.text import fit
from coretui.tui.look import ACCENT, BOLD, CURSOR, DIM, HEADING, MARKED, PLAIN

_WHEEL_ROWS = 3
_UNDERLINED = Style(underline=True)
_MARGINS = 2  # A mark on the left, the scroll bar on the right.


@dataclass(frozen=True)
class Field:
    """A column of a grid."""

    header: str
    width: int
    cell: Callable[[int], str]
    """The text in a row. Any text is safe here."""
    left: bool = False
    shrinks: bool = False
    """Gives up room when the grid is narrow."""
    colour: Callable[[int], Style] = lambda _: PLAIN
    symbol: str = ""
    """For a second line of the header."""
    is_picture: bool = False
    """The cursor does not invert it, since that would swap its light and dark."""


class Grid(Widget, can_focus=True):
    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down,j", "move(1)", "Next row", show=False),
        Binding("up,k", "move(-1)", "Previous row", show=False),
        Binding("pagedown", "page(1)", "Page down", show=False),
        Binding("pageup", "page(-1)", "Page up", show=False),
        Binding("g,home", "end(-1)", "First row", show=False),
        Binding("G,end", "end(1)", "Last row", show=False),
        Binding("left,h", "sideways(-1)", "Previous column", show=False),
        Binding("right,l", "sideways(1)", "Next column", show=False),
    ]

    @dataclass
    class Event(Message):
        grid: "Grid"

        @property
        def control(self) -> "Grid":
            return self.grid

    class Moved(Event):
        """The user moved the cursor."""

    class Chosen(Event):
        """A row was double-clicked."""

    class HeaderClicked(Event):
        """The cursor is now in the clicked column."""

    def __init__(self, id: str | None = None, frozen: int | None = None) -> None:
        """With `frozen`, that many columns stay put and the cursor is also in a column."""
        super().__init__(id=id)
        self.fields: Sequence[Field] = ()
        self.row_count = 0
        self.row = 0
        self.column = 0
        self.empty = ""
        self.is_marked: Callable[[int], bool] = lambda _: False
        self._frozen = frozen
        self._top = 0
        self._head = 1
        """The lines of the header."""
        self._first_scrolled = frozen or 0
        self._shown: list[tuple[int, int]] = []

    def show(
        self, fields: Sequence[Field], row_count: int, row: int | None = None, empty: str = ""
    ) -> None:
        self.fields, self.row_count, self.empty = fields, row_count, empty
        self._head = 1 + any(field.symbol for field in fields)
        self.row = max(0, min(self.row if row is None else row, row_count - 1))
        self.column = max(0, min(self.column, len(fields) - 1))
        self._arrange()

    def move_to(self, row: int, column: int | None = None) -> None:
        row = max(0, min(row, self.row_count - 1))
        column = self.column if column is None else max(0, min(column, len(self.fields) - 1))
        if (row, column) == (self.row, self.column):
            return
        before, same_column = self.row, column == self.column
        self.row, self.column = row, column
        if same_column and self._top <= row < self._top + self._page:
            for changed in (before, row):
                self.refresh(Region(0, changed - self._top + self._head, self.size.width, 1))
        else:
            self._arrange()
        self.post_message(self.Moved(self))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "sideways" or self._frozen is not None

    def action_move(self, rows: int) -> None:
        self.move_to(self.row + rows)

    def action_page(self, direction: int) -> None:
        self._top += direction * self._page
        self.move_to(self.row + direction * self._page)
        self._arrange()

    def action_end(self, direction: int) -> None:
        self.move_to(direction * self.row_count)

    def action_sideways(self, direction: int) -> None:
        # Of the frozen columns, the cursor visits only the last: the one that names the row.
        self.move_to(self.row, max(self.column + direction, (self._frozen or 1) - 1))

    def on_focus(self) -> None:
        self.refresh()

    def on_blur(self) -> None:
        self.refresh()

    def on_show(self) -> None:
        self._arrange()

    def on_resize(self) -> None:
        self._first_scrolled = self._frozen or 0  # Or a narrow spell would hide columns for good.
        self._arrange()

    def on_mouse_scroll_down(self) -> None:
        self.action_move(_WHEEL_ROWS)

    def on_mouse_scroll_up(self) -> None:
        self.action_move(-_WHEEL_ROWS)

    def on_click(self, event: events.Click) -> None:
        if (spot := event.get_content_offset(self)) is None:
            return
        column, left = None, 1
        for index, width in self._shown if self._frozen else ():
            if left <= spot.x <= left + width and index >= (self._frozen or 1) - 1:
                column = index
            left += width + 1
        if spot.y < self._head and column is not None:
            self.move_to(self.row, column)
            self.post_message(self.HeaderClicked(self))
        elif 0 <= spot.y - self._head < self.row_count - self._top:
            self.move_to(self._top + spot.y - self._head, column)
            if event.chain == 2:
                self.post_message(self.Chosen(self))

    def render_line(self, y: int) -> Strip:
        row = self._top + y - self._head
        if y < self._head:
            segments, edge = (self._symbols(), " ") if y else (self._header(), self._more_columns())
        elif row < self.row_count:
            segments, edge = self._row(row), self._scroll_bar(y - self._head)
        else:
            note = self.empty if y == self._head and not self.row_count else ""
            segments, edge = [Segment(" " + self._fit(note, self.size.width - 2), DIM)], " "
        line = Strip(segments).adjust_cell_length(max(0, self.size.width - 1), PLAIN)
        return Strip.join([line, Strip([Segment(edge, ACCENT)], 1)])

    @property
    def _page(self) -> int:
        return max(1, self.size.height - self._head)

    def _arrange(self) -> None:
        """Scroll so that the cursor is in view, and choose the columns that fit."""
        if not self.size.width:
            self._shown = []  # It is hidden, and may be drawn before it is arranged again.
            return
        self._top = max(self.row - self._page + 1, min(self._top, self.row))
        self._top = max(0, min(self._top, self.row_count - self._page))
        frozen = self._frozen or 0
        if self.column >= frozen:
            self._first_scrolled = min(self._first_scrolled, self.column)
            while self._first_scrolled < self.column and self.column not in dict(self._fitting()):
                self._first_scrolled += 1
        while self._first_scrolled > frozen and len(self.fields) - 1 in dict(self._fitting(-1)):
            self._first_scrolled -= 1
        self._shown = self._fitting()
        self.refresh()

    def _fitting(self, shift: int = 0) -> list[tuple[int, int]]:
        """The index and width of each column on screen."""
        room = self.size.width - _MARGINS + 1
        widths = [
            max(field.width, cell_len(field.header), cell_len(field.symbol))
            for field in self.fields
        ]
        shrinking = [index for index, field in enumerate(self.fields) if field.shrinks]
        excess = sum(widths) + len(widths) - room
        least = room // 4 if self._frozen else 6
        while excess > 0 and shrinking:
            widest = max(shrinking, key=widths.__getitem__)
            if widths[widest] <= least:
                break
            widths[widest] -= 1
            excess -= 1
        shown = []
        indices = range(len(widths))
        for index in (*indices[: self._frozen or 0], *indices[self._first_scrolled + shift :]):
            room -= widths[index] + 1
            if room < 0:
                break
            shown.append((index, widths[index]))
        return shown

    def _header(self) -> list[Segment]:
        scrolled = self._first_scrolled > (self._frozen or 0)
        segments = [Segment("‹" if scrolled else " ", ACCENT)]
        for index, width in self._shown:
            current = self._frozen is not None and index == self.column
            style = HEADING + _UNDERLINED if current else HEADING
            field = self.fields[index]
            segments += [Segment(self._pad(field.header, field, width), style), Segment(" ", PLAIN)]
        return segments

    def _symbols(self) -> list[Segment]:
        fields = ((self.fields[index], width) for index, width in self._shown)
        return [
            Segment(" " + self._pad(field.symbol, field, width), DIM) for field, width in fields
        ]

    def _row(self, row: int) -> list[Segment]:
        marked, current = self.is_marked(row), row == self.row
        style = MARKED if marked else PLAIN
        if current and (self.has_focus or not self.can_focus):
            style += CURSOR
        elif current and self._frozen:  # The arrows still move it while a search is typed.
            style += _UNDERLINED
        segments = [Segment("*" if marked else " ", style)]
        for index, width in self._shown:
            field = self.fields[index]
            in_column = self._frozen is not None and index == self.column
            text = self._pad(field.cell(row), field, width)
            own = BOLD if in_column else field.colour(row)
            style = PLAIN if field.is_picture else style
            segments += [Segment(text, style + own), Segment(" ", style)]
        return [*segments, Segment(" " * self.size.width, style)]

    def _more_columns(self) -> str:
        return "›" if self._shown and self._shown[-1][0] < len(self.fields) - 1 else " "

    def _scroll_bar(self, y: int) -> str:
        hidden = self.row_count - self._page
        if hidden <= 0:
            return " "
        length = max(1, self._page * self._page // self.row_count)
        start = round((self._page - length) * self._top / hidden)
        return "┃" if start <= y < start + length else " "

    def _pad(self, text: str, field: Field, width: int) -> str:
        text = self._fit(text, width)
        padding = " " * (width - cell_len(text))
        return text + padding if field.left else padding + text

    def _fit(self, text: str, width: int) -> str:
        return (
            text
            if text.isascii() and text.isprintable() and len(text) <= width
            else fit(text, width)
        )
