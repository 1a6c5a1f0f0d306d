"""The skyline or the rings as a figure."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from coretui.analysis.core_map import CoreMap, Rings
from coretui.export.content import Content
from coretui.export.figures import drawn_figure
from coretui.report.skyline import CROWD, lay_out_skyline
from coretui.report.text import fit
from coretui.runtime.kernel import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LIT = "#D55E00"
_LONGEST_NAME = 16
_SLOTS = 120


def as_map_figure(found: CoreMap | Rings, path: str, lit: Array | None = None) -> Content:
    """`lit` is a mask of the nodes to light up."""
    lit = np.zeros(found.graph.node_count, bool) if lit is None else lit
    if isinstance(found, Rings):
        return drawn_figure(partial(_draw_rings, found, lit), path, (6, 5))
    return drawn_figure(partial(_draw_skyline, found, lit), path, (6, 3.4))


def _draw_skyline(found: CoreMap, lit: Array, figure: "Figure") -> None:
    from matplotlib.collections import PatchCollection
    from matplotlib.patches import Rectangle
    from matplotlib.ticker import MaxNLocator, PercentFormatter

    axes = figure.subplots()
    tree, skyline = found.tree, lay_out_skyline(found, _SLOTS)
    blocks, lit_pieces = skyline.blocks.values(), set(np.unique(tree.piece[lit]).tolist())
    boxes = [Rectangle((b.x0, b.base), b.x1 - b.x0, b.k - b.base) for b in blocks]
    patches = PatchCollection(boxes, cmap="YlGnBu", edgecolor="#555555", linewidth=0.3)
    patches.set_array([block.vulnerable for block in blocks])
    patches.set_clim(0, 1)
    axes.add_collection(patches)
    for block in blocks:
        middle = (block.x0 + block.x1) / 2
        if block.piece in lit_pieces:
            axes.plot(middle, (block.base + block.k) / 2, "*", color=_LIT, markersize=5)
        if block.piece == CROWD:
            name = f"{skyline.crowded:,} more"
        elif tree.last[block.piece] == block.piece:
            name = fit(found.graph.names[found.best_known[block.piece, 0]], _LONGEST_NAME)
        else:
            continue
        axes.text(middle, block.k, f" {name}", rotation=90, ha="center", va="bottom", size=6)
    hidden = f"; {skyline.hidden:,} low peaks are not drawn" * bool(skyline.hidden)
    axes.set(xlim=(0, 1), ylim=(0, 1.2 * max(1, skyline.height)), xticks=[], ylabel="k")
    axes.set_xlabel(f"connected k-cores; wider ones have more nodes{hidden}")
    axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
    axes.spines[["top", "right"]].set_visible(False)
    figure.colorbar(patches, ax=axes, label="vulnerable nodes", format=PercentFormatter(1))


def _draw_rings(rings: Rings, lit: Array, figure: "Figure") -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.ticker import MaxNLocator

    axes = figure.subplots()
    x, y, is_lit = rings.layout.x, rings.layout.y, lit[rings.nodes]
    area = min(30, max(0.05, 10_000 / len(x)))
    if rings.edges is not None and rings.places is not None:
        (x, y), ends = rings.places.T, rings.places[rings.edges]
        axes.add_collection(LineCollection(list(ends), color="#BBBBBB", linewidth=0.4, zorder=0))
        for at, name in enumerate(rings.graph.names.take(rings.nodes)):
            side = "left" if x[at] >= 0 else "right"
            axes.text(x[at], y[at], f"  {fit(name, _LONGEST_NAME)}  ", ha=side, va="center", size=6)
    # As vectors, many points would make a file that no viewer opens.
    points = axes.scatter(x, y, area, rings.core, linewidths=0, rasterized=len(x) > 5000)
    points.set_clim(rings.core[-1] - 0.5, rings.core[0] + 0.5)
    if is_lit.any():
        size, is_many = max(12, 3 * area), bool(is_lit.sum() > 5000)
        axes.scatter(x[is_lit], y[is_lit], size, _LIT, marker="*", linewidths=0, rasterized=is_many)
    reach = 1.05 if rings.edges is None else 1.25
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    axes.set_axis_off()
    ticks = MaxNLocator("auto", integer=True, min_n_ticks=1)
    figure.colorbar(points, ax=axes, label="core number", shrink=0.6, ticks=ticks)
