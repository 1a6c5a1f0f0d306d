"""Puts into words how edits change the max core, the vulnerable share and the worst cascade."""

from coretui.analysis.before_and_after import BeforeAndAfter
from coretui.measures.profile import Profile
from coretui.runtime.errors import count

UNDEFINED_WITH_ANCHORS = "not defined with anchors"
FALL_IS_NO_GAIN = "A fall here need not be a gain: the weakest nodes may have dropped already."


def before_and_after_lines(change: BeforeAndAfter, pointer: str) -> list[str]:
    """Return a line for each of the three measures, with `pointer` between its two values.

    A warning follows if a graph that has lost edges looks the better for it.
    """
    before = change.before
    after = change.after
    vulnerable_after = UNDEFINED_WITH_ANCHORS
    cascade_after = UNDEFINED_WITH_ANCHORS
    if not change.has_anchors:
        vulnerable_after = _vulnerable_among(after)
        cascade_after = f"{after.worst_cascade:,}"
    vulnerable = f"vulnerable: {_vulnerable_among(before)} {pointer} {vulnerable_after}"
    if without_edge := change.node_count - before.nodes:
        vulnerable += f" ({without_edge:,} had no edge to begin with)"
    lines = [
        f"max core: {max_core_change(change, pointer)}",
        vulnerable,
        "worst cascade (the most nodes that one lost edge drops): "
        f"{before.worst_cascade:,} {pointer} {cascade_after}",
    ]
    if after.edges < before.edges and looks_sturdier(change):
        lines.append(FALL_IS_NO_GAIN)
    return lines


def max_core_change(change: BeforeAndAfter, pointer: str) -> str:
    """Return the max core with its size, before and after."""
    return f"{_max_core(change.before)} {pointer} {_max_core(change.after)}"


def looks_sturdier(change: BeforeAndAfter) -> bool:
    """Return whether the vulnerable share or the worst cascade is lower after the edits."""
    if change.has_anchors:
        return False
    before = change.before
    after = change.after
    return after.vulnerable < before.vulnerable or after.worst_cascade < before.worst_cascade


def before_and_after_in_short(change: BeforeAndAfter, pointer: str) -> list[str]:
    """Return the same in few enough words to share one line of a small screen."""
    before = change.before
    after = change.after
    max_core = f"Max core {before.max_core:,} {pointer} {after.max_core:,}"
    if change.has_anchors:
        return [max_core, f"vulnerable and worst cascade: {UNDEFINED_WITH_ANCHORS}"]
    return [
        max_core,
        f"vulnerable {_vulnerable_share(before)} {pointer} {_vulnerable_share(after)}",
        f"worst cascade {before.worst_cascade:,} {pointer} {after.worst_cascade:,}",
    ]


def _max_core(profile: Profile) -> str:
    return f"{profile.max_core:,} ({count(profile.max_core_nodes, 'node')})"


def _vulnerable_share(profile: Profile) -> str:
    return f"{profile.vulnerable:.1%}" if profile.nodes else "none"


def _vulnerable_among(profile: Profile) -> str:
    if not profile.nodes:
        return "no node has an edge"
    return f"{profile.vulnerable:.1%} of {profile.nodes:,} with an edge"
