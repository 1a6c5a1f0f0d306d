"""Decides which nodes the map lights up, from what the user has selected elsewhere."""

import numpy as np

from coretui.analysis.node_sets import ListedNodes, NodesWhere
from coretui.tui.panes.base import Pane
from coretui.tui.state.selection import Selection
from coretui.tui.state.workspace import Workspace


def selection_to_light(workspace: Workspace, previous_pane: Pane | None) -> Selection | None:
    """Return what the previous pane points at, or else the marked nodes, or else the filter's."""
    if previous_pane is not None and (selection := previous_pane.selection()):
        return selection
    marked = np.flatnonzero(workspace.marks_shown())
    if len(marked):
        return Selection("the marked nodes", ListedNodes.of(marked))
    if where := workspace.view.where:
        return Selection(f"the filter {where}", NodesWhere(where))
    return None
