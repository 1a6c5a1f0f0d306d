"""Turns a histogram or a scatter plot of the nodes' columns into a picture, words or a table."""

import math

import numpy as np
from rich.text import Text

from coretui.analysis.plots import Plot
from coretui.report.histogram import draw_histogram, format_share
from coretui.report.plot_axes import axis_title
from coretui.report.scatter import draw_scatter
from coretui.report.table import ResultTable
from coretui.report.text import fit, safe
from coretui.runtime.errors import count

Region = tuple[int, ...]
"""A bar of a histogram or a rectangle of a scatter plot, as the index of its bin on each axis."""

# In less room than this, the labels would leave next to nothing for the plot.
_LEAST_WIDTH = 30
_LEAST_HEIGHT = 6


def describe_plot(plot: Plot) -> str:
    """Return how many nodes are plotted and, for two columns of numbers, how they correlate."""
    total = int(plot.counts.sum())
    nodes = count(total, "node")
    if plot.without_edges:
        nodes += f", {plot.without_edges:,} without edges"
    if plot.spearman is None:
        return nodes
    if math.isnan(plot.spearman):
        return f"{nodes}; no rank correlation, since a column does not vary"
    if plot.spearman_with_edges is None:
        text = f"{nodes}; Spearman's rank correlation {plot.spearman:z.2f}"
    else:
        others = plot.spearman_with_edges
        of_others = "none" if math.isnan(others) else f"{others:z.2f}"
        text = f"{nodes}; Spearman {plot.spearman:z.2f} ({of_others} without those)"
    if plot.pairs < total:
        text += f" among the {plot.pairs:,} with both values"
    return text


def describe_region(plot: Plot, region: Region) -> str:
    """Return a region in words, such as '12 nodes (15.6%) with degree 3 to 4'."""
    nodes = int(plot.counts[region])
    share = format_share(nodes, int(plot.counts.sum()))
    ranges = [
        f"{axis.name} {axis.bins[index].label}"
        for axis, index in zip(plot.axes, region, strict=True)
    ]
    return f"{count(nodes, 'node')} ({share}) with {' and '.join(ranges)}"


def plot_table(plot: Plot) -> ResultTable:
    """Return a row for each bar of a histogram, or each region of a scatter plot that has nodes."""
    fewest_nodes = 0 if len(plot.axes) == 1 else 1
    regions = np.argwhere(plot.counts >= fewest_nodes)
    cells = {}
    for name, axis, indices in zip("xy", plot.axes, regions.T, strict=False):
        cells[name] = np.array([axis.bins[index].label for index in indices], object)
    cells["nodes"] = plot.counts[tuple(regions.T)]
    cells["where"] = np.array([plot.filter_for(tuple(region)) for region in regions], object)
    if plot.cloud is not None:
        is_defined = plot.spearman is not None and not math.isnan(plot.spearman)
        cells["spearman"] = np.full(len(regions), plot.spearman if is_defined else None, object)
    return ResultTable(cells)


def draw_plot(
    plot: Plot, width: int, height: int, ascii_only: bool, cursor: Region | None = None
) -> list[Text]:
    """Return a plot's lines, at most `width` by `height`, with the cursor's region marked."""
    if not plot.counts.any():
        why = f": {plot.why_none}" if plot.why_none else ""
        return [Text(fit(f"No node matches{why}.", width, ascii_only), "dim")]
    if width < _LEAST_WIDTH or height < _LEAST_HEIGHT:
        return [Text("No room for the chart."[:width], "dim")]
    if plot.cloud is None:
        lines = _titled_histogram(plot, width, height, ascii_only, cursor)
    else:
        lines = draw_scatter(plot, width, height, ascii_only, cursor)
    for line in lines:
        line.truncate(width)
    return lines


def _titled_histogram(
    plot: Plot, width: int, height: int, ascii_only: bool, cursor: Region | None
) -> list[Text]:
    (axis,) = plot.axes
    title = Text(safe(axis_title(axis), ascii_only), "dim")
    labels = [each.label for each in axis.bins]
    selected = cursor[0] if cursor else None
    bars = draw_histogram(labels, plot.counts.tolist(), width, height - 1, ascii_only, selected)
    return [title, *bars]
