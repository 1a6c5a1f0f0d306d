"""Turns a comparison of seed sets in the SIR model into curves, tables and sentences.

A node is *reached* once it has been infected. Each seed set has a name: that of the method that
chose it, or the user's own.
"""

import numpy as np

from coretui.analysis.spread import Means, Setup, Spread
from coretui.report.chart import Curves
from coretui.report.table import DECIMALS, NodeCells, ResultTable
from coretui.runtime.errors import count


def describe_setup(setup: Setup) -> str:
    """Return the simulation's parameters in a line, and the size of any set that differs."""
    seeds = setup.seed_count
    beta, mu, steps = setup.rates
    text = (
        f"{count(seeds, 'seed')} ({100 * seeds / setup.graph.node_count:.3g}%), beta {beta:g}, "
        f"mu {mu:g}, {count(steps, 'step')}, {count(setup.runs, 'run')}"
    )
    for name, nodes in setup.own.items():
        if len(nodes) != seeds:
            text += f"; {name} has {len(nodes):,}"
    return text


def spread_curves(spread: Spread, baseline: str | None = None) -> Curves:
    """Return the share that each seed set reaches, step by step, less that of `baseline`."""
    label = "nodes reached (%)" if baseline is None else f"nodes reached, less {baseline} (points)"
    return _curves(spread, spread.reached(baseline), label)


def state_curves(spread: Spread, name: str) -> Curves:
    """Return the share of the nodes in each state of the model, step by step, for one seed set."""
    return _curves(spread, spread.states(name), f"nodes (%), with the seeds of {name}")


def describe_peak(spread: Spread, name: str) -> str:
    """Return a sentence on when the most nodes are infected, for one seed set."""
    infected = spread.states(name).lines["infected"]
    t = int(infected.argmax())
    if 0 < t == len(infected) - 1:
        return f"The infected share is still growing at t = {t}, with {infected[t]:.2f}%."
    return f"The infected share peaks at {infected[t]:.2f}% at t = {t}."


def spread_table(spread: Spread, last_only: bool = False) -> ResultTable:
    """Return a row for each seed set and step, or only for the last step and the best first."""
    return _tabulate(spread_curves(spread), "method", "reached_pct", last_only)


def state_table(spread: Spread, name: str) -> ResultTable:
    """Return a row for each state and step, for one seed set."""
    return _tabulate(state_curves(spread, name), "state", "nodes_pct", last_only=False)


def seed_table(spread: Spread) -> ResultTable:
    """Return a row for each seed of each set.

    Users store this table and read it back as seeds, so its form must not change.
    """
    sizes = [len(seeds) for seeds in spread.seeds.values()]
    methods = np.repeat(list(spread.seeds), sizes)
    nodes = np.concatenate(list(spread.seeds.values()))
    return ResultTable({"method": methods, "node": NodeCells(spread.setup.graph, nodes)})


def _curves(spread: Spread, means: Means, y_label: str) -> Curves:
    steps = np.arange(spread.setup.rates.steps + 1)
    return Curves(steps, means.lines, "t", y_label, means.errors)


def _tabulate(curves: Curves, name_title: str, value_title: str, last_only: bool) -> ResultTable:
    """Return a row for each curve and step, with these titles for the curve's name and value."""
    names = list(curves.lines)
    steps = curves.x
    if last_only:
        steps = steps[-1:]
        names.sort(key=lambda name: -curves.lines[name][-1])
    values = np.concatenate([curves.lines[name][steps] for name in names])
    errors = np.concatenate([curves.errors[name][steps] for name in names])
    return ResultTable(
        {
            name_title: np.repeat(names, len(steps)),
            "t": np.tile(steps, len(names)),
            value_title: values.round(DECIMALS),
            "stderr": errors.round(DECIMALS),
        }
    )
