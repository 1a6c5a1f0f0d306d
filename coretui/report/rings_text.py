"""Draws the nodes in a terminal, in rings by core number with the highest at the centre.

A few nodes are drawn with their names and edges, more as a dot each, and very many as shades of
density.
"""

import numpy as np
from rich.cells import cell_len
from rich.text import Text

from coretui.analysis.core_map import Rings
from coretui.measures.ring_layout import RingLayout
from coretui.report.canvas import DOTS_ACROSS, DOTS_DOWN, Canvas, shades
from coretui.report.skyline_text import HIGHLIGHT, HIGHLIGHT_STYLE
from coretui.report.text import fit
from coretui.runtime.kernel import Array

# The styles of the four quarters of the rings, from the centre outwards.
_RING_STYLES = ("bold yellow", "green", "cyan", "blue")
# In cells. Longer names are cut, so that more of them fit.
_LONGEST_NAME = 16
# On a wide screen, the circle is stretched to at most so many times its height.
_MOST_STRETCH = 2.2
# The share of the width that a drawing with names reaches from its centre. The rest is for names.
_NAMED_REACH = 0.39
# The dots that a node sets, as (right, down) from its position. Few nodes get larger marks.
_SMALL_DOT = ((0, 0),)
_LARGE_DOT = ((0, 0), (1, 0), (0, 1), (1, 1))
# The nodes per cell below which dots are drawn large, and above which they run together.
_SPARSE = 0.5
_DENSE = 2.5
_ASCII_DENSE = 1
# With more rings than this for each row of the canvas, they are merged into bands.
_MOST_RINGS_PER_ROW = 0.6
_ROWS_PER_BAND = 4
# The inner share of each band's width that stays empty, to set it off from the last.
_BAND_GAP = 0.4
# The densest shade starts at this percentile of the counts, so that outliers do not pale the rest.
_DENSEST_PERCENTILE = 95


def draw_rings(
    rings: Rings, width: int, height: int, ascii_only: bool, highlighted: Array | None = None
) -> list[Text]:
    """Return `height` lines, the last of them a legend. `highlighted` masks the graph's nodes."""
    canvas = Canvas(max(8, width), max(3, height - 1), ascii_only)
    if highlighted is None:
        is_highlighted = np.zeros(len(rings.nodes), bool)
    else:
        is_highlighted = highlighted[rings.nodes]
    if rings.edges is not None and rings.positions is not None:
        legend = _draw_named(canvas, rings, rings.edges, rings.positions, is_highlighted)
    else:
        legend = _draw_unnamed(canvas, rings, is_highlighted)
    return [*canvas.render(), Text(f" {legend}", "dim")]


def _draw_unnamed(canvas: Canvas, rings: Rings, is_highlighted: Array) -> str:
    """Draw the nodes as dots or as density, number the rings, and return the legend."""
    radius_y = (canvas.height - 2) / 2
    radius_x = min((canvas.width - 2) / 2, _MOST_STRETCH * radius_y)
    cells = np.pi * radius_x * radius_y / (DOTS_ACROSS * DOTS_DOWN)
    is_dense = len(rings.nodes) > cells * (_ASCII_DENSE if canvas.ascii_only else _DENSE)
    is_sparse = len(rings.nodes) < cells * _SPARSE and not canvas.ascii_only
    layout = rings.layout
    ring_cores = layout.ring_core
    is_merged = is_dense and len(ring_cores) > _MOST_RINGS_PER_ROW * canvas.rows
    if is_merged:
        layout = _merge_rings(layout, rings.core, max(2, canvas.rows // _ROWS_PER_BAND))
    x = (canvas.width - 1) / 2 + radius_x * layout.x
    y = radius_y * (1 - layout.y)

    dot = _LARGE_DOT if is_sparse else _SMALL_DOT
    _draw_dots(canvas, rings, x, y, dot, is_dimmed=bool(is_highlighted.any()))
    if is_dense:
        _shade_linearly(canvas)
    # Highlighted nodes get a letter, since colour alone would not tell them from the others.
    columns, rows = _cells_of(x[is_highlighted], y[is_highlighted])
    canvas.stamp(columns, rows, HIGHLIGHT, HIGHLIGHT_STYLE)
    taken = set(np.unique(columns[rows == canvas.rows // 2]).tolist())
    _number_rings(canvas, layout, radius_x, "+" if is_merged else "", taken)

    high, low = ring_cores[0], ring_cores[-1]
    span = f"core {high} inside to {low} outside" if high > low else f"all of core {high}"
    if is_dense:
        return f"{span}   {shades(canvas.ascii_only)[1:]} 1 to {canvas.counts.max():,} nodes a cell"
    return f"{span}   a dot for each node"


def _draw_dots(
    canvas: Canvas,
    rings: Rings,
    x: Array,
    y: Array,
    dot: tuple[tuple[int, int], ...],
    is_dimmed: bool,
) -> None:
    """Draw a dot for each node, from the outside in, so that shared cells take the inner style."""
    quarters = np.array_split(rings.layout.ring_core, len(_RING_STYLES))
    for style, cores in zip(reversed(_RING_STYLES), reversed(quarters), strict=True):
        if not len(cores):
            continue
        is_inside = (rings.core <= cores[0]) & (rings.core >= cores[-1])
        for right, down in dot:
            canvas.points(x[is_inside] + right, y[is_inside] + down, "dim" if is_dimmed else style)


def _shade_linearly(canvas: Canvas) -> None:
    """Shade the cells in proportion to their points, which vary too little for a log scale.

    The canvas takes logarithms, so it is given powers.
    """
    counts = canvas.counts
    share = counts / np.percentile(counts[counts > 0], _DENSEST_PERCENTILE)
    shade_count = len(shades(canvas.ascii_only))
    canvas.shade(np.where(share > 0, shade_count ** np.minimum(1, share), 0))


def _merge_rings(layout: RingLayout, core: Array, band_count: int) -> RingLayout:
    """Return a layout in which the rings are gathered into equally wide bands, with gaps between.

    A node keeps its angle, and is pushed into the outer part of its ring's band. Each band takes
    the place of a ring, and has the lowest core number of those in it.
    """
    band_of_ring = np.minimum(layout.ring_radius * band_count, band_count - 1).astype(np.int64)
    band_of_core = np.zeros(core[0] + 1, np.float32)
    band_of_core[layout.ring_core] = band_of_ring
    band = band_of_core[core]
    radius = np.hypot(layout.x, layout.y) + 1e-9  # Never 0, since it is divided by.
    within_band = np.clip(radius * band_count - band, 0, 1)
    filled = 1 - _BAND_GAP
    scale = (band + _BAND_GAP + filled * within_band) / (band_count * radius)
    outermost_rings = np.flatnonzero(np.diff(band_of_ring, append=band_count))
    label_radius = (band_of_ring[outermost_rings] + filled) / band_count
    lowest_cores = layout.ring_core[outermost_rings]
    return RingLayout(scale * layout.x, scale * layout.y, lowest_cores, label_radius)


def _number_rings(
    canvas: Canvas, layout: RingLayout, radius_x: float, suffix: str, taken: set[int]
) -> None:
    """Write the rings' core numbers from the centre to the right, outside the `taken` columns.

    Not all may fit, so the innermost and the outermost go first.
    """
    ring_count = len(layout.ring_core)
    for ring in (0, ring_count - 1, *range(ring_count)):
        x = (canvas.width - 1) / 2 + radius_x * layout.ring_radius[ring]
        column = int(x / DOTS_ACROSS)
        label = f"{layout.ring_core[ring]}{suffix}"
        if taken.isdisjoint(range(column, column + len(label))):
            canvas.label(column, canvas.rows // 2, label, "bold")


def _draw_named(
    canvas: Canvas, rings: Rings, edges: Array, positions: Array, is_highlighted: Array
) -> str:
    """Draw the nodes with their edges and as many names as fit, and return the legend."""
    radius_y = (canvas.height - DOTS_DOWN) / 2
    radius_x = min(_NAMED_REACH * canvas.width, _MOST_STRETCH * radius_y)
    columns, rows = _cells_of(
        canvas.width / 2 + radius_x * positions[:, 0],
        canvas.height / 2 - radius_y * positions[:, 1],
    )
    if len(edges):
        # Edges end in the middle of a node's cell.
        x = DOTS_ACROSS * columns + (DOTS_ACROSS - 1) / 2
        y = DOTS_DOWN * rows + (DOTS_DOWN - 1) / 2
        sources, targets = edges.T
        canvas.lines(x[sources], y[sources], x[targets], y[targets], "dim")
    inner_sign, outer_sign = ("@", "o") if canvas.ascii_only else ("●", "○")
    high, low = rings.core[0], rings.core[-1]
    is_inner = rings.core == high
    canvas.stamp(columns, rows, outer_sign, "bold cyan")
    canvas.stamp(columns[is_inner], rows[is_inner], inner_sign, _RING_STYLES[0])
    canvas.stamp(columns[is_highlighted], rows[is_highlighted], HIGHLIGHT, HIGHLIGHT_STYLE)
    named = _write_names(canvas, rings, columns, rows, positions[:, 0] >= 0, is_highlighted)

    legend = f"{inner_sign} core {high}"
    if low < high:
        legend += f"   {outer_sign} lower, down to core {low}"
    if named < len(rings.nodes):
        legend += f"   {named} of {len(rings.nodes)} named"
    return legend


def _write_names(
    canvas: Canvas,
    rings: Rings,
    columns: Array,
    rows: Array,
    is_right_of_centre: Array,
    is_highlighted: Array,
) -> int:
    """Write names beside their nodes, on the outer side if possible, and return how many fitted.

    The highlighted nodes go first, and then those with the most edges.
    """
    has_node = np.zeros((canvas.rows, canvas.columns), bool)
    has_node[rows, columns] = True
    named = 0
    for index in np.lexsort((-rings.graph.degree[rings.nodes], ~is_highlighted)).tolist():
        name = fit(rings.graph.names[rings.nodes[index]], _LONGEST_NAME, canvas.ascii_only)
        length = cell_len(name)
        style = HIGHLIGHT_STYLE if is_highlighted[index] else ""
        row = int(rows[index])
        right = int(columns[index]) + 1
        left = int(columns[index]) - length
        for start in (right, left) if is_right_of_centre[index] else (left, right):
            # With another node at its far end, the name could be either's.
            nodes_touched = has_node[row, max(0, start - 1) : start + length + 1].sum()
            if nodes_touched == 1 and canvas.label(start, row, name, style):
                named += 1
                break
    return named


def _cells_of(x: Array, y: Array) -> tuple[Array, Array]:
    """Return the columns and the rows of points that are given in dots."""
    columns = np.rint(x).astype(np.int64) // DOTS_ACROSS
    rows = np.rint(y).astype(np.int64) // DOTS_DOWN
    return columns, rows
