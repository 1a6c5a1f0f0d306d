"""What a plan is scored by. Removed and anchored nodes never count."""

from dataclasses import dataclass

import numpy as np

from coretui.runtime.checks import require_whole
from coretui.runtime.errors import OptionError, quote
from coretui.runtime.kernel import Array
from coretui.whatif.maintenance import has_core

GOALS = {
    "nodes": "The nodes whose core number changes.",
    "levels": "The summed change in core numbers.",
    "core": "The nodes that leave or join one k-core.",
}


@dataclass(frozen=True)
class Goal:
    name: str = "nodes"
    k: int = 0
    """For the goal `core`."""

    @classmethod
    def from_options(cls, goal: str | None, core: int | None) -> "Goal | None":
        if core is not None:
            if goal is not None:
                raise OptionError("give `goal` or `core`, not both")
            require_whole("`core`", core, 1, 10**9)
            return cls("core", int(core))
        if goal not in (None, "nodes", "levels"):
            raise OptionError(
                f"the goal is nodes or levels, not {quote(str(goal))}; or give `core`"
            )
        return None if goal is None else cls(goal)

    def value(self, before: Array, core: Array) -> Array:
        """What each node adds to the score."""
        if self.name == "core":
            change = (core >= self.k) != (before >= self.k)
        else:
            change = np.abs(core - before) if self.name == "levels" else core != before
        return change.astype(np.int64) * has_core(core)


NODES = Goal()
