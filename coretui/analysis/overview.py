"""Describes the graph as a whole: its shells, components and largest cascades.

It also runs the paper's test of Core Strength.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.measures.cores import core_strength, is_vulnerable
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

# A large graph has thousands of tiny cascades, which nobody would scroll through.
_CASCADES_LISTED = 200
_LARGEST_COMPONENT = 1


class Shells(NamedTuple):
    """The shells that have nodes, highest first. A shell is all nodes of one core number."""

    core: Array
    nodes: Array
    """How many nodes each shell has."""
    vulnerable: Array
    """How many of them have no support to spare."""


class Cascades(NamedTuple):
    """The cascades that single edges can set off, largest first."""

    size: Array
    """How many nodes drop."""
    core: Array
    """Their core number before they drop."""
    edges: Array
    """How many edges would each set it off."""
    member: Array
    """One node of the corona where it starts."""


class StrengthTest(NamedTuple):
    """A test of the max-core nodes that, by their Core Strength, can lose any one edge."""

    nodes: int
    """How many such nodes there are."""
    dropped: int
    """How many of them one of their edges drops all the same."""
    edges: int
    """The sum of their degrees."""
    dropping_edges: int
    """How many of those edges drop the node."""


class Components(NamedTuple):
    """The connected components, and where the max core lies. An island is any but the largest."""

    total: int
    """How many components there are. Each node without edges is one."""
    without_edges: int
    """How many nodes have no edge."""
    largest: int
    """How many nodes the largest component has."""
    max_core: int
    """How many nodes the max core has."""
    outside: int
    """How many of the max core's nodes lie on islands."""
    islands: int
    """How many islands hold some of the max core."""
    island_nodes: int
    """How many nodes those islands have in all."""


@dataclass(frozen=True)
class ComponentsRequest(Request[Components]):
    """Asks how many components there are, and whether the max core lies in the largest."""

    def answer(self, analysis: Analysis, job: Job) -> Components:
        component = analysis.components(job)
        core = analysis.cores(job).core
        sizes = np.bincount(component)
        of_max_core = component[core == core.max()]
        outside = of_max_core[of_max_core != _LARGEST_COMPONENT]
        islands = np.unique(outside)
        return Components(
            total=len(sizes) - 1,  # They are numbered from 1.
            without_edges=int(np.count_nonzero(core == 0)),
            largest=int(sizes[_LARGEST_COMPONENT]),
            max_core=len(of_max_core),
            outside=len(outside),
            islands=len(islands),
            island_nodes=int(sizes[islands].sum()),
        )


@dataclass(frozen=True)
class ShellsRequest(Request[Shells]):
    """Asks how many nodes each shell has, and how many of them are vulnerable."""

    def answer(self, analysis: Analysis, job: Job) -> Shells:
        cores = analysis.cores(job)
        sizes = np.bincount(cores.core)
        vulnerable = np.bincount(cores.core[is_vulnerable(cores)], minlength=len(sizes))
        present = np.flatnonzero(sizes)[::-1]
        return Shells(present, sizes[present], vulnerable[present])


@dataclass(frozen=True)
class CascadesRequest(Request[Cascades]):
    """Asks for the largest cascades that the loss of one edge can set off."""

    def answer(self, analysis: Analysis, job: Job) -> Cascades:
        coronas = analysis.removal(job).coronas
        largest = np.argsort(-coronas.cascade_size, kind="stable")[:_CASCADES_LISTED]
        members = coronas.members[coronas.offsets[largest]].astype(np.int32)
        return Cascades(
            size=coronas.cascade_size[largest],
            core=analysis.cores(job).core[members],
            edges=coronas.sensitive_edges[largest],
            member=members,
        )


@dataclass(frozen=True)
class StrengthTestRequest(Request[StrengthTest]):
    """Asks how often one edge drops a max-core node whose Core Strength is 2 or more."""

    def answer(self, analysis: Analysis, job: Job) -> StrengthTest:
        cores = analysis.cores(job)
        is_tested = (cores.core == cores.core.max()) & (core_strength(cores) >= 2)
        dropping_edges = analysis.removal(job).in_degree[is_tested]
        return StrengthTest(
            nodes=len(dropping_edges),
            dropped=int(np.count_nonzero(dropping_edges)),
            edges=int(analysis.graph.degree[is_tested].sum()),
            dropping_edges=int(dropping_edges.sum()),
        )
