"""Describes how much noise to apply to a graph.

This is a module apart from `noise`, so that settings can be loaded without importing numpy.
"""

from dataclasses import dataclass

from coretui.runtime.checks import parse_share, require_share, require_whole
from coretui.runtime.options import option

# The runs are tallied in 32-bit counters.
_MOST_RUNS = 10**9


@dataclass(frozen=True)
class Noise:
    """The noise in each noisy copy of a graph, and how many copies to make."""

    remove: float = option(0.05, "The chance that an edge is lost.", metavar="P", parse=parse_share)
    insert: float = option(
        0.0, "Distance-2 pairs to add, as a share of the edges.", metavar="SHARE", parse=parse_share
    )
    runs: int = option(200, "Noisy copies to try.", metavar="N")

    def __post_init__(self) -> None:
        require_share("remove", self.remove)
        require_share("insert", self.insert)
        require_whole("runs", self.runs, 1, _MOST_RUNS)
