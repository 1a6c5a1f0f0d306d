"""Draws the curves of a terminal line chart: all that lies between its axes.

Every curve is *traced* in the same way, as an unbroken path of points on a grid. The grid is the
canvas's braille dots for a smooth chart, and its cells for a 7-bit one. Only the ink differs: a
smooth curve sets the dots of its path, and a 7-bit one stamps its own marker in the cells.

When one curve is highlighted, the others are *faded*: dim and dotted, so that the highlight shows
without colour.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from coretui.report.canvas import DOTS_ACROSS, DOTS_DOWN, Canvas, points_on_segments
from coretui.runtime.kernel import Array

# A faded smooth curve keeps one column of dots in so many.
_FADED_DOT_SPACING = 4
# A faded 7-bit curve is made of full stops, with its marker once in so many columns to be known by.
_FADED_MARKER_SPACING = 7


class Curve(NamedTuple):
    """One curve, scaled to the drawing."""

    x: Array
    """Rising, from 0 at the left to 1 at the right."""
    y: Array
    """From 0 at the top to 1 at the bottom. NaN leaves a gap."""
    marker: str
    style: str
    is_highlighted: bool
    is_faded: bool


def draw_curves(canvas: Canvas, curves: Sequence[Curve]) -> None:
    """Draw the curves: with markers if the canvas is 7-bit, and otherwise as braille lines."""
    if canvas.ascii_only:
        paths = [_trace(curve, canvas, across=1, down=1) for curve in curves]
        _stamp_markers(canvas, curves, paths)
        return
    # A cell has one style, that of the last curve in it.
    for curve in sorted(curves, key=lambda curve: curve.is_highlighted):
        x, y = _trace(curve, canvas, DOTS_ACROSS, DOTS_DOWN)
        if curve.is_faded:
            # Counted from the right, so that the curve reaches its name.
            is_kept = (x.max(initial=0) - x) % _FADED_DOT_SPACING == 0
            x, y = x[is_kept], y[is_kept]
        canvas.points(x, y, curve.style)


def _trace(curve: Curve, canvas: Canvas, across: int, down: int) -> tuple[Array, Array]:
    """Return the x and y of a curve's path, on a grid with `across` by `down` points in a cell."""
    data_x = np.rint(_on_grid(curve.x, canvas.columns, across))
    data_y = _on_grid(curve.y, canvas.rows, down)
    # Heights between the data are interpolated before they are rounded, so that a gentle slope
    # changes rows where it really does, even on the coarse grid.
    between = np.setdiff1d(np.arange(data_x[0], data_x[-1]), data_x)
    x = np.concatenate((data_x, between))
    y = np.concatenate((data_y, np.interp(between, data_x, data_y)))
    order = np.argsort(x, kind="stable")
    x, y = x[order], y[order]
    # Each point is joined to the next. Before a gap it is joined to itself, so that it still shows.
    following = np.minimum(np.arange(len(x)) + 1, len(x) - 1)
    following = np.where(np.isnan(y[following]), np.arange(len(x)), following)
    path_x, path_y = points_on_segments(x, y, x[following], y[following])
    return path_x.astype(np.int64), path_y.astype(np.int64)


def _on_grid(shares: Array, cells: int, points_per_cell: int) -> Array:
    """Scale shares so that 0 and 1 lie in the middle of the outer cells, where the ticks are."""
    middle_of_cell = (points_per_cell - 1) / 2
    return middle_of_cell + shares * (cells - 1) * points_per_cell


def _stamp_markers(
    canvas: Canvas, curves: Sequence[Curve], paths: Sequence[tuple[Array, Array]]
) -> None:
    """Stamp each curve's marker along its path.

    Curves that share a cell take turns from column to column, so that none is hidden. A
    highlighted curve gets all of its cells.
    """
    passes = np.zeros((len(curves), canvas.rows, canvas.columns), bool)
    for index, (columns, rows) in enumerate(paths):
        passes[index, rows, columns] = True
    # For each cell: whose turn it is, and each curve's rank among those that pass through.
    turn = np.arange(canvas.columns) % np.maximum(passes.sum(axis=0), 1)
    rank = passes.cumsum(axis=0) - 1
    for index, curve in sorted(enumerate(curves), key=lambda pair: pair[1].is_highlighted):
        is_shown = passes[index]
        if not curve.is_highlighted:
            is_shown = is_shown & (rank[index] == turn)
        rows, columns = np.nonzero(is_shown)
        canvas.stamp(columns, rows, curve.marker, curve.style)
        if curve.is_faded:
            is_stop = (columns + index) % _FADED_MARKER_SPACING != 0
            canvas.stamp(columns[is_stop], rows[is_stop], ".", curve.style)
