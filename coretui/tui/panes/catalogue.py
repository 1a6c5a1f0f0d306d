"""The list of panes, from which the tabs, their keys and the palette are made.

It names the classes without importing them, so that the app can draw its first frame before it
loads numpy and the engine.
"""

from importlib import import_module
from typing import Any, Literal, NamedTuple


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


CompareView = Literal["groups", "versions", "chance"]
COMPARE_VIEWS: dict[CompareView, str] = {
    "groups": "Which groups hold the core, and which are fragile?",
    "versions": "Has the core changed from one version to the next?",
    "chance": "Is the core more than the degrees alone would give?",
}
"""The views of the Compare pane, each with the question that it answers."""
COMPARE_PANE = "groups"
"""The Compare pane's name. Stored workspaces know it by the name of its first view."""

PANES = {
    "nodes": PaneEntry("1", "Nodes", "nodes.pane.NodesPane"),
    "node": PaneEntry("2", "Node", "node.pane.NodePane"),
    "whatif": PaneEntry("3", "What-if", "whatif.pane.WhatIfPane"),
    "spread": PaneEntry("4", "Spread", "spread.pane.SpreadPane"),
    "overview": PaneEntry("5", "Overview", "overview.pane.OverviewPane"),
    "map": PaneEntry("6", "Map", "core_map.pane.MapPane"),
    COMPARE_PANE: PaneEntry("7", "Compare", "compare.pane.ComparePane"),
}
