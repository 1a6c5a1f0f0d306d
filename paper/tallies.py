"""Lines of the summary: one figure over all graphs, or the graphs on which something holds."""

import math
from collections.abc import Callable, Sequence
from statistics import fmean, median

from paper.experiment import Facts, FactsByGraph


def overview(title: str, graphs: FactsByGraph, figure: Callable[[Facts], float]) -> str:
    values = {name: figure(facts) for name, facts in graphs.items()}
    known = {name: value for name, value in values.items() if not math.isnan(value)}
    if not known:
        return f"{title}: no graph has it"
    low, high = (pick(known, key=known.__getitem__) for pick in (min, max))
    scope = f", on the {len(known)} graphs that have it" * (len(known) < len(values))
    return (
        f"{title}{scope}: mean {fmean(known.values()):.2f}, median {median(known.values()):.2f}, "
        f"from {known[low]:.2f} ({low}) to {known[high]:.2f} ({high})"
    )


def column_overview(graphs: FactsByGraph, column: str) -> str:
    return overview(column, graphs, lambda facts: facts[column])


def tally(claim: str, graphs: FactsByGraph, holds: Callable[[Facts], bool]) -> str:
    """Names the graphs of the smaller side."""
    yes = [name for name, facts in graphs.items() if holds(facts)]
    no = [name for name in graphs if name not in yes]
    word, named = ("only", yes) if len(yes) < len(no) else ("not", no)
    return f"{claim}: {len(yes)} of {len(graphs)}" + f"; {word} {', '.join(named)}" * bool(named)


def lead(facts: Facts, methods: Sequence[str], rivals: Sequence[str]) -> float:
    """How far the best of `methods` is ahead of the best of `rivals`."""
    return max(facts[name] for name in methods) - max(facts[name] for name in rivals)


def percent(part: float, whole: float) -> float:
    return 100 * part / whole if whole else math.nan
