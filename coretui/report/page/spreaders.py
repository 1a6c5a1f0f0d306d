"""Writes the page's section on spreading, with a part for each scenario."""

from collections.abc import Iterator

from coretui.analysis.report import MOST_ROWS, Report
from coretui.analysis.spread import AVERAGE_RANDOM, Spread, SpreadRequest
from coretui.report.chart import Curves
from coretui.report.page.curves import curves_svg
from coretui.report.page.markup import Child, Markup, card, cards, note, tag
from coretui.report.page.tables import NodeFormatter, TableColumn, table
from coretui.report.spread import describe_leads, describe_threshold, spread_curves
from coretui.runtime.errors import count
from coretui.spread.methods import GREEDY, METHODS
from coretui.spread.scenarios import FEW_SEEDS, PAPER

_TITLES = {
    FEW_SEEDS.name: ("Few seeds, quick recovery", "Reached from few seeds"),
    PAPER.name: (
        "The paper's case: a fifth of the nodes as seeds, slow recovery",
        "Reached from a fifth of the nodes",
    ),
}
"""Each scenario's heading, and that of its table."""
_OWN_MEANING = "the sender's own seeds"
_METHOD_MEANINGS = {
    **{method.name: method.meaning for method in METHODS},
    "greedy": "estimated to reach the most at these rates",
    "rs_od": "from each shell in turn, the node with the most dependants",
    "kshell": "the highest core numbers",
    "degree": "the most edges",
    "random": "just one draw, lucky or unlucky",
    AVERAGE_RANDOM: "a new draw for each run: the baseline",
}


def spreading(report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    """Yield how far outbreaks get from each method's seeds, with few seeds and with many."""
    few_seeds, paper = report.spread
    yield tag(
        "p",
        "Does it matter where an outbreak starts? That depends on the outbreak, so two kinds are "
        "simulated (SIR). Each curve is one way to choose the seeds. The epidemic threshold is "
        "where a case infects one other before it recovers.",
    )
    varied = {each.scenario for each in report.request.added if isinstance(each, SpreadRequest)}
    for name, spread in ((FEW_SEEDS.name, few_seeds), (PAPER.name, paper)):
        title, card_title = _TITLES[name]
        if name in varied and spread.setup.scenario is None:
            title = "The outbreak that the sender set up"
            card_title = "Reached from the sender's seeds and rates"
        yield from _scenario(title, spread)
        yield cards(_reached_card(card_title, spread), _greedy_card(spread, report, formatter))


def _scenario(title: str, spread: Spread) -> Iterator[Child]:
    """Yield one scenario's rates, its comparison with random seeds, and its curves."""
    setup = spread.setup
    beta, mu, _ = setup.rates
    yield tag("h3", title)
    yield tag(
        "p",
        f"The outbreak starts from {count(setup.seed_count, 'seed')}. In each step an infected "
        f"node infects each neighbour with a chance of {100 * beta:g}%, and recovers with a "
        f"chance of {100 * mu:g}%. {describe_threshold(setup)}",
    )
    yield tag("p", " ".join(describe_leads(spread)))
    reached = spread_curves(spread)
    drawn = Curves(reached.x, reached.lines, "step", reached.y_label)
    yield tag("figure", curves_svg(drawn, f"{title}. The share of the nodes reached, step by step"))


def _reached_card(title: str, spread: Spread) -> Markup:
    """Return the card of the share that each method's seeds reach in the end, the best first."""
    reached = spread_curves(spread)
    methods = sorted(reached.lines, key=lambda method: -reached.lines[method][-1])
    names = [
        tag("span", method, " ", tag("small", _meaning(method, spread)), class_="node")
        for method in methods
    ]
    shares = [f"{reached.lines[method][-1]:.2f}%" for method in methods]
    errors = [f"{reached.errors[method][-1]:.2f}" for method in methods]
    listed = table(
        TableColumn("seeds", names, style=None),
        TableColumn("reached", shares, "number key"),
        TableColumn("standard error", errors),
    )
    setup = spread.setup
    counted = (
        f"Of all {count(setup.graph.node_count, 'node')}, after "
        f"{count(setup.rates.steps, 'step')}. Sampled: the mean of {count(setup.runs, 'run')}."
    )
    return card(title, note(counted), listed)


def _meaning(name: str, spread: Spread) -> str:
    if name in spread.setup.own:
        return _OWN_MEANING
    if name == spread.average_name:
        return _METHOD_MEANINGS[AVERAGE_RANDOM]
    return _METHOD_MEANINGS.get(name, _OWN_MEANING)


def _greedy_card(spread: Spread, report: Report, formatter: NodeFormatter) -> Markup | None:
    """Return the card that lists the greedy method's seeds in the order chosen, if it ran."""
    if GREEDY.name not in spread.seeds:
        return None
    seeds = spread.seeds[GREEDY.name]
    listed = formatter.measure_table(seeds[:MOST_ROWS], report.values, ("core", "degree"))
    cut = None
    if len(seeds) > MOST_ROWS:
        cut = note(f"The first {MOST_ROWS:,} of {len(seeds):,}.")
    return card(f"The seeds of {GREEDY.name}", listed, cut)
