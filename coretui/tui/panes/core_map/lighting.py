"""Decides which nodes the map lights up, from what the user has selected elsewhere."""

import numpy as np

from coretui.analysis.node_sets import ListedNodes, NodesWhere
from coretui.tui.panes.base import Pane
from coretui.tui.state.offers import Offer
from coretui.tui.state.workspace import Workspace


def selection_to_light(workspace: Workspace, previous_pane: Pane | None) -> Offer | None:
    """Return what the previous pane points at, or else the marked nodes, or else the filter's."""
    if previous_pane is not None:
        for offer in previous_pane.offers():
            if offer.nodes:
                return offer
    marked = np.flatnonzero(workspace.marks_shown())
    if len(marked):
        return Offer("", "the marked nodes", ListedNodes.of(marked))
    if where := workspace.view.where:
        return Offer("", f"the filter {where}", NodesWhere(where))
    return None
