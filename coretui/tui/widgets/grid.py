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

MARGIN_CELLS = 2
"""The cells of a line outside all columns: a mark on the left, and the scroll bar on the right."""

_ROWS_PER_WHEEL_STEP = 3
_UNDERLINED = Style(underline=True)
# A text that is cut shorter than this can hardly be recognised.
_NARROWEST_SHRUNK_COLUMN = 6
_HEADER_HEIGHT = 1


@dataclass(frozen=True)
class GridColumn:
    """One column of a grid: its header, and the function that gives its cells."""

    header: str
    width: int
    """The room that the cells need. A longer header widens the column."""
    cell: Callable[[int], str]
    """Gives the text in a row. The grid escapes and cuts it, so any text is safe."""
    left: bool = False
    """Whether the text is aligned to the left, and not to the right."""
    shrinks: bool = False
    """Whether the column gives up room when the grid is narrow."""
    colour: Callable[[int], Style] = lambda _: PLAIN
    """Gives the style of the cell in a row."""
    is_picture: bool = False
    """Whether the cells are bars, which the cursor must not invert: light and dark would swap."""

    @property
    def full_width(self) -> int:
        """The room that the cells and the header need."""
        return max(self.width, cell_len(self.header))


def cells_taken(columns: Sequence[GridColumn]) -> int:
    """Return the width of some columns side by side, with the space that follows each."""
    return sum(column.full_width + 1 for column in columns)


class Grid(Widget, can_focus=True):
    """A scrolling table with a cursor on one row. `show` gives it its contents.

    If `frozen` is a number, the cursor is also in a column. That many columns on the left stay
    put, and the others scroll sideways to keep the cursor in view. If it is None, the left and
    right keys pass to the widget around the grid.
    """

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
        """The base of the messages that a grid sends to the widgets around it."""

        grid: "Grid"

        @property
        def control(self) -> "Grid":
            return self.grid

    class Moved(Event):
        """The cursor has moved to another row or column."""

    class Chosen(Event):
        """A row was double-clicked."""

    class HeaderClicked(Event):
        """A header was clicked, and the cursor is in its column."""

    def __init__(self, id: str | None = None, frozen: int | None = None) -> None:
        super().__init__(id=id)
        self.columns: Sequence[GridColumn] = ()
        self.row_count = 0
        self.row = 0
        """The row of the cursor."""
        self.column = 0
        """The column of the cursor, as an index into `columns`."""
        self.is_marked: Callable[[int], bool] = lambda _: False
        """Tells whether a row is drawn with a star. The grid's owner may replace it."""
        self._text_if_empty = ""
        self._has_column_cursor = frozen is not None
        self._frozen_count = frozen or 0
        self._top_row = 0
        self._first_scrolling_column = self._frozen_count
        """The column that is drawn next after the frozen ones."""
        self._visible_widths: dict[int, int] = {}
        """The width of each column on screen, by its index, from left to right."""

    def show(
        self, columns: Sequence[GridColumn], row_count: int, row: int | None = None, empty: str = ""
    ) -> None:
        """Replace the contents, and put the cursor on `row` if that is given.

        `empty` is the text to show if there are no rows.
        """
        self.columns = columns
        self.row_count = row_count
        self._text_if_empty = empty
        self.row = _nearest_index(self.row if row is None else row, row_count)
        self.column = _nearest_index(self.column, len(columns))
        self._scroll_to_cursor()

    def set_height_in_rows(self, row_count: int) -> None:
        """Make the grid just tall enough for so many rows under the header."""
        self.styles.height = row_count + _HEADER_HEIGHT

    # Moving the cursor

    def move_to(self, row: int, column: int | None = None) -> None:
        """Move the cursor as near to a place as it can go, and post `Moved` if it did move."""
        row = _nearest_index(row, self.row_count)
        column = self.column if column is None else _nearest_index(column, len(self.columns))
        if (row, column) == (self.row, self.column):
            return
        old_row = self.row
        is_same_column = column == self.column
        self.row = row
        self.column = column
        if is_same_column and self._top_row <= row < self._top_row + self._rows_per_page:
            self._refresh_row(old_row)
            self._refresh_row(row)
        else:
            self._scroll_to_cursor()
        self.post_message(self.Moved(self))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "sideways":
            return self._has_column_cursor
        return True

    def action_move(self, rows: int) -> None:
        self.move_to(self.row + rows)

    def action_page(self, direction: int) -> None:
        """Scroll a page up (-1) or down (1), with the cursor at the same height on screen."""
        rows = direction * self._rows_per_page
        self._top_row += rows
        self.move_to(self.row + rows)
        self._scroll_to_cursor()

    def action_end(self, direction: int) -> None:
        """Go to the first row (-1) or the last (1)."""
        self.move_to(0 if direction < 0 else self.row_count - 1)

    def action_sideways(self, direction: int) -> None:
        self.move_to(self.row, max(self.column + direction, self._leftmost_cursor_column))

    @property
    def _leftmost_cursor_column(self) -> int:
        """The last frozen column, which names the row. The cursor visits none before it."""
        return max(0, self._frozen_count - 1)

    def on_focus(self) -> None:
        self.refresh()

    def on_blur(self) -> None:
        self.refresh()

    def on_show(self) -> None:
        self._scroll_to_cursor()

    def on_resize(self) -> None:
        # Scrolling starts afresh, to bring back the columns that a narrower window pushed out.
        self._first_scrolling_column = self._frozen_count
        self._scroll_to_cursor()

    def on_mouse_scroll_down(self) -> None:
        self.action_move(_ROWS_PER_WHEEL_STEP)

    def on_mouse_scroll_up(self) -> None:
        self.action_move(-_ROWS_PER_WHEEL_STEP)

    def on_click(self, event: events.Click) -> None:
        """Move the cursor to the clicked cell, and report a header's click or a double click."""
        spot = event.get_content_offset(self)
        if spot is None:
            return
        column = self._clickable_column_at(spot.x)
        if spot.y < _HEADER_HEIGHT:
            if column is not None:
                self.move_to(self.row, column)
                self.post_message(self.HeaderClicked(self))
            return
        row = self._top_row + spot.y - _HEADER_HEIGHT
        if row < self.row_count:
            self.move_to(row, column)
            if event.chain == 2:
                self.post_message(self.Chosen(self))

    def _clickable_column_at(self, x: int) -> int | None:
        """Return the column at a position. Only grids with frozen columns let a click pick one."""
        if not self._frozen_count:
            return None
        left = 1  # The first cell is the mark's.
        for index, width in self._visible_widths.items():
            if left <= x <= left + width and index >= self._leftmost_cursor_column:
                return index
            left += width + 1
        return None

    # Choosing what is on screen

    @property
    def _rows_per_page(self) -> int:
        return max(1, self.size.height - _HEADER_HEIGHT)

    def _scroll_to_cursor(self) -> None:
        """Scroll so that the cursor is in view, choose the columns that fit, and repaint."""
        if not self.size.width:
            # The grid is hidden. It may be painted before it is laid out again, and must not
            # then ask for columns that it no longer has.
            self._visible_widths = {}
            return
        self._scroll_rows()
        self._scroll_columns()
        self._visible_widths = self._columns_that_fit(self._first_scrolling_column)
        self.refresh()

    def _scroll_rows(self) -> None:
        """Scroll as little as shows the cursor's row, and never past the last row."""
        top = min(self._top_row, self.row)
        top = max(top, self.row - self._rows_per_page + 1)
        top = min(top, self.row_count - self._rows_per_page)
        self._top_row = max(0, top)

    def _scroll_columns(self) -> None:
        """Scroll as little as shows the cursor's column, and leave no room unused on the right."""
        first = self._first_scrolling_column
        if self.column >= self._frozen_count:
            first = min(first, self.column)
            while first < self.column and self.column not in self._columns_that_fit(first):
                first += 1
        last_column = len(self.columns) - 1
        while first > self._frozen_count and last_column in self._columns_that_fit(first - 1):
            first -= 1
        self._first_scrolling_column = first

    def _columns_that_fit(self, first_scrolling: int) -> dict[int, int]:
        """Return, by index, the widths of the columns on screen when scrolled to that one."""
        # Each column is counted with a space after it, which the last one can do without.
        room = self.size.width - MARGIN_CELLS + 1
        widths = self._shrunk_widths(room)
        indices = range(len(widths))
        fitting = {}
        for index in [*indices[: self._frozen_count], *indices[first_scrolling:]]:
            room -= widths[index] + 1
            if room < 0:
                break
            fitting[index] = widths[index]
        return fitting

    def _shrunk_widths(self, room: int) -> list[int]:
        """Return every column's width, after narrowing the widest of those that may shrink."""
        widths = [column.full_width for column in self.columns]
        shrinking = [index for index, column in enumerate(self.columns) if column.shrinks]
        # With frozen columns the rest can be scrolled to, so names need not be cut as far.
        narrowest = room // 4 if self._frozen_count else _NARROWEST_SHRUNK_COLUMN
        excess = sum(widths) + len(widths) - room
        while excess > 0 and shrinking:
            widest = max(shrinking, key=lambda index: widths[index])
            if widths[widest] <= narrowest:
                break
            widths[widest] -= 1
            excess -= 1
        return widths

    # Painting

    def _refresh_row(self, row: int) -> None:
        y = row - self._top_row + _HEADER_HEIGHT
        self.refresh(Region(0, y, self.size.width, 1))

    def render_line(self, y: int) -> Strip:
        """Return one line for Textual to paint. Its last cell is the scroll bar's."""
        page_line = y - _HEADER_HEIGHT
        row = self._top_row + page_line
        edge = " "
        if y == 0:
            segments = self._header_segments()
            if self._has_columns_to_the_right:
                edge = "›"
        elif row < self.row_count:
            segments = self._row_segments(row)
            edge = self._scroll_bar_cell(page_line)
        else:
            note = self._text_if_empty if page_line == 0 and not self.row_count else ""
            segments = [Segment(" " + _fitted(note, self.size.width - MARGIN_CELLS), DIM)]
        line = Strip(segments).adjust_cell_length(max(0, self.size.width - 1), PLAIN)
        return Strip.join([line, Strip([Segment(edge, ACCENT)], 1)])

    def _header_segments(self) -> list[Segment]:
        is_scrolled = self._first_scrolling_column > self._frozen_count
        segments = [Segment("‹" if is_scrolled else " ", ACCENT)]
        for index, width in self._visible_widths.items():
            column = self.columns[index]
            style = HEADING + _UNDERLINED if self._is_cursor_column(index) else HEADING
            segments.append(Segment(_aligned(column.header, column, width), style))
            segments.append(Segment(" ", PLAIN))
        return segments

    def _row_segments(self, row: int) -> list[Segment]:
        is_marked = self.is_marked(row)
        row_style = MARKED if is_marked else PLAIN
        if row == self.row:
            row_style += self._cursor_style()
        segments = [Segment("*" if is_marked else " ", row_style)]
        for index, width in self._visible_widths.items():
            column = self.columns[index]
            if column.is_picture:  # The cursor's bar ends where a picture starts.
                row_style = PLAIN
            cell_style = BOLD if self._is_cursor_column(index) else column.colour(row)
            text = _aligned(column.cell(row), column, width)
            segments.append(Segment(text, row_style + cell_style))
            segments.append(Segment(" ", row_style))
        segments.append(Segment(" " * self.size.width, row_style))
        return segments

    def _cursor_style(self) -> Style:
        """Return the style of the cursor's row, which shows whether the keys go to this grid."""
        if self.has_focus or not self.can_focus:
            return CURSOR
        if self._frozen_count:  # The arrows still move such a grid while a search is typed.
            return _UNDERLINED
        return PLAIN

    def _is_cursor_column(self, index: int) -> bool:
        return self._has_column_cursor and index == self.column

    @property
    def _has_columns_to_the_right(self) -> bool:
        return bool(self._visible_widths) and max(self._visible_widths) < len(self.columns) - 1

    def _scroll_bar_cell(self, page_line: int) -> str:
        """Return the scroll bar's character on one line, counted from below the header."""
        page = self._rows_per_page
        hidden_rows = self.row_count - page
        if hidden_rows <= 0:
            return " "
        thumb_length = max(1, page * page // self.row_count)
        thumb_start = round((page - thumb_length) * self._top_row / hidden_rows)
        return "┃" if thumb_start <= page_line < thumb_start + thumb_length else " "


def _nearest_index(wanted: int, count: int) -> int:
    """Return the nearest valid index into so many items, or 0 if there are none."""
    return max(0, min(wanted, count - 1))


def _aligned(text: str, column: GridColumn, width: int) -> str:
    """Return a text cut or padded to exactly `width` cells, on the column's side."""
    text = _fitted(text, width)
    padding = " " * (width - cell_len(text))
    return text + padding if column.left else padding + text


def _fitted(text: str, width: int) -> str:
    """Return a text escaped and cut to `width` cells. Most cells need neither, and skip `fit`."""
    if text.isascii() and text.isprintable() and len(text) <= width:
        return text
    return fit(text, width)
