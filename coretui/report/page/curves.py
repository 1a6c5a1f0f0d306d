"""Draws a line chart in SVG. It stretches to the page's width, while its text keeps its size."""

from collections.abc import Iterator

from coretui.report.chart import Curves
from coretui.report.labels import spread_apart
from coretui.report.page.markup import Markup, percent, tag
from coretui.runtime.round_numbers import tick_step

# All lengths are in pixels, from the top left of the drawing. style.css leaves room around it.
_HEIGHT = 260
_NAME_HEIGHT = 15
# SVG places text by its baseline, which lies about this far below its middle.
_BASELINE = 4
# style.css has the classes s0 to s5. They differ in their dashes too, for print.
_STYLE_COUNT = 6
# More intervals between ticks would crowd the labels on a narrow screen.
_MOST_INTERVALS = 6


def curves_svg(curves: Curves, description: str) -> Markup:
    """Return a chart whose axes start at 0. `description` is for screen readers."""
    top = max(float(line.max()) for line in curves.lines.values()) or 1.0
    last_x = float(curves.x[-1]) or 1.0
    heights = {name: _HEIGHT * (1 - line / top) for name, line in curves.lines.items()}
    ends = {name: float(ys[-1]) for name, ys in heights.items()}
    word_heights = _place_words(ends)
    lines = []
    names = []
    for index, (name, ys) in enumerate(heights.items()):
        style = f"s{index % _STYLE_COUNT}"
        points = " ".join(f"{x:g},{y:.1f}" for x, y in zip(curves.x, ys, strict=True))
        lines.append(tag("polyline", points=points, class_=style))
        names += _name_with_leader(name, ends[name], word_heights[name], style)
    y_ticks = {f"{y:g}": _HEIGHT * (1 - y / top) for y in tick_values(top)}
    x_labels = [
        tag("text", f"{x:g}", x=percent(x / last_x), y=_HEIGHT + 18, class_="middle")
        for x in tick_values(last_x, whole=True)
    ]
    drawing = tag(
        "svg",
        grid_lines(y_ticks),
        x_labels,
        tag("text", curves.y_label, x=-32, y=-14),
        tag("text", curves.x_label, x="50%", y=_HEIGHT + 36, class_="middle"),
        # Only this inner drawing is stretched. Its first curve is drawn last, on top.
        tag("svg", lines[::-1], viewBox=f"0 0 {last_x:g} {_HEIGHT}", preserveAspectRatio="none"),
        tag("svg", names, x="100%"),
        height=_HEIGHT,
        role="img",
        aria_label=description,
    )
    return tag("div", drawing, class_="plot curves")


def grid_lines(heights: dict[str, float]) -> Iterator[Markup]:
    """Yield a level line across the drawing at each height, with its label at the left."""
    for label, y in heights.items():
        yield tag("line", x2="100%", y1=y, y2=y, class_="grid")
        yield tag("text", label, x=-6, y=y + _BASELINE, class_="end")


def tick_values(top: float, whole: bool = False) -> list[float]:
    """Return the round values to label on an axis from 0 to `top`."""
    return tick_step(top, _MOST_INTERVALS, whole).multiples_within(0, top)


def _place_words(ends: dict[str, float]) -> dict[str, list[float]]:
    """Return the height of each word of each curve's name, near the height where the curve ends.

    Each word has a line of its own, since a phone has no room for more beside the chart.
    """
    wanted = [end for name, end in ends.items() for _ in name.split()]
    placed = iter(spread_apart(wanted, _NAME_HEIGHT, _HEIGHT))
    return {name: sorted(next(placed) for _ in name.split()) for name in ends}


def _name_with_leader(name: str, curve_y: float, word_ys: list[float], style: str) -> list[Markup]:
    """Return a curve's name, after a line that leads to it from the end of the curve."""
    leader = tag("path", d=f"M2 {curve_y:.1f}L14 {word_ys[0]:.1f}h16", class_=style)
    words = [
        tag("text", word, x=34, y=y + _BASELINE, class_=style)
        for word, y in zip(name.split(), word_ys, strict=True)
    ]
    return [leader, *words]
