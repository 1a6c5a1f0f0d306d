"""The page as a whole."""

from collections.abc import Callable, Iterator
from importlib.resources import files
from pathlib import PurePath

from coretui import __version__
from coretui.analysis.report import Report
from coretui.report.page import sections
from coretui.report.page.map import core_map
from coretui.report.page.markup import Child, Markup, name, tag
from coretui.report.page.tables import Roster
from coretui.report.summary import describe_choices, describe_size, unspelled_remarks

SECTIONS: dict[str, tuple[str, Callable[[Report, Roster], Iterator[Child]]]] = {
    "findings": ("Findings", sections.findings),
    "map": ("Map of the cores", core_map),
    "edits": ("What the edits change", sections.edits),
    "marked": ("Marked nodes", sections.marked),
    "nodes": ("Top nodes", sections.top_nodes),
    "critical": ("Critical edges and nodes", sections.critical),
    "spread": ("Spreading", sections.spreading),
    "reading": ("How the file was read", sections.reading),
    "definitions": ("Definitions", sections.definitions),
}
"""By their anchors. One that has nothing to say is left out."""
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_WHAT_A_CORE_IS = (
    "A node's core number says how deep in the network it lies: it is the highest k for which the "
    "node belongs to a group where everyone has at least k neighbours. This report shows which "
    "core numbers hang on a few edges or nodes."
)


def report_page(report: Report, command: str) -> str:
    """`command` is what would make it again."""
    summary = report.summary
    roster = Roster(summary.facts.graph, summary.marked)
    subject = PurePath(roster.graph.origin.name).name
    parts = {
        anchor: (title, content)
        for anchor, (title, write) in SECTIONS.items()
        if (content := list(write(report, roster)))
    }
    parts["command"] = "How this was made", _provenance(report, command)
    header = tag(
        "header",
        tag("p", "Core resilience report", class_="kicker"),
        tag("h1", name(subject)),
        tag("p", f"{describe_size(summary)}, max core {summary.facts.max_core:,}", class_="size"),
        tag("p", _WHAT_A_CORE_IS),
        (tag("p", line, class_="choice") for line in describe_choices(summary)),
        tag("nav", (tag("a", title, href=f"#{anchor}") for anchor, (title, _) in parts.items())),
    )
    body = (
        tag("section", tag("h2", title), content, id=at) for at, (title, content) in parts.items()
    )
    page = tag("html", _head(subject), tag("body", header, tag("main", body)), lang="en")
    return f"<!doctype html>\n{page}\n"


def _head(subject: str) -> Markup:
    style = files(__package__).joinpath("style.css").read_text(encoding="utf-8")
    return tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", name="generator", content=f"coretui {__version__}"),
        tag("title", f"{subject}: core resilience"),
        tag("style", Markup(style)),
    )


def _provenance(report: Report, command: str) -> list[Child]:
    made = f"By coretui {__version__}, with the random seed {report.settings.seed}:"
    remarks = [tag("p", remark, class_="note") for remark in unspelled_remarks(report.summary)]
    return [tag("p", made), tag("pre", tag("code", command)), remarks]
