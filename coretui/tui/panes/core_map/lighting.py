"""The sets of nodes that the map can light up.

Each is an `Offer`. One that has no nodes at the moment says instead how to choose some.
"""

import numpy as np

from coretui.analysis.node_sets import CascadeAround, ListedNodes, NodesWhere
from coretui.runtime.errors import count
from coretui.tui.state.offers import Offer
from coretui.tui.state.workspace import Workspace

MARKED_KIND = "The marked nodes"
NOTHING = Offer("Nothing", "")


def all_offers(workspace: Workspace) -> list[Offer]:
    """Return the sets that the workspace holds, then those of the panes, then `NOTHING`."""
    offers = [_marked_nodes(workspace), _filtered_nodes(workspace), _cascade_of_node(workspace)]
    for offers_of_pane in workspace.offers:
        offers.extend(offers_of_pane())
    return [*offers, NOTHING]


def offer_of_kind(workspace: Workspace, kind: str) -> Offer:
    """Return the present offer of one kind, whose nodes follow the other panes' cursors."""
    for offer in all_offers(workspace):
        if offer.kind == kind:
            return offer
    return NOTHING


def _marked_nodes(workspace: Workspace) -> Offer:
    marked = np.flatnonzero(workspace.marks_shown())
    if not len(marked):
        return Offer(MARKED_KIND, "mark some with Space in Nodes")
    return Offer(MARKED_KIND, count(len(marked), "node"), ListedNodes.of(marked))


def _filtered_nodes(workspace: Workspace) -> Offer:
    kind = "The filter in Nodes"
    where = workspace.view.where
    if not where:
        return Offer(kind, "set one with w in Nodes")
    return Offer(kind, where, NodesWhere(where))


def _cascade_of_node(workspace: Workspace) -> Offer:
    kind = "One node's cascade"
    shown = [] if workspace.node is None else workspace.in_shown([workspace.node])
    if not shown:
        return Offer(kind, "open a node first")
    name = workspace.graph.names[shown[0]]
    return Offer(kind, f"around {name}", CascadeAround(name))
