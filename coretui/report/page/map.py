"""The cores in SVG: the tree as a skyline, and the nodes in rings."""

from collections.abc import Iterator

import numpy as np

from coretui.analysis.core_map import CoreMap, Rings
from coretui.analysis.report import Report, Summary
from coretui.analysis.whatif import changes_after
from coretui.report.page.curves import level_lines, round_values
from coretui.report.page.markup import Child, Markup, clipped, percent, tag
from coretui.report.page.tables import Field, Roster, table
from coretui.report.skyline import CROWD, SHADES, Block, Skyline, drawn_for, lay_out_skyline
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array

_SLOTS = 72
_HEIGHT = 280
_PEAKS = "ABCDEFGH"
_MEMBERS = 3
_RADIUS = 500
_MOST_DOTS = 20_000
_CROWDED = 1000
_MOST_LINES = 24
_LETTER, _LINE = 19, 34
"""The room that a name takes among the rings."""


def core_map(report: Report, roster: Roster) -> Iterator[Child]:
    found, skyline = report.map, lay_out_skyline(report.map, _SLOTS)
    lit, lit_title = _lit(report.summary)
    peaks = _peaks(found, skyline)
    yield tag(
        "p",
        "Each block is a connected k-core, and stands on the one that contains it. Its top is at "
        "its k, and its width grows with its nodes. Towers that part are separate dense groups; "
        "those that part at the ground are islands.",
    )
    if skyline.height:
        drawing = _skyline_svg(found, skyline, peaks, lit)
        yield tag("figure", drawing, _skyline_caption(skyline, lit_title))
    cards = [
        tag("div", tag("h3", "The peaks"), _peak_table(found, peaks, roster), class_="card")
        if peaks
        else None,
        tag("div", tag("h3", "The nodes"), _rings(report.rings, lit, lit_title), class_="card"),
    ]
    yield tag("div", cards, class_="cards")


def _lit(summary: Summary) -> tuple[Array, str]:
    """A mask of the nodes to point out, and what they are."""
    if summary.marked.any():
        return summary.marked, "marked"
    if summary.request.where and summary.passing.any():
        return summary.passing, "kept by the filter"
    changed = np.zeros(summary.trace.graph.node_count, bool)
    changed[changes_after(summary.trace).nodes] = True
    if summary.is_applied:
        changed = changed[summary.facts.graph.as_read]
    return changed, "changed by the edits" * bool(changed.any())


def _peaks(found: CoreMap, skyline: Skyline) -> dict[str, Block]:
    """The top blocks of the most striking towers, lettered from the highest."""
    tops = []
    for piece in found.peaks.tolist():
        while found.tree.last[piece] > piece:
            piece += 1
        if piece in skyline.blocks and skyline.blocks[piece].k:
            tops.append(skyline.blocks[piece])
    chosen = sorted(tops[: len(_PEAKS)], key=lambda block: -block.k)
    return dict(zip(_PEAKS, chosen, strict=False))


def _skyline_svg(found: CoreMap, skyline: Skyline, peaks: dict[str, Block], lit: Array) -> Markup:
    def y(k: float) -> float:
        return _HEIGHT * (1 - k / skyline.height)

    def rectangle(block: Block, style: str, tip: Child = None) -> Markup:
        across = {"x": percent(block.x0), "width": percent(block.x1 - block.x0)}
        height = max(1, y(block.base) - y(block.k))
        return tag("rect", tip, **across, y=y(block.k), height=height, class_=style)

    # Lines between low blocks would outshine their shades.
    seams = " seamless" * (skyline.height > _MOST_LINES)
    pieces = np.unique(found.tree.piece[lit]).tolist()
    holding = dict.fromkeys(drawn_for(skyline, found.tree, piece) for piece in pieces)
    drawing = tag(
        "svg",
        level_lines({f"{k:g}": y(k) for k in round_values(skyline.height, whole=True)}),
        tag("text", "core number", x=-32, y=-22),
        (
            rectangle(block, _style(block), tag("title", _describe(block)))
            for block in skyline.blocks.values()
        ),
        (rectangle(block, "lit") for block in holding),
        (
            tag("text", letter, x=percent((top.x0 + top.x1) / 2), y=y(top.k) - 5, class_="peak")
            for letter, top in peaks.items()
        ),
        height=_HEIGHT,
        role="img",
        aria_label="The connected k-cores as a skyline",
    )
    return tag("div", drawing, class_=f"plot skyline{seams}")


def _style(block: Block) -> str:
    return f"shade{block.shade}" + " crowd" * (block.piece == CROWD)


def _describe(block: Block) -> str:
    what = "More components" if block.piece == CROWD else f"{block.k}-core"
    return f"{what}: {count(block.nodes, 'node')}, {block.vulnerable:.0%} vulnerable"


def _skyline_caption(skyline: Skyline, lit_title: str) -> Markup:
    shares = [f"under {SHADES[0]:.0%}", *(f"from {share:.0%}" for share in SHADES)]
    keys = [_key(f"shade{shade}", share) for shade, share in enumerate(shares)]
    if lit_title:
        keys.append(_key("lit", f"the innermost block of a node that is {lit_title}"))
    if skyline.crowded:
        keys.append(_key("crowd", f"{count(skyline.crowded, 'more component')} in one block"))
    remarks = [f"No room for {count(skyline.hidden, 'smaller peak')}. "] * bool(skyline.hidden)
    if not all(block.k for block in skyline.blocks.values()):
        remarks.append("Nodes without edges have no height.")
    return tag("figcaption", "Vulnerable nodes: ", keys, remarks)


def _key(style: str, text: str) -> Child:
    swatch = tag("svg", tag("rect", width=12, height=12, class_=style), width=12, height=12)
    return tag("span", swatch, text, class_="legend"), " "


def _peak_table(found: CoreMap, peaks: dict[str, Block], roster: Roster) -> Markup:
    def described(top: Block) -> Child:
        members = found.best_known[top.piece, :_MEMBERS].tolist()
        named = (roster.node(node) for node in members if node >= 0)
        return tag("strong", _describe(top)), tag("div", named, class_="members")

    return table(
        Field("peak", list(peaks), "word key"),
        Field(
            "its top block, and the members with most edges",
            list(map(described, peaks.values())),
            None,
        ),
    )


def _rings(rings: Rings, lit: Array, lit_title: str) -> Markup:
    layout, size = rings.layout, len(rings.nodes)
    places = np.rint(_RADIUS * np.column_stack((layout.x, layout.y))).astype(int)
    stride, is_lit = -(-size // _MOST_DOTS), lit[rings.nodes]
    dot = float(np.clip(330 / np.sqrt(size / stride), 3.5, 22))
    drawn, is_vulnerable, lights = places[::stride], rings.vulnerable[::stride], places[is_lit]
    radii = layout.ring_radius.tolist() if len(layout.ring_radius) <= _MOST_LINES else []
    edges = [] if rings.edges is None else places[rings.edges].reshape(-1, 4).tolist()
    is_lit_on_top = len(lights) < _CROWDED < size  # Or a few would be lost among the many.
    halo = 1.8 * max(dot, 9.0 * is_lit_on_top)
    halos = _dots(lights[:: 1 + len(lights) // _MOST_DOTS], halo, "halo")
    reach = _RADIUS + 25
    drawing = tag(
        "svg",
        (tag("circle", r=_RADIUS * radius, class_="grid") for radius in radii),
        tag("path", d="".join("M{} {}L{} {}".format(*edge) for edge in edges), class_="edges"),
        None if is_lit_on_top else halos,
        _dots(drawn[~is_vulnerable], dot, "sturdy"),
        _dots(drawn[is_vulnerable], dot, "fragile"),
        halos if is_lit_on_top else None,
        None if rings.edges is None else _names(rings, places, is_lit),
        viewBox=f"{-reach} {-reach} {2 * reach} {2 * reach}",
        role="img",
        aria_label="The nodes in rings by core number",
        class_="rings",
    )
    caption = tag(
        "figcaption",
        f"In rings by core number, from {rings.core[0]} innermost to {rings.core[-1]}, with "
        "neighbours near each other. ",
        f"One node in {stride:,} is drawn. " * (stride > 1),
        _key("fragile", "vulnerable"),
        _key("sturdy", "not vulnerable"),
        _key("halo", lit_title) if lit_title else None,
    )
    return tag("figure", drawing, caption)


def _dots(places: Array, size: float, style: str) -> Markup:
    """Lines without length, whose ends make the dots: a tenth of the bytes of circles."""
    path = "".join(f"M{x} {y}h0" for x, y in places.tolist())
    return tag("path", d=path, stroke_width=size, class_=f"dots {style}")


def _names(rings: Rings, places: Array, is_lit: Array) -> Iterator[Markup]:
    """As many as fit: first those lit, then from the centre outwards."""
    taken: list[tuple[float, float, float]] = []
    for at in np.argsort(~is_lit, kind="stable").tolist():
        text = clipped(rings.graph.names[int(rings.nodes[at])], 14)
        half = _LETTER * len(text) / 2
        x = float(np.clip(places[at, 0], half - _RADIUS, _RADIUS - half))
        y = float(places[at, 1] - _LINE / 2)
        if all(abs(x - u) > half + other or abs(y - v) > _LINE for u, v, other in taken):
            taken.append((x, y, half))
            yield tag("text", text, x=x, y=y, class_="middle")
