"""A canvas of braille dots, two across and four down in each cell, that also draws in 7 bits."""

from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike
from rich.cells import cell_len
from rich.text import Text

from coretui.runtime.kernel import Array

ACROSS, DOWN = 2, 4
"""Dots in a cell. A cell is about twice as tall as wide, so the dots form a square grid."""
_BLANK = 0x2800
_BITS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])
_SHADES = "·░▒▓█"
_ASCII_SHADES = ".:o#@"


def shades(ascii_only: bool) -> str:
    """From the sparsest to the densest."""
    return _ASCII_SHADES if ascii_only else _SHADES


class Dots:
    """Points and lines are placed in dots, and text in cells, both from the top left.

    What falls outside is left out. A cell has the style of whatever was last drawn in it.
    """

    def __init__(self, columns: int, rows: int, ascii_only: bool = False) -> None:
        self.columns, self.rows, self.ascii_only = columns, rows, ascii_only
        self.width, self.height = ACROSS * columns, DOWN * rows
        self.counts = np.zeros((rows, columns), np.int64)
        """How many points lie in each cell."""
        self._lit = np.zeros((self.height, self.width), bool)
        self._marks = np.full((rows, columns), "", object)
        self._letters = np.full((rows, columns), None, object)
        self._is_label = np.zeros((rows, columns), bool)
        self._styles = np.full((rows, columns), "", object)

    def points(self, x: ArrayLike, y: ArrayLike, style: str = "", mark: str = "") -> None:
        """In 7 bits their cells show `mark`, or else a character shaped like the dots."""
        self.counts += self._light(np.ravel(x), np.ravel(y), style, mark)

    def lines(
        self,
        x0: ArrayLike,
        y0: ArrayLike,
        x1: ArrayLike,
        y1: ArrayLike,
        style: str = "",
        mark: str = "",
    ) -> None:
        """Straight segments, one or many. One with an end that is not finite is left out."""
        ends = np.array(np.broadcast_arrays(*map(np.ravel, (x0, y0, x1, y1))), float)
        ends = np.rint(ends[:, np.isfinite(ends).all(axis=0)])
        start, span = ends[:2], ends[2:] - ends[:2]
        steps = np.abs(span).max(axis=0).astype(np.int64)
        segment = np.repeat(np.arange(len(steps)), steps + 1)
        step = np.arange(len(segment)) - (np.cumsum(steps + 1) - steps - 1)[segment]
        x, y = start[:, segment] + span[:, segment] * step / np.maximum(steps, 1)[segment]
        self._light(x, y, style, mark)

    def shade(self, counts: Array | None = None, style: str | None = None) -> None:
        """Show each cell's count, by default of the points, as a shade on a log scale."""
        counts = self.counts if counts is None else counts
        ramp, used = np.array(list(shades(self.ascii_only)), object), counts > 0
        share = np.log(counts[used]) / np.log(max(len(ramp), counts.max(initial=0)))
        self._letters[used] = ramp[np.ceil(share * (len(ramp) - 1) - 1e-9).astype(np.int64)]
        if style is not None:
            self._styles[used] = style

    def stamp(self, columns: Array, rows: Array, letter: str, style: str = "") -> None:
        """Put one letter in each of these cells. Unlike labels, stamps may touch."""
        inside = (columns >= 0) & (columns < self.columns) & (rows >= 0) & (rows < self.rows)
        chosen = np.zeros(self.counts.shape, bool)
        chosen[rows[inside], columns[inside]] = True
        chosen &= ~self._is_label
        self._letters[chosen], self._styles[chosen] = letter, style

    def has_room(self, column: int, row: int, length: int, over_dots: bool = True) -> bool:
        """Would a label lie inside, and a cell away from every other in its row?"""
        if not (0 <= row < self.rows and 0 <= column <= self.columns - length):
            return False
        dots = self._lit[DOWN * row : DOWN * (row + 1), ACROSS * column :][:, : ACROSS * length]
        is_taken = self._is_label[row, max(0, column - 1) : column + length + 1].any()
        return not is_taken and (over_dots or not dots.any())

    def label(self, column: int, row: int, text: str, style: str = "") -> bool:
        """Write safe text over the dots, if it has room. It never covers another label."""
        length = cell_len(text)
        if not length or not self.has_room(column, row, length):
            return False
        cells = row, slice(column, column + length)
        self._letters[cells], self._styles[cells], self._is_label[cells] = "", style, True
        self._letters[row, column] = text
        return True

    def render(self) -> list[Text]:
        """A line for each row, each exactly `columns` wide."""
        lit = self._lit.reshape(self.rows, DOWN, self.columns, ACROSS)
        patterns = (lit * _BITS[:, None, :]).sum(axis=(1, 3)).tolist()
        lines = []
        for row, dots in enumerate(patterns):
            cells = map(self._glyph, dots, self._marks[row], self._letters[row])
            line = Text()
            for style, run in groupby(zip(self._styles[row], cells, strict=True), lambda c: c[0]):
                line.append("".join(glyph for _, glyph in run), style or None)
            lines.append(line)
        return lines

    def _light(self, x: Array, y: Array, style: str, mark: str) -> Array:
        """Returns how many of these dots fell in each cell."""
        x, y = np.rint(x), np.rint(y)
        inside = (x >= 0) & (x < self.width) & (y >= 0) & (y < self.height)
        dots = (y[inside] * float(self.width) + x[inside]).astype(np.int64)
        hits = np.bincount(dots, minlength=self._lit.size).reshape(self._lit.shape)
        self._lit |= hits > 0
        counts = hits.reshape(self.rows, DOWN, self.columns, ACROSS).sum(axis=(1, 3))
        drawn = (counts > 0) & ~self._is_label
        self._styles[drawn], self._marks[drawn], self._letters[drawn] = style, mark, None
        return counts

    def _glyph(self, pattern: int, mark: str, letter: str | None) -> str:
        if letter is not None:
            return letter
        if not pattern:
            return " "
        if not self.ascii_only:
            return chr(_BLANK + pattern)
        is_upper, is_lower = pattern & int(_BITS[:2].sum()), pattern & int(_BITS[2:].sum())
        return mark or (":" if is_upper and is_lower else "'" if is_upper else ".")
