"""The rings in a terminal's cells: named nodes and their edges, dots, or density."""

import numpy as np
from rich.cells import cell_len
from rich.text import Text

from coretui.analysis.core_map import Rings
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
    x, y = (dots.width - 1) / 2 + reach_x * rings.layout.x, reach_y * (1 - rings.layout.y)
    cells = np.pi * reach_x * reach_y / (ACROSS * DOWN)
    is_dense = len(x) > cells * (1 if dots.ascii_only else _CROWDED)
    is_sparse = len(x) < cells / 2 and not dots.ascii_only
    cores = rings.layout.ring_core
    for style, band in reversed(list(zip(_RING_STYLES, np.array_split(cores, 4), strict=True))):
        if len(band):
            inside = (rings.core <= band[0]) & (rings.core >= band[-1])
            for right, down in _BOLD_DOT if is_sparse else _BOLD_DOT[:1]:
                dots.points(x[inside] + right, y[inside] + down, "dim" if is_lit.any() else style)
    if is_dense:
        dots.shade()
    # A letter, since colour alone would not tell them from the others.
    dots.stamp(*_cells(x[is_lit], y[is_lit]), LIT, LIT_STYLE)
    _number_rings(dots, rings, reach_x)
    high, low = cores[0], cores[-1]
    span = f"core {high} inside to {low} outside" if high > low else f"all of core {high}"
    density = f"{shades(dots.ascii_only)} 1 to {dots.counts.max():,} nodes a cell"
    return f"{span}   {density if is_dense else 'a dot for each node'}"


def _number_rings(dots: Dots, rings: Rings, reach_x: float) -> None:
    """Along the radius to the right, for as many as fit."""
    cores, radii = rings.layout.ring_core, rings.layout.ring_radius
    for ring in (0, len(cores) - 1, *range(len(cores))):
        column = int(((dots.width - 1) / 2 + reach_x * radii[ring]) / ACROSS)
        dots.label(column, dots.rows // 2, str(cores[ring]), "bold")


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
