"""The command `compare`."""

from typing import Annotated

import typer

from coretui.analysis.compare import VERSIONS_HEADING, CompareRequest, RecordVersions
from coretui.analysis.settings import Settings
from coretui.analysis.versions import Versions
from coretui.analysis.whatif import WhatIfRequest
from coretui.cli.console import hide_progress, notice
from coretui.cli.options import Ascii, Figure, GraphInput, Output, Seed, Top
from coretui.cli.session import CommandSession, announce_reading
from coretui.export import answers
from coretui.report.versions import (
    comparison_sentences,
    max_core_curve,
    per_node_table,
    readable_version_table,
    version_table,
)


def compare(
    source: GraphInput,
    output: Output,
    records: RecordVersions,
    others: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[LATER]...",
            help="Later versions, read with the same options.",
            show_default=False,
        ),
    ] = None,
    edits: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="Before and after these edits, from 'critical' or the app.",
            rich_help_panel=VERSIONS_HEADING,
        ),
    ] = None,
    per_node: Annotated[
        bool, typer.Option("--per-node", help="List each node's core number in each version.")
    ] = False,
    seed: Seed = Settings.seed,
    figure: Figure = None,
    ascii_only: Ascii = False,
    top: Top = None,
) -> None:
    """Compare versions of a graph: files, filters, periods, or before and after edits."""
    tried = None if edits is None else WhatIfRequest(file=edits)
    request = CompareRequest(tuple(others or ()), records, tried)
    session = CommandSession(
        source, output, request, Settings(seed=seed), also_written=[figure], ascii_only=ascii_only
    )
    comparison = answers.compare(session, request, figure)
    for graph in comparison.other_graphs:
        announce_reading(graph)
    if session.is_for_people:
        _show(session, comparison, per_node, top)
        return
    session.emit(per_node_table(comparison) if per_node else version_table(comparison), top)
    for sentence in comparison_sentences(comparison):
        notice(sentence)


def _show(session: CommandSession, comparison: Versions, per_node: bool, top: int | None) -> None:
    """Print the chart, the table and the sentences, which come last so that they stay in view."""
    # Laying tables out takes rich, which a piped command need not import.
    from coretui.cli.terminal import print_all_columns, print_curves, print_paragraph

    if per_node:
        session.emit(per_node_table(comparison, for_people=True), top, key="change")
    else:
        if len(comparison.versions) > 1:
            print_curves(max_core_curve(comparison), session.ascii_only, is_small=True)
        table = readable_version_table(comparison)
        hide_progress()
        print_all_columns(
            table[:top], len(table), "max_core", session.ascii_only, break_before="rose"
        )
    print()
    for sentence in comparison_sentences(comparison):
        print_paragraph(sentence)
