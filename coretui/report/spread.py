"""Seed sets compared in the SIR model, as curves, tables and sentences."""

import numpy as np

from coretui.analysis.spread import Means, Setup, Spread
from coretui.report.chart import Curves
from coretui.report.table import NodeCells, ResultTable
from coretui.runtime.errors import count


def describe_setup(setup: Setup) -> str:
    seeds, (beta, mu, steps) = setup.seed_count, setup.rates
    unequal = "".join(
        f"; {name} has {len(nodes):,}" for name, nodes in setup.own.items() if len(nodes) != seeds
    )
    return (
        f"{count(seeds, 'seed')} ({100 * seeds / setup.graph.node_count:.3g}%), beta {beta:g}, "
        f"mu {mu:g}, {count(steps, 'step')}, {count(setup.runs, 'run')}{unequal}"
    )


def spread_curves(spread: Spread, baseline: str | None = None) -> Curves:
    label = "nodes reached (%)" if baseline is None else f"nodes reached, less {baseline} (points)"
    return _curves(spread, spread.reached(baseline), label)


def state_curves(spread: Spread, name: str) -> Curves:
    return _curves(spread, spread.states(name), f"nodes (%), with the seeds of {name}")


def describe_peak(spread: Spread, name: str) -> str:
    infected = spread.states(name).lines["infected"]
    t = int(infected.argmax())
    if 0 < t == len(infected) - 1:
        return f"The infected share is still growing at t = {t}, with {infected[t]:.2f}%."
    return f"The infected share peaks at {infected[t]:.2f}% at t = {t}."


def spread_table(spread: Spread, last_only: bool = False) -> ResultTable:
    """With `last_only`, the final step, best first."""
    return _tabulate(spread_curves(spread), "method", "reached_pct", last_only)


def state_table(spread: Spread, name: str) -> ResultTable:
    return _tabulate(state_curves(spread, name), "state", "nodes_pct", last_only=False)


def seed_table(spread: Spread) -> ResultTable:
    """Users store these, and `lists.read_seeds` must read them for good."""
    methods = np.repeat(list(spread.seeds), [len(seeds) for seeds in spread.seeds.values()])
    nodes = NodeCells(spread.setup.graph, np.concatenate(list(spread.seeds.values())))
    return ResultTable({"method": methods, "node": nodes})


def _curves(spread: Spread, means: Means, label: str) -> Curves:
    return Curves(np.arange(spread.setup.rates.steps + 1), means.lines, "t", label, means.errors)


def _tabulate(curves: Curves, key: str, value: str, last_only: bool) -> ResultTable:
    names, steps = list(curves.lines), curves.x[-1:] if last_only else curves.x
    if last_only:
        names.sort(key=lambda name: -curves.lines[name][-1])
    return ResultTable(
        {
            key: np.repeat(names, len(steps)),
            "t": np.tile(steps, len(names)),
            value: np.concatenate([curves.lines[name][steps] for name in names]).round(6),
            "stderr": np.concatenate([curves.errors[name][steps] for name in names]).round(6),
        }
    )
