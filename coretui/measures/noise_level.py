"""Describes how much noise to apply to a graph.

This is a module apart from `noise`, so that settings can be loaded without importing numpy.
"""

from dataclasses import dataclass

from coretui.runtime.checks import require_share, require_whole

# The runs are tallied in 32-bit counters.
_MOST_RUNS = 10**9


@dataclass(frozen=True)
class Noise:
    """The noise in each noisy copy of a graph, and how many copies to make."""

    remove: float = 0.05
    """The chance that each edge is lost."""
    insert: float = 0.0
    """How many pairs at distance 2 are added, as a share of the edges."""
    runs: int = 200

    def __post_init__(self) -> None:
        require_share("remove", self.remove)
        require_share("insert", self.insert)
        require_whole("runs", self.runs, 1, _MOST_RUNS)
