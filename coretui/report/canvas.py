"""A canvas for drawing in a terminal, with braille dots or with 7-bit characters.

A *cell* is the room of one character. A braille character divides it into *dots*, two across and
four down. A cell is about twice as tall as it is wide, so the dots form a square grid.
"""

from collections.abc import Iterable
from itertools import groupby
from operator import itemgetter

import numpy as np
from numpy.typing import ArrayLike
from rich.cells import cell_len
from rich.text import Text

from coretui.runtime.kernel import Array

DOTS_ACROSS = 2
DOTS_DOWN = 4
# A braille character's code is that of the blank one, plus a bit for each of its dots.
_BLANK_BRAILLE = 0x2800
_DOT_BITS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])
_UPPER_BITS = int(_DOT_BITS[:2].sum())
_LOWER_BITS = int(_DOT_BITS[2:].sum())
_SHADES = "·░▒▓█"
_ASCII_SHADES = ".:o#@"


def shades(ascii_only: bool) -> str:
    """Return the characters that show density, from the sparsest to the densest."""
    return _ASCII_SHADES if ascii_only else _SHADES


def styled_line(glyphs: Iterable[str], styles: Iterable[str]) -> Text:
    """Join cells into a line of text, with one span for each run of the same style."""
    line = Text()
    for style, run in groupby(zip(styles, glyphs, strict=True), itemgetter(0)):
        line.append("".join(glyph for _, glyph in run), style or None)
    return line


def points_on_segments(
    x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike
) -> tuple[Array, Array]:
    """Return the x and y of the grid points that draw straight segments without gaps.

    Each segment has its ends rounded, and gets a point for each unit of its longer side. A segment
    with an end that is not finite is left out.
    """
    ends = np.array(np.broadcast_arrays(*map(np.ravel, (x0, y0, x1, y1))), float)
    ends = np.rint(ends[:, np.isfinite(ends).all(axis=0)])
    start = ends[:2]
    span = ends[2:] - start
    length = np.abs(span).max(axis=0).astype(np.int64)
    point_counts = length + 1
    first_point = np.cumsum(point_counts) - point_counts
    # For every point: the segment that it lies on, and how many units along.
    segment = np.repeat(np.arange(len(length)), point_counts)
    along = np.arange(len(segment)) - first_point[segment]
    x, y = start[:, segment] + span[:, segment] * along / np.maximum(length, 1)[segment]
    return np.rint(x), np.rint(y)


class Canvas:
    """A grid of cells, on which points, lines, shades, single letters and labels are drawn.

    Points and lines are placed in dots, and text in cells, both from the top left. What falls
    outside is left out. A cell has the style of whatever was last drawn in it, except that
    points, lines and stamps never cover a label.
    """

    def __init__(self, columns: int, rows: int, ascii_only: bool = False) -> None:
        self.columns = columns
        self.rows = rows
        self.ascii_only = ascii_only
        self.width = DOTS_ACROSS * columns
        """The width in dots."""
        self.height = DOTS_DOWN * rows
        """The height in dots."""
        self.counts = np.zeros((rows, columns), np.int64)
        """How many points lie in each cell."""
        self._dots = np.zeros((self.height, self.width), bool)
        # What a cell shows in place of its dots, or None. A label's whole text is in its first
        # cell, and its other cells hold "".
        self._texts = np.full((rows, columns), None, object)
        self._is_label = np.zeros((rows, columns), bool)
        self._styles = np.full((rows, columns), "", object)

    def points(self, x: ArrayLike, y: ArrayLike, style: str = "") -> None:
        """Draw a dot at each point, and add the points to `counts`."""
        self.counts += self._set_dots(np.ravel(x), np.ravel(y), style)

    def lines(
        self, x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike, style: str = ""
    ) -> None:
        """Draw straight segments, one or many."""
        x, y = points_on_segments(x0, y0, x1, y1)
        self._set_dots(x, y, style)

    def shade(self, counts: Array) -> None:
        """Replace the dots of each cell that has a count by a shade, on a log scale.

        A count of 1 gets the sparsest shade. The largest gets the densest, unless it is smaller
        than the number of shades.
        """
        ramp = np.array(list(shades(self.ascii_only)), object)
        is_used = counts > 0
        densest = max(len(ramp), counts.max(initial=0))
        share = np.log(counts[is_used]) / np.log(densest)
        # The small term keeps a rounding error from lifting an exact level to the next.
        levels = np.ceil(share * (len(ramp) - 1) - 1e-9).astype(np.int64)
        self._texts[is_used] = ramp[levels]

    def stamp(self, columns: Array, rows: Array, letter: str, style: str = "") -> None:
        """Put one letter in each of these cells. Unlike labels, stamps may touch."""
        is_inside = (columns >= 0) & (columns < self.columns) & (rows >= 0) & (rows < self.rows)
        is_stamped = np.zeros(self.counts.shape, bool)
        is_stamped[rows[is_inside], columns[is_inside]] = True
        is_stamped &= ~self._is_label
        self._texts[is_stamped] = letter
        self._styles[is_stamped] = style

    def label(self, column: int, row: int, text: str, style: str = "") -> bool:
        """Write text over the dots if it has room, and return whether it had.

        It has room if it lies inside the canvas and a cell away from every other label in its
        row. The text must be free of control characters.
        """
        end = column + cell_len(text)
        if not (0 <= row < self.rows and 0 <= column < end <= self.columns):
            return False
        if self._is_label[row, max(0, column - 1) : end + 1].any():
            return False
        self._texts[row, column:end] = ""
        self._texts[row, column] = text
        self._styles[row, column:end] = style
        self._is_label[row, column:end] = True
        return True

    def render(self) -> list[Text]:
        """Return a line for each row, each exactly `columns` wide."""
        patterns = self._sum_by_cell(self._dots * np.tile(_DOT_BITS, (self.rows, self.columns)))
        lines = []
        for row, row_patterns in enumerate(patterns.tolist()):
            glyphs = map(self._glyph, row_patterns, self._texts[row])
            lines.append(styled_line(glyphs, self._styles[row]))
        return lines

    def _set_dots(self, x: Array, y: Array, style: str) -> Array:
        """Set the dot nearest to each point, and return how many points fell in each cell."""
        x = np.rint(x)
        y = np.rint(y)
        is_inside = (x >= 0) & (x < self.width) & (y >= 0) & (y < self.height)
        dot_numbers = (y[is_inside] * float(self.width) + x[is_inside]).astype(np.int64)
        hits = np.bincount(dot_numbers, minlength=self._dots.size).reshape(self._dots.shape)
        self._dots |= hits > 0
        counts = self._sum_by_cell(hits)
        is_drawn = (counts > 0) & ~self._is_label
        self._styles[is_drawn] = style
        self._texts[is_drawn] = None
        return counts

    def _sum_by_cell(self, per_dot: Array) -> Array:
        return per_dot.reshape(self.rows, DOTS_DOWN, self.columns, DOTS_ACROSS).sum(axis=(1, 3))

    def _glyph(self, pattern: int, text: str | None) -> str:
        """Return what a cell shows. In 7 bits, that is a character shaped like its dots."""
        if text is not None:
            return text
        if not pattern:
            return " "
        if not self.ascii_only:
            return chr(_BLANK_BRAILLE + pattern)
        if not pattern & _UPPER_BITS:
            return "."
        return ":" if pattern & _LOWER_BITS else "'"
