"""Lays out a line chart for a terminal, for the app and the commands alike.

A *smooth* chart has braille lines, named at their ends. Any other is 7-bit text, with a marker for
each curve and a legend. Neither needs colour. `curve_drawing` draws the curves themselves.
Values that have no order get bars instead, since a line between them would suggest a trend.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len, set_cell_size
from rich.text import Text

from coretui.report.axes import Y_AXIS_WIDTH, Strokes, XAxis, axis_strokes, y_axis_piece
from coretui.report.canvas import Canvas
from coretui.report.curve_drawing import Curve, draw_curves
from coretui.report.labels import end_labels
from coretui.report.text import fit
from coretui.runtime.kernel import Array
from coretui.runtime.round_numbers import tick_step

_MARKERS = "*o+x#@%&=~^v"
_COLOURS = ("green", "cyan", "magenta", "blue", "red", "yellow")
# The least distance between ticks, which keeps their labels apart.
_ROWS_PER_TICK = 2
_COLUMNS_PER_TICK = 8
_GAP_BETWEEN_NAMES = 2
_FEWEST_NAMES_THAT_FIT = 3  # Longer names of x values are cut.
# The lines around the drawing: the title of the y axis, the x axis, and its labels.
_FRAME_ROWS = 3
# In less room than this, the axes would leave next to nothing for the curves.
_FEWEST_ROWS = 2
_LEAST_WIDTH = 20
# Values that differ by less than this are drawn as a flat line.
_FLAT = 1e-9
# The title of the x axis stands within its rule, so many cells from the right end. It is left out
# unless the rule is longer than it by more than `_BARE_RULE` cells.
_TITLE_INSET = 2
_BARE_RULE = 8
# The most of a smooth chart's width that the curves' names may take. On 80 columns, with a list
# beside the chart, that is enough for "average random".
_SHARE_FOR_NAMES = 0.4
_BAR_FRAME = 3  # The spaces between a bar, its number and its name.


@dataclass(frozen=True)
class Curves:
    """Named curves over the same x values, for a terminal, a page or a figure."""

    x: Array
    """In rising order."""
    lines: dict[str, Array]
    """The y values by the curve's name. NaN leaves a gap."""
    x_label: str
    y_label: str
    errors: dict[str, Array] = field(default_factory=dict)
    """The standard errors of the y values, for the curves that have them."""
    x_names: Sequence[str] = ()
    """A name for each x value, if the axis is to show those in place of numbers."""
    as_bars: bool = False
    """Whether to draw a bar for each of `x_names`. There is then one curve, of whole numbers."""
    has_whole_values: bool = False
    """Whether the y values are counts, so that a tick between two would mean nothing."""


class _Scale(NamedTuple):
    """A range of values, spread evenly over the cells of an axis."""

    low: float
    high: float
    cells: int

    def share(self, values: Array) -> Array:
        """Return where the values lie, from 0 at `low` to 1 at `high`."""
        return (values - self.low) / (self.high - self.low or 1.0)

    def cell(self, value: float) -> int:
        """Return the cell of a value, counted from that of `low`."""
        return round(float(self.share(np.array(value))) * (self.cells - 1))

    def ticks(self, spacing: int, whole: bool = False) -> dict[int, str]:
        """Return the labels of round values, by their cell and about `spacing` or more apart.

        If the range has fewer than two such values, its ends are labelled instead.
        """
        if self.high <= self.low:
            return {0: f"{self.low:g}"}
        most_intervals = max(2, (self.cells - 1) / spacing)
        step = tick_step(self.high - self.low, most_intervals, whole)
        values = step.multiples_within(self.low, self.high)
        decimals = step.decimals
        if len(values) < 2:
            values = [self.low, self.high]
            if not whole:
                decimals += 1
        return {self.cell(value): f"{value:z.{decimals}f}" for value in values}


def marker(index: int, smooth: bool = False) -> Text:
    """Return the sign that stands for a curve in a legend, in the curve's colour."""
    sign = "■" if smooth else _MARKERS[index % len(_MARKERS)]
    return Text(sign, _COLOURS[index % len(_COLOURS)])


def draw_chart(
    curves: Curves,
    width: int,
    height: int,
    highlight: str | None = None,
    cursor: int | None = None,
    legend: bool = True,
    smooth: bool = False,
) -> list[Text]:
    """Return the lines of a chart of at most `width` by `height`, with the y axis fitted to it.

    `highlight` names a curve to bring out. `cursor` is an index into `curves.x`, which gets an
    upright line. `legend` applies only to a chart that is not smooth.
    """
    if curves.as_bars:
        return _draw_bars(curves, width, height, cursor, ascii_only=not smooth)
    if highlight not in curves.lines:
        highlight = None
    legend_lines = []
    if legend and not smooth:
        legend_lines = _legend(list(curves.lines), width, highlight)
    rows = height - _FRAME_ROWS - len(legend_lines)
    if rows < _FEWEST_ROWS or width < _LEAST_WIDTH:
        return [Text("No room for the chart.", "dim")]
    values = np.concatenate(list(curves.lines.values()))
    if np.isnan(values).all():
        return [Text("Nothing to draw.", "dim")]

    y_scale = _fitted_scale(values, rows)
    y_ticks = y_scale.ticks(_ROWS_PER_TICK, whole=curves.has_whole_values)
    margin = max(map(len, y_ticks.values()))
    names_width = _names_width(curves, width) if smooth else 0
    columns = width - margin - Y_AXIS_WIDTH - names_width
    x_scale = _Scale(float(curves.x[0]), float(curves.x[-1]), columns)
    cursor_column = None if cursor is None else x_scale.cell(curves.x[cursor])
    strokes = axis_strokes(ascii_only=not smooth)

    scaled = _scaled_curves(curves, x_scale, y_scale, highlight)
    canvas = Canvas(columns, rows, ascii_only=not smooth)
    if cursor_column is not None:  # Drawn first, so that the curves cover it.
        canvas.stamp(np.full(rows, cursor_column), np.arange(rows), strokes.cursor_line, "dim")
    draw_curves(canvas, list(scaled.values()))
    names = _names_at_ends(scaled, rows, names_width, highlight) if smooth else {}

    lines = [Text(curves.y_label[:width], "dim")]
    for row, drawn in enumerate(canvas.render()):
        tick = y_ticks.get(rows - 1 - row, "")
        axis = y_axis_piece(tick, margin, strokes.y_tick if tick else strokes.y_line)
        lines.append(Text.assemble(axis, drawn, names.get(row, "")))
    return [*lines, *_x_axis(curves, x_scale, margin, cursor_column, strokes), *legend_lines]


def _draw_bars(
    curves: Curves, width: int, height: int, cursor: int | None, ascii_only: bool
) -> list[Text]:
    """Return a title, and a row with a name, a number and a bar for each x value that fits."""
    (values,) = curves.lines.values()
    rows = height - 1
    if rows < _FEWEST_ROWS or width < _LEAST_WIDTH:
        return [Text("No room for the chart.", "dim")]
    if not values.any():
        return [Text("Nothing to draw.", "dim")]
    lengths = values.astype(int).tolist()
    names = [fit(name, width // 2, ascii_only) for name in curves.x_names]
    margin = max(map(cell_len, names))
    digits = len(str(max(lengths)))
    room = max(1, width - margin - digits - _BAR_FRAME)
    shown = range(len(lengths))
    if len(shown) > rows:  # The last row then says which bars these are.
        first = max(0, min((cursor or 0) - (rows - 1) // 2, len(shown) - rows + 1))
        shown = shown[first : first + rows - 1]

    lines = [Text(curves.y_label[:width], "dim")]
    for at in shown:
        label = f"{set_cell_size(names[at], margin)}  {lengths[at]:>{digits}}"
        bar = ("#" if ascii_only else "█") * math.ceil(room * lengths[at] / max(lengths))
        lines.append(Text.assemble((label, "reverse" if at == cursor else ""), " ", (bar, "cyan")))
    if len(shown) < len(lengths):
        lines.append(Text(f"bars {shown.start + 1} to {shown.stop} of {len(lengths)}", "dim"))
    return lines


def _fitted_scale(values: Array, rows: int) -> _Scale:
    """Return a scale that just holds the values. A flat line gets room around it, or above 0."""
    low = float(np.nanmin(values))
    high = float(np.nanmax(values))
    if high - low < _FLAT:
        high += 0.5
        if low != 0:
            low -= 0.5
    return _Scale(low, high, rows)


def _names_width(curves: Curves, chart_width: int) -> int:
    """Return the room for the longest name with its leader, up to its share of the chart."""
    longest = max(map(cell_len, curves.lines))
    return min(len("─ ") + longest, int(_SHARE_FOR_NAMES * chart_width))


def _scaled_curves(
    curves: Curves, x_scale: _Scale, y_scale: _Scale, highlight: str | None
) -> dict[str, Curve]:
    """Return each curve by its name, scaled to the drawing and with its marker and style."""
    x = x_scale.share(curves.x)
    scaled = {}
    for index, (name, line) in enumerate(curves.lines.items()):
        sign = marker(index)
        is_highlighted = name == highlight
        is_faded = highlight is not None and not is_highlighted
        style = str(sign.style)
        if is_highlighted:
            style = f"bold {style}"
        elif is_faded:
            style = f"dim {style}"
        y = 1 - y_scale.share(line)
        scaled[name] = Curve(x, y, sign.plain, style, is_highlighted, is_faded)
    return scaled


def _names_at_ends(
    scaled: dict[str, Curve], rows: int, width: int, highlight: str | None
) -> dict[int, Text]:
    """Return the curves' names by their row, each near the last point that its curve has."""
    last_y = {}
    for name, curve in scaled.items():
        known = curve.y[~np.isnan(curve.y)]
        if len(known):
            last_y[name] = float(known[-1])
    highest_first = sorted(last_y, key=last_y.__getitem__)
    end_rows = {name: round(last_y[name] * (rows - 1)) for name in highest_first}
    styles = {name: curve.style for name, curve in scaled.items()}
    return end_labels(end_rows, styles, rows, width, highlight)


def _x_axis(
    curves: Curves, scale: _Scale, margin: int, cursor_column: int | None, strokes: Strokes
) -> list[Text]:
    """Return the x axis, with a pointer at the cursor, and its title unless that would hide it."""
    if curves.x_names:
        ticks = _named_ticks(curves, scale, strokes)
    else:
        ticks = scale.ticks(_COLUMNS_PER_TICK, whole=curves.x.dtype.kind == "i")
    axis = XAxis(ticks.items(), margin, scale.cells, strokes)
    if cursor_column is not None:
        axis.rule[cursor_column] = strokes.x_pointer
    title = f" {curves.x_label} "
    end = scale.cells - _TITLE_INSET
    start = end - len(title)
    if len(title) + _BARE_RULE < scale.cells and cursor_column not in range(start, end):
        axis.rule[start:end] = title
    rule, labels = axis.lines()
    labels.rstrip()
    return [rule, labels]


def _named_ticks(curves: Curves, scale: _Scale, strokes: Strokes) -> dict[int, str]:
    """Return the names of evenly spaced x values by their cell, as many as there is room for."""
    ascii_only = strokes == axis_strokes(ascii_only=True)
    room = max(_COLUMNS_PER_TICK, scale.cells // _FEWEST_NAMES_THAT_FIT)
    names = [fit(name, room, ascii_only) for name in curves.x_names]
    spacing = max(map(cell_len, names)) + _GAP_BETWEEN_NAMES
    stride = math.ceil(spacing * (len(names) - 1) / scale.cells) or 1
    return {scale.cell(curves.x[at]): names[at] for at in range(0, len(names), stride)}


def _legend(names: list[str], width: int, highlight: str | None) -> list[Text]:
    """Return each curve's marker and name, in as many lines as they need."""
    lines = [Text()]
    for index, name in enumerate(names):
        style = "bold reverse" if name == highlight else ""
        entry = Text.assemble(" ", marker(index), " ", (name, style), " ")
        entry.truncate(width)
        if lines[-1] and lines[-1].cell_len + entry.cell_len > width:
            lines.append(Text())
        lines[-1].append_text(entry)
    return lines
