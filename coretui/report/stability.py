"""Core numbers under noise, as tables, curves and sentences."""

import math
from collections.abc import Sequence

import numpy as np

from coretui.analysis.columns import STABILITY_COLUMNS
from coretui.analysis.stability import NoisyCores
from coretui.measures.stability import Resilience
from coretui.report.chart import Curves
from coretui.report.columns import describe_noise
from coretui.report.table import NodeCells, ResultTable
from coretui.runtime.errors import count


def stability_table(noisy: NoisyCores, shaky_first: bool = False) -> ResultTable:
    """In the order of names, or with `shaky_first` by how seldom the core number is kept."""
    core, stability = noisy.core, noisy.stability
    nodes = np.lexsort((-core, stability.kept)) if shaky_first else np.arange(len(core))
    cells = {column.name: getattr(stability, column.name)[nodes] for column in STABILITY_COLUMNS}
    return ResultTable({"node": NodeCells(noisy.graph, nodes), "core": core[nodes], **cells})


def findings(noisy: NoisyCores) -> list[str]:
    """What the runs say of the graph as a whole, a sentence each."""
    whole, noise = noisy.stability.whole, noisy.stability.whole.noise
    tau = f"core resilience is {whole.tau:.3f}"
    if math.isnan(whole.tau):
        tau = "core resilience is undefined (the top nodes all tie, before or after)"
    elif whole.undefined_runs:
        tau += f" (undefined in {count(whole.undefined_runs, 'run')})"
    kept = f"{whole.max_core_kept:.0%} of the max core stays in it"
    lines = [f"With {describe_noise(noise)}: {tau}, and {kept}."]
    if whole.added < round(noise.insert * noisy.graph.edge_count):
        pairs = f"only {count(whole.added, 'pair')}" if whole.added else "no pairs"
        lines.append(f"The graph has {pairs} at distance 2 to add.")
    scores = noisy.predictors
    defined = sorted(
        (name for name in scores if not math.isnan(scores[name])), key=lambda name: -scores[name]
    )
    if not defined:
        return [*lines, "No measure can be tested: the drops, or the measures, do not vary."]
    listed = [f"{name} {scores[name]:.2f}" for name in defined]
    listed += [f"{name} does not vary" for name in scores if name not in defined]
    return [*lines, f"Rank correlation with the drops, best first: {', '.join(listed)}."]


def curve_table(curve: Sequence[Resilience]) -> ResultTable:
    cells = {
        "remove": [point.noise.remove for point in curve],
        "insert": [point.noise.insert for point in curve],
        "resilience": [point.tau for point in curve],
        "max_core_kept": [point.max_core_kept for point in curve],
    }
    return ResultTable({name: np.array(values, float).round(6) for name, values in cells.items()})


def resilience_curves(curve: Sequence[Resilience], noisy: NoisyCores | None = None) -> Curves:
    """The curve has fewer runs than the findings. Beside those, it takes their point."""
    if noisy:
        whole = noisy.stability.whole
        level = (whole.noise.remove, whole.noise.insert)
        curve = [
            whole if np.allclose((each.noise.remove, each.noise.insert), level) else each
            for each in curve
        ]
    levels = [round(100 * max(point.noise.remove, point.noise.insert)) for point in curve]
    lines = {
        "resilience": np.array([point.tau for point in curve]),
        "max core kept": np.array([point.max_core_kept for point in curve]),
    }
    return Curves(
        np.array(levels), lines, "noise (%)", "Kendall's tau-b of the top half; share kept"
    )
