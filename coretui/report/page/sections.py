"""What the page says, section by section."""

import re
from collections.abc import Iterator

import numpy as np

from coretui.analysis.critical import Plan
from coretui.analysis.report import MARKED_COLUMNS, MOST_ROWS, Leaders, Report
from coretui.analysis.settings import EXACT
from coretui.analysis.whatif import changes_after
from coretui.report.chart import Curves
from coretui.report.findings import Finding, findings_of
from coretui.report.info import offered_facts, reading_facts
from coretui.report.page.curves import curves_svg
from coretui.report.page.markup import Child, Markup, clipped, tag
from coretui.report.page.tables import MARK, Field, Roster, counts, table
from coretui.report.plain_columns import plain_meaning, plain_titles
from coretui.report.sampling import stride_remark
from coretui.report.spread import spread_curves
from coretui.report.summary import describe_edits
from coretui.runtime.errors import count
from coretui.spread.methods import GREEDY
from coretui.whatif.actions import ACTIONS
from coretui.whatif.maintenance import has_core

_ROWS_OF_CHANGES = 50
_LONGEST_FACT = 2000
_SEED_METHODS = {
    "greedy": "chosen to reach the most at these rates",
    "rs_od": "from each shell in turn, the node that most neighbours hang on",
    "kshell": "the highest core numbers",
    "degree": "the most edges",
    "random": "drawn at random",
}
_TERMS = {
    "k-core": "A group in which every node has at least k neighbours inside the group. What is "
    "left when nodes with fewer are taken away, again and again.",
    "shell": "The nodes that share a core number. The highest shell is the max core.",
    "drop, rise": "A node drops when its core number falls, and rises when it grows.",
    "supporter": "A neighbour whose core number is the same or higher. A node of core number k "
    "needs k of them.",
    "vulnerable": "A node with no supporter to spare.",
    "Core Strength": "A node's spare supporters, plus one. It overlooks that supporters can fall "
    "together.",
    "anchor": "To keep a node in every core, so that it supports all its neighbours.",
    "SIR": "A model of spreading, in which each node is susceptible, infected or recovered. A "
    "node is reached once it has been infected.",
}


def findings(report: Report, roster: Roster) -> Iterator[Child]:
    items = (
        tag(
            "li",
            tag("strong", finding.text),
            " ",
            tag("span", _detail(finding)),
            class_="alarming" if finding.is_alarming else None,
        )
        for finding in findings_of(report.summary.facts)
    )
    yield tag("ul", items, class_="findings")


def edits(report: Report, roster: Roster) -> Iterator[Child]:
    trace = report.summary.trace
    if not len(trace):
        return
    if report.summary.is_applied:
        is_marked = np.zeros(trace.graph.node_count, bool)
        is_marked[roster.graph.as_read] = report.summary.marked
        roster = Roster(trace.graph, is_marked)
    yield tag("p", describe_edits(trace))
    shown = trace.edits[:MOST_ROWS]
    made = table(
        Field("edit", [edit.action.replace("-", " ") for edit in shown], "word"),
        Field("of", [[roster.node(node) for node in edit.nodes] for edit in shown], "ends"),
        Field("changed so far", counts(trace.changed[1 : len(shown) + 1]), "number key"),
    )
    cards = [_card("The edits, in order", made, _first_of(len(shown), len(trace)))]
    nodes, before, after, _ = changes_after(trace)
    rows = np.flatnonzero(has_core(after))
    first = rows[: max(_ROWS_OF_CHANGES, report.request.top)]
    if len(first):
        changed = table(
            roster.field(nodes[first].tolist()),
            Field("core before", counts(before[first])),
            Field("core after", counts(after[first]), "number key"),
        )
        cards.append(_card("The nodes that change", changed, _first_of(len(first), len(rows))))
    yield tag("div", cards, class_="cards")


def marked(report: Report, roster: Roster) -> Iterator[Child]:
    nodes = np.flatnonzero(report.summary.marked)
    if len(nodes):
        first = nodes[np.argsort(-report.values["core"][nodes], kind="stable")][:MOST_ROWS]
        yield tag("p", f"The nodes that the sender marked. They carry a {MARK} in every table.")
        yield roster.measures(first, report.values, MARKED_COLUMNS, "core")
        yield _first_of(len(first), len(nodes))


def top_nodes(report: Report, roster: Roster) -> Iterator[Child]:
    if where := report.summary.request.where:
        passing = count(int(report.summary.passing.sum()), "node")
        yield tag("p", "Among the ", passing, " that the filter ", tag("code", where), " keeps.")
    yield tag("div", (_leaders(each, report, roster) for each in report.leaders), class_="cards")


def critical(report: Report, roster: Roster) -> Iterator[Child]:
    if report.plans:
        yield tag(
            "p",
            "The few losses that together lower the most core numbers in the whole graph. They "
            "are the worst that a search found; worse ones may exist.",
        )
        yield tag("div", (_plan(plan, roster) for plan in report.plans), class_="cards")


def spreading(report: Report, roster: Roster) -> Iterator[Child]:
    spread = report.spread
    setup, found = spread.setup, spread_curves(spread)
    beta, mu, steps = setup.rates
    yield tag(
        "p",
        f"A simulated outbreak (SIR) starts from {count(setup.seed_count, 'seed')}. In each step "
        f"an infected node infects each neighbour with a chance of {100 * beta:g}%, and recovers "
        f"with a chance of {100 * mu:g}%. Each curve is one way to choose the seeds, and is "
        f"sampled: the mean of {count(setup.runs, 'run')}.",
    )
    curves = Curves(found.x, found.lines, "step", found.y_label)
    yield tag("figure", curves_svg(curves, "The share of the nodes reached, step by step"))
    methods = sorted(found.lines, key=lambda method: -found.lines[method][-1])
    reached = table(
        Field(
            "seeds",
            [tag("span", m, " ", tag("small", _SEED_METHODS[m]), class_="node") for m in methods],
            None,
        ),
        Field("reached", [f"{found.lines[m][-1]:.2f}%" for m in methods], "number key"),
        Field("standard error", [f"{found.errors[m][-1]:.2f}" for m in methods]),
    )
    seeds = spread.seeds[GREEDY.name]
    listed = roster.measures(seeds[:MOST_ROWS], report.values, ("core", "degree"))
    yield tag(
        "div",
        _card(f"Reached after {count(steps, 'step')}", reached),
        _card(f"The seeds of {GREEDY.name}", listed, _first_of(MOST_ROWS, len(seeds))),
        class_="cards",
    )


def reading(report: Report, roster: Roster) -> Iterator[Child]:
    graph = report.summary.trace.graph
    size = f"{count(graph.node_count, 'node')}, {count(graph.edge_count, 'edge')}"
    facts = [*reading_facts(graph), *offered_facts(graph), ("graph", size)]
    yield tag("p", "Every figure is that of a simple graph: no directions, weights or loops.")
    yield _definitions([(label, clipped(text, _LONGEST_FACT)) for label, text in facts])


def definitions(report: Report, roster: Roster) -> Iterator[Child]:
    yield _definitions(list(_TERMS.items()))
    yield tag("h3", "The columns, each about one node")
    entries: list[tuple[Child, Child]] = []
    for column in map(roster.columns.__getitem__, report.values):
        title, symbol = plain_titles(column)
        entries.append((title, [plain_meaning(column), " ", symbol and tag("code", symbol)]))
    yield _definitions(entries)
    yield tag(
        "p",
        "The measures rs_id, rs_od and is_id are those of Hossain, Soundarajan and Sarıyüce, ",
        tag("cite", "Quantifying Node-based Core Resilience"),
        " (ECML PKDD 2023).",
        class_="note",
    )


def _detail(finding: Finding) -> Child:
    if finding.where is None and finding.node is None:
        return tag("a", "How the file was read", href="#reading")
    # A line must not break between the dashes of a flag and its name.
    parts = re.split(r"(--[a-z-]+)", finding.detail)
    return [tag("code", part) if at % 2 else part for at, part in enumerate(parts)]


def _leaders(leaders: Leaders, report: Report, roster: Roster) -> Markup:
    question, settings = leaders.question, report.settings
    column, is_sampled = roster.columns[question.by], settings.trials != EXACT
    meaning = f"{plain_titles(column)[0].capitalize()}: {_lowered(plain_meaning(column))}"
    if column.stage == "insertion":
        tried = f"{count(settings.candidates, 'new edge')} per node"
        if isinstance(settings.trials, int):
            meaning += f" Sampled: {count(settings.trials, 'trial')} of {tried}."
        else:
            meaning += f" The exact mean for {tried}."
            meaning += f" Here {stride_remark(report.stride)}." * (report.stride > 1)
    if not len(leaders.nodes):
        return _card(question.text, _note(meaning), tag("p", "None: no node scores above 0."))
    listed = roster.measures(
        leaders.nodes, report.values, question.columns, question.by, is_sampled
    )
    ties = f"{count(leaders.tied, 'more node')} {'ties' if leaders.tied == 1 else 'tie'}"
    tied = _note(f"{ties} with the last.") if leaders.tied else None
    return _card(question.text, _note(meaning), listed, tied)


def _plan(plan: Plan, roster: Roster) -> Markup:
    trace, thing = plan.trace, ACTIONS[plan.request.action].thing
    title = f"Critical {thing}s"
    # The steps after the best one add nothing.
    trace = trace.first(int(trace.changed.argmax()))
    if not len(trace):
        return _card(title, tag("p", f"None: no {thing} was found whose loss drops another node."))
    dropped = int(trace.changed[-1])
    lost = f"this {thing}" if len(trace) == 1 else f"these {count(len(trace), thing)}"
    effect = (
        f"Losing {lost} drops "
        f"{count(dropped, 'other node' if thing == 'node' else 'node')}, "
        f"{trace.percent(dropped):.2f}% of the graph."
    )
    steps = table(
        Field(thing, [[roster.node(node) for node in edit.nodes] for edit in trace.edits], "ends"),
        Field("dropped so far", counts(trace.changed[1:]), "number key"),
    )
    return _card(title, tag("p", effect), steps)


def _card(title: str, *content: Child) -> Markup:
    return tag("div", tag("h3", title), content, class_="card")


def _note(text: str) -> Markup:
    return tag("p", text, class_="note")


def _first_of(shown: int, total: int) -> Markup | None:
    return _note(f"The first {shown:,} of {total:,}.") if shown < total else None


def _definitions(entries: list[tuple[Child, Child]]) -> Markup:
    return tag("dl", (tag("div", tag("dt", term), tag("dd", text)) for term, text in entries))


def _lowered(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]
