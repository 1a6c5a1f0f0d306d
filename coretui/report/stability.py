"""Turns core numbers under noise into tables, curves and sentences.

*Noise* removes random edges and joins nodes at distance 2, over several runs. The *innermost* nodes
of a graph are those of its max core. *Core resilience* is Kendall's tau-b between the core numbers
of the top half of the nodes, before and after.
"""

import math
from collections.abc import Sequence

import numpy as np

from coretui.analysis.columns import STABILITY_COLUMNS, STABILITY_NAMES, column_named
from coretui.analysis.stability import DROP_SIGNS, NoisyCores
from coretui.measures.stability import Resilience
from coretui.report.chart import Curves
from coretui.report.columns import column_cells, describe_noise
from coretui.report.table import DECIMALS, Cells, NodeCells, ResultTable
from coretui.report.two_mode import is_two_mode, within_one_side
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array

SHAKIEST_BY = "places_moved"
"""What a person's table is sorted by. By `kept`, the deepest nodes would lead wherever they all
sink a little together."""
# The same nodes are said to stay innermost if no more than one in twenty leaves, and if
# they then make up as large a share of the innermost nodes.
_SHARE_CALLED_THE_SAME = 0.95
# Below this, a mean is given with a decimal, since rounding would hide much of it.
_LEAST_ROUNDED = 10
_LEAST_SPELLED = 0.1  # The least that one decimal can show.


def stability_table(noisy: NoisyCores, for_people: bool = False) -> ResultTable:
    """Return a row for each node.

    A program gets them by name, with the released columns and those that it asked for. A person
    gets all columns of the noise, and the nodes that move most first.
    """
    if for_people:
        nodes = np.lexsort((-noisy.core, -getattr(noisy.stability, SHAKIEST_BY)))
        names = tuple(column.name for column in STABILITY_COLUMNS)
    else:
        nodes = np.arange(len(noisy.core))
        names = STABILITY_NAMES
    cells: dict[str, Cells] = {"node": NodeCells(noisy.graph, nodes), "core": noisy.core[nodes]}
    for name in names:
        cells[name] = getattr(noisy.stability, name)[nodes]
    for name, values in noisy.more.items():
        cells[name] = column_cells(column_named(name, noisy.graph), values[nodes])
    return ResultTable(cells)


def findings(noisy: NoisyCores) -> list[str]:
    """Return what the runs say of the graph as a whole: plain shares first, and then details."""
    whole = noisy.stability.resilience
    if not noisy.graph.edge_count:
        return ["The graph has no edges, so noise changes nothing."]
    sentences = [_describe_nodes(noisy), _describe_max_core(noisy)]
    if whole.added < round(whole.insert * noisy.graph.edge_count):
        pairs = f"only {count(whole.added, 'pair')}" if whole.added else "no pairs"
        sentences.append(f"The graph has {pairs} at distance 2 to add.")
    if whole.added and is_two_mode(noisy.graph):
        sentences.append(f"Beware: {within_one_side('the added edges')}.")
    return [*sentences, _describe_agreement(noisy), _describe_resilience(whole)]


def advice_on_kept(noisy: NoisyCores) -> str | None:
    """Warn that `kept` is hard on the innermost nodes, if it is and `in_max_core` is not listed."""
    if "in_max_core" in noisy.more or not noisy.graph.edge_count:
        return None
    whole = noisy.stability.resilience
    is_innermost = noisy.core == whole.original_max_core
    share_kept = float(noisy.stability.kept[is_innermost].mean())
    kept = _percent(share_kept)
    stayed = _percent(whole.max_core_kept)
    if kept == stayed or whole.max_core_kept < share_kept:
        return None
    return (
        f"The column kept asks for the exact core number. The innermost nodes keep that in {kept} "
        f"of the runs, but stay innermost in {stayed}: --with in_max_core gives that for each node."
    )


def curve_table(curve: Sequence[Resilience], more: Sequence[str] = ()) -> ResultTable:
    """Return a row for each level of noise, with the released columns and those named in `more`."""
    fields = {
        "remove": "remove",
        "insert": "insert",
        "resilience": "tau",
        "max_core_kept": "max_core_kept",
    }
    fields |= {name: name for name in more}
    return ResultTable(
        {title: _along(curve, field).round(DECIMALS) for title, field in fields.items()}
    )


def resilience_curves(curve: Sequence[Resilience], noisy: NoisyCores | None = None) -> Curves:
    """Return what is left of the core numbers, the innermost nodes and their k, as noise grows.

    Give `noisy` if its findings are shown beside the chart. It comes from more runs than the
    curve, so it replaces the point at its own level, and the two agree.
    """
    if noisy:
        better = noisy.stability.resilience
        curve = [better if math.isclose(point.level, better.level) else point for point in curve]
    original_max_core = curve[0].original_max_core or np.nan
    lines = {
        "core kept": 100 * _along(curve, "kept"),
        "stay innermost": 100 * _along(curve, "max_core_kept"),
        "max core's k": 100 * _along(curve, "max_core") / original_max_core,
    }
    percents = np.array([round(100 * point.level) for point in curve])
    y_label = "% that is left (100 is the graph without noise)"
    return Curves(percents, lines, _describe_levels(curve[-1]), y_label)


def _along(curve: Sequence[Resilience], field: str) -> Array:
    """Return one field of every point of a curve."""
    return np.array([getattr(point, field) for point in curve], float)


def _describe_levels(last: Resilience) -> str:
    """Return what the levels of a curve measure, given its last point."""
    if last.noise.confidence:
        return "share of this noise (%)"
    if last.insert > last.remove:
        return "edges added (%)"
    return "edges lost (%)"


def _describe_nodes(noisy: NoisyCores) -> str:
    """Return a sentence on how many nodes keep their core number in an average run."""
    whole = noisy.stability.resilience
    noise = describe_noise(whole.noise)
    edges_lost = ""
    if whole.noise.confidence:
        edges_lost = f"{_percent(whole.remove)} of the edges are lost, "
    with_edge = int(np.count_nonzero(noisy.core))
    text = (
        f"With {noise}: on average {edges_lost}{_percent(whole.kept)} of the "
        f"{count(with_edge, 'node')} keep their core number"
    )
    if whole.added:
        rose = max(0, round(1 - whole.kept - whole.dropped, DECIMALS))
        text += f", {_percent(whole.dropped)} drop and {_percent(rose)} rise."
    else:
        text += f" and {_percent(whole.dropped)} drop."
    if without_edge := len(noisy.core) - with_edge:
        text += f" That leaves out {count(without_edge, 'node')} without an edge."
    return text


def _describe_max_core(noisy: NoisyCores) -> str:
    """Return both halves of what happens to the max core: who is in it, and what its k is."""
    whole = noisy.stability.resilience
    k = whole.original_max_core
    if not whole.max_core:
        return f"No copy has an edge left, so the {k}-core is gone."
    size = int(np.count_nonzero(noisy.core == k))
    stayed = whole.max_core_kept * size
    if whole.max_core_kept < _SHARE_CALLED_THE_SAME:
        verdict = "The innermost nodes change"
    elif stayed < _SHARE_CALLED_THE_SAME * (stayed + whole.max_core_joined):
        verdict = "The innermost part widens"
    else:
        verdict = "The same nodes stay innermost"
    joined = "no others join"
    if whole.max_core_joined:
        others = _mean(whole.max_core_joined)
        joined = "1 other joins" if others == "1" else f"{others} others join"
    return (
        f"{verdict}, at about core {_mean(whole.max_core)}: on average "
        f"{_percent(whole.max_core_kept)} of the {k}-core's {count(size, 'node')} stay, "
        f"and {joined} them. Core {k} is reached in {whole.max_core_held_runs:,} of "
        f"{count(whole.noise.runs, 'run')}."
    )


def _describe_agreement(noisy: NoisyCores) -> str:
    """Return a sentence on how well each measure agrees with the nodes' drops in these runs."""
    scores = dict(noisy.agreement)
    # A low rs_id ranks the nodes just as a high weak_edges does, so the two have one score.
    scores["weak_edges"] = scores.pop("rs_id")
    signs = DROP_SIGNS | {"weak_edges": 1}
    defined = [name for name, score in scores.items() if not math.isnan(score)]
    if not defined:
        return "No column can be set against the drops: they, or the columns, do not vary."
    defined.sort(key=lambda name: -scores[name])
    listed = []
    for name in defined:
        end = "high" if signs[name] > 0 else "low"
        listed.append(f"{end} {name} ({scores[name]:z.2f})")
    listed += [f"{name} does not vary" for name in scores if name not in defined]
    return (
        "What marks the nodes that dropped most often in these runs? By rank correlation, where "
        f"1 is a perfect sign and 0 is none: {', '.join(listed)}. This is not a forecast."
    )


def _describe_resilience(whole: Resilience) -> str:
    """Return a sentence on how well the top half of the nodes keep their order."""
    if math.isnan(whole.tau):
        return "Core resilience is undefined: the top nodes all tie, before or after."
    text = f"Core resilience is {whole.tau:.3f} (tau-b of the top half; 1 is the same order)"
    if whole.undefined_runs:
        text += f", leaving out {count(whole.undefined_runs, 'run')} in which they all tie"
    return f"{text}."


def _percent(share: float) -> str:
    """Write a share as a whole percentage, but never as none or all unless it is."""
    text = f"{share:.0%}"
    if text == "0%" and share > 0:
        return "under 1%"
    if text == "100%" and share < 1:
        return "over 99%"
    return text


def _mean(value: float) -> str:
    """Write a mean of counts, with a decimal only while it is small."""
    if value >= _LEAST_ROUNDED:
        return f"{value:,.0f}"
    if value < _LEAST_SPELLED:
        return f"under {_LEAST_SPELLED}"
    return f"{round(value, 1):g}"
