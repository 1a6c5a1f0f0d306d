"""Defines the command `groups`. A group is all nodes that share a value of the `--by` column."""

import numpy as np

from coretui.analysis.columns import any_sampled
from coretui.analysis.groups import GroupsRequest
from coretui.analysis.settings import Settings
from coretui.cli.console import notice
from coretui.cli.options import EditedInput, Output, Top
from coretui.cli.session import CommandSession
from coretui.report.groups import group_table
from coretui.runtime.errors import count


def groups(
    source: EditedInput, settings: Settings, output: Output, request: GroupsRequest, top: Top = None
) -> None:
    """Compare groups of nodes: their core numbers, and their shares of the max core."""
    session = CommandSession(source, output, request, settings)
    session.emit(group_table(session.ask(request)), top, key="max_core_share")
    if without_edges := int(np.count_nonzero(session.analysis.graph.degree == 0)):
        notice(
            f"the groups include {count(without_edges, 'node')} without edges; such a node "
            "has core 0 and is never vulnerable, so it lowers mean_core and vulnerable"
        )
    # The table's other columns come from core numbers and support, which are always exact.
    if any_sampled([request.by]):
        session.mark_sampled()
