"""Draws a scatter plot of two of the nodes' columns in a terminal."""

from functools import lru_cache

import numpy as np
from rich.cells import cell_len, set_cell_size
from rich.text import Text

from coretui.analysis.bins import Axis
from coretui.analysis.plots import Plot
from coretui.report.axes import Y_AXIS_WIDTH, Strokes, XAxis, axis_strokes, y_axis_piece
from coretui.report.canvas import DOTS_ACROSS, DOTS_DOWN, Canvas, shades
from coretui.report.plot_axes import axis_title, bin_ticks
from coretui.report.text import fit
from coretui.runtime.kernel import Array

# In cells. Longer labels are cut, so that the drawing keeps its room.
_LONGEST_TICK = 12
# From so many nodes on, a cell shows a shade instead of their dots.
_FEWEST_SHADED = 3
# The lines around the drawing: the titles of both axes, the x axis, and its labels.
_FRAME_ROWS = 4


def draw_scatter(
    plot: Plot, width: int, height: int, ascii_only: bool, cursor: tuple[int, ...] | None
) -> list[Text]:
    """Return the lines of a scatter plot. `cursor` selects a bin on each axis."""
    x_axis, y_axis = plot.axes
    rows = height - _FRAME_ROWS
    y_ticks = _y_ticks(y_axis, rows, ascii_only)
    margin = max(map(cell_len, y_ticks.values()))
    columns = width - margin - Y_AXIS_WIDTH
    drawing, legend = _draw_points(plot, columns, rows, ascii_only)
    selected_columns = _cells_of_bin(x_axis, columns, cursor[0]) if cursor else range(0)
    selected_rows = _cells_of_bin(y_axis, rows, cursor[1]) if cursor else range(0)
    strokes = axis_strokes(ascii_only)

    lines = [_heading(y_axis, legend, width, ascii_only)]
    for row, drawn in zip(reversed(range(rows)), drawing, strict=True):
        stroke = strokes.y_tick if row in y_ticks else strokes.y_line
        if row in selected_rows:
            stroke = strokes.y_selected
            drawn = drawn.copy()  # The drawing is cached.
            drawn.stylize("reverse", selected_columns.start, selected_columns.stop)
        lines.append(Text.assemble(y_axis_piece(y_ticks.get(row, ""), margin, stroke), drawn))
    lines += _draw_x_axis(x_axis, margin, columns, selected_columns, strokes, ascii_only)
    x_title = fit(axis_title(x_axis), columns, ascii_only)
    lines.append(Text(" " * (width - cell_len(x_title)) + x_title, "dim"))
    return lines


def _heading(y_axis: Axis, legend: str, width: int, ascii_only: bool) -> Text:
    """Return the title of the y axis, with the legend at the right if both fit."""
    title = fit(axis_title(y_axis), max(width // 2, width - len(legend) - 2), ascii_only)
    if cell_len(title) + len(legend) >= width:
        legend = ""
    return Text(set_cell_size(title, width - len(legend)) + legend, "dim")


def _y_ticks(axis: Axis, rows: int, ascii_only: bool) -> dict[int, str]:
    """Return the labels of the y axis by their row, counted from the bottom."""
    ticks: dict[int, str] = {}
    for position, label in bin_ticks(axis):
        row = int(_in_cells(axis, rows, position))
        ticks.setdefault(row, fit(label, _LONGEST_TICK, ascii_only))
    return ticks


def _draw_x_axis(
    axis: Axis, margin: int, columns: int, selected: range, strokes: Strokes, ascii_only: bool
) -> list[Text]:
    if any(each.is_range for each in axis.bins):
        longest = _LONGEST_TICK
    else:
        # Words cannot be guessed from their neighbours, so all are cut until all fit.
        longest = max(2, columns // len(axis.bins) - 1)
    ticks = [
        (int(_in_cells(axis, columns, position)), fit(label, longest, ascii_only))
        for position, label in bin_ticks(axis)
    ]
    drawn = XAxis(ticks, margin, columns, strokes)
    drawn.rule[selected.start : selected.stop] = strokes.x_selected * len(selected)
    return drawn.lines()


@lru_cache(maxsize=4)
def _draw_points(plot: Plot, columns: int, rows: int, ascii_only: bool) -> tuple[list[Text], str]:
    """Return what lies between the axes, and the legend of its shades.

    The result is cached, since moving the cursor changes neither.
    """
    assert plot.cloud is not None
    x = _in_cells(plot.axes[0], columns, plot.cloud.x)
    y = _in_cells(plot.axes[1], rows, plot.cloud.y)
    canvas = Canvas(columns, rows, ascii_only)
    canvas.points(np.floor(DOTS_ACROSS * x), canvas.height - 1 - np.floor(DOTS_DOWN * y), "cyan")
    # One point can stand for many nodes, so the canvas's own counts will not do.
    nodes = np.zeros((rows, columns), np.int64)
    np.add.at(nodes, (rows - 1 - y.astype(np.int64), x.astype(np.int64)), plot.cloud.nodes)
    most = int(nodes.max())
    ramp = shades(ascii_only)
    densest = max(most, len(ramp))
    if ascii_only:
        canvas.shade(nodes)
        legend = f"{ramp} 1 to {densest:,} nodes"
    elif most >= _FEWEST_SHADED:
        canvas.shade(np.where(nodes >= _FEWEST_SHADED, nodes, 0))
        legend = f"{ramp[1:]} up to {densest:,} nodes"
    else:
        legend = ""
    return canvas.render(), legend


def _bin_edges(axis: Axis, cells: int) -> Array:
    """Return the edges of the bins, in whole cells along an axis of that length.

    So a selected region holds just its own points. If there are enough cells, each bin gets at
    least one.
    """
    edges = np.rint(axis.edges * cells).astype(np.int64)
    if len(axis.bins) > cells:
        return edges
    # Take one cell out of every bin, mend the widths that became negative, and put it back.
    bins_before = np.arange(len(edges))
    spare = np.maximum.accumulate(edges - bins_before)
    return np.minimum(spare, cells - len(axis.bins)) + bins_before


def _cells_of_bin(axis: Axis, cells: int, index: int) -> range:
    """Return the cells that a bin covers. One that has none of its own gets the nearest."""
    start, stop = _bin_edges(axis, cells)[index : index + 2].tolist()
    start = min(start, cells - 1)
    return range(start, max(stop, start + 1))


def _in_cells(axis: Axis, cells: int, positions: Array | float) -> Array:
    """Convert positions from 0 to 1 into cells, with their fractions.

    The small terms keep a point on a bin's lower edge in that bin, and the last one on the axis.
    """
    exact = np.interp(positions, axis.edges, _bin_edges(axis, cells))
    return np.clip(exact + 1e-9, 0, cells - 1e-6)
