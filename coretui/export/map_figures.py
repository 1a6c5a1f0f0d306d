"""Draws the map of the cores as a figure for a paper: the skyline, or the nodes in rings."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from coretui.analysis.core_map import CoreMap, Rings
from coretui.export.content import Content
from coretui.export.figures import MOST_VECTOR_POINTS, render_figure
from coretui.report.skyline import CROWD, Block, Skyline, is_peak, lay_out_skyline
from coretui.report.text import fit
from coretui.runtime.kernel import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SKYLINE_HEIGHT_INCHES = 3.4
_RINGS_HEIGHT_INCHES = 5
_HIGHLIGHT_COLOUR = "#D55E00"
# In characters. Longer names are cut, so that they stay within the figure.
_LONGEST_NAME = 16
# More slots would show more towers, but thinner ones.
_SLOTS = 120
# The k axis is so many times as high as the skyline, to leave room for the names on top.
_HEADROOM = 1.2
# In square points. The nodes share this area, within the limits of what looks like a dot.
_TOTAL_DOT_AREA = 10_000
_SMALLEST_DOT_AREA = 0.05
_LARGEST_DOT_AREA = 30
# A highlighted node's star is larger than its dot, and can always be seen.
_STAR_SCALE = 3
_SMALLEST_STAR_AREA = 12
# How far the axes reach from the centre, where the nodes reach to 1.
_REACH = 1.05
_REACH_WITH_NAMES = 1.25


def as_map_figure(found: CoreMap | Rings, path: str, highlighted: Array | None = None) -> Content:
    """Return the skyline of a `CoreMap`, or `Rings`, in the format that the path asks for.

    `highlighted` is a mask of the graph's nodes. They, or their blocks, get a star.
    """
    if highlighted is None:
        highlighted = np.zeros(found.graph.node_count, bool)
    if isinstance(found, Rings):
        return render_figure(partial(_draw_rings, found, highlighted), path, _RINGS_HEIGHT_INCHES)
    return render_figure(partial(_draw_skyline, found, highlighted), path, _SKYLINE_HEIGHT_INCHES)


def _draw_skyline(found: CoreMap, highlighted: Array, figure: "Figure") -> None:
    """Draw a block for each connected k-core, coloured by its share of vulnerable nodes."""
    from matplotlib.collections import PatchCollection
    from matplotlib.patches import Rectangle
    from matplotlib.ticker import MaxNLocator, PercentFormatter

    axes = figure.subplots()
    skyline = lay_out_skyline(found, _SLOTS)
    blocks = skyline.blocks.values()
    rectangles = [
        Rectangle((block.x0, block.base), block.x1 - block.x0, block.k - block.base)
        for block in blocks
    ]
    patches = PatchCollection(rectangles, cmap="YlGnBu", edgecolor="#555555", linewidth=0.3)
    patches.set_array([block.vulnerable for block in blocks])
    patches.set_clim(0, 1)
    axes.add_collection(patches)

    highlighted_pieces = set(np.unique(found.tree.piece[highlighted]).tolist())
    for block in blocks:
        middle = (block.x0 + block.x1) / 2
        if block.piece in highlighted_pieces:
            y = (block.base + block.k) / 2
            axes.plot(middle, y, "*", color=_HIGHLIGHT_COLOUR, markersize=5)
        label = _block_label(found, skyline, block)
        if label is not None:
            axes.text(middle, block.k, f" {label}", rotation=90, ha="center", va="bottom", size=6)

    x_label = "connected k-cores; wider ones have more nodes"
    if skyline.hidden:
        x_label += f"; {skyline.hidden:,} low peaks are not drawn"
    axes.set(xlim=(0, 1), ylim=(0, _HEADROOM * max(1, skyline.height)), xticks=[], ylabel="k")
    axes.set_xlabel(x_label)
    axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
    axes.spines[["top", "right"]].set_visible(False)
    figure.colorbar(patches, ax=axes, label="vulnerable nodes", format=PercentFormatter(1))


def _block_label(found: CoreMap, skyline: Skyline, block: Block) -> str | None:
    """Return the text above a block that carries no other: usually its node of the most edges."""
    if block.piece == CROWD:
        return f"{skyline.crowded:,} more"
    if is_peak(found.tree, block.piece):
        return fit(found.graph.names[found.best_known[block.piece, 0]], _LONGEST_NAME)
    return None


def _draw_rings(rings: Rings, highlighted: Array, figure: "Figure") -> None:
    """Draw a dot for each node, coloured by its core number. A few nodes get edges and names."""
    from matplotlib.ticker import MaxNLocator

    axes = figure.subplots()
    if rings.edges is not None and rings.positions is not None:
        _draw_edges_and_names(axes, rings, rings.edges, rings.positions)
        x, y = rings.positions.T
        reach = _REACH_WITH_NAMES
    else:
        x, y = rings.layout.x, rings.layout.y
        reach = _REACH
    area = min(_LARGEST_DOT_AREA, max(_SMALLEST_DOT_AREA, _TOTAL_DOT_AREA / len(x)))
    is_image = len(x) > MOST_VECTOR_POINTS
    dots = axes.scatter(x, y, s=area, c=rings.core, linewidths=0, rasterized=is_image)
    dots.set_clim(rings.core[-1] - 0.5, rings.core[0] + 0.5)
    starred = np.flatnonzero(highlighted[rings.nodes])
    if len(starred):
        axes.scatter(
            x[starred],
            y[starred],
            s=max(_SMALLEST_STAR_AREA, _STAR_SCALE * area),
            c=_HIGHLIGHT_COLOUR,
            marker="*",
            linewidths=0,
            rasterized=len(starred) > MOST_VECTOR_POINTS,
        )
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    axes.set_axis_off()
    ticks = MaxNLocator("auto", integer=True, min_n_ticks=1)
    figure.colorbar(dots, ax=axes, label="core number", shrink=0.6, ticks=ticks)


def _draw_edges_and_names(axes: "Axes", rings: Rings, edges: Array, positions: Array) -> None:
    """Draw the edges, and write each name on the side of its node that faces outwards."""
    from matplotlib.collections import LineCollection

    segments = list(positions[edges])
    axes.add_collection(LineCollection(segments, color="#BBBBBB", linewidth=0.4, zorder=0))
    for name, (x, y) in zip(rings.graph.names.take(rings.nodes), positions, strict=True):
        alignment = "left" if x >= 0 else "right"
        axes.text(x, y, f"  {fit(name, _LONGEST_NAME)}  ", ha=alignment, va="center", size=6)
