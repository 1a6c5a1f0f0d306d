"""What would these edits change?"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.lists import read_edits
from coretui.analysis.subgraph import Subgraph, with_measures
from coretui.graph.simple import Graph
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.whatif.edits import Edit, EditList, Trace, applied_graph, edited_graph, replay
from coretui.whatif.maintenance import has_core


class ShellShift(NamedTuple):
    """The shells that gained or lost nodes, highest first."""

    core: Array
    before: Array
    after: Array


class Changes(NamedTuple):
    """The nodes whose core number differs: the highest first, then by name."""

    nodes: Array
    before: Array
    after: Array
    """GONE or ANCHORED for such a node."""
    shells: ShellShift


@dataclass(frozen=True)
class WhatIfRequest(Request[Trace]):
    """The edits of all three fields, in their order. One that is not possible refuses all."""

    earlier: tuple[Edit, ...] = ()
    file: str | None = None
    named: tuple[tuple[str, ...], ...] = ()
    """Each an action, and the names of its node or of its edge's ends."""

    @property
    def inputs(self) -> tuple[str, ...]:
        return () if self.file is None else (self.file,)

    def answer(self, analysis: Analysis, job: Job) -> Trace:
        graph, edits = analysis.graph, list(self.earlier)
        if self.file is not None:
            edits = read_edits(self.file, graph, job, edits)
        checked = EditList(graph, edits)
        for action, *names in self.named:
            checked.add(action, *map(graph.node, names))
        return replay(graph, analysis.cores(job), checked.edits, job)


@dataclass(frozen=True)
class EditedGraphRequest(Request[Graph]):
    edits: Sequence[Edit]

    def answer(self, analysis: Analysis, job: Job) -> Graph:
        return applied_graph(analysis.graph, self.edits)


@dataclass(frozen=True)
class SavedGraphRequest(Request[Subgraph]):
    """The edited graph, with its core numbers."""

    edits: Sequence[Edit]

    def answer(self, analysis: Analysis, job: Job) -> Subgraph:
        after = analysis.with_graph(applied_graph(analysis.graph, self.edits))
        return with_measures(after, job, after.graph.edges(), directed=False, columns=("core",))


def edited(analysis: Analysis, edits: Sequence[Edit]) -> Analysis:
    """With the same node numbers, for planning on."""
    return analysis.with_graph(edited_graph(analysis.graph, edits)) if edits else analysis


def changes_after(trace: Trace, steps: int | None = None) -> Changes:
    """After so many of the edits, or all."""
    before, after = trace.before, trace.core_after(len(trace) if steps is None else steps)
    nodes = np.flatnonzero(before != after)
    nodes = nodes[np.argsort(-before[nodes], kind="stable")]
    shells = np.union1d(before[nodes], after[nodes][has_core(after[nodes])])[::-1]
    size = int(shells.max(initial=0)) + 1
    sizes = (np.bincount(core, minlength=size)[shells] for core in (before, after[has_core(after)]))
    return Changes(nodes, before[nodes], after[nodes], ShellShift(shells, *sizes))
