"""How a pane tells the map which nodes it points at, such as the group under its cursor."""

from typing import NamedTuple

from coretui.analysis.base import Request
from coretui.runtime.kernel import Array


class Selection(NamedTuple):
    """A set of nodes for the map to light up."""

    words: str
    """Which nodes these are, such as "the seeds of greedy"."""
    nodes: Request[Array]
    """The request whose answer is a mask over the nodes of the graph that is showing."""
