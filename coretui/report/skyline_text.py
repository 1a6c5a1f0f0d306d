"""The skyline in a terminal's cells."""

from itertools import groupby
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len
from rich.text import Text

from coretui.analysis.core_map import CoreMap
from coretui.measures.core_tree import WHOLE
from coretui.report.skyline import CROWD, SHADES, Block, drawn_for, lay_out_skyline
from coretui.report.text import fit
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array

LIT, LIT_STYLE = "*", "bold magenta"
_SHADES, _ASCII_SHADES = "░▒▓█", ".:%#"
_CURSOR, _CURSOR_STYLE = "=", "bold cyan reverse"
_MOST_ROWS_PER_LEVEL = 5
_LONGEST_NAME = 14


class _Cells(NamedTuple):
    """Rows count up from 1. Row 0 is the ground."""

    low: int
    high: int
    left: int
    right: int

    @property
    def area(self) -> tuple[slice, slice]:
        """A block that is too flat for a row of its own shares the one below."""
        return slice(min(self.low, self.high), self.high + 1), slice(self.left, self.right)


class SkylineText:
    """Drawn once. `lines` then adds a cursor, in a time that does not depend on the graph."""

    def __init__(
        self, found: CoreMap, width: int, height: int, ascii_only: bool, lit: Array | None = None
    ) -> None:
        """`lit` is a mask of the nodes to light up."""
        self.found, self._ascii_only, self._width = found, ascii_only, width
        tree = found.tree
        self._top = max(1, int(tree.summit[WHOLE]))
        self._margin = len(str(self._top)) + 1
        self._columns, room = max(9, width - self._margin - 2), max(1, height - 2)
        self._rows = self._top * min(room // self._top, _MOST_ROWS_PER_LEVEL) or room
        self._padding = room - self._rows
        self._skyline = lay_out_skyline(found, self._columns)
        self._glyphs = np.full((self._rows + 1, self._columns), " ", object)
        self._styles = np.full(self._glyphs.shape, "", object)
        self._glyphs[0], self._styles[0] = "-" if ascii_only else "─", "dim"
        self._cells: dict[int, _Cells] = {}
        for block in self._skyline.blocks.values():
            self._paint(block)
        self._name_towers()
        pieces = tree.piece[:0] if lit is None else tree.piece[lit]
        self._lit_before = np.append(0, np.cumsum(np.bincount(pieces, minlength=len(tree.k))))
        self._light()
        self._lines = [
            self._line(row, self._glyphs[row], self._styles[row]) for row in range(self._rows + 1)
        ]
        self._key = self._legend()

    def lit_in(self, piece: int) -> int:
        return int(self._lit_before[self.found.tree.last[piece] + 1] - self._lit_before[piece])

    def lines(self, cursor: int | None = None) -> list[Text]:
        lines = self._lines.copy()
        if cursor is not None:
            cells = self._cells_of(cursor)
            rows, columns = cells.area
            for row in range(rows.start, rows.stop):
                glyphs, styles = self._glyphs[row].copy(), self._styles[row].copy()
                is_unlit = glyphs[columns] != LIT
                styles[columns][is_unlit] = "cyan"
                if row == cells.high:
                    glyphs[columns][is_unlit], styles[columns] = _CURSOR, _CURSOR_STYLE
                lines[row] = self._line(row, glyphs, styles, is_pointed=row == cells.high)
        return [*[Text()] * self._padding, *reversed(lines), self._key]

    def _row_of(self, k: int) -> int:
        return k * self._rows // self._top

    def _paint(self, block: Block) -> None:
        tree, piece = self.found.tree, block.piece
        below = self._cells.get(WHOLE if piece == CROWD else int(tree.parent[piece]))
        floor = below.high if below else 0
        # However low a tower is, its foot gets a row.
        is_foot = bool(block.k and (below is None or tree.previous[piece]))
        high = min(self._rows, max(self._row_of(block.k), floor + is_foot))
        left, right = (round(x * self._columns) for x in (block.x0, block.x1))
        self._cells[piece] = cells = _Cells(floor + 1, high, left, right)
        if high > floor:
            self._glyphs[cells.area] = self._shades[block.shade]
        elif not block.k:
            self._glyphs[cells.area], self._styles[cells.area] = "o", ""

    @property
    def _shades(self) -> str:
        return _ASCII_SHADES if self._ascii_only else _SHADES

    def _cells_of(self, piece: int) -> _Cells:
        """A peak that is not drawn rises from the edge of what it stands on."""
        if piece == WHOLE:
            return _Cells(0, 0, 0, self._columns)
        if piece in self._cells:
            return self._cells[piece]
        tree = self.found.tree
        block = drawn_for(self._skyline, tree, piece)
        below, k = self._cells[block.piece], int(tree.k[piece])
        if block.piece == CROWD:
            high = max(self._row_of(k), min(k, 1))
            return below._replace(low=high, high=high)
        high = min(self._rows, max(self._row_of(k), below.high + 1))
        return _Cells(below.high + 1, high, below.right - 1, below.right)

    def _name_towers(self) -> None:
        """After its best-known node: above its top, or else beside it."""
        found = self.found
        for piece, cells in sorted(self._cells.items()):
            if piece == CROWD:
                name = f"+{self._skyline.crowded:,}"
            elif found.tree.last[piece] == piece and found.tree.k[piece]:
                name = found.graph.names[found.best_known[piece, 0]]
            else:
                continue
            name = fit(name, _LONGEST_NAME, self._ascii_only)
            length, (_, high, left, right) = cell_len(name), cells
            centred = min((left + right - length) // 2, self._columns - length)
            places = (
                (high + 1, centred),
                (high + 1, left),
                (high, right + 1),
                (high, left - length - 1),
            )
            any(self._write(name, row, column) for row, column in places)

    def _write(self, name: str, row: int, column: int) -> bool:
        end = column + cell_len(name)
        if row > self._rows or not 0 <= column < end <= self._columns:
            return False
        if (self._glyphs[row, max(0, column - 1) : end + 1] != " ").any():
            return False
        self._glyphs[row, column:end], self._styles[row, column:end] = "", "dim"
        self._glyphs[row, column] = name
        return True

    def _light(self) -> None:
        """A block shows the lit share of its nodes, less those of the blocks drawn on it."""
        tree, blocks = self.found.tree, self._skyline.blocks
        own = {
            piece: np.array([self.lit_in(piece), tree.nodes[piece]])
            for piece in (WHOLE, *blocks)
            if piece != CROWD
        }
        for piece in list(own)[1:]:
            own[int(tree.parent[piece])] -= own[piece]
        for piece, cells in self._cells.items():
            lit, nodes = own[WHOLE if piece == CROWD else piece]
            if lit:
                room = cells.right - cells.left
                length = max(1, round(room * lit / nodes))
                start = cells.left + (room - length) // 2
                stars = cells.area[0], slice(start, start + length)
                self._glyphs[stars], self._styles[stars] = LIT, LIT_STYLE

    def _line(self, row: int, glyphs: Array, styles: Array, is_pointed: bool = False) -> Text:
        level = -(-row * self._top // self._rows)
        label = str(level) if self._row_of(level) == row else ""
        label = str(self._top) if row == self._rows else label if row else "k"
        axis, corner, pointer = "|+>" if self._ascii_only else "│└▶"
        line = Text.assemble(
            (label.rjust(self._margin), "dim"),
            (pointer, "bold cyan") if is_pointed else (axis if row else corner, "dim"),
        )
        for style, run in groupby(zip(styles, glyphs, strict=True), lambda cell: cell[0]):
            line.append("".join(glyph for _, glyph in run), style or None)
        return line

    def _legend(self) -> Text:
        limits = [f"<{SHADES[0]:.0%}", *(f"{limit:.0%}+" for limit in SHADES)]
        key = Text.assemble((" vulnerable", "dim"))
        for shade, limit in zip(self._shades, limits, strict=True):
            key.append(f" {shade}").append(f" {limit}", "dim")
        hidden, has_loners = self._skyline.hidden, (self._glyphs[0] == "o").any()
        for remark in (
            f"{count(hidden, 'low peak')} not drawn" * bool(hidden),
            "o no edges" if has_loners else "",
            "wider: more nodes",
        ):
            if remark and len(key) + len(remark) + 3 <= self._width:
                key.append(f"   {remark}", "dim")
        return key
