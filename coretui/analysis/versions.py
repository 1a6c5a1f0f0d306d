"""Versions of one graph, and what changed from each to the next.

All versions of a comparison share one numbering of the nodes. A node that is absent from a version,
or has no edge in it, has core number 0 there.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from coretui.graph.simple import Graph
from coretui.measures.profile import Profile
from coretui.runtime.kernel import Array

Kind = Literal["files", "filters", "values", "periods", "edits"]
"""Where the versions come from. Intervals of a number count as periods."""
Movement = Literal["entered", "left", "rose", "fell"]
"""What a node can do between two versions: enter or leave the max core, or change core number."""
_NO_NODES = np.empty(0, np.int64)


class Version(NamedTuple):
    """One version's core numbers. It takes memory only for the nodes that have an edge in it."""

    name: str
    profile: Profile
    nodes: Array
    core: Array
    """The core numbers of `nodes`."""
    anchored: Array = _NO_NODES
    """Nodes that edits have anchored. They are not in `nodes`, since they have no core number."""

    @classmethod
    def of(cls, name: str, profile: Profile, core: Array) -> "Version":
        """Make a version from the core numbers of all nodes."""
        nodes = np.flatnonzero(core)
        return cls(name, profile, nodes, core[nodes])

    @property
    def is_plain(self) -> bool:
        """Whether it has no anchors. Otherwise its profile says nothing about fragility."""
        return not len(self.anchored)

    def all_cores(self, node_count: int) -> Array:
        """Return the core number of every node of the comparison."""
        core = np.zeros(node_count, np.int32)
        core[self.nodes] = self.core
        return core


class Step(NamedTuple):
    """The nodes that have an edge in a version or in the one before, apart from anchored ones."""

    nodes: Array
    before: Array
    after: Array
    """Their core numbers in the earlier version, and in the later one."""
    was_innermost: Array
    is_innermost: Array
    """Whether they are in the max core of the earlier version, and of the later one."""

    @classmethod
    def between(cls, earlier: Version, later: Version, node_count: int) -> "Step":
        before = earlier.all_cores(node_count)
        after = later.all_cores(node_count)
        counts = (before > 0) | (after > 0)
        counts[later.anchored] = False
        before = before[counts]
        after = after[counts]
        was_innermost = (before > 0) & (before == earlier.profile.max_core)
        is_innermost = (after > 0) & (after == later.profile.max_core)
        return cls(np.flatnonzero(counts), before, after, was_innermost, is_innermost)

    def mask(self, movement: Movement) -> Array:
        """Return which of the nodes made a movement."""
        if movement == "entered":
            return self.is_innermost & ~self.was_innermost
        if movement == "left":
            return self.was_innermost & ~self.is_innermost
        if movement == "rose":
            return self.after > self.before
        return self.after < self.before

    def movers(self, movement: Movement) -> "Step":
        """Return only the nodes that made a movement: the largest change first, then by name."""
        rows = np.flatnonzero(self.mask(movement))
        size = np.abs(self.after[rows] - self.before[rows])
        rows = rows[np.argsort(-size, kind="stable")]
        return Step(*(values[rows] for values in self))


class Change(NamedTuple):
    """How a version differs from the one before."""

    nodes: int
    """How many nodes have an edge in either version."""
    shared: int
    """How many have one in both."""
    rose: int
    fell: int
    stayed: int
    """How many nodes are in both max cores."""
    overlap: float
    """That count over the number in either max core (Jaccard). NaN if both are empty."""
    by_chance: float = np.nan
    """The mean of `rose` + `fell` when both versions' records are dealt at random, if tried."""

    @classmethod
    def of(cls, step: Step) -> "Change":
        stayed = int(np.count_nonzero(step.was_innermost & step.is_innermost))
        in_either = int(np.count_nonzero(step.was_innermost | step.is_innermost))
        return cls(
            nodes=len(step.nodes),
            shared=int(np.count_nonzero((step.before > 0) & (step.after > 0))),
            rose=int(np.count_nonzero(step.mask("rose"))),
            fell=int(np.count_nonzero(step.mask("fell"))),
            stayed=stayed,
            overlap=stayed / in_either if in_either else np.nan,
        )


class Versions(NamedTuple):
    """A comparison of versions. While it is being made, it has only the first of them."""

    kind: Kind
    graph: Graph
    """A graph with the nodes of all versions, for their names. Its edges mean nothing here."""
    planned: int
    """How many versions the finished comparison has."""
    versions: Sequence[Version] = ()
    changes: Sequence[Change] = ()
    """How each version but the first differs from the one before."""
    other_graphs: Sequence[Graph] = ()
    """The graphs that were compared with the first, if the versions are files."""
    unplaced_records: int = 0
    """How many records are in no version, because the field that splits them is empty."""
    span: tuple[str, str] | None = None
    """The first and last day with a record, if they leave the first or last period incomplete."""
    has_uneven_periods: bool = False
    """Whether the versions are ranges of a field that were cut without regard to their sizes."""
    has_order: bool = True
    """Whether the versions follow each other, as periods do. Layers and filters need not."""

    def step_to(self, row: int) -> Step:
        """Return the nodes of a version, which is not the first, and of the one before."""
        return Step.between(self.versions[row - 1], self.versions[row], self.graph.node_count)

    def with_version(self, version: Version, by_chance: float = np.nan) -> "Versions":
        """Return the comparison with one more version at its end."""
        longer = self._replace(versions=[*self.versions, version])
        if not self.versions:
            return longer
        change = Change.of(longer.step_to(len(self.versions)))._replace(by_chance=by_chance)
        return longer._replace(changes=[*self.changes, change])
