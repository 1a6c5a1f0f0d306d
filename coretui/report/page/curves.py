"""A line chart in SVG. It stretches to the page's width, while its text keeps its size."""

import math
from collections.abc import Iterator

import numpy as np

from coretui.report.chart import Curves
from coretui.report.page.markup import Markup, percent, tag
from coretui.runtime.kernel import Array

_HEIGHT = 260
_LINE = 15
_STYLES = 5
"""As many as style.css has. They differ in their dashes too, for print."""


def curves_svg(curves: Curves, description: str) -> Markup:
    top = max(float(line.max()) for line in curves.lines.values()) or 1.0
    last = float(curves.x[-1]) or 1.0
    heights = {label: _HEIGHT * (1 - line / top) for label, line in curves.lines.items()}
    ends = spread_out(np.array([ys[-1] for ys in heights.values()]), _LINE, _HEIGHT)
    lines, labels = [], []
    for index, (label, ys) in enumerate(heights.items()):
        style = f"s{index % _STYLES}"
        points = " ".join(f"{x:g},{y:.1f}" for x, y in zip(curves.x, ys, strict=True))
        lines.append(tag("polyline", points=points, class_=style))
        leader = tag("path", d=f"M2 {ys[-1]:.1f}L14 {ends[index]:.1f}h16", class_=style)
        labels += [leader, tag("text", label, x=34, y=ends[index] + 4, class_=style)]
    stretched = {"viewBox": f"0 0 {last:g} {_HEIGHT}", "preserveAspectRatio": "none"}
    drawing = tag(
        "svg",
        level_lines({f"{y:g}": _HEIGHT * (1 - y / top) for y in round_values(top)}),
        (
            tag("text", f"{x:g}", x=percent(x / last), y=_HEIGHT + 18, class_="middle")
            for x in round_values(last, whole=True)
        ),
        tag("text", curves.y_label, x=-32, y=-14),
        tag("text", curves.x_label, x="50%", y=_HEIGHT + 36, class_="middle"),
        tag("svg", lines[::-1], **stretched),
        tag("svg", labels, x="100%"),
        height=_HEIGHT,
        role="img",
        aria_label=description,
    )
    return tag("div", drawing, class_="plot curves")


def level_lines(heights: dict[str, float]) -> Iterator[Markup]:
    for label, y in heights.items():
        yield tag("line", x2="100%", y1=y, y2=y, class_="grid")
        yield tag("text", label, x=-6, y=y + 4, class_="end")


def round_values(top: float, whole: bool = False) -> list[float]:
    """Up to seven, from 0."""
    least = max(top / 6, float(whole))
    power = 10.0 ** math.floor(math.log10(least))
    step = next(digit * power for digit in (1, 2, 5, 10) if digit * power >= least)
    return [step * index for index in range(int(top / step + 1e-9) + 1)]


def spread_out(places: Array, gap: float, last: float) -> Array:
    """In the same order, at least `gap` apart, and none past `last`."""
    order, room = np.argsort(places, kind="stable"), gap * np.arange(len(places))
    moved = np.empty(len(places))
    moved[order] = np.minimum(np.maximum.accumulate(places[order] - room), last - room[-1]) + room
    return moved
