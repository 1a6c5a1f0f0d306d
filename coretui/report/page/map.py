"""Writes the page's map of the cores: the core tree as a skyline, and the nodes in rings.

`report/skyline.py` lays the skyline out and defines its terms. Lengths are in pixels.
"""

from collections.abc import Iterator

import numpy as np

from coretui.analysis.core_map import CoreMap
from coretui.analysis.report import Report
from coretui.analysis.summary import Summary
from coretui.analysis.whatif import changes_after
from coretui.report.page.curves import grid_lines, tick_values
from coretui.report.page.markup import Child, Markup, card, cards, legend_entry, percent, tag
from coretui.report.page.rings import rings_figure
from coretui.report.page.tables import NodeFormatter, TableColumn, table
from coretui.report.skyline import (
    CROWD,
    SHADE_LIMITS,
    SLOTS_PER_TOWER,
    Block,
    Skyline,
    drawn_for,
    lay_out_skyline,
    peak_of,
)
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array

_HEIGHT = 280
_PEAK_LETTERS = "ABCDEFGH"
# There is room for as many towers as there are letters.
_SLOTS = SLOTS_PER_TOWER * len(_PEAK_LETTERS)
_MEMBERS_NAMED = 3
# With more levels, the blocks are so low that lines between them would outshine their shades.
_MOST_OUTLINED_LEVELS = 24


def core_map(report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    """Yield the section's content: the skyline, a table of its peaks, and the rings."""
    found = report.map
    skyline = lay_out_skyline(found, _SLOTS)
    highlighted, highlight_title = _nodes_to_highlight(report.summary)
    peaks = _lettered_peaks(found, skyline)
    yield tag(
        "p",
        "Each block is a connected k-core, and stands on the one that contains it. Its top is at "
        "its k, and its width grows with its nodes. Towers that part are separate inner groups; "
        "those that part at the ground are islands.",
    )
    if skyline.height:
        drawing = _skyline_svg(found, skyline, peaks, highlighted)
        yield tag("figure", drawing, _skyline_caption(skyline, highlight_title))
    peak_card = card("The peaks", _peak_table(found, peaks, formatter)) if peaks else None
    rings_card = card("The nodes", rings_figure(report.rings, highlighted, highlight_title))
    yield cards(peak_card, rings_card)


def _nodes_to_highlight(summary: Summary) -> tuple[Array, str]:
    """Return a mask of the nodes to point out, and words for what they are ("" if none)."""
    if summary.marked.any():
        return summary.marked, "marked"
    if summary.request.search and summary.passing.any():
        return summary.passing, "found by the search"
    if summary.request.where and summary.passing.any():
        return summary.passing, "kept by the filter"
    changed = np.zeros(summary.trace.graph.node_count, bool)
    changed[changes_after(summary.trace).nodes] = True
    if summary.is_applied:  # The edited graph numbers its nodes anew.
        changed = changed[summary.facts.graph.as_read]
    return changed, "changed by the edits" if changed.any() else ""


def _lettered_peaks(found: CoreMap, skyline: Skyline) -> dict[str, Block]:
    """Return the top blocks of the most striking towers, by letters given from the highest down."""
    tops = []
    for tower_base in found.peaks.tolist():
        top = skyline.blocks.get(peak_of(found.tree, tower_base))
        if top is not None and top.k:
            tops.append(top)
    highest_first = sorted(tops[: len(_PEAK_LETTERS)], key=lambda block: -block.k)
    return dict(zip(_PEAK_LETTERS, highest_first, strict=False))


def _skyline_svg(
    found: CoreMap, skyline: Skyline, peaks: dict[str, Block], highlighted: Array
) -> Markup:
    """Return the blocks, with a frame around the innermost block of each highlighted node."""

    def y_of(k: float) -> float:
        return _HEIGHT * (1 - k / skyline.height)

    def rectangle(block: Block, style: str, tooltip: Child = None) -> Markup:
        return tag(
            "rect",
            tooltip,
            x=percent(block.x0),
            width=percent(block.x1 - block.x0),
            y=y_of(block.k),
            height=max(1, y_of(block.base) - y_of(block.k)),
            class_=style,
        )

    ticks = {f"{k:g}": y_of(k) for k in tick_values(skyline.height, whole=True)}
    blocks = [
        rectangle(block, _block_style(block), tag("title", _describe(block)))
        for block in skyline.blocks.values()
    ]
    highlighted_pieces = np.unique(found.tree.piece[highlighted]).tolist()
    framed = dict.fromkeys(drawn_for(skyline, found.tree, piece) for piece in highlighted_pieces)
    letters = [
        tag("text", letter, x=percent((top.x0 + top.x1) / 2), y=y_of(top.k) - 5, class_="peak")
        for letter, top in peaks.items()
    ]
    drawing = tag(
        "svg",
        grid_lines(ticks),
        tag("text", "core number", x=-32, y=-22),
        blocks,
        [rectangle(block, "lit") for block in framed],
        letters,
        height=_HEIGHT,
        role="img",
        aria_label="The connected k-cores as a skyline",
    )
    style = "plot skyline"
    if skyline.height > _MOST_OUTLINED_LEVELS:
        style += " seamless"
    return tag("div", drawing, class_=style)


def _block_style(block: Block) -> str:
    style = f"shade{block.shade}"
    return f"{style} crowd" if block.piece == CROWD else style


def _describe(block: Block) -> str:
    what = "More components" if block.piece == CROWD else f"{block.k}-core"
    return f"{what}: {count(block.nodes, 'node')}, {block.vulnerable:.0%} vulnerable"


def _skyline_caption(skyline: Skyline, highlight_title: str) -> Markup:
    """Return the skyline's legend, and remarks on what it does not show."""
    shares = [f"under {SHADE_LIMITS[0]:.0%}", *(f"from {limit:.0%}" for limit in SHADE_LIMITS)]
    legend = [legend_entry(f"shade{shade}", share) for shade, share in enumerate(shares)]
    if highlight_title:
        meaning = f"the innermost block of a node that is {highlight_title}"
        legend.append(legend_entry("lit", meaning))
    if skyline.crowded:
        meaning = f"{count(skyline.crowded, 'more component')} in one block"
        legend.append(legend_entry("crowd", meaning))
    remarks = []
    if skyline.hidden:
        remarks.append(f"No room for {count(skyline.hidden, 'smaller peak')}. ")
    if any(block.k == 0 for block in skyline.blocks.values()):
        remarks.append("Nodes without edges have no height.")
    return tag("figcaption", "Vulnerable nodes: ", legend, remarks)


def _peak_table(found: CoreMap, peaks: dict[str, Block], formatter: NodeFormatter) -> Markup:
    descriptions = []
    for top in peaks.values():
        members = found.best_known[top.piece, :_MEMBERS_NAMED].tolist()
        names = [formatter.node(node) for node in members if node >= 0]
        descriptions.append([tag("strong", _describe(top)), tag("div", names, class_="members")])
    return table(
        TableColumn("peak", list(peaks), "word key"),
        TableColumn("its top block, and the members with most edges", descriptions, style=None),
    )
