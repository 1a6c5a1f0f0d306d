"""Writes the page's sections on plans: the one that the sender proposes, and the report's own."""

from collections.abc import Iterator

from coretui.analysis.critical import DEFAULT_AMONG, Plan, PlanRequest
from coretui.analysis.harden import Hardening
from coretui.analysis.report import MOST_ROWS, Report
from coretui.report.critical import (
    describe_levels,
    describe_share,
    goal_title,
    order_remark,
    plan_remarks,
    same_damage_remark,
)
from coretui.report.harden import hardening_sentences
from coretui.report.page.markup import Child, Markup, card, cards, note, tag
from coretui.report.page.sections import (
    edit_cards,
    ends_column,
    formatter_as_read,
    note_if_cut,
)
from coretui.report.page.tables import NodeFormatter, TableColumn, format_counts, table
from coretui.report.summary import describe_edits
from coretui.runtime.errors import count
from coretui.runtime.mentions import with_flags
from coretui.whatif.actions import ACTIONS
from coretui.whatif.goals import NODES

_PAIRS = {
    "common2": "pairs with two common neighbours",
    "distance2": "pairs with a common neighbour",
    "any": "all pairs",
}


def describe_proposal(proposal: Plan | Hardening) -> str:
    """Return a sentence on what a proposed plan does, without its effect."""
    if isinstance(proposal, Hardening):
        steps = f"insert {count(len(proposal.edits), 'edge')} that make core numbers sturdier"
    else:
        action = proposal.request.action
        planned = len(proposal.trace) - len(proposal.request.after)
        verb = action.removesuffix("-node")
        steps = f"{verb} {count(planned, ACTIONS[action].thing)}"
    if earlier := len(proposal.request.after):
        return f"Proposed: {steps}, after the sender's {count(earlier, 'edit')}."
    return f"Proposed: {steps}."


def proposed(report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    """Yield each plan that the sender proposes, with all its steps and their effect."""
    formatter = formatter_as_read(report, formatter)
    for proposal in report.proposals:
        yield tag("p", tag("strong", describe_proposal(proposal)))
        if isinstance(proposal, Hardening):
            yield from _hardening(proposal, formatter)
        else:
            yield from _proposed_plan(proposal, report, formatter)
    if report.proposals:
        yield note("The other sections describe the graph without the proposed edits.")


def critical(report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    """Yield a card for each plan: the edges, or the nodes, whose loss does the most harm."""
    if not report.plans:
        return
    yield tag(
        "p",
        "The few losses that together lower the most core numbers in the whole graph. They "
        "are the worst that a search found; worse ones may exist.",
    )
    yield _note_on_edits(report)
    yield cards([_plan_card(plan, formatter) for plan in report.plans])


def sturdier(report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    """Yield what a few new edges would gain, and those edges."""
    if report.hardening is not None:
        yield _note_on_edits(report)
        yield from _hardening(report.hardening, formatter)


def _note_on_edits(report: Report) -> Markup | None:
    """Say how one of the report's own plans stands to the sender's edits, if there are any."""
    if report.summary.is_applied:
        return note("These would come on top of the sender's edits.")
    if len(report.summary.trace):
        return note("This is a search of its own, in the graph without the sender's edits.")
    return None


def _proposed_plan(plan: Plan, report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    request = plan.request
    yield tag("p", _describe_search(request))
    if len(plan.trace) > len(request.after):
        together = "With the sender's, " if request.after else ""
        yield tag("p", together, describe_edits(plan.trace))
        first_row = len(request.after)
        yield edit_cards("The plan, in order", plan.trace, report, formatter, first_row)
    yield _notes([order_remark(plan), same_damage_remark(plan), *plan_remarks(plan.trace, request)])


def _describe_search(request: PlanRequest) -> str:
    """Return a sentence on how a plan was chosen."""
    text = f"The method {request.method} chose them"
    if request.pairs is not None:
        text += " among the sender's own pairs"
    elif request.action == "insert":
        text += f" among {_PAIRS[request.among or DEFAULT_AMONG]}"
    return f"{text}. The score is the number of {goal_title(request.goal or NODES)}."


def _hardening(hardening: Hardening, formatter: NodeFormatter) -> Iterator[Child]:
    yield [tag("p", with_flags(sentence)) for sentence in hardening_sentences(hardening)]
    shown = hardening.edits[:MOST_ROWS]
    if not shown:
        return
    exposures = hardening.exposures[1 : len(shown) + 1]
    listed = table(
        ends_column("new edge", shown, formatter),
        TableColumn("exposure left", format_counts(exposures), "number key"),
    )
    yield cards(card("The edges to add", listed, note_if_cut(len(shown), len(hardening.edits))))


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
        ends_column(thing, trace.edits, formatter),
        TableColumn("dropped so far", format_counts(trace.changed[1:]), "number key"),
    )
    notes = _notes([order_remark(plan), same_damage_remark(plan)])
    return card(title, tag("p", effect), steps, notes)


def _notes(remarks: list[str | None]) -> list[Markup]:
    """Return each remark that there is as a note of one full sentence."""
    return [note(f"{each[0].upper()}{each[1:].rstrip('.')}.") for each in remarks if each]
