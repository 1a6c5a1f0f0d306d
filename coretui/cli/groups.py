"""Defines the command `groups`. A group is all nodes that share a value of the `--by` column."""

from coretui.analysis.columns import any_sampled
from coretui.analysis.groups import GroupsRequest
from coretui.analysis.settings import Settings
from coretui.cli.options import GraphInput, Output, Top
from coretui.cli.session import CommandSession
from coretui.report.groups import group_table


def groups(
    source: GraphInput, settings: Settings, output: Output, request: GroupsRequest, top: Top = None
) -> None:
    """Compare groups of nodes: which hold the core, and which are fragile."""
    session = CommandSession(source, output, request, settings)
    session.emit(group_table(session.ask(request)), top, key="max_core_share")
    # The table's other columns come from core numbers and support, which are always exact.
    if any_sampled([request.by]):
        session.mark_sampled()
