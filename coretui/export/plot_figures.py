"""A histogram or a scatter as a figure for a paper."""

from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from coretui.analysis.bins import Axis
from coretui.analysis.plots import Plot
from coretui.export.content import Content
from coretui.export.figures import drawn_figure
from coretui.report.plots import axis_title, describe_plot, ticks_of
from coretui.report.text import fit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_BLUE = "#0072B2"
_LONGEST_LABEL = 28
_MOST_AS_SHAPES = 5000  # More dots become an image, which keeps a PDF or an SVG small.


def as_plot_figure(plot: Plot, path: str) -> Content:
    height = 4.4 if plot.cloud is not None else max(2.4, 1.2 + 0.18 * len(plot.counts))
    return drawn_figure(partial(_draw, plot), path, (6, height))


def _draw(plot: Plot, figure: "Figure") -> None:
    axes = figure.subplots()
    where = f"\nwhere {fit(plot.where, 70)}" * bool(plot.where)
    axes.set_title(describe_plot(plot) + where, loc="left", fontsize="medium")
    axes.spines[["top", "right"]].set_visible(False)
    if plot.counts.any():
        (_bars if plot.cloud is None else _scatter)(plot, axes)


def _bars(plot: Plot, axes: "Axes") -> None:
    (axis,), rows = plot.axes, range(len(plot.counts))
    bars = axes.barh(rows, plot.counts, color=_BLUE)
    axes.bar_label(bars, [f"{nodes:,}" for nodes in plot.counts.tolist()], padding=2)
    axes.set_yticks(rows, [fit(each.label, _LONGEST_LABEL) for each in axis.bins])
    axes.invert_yaxis()
    axes.locator_params(axis="x", integer=True)
    axes.set(xlabel="nodes", ylabel=fit(axis_title(axis), 60))


def _scatter(plot: Plot, axes: "Axes") -> None:
    from matplotlib.colors import LinearSegmentedColormap, LogNorm

    assert plot.cloud is not None
    (across, up), order = plot.axes, np.argsort(plot.cloud.nodes, kind="stable")
    x, y, nodes = (each[order] for each in plot.cloud)
    is_dense = len(nodes) > _MOST_AS_SHAPES
    dots = axes.scatter(
        x,
        y,
        s=3 if is_dense else 16,
        c=nodes,
        cmap=LinearSegmentedColormap.from_list("", ["#56B4E9", _BLUE, "#000000"]),
        norm=LogNorm(1, max(10, nodes.max())),
        linewidths=0,
        rasterized=is_dense,
        clip_on=False,
    )
    if nodes.max() > 1:
        axes.figure.colorbar(dots, label="nodes at a point", format="%d")
    for axis, side, rule in ((across, axes.xaxis, axes.axvline), (up, axes.yaxis, axes.axhline)):
        places, texts = zip(*ticks_of(axis), strict=True)
        side.set_ticks(places, [fit(text, _LONGEST_LABEL) for text in texts])
        side.set_label_text(fit(axis_title(axis), 60))
        for place in _breaks(axis):
            rule(place, color="#888888", linewidth=0.5, linestyle=":")
    if max(len(each.tick) + 1 for each in across.bins) * len(across.bins) > 55:
        axes.tick_params("x", labelrotation=90)
    axes.set(xlim=(0, 1), ylim=(0, 1))


def _breaks(axis: Axis) -> list[float]:
    """Where the scale gives way to a value set apart."""
    between = zip(axis.edges[1:-1].tolist(), pairwise(axis.bins), strict=True)
    return [place for place, (left, right) in between if left.is_range != right.is_range]
