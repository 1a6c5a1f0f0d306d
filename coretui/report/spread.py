"""Turns a comparison of seed sets in the SIR model into curves, tables and sentences.

A node is *reached* once it has been infected. Each seed set has a name: that of the method that
chose it, or the user's own. People also see the average of random seeds, which is no set.
"""

from dataclasses import replace

import numpy as np

from coretui.analysis.spread import AVERAGE_RANDOM, Means, Setup, Spread
from coretui.report.chart import Curves
from coretui.report.table import DECIMALS, NodeCells, ResultTable
from coretui.runtime.errors import count
from coretui.spread.methods import RANDOM
from coretui.spread.random_seeds import CLEAR_ERRORS, FEWEST_RUNS, Lead, Standing

# The estimate of the threshold is rough, so within this factor of it a run is only called near.
_NEAR_THRESHOLD = 1.5
_STANDINGS: dict[Standing, str] = {
    "more": "Clearly more",
    "unclear": "No clear difference",
    "fewer": "Clearly fewer",
}


def describe_setup(setup: Setup) -> str:
    """Return the scenario and its parameters in a line, and the size of any set that differs."""
    seeds = setup.seed_count
    beta, mu, steps = setup.rates
    text = (
        f"{count(seeds, 'seed')} ({100 * seeds / setup.graph.node_count:.3g}%), beta {beta:g}, "
        f"mu {mu:g}, {count(steps, 'step')}, {count(setup.runs, 'run')}"
    )
    for name, nodes in setup.own.items():
        if len(nodes) != seeds:
            text += f"; {name} has {len(nodes):,}"
    if setup.scenario:
        return f"{setup.scenario.name}: {text}"
    return text


def describe_threshold(setup: Setup) -> str:
    """Return a sentence on how far the rates are from the epidemic threshold. It fits a line."""
    times = setup.reproduction
    if times > _NEAR_THRESHOLD:
        side = "above"
    elif times < 1 / _NEAR_THRESHOLD:
        side = "below"
    else:
        side = "near"
    return (
        f"By the degrees, this is {side} the epidemic threshold ({_rounded(times)} times as high)."
    )


def spread_sentences(spread: Spread) -> list[str]:
    """Return what a reader should conclude: where the rates lie, and who beats random seeds."""
    setup = spread.setup
    threshold = (
        f"{describe_threshold(setup)} At the threshold, a case infects one other before it "
        "recovers."
    )
    return [threshold, *describe_leads(spread)]


def describe_leads(spread: Spread) -> list[str]:
    """Return a paragraph for each size of seed set, which sets those sets beside random seeds."""
    if not spread.setup.graph.edge_count:
        return ["No node has an edge, so nothing spreads."]
    leads_by_size: dict[int, dict[str, Lead]] = {}
    for name, lead in spread.leads.items():
        leads_by_size.setdefault(len(spread.seeds[name]), {})[name] = lead
    paragraphs = [
        _describe_leads_of_size(spread, size, leads) for size, leads in leads_by_size.items()
    ]
    return [*paragraphs, _describe_judging(spread)]


def describe_lead(spread: Spread, name: str) -> str:
    """Return one line that sets a seed set beside random seeds, at the last step."""
    lead = spread.leads[name]
    verdict = _verdict(spread.setup, lead.standing)
    steps = spread.setup.rates.steps
    reached = f"{_rounded(lead.reached)} nodes by t = {steps}{_describe_gain(lead)}"
    return f"{verdict}: {reached}; {AVERAGE_RANDOM} {_rounded(lead.at_random)}."


def _verdict(setup: Setup, standing: Standing) -> str:
    if setup.runs < FEWEST_RUNS:
        return "Too few runs to judge"
    return _STANDINGS[standing]


def _describe_leads_of_size(spread: Spread, size: int, leads: dict[str, Lead]) -> str:
    """Say what `size` random seeds reach, and then which of these sets reach more, or fewer."""
    setup = spread.setup
    with_edge = int(np.count_nonzero(setup.graph.degree))
    at_random = next(iter(leads.values())).at_random
    sentences = [
        f"From {count(min(size, with_edge), 'random seed')}, drawn afresh for each run, an "
        f"outbreak reaches on average {_rounded(at_random)} of the {with_edge:,} nodes with an "
        f"edge by step {setup.rates.steps:,}, seeds included."
    ]
    if size == setup.seed_count:
        sentences.append(f'Charts call that "{spread.average_name}".')
    listed: dict[Standing, list[str]] = {standing: [] for standing in _STANDINGS}
    for name, lead in sorted(leads.items(), key=lambda item: -item[1].reached):
        if name != RANDOM.name:  # Its standing would only tell how lucky one draw was.
            listed[lead.standing].append(f"{name} {_rounded(lead.reached)}{_describe_gain(lead)}")
    for standing, entries in listed.items():
        if entries:
            sentences.append(f"{_verdict(setup, standing)}: {', '.join(entries)}.")
    return " ".join(sentences)


def _describe_gain(lead: Lead) -> str:
    """Return, in brackets, the range of a clear gain or loss. One figure would seem too sure."""
    if lead.standing == "unclear" or lead.ratio_range is None:
        return ""
    if lead.ratio_range[0] >= 2:
        low, high = map(_rounded, lead.ratio_range)
        unit = " times"
    else:
        low, high = map(_as_change, lead.ratio_range)
        unit = ""
    if low == high:
        return f" ({low}{unit})"
    return f" ({low} to {high}{unit})"


def _as_change(ratio: float) -> str:
    """Write a ratio as a change in percent, with a decimal only if it is under 1%."""
    percent = 100 * (ratio - 1)
    if abs(percent) >= 1:
        return f"{percent:+,.0f}%"
    return f"{percent:+.1f}%"


def _describe_judging(spread: Spread) -> str:
    """Say what makes a difference clear, and where the curves count otherwise."""
    setup = spread.setup
    if setup.runs >= FEWEST_RUNS:
        text = (
            f"Clear means by over {CLEAR_ERRORS} standard errors, in {setup.runs:,} runs. A range "
            "is the gain over random seeds, with 95% confidence; more runs narrow it."
        )
    else:
        text = f"It takes {FEWEST_RUNS} runs to tell a difference from luck."
    if RANDOM.name in spread.seeds:
        text += f" The set called {RANDOM.name} is just one draw, which may be lucky or unlucky."
    if isolated := int(np.count_nonzero(setup.graph.degree == 0)):
        text += (
            f" This leaves out {count(isolated, 'node')} without an edge; the percents reached "
            "are of all nodes."
        )
    return text


def _rounded(value: float) -> str:
    """Return a mean or a ratio with about as many digits as it deserves."""
    if value >= 100:
        return f"{value:,.0f}"
    if value >= 10:
        return f"{value:.3g}"
    return f"{value:.2g}"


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
    """Return a row for each seed set and step.

    `last_only` gives the table for people: the last step with the best first, and with the average
    of random seeds among the sets.
    """
    curves = spread_curves(spread)
    if not last_only:
        curves = replace(curves, lines={name: curves.lines[name] for name in spread.seeds})
    return _tabulate(curves, "method", "reached_pct", last_only)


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
