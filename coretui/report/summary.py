"""A report's opening sentences, and the options that would make the report again."""

from collections.abc import Mapping

import numpy as np

from coretui.analysis.report import Report, ReportRequest, Summary
from coretui.analysis.settings import Settings
from coretui.runtime.errors import count
from coretui.whatif.edits import Edit, Trace

_MOST_SPELLED = 100
EDITS_FILE, MARKS_FILE = "edits.csv", "marked.csv"


def describe_size(summary: Summary) -> str:
    graph = summary.facts.graph
    size = f"{count(graph.node_count, 'node')}, {count(graph.edge_count, 'edge')}"
    return f"{size} after {count(len(summary.trace), 'edit')}" if summary.is_applied else size


def describe_edits(trace: Trace) -> str:
    changed = int(trace.changed[-1])
    nodes = count(changed, "other node" if any(len(e.nodes) == 1 for e in trace.edits) else "node")
    return (
        f"{count(len(trace), 'edit')} {'changes' if len(trace) == 1 else 'change'} "
        f"the core number of {nodes} ({trace.percent(changed):.2f}%)."
    )


def describe_choices(summary: Summary) -> list[str]:
    """What the user has edited, filtered and marked."""
    lines = []
    if len(summary.trace):
        subject = "the edited graph" if summary.is_applied else "the unedited graph"
        lines.append(f"{describe_edits(summary.trace)} The findings are those of {subject}.")
    if where := summary.request.where:
        lines.append(f"The filter {where} keeps {count(int(summary.passing.sum()), 'node')}.")
    if marked := int(summary.marked.sum()):
        lines.append(f"{count(marked, 'node')} {'is' if marked == 1 else 'are'} marked.")
    return lines


def report_flags(report: Report) -> list[str]:
    """Edits and marks go by name, so that the graph's file is all that the command needs.

    If they are too many for that, a file stands for them.
    """
    summary, asked = report.summary, report.summary.request
    trace, marked = summary.trace, np.flatnonzero(summary.marked)
    flags = []
    if len(trace) > _MOST_SPELLED:
        is_all_in_file = not (asked.edits.earlier or asked.edits.named)
        flags += [
            "--edits",
            asked.edits.file if is_all_in_file and asked.edits.file else EDITS_FILE,
        ]
    else:
        for edit in trace.edits:
            flags += [f"--{edit.action}", *_ends(trace, edit)]
    flags += ["--apply"] * summary.is_applied + ["--where", asked.where] * bool(asked.where)
    if len(marked) > _MOST_SPELLED:
        flags += ["--marks", asked.marks.path if asked.marks and not asked.marked else MARKS_FILE]
    else:
        for name in summary.facts.graph.names.take(marked):
            flags += ["--mark", name]
    for option, value in (_sizes(report.request) | _sampling(report.settings)).items():
        flags += [f"--{option}", str(value)]
    return [*flags, "-o", "report.html"]


def report_call(report: Report) -> str:
    """The same in Python. The graph may never have been a file."""
    summary, trace = report.summary, report.summary.trace
    rows = [
        dict(zip(("action", "source", "target"), (edit.action, *_ends(trace, edit)), strict=False))
        for edit in trace.edits
    ]
    chosen = {
        "edits": rows,
        "apply": summary.is_applied,
        "where": summary.request.where,
        "mark": summary.facts.graph.names.take(np.flatnonzero(summary.marked)),
    }
    options = {key: value for key, value in chosen.items() if value} | _sizes(report.request)
    settings = _keywords(_sampling(report.settings))
    return f"coretui.analyze(graph{settings}).report('report.html'{_keywords(options)})"


def unspelled_remarks(summary: Summary) -> list[str]:
    """What the command or the call needs besides the graph."""
    sizes = {"edits": len(summary.trace), "marked nodes": int(summary.marked.sum())}
    return [
        f"The {size:,} {things} are too many to spell out; a name stands for the list of them."
        for things, size in sizes.items()
        if size > _MOST_SPELLED
    ]


def _keywords(values: Mapping[str, object]) -> str:
    return "".join(
        f", {key}={key if isinstance(value, list) and len(value) > _MOST_SPELLED else repr(value)}"
        for key, value in values.items()
    )


def _sampling(settings: Settings) -> dict[str, object]:
    """Those that differ from the defaults."""
    chosen = {name: getattr(settings, name) for name in ("trials", "candidates", "seed")}
    return {name: value for name, value in chosen.items() if value != getattr(Settings, name)}


def _ends(trace: Trace, edit: Edit) -> list[str]:
    return [trace.graph.names[node] for node in edit.nodes]


def _sizes(request: ReportRequest) -> dict[str, object]:
    """Those that differ from the defaults."""
    sizes = {name: getattr(request, name) for name in ("top", "budget", "count")}
    return {name: size for name, size in sizes.items() if size != getattr(ReportRequest, name)}
