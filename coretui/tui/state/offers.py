"""How a pane offers a set of nodes, such as the group under its cursor, for the map to light up."""

from typing import NamedTuple

from coretui.analysis.base import Request
from coretui.runtime.kernel import Array


class Offer(NamedTuple):
    """One entry in the map's list of node sets."""

    kind: str
    """The entry's title, such as "A group". It stays the same while the pane's cursor moves."""
    detail: str
    """Words that say which nodes these are now, or without `nodes`, how to choose some."""
    nodes: Request[Array] | None = None
    """The request whose answer is a mask over the nodes of the graph that is showing."""
