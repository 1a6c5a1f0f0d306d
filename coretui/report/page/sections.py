"""Writes the page's sections, apart from the map, the plans and the comparisons.

Each function that `layout.SECTIONS` lists yields the content of one section, or nothing if the
report has none for it.
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from coretui.analysis.columns import measure_names
from coretui.analysis.report import MARKED_COLUMNS, MOST_ROWS, Leaders, Report
from coretui.analysis.settings import EXACT
from coretui.analysis.whatif import changes_after
from coretui.report.before_and_after import before_and_after_lines
from coretui.report.findings import Finding
from coretui.report.info import describe_graph_size, offered_facts, reading_facts
from coretui.report.page.markup import Child, Markup, card, cards, clipped, note, tag, user_text
from coretui.report.page.tables import MARK, NodeFormatter, TableColumn, format_counts, table
from coretui.report.sampling import stride_remark
from coretui.report.summary import describe_edits, summary_findings
from coretui.report.two_mode import is_two_mode, within_one_side
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array
from coretui.whatif.edits import Edit, Trace
from coretui.whatif.maintenance import has_core

# So many of the nodes that change or are found are listed, unless `top` asks for more.
_USUAL_ROWS = 50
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
    yield tag("p", describe_edits(trace))
    assert summary.effect is not None
    yield tag("ul", [tag("li", line) for line in before_and_after_lines(summary.effect, "→")])
    yield edit_cards("The edits, in order", trace, report, formatter_as_read(report, formatter))


def marked(report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    """Yield a table of the marked nodes, the highest core numbers first."""
    nodes = np.flatnonzero(report.summary.marked)
    if not len(nodes):
        return
    yield tag("p", f"The nodes that the sender marked. They carry a {MARK} in every table.")
    yield from _deepest_first(nodes, MOST_ROWS, report, formatter)


def found(report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    """Yield a table of the nodes that the search finds, the highest core numbers first."""
    summary = report.summary
    if not summary.request.search:
        return
    nodes = np.flatnonzero(summary.passing)
    search = tag("code", user_text(summary.request.search))
    among = " among those that the filter keeps" if summary.request.where else ""
    yield tag("p", "The search for ", search, f" finds {count(len(nodes), 'node')}{among}.")
    if len(nodes):
        yield from _deepest_first(nodes, max(_USUAL_ROWS, report.request.top), report, formatter)


def top_nodes(report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    """Yield a card for each question that a measure answers, with the nodes that lead in it."""
    request = report.summary.request
    passing = count(int(report.summary.passing.sum()), "node")
    if request.search:
        yield tag("p", "Among the ", tag("a", f"{passing} found", href="#found"), ".")
    elif request.where:
        where = tag("code", request.where)
        yield tag("p", "Among the ", passing, " that the filter ", where, " keeps.")
    yield note(
        "These lists say what an edit would do to the graph as it is. They are no forecast of "
        "which nodes will change. Each judges one node at a time, whereas a plan chooses nodes "
        "that act together, and so may choose others."
    )
    yield cards([_leaders_card(leaders, report, formatter) for leaders in report.leaders])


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
    yield _definition_list([(name, formatter.columns[name].meaning) for name in report.values])
    yield note(
        "dependants, weak_edges and is_id are rs_od, 1/rs_id and is_id of Hossain, Soundarajan "
        "and Sarıyüce, ",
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


def formatter_as_read(report: Report, formatter: NodeFormatter) -> NodeFormatter:
    """Return a formatter for the graph as read. Edits name its nodes, even if they are applied."""
    summary = report.summary
    if summary.is_applied:
        return NodeFormatter(summary.trace.graph, summary.marked_as_read)
    return formatter


def edit_cards(
    title: str, trace: Trace, report: Report, formatter: NodeFormatter, first_row: int = 0
) -> Markup:
    """Return a card of a trace's edits from `first_row` on, and one of the nodes that change."""
    shown = trace.edits[first_row : first_row + MOST_ROWS]
    changed = trace.changed[first_row + 1 :][: len(shown)]
    listed = table(
        TableColumn("edit", [edit.action.replace("-", " ") for edit in shown], "word"),
        ends_column("of", shown, formatter),
        TableColumn("changed so far", format_counts(changed), "number key"),
    )
    steps = card(title, listed, note_if_cut(len(shown), len(trace) - first_row))
    return cards(steps, _changes_card(trace, formatter, max(_USUAL_ROWS, report.request.top)))


def _deepest_first(
    nodes: Array, most_rows: int, report: Report, formatter: NodeFormatter
) -> Iterator[Child]:
    order = np.argsort(-report.values["core"][nodes], kind="stable")
    shown = nodes[order][:most_rows]
    columns = measure_names(MARKED_COLUMNS, formatter.graph)
    yield formatter.measure_table(shown, report.values, columns, sorted_by="core")
    yield note_if_cut(len(shown), len(nodes))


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
    return card("The nodes that change", listed, note_if_cut(len(shown), len(rows)))


def _leaders_card(leaders: Leaders, report: Report, formatter: NodeFormatter) -> Markup:
    """Return the card of the nodes that lead in one measure, under what that measure means."""
    question = leaders.question
    column = formatter.columns[question.by]
    meaning = f"{column.name}: {_lower_first(column.meaning)}"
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


def ends_column(title: str, listed: Sequence[Edit], formatter: NodeFormatter) -> TableColumn:
    """Return a column with the one or two nodes of each edit."""
    cells = [list(map(formatter.node, edit.nodes)) for edit in listed]
    return TableColumn(title, cells, "ends")


def note_if_cut(shown: int, total: int) -> Markup | None:
    """Return the note under a table that lacks some of its rows, or None if it has all."""
    return note(f"The first {shown:,} of {total:,}.") if shown < total else None


def _definition_list(entries: Sequence[tuple[Child, Child]]) -> Markup:
    return tag("dl", [tag("div", tag("dt", term), tag("dd", text)) for term, text in entries])


def _lower_first(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]
