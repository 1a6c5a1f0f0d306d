"""Presents a graph beside its shuffled copies, as a table, sentences and a chart of ranges."""

import math

import numpy as np
from rich.text import Text

from coretui.analysis.chance import Chance, ChanceRange
from coretui.report.overview import a_k_core
from coretui.report.table import ResultTable
from coretui.runtime.errors import count

MEANINGS = {
    "max_core": "The highest core number.",
    "max_core_nodes": "How many nodes have the highest core number.",
    "vulnerable": "Of the nodes with an edge, the share that one lost edge can drop.",
    "worst_cascade": "The most nodes that the loss of one edge drops.",
    "exposure": "The number of (edge, node) pairs where losing the edge drops the node.",
}
"""What each of the measures counts. A comparison of versions has the same columns."""
WHAT_VULNERABLE_MEANS = "A node is vulnerable if one lost edge can lower its core number."
# With fewer swaps for each edge, many edges of a copy would still be the graph's own.
_LEAST_SWAPS_PER_EDGE = 1
# With fewer copies, the ends of a 95% range are little more than the lowest and highest seen.
_FEW_RUNS = 40
# Outside the range, a share is still called close to the copies' median if the gap is under ten
# points, and also under a quarter of the share. So 3% is not close to 1%.
_CLOSE_GAP = 0.1
_CLOSE_RELATIVE_GAP = 0.25
# So many decimals of a percentage tell apart one node in a hundred million.
_MOST_DECIMALS = 6
_SHORTEST_BAR = 10


def chance_table(chance: Chance) -> ResultTable:
    """Return a row for each measure, with its observed value and its range by chance."""
    values = np.array(list(chance.ranges.values())).round(6)
    columns = {name: values[:, at] for at, name in enumerate(ChanceRange._fields)}
    return ResultTable({"measure": np.array(list(chance.ranges)), **columns})


def readable_chance_table(chance: Chance) -> ResultTable:
    """Return the same for people: counts are whole, and the share is a percentage."""
    columns = {}
    for part in ChanceRange._fields:
        columns[part] = np.array([_format_part(name, part, chance) for name in chance.ranges])
    return ResultTable({"measure": np.array(list(chance.ranges)), **columns})


def format_measure(name: str, value: float, decimals: int = 0) -> str:
    """Write a value of one of the measures for a person. A missing one is empty.

    `decimals` are those of a percentage. Counts are always whole.
    """
    if math.isnan(value):
        return ""
    if name == "vulnerable":
        return f"{value:.{decimals}%}"
    return f"{value:,.0f}"


def describe_observed(name: str, chance: Chance) -> str:
    """Return a measure's observed value, with as many decimals as `describe_range` gives."""
    return _format_part(name, "observed", chance)


def describe_range(name: str, chance: Chance) -> str:
    """Return a measure's range by chance in words, such as '22 to 24'."""
    low = _format_part(name, "low", chance)
    high = _format_part(name, "high", chance)
    return low if low == high else f"{low} to {high}"


def _format_part(name: str, part: str, chance: Chance) -> str:
    """Write one field of a measure's `ChanceRange`."""
    found = chance.ranges[name]
    return format_measure(name, getattr(found, part), _decimals_needed(name, found))


def _decimals_needed(name: str, found: ChanceRange) -> int:
    """Return the fewest decimals with which a value outside its range also looks outside it."""
    if found.side == "within":
        return 0
    nearest = found.low if found.side == "below" else found.high
    for decimals in range(_MOST_DECIMALS):
        observed = format_measure(name, found.observed, decimals)
        if observed != format_measure(name, nearest, decimals):
            return decimals
    return _MOST_DECIMALS


def has_ranges(chance: Chance) -> bool:
    """Say whether the copies can differ from the graph, so that their ranges mean something."""
    return chance.copies is None or chance.copies.allows_a_swap


def chance_sentences(chance: Chance) -> list[str]:
    """Say how the graph differs from its copies, and then anything that limits the comparison."""
    if not chance.profile.edges:
        return ["The graph has no edges, so there is nothing to shuffle."]
    is_two_mode = chance.graph.is_left is not None
    if not has_ranges(chance):
        fixed = "degrees and sides" if is_two_mode else "degrees"
        return [
            f"No swap of edges is possible: this is the only graph with these {fixed}, "
            "so they alone explain everything about its cores."
        ]
    copies = count(chance.runs, "shuffled copy", "shuffled copies")
    kept = "degree and its side" if is_two_mode else "degree"
    return [
        f"The graph is set beside {copies}, in which every node keeps its {kept}. "
        "Each range holds the middle 95% of the copies.",
        _on_max_core(chance),
        _on_vulnerable_share(chance),
        _on_worst_cascade(chance),
        _on_exposure(chance),
        *chance_caveats(chance),
    ]


def _on_max_core(chance: Chance) -> str:
    verdict = {
        "above": "deeper than the degrees alone give",
        "within": "ordinary for these degrees",
        "below": "shallower than the degrees alone give",
    }[chance.ranges["max_core"].side]
    profile = chance.profile
    return (
        f"The max core is {profile.max_core}, against {describe_range('max_core', chance)} by "
        f"chance: {verdict}. It has {profile.max_core_nodes:,} nodes; the copies' own max cores "
        f"have {describe_range('max_core_nodes', chance)}. {depth_remark(chance)}"
    ).strip()


def depth_remark(chance: Chance) -> str:
    """Warn that `max_core_nodes` compares cores of different depths, or return ''."""
    depth = chance.ranges["max_core"]
    if not chance.profile.edges or depth.low == depth.high == depth.observed:
        return ""
    if depth.median == depth.observed:
        in_copies = "some copies have another max core"
    else:
        in_copies = f"the copies' median max core is {depth.median:g}"
    own = a_k_core(chance.profile.max_core)
    return f"These sizes are of unlike cores: the graph has {own}, but {in_copies}."


def _on_vulnerable_share(chance: Chance) -> str:
    sentence = (
        f"{WHAT_VULNERABLE_MEANS} "
        f"{describe_observed('vulnerable', chance)} of the {chance.profile.nodes:,} nodes with an "
        f"edge are vulnerable, against {describe_range('vulnerable', chance)} by chance: "
        f"{verdict_on_share(chance.ranges['vulnerable'])}."
    )
    left_out = chance.graph.node_count - chance.profile.nodes
    if left_out:
        sentence += f" That leaves out {count(left_out, 'node')} without an edge."
    return sentence


def verdict_on_share(found: ChanceRange) -> str:
    """Say how far a share is from chance. On a large graph, even a slight gap is out of range."""
    if found.side == "within":
        return "ordinary for these degrees"
    direction = "more" if found.side == "above" else "fewer"
    gap = abs(found.observed - found.median)
    if gap < min(_CLOSE_GAP, _CLOSE_RELATIVE_GAP * found.observed):
        return f"somewhat {direction}, but close to what the degrees alone give"
    return f"{direction} than the degrees alone give"


def _on_worst_cascade(chance: Chance) -> str:
    verdict = {
        "above": "larger than usual for these degrees",
        "within": "ordinary for these degrees",
        "below": "smaller than usual for these degrees",
    }[chance.ranges["worst_cascade"].side]
    return (
        f"The worst single edge drops {count(chance.profile.worst_cascade, 'node')}, "
        f"against {describe_range('worst_cascade', chance)} by chance: {verdict}."
    )


def _on_exposure(chance: Chance) -> str:
    verdict = {
        "above": "more than usual for these degrees",
        "within": "ordinary for these degrees",
        "below": "fewer than usual for these degrees",
    }[chance.ranges["exposure"].side]
    return (
        f"Lost one at a time, the edges cause {count(chance.profile.exposure, 'drop')} in all "
        f"(exposure), against {describe_range('exposure', chance)} by chance: {verdict}."
    )


def chance_caveats(chance: Chance) -> list[str]:
    """Return a sentence for each reason to doubt that the copies are a fair comparison."""
    caveats = []
    if chance.has_undeclared_sides:
        caveats.append(
            "Every edge of this graph joins two sides, but the copies mix them. If its sources and "
            "targets are two kinds of node, read it with `bipartite=True` for a fair comparison."
        )
    if not has_ranges(chance):
        return caveats
    if chance.copies is not None and chance.copies.swaps_per_edge < _LEAST_SWAPS_PER_EDGE:
        caveats.append(
            "These degrees allow few swaps, so the copies stay close to the graph, "
            "and the ranges may be too narrow."
        )
    if chance.runs < _FEW_RUNS:
        caveats.append(f"With fewer than {_FEW_RUNS} copies, the ranges are rough.")
    return caveats


def draw_ranges(chance: Chance, width: int, ascii_only: bool) -> list[Text]:
    """Draw each measure's observed value against its range, on a scale of its own from 0.

    Signs tell the two apart, so the chart needs no colour.
    """
    band, mark, rule = ("=", "O", ".") if ascii_only else ("━", "●", "·")
    label_width = max(map(len, chance.ranges))
    side_width = len("within")
    cells = max(_SHORTEST_BAR, width - label_width - side_width - len(" 0  "))
    legend = (
        f"{mark} observed   {band * 3} 95% of the copies   (each row has its own scale, from 0)"
    )
    lines = [Text(legend[:width], "dim")]
    for name, found in chance.ranges.items():
        if math.isnan(found.observed):
            continue
        observed, low, high = _cells_of(found, cells)
        bar = [Text(rule, "dim")] * cells
        bar[low : high + 1] = [Text(band, "cyan")] * (high + 1 - low)
        bar[observed] = Text(mark, "bold")
        lines.append(Text.assemble(name.ljust(label_width), (" 0 ", "dim"), *bar, " ", found.side))
    return lines


def _cells_of(found: ChanceRange, cells: int) -> tuple[int, int, int]:
    """Return the cells of the observed value and of the range's two ends, on a bar from 0."""
    largest = max(found.observed, found.high) or 1
    observed, low, high = (
        round(value / largest * (cells - 1)) for value in (found.observed, found.low, found.high)
    )
    return observed, low, high
