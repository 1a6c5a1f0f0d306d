"""Defines the goals by which a plan of edits is scored.

A score is a sum over the nodes. Removed and anchored nodes never count.
"""

from dataclasses import dataclass

import numpy as np

from coretui.runtime.checks import require_whole
from coretui.runtime.errors import OptionError, quote
from coretui.runtime.kernel import Array
from coretui.whatif.maintenance import has_core

GOALS = {
    "nodes": "The nodes whose core number changes.",
    "levels": "The changes in core numbers, summed over the nodes.",
    "core": "The nodes that leave or join one k-core.",
}
# Beyond any real core number, and still below ANCHORED.
_HIGHEST_K = 10**9


@dataclass(frozen=True)
class Goal:
    """What a plan tries to make as large as it can."""

    name: str = "nodes"
    """One of GOALS."""
    k: int = 0
    """Which k-core the goal `core` is about. The other goals ignore it."""

    @classmethod
    def from_options(cls, goal: str | None, core: int | None) -> "Goal | None":
        """Return the goal that the user's two options ask for, or None if neither is given."""
        if core is not None:
            if goal is not None:
                raise OptionError("give `goal` or `core`, not both")
            require_whole("`core`", core, 1, _HIGHEST_K)
            return cls("core", int(core))
        if goal is None:
            return None
        if goal not in ("nodes", "levels"):
            raise OptionError(
                f"the goal is nodes or levels, not {quote(str(goal))}; or give `core`"
            )
        return cls(goal)

    def value(self, before: Array, core: Array) -> Array:
        """Return what each node adds to the score, from its core number before and after."""
        if self.name == "core":
            change = (core >= self.k) != (before >= self.k)
        elif self.name == "levels":
            change = np.abs(core - before)
        else:
            change = core != before
        return change.astype(np.int64) * has_core(core)


NODES = Goal()
"""The default goal, which is the paper's."""
LEVELS = Goal("levels")
"""The summed change in core numbers, which people are shown beside the count of changed nodes."""
