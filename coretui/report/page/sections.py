"""Writes the page's sections, apart from the map and spreading.

Each public function yields the content of one section, or nothing if the report has none for it.
`layout.SECTIONS` gives their titles and their order.
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from coretui.analysis.critical import Plan
from coretui.analysis.report import MARKED_COLUMNS, MOST_ROWS, Leaders, Report
from coretui.analysis.settings import EXACT
from coretui.analysis.whatif import changes_after
from coretui.report.before_and_after import before_and_after_lines
from coretui.report.critical import (
    describe_levels,
    describe_share,
    order_remark,
    same_damage_remark,
)
from coretui.report.findings import Finding
from coretui.report.info import describe_graph_size, offered_facts, reading_facts
from coretui.report.page.markup import Child, Markup, card, cards, clipped, note, tag
from coretui.report.page.tables import MARK, NodeFormatter, TableColumn, format_counts, table
from coretui.report.plain_columns import plain_meaning, plain_titles
from coretui.report.sampling import stride_remark
from coretui.report.summary import describe_edits, summary_findings
from coretui.report.two_mode import is_two_mode, within_one_side
from coretui.runtime.errors import count
from coretui.whatif.actions import ACTIONS
from coretui.whatif.edits import Edit, Trace
from coretui.whatif.maintenance import has_core

# So many of the nodes that edits change are listed, unless the report asks for longer tables.
_ROWS_OF_CHANGES = 50
# In characters. A fact of the reading can quote the file, so a long one is cut.
_LONGEST_FACT = 2000
_FLAG = re.compile(r"(--[a-z-]+)")
_TERMS = {
    "k-core": "A group in which every node has at least k neighbours inside the group. What is "
    "left when nodes with fewer are taken away, again and again.",
    "shell": "The nodes that share a core number. The highest shell is the max core.",
    "drop, rise": "A node drops when its core number falls, and rises when it grows.",
    "supporter": "A neighbour whose core number is the same or higher. A node of core number k "
    "needs k of them.",
    "vulnerable": "A node with no supporter to spare.",
    "by chance": "Among shuffled copies of the graph, in which every node keeps its degree. "
    "A range holds the middle 95% of the copies.",
    "Core Strength": "A node's spare supporters, plus one. It overlooks that supporters can fall "
    "together.",
    "anchor": "To keep a node in every core, so that it supports all its neighbours.",
    "SIR": "A model of spreading, in which each node is susceptible, infected or recovered. A "
    "node is reached once it has been infected.",
}


def findings(report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    """Yield the list of the findings, each with its detail."""
    items = []
    for finding in summary_findings(report.summary):
        detail = tag("span", _finding_detail(finding))
        style = "alarming" if finding.is_alarming else None
        items.append(tag("li", tag("strong", finding.text), " ", detail, class_=style))
    yield tag("ul", items, class_="findings")


def edits(report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    """Yield the user's edits, and the nodes whose core numbers they change."""
    summary = report.summary
    trace = summary.trace
    if not len(trace):
        return
    if summary.is_applied:
        # The rest of the page is about the edited graph, but edits name nodes of the one read.
        is_marked = np.zeros(trace.graph.node_count, bool)
        is_marked[formatter.graph.as_read] = summary.marked
        formatter = NodeFormatter(trace.graph, is_marked)
    yield tag("p", describe_edits(trace))
    assert summary.effect is not None
    yield tag("ul", [tag("li", line) for line in before_and_after_lines(summary.effect, "→")])
    most_changes = max(_ROWS_OF_CHANGES, report.request.top)
    yield cards(_edits_card(trace, formatter), _changes_card(trace, formatter, most_changes))


def marked(report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    """Yield a table of the marked nodes, the highest core numbers first."""
    nodes = np.flatnonzero(report.summary.marked)
    if not len(nodes):
        return
    order = np.argsort(-report.values["core"][nodes], kind="stable")
    shown = nodes[order][:MOST_ROWS]
    yield tag("p", f"The nodes that the sender marked. They carry a {MARK} in every table.")
    yield formatter.measure_table(shown, report.values, MARKED_COLUMNS, sorted_by="core")
    yield _note_if_cut(len(shown), len(nodes))


def top_nodes(report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    """Yield a card for each question that a measure answers, with the nodes that lead in it."""
    if where := report.summary.request.where:
        passing = count(int(report.summary.passing.sum()), "node")
        yield tag("p", "Among the ", passing, " that the filter ", tag("code", where), " keeps.")
    yield note(
        "These lists say what an edit would do to the graph as it is. They are no forecast of "
        "which nodes will change."
    )
    yield cards([_leaders_card(leaders, report, formatter) for leaders in report.leaders])


def critical(report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    """Yield a card for each plan: the edges, or the nodes, whose loss does the most harm."""
    if not report.plans:
        return
    yield tag(
        "p",
        "The few losses that together lower the most core numbers in the whole graph. They "
        "are the worst that a search found; worse ones may exist.",
    )
    yield cards([_plan_card(plan, formatter) for plan in report.plans])


def reading(report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    """Yield how the file was read, with any warnings."""
    graph = report.summary.trace.graph
    facts = [*reading_facts(graph), *offered_facts(graph), ("graph", describe_graph_size(graph))]
    yield tag("p", "Every figure is that of a simple graph: no directions, weights or loops.")
    yield _definition_list([(label, clipped(text, _LONGEST_FACT)) for label, text in facts])


def definitions(report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    """Yield the meaning of each term and column on the page, and the source of the measures."""
    yield _definition_list(list(_TERMS.items()))
    yield tag("h3", "The columns, each about one node")
    entries = []
    for name in report.values:
        column = formatter.columns[name]
        title, symbol = plain_titles(column)
        code = tag("code", symbol) if symbol else None
        entries.append((title, [plain_meaning(column), " ", code]))
    yield _definition_list(entries)
    yield note(
        "The measures rs_id, rs_od and is_id are those of Hossain, Soundarajan and Sarıyüce, ",
        tag("cite", "Quantifying Node-based Core Resilience"),
        " (ECML PKDD 2023).",
    )


def _finding_detail(finding: Finding) -> Child:
    """Return a finding's detail. That of the reading has a section of its own, so it is a link."""
    if finding.subject == "reading":
        return tag("a", "How the file was read", href="#reading")
    # Flags are set as code, so that no line breaks between a flag's dashes and its name.
    parts = _FLAG.split(finding.detail)
    return [tag("code", part) if _FLAG.fullmatch(part) else part for part in parts]


def _edits_card(trace: Trace, formatter: NodeFormatter) -> Markup:
    shown = trace.edits[:MOST_ROWS]
    changed = trace.changed[1 : len(shown) + 1]
    listed = table(
        TableColumn("edit", [edit.action.replace("-", " ") for edit in shown], "word"),
        _ends_column("of", shown, formatter),
        TableColumn("changed so far", format_counts(changed), "number key"),
    )
    return card("The edits, in order", listed, _note_if_cut(len(shown), len(trace)))


def _changes_card(trace: Trace, formatter: NodeFormatter, most_rows: int) -> Markup | None:
    """Return the card of the nodes that have another core number after the edits, if any do."""
    nodes, before, after, _ = changes_after(trace)
    rows = np.flatnonzero(has_core(after))
    shown = rows[:most_rows]
    if not len(shown):
        return None
    listed = table(
        formatter.node_column(nodes[shown].tolist()),
        TableColumn("core before", format_counts(before[shown])),
        TableColumn("core after", format_counts(after[shown]), "number key"),
    )
    return card("The nodes that change", listed, _note_if_cut(len(shown), len(rows)))


def _leaders_card(leaders: Leaders, report: Report, formatter: NodeFormatter) -> Markup:
    """Return the card of the nodes that lead in one measure, under what that measure means."""
    question = leaders.question
    column = formatter.columns[question.by]
    title, _ = plain_titles(column)
    meaning = f"{title.capitalize()}: {_lower_first(plain_meaning(column))}"
    if column.is_sampled:
        meaning += f" {_describe_trials(report)}"
        if is_two_mode(formatter.graph):
            meaning += f" Beware: {within_one_side('these values')}."
    if not len(leaders.nodes):
        return card(question.text, note(meaning), tag("p", "None: no node scores above 0."))
    listed = formatter.measure_table(
        leaders.nodes,
        report.values,
        question.columns,
        sorted_by=question.by,
        is_sampled=report.settings.trials != EXACT,
    )
    ties = None
    if leaders.tied:
        verb = "ties" if leaders.tied == 1 else "tie"
        ties = note(f"{count(leaders.tied, 'more node')} {verb} with the last.")
    return card(question.text, note(meaning), listed, ties)


def _describe_trials(report: Report) -> str:
    """Return sentences on whether the insertion measures are sampled or exact."""
    settings = report.settings
    tried = f"{count(settings.candidates, 'new edge')} per node"
    if isinstance(settings.trials, int):
        return f"Sampled: {count(settings.trials, 'trial')} of {tried}."
    text = f"The exact mean for {tried}."
    if report.stride > 1:
        text += f" Here {stride_remark(report.stride)}."
    return text


def _plan_card(plan: Plan, formatter: NodeFormatter) -> Markup:
    """Return the card of a plan's steps, up to the one after which no more nodes drop."""
    thing = ACTIONS[plan.request.action].thing
    title = f"Critical {thing}s"
    plan = plan.first(int(plan.trace.changed.argmax()))
    trace = plan.trace
    if not len(trace):
        return card(title, tag("p", f"None: no {thing} was found whose loss drops another node."))
    dropped = int(trace.changed[-1])
    lost = f"this {thing}" if len(trace) == 1 else f"these {count(len(trace), thing)}"
    nodes = count(dropped, "other node" if thing == "node" else "node")
    effect = f"Losing {lost} drops {nodes} ({describe_share(trace)}), {describe_levels(trace)}."
    steps = table(
        _ends_column(thing, trace.edits, formatter),
        TableColumn("dropped so far", format_counts(trace.changed[1:]), "number key"),
    )
    remarks = [remark for remark in (order_remark(plan), same_damage_remark(plan)) if remark]
    notes = [note(f"{remark[0].upper()}{remark[1:].rstrip('.')}.") for remark in remarks]
    return card(title, tag("p", effect), steps, notes)


def _ends_column(title: str, listed: Sequence[Edit], formatter: NodeFormatter) -> TableColumn:
    """Return a column with the one or two nodes of each edit."""
    cells = [list(map(formatter.node, edit.nodes)) for edit in listed]
    return TableColumn(title, cells, "ends")


def _note_if_cut(shown: int, total: int) -> Markup | None:
    """Return the note under a table that lacks some of its rows, or None if it has all."""
    return note(f"The first {shown:,} of {total:,}.") if shown < total else None


def _definition_list(entries: Sequence[tuple[Child, Child]]) -> Markup:
    return tag("dl", [tag("div", tag("dt", term), tag("dd", text)) for term, text in entries])


def _lower_first(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]
