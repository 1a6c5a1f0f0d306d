"""A chart beside a list of its curves. The list's cursor highlights one."""

from collections.abc import Callable, Sequence

import numpy as np
from rich.style import Style
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal

from coretui.report.chart import Curves, draw_chart, marker
from coretui.tui.look import DIM
from coretui.tui.widgets.chart import Chart
from coretui.tui.widgets.grid import Field, Grid

_GAP = 2  # Between the names at the ends of the curves, and those in the list.


class CurveView(Horizontal):
    """The list is the legend, so it covers no curve. It is sorted by the value at `cursor`."""

    def __init__(self, placeholder: Callable[[], str]) -> None:
        super().__init__()
        self._placeholder = placeholder
        self.grid = Grid()
        self.curves: Curves | None = None
        self.cursor = -1
        self.highlighting = False
        self.follows_best = True
        """Whether a cursor on the first row stays there when curves come and go."""
        self._names: Sequence[str] = ()
        self._chart = Chart(self._draw)

    def compose(self) -> ComposeResult:
        yield self._chart
        yield self.grid

    @property
    def current(self) -> str | None:
        return self._names[self.grid.row] if self._names else None

    def show(self, curves: Curves | None, header: str = "", ranked: bool = True) -> None:
        """`header` goes above the values, with {} for the cursor's x."""
        is_changed = curves and set(curves.lines) != set(self._names)
        is_resting = self.follows_best and not self.grid.row and is_changed
        current, self.curves = None if is_resting else self.current, curves
        if curves is None:
            self._names = ()
            self.grid.show([], 0)
        else:
            self.cursor = self.cursor if 0 <= self.cursor < len(curves.x) else len(curves.x) - 1
            self._list(curves, header.format(curves.x[self.cursor]), ranked, current)
        self._chart.redraw()

    def move_cursor(self, steps: int) -> None:
        if self.curves:
            self.cursor = max(0, min(self.cursor + steps, len(self.curves.x) - 1))

    def on_grid_moved(self) -> None:
        self._chart.redraw()

    def _list(self, curves: Curves, header: str, ranked: bool, current: str | None) -> None:
        at, drawn = self.cursor, list(curves.lines)
        self._names = names = sorted(drawn, key=lambda name: -curves.lines[name][at] * ranked)
        values = [f"{curves.lines[name][at]:z.2f}".replace("nan", "undefined") for name in names]
        # The screen's one-for-one ASCII filter would make it "+", which reads as a sum.
        plus_minus = "+-" if getattr(self.app, "ascii_only", False) else "±"
        for row, name in enumerate(names):
            if name in curves.errors and not np.isnan(curves.errors[name][at]):
                values[row] += f" {plus_minus}{curves.errors[name][at]:.2f}"
        markers = [marker(drawn.index(name), self._chart.is_smooth) for name in names]
        colours = [Style.parse(str(each.style)) for each in markers]
        fields = [
            Field("", 1, lambda row: markers[row].plain, colour=colours.__getitem__),
            Field("", max(map(len, names)), names.__getitem__, left=True),
            Field(header, max(map(len, values)), values.__getitem__),
        ]
        self.grid.styles.width = sum(max(len(each.header), each.width) + 1 for each in fields) + 2
        self.grid.show(fields, len(names), names.index(current) if current in names else 0)

    def _draw(self, width: int, height: int) -> list[Text]:
        if self.curves is None:
            return [Text(self._placeholder(), DIM)]
        highlight = self.current if self.highlighting else None
        smooth = self._chart.is_smooth
        room = width - _GAP * smooth
        return draw_chart(
            self.curves, room, height, highlight, self.cursor, legend=False, smooth=smooth
        )
