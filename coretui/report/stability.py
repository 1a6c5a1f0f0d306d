"""Turns core numbers under noise into tables, curves and sentences.

*Noise* removes and adds random edges, over several runs. *Core resilience* is Kendall's tau-b
between the core numbers of the top half of the nodes, before and after.
"""

import math
from collections.abc import Sequence

import numpy as np

from coretui.analysis.columns import STABILITY_COLUMNS
from coretui.analysis.stability import NoisyCores
from coretui.measures.stability import Resilience
from coretui.report.chart import Curves
from coretui.report.columns import describe_noise
from coretui.report.table import DECIMALS, Cells, NodeCells, ResultTable
from coretui.runtime.errors import count


def stability_table(noisy: NoisyCores, shaky_first: bool = False) -> ResultTable:
    """Return a row for each node: by name, or first those that keep their core number least."""
    if shaky_first:
        nodes = np.lexsort((-noisy.core, noisy.stability.kept))
    else:
        nodes = np.arange(len(noisy.core))
    cells: dict[str, Cells] = {"node": NodeCells(noisy.graph, nodes), "core": noisy.core[nodes]}
    for column in STABILITY_COLUMNS:
        cells[column.name] = getattr(noisy.stability, column.name)[nodes]
    return ResultTable(cells)


def findings(noisy: NoisyCores) -> list[str]:
    """Return what the runs say of the graph as a whole, a sentence each."""
    whole = noisy.stability.resilience
    kept = f"{whole.max_core_kept:.0%} of the max core stays in it"
    sentences = [f"With {describe_noise(whole.noise)}: {_describe_resilience(whole)}, and {kept}."]
    if whole.added < round(whole.noise.insert * noisy.graph.edge_count):
        pairs = f"only {count(whole.added, 'pair')}" if whole.added else "no pairs"
        sentences.append(f"The graph has {pairs} at distance 2 to add.")
    sentences.append(_describe_predictors(noisy))
    return sentences


def curve_table(curve: Sequence[Resilience]) -> ResultTable:
    """Return a row for each level of noise."""
    cells = {
        "remove": [point.noise.remove for point in curve],
        "insert": [point.noise.insert for point in curve],
        "resilience": [point.tau for point in curve],
        "max_core_kept": [point.max_core_kept for point in curve],
    }
    return ResultTable(
        {name: np.array(values, float).round(DECIMALS) for name, values in cells.items()}
    )


def resilience_curves(curve: Sequence[Resilience], noisy: NoisyCores | None = None) -> Curves:
    """Return the resilience and the share of the max core kept, by the level of noise.

    Give `noisy` if its findings are shown beside the chart. It comes from more runs than the
    curve, so it replaces the point at its own level, and the two agree.
    """
    if noisy:
        better = noisy.stability.resilience
        curve = [better if _have_same_noise(point, better) else point for point in curve]
    percents = [round(100 * max(point.noise.remove, point.noise.insert)) for point in curve]
    lines = {
        "resilience": np.array([point.tau for point in curve]),
        "max core kept": np.array([point.max_core_kept for point in curve]),
    }
    return Curves(
        np.array(percents), lines, "noise (%)", "Kendall's tau-b of the top half; share kept"
    )


def _have_same_noise(first: Resilience, second: Resilience) -> bool:
    return np.allclose(
        (first.noise.remove, first.noise.insert), (second.noise.remove, second.noise.insert)
    )


def _describe_resilience(whole: Resilience) -> str:
    if math.isnan(whole.tau):
        return "core resilience is undefined (the top nodes all tie, before or after)"
    text = f"core resilience is {whole.tau:.3f}"
    if whole.undefined_runs:
        text += f" (undefined in {count(whole.undefined_runs, 'run')})"
    return text


def _describe_predictors(noisy: NoisyCores) -> str:
    """Return a sentence on how well each measure foretells which nodes drop."""
    correlations = noisy.predictors
    defined = [name for name, value in correlations.items() if not math.isnan(value)]
    if not defined:
        return "No measure can be tested: the drops, or the measures, do not vary."
    defined.sort(key=lambda name: -correlations[name])
    listed = [f"{name} {correlations[name]:.2f}" for name in defined]
    listed += [f"{name} does not vary" for name in correlations if name not in defined]
    return f"Rank correlation with the drops, best first: {', '.join(listed)}."
