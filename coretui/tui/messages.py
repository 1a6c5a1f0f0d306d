"""How a pane leads to another: it says where the user wants to go, and the app takes them."""

from dataclasses import dataclass

from textual.message import Message


@dataclass
class ShowPane(Message):
    name: str


@dataclass
class OpenNode(Message):
    node: int
    """By its number in the original graph."""


@dataclass
class ListNodes(Message):
    where: str


@dataclass
class ShowReading(Message):
    edges_where: str | None = None
    """A filter to try."""
