"""The graph as a whole: its shells, its largest cascades, and the paper's test of Core Strength."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.measures.cores import core_strength, is_vulnerable
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

_CASCADES_LISTED = 200


class Shells(NamedTuple):
    """The non-empty shells, highest first."""

    core: Array
    nodes: Array
    vulnerable: Array


class Cascades(NamedTuple):
    """Largest first."""

    size: Array
    core: Array
    edges: Array
    """How many edges would each set it off."""
    member: Array
    """One node of its corona."""


class StrengthTest(NamedTuple):
    """Of the max-core nodes that Core Strength says can lose any one edge."""

    nodes: int
    dropped: int
    """Those that one edge drops all the same."""
    edges: int
    dropping_edges: int


class Pieces(NamedTuple):
    """The connected components."""

    components: int
    largest: int
    max_core: int
    """How many nodes the max core has,"""
    outside: int
    """how many of them are not in the largest component,"""
    islands: int
    """in how many components those lie,"""
    island_nodes: int
    """and how many nodes these have."""


@dataclass(frozen=True)
class PiecesRequest(Request[Pieces]):
    def answer(self, analysis: Analysis, job: Job) -> Pieces:
        component, core = analysis.components(job), analysis.cores(job).core
        sizes, of_max_core = np.bincount(component), component[core == core.max()]
        outside = of_max_core[of_max_core > 1]
        islands = np.unique(outside)
        counts = len(of_max_core), len(outside), len(islands), int(sizes[islands].sum())
        return Pieces(len(sizes) - 1, int(sizes[1]), *counts)


@dataclass(frozen=True)
class ShellsRequest(Request[Shells]):
    def answer(self, analysis: Analysis, job: Job) -> Shells:
        cores = analysis.cores(job)
        sizes = np.bincount(cores.core)
        vulnerable = np.bincount(cores.core[is_vulnerable(cores)], minlength=len(sizes))
        present = np.flatnonzero(sizes)[::-1]
        return Shells(present, sizes[present], vulnerable[present])


@dataclass(frozen=True)
class CascadesRequest(Request[Cascades]):
    def answer(self, analysis: Analysis, job: Job) -> Cascades:
        coronas = analysis.removal(job).coronas
        chosen = np.argsort(-coronas.cascade_size, kind="stable")[:_CASCADES_LISTED]
        members = coronas.members[coronas.offsets[chosen]].astype(np.int32)
        size, edges = coronas.cascade_size[chosen], coronas.sensitive_edges[chosen]
        return Cascades(size, analysis.cores(job).core[members], edges, members)


@dataclass(frozen=True)
class StrengthTestRequest(Request[StrengthTest]):
    def answer(self, analysis: Analysis, job: Job) -> StrengthTest:
        cores = analysis.cores(job)
        tested = (cores.core == cores.core.max()) & (core_strength(cores) >= 2)
        dropping = analysis.removal(job).in_degree[tested]
        edges = int(analysis.graph.degree[tested].sum())
        return StrengthTest(
            len(dropping), int(np.count_nonzero(dropping)), edges, int(dropping.sum())
        )
