"""The panes, declared once. They are imported when there is a graph, after the first frame."""

from importlib import import_module
from typing import Any, NamedTuple


class PaneEntry(NamedTuple):
    key: str
    title: str
    home: str
    """The module and class, below `panes`."""

    def load(self) -> Any:
        module, _, name = self.home.rpartition(".")
        return getattr(import_module(f"coretui.tui.panes.{module}"), name)


PANES = {
    "nodes": PaneEntry("1", "Nodes", "nodes.pane.NodesPane"),
    "node": PaneEntry("2", "Node", "node.NodePane"),
    "whatif": PaneEntry("3", "What-if", "whatif.pane.WhatIfPane"),
    "spread": PaneEntry("4", "Spread", "spread.pane.SpreadPane"),
    "overview": PaneEntry("5", "Overview", "overview.pane.OverviewPane"),
    "map": PaneEntry("6", "Map", "core_map.pane.MapPane"),
    "groups": PaneEntry("7", "Groups", "groups.GroupsPane"),
}
