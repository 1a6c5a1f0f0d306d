"""Describes how much noise to apply to a graph.

This is a module apart from `noise`, so that settings can be loaded without importing numpy.
"""

from dataclasses import dataclass

from coretui.runtime.checks import parse_share, require_share, require_whole
from coretui.runtime.errors import OptionError
from coretui.runtime.options import option, require_text

# The runs are tallied in 32-bit counters.
_MOST_RUNS = 10**9
REMOVE_OR_CONFIDENCE = "give `remove` or `confidence`, not both: each sets how edges are lost"


@dataclass(frozen=True)
class Noise:
    """The noise in each noisy copy of a graph, and how many copies to make."""

    remove: float = option(0.05, "The chance that an edge is lost.", metavar="P", parse=parse_share)
    insert: float = option(
        0.0, "Distance-2 pairs to add, as a share of the edges.", metavar="SHARE", parse=parse_share
    )
    runs: int = option(200, "Noisy copies to try.", metavar="N")
    confidence: str | None = option(
        None,
        "Keep each edge with the chance in this edge field, in place of --remove. "
        "score/1000 scales it.",
        metavar="FIELD",
    )
    """If this is set, `remove` stays at its default and is not used."""

    def __post_init__(self) -> None:
        require_share("remove", self.remove)
        require_share("insert", self.insert)
        require_whole("runs", self.runs, 1, _MOST_RUNS)
        if self.confidence is None:
            return
        require_text("confidence", self.confidence)
        if not self.confidence.strip():
            raise OptionError("`confidence` needs the name of an edge field")
        if self.remove != Noise.remove:
            raise OptionError(REMOVE_OR_CONFIDENCE)
