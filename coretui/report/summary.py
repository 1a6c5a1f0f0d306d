"""Writes a report's opening sentences: the graph's size, and what the user did to it."""

from coretui.analysis.summary import Summary, without_anchors
from coretui.report.critical import summary as summarise_edits
from coretui.report.findings import Finding, findings_of
from coretui.report.info import describe_graph_size
from coretui.runtime.errors import count, quote
from coretui.runtime.mentions import mention, with_flags
from coretui.whatif.edits import Trace


def summary_findings(summary: Summary) -> list[Finding]:
    """Return a report's findings. If the graph was not shuffled, they say how to have that done."""
    offer = with_flags(f"{mention('chance', True)} tests that.")
    return findings_of(summary.facts, summary.chance, offer)


def describe_size(summary: Summary) -> str:
    """Return the size of the graph that is described, which may be the edited one."""
    size = describe_graph_size(summary.facts.graph)
    if summary.is_applied:
        return f"{size} after {count(len(without_anchors(summary.trace.edits)), 'edit')}"
    return size


def describe_edits(trace: Trace) -> str:
    """Return a sentence on how many core numbers the edits change, and by how much in all."""
    return f"{summarise_edits(trace)}."


def describe_choices(summary: Summary) -> list[str]:
    """Return a line each for what the user has edited, filtered and marked, if anything."""
    lines = []
    if len(summary.trace):
        subject = "the edited graph" if summary.is_applied else "the unedited graph"
        if summary.is_applied and any(edit.action == "anchor" for edit in summary.trace.edits):
            subject += ", without the anchors"
        lines.append(f"{describe_edits(summary.trace)} The findings are those of {subject}.")
    where = summary.request.where
    search = summary.request.search
    passing = count(int(summary.passing.sum()), "node")
    if where and search:
        lines.append(f"The filter {where} and the search for {quote(search)} keep {passing}.")
    elif where:
        lines.append(f"The filter {where} keeps {passing}.")
    elif search:
        lines.append(f"The search for {quote(search)} finds {passing}.")
    if marked := int(summary.marked.sum()):
        verb = "is" if marked == 1 else "are"
        lines.append(f"{count(marked, 'node')} {verb} marked.")
    return lines
