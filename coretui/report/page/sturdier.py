"""Writes the page's section on the new edges that would make core numbers sturdier."""

from collections.abc import Iterator

from coretui.analysis.report import Report
from coretui.report.harden import hardening_sentences
from coretui.report.page.markup import Child, card, cards, tag
from coretui.report.page.tables import NodeFormatter, TableColumn, format_counts, table
from coretui.runtime.mentions import with_flags


def sturdier(report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    """Yield what a few new edges would gain, and those edges."""
    hardening = report.hardening
    if hardening is None:
        return
    yield [tag("p", with_flags(sentence)) for sentence in hardening_sentences(hardening)]
    if not hardening.edits:
        return
    ends = [[formatter.node(node) for node in edit.nodes] for edit in hardening.edits]
    listed = table(
        TableColumn("new edge", ends, "ends"),
        TableColumn("exposure left", format_counts(hardening.exposures[1:]), "number key"),
    )
    yield cards(card("The edges to add", listed))
