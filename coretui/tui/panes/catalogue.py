"""The list of panes, from which the tabs, their keys and the palette are made.

It names the classes without importing them, so that the app can draw its first frame before it
loads numpy and the engine.
"""

from importlib import import_module
from typing import Any, NamedTuple


class PaneEntry(NamedTuple):
    """What the app knows of a pane before it is imported."""

    key: str
    """The key that shows the pane."""
    title: str
    class_path: str
    """The pane's module and class, relative to this package."""

    def load(self) -> Any:
        """Import the pane's module, and return its class."""
        module, _, class_name = self.class_path.rpartition(".")
        return getattr(import_module(f"coretui.tui.panes.{module}"), class_name)


PANES = {
    "nodes": PaneEntry("1", "Nodes", "nodes.pane.NodesPane"),
    "node": PaneEntry("2", "Node", "node.pane.NodePane"),
    "whatif": PaneEntry("3", "What-if", "whatif.pane.WhatIfPane"),
    "spread": PaneEntry("4", "Spread", "spread.pane.SpreadPane"),
    "overview": PaneEntry("5", "Overview", "overview.pane.OverviewPane"),
    "map": PaneEntry("6", "Map", "core_map.pane.MapPane"),
    "groups": PaneEntry("7", "Groups", "groups.GroupsPane"),
}
