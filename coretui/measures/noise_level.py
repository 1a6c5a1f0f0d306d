"""How much noise to try. Apart from `noise`, so that settings need no numpy."""

from dataclasses import dataclass

from coretui.runtime.checks import require_share, require_whole


@dataclass(frozen=True)
class Noise:
    remove: float = 0.05
    """The chance that each edge is lost."""
    insert: float = 0.0
    """Pairs added, as a share of the edges."""
    runs: int = 200

    def __post_init__(self) -> None:
        require_share("remove", self.remove)
        require_share("insert", self.insert)
        require_whole("runs", self.runs, 1, 10**9)
