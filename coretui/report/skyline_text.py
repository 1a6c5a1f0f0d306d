"""Draws the skyline of the core tree in a terminal. `skyline` lays it out and defines the terms."""

from typing import NamedTuple

import numpy as np
from rich.cells import cell_len
from rich.text import Text

from coretui.analysis.core_map import CoreMap
from coretui.measures.core_tree import WHOLE_GRAPH
from coretui.report.canvas import styled_line
from coretui.report.skyline import (
    CROWD,
    SHADE_LIMITS,
    SLOTS_PER_TOWER,
    Block,
    drawn_for,
    is_peak,
    lay_out_skyline,
)
from coretui.report.text import fit
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array

HIGHLIGHT = "*"
"""The sign for the nodes that the user has picked out, by a mark or a filter for example."""
HIGHLIGHT_STYLE = "bold magenta"

_SHADES = "░▒▓█"
_ASCII_SHADES = ".:%#"
_NO_EDGES = "o"
_CURSOR = "="
_CURSOR_STYLE = "bold cyan reverse"
# Without a limit, a graph of two or three levels would fill the screen with slabs.
_MOST_ROWS_PER_LEVEL = 5
# In cells. Longer names are cut, so that more towers get one.
_LONGEST_NAME = 14
_LEGEND_GAP = "   "


class _Rectangle(NamedTuple):
    """The cells of a block. Row 0 is the ground, and the others count up from it."""

    low: int
    high: int
    """The top row. It is below `low` for a block that is too flat for a row of its own."""
    left: int
    right: int
    """The column after the last."""

    @property
    def area(self) -> tuple[slice, slice]:
        """Its rows and columns. A block without a row of its own shares the one below."""
        return slice(min(self.low, self.high), self.high + 1), slice(self.left, self.right)


class SkylineText:
    """A skyline of a given size, drawn once when it is made.

    `lines` then only adds a cursor, in a time that does not depend on the graph.
    """

    def __init__(
        self,
        found: CoreMap,
        width: int,
        height: int,
        ascii_only: bool,
        highlighted: Array | None = None,
    ) -> None:
        """`highlighted` is a mask of the graph's nodes."""
        self.found = found
        self._ascii_only = ascii_only
        self._shades = _ASCII_SHADES if ascii_only else _SHADES
        self._max_core = max(1, int(found.tree.summit[WHOLE_GRAPH]))
        self._margin = len(str(self._max_core)) + 1
        self._columns = max(SLOTS_PER_TOWER, width - self._margin - 2)
        room = max(1, height - 2)  # The ground and the legend take a line each.
        self._rows = _rows_to_use(self._max_core, room)
        self._blank_rows = room - self._rows
        self._skyline = lay_out_skyline(found, self._columns)
        self._highlighted_before = _highlighted_before(found, highlighted)

        # A character and a style for each cell. A name is held by its first cell, and the other
        # cells that it covers hold "".
        self._glyphs = np.full((self._rows + 1, self._columns), " ", object)
        self._styles = np.full(self._glyphs.shape, "", object)
        self._glyphs[0] = "-" if ascii_only else "─"
        self._styles[0] = "dim"
        self._rectangles: dict[int, _Rectangle] = {}
        for block in self._skyline.blocks.values():
            self._draw_block(block)
        self._name_towers()
        self._draw_highlights()
        self._lines = [
            self._line(row, self._glyphs[row], self._styles[row]) for row in range(self._rows + 1)
        ]
        self._legend = self._make_legend(width)

    def highlighted_in(self, piece: int) -> int:
        """Return how many of a piece's nodes are highlighted, with those of pieces inside it."""
        after_last = self.found.tree.last[piece] + 1
        return int(self._highlighted_before[after_last] - self._highlighted_before[piece])

    def lines(self, cursor: int | None = None) -> list[Text]:
        """Return the lines from the top down, with the piece `cursor` selected."""
        lines = self._lines.copy()
        if cursor is not None:
            rectangle = self._cursor_rectangle(cursor)
            rows, columns = rectangle.area
            for row in range(rows.start, rows.stop):
                lines[row] = self._selected_line(row, columns, is_top=row == rectangle.high)
        blank_lines = [Text()] * self._blank_rows
        return [*blank_lines, *reversed(lines), self._legend]

    def _selected_line(self, row: int, columns: slice, is_top: bool) -> Text:
        """Return a row with the cursor on these columns. Highlights show through it."""
        glyphs = self._glyphs[row].copy()
        styles = self._styles[row].copy()
        is_plain = glyphs[columns] != HIGHLIGHT
        if is_top:
            glyphs[columns][is_plain] = _CURSOR
            styles[columns] = _CURSOR_STYLE
        else:
            styles[columns][is_plain] = "cyan"
        return self._line(row, glyphs, styles, has_pointer=is_top)

    def _row_of(self, k: int) -> int:
        return k * self._rows // self._max_core

    def _draw_block(self, block: Block) -> None:
        """Give a block its rectangle and fill it. The block that it stands on must be drawn."""
        tree = self.found.tree
        parent = WHOLE_GRAPH if block.piece == CROWD else int(tree.parent[block.piece])
        floor = 0 if parent == WHOLE_GRAPH else self._rectangles[parent].high
        high = max(self._row_of(block.k), floor)
        starts_tower = parent == WHOLE_GRAPH or tree.previous[block.piece] != WHOLE_GRAPH
        if starts_tower and block.k:  # However low a tower is, it gets a row.
            high = max(high, floor + 1)
        high = min(high, self._rows)
        left = round(block.x0 * self._columns)
        right = round(block.x1 * self._columns)
        rectangle = _Rectangle(floor + 1, high, left, right)
        self._rectangles[block.piece] = rectangle
        if high > floor:
            self._glyphs[rectangle.area] = self._shades[block.shade]
        elif not block.k:
            self._glyphs[rectangle.area] = _NO_EDGES
            self._styles[rectangle.area] = ""

    def _cursor_rectangle(self, piece: int) -> _Rectangle:
        """Return the cells that show a piece as selected, even if it has no block.

        A piece in the crowd gets one row of it. Any other gets a thin tower, which rises from the
        right edge of the block that it would stand on.
        """
        if piece == WHOLE_GRAPH:
            return _Rectangle(0, 0, 0, self._columns)
        if piece in self._rectangles:
            return self._rectangles[piece]
        block = drawn_for(self._skyline, self.found.tree, piece)
        below = self._rectangles[block.piece]
        k = int(self.found.tree.k[piece])
        if block.piece == CROWD:
            row = max(self._row_of(k), 1) if k else 0
            return below._replace(low=row, high=row)
        high = min(self._rows, max(self._row_of(k), below.high + 1))
        return _Rectangle(below.high + 1, high, below.right - 1, below.right)

    def _name_towers(self) -> None:
        """Label each peak with its node of the most edges, and the crowd with its components."""
        found = self.found
        for piece, rectangle in sorted(self._rectangles.items()):
            if piece == CROWD:
                self._write_near(rectangle, f"+{self._skyline.crowded:,}")
            elif is_peak(found.tree, piece) and found.tree.k[piece]:
                self._write_near(rectangle, found.graph.names[found.best_known[piece, 0]])

    def _write_near(self, rectangle: _Rectangle, name: str) -> None:
        """Write a name above a block, or else beside its top, if there is room."""
        name = fit(name, _LONGEST_NAME, self._ascii_only)
        length = cell_len(name)
        _, high, left, right = rectangle
        centred = min((left + right - length) // 2, self._columns - length)
        starts = (high + 1, centred), (high + 1, left), (high, right + 1), (high, left - length - 1)
        for row, column in starts:
            if self._is_free(row, column, column + length):
                self._glyphs[row, column : column + length] = ""
                self._glyphs[row, column] = name
                self._styles[row, column : column + length] = "dim"
                return

    def _is_free(self, row: int, start: int, end: int) -> bool:
        """Return whether these cells are in the drawing and blank, like one on each side."""
        if row > self._rows or not 0 <= start < end <= self._columns:
            return False
        return bool((self._glyphs[row, max(0, start - 1) : end + 1] == " ").all())

    def _draw_highlights(self) -> None:
        """Fill as much of each block's width with `HIGHLIGHT` as its own nodes are highlighted.

        A block's own nodes are those that are in no block drawn on it. The crowd's are those that
        the whole graph has left.
        """
        tree = self.found.tree
        pieces = [piece for piece in self._rectangles if piece != CROWD]
        own_nodes = {piece: int(tree.nodes[piece]) for piece in (WHOLE_GRAPH, *pieces)}
        own_highlighted = {piece: self.highlighted_in(piece) for piece in (WHOLE_GRAPH, *pieces)}
        for piece in pieces:
            parent = int(tree.parent[piece])
            own_nodes[parent] -= int(tree.nodes[piece])
            own_highlighted[parent] -= self.highlighted_in(piece)
        for piece, rectangle in self._rectangles.items():
            owner = WHOLE_GRAPH if piece == CROWD else piece
            if not own_highlighted[owner]:
                continue
            width = rectangle.right - rectangle.left
            length = max(1, round(width * own_highlighted[owner] / own_nodes[owner]))
            start = rectangle.left + (width - length) // 2
            rows, _ = rectangle.area
            self._glyphs[rows, start : start + length] = HIGHLIGHT
            self._styles[rows, start : start + length] = HIGHLIGHT_STYLE

    def _line(self, row: int, glyphs: Array, styles: Array, has_pointer: bool = False) -> Text:
        """Return one row of cells, after its part of the k axis."""
        upright, corner, pointer = ("|", "+", ">") if self._ascii_only else ("│", "└", "▶")
        stroke = upright if row else corner
        axis = (pointer, "bold cyan") if has_pointer else (stroke, "dim")
        label = self._axis_label(row).rjust(self._margin)
        return Text.assemble((label, "dim"), axis, styled_line(glyphs, styles))

    def _axis_label(self, row: int) -> str:
        """Return the lowest k whose blocks end in a row, if any. The ground has the axis's name."""
        if row == self._rows:
            return str(self._max_core)
        if row == 0:
            return "k"
        k = -(-row * self._max_core // self._rows)  # Rounded up.
        return str(k) if self._row_of(k) == row else ""

    def _make_legend(self, width: int) -> Text:
        """Return the meaning of the shades, followed by as many remarks as fit."""
        ranges = [f"<{SHADE_LIMITS[0]:.0%}", *(f"{limit:.0%}+" for limit in SHADE_LIMITS)]
        legend = Text.assemble((" vulnerable", "dim"))
        for shade, shares in zip(self._shades, ranges, strict=True):
            legend.append(f" {shade}")
            legend.append(f" {shares}", "dim")
        remarks = []
        if self._skyline.hidden:
            remarks.append(f"{count(self._skyline.hidden, 'low peak')} not drawn")
        if (self._glyphs[0] == _NO_EDGES).any():
            remarks.append(f"{_NO_EDGES} no edges")
        remarks.append("wider: more nodes")
        for remark in remarks:
            if len(legend) + len(_LEGEND_GAP) + len(remark) <= width:
                legend.append(_LEGEND_GAP + remark, "dim")
        return legend


def _rows_to_use(max_core: int, room: int) -> int:
    """Return the skyline's height: the same whole number of rows for each level, if all fit."""
    if max_core > room:
        return room
    return max_core * min(room // max_core, _MOST_ROWS_PER_LEVEL)


def _highlighted_before(found: CoreMap, highlighted: Array | None) -> Array:
    """Return, for each piece, how many highlighted nodes have an earlier innermost piece.

    The pieces inside a piece follow it directly, so its count is a difference of two entries.
    """
    tree = found.tree
    if highlighted is None:
        return np.zeros(len(tree.k) + 1, np.int64)
    per_piece = np.bincount(tree.piece[highlighted], minlength=len(tree.k))
    return np.append(0, np.cumsum(per_piece))
