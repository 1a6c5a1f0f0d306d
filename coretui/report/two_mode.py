"""Warns where a result is about new ties that a two-mode graph cannot have.

In a graph of people and events, every edge joins a person to an event. Two nodes with a common
neighbour are then both people or both events, and those are the pairs that the insertion measures,
`critical` and inserted noise try.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from coretui.graph.simple import Graph

if TYPE_CHECKING:
    from coretui.whatif.edits import Edit

WITHIN_ONE_SIDE = "about ties within one side, which cannot exist"
"""A few words for beside a value, where there is no room for `within_one_side`."""


def is_two_mode(graph: Graph) -> bool:
    return graph.is_left is not None


def within_one_side(subject: str) -> str:
    """Return the warning for something, named in the plural, that tries pairs at distance 2."""
    return f"in this two-mode graph, {subject} are {WITHIN_ONE_SIDE}"


def same_side_remark(graph: Graph, edits: Sequence["Edit"]) -> str | None:
    """Say how many of some edits insert an edge within one side, if any does."""
    if graph.is_left is None:
        return None
    inserted = [edit for edit in edits if edit.action == "insert"]
    within = sum(graph.is_left[edit.u] == graph.is_left[edit.v] for edit in inserted)
    if not within:
        return None
    return (
        f"new edges within one side of this two-mode graph, where no tie can exist: {within:,} of "
        f"{len(inserted):,}"
    )
