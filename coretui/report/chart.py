"""A line chart in braille or in 7-bit text, for the app and the commands alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len
from rich.text import Text

from coretui.report.braille import ACROSS, DOWN, Dots
from coretui.report.end_labels import end_labels
from coretui.runtime.kernel import Array

# Curves differ by marker first, so that colour is never needed.
_MARKERS = "*o+x#@%&=~^v"
_COLOURS = ("green", "cyan", "magenta", "blue", "red", "yellow")
_ROWS_PER_TICK = 2
_DOTS_APART = 4


@dataclass(frozen=True)
class Curves:
    x: Array
    lines: dict[str, Array]
    """NaN leaves a gap."""
    x_label: str
    y_label: str
    errors: dict[str, Array] = field(default_factory=dict)


class _Area(NamedTuple):
    """What lies within the axes."""

    columns: int
    rows: int
    low: float
    high: float
    at_cursor: int


def marker(index: int, smooth: bool = False) -> Text:
    return Text("■" if smooth else _MARKERS[index % len(_MARKERS)], _COLOURS[index % len(_COLOURS)])


def draw_chart(
    curves: Curves,
    width: int,
    height: int,
    highlight: str | None = None,
    cursor: int | None = None,
    legend: bool = True,
    smooth: bool = False,
) -> list[Text]:
    """At most `width` by `height`, the y axis fitted to the curves. `cursor` indexes `curves.x`.

    Smooth curves are braille lines, named at their ends. The others are 7-bit markers.
    """
    key = _legend(list(curves.lines), width, highlight) if legend and not smooth else []
    rows = height - 3 - len(key)
    values = np.concatenate(list(curves.lines.values()))
    if rows < 2 or width < 20 or np.isnan(values).all():
        return [
            Text("No room for the chart." if rows < 2 or width < 20 else "Nothing to draw.", "dim")
        ]
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    if high - low < 1e-9:
        low, high = low - 0.5 * bool(low), high + 0.5
    y_ticks = _ticks(low, high, rows - 1, _ROWS_PER_TICK)
    margin = max(map(len, y_ticks.values()))
    for_names = min(max(map(cell_len, curves.lines)) + 2, width // 3) if smooth else 0
    columns = width - margin - 2 - for_names
    first, last = float(curves.x[0]), float(curves.x[-1])
    at_cursor = -1 if cursor is None else _scale(float(curves.x[cursor]), first, last, columns - 1)
    area = _Area(columns, rows, low, high, at_cursor)
    highlight = highlight if highlight in curves.lines else None
    drawn = (
        _lines(curves, area, highlight, for_names) if smooth else _marks(curves, area, highlight)
    )
    lines = [Text(curves.y_label[:width], "dim")]
    for row, line in zip(reversed(range(rows)), drawn, strict=True):
        axis = ("│┤" if smooth else "|+")[row in y_ticks]
        lines.append(Text.assemble(f"{y_ticks.get(row, ''):>{margin}} {axis}", line))
    return [*lines, *_x_axis(curves, margin, area, "└─┬▲" if smooth else "+-+^"), *key]


def _lines(curves: Curves, area: _Area, highlight: str | None, for_names: int) -> list[Text]:
    """The ends of both scales lie in the middle of their cells, where the ticks are."""
    dots = Dots(area.columns, area.rows)
    span = float(curves.x[-1] - curves.x[0]) or 1.0
    x = 0.5 + (curves.x - curves.x[0]) / span * (dots.width - ACROSS)
    per_unit = (dots.height - DOWN) / (area.high - area.low)
    heights = {name: 1.5 + (area.high - line) * per_unit for name, line in curves.lines.items()}
    styles = {name: str(marker(index).style) for index, name in enumerate(heights)}
    for name in sorted(heights, key=lambda name: name == highlight):
        y = heights[name]
        if highlight in (None, name):
            styles[name] = "bold " * (name == highlight) + styles[name]
            dots.lines(x[:-1], y[:-1], x[1:], y[1:], styles[name])
            dots.points(x, y, styles[name])
        else:  # Dotted, so that the highlight needs no colour.
            styles[name] = "dim " + styles[name]
            sparse = np.arange(x[-1], 0, -_DOTS_APART)
            dots.points(sparse, np.interp(sparse, x, y), styles[name])
    for row in range(area.rows):
        if dots.has_room(area.at_cursor, row, 1, over_dots=False):
            dots.label(area.at_cursor, row, "┊", "dim")
    known = {name: y[~np.isnan(y)] for name, y in heights.items()}
    last = {name: float(y[-1]) for name, y in known.items() if len(y)}
    ends = {name: round(last[name]) // DOWN for name in sorted(last, key=last.__getitem__)}
    labels = end_labels(ends, styles, area.rows, for_names, highlight)
    return [Text.assemble(line, labels.get(row, "")) for row, line in enumerate(dots.render())]


def _marks(curves: Curves, area: _Area, highlight: str | None) -> list[Text]:
    x = np.linspace(float(curves.x[0]), float(curves.x[-1]), area.columns)
    cells = _plot(curves, x, area.rows, area.low, area.high)
    chosen = None if highlight is None else list(curves.lines).index(highlight)
    return [
        Text().join(
            _cell(cells.get((row, column), ()), column, chosen, column == area.at_cursor)
            for column in range(area.columns)
        )
        for row in reversed(range(area.rows))
    ]


def _plot(
    curves: Curves, x: Array, rows: int, low: float, high: float
) -> dict[tuple[int, int], list[int]]:
    """The curves that pass through each (row, column)."""
    cells: dict[tuple[int, int], list[int]] = {}
    for index, line in enumerate(curves.lines.values()):
        values = np.interp(x, curves.x, line)
        # A point between two gaps lies on no segment, but must still be seen.
        known = ~np.isnan(line)
        columns = np.interp(curves.x[known], x, np.arange(len(x))).round().astype(int)
        values[columns] = np.where(np.isnan(values[columns]), line[known], values[columns])
        for column, value in enumerate(values.tolist()):
            if not math.isnan(value):
                cells.setdefault((_scale(value, low, high, rows - 1), column), []).append(index)
    return cells


def _cell(curves: Sequence[int], column: int, chosen: int | None, is_cursor: bool) -> Text:
    """Curves that share a cell take turns from column to column, so none is hidden."""
    if not curves:
        return Text(":", "dim") if is_cursor else Text(" ")
    index = chosen if chosen is not None and chosen in curves else curves[column % len(curves)]
    cell = marker(index)
    if chosen is None:
        return cell
    if index == chosen:
        return Text(cell.plain, f"bold {cell.style}")
    # The others fade to dots, but keep an occasional marker to be known by.
    return Text("." if (column + index) % 7 else cell.plain, f"dim {cell.style}")


def _x_axis(curves: Curves, margin: int, area: _Area, strokes: str) -> list[Text]:
    columns, at_cursor = area.columns, area.at_cursor
    corner, plain, tick, pointer = list(strokes)
    first, last = float(curves.x[0]), float(curves.x[-1])
    whole = curves.x.dtype.kind == "i"
    ticks = _ticks(first, last, columns - 1, 8, whole) if last > first else {0: f"{first:g}"}
    rule = "".join(
        pointer if at == at_cursor else tick if at in ticks else plain for at in range(columns)
    )
    labels = ""
    for at, label in ticks.items():
        start = min(margin + 2 + at - len(label) // 2, margin + 2 + columns - len(label))
        labels += label.rjust(start + len(label) - len(labels)) if start > len(labels) else ""
    name = f" {curves.x_label} "
    if len(name) + 8 < columns and not columns - len(name) - 2 <= at_cursor < columns - 2:
        rule = rule[: -len(name) - 2] + name + rule[-2:]
    return [Text(" " * (margin + 1) + corner + rule), Text(labels)]


def _legend(names: list[str], width: int, highlight: str | None) -> list[Text]:
    lines = [Text()]
    for index, name in enumerate(names):
        entry = Text.assemble(
            " ", marker(index), " ", (name, "bold reverse" if name == highlight else ""), " "
        )
        entry.truncate(width)
        if lines[-1] and lines[-1].cell_len + entry.cell_len > width:
            lines.append(Text())
        lines[-1].append_text(entry)
    return lines


def _scale(value: float, low: float, high: float, last: int) -> int:
    return round((value - low) / (high - low) * last) if high > low else 0


def _ticks(low: float, high: float, last: int, spacing: int, whole: bool = False) -> dict[int, str]:
    """Round values, at least `spacing` cells apart, by their cell."""
    least = max((high - low) * min(spacing, last / 2) / last, float(whole))
    power = math.floor(math.log10(least))
    step = next(digit * 10.0**power for digit in (1, 2, 5, 10) if digit * 10.0**power >= least)
    values = [
        step * n for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    ]
    decimals = max(0, -math.floor(math.log10(step)))
    if len(values) < 2:
        values, decimals = [low, high], decimals + (not whole)
    return {_scale(value, low, high, last): f"{value + 0.0:.{decimals}f}" for value in values}
