"""The sets of nodes that one pane points at, for another to light up."""

from typing import NamedTuple

from coretui.analysis.base import Request
from coretui.runtime.kernel import Array


class Offer(NamedTuple):
    kind: str
    """Stays the same while the pane's cursor moves on."""
    detail: str
    """Which nodes these are now; without `nodes`, how to choose some."""
    nodes: Request[Array] | None = None
    """Gives a mask of the graph shown."""
