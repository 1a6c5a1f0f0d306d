"""Words the summary's lines: a value over all graphs, or the graphs on which a claim holds."""

import math
from collections.abc import Callable, Sequence
from statistics import fmean, median

from paper.experiment import Facts, FactsByGraph


def overview(title: str, graphs: FactsByGraph, value_of: Callable[[Facts], float]) -> str:
    """Return a line with the mean, median and extremes of a value that each graph has.

    Graphs whose value is NaN are left out, and the line then says how many remain.
    """
    values = {name: value_of(facts) for name, facts in graphs.items()}
    known = {name: value for name, value in values.items() if not math.isnan(value)}
    if not known:
        return f"{title}: no graph has it"
    if len(known) < len(values):
        title += f", on the {len(known)} graphs that have it"
    lowest = min(known, key=lambda name: known[name])
    highest = max(known, key=lambda name: known[name])
    return (
        f"{title}: mean {fmean(known.values()):.2f}, median {median(known.values()):.2f}, "
        f"from {known[lowest]:.2f} ({lowest}) to {known[highest]:.2f} ({highest})"
    )


def column_overview(graphs: FactsByGraph, column: str) -> str:
    """Return the `overview` of one column of an experiment's table."""
    return overview(column, graphs, lambda facts: facts[column])


def tally(claim: str, graphs: FactsByGraph, holds: Callable[[Facts], bool]) -> str:
    """Return a line that counts the graphs on which a claim holds, and names the smaller side.

    For example: "CLAIM: 16 of 17; not jazz.txt", or "CLAIM: 1 of 17; only jazz.txt".
    """
    holding = [name for name, facts in graphs.items() if holds(facts)]
    failing = [name for name in graphs if name not in holding]
    count = f"{claim}: {len(holding)} of {len(graphs)}"
    if not holding or not failing:
        return count
    if len(holding) < len(failing):
        return f"{count}; only {', '.join(holding)}"
    return f"{count}; not {', '.join(failing)}"


def lead(facts: Facts, methods: Sequence[str], rivals: Sequence[str]) -> float:
    """Return how far the best of `methods` is ahead of the best of `rivals` on one graph."""
    return max(facts[name] for name in methods) - max(facts[name] for name in rivals)


def percent(part: float, whole: float) -> float:
    """Return `part` as a percent of `whole`, or NaN if the whole is zero."""
    return 100 * part / whole if whole else math.nan
