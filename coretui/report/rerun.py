"""Spells the command, or the Python call, that would make a report again.

Edits and marked nodes are spelled out by name, so that the graph is all that is needed. If they
are too many for that, the name of a file or of a variable stands for them.
"""

from collections.abc import Mapping

import numpy as np

from coretui.analysis.added import spell_added
from coretui.analysis.command import MOST_SPELLED, Command, can_be_flags, spell_edits
from coretui.analysis.compare import CompareRequest
from coretui.analysis.report import Report
from coretui.analysis.summary import Summary
from coretui.runtime.options import changed_options, spell_options
from coretui.whatif.edits import Edit, Trace

# The names that stand for a list which was never in a file of its own.
_EDITS_FILE = "edits.csv"
_MARKS_FILE = "marked.csv"


def report_command(report: Report) -> Command:
    """Return the command that writes the same report."""
    summary = report.summary
    trace = summary.trace
    are_edits_piped = len(trace) <= MOST_SPELLED and not can_be_flags(trace.edits, trace.graph)
    flags = [] if are_edits_piped else _edit_flags(summary)
    flags += _mark_flags(summary)
    compare = summary.request.compare
    if compare is not None:
        for name in _names_of_others(compare):
            flags += ["--against", name]
        flags += spell_options(compare.records)
    for text in _added_texts(report):
        flags += ["--add", text]
    flags += spell_options(report.request)
    flags += spell_options(report.settings)
    piped = trace.edits if are_edits_piped else ()
    return Command("report", [*flags, "-o", "report.html"], settings=(), edit_list=piped)


def report_call(report: Report) -> str:
    """Return the Python call, on a variable `graph`, since that may never have been a file."""
    summary = report.summary
    choices = {
        "edits": [_edit_row(summary.trace, edit) for edit in summary.trace.edits],
        "mark": _marked_names(summary),
        "add": _added_texts(report),
    }
    given = {name: value for name, value in choices.items() if value}
    compare = summary.request.compare
    if compare is not None and compare.others:
        given["against"] = _names_of_others(compare)
    elif compare is not None:
        given |= changed_options(compare.records)
    options = _keyword_arguments(given | changed_options(report.request))
    settings = _keyword_arguments(changed_options(report.settings))
    return f"coretui.analyze(graph{settings}).report('report.html'{options})"


def unspelled_remarks(summary: Summary) -> list[str]:
    """Return a sentence for each list that the command or the call needs besides the graph."""
    sizes = {"edits": len(summary.trace), "marked nodes": int(summary.marked.sum())}
    return [
        f"The {size:,} {things} are too many to spell out; a name stands for the list of them."
        for things, size in sizes.items()
        if size > MOST_SPELLED
    ]


def _added_texts(report: Report) -> list[str]:
    return [spell_added(request, report.summary.trace.graph) for request in report.request.added]


def _names_of_others(compare: CompareRequest) -> list[str]:
    return [other if isinstance(other, str) else other.name for other in compare.others]


def _edit_flags(summary: Summary) -> list[str]:
    trace = summary.trace
    if len(trace) > MOST_SPELLED:
        asked = summary.request.edits
        if asked.file and not asked.earlier and not asked.named:  # The file has them all.
            return ["--edits", asked.file]
        return ["--edits", _EDITS_FILE]
    return spell_edits(trace.edits, trace.graph)


def _mark_flags(summary: Summary) -> list[str]:
    if summary.marked.sum() > MOST_SPELLED:
        asked = summary.request
        if asked.marks and not asked.marked:  # The file has them all.
            return ["--marks", asked.marks.path]
        return ["--marks", _MARKS_FILE]
    flags = []
    for name in _marked_names(summary):
        flags += ["--mark", name]
    return flags


def _marked_names(summary: Summary) -> list[str]:
    return summary.facts.graph.names.take(np.flatnonzero(summary.marked))


def _edit_row(trace: Trace, edit: Edit) -> dict[str, str]:
    """Return an edit as the API takes it. The edit of a node has no target."""
    ends = zip(("source", "target"), _names_of_ends(trace, edit), strict=False)
    return {"action": edit.action, **dict(ends)}


def _names_of_ends(trace: Trace, edit: Edit) -> list[str]:
    return [trace.graph.names[node] for node in edit.nodes]


def _keyword_arguments(values: Mapping[str, object]) -> str:
    """Return ', name=value' for each. A long list is replaced by a variable of the same name."""
    text = ""
    for name, value in values.items():
        if isinstance(value, list) and len(value) > MOST_SPELLED:
            text += f", {name}={name}"
        else:
            text += f", {name}={value!r}"
    return text
