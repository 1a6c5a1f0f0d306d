"""Draws the nodes in SVG, in rings by core number with the highest at the centre.

Lengths are in the drawing's own units, from its centre. The browser scales it to fit.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from coretui.analysis.core_map import Rings
from coretui.report.page.markup import Markup, clipped, legend_entry, tag
from coretui.runtime.kernel import Array

_RADIUS = 500
# The room around the outermost ring, for its dots and names.
_MARGIN = 25
# Of more nodes than this, an evenly spaced sample is drawn, to keep the file small.
_MOST_DOTS = 20_000
# With more rings than this, the circles that mark them would run together.
_MOST_CIRCLES = 24
# A dot's diameter is this over the square root of their number, so that together they always
# cover the same area, within the limits of what can be seen and what looks like a dot.
_DOT_SCALE = 330
_SMALLEST_DOT = 3.5
_LARGEST_DOT = 22
# A highlighted node has a halo, so many times as wide as its dot.
_HALO_SCALE = 1.8
# Among more nodes than this, fewer highlighted ones would be lost. So their halos are then drawn
# on top, and as if their dots had at least the size `_PROMINENT_DOT`.
_MANY_NODES = 1000
_PROMINENT_DOT = 9.0
# The room that a name takes, which only the browser knows exactly.
_LETTER_WIDTH = 19
_LINE_HEIGHT = 34
_LONGEST_NAME = 14


class _NameBox(NamedTuple):
    """The room of a name, which is centred on `x`."""

    x: float
    y: float
    half_width: float

    def overlaps(self, other: "_NameBox") -> bool:
        is_in_same_line = abs(self.y - other.y) <= _LINE_HEIGHT
        return is_in_same_line and abs(self.x - other.x) <= self.half_width + other.half_width


def rings_figure(rings: Rings, highlighted: Array, highlight_title: str) -> Markup:
    """Return the drawing with its caption. `highlighted` is a mask of the graph's nodes."""
    layout = rings.layout
    points = np.rint(_RADIUS * np.column_stack((layout.x, layout.y))).astype(int)
    is_highlighted = highlighted[rings.nodes]
    stride = math.ceil(len(points) / _MOST_DOTS)
    radii = layout.ring_radius.tolist() if len(layout.ring_radius) <= _MOST_CIRCLES else []
    # Edges and names are drawn only for a few nodes, and only then are the edges given.
    segments = [] if rings.edges is None else points[rings.edges].reshape(-1, 4).tolist()
    names = None if rings.edges is None else _names(rings, points, is_highlighted)
    edge_path = "".join(f"M{x0} {y0}L{x1} {y1}" for x0, y0, x1, y1 in segments)
    reach = _RADIUS + _MARGIN
    drawing = tag(
        "svg",
        [tag("circle", r=_RADIUS * radius, class_="grid") for radius in radii],
        tag("path", d=edge_path, class_="edges"),
        _dot_layers(points, rings.vulnerable, is_highlighted, stride),
        names,
        viewBox=f"{-reach} {-reach} {2 * reach} {2 * reach}",
        role="img",
        aria_label="The nodes in rings by core number",
        class_="rings",
    )
    return tag("figure", drawing, _caption(rings, stride, highlight_title))


def _caption(rings: Rings, stride: int, highlight_title: str) -> Markup:
    return tag(
        "figcaption",
        f"In rings by core number, from {rings.core[0]} innermost to {rings.core[-1]}, with "
        "neighbours near each other. ",
        f"One node in {stride:,} is drawn. " if stride > 1 else None,
        legend_entry("fragile", "vulnerable"),
        legend_entry("sturdy", "not vulnerable"),
        legend_entry("halo", highlight_title) if highlight_title else None,
    )


def _dot_layers(
    points: Array, is_vulnerable: Array, is_highlighted: Array, stride: int
) -> list[Markup]:
    """Return the dots of every `stride`th node, and the halos, from the bottom layer up."""
    size = _DOT_SCALE / math.sqrt(len(points) / stride)
    size = min(max(size, _SMALLEST_DOT), _LARGEST_DOT)
    drawn = points[::stride]
    is_drawn_vulnerable = is_vulnerable[::stride]
    dots = [
        _dots(drawn[~is_drawn_vulnerable], size, "sturdy"),
        _dots(drawn[is_drawn_vulnerable], size, "fragile"),
    ]
    highlighted = points[is_highlighted]
    with_halo = highlighted[:: 1 + len(highlighted) // _MOST_DOTS]
    if len(highlighted) < _MANY_NODES < len(points):
        return [*dots, _dots(with_halo, _HALO_SCALE * max(size, _PROMINENT_DOT), "halo")]
    return [_dots(with_halo, _HALO_SCALE * size, "halo"), *dots]


def _dots(points: Array, size: float, style: str) -> Markup:
    """Return dots as the round ends of lines without length: fewer bytes than circles."""
    path = "".join(f"M{x} {y}h0" for x, y in points.tolist())
    return tag("path", d=path, stroke_width=size, class_=f"dots {style}")


def _names(rings: Rings, points: Array, is_highlighted: Array) -> Iterator[Markup]:
    """Yield as many names as fit above their dots: the highlighted first, then the innermost."""
    taken: list[_NameBox] = []
    for index in np.argsort(~is_highlighted, kind="stable").tolist():
        name = clipped(rings.graph.names[int(rings.nodes[index])], _LONGEST_NAME)
        half_width = _LETTER_WIDTH * len(name) / 2
        x = float(np.clip(points[index, 0], half_width - _RADIUS, _RADIUS - half_width))
        y = float(points[index, 1] - _LINE_HEIGHT / 2)
        box = _NameBox(x, y, half_width)
        if not any(box.overlaps(other) for other in taken):
            taken.append(box)
            yield tag("text", name, x=x, y=y, class_="middle")
