"""Answers the question: what would these edits change?"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.command import Command, can_be_flags, spell_edits
from coretui.analysis.lists import NodeList, read_edits
from coretui.analysis.subgraph import Subgraph, with_measures
from coretui.graph.simple import Graph
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.mentions import flag_of
from coretui.whatif.edits import Edit, EditList, Trace, applied_graph, edited_graph, replay
from coretui.whatif.maintenance import has_core


class ShellShift(NamedTuple):
    """The shells that gained or lost nodes, highest first, with their sizes before and after."""

    core: Array
    before: Array
    after: Array


class Changes(NamedTuple):
    """The nodes whose core number differs after edits: the highest first, then by name."""

    nodes: Array
    before: Array
    after: Array
    """The new core numbers; GONE for a removed node, and ANCHORED for an anchored one."""
    shells: ShellShift


@dataclass(frozen=True)
class WhatIfRequest(Request[Trace]):
    """Asks how the core numbers change, edit by edit.

    The edits of the four fields are made in that order. One impossible edit refuses them all.
    """

    earlier: tuple[Edit, ...] = ()
    file: str | None = None
    named: tuple[tuple[str, ...], ...] = ()
    """Each is an action, and then the name of its node or those of its edge's ends."""
    lists: tuple[NodeList, ...] = ()

    @property
    def inputs(self) -> tuple[str, ...]:
        paths = tuple(each.path for each in self.lists)
        return paths if self.file is None else (self.file, *paths)

    def command(self, graph: Graph) -> Command:
        if self == WhatIfRequest(self.earlier) and not can_be_flags(self.earlier, graph):
            return Command("whatif", settings=(), edit_list=self.earlier)
        words = spell_edits(self.earlier, graph)
        if self.file is not None:
            words += ["--edits", self.file]
        for action, *names in self.named:
            words += [flag_of(action), *names]
        for each in self.lists:
            words += [each.flag, each.path]
        return Command("whatif", words, settings=())

    def all_edits_after(
        self, first: tuple[Edit, ...], analysis: Analysis, job: Job
    ) -> tuple[Edit, ...]:
        """Return the edits `first` and then this request's own, with its lists read."""
        request = replace(self, earlier=(*first, *self.earlier))
        return tuple(request.answer(analysis, job).edits)

    def answer(self, analysis: Analysis, job: Job) -> Trace:
        graph = analysis.graph
        edits = list(self.earlier)
        if self.file is not None:
            edits = read_edits(self.file, graph, job, edits)
        checked = EditList(graph, edits)
        for action, *names in self.named:
            nodes = [graph.node(name) for name in names]
            checked.add(action, *nodes)
        for each in self.lists:
            each.add_to(checked, job)
        return replay(graph, analysis.cores(job), checked.edits, job)


@dataclass(frozen=True)
class EditedGraphRequest(Request[Graph]):
    """Asks for the graph that some edits leave, without its removed nodes."""

    edits: Sequence[Edit]

    def answer(self, analysis: Analysis, job: Job) -> Graph:
        return applied_graph(analysis.graph, self.edits)


@dataclass(frozen=True)
class SavedGraphRequest(Request[Subgraph]):
    """Asks for the edited graph with its core numbers, as it is saved to a file."""

    edits: Sequence[Edit]

    def answer(self, analysis: Analysis, job: Job) -> Subgraph:
        after = analysis.with_graph(applied_graph(analysis.graph, self.edits))
        return with_measures(after, job, after.graph.edges(), directed=False, columns=("core",))


def edited(analysis: Analysis, edits: Sequence[Edit]) -> Analysis:
    """Return the measures of the edited graph. Nodes keep their numbers, so plans can go on."""
    if not edits:
        return analysis
    return analysis.with_graph(edited_graph(analysis.graph, edits))


def changes_after(trace: Trace, steps: int | None = None) -> Changes:
    """Return what has changed after so many of a trace's edits, or after all."""
    if steps is None:
        steps = len(trace)
    before = trace.before
    after = trace.core_after(steps)
    nodes = np.flatnonzero(before != after)
    nodes = nodes[np.argsort(-before[nodes], kind="stable")]
    return Changes(nodes, before[nodes], after[nodes], _shell_shift(before, after, nodes))


def _shell_shift(before: Array, after: Array, changed: Array) -> ShellShift:
    """Return the sizes of the shells that the changed nodes left or entered."""
    entered = after[changed]
    entered = entered[has_core(entered)]
    shells = np.union1d(before[changed], entered)[::-1]
    length = int(shells.max(initial=0)) + 1
    sizes_before = np.bincount(before, minlength=length)
    sizes_after = np.bincount(after[has_core(after)], minlength=length)
    return ShellShift(shells, sizes_before[shells], sizes_after[shells])
