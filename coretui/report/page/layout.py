"""Puts the page together from its head, its header and its sections."""

from collections.abc import Callable, Iterator
from importlib.resources import files
from pathlib import PurePath
from typing import NamedTuple

from coretui import __version__
from coretui.analysis.added import stand_in_remarks
from coretui.analysis.report import Report
from coretui.report.page import comparisons, plans, sections
from coretui.report.page.map import core_map
from coretui.report.page.markup import Child, Markup, note, tag, user_text
from coretui.report.page.spreaders import spreading
from coretui.report.page.tables import NodeFormatter
from coretui.report.rerun import unspelled_remarks
from coretui.report.summary import describe_choices, describe_size

SECTIONS: dict[str, tuple[str, Callable[[Report, NodeFormatter], Iterator[Child]]]] = {
    "findings": ("Findings", sections.findings),
    "plan": ("The proposed plan", plans.proposed),
    "chance": ("More than chance?", comparisons.by_chance),
    "versions": ("Versions compared", comparisons.versions),
    "groups": ("Groups compared", comparisons.groups),
    "map": ("Map of the cores", core_map),
    "edits": ("What the edits change", sections.edits),
    "marked": ("Marked nodes", sections.marked),
    "found": ("Nodes found", sections.found),
    "nodes": ("Top nodes", sections.top_nodes),
    "critical": ("Critical edges and nodes", plans.critical),
    "harden": ("What would make it sturdier", plans.sturdier),
    "spread": ("Spreading", spreading),
    "reading": ("How the file was read", sections.reading),
    "definitions": ("Definitions", sections.definitions),
}
"""Each section's title and writer, by its anchor. A section that yields nothing is left out."""
# The browser is to run no script and fetch nothing, whatever the graph's names hold.
_SECURITY_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_WHAT_A_CORE_IS = (
    "A node's core number says how deep in the network it lies: it is the highest k for which the "
    "node belongs to a group where everyone has at least k neighbours. This report shows which "
    "core numbers depend on a few edges or nodes."
)


class _Section(NamedTuple):
    anchor: str
    title: str
    content: list[Child]


def report_page(report: Report, command: str) -> str:
    """Return a report as an HTML document. `command` is what would make it again."""
    summary = report.summary
    formatter = NodeFormatter(summary.facts.graph, summary.marked)
    written = []
    for anchor, (title, write) in SECTIONS.items():
        content = list(write(report, formatter))
        if content:
            written.append(_Section(anchor, title, content))
    written.append(_Section("command", "How this was made", _provenance(report, command)))

    file_name = PurePath(summary.facts.graph.origin.name).name
    main = [tag("section", tag("h2", each.title), each.content, id=each.anchor) for each in written]
    body = tag("body", _header(report, file_name, written), tag("main", main))
    page = tag("html", _head(file_name), body, lang="en")
    return f"<!doctype html>\n{page}\n"


def _head(file_name: str) -> Markup:
    style = files(__package__).joinpath("style.css").read_text(encoding="utf-8")
    return tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=_SECURITY_POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", name="generator", content=f"coretui {__version__}"),
        tag("title", f"{file_name}: core resilience"),
        tag("style", Markup(style)),
    )


def _header(report: Report, file_name: str, written: list[_Section]) -> Markup:
    """Return the top of the page: its title, the graph's size, and links to the sections."""
    summary = report.summary
    choices = [*describe_choices(summary), *map(plans.describe_proposal, report.proposals)]
    return tag(
        "header",
        tag("p", "Core resilience report", class_="kicker"),
        tag("h1", user_text(file_name)),
        tag(
            "p",
            f"{describe_size(summary)}, max core {summary.facts.profile.max_core:,}",
            class_="size",
        ),
        tag("p", _WHAT_A_CORE_IS),
        [tag("p", line, class_="choice") for line in choices],
        tag("nav", [tag("a", section.title, href=f"#{section.anchor}") for section in written]),
    )


def _provenance(report: Report, command: str) -> list[Child]:
    """Return the version, the seed and the command that made the report."""
    made = f"By coretui {__version__}, with the random seed {report.settings.seed}:"
    remarks = [note(remark) for remark in unspelled_remarks(report.summary)]
    remarks += [note(remark) for remark in stand_in_remarks(report.request.added)]
    return [tag("p", made), tag("pre", tag("code", command)), remarks]
