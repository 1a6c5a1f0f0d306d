"""Draws the axes that the line chart and the scatter plot have in a terminal."""

from collections.abc import Iterable
from typing import NamedTuple

from rich.cells import cell_len
from rich.text import Text

from coretui.report.canvas import Canvas

Y_AXIS_WIDTH = 2
"""The cells between the labels of the y axis and the drawing: a space, and the axis itself."""


class Strokes(NamedTuple):
    """The characters that axes are drawn with."""

    corner: str
    x_line: str
    x_tick: str
    x_selected: str
    x_pointer: str
    y_line: str
    y_tick: str
    y_selected: str
    cursor_line: str


def axis_strokes(ascii_only: bool) -> Strokes:
    if ascii_only:
        return Strokes("+", "-", "+", "#", "^", "|", "+", "#", ":")
    return Strokes("└", "─", "┬", "━", "▲", "│", "┤", "┃", "┊")


def y_axis_piece(label: str, margin: int, stroke: str) -> str:
    """Return one row of the y axis, with its label set flush right in `margin` cells."""
    padding = " " * (margin - cell_len(label))
    return f"{padding}{label} {stroke}"


class XAxis:
    """An x axis of two lines: a rule with ticks, and their labels centred below.

    A tick whose label would touch an earlier one is left out.
    """

    def __init__(
        self, ticks: Iterable[tuple[int, str]], margin: int, columns: int, strokes: Strokes
    ) -> None:
        """`ticks` are (column, label) pairs. `margin` is the width of the y axis's labels."""
        self.rule = [strokes.x_line] * columns
        """A character for each column of the drawing. Callers may write a cursor into it."""
        self._corner = " " * (margin + 1) + strokes.corner
        indent = margin + Y_AXIS_WIDTH
        self._labels = Canvas(indent + columns, 1)
        for column, label in ticks:
            length = cell_len(label)
            start = min(indent + column - length // 2, indent + columns - length)
            if self._labels.label(max(0, start), 0, label):
                self.rule[column] = strokes.x_tick

    def lines(self) -> list[Text]:
        return [Text(self._corner + "".join(self.rule)), *self._labels.render()]
