"""Draws a histogram or a scatter plot of the nodes' columns as a figure for a paper."""

from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from coretui.analysis.bins import Axis
from coretui.analysis.plots import Cloud, Plot
from coretui.export.content import Content
from coretui.export.figures import MOST_VECTOR_POINTS, render_figure
from coretui.report.plot_axes import axis_title, bin_ticks
from coretui.report.plots import describe_plot
from coretui.report.text import fit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_BLUE = "#0072B2"
_LIGHT_BLUE = "#56B4E9"
# Heights in inches. A histogram's grows with its bars.
_SCATTER_HEIGHT = 4.4
_LEAST_HISTOGRAM_HEIGHT = 2.4
_FRAME_HEIGHT = 1.2
_BAR_HEIGHT = 0.18
# In characters. Longer texts are cut, so that they stay within the figure.
_LONGEST_LABEL = 28
_LONGEST_TITLE = 60
_LONGEST_FILTER = 70
# If the labels of the x axis need more characters than this side by side, they are set upright.
_CHARACTERS_ACROSS = 55
# The colours run up to at least so many nodes at a point, so that two or three do not look dense.
_LEAST_COLOUR_RANGE = 10


def as_plot_figure(plot: Plot, path: str) -> Content:
    """Return a plot in the format that the path asks for."""
    if plot.cloud is None:
        height = max(_LEAST_HISTOGRAM_HEIGHT, _FRAME_HEIGHT + _BAR_HEIGHT * len(plot.counts))
    else:
        height = _SCATTER_HEIGHT
    return render_figure(partial(_draw_plot, plot), path, height)


def _draw_plot(plot: Plot, figure: "Figure") -> None:
    axes = figure.subplots()
    title = describe_plot(plot)
    if plot.where:
        title += f"\nwhere {fit(plot.where, _LONGEST_FILTER)}"
    axes.set_title(title, loc="left", fontsize="medium")
    axes.spines[["top", "right"]].set_visible(False)
    if not plot.counts.any():
        return
    if plot.cloud is None:
        _draw_bars(plot, axes)
    else:
        _draw_points(plot.cloud, axes)
        _label_scatter_axes(plot, axes)


def _draw_bars(plot: Plot, axes: "Axes") -> None:
    """Draw a level bar for each bin, the first on top, with its count at its end."""
    (axis,) = plot.axes
    rows = range(len(plot.counts))
    bars = axes.barh(rows, plot.counts, color=_BLUE)
    axes.bar_label(bars, [f"{nodes:,}" for nodes in plot.counts.tolist()], padding=2)
    axes.set_yticks(rows, [fit(each.label, _LONGEST_LABEL) for each in axis.bins])
    axes.invert_yaxis()
    axes.locator_params(axis="x", integer=True)
    axes.set(xlabel="nodes", ylabel=fit(axis_title(axis), _LONGEST_TITLE))


def _draw_points(cloud: Cloud, axes: "Axes") -> None:
    """Draw a dot for each distinct point. Those with more nodes are darker, and lie on top."""
    from matplotlib.colors import LinearSegmentedColormap, LogNorm

    order = np.argsort(cloud.nodes, kind="stable")
    most_nodes = cloud.nodes.max()
    is_dense = len(cloud.nodes) > MOST_VECTOR_POINTS
    dots = axes.scatter(
        cloud.x[order],
        cloud.y[order],
        s=3 if is_dense else 16,
        c=cloud.nodes[order],
        cmap=LinearSegmentedColormap.from_list("", [_LIGHT_BLUE, _BLUE, "#000000"]),
        norm=LogNorm(1, max(_LEAST_COLOUR_RANGE, most_nodes)),
        linewidths=0,
        rasterized=is_dense,
        clip_on=False,
    )
    if most_nodes > 1:
        axes.figure.colorbar(dots, label="nodes at a point", format="%d")


def _label_scatter_axes(plot: Plot, axes: "Axes") -> None:
    """Give both axes their titles, a tick for each bin, and a dotted line where the scale ends."""
    x_axis, y_axis = plot.axes
    sides = (x_axis, axes.xaxis, axes.axvline), (y_axis, axes.yaxis, axes.axhline)
    for axis, side, draw_line in sides:
        positions, labels = zip(*bin_ticks(axis), strict=True)
        side.set_ticks(positions, [fit(label, _LONGEST_LABEL) for label in labels])
        side.set_label_text(fit(axis_title(axis), _LONGEST_TITLE))
        for position in _ends_of_scale(axis):
            draw_line(position, color="#888888", linewidth=0.5, linestyle=":")
    widest_label = max(len(each.tick) for each in x_axis.bins)
    if (widest_label + 1) * len(x_axis.bins) > _CHARACTERS_ACROSS:
        axes.tick_params("x", labelrotation=90)
    axes.set(xlim=(0, 1), ylim=(0, 1))


def _ends_of_scale(axis: Axis) -> list[float]:
    """Return the positions where the scale of numbers meets a bin apart, such as "(missing)"."""
    borders = zip(axis.edges[1:-1].tolist(), pairwise(axis.bins), strict=True)
    return [position for position, (left, right) in borders if left.is_range != right.is_range]
