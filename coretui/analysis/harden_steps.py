"""Answers the app's questions on a hardening plan, through which a user moves edge by edge."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.command import Command
from coretui.analysis.harden import Hardening, HardenRequest, Sturdiness, sturdiness_of
from coretui.analysis.whatif import Changes, ShellShift, WhatIfRequest, edited
from coretui.graph.simple import Graph
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.whatif.edits import Edit, Trace


class ListedHardening(NamedTuple):
    """A hardening plan, listed after the edits that it follows."""

    request: "ListedHardeningRequest"
    hardening: Hardening
    trace: Trace
    """The earlier edits and then the plan's."""

    def first(self, steps: int) -> "ListedHardening":
        """Return the plan cut off after so many edits of its trace, which include all earlier ones.

        Its `hardening.after` is still that of the whole plan. `GainRequest` measures a part.
        """
        whole = self.hardening
        kept = steps - len(whole.request.after)
        part = whole._replace(edits=whole.edits[:kept], exposures=whole.exposures[: kept + 1])
        return ListedHardening(self.request, part, self.trace.first(steps))


@dataclass(frozen=True)
class ListedHardeningRequest(Request[ListedHardening]):
    """Asks for a hardening plan, and for the trace of all edits up to its last."""

    plan: HardenRequest

    @property
    def budget(self) -> int:
        return self.plan.insert

    def command(self, graph: Graph) -> Command:
        return self.plan.command(graph)

    def answer(self, analysis: Analysis, job: Job) -> ListedHardening:
        hardening = self.plan.answer(analysis, job)
        trace = WhatIfRequest((*self.plan.after, *hardening.edits)).answer(analysis, job)
        return ListedHardening(self, hardening, trace)


class Gain(NamedTuple):
    """What some of a plan's edges achieve."""

    sturdiness: Sturdiness
    changes: Changes
    """The counted nodes whose exposure falls, by most first, and the exposure of their shells."""


@dataclass(frozen=True)
class GainRequest(Request[Gain]):
    """Asks how sturdy the graph is with some of a plan's edges, and which nodes gain by them."""

    plan: HardenRequest
    edits: tuple[Edit, ...]

    @classmethod
    def of(cls, hardening: Hardening) -> "GainRequest":
        """Return the request for all edges that a plan lists."""
        return cls(hardening.request, tuple(hardening.edits))

    def answer(self, analysis: Analysis, job: Job) -> Gain:
        current = edited(analysis, self.plan.after)
        hardened = edited(current, self.edits)
        is_counted = self.plan.counted_nodes(current, job)
        before = np.where(is_counted, current.removal(job).exposure, 0).astype(np.int64)
        after = np.where(is_counted, hardened.removal(job).exposure, 0).astype(np.int64)
        changes = _exposure_changes(before, after, current.cores(job).core)
        return Gain(sturdiness_of(hardened, is_counted, job), changes)


def _exposure_changes(before: Array, after: Array, core: Array) -> Changes:
    nodes = np.flatnonzero(before != after)
    nodes = nodes[np.argsort(after[nodes] - before[nodes], kind="stable")]
    shells = np.unique(core[nodes])[::-1]
    shells_before = np.bincount(core, before).astype(np.int64)
    shells_after = np.bincount(core, after).astype(np.int64)
    shift = ShellShift(shells, shells_before[shells], shells_after[shells])
    return Changes(nodes, before[nodes], after[nodes], shift)
