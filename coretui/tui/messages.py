"""The messages by which a pane asks the app to show another, since none imports another."""

from dataclasses import dataclass

from textual.message import Message

from coretui.tui.panes.catalogue import CompareView


@dataclass
class OpenCompare(Message):
    """Show one view of the Compare pane. From there, Esc comes back."""

    view: CompareView


@dataclass
class OpenNode(Message):
    """Show one node in the Node pane."""

    node: int
    """The node's number in the original graph."""


@dataclass
class ListNodes(Message):
    """Show the Nodes pane with this node filter, in place of its present one and its search."""

    where: str


@dataclass
class ShowReading(Message):
    """Show the import screen, on which the user changes how the file is read."""
