"""A chart of several curves, beside a list that names them and gives their values."""

from collections.abc import Callable, Sequence

import numpy as np
from rich.style import Style
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal

from coretui.report.chart import Curves, draw_chart, marker
from coretui.tui.look import DIM
from coretui.tui.widgets.chart import Chart
from coretui.tui.widgets.grid import MARGIN_CELLS, Grid, GridColumn, cells_taken

LAST_POINT = -1
"""A value for `CurveView.cursor` that puts it on the last point of the curves shown next."""

# A braille chart names each curve at its right end. This gap parts those names from the list's.
_GAP_AFTER_BRAILLE = 2


class CurveView(Horizontal):
    """Shows curves with their legend as a list at the side, where it covers none of them.

    There are two cursors. The list's selects a curve, and `cursor` selects the point on the
    x axis whose values the list gives.
    """

    def __init__(self, placeholder: Callable[[], str]) -> None:
        """Make an empty view, which shows the text from `placeholder` until it has curves."""
        super().__init__()
        self._placeholder = placeholder
        self.grid = Grid()
        self.curves: Curves | None = None
        self.cursor = LAST_POINT
        """An index into `curves.x`."""
        self.highlighting = False
        """Whether the chart makes the selected curve stand out."""
        self.follows_best = True
        """Whether a selection on the first row stays on that row when curves come and go."""
        self._listed_names: Sequence[str] = ()
        self._chart = Chart(self._draw_chart)

    def compose(self) -> ComposeResult:
        yield self._chart
        yield self.grid

    @property
    def selected(self) -> str | None:
        """The name of the curve under the list's cursor, or None if there are no curves."""
        return self._listed_names[self.grid.row] if self._listed_names else None

    def show(self, curves: Curves | None, header: str = "", ranked: bool = True) -> None:
        """Show these curves, or with None the placeholder.

        `header` goes above the values, and `{}` in it stands for the cursor's x. If `ranked`, the
        curve that is highest at the cursor is listed first.
        """
        self.curves = curves
        if curves is None:
            self._listed_names = ()
            self.grid.show([], 0)
        else:
            if not 0 <= self.cursor < len(curves.x):
                self.cursor = len(curves.x) - 1
            self._list_curves(curves, header.format(curves.x[self.cursor]), ranked)
        self._chart.redraw()

    def move_cursor(self, steps: int) -> None:
        """Move along the x axis. The move appears at the next call of `show`."""
        if self.curves:
            self.cursor = max(0, min(self.cursor + steps, len(self.curves.x) - 1))

    def on_grid_moved(self) -> None:
        self._chart.redraw()

    def _list_curves(self, curves: Curves, header: str, ranked: bool) -> None:
        """Fill the list with each curve's marker, name and value at the cursor."""
        drawing_order = list(curves.lines)
        names = list(drawing_order)
        if ranked:
            names.sort(key=lambda name: -curves.lines[name][self.cursor])
        selected_row = self._row_to_select(names)
        self._listed_names = names

        values = [self._value_text(curves, name) for name in names]
        markers = [marker(drawing_order.index(name), self._chart.uses_braille) for name in names]
        colours = [Style.parse(str(each.style)) for each in markers]
        columns = [
            GridColumn("", 1, lambda row: markers[row].plain, colour=lambda row: colours[row]),
            GridColumn("", max(map(len, names)), lambda row: names[row], left=True),
            GridColumn(header, max(map(len, values)), lambda row: values[row]),
        ]
        self.grid.styles.width = cells_taken(columns) + MARGIN_CELLS
        self.grid.show(columns, len(names), selected_row)

    def _row_to_select(self, new_names: list[str]) -> int:
        """Return the selected curve's row in a new list, or the first row if that follows best."""
        are_other_curves = set(new_names) != set(self._listed_names)
        if self.follows_best and self.grid.row == 0 and are_other_curves:
            return 0
        selected = self.selected
        return new_names.index(selected) if selected in new_names else 0

    def _value_text(self, curves: Curves, name: str) -> str:
        """Return a curve's value at the cursor, with its error if it has one: "12.50 ±0.31"."""
        value = curves.lines[name][self.cursor]
        text = "undefined" if np.isnan(value) else f"{value:z.2f}"
        if name not in curves.errors:
            return text
        error = curves.errors[name][self.cursor]
        if np.isnan(error):
            return text
        # The screen's ASCII filter would turn "±" into "+", which reads as a sum.
        plus_minus = "+-" if getattr(self.app, "ascii_only", False) else "±"
        return f"{text} {plus_minus}{error:.2f}"

    def _draw_chart(self, width: int, height: int) -> list[Text]:
        if self.curves is None:
            return [Text(self._placeholder(), DIM)]
        highlight = self.selected if self.highlighting else None
        uses_braille = self._chart.uses_braille
        if uses_braille:
            width -= _GAP_AFTER_BRAILLE
        return draw_chart(
            self.curves, width, height, highlight, self.cursor, legend=False, smooth=uses_braille
        )
