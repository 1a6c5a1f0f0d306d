"""The command `groups`."""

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
    if any_sampled([request.by]):
        session.mark_sampled()
