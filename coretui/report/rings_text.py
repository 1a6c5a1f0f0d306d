"""The rings in a terminal's cells: named nodes and their edges, dots, or density."""

import numpy as np
from rich.cells import cell_len
from rich.text import Text

from coretui.analysis.core_map import Rings
from coretui.measures.ring_layout import RingLayout
from coretui.report.braille import ACROSS, DOWN, Dots, shades
from coretui.report.skyline_text import LIT, LIT_STYLE
from coretui.report.text import fit
from coretui.runtime.kernel import Array

_RING_STYLES = ("bold yellow", "green", "cyan", "blue")
"""From the centre outwards."""
_LONGEST_NAME = 16
_WIDEST = 2.2
"""How far the circle is stretched to use a wide screen."""
_BOLD_DOT = ((0, 0), (1, 0), (0, 1), (1, 1))
_RINGS_PER_ROW = 0.6
_CROWDED = 2.5
"""Nodes per cell at which single dots run together."""


def draw_rings(
    rings: Rings, width: int, height: int, ascii_only: bool, lit: Array | None = None
) -> list[Text]:
    """`height` lines, the last of them a key. `lit` is a mask of the graph's nodes."""
    dots = Dots(max(8, width), max(3, height - 1), ascii_only)
    is_lit = np.zeros(len(rings.nodes), bool) if lit is None else lit[rings.nodes]
    if rings.edges is not None and rings.places is not None:
        key = _draw_named(dots, rings, rings.edges, rings.places, is_lit)
    else:
        key = _draw_crowd(dots, rings, is_lit)
    return [*dots.render(), Text(f" {key}", "dim")]


def _draw_crowd(dots: Dots, rings: Rings, is_lit: Array) -> str:
    reach_y = (dots.height - 2) / 2
    reach_x = min((dots.width - 2) / 2, _WIDEST * reach_y)
    cells = np.pi * reach_x * reach_y / (ACROSS * DOWN)
    is_dense = len(rings.nodes) > cells * (1 if dots.ascii_only else _CROWDED)
    is_sparse = len(rings.nodes) < cells / 2 and not dots.ascii_only
    layout, cores = rings.layout, rings.layout.ring_core
    is_merged = is_dense and len(cores) > _RINGS_PER_ROW * dots.rows
    if is_merged:
        layout = _merged(layout, rings.core, max(2, dots.rows // 4))
    x, y = (dots.width - 1) / 2 + reach_x * layout.x, reach_y * (1 - layout.y)
    for style, band in reversed(list(zip(_RING_STYLES, np.array_split(cores, 4), strict=True))):
        if len(band):
            inside = (rings.core <= band[0]) & (rings.core >= band[-1])
            for right, down in _BOLD_DOT if is_sparse else _BOLD_DOT[:1]:
                dots.points(x[inside] + right, y[inside] + down, "dim" if is_lit.any() else style)
    if is_dense:
        # Counts vary little, so this undoes the canvas's log scale.
        share = dots.counts / np.percentile(dots.counts[dots.counts > 0], 95)
        dots.shade(np.where(share > 0, 5 ** np.minimum(1, share), 0))
    # A letter, since colour alone would not tell them from the others.
    columns, rows = _cells(x[is_lit], y[is_lit])
    dots.stamp(columns, rows, LIT, LIT_STYLE)
    taken = set(np.unique(columns[rows == dots.rows // 2]).tolist())
    _number_rings(dots, layout, reach_x, "+" * is_merged, taken)
    high, low = cores[0], cores[-1]
    span = f"core {high} inside to {low} outside" if high > low else f"all of core {high}"
    density = f"{shades(dots.ascii_only)[1:]} 1 to {dots.counts.max():,} nodes a cell"
    return f"{span}   {density if is_dense else 'a dot for each node'}"


def _merged(layout: RingLayout, core: Array, bands: int) -> RingLayout:
    """Rings that would run together, as a few bands with gaps. Each goes by its lowest core."""
    band = np.minimum(layout.ring_radius * bands, bands - 1).astype(np.int64)
    of_core = np.zeros(core[0] + 1, np.float32)
    of_core[layout.ring_core] = band
    radius, start = np.hypot(layout.x, layout.y) + 1e-9, of_core[core]
    scale = (start + 0.4 + 0.6 * np.clip(radius * bands - start, 0, 1)) / (bands * radius)
    lowest = np.flatnonzero(np.diff(band, append=bands))
    middle = (band[lowest] + 0.6) / bands
    return RingLayout(scale * layout.x, scale * layout.y, layout.ring_core[lowest], middle)


def _number_rings(
    dots: Dots, layout: RingLayout, reach_x: float, suffix: str, taken: set[int]
) -> None:
    """Along the radius to the right, as many as fit beside the `taken` columns."""
    cores, radii = layout.ring_core, layout.ring_radius
    for ring in (0, len(cores) - 1, *range(len(cores))):
        column = int(((dots.width - 1) / 2 + reach_x * radii[ring]) / ACROSS)
        label = f"{cores[ring]}{suffix}"
        if taken.isdisjoint(range(column, column + len(label))):
            dots.label(column, dots.rows // 2, label, "bold")


def _draw_named(dots: Dots, rings: Rings, edges: Array, places: Array, is_lit: Array) -> str:
    reach_y = (dots.height - DOWN) / 2
    reach_x = min(0.39 * dots.width, _WIDEST * reach_y)
    x, y = dots.width / 2 + reach_x * places[:, 0], dots.height / 2 - reach_y * places[:, 1]
    columns, rows = _cells(x, y)
    x, y = ACROSS * columns + 0.5, DOWN * rows + 1.5
    if len(edges):
        dots.lines(x[edges[:, 0]], y[edges[:, 0]], x[edges[:, 1]], y[edges[:, 1]], "dim")
    inner, outer = "@o" if dots.ascii_only else "●○"
    high, low = rings.core[0], rings.core[-1]
    dots.stamp(columns, rows, outer, "bold cyan")
    dots.stamp(columns[rings.core == high], rows[rings.core == high], inner, _RING_STYLES[0])
    dots.stamp(columns[is_lit], rows[is_lit], LIT, LIT_STYLE)
    has_node = np.zeros((dots.rows, dots.columns), bool)
    has_node[rows, columns] = True
    named = 0
    for at in np.lexsort((-rings.graph.degree[rings.nodes], ~is_lit)).tolist():
        name = fit(rings.graph.names[rings.nodes[at]], _LONGEST_NAME, dots.ascii_only)
        row, length = int(rows[at]), cell_len(name)
        sides = int(columns[at]) + 1, int(columns[at]) - length
        for column in sides if places[at, 0] >= 0 else sides[::-1]:
            # With another node at its far end, the name could be either's.
            is_clear = has_node[row, max(0, column - 1) : column + length + 1].sum() == 1
            if is_clear and dots.label(column, row, name, LIT_STYLE if is_lit[at] else ""):
                named += 1
                break
    lower = f"   {outer} lower, down to core {low}" if low < high else ""
    return f"{inner} core {high}{lower}" + f"   {named} of {len(x)} named" * (named < len(x))


def _cells(x: Array, y: Array) -> tuple[Array, Array]:
    return np.rint(x).astype(np.int64) // ACROSS, np.rint(y).astype(np.int64) // DOWN
