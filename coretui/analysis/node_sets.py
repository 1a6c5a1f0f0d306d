"""Sets of nodes that a picture can light up. Each answer is a mask of the graph's nodes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coretui.analysis.base import Analysis, Request
from coretui.analysis.filters import node_sieve
from coretui.analysis.node import NodeRequest
from coretui.analysis.overview import CascadesRequest
from coretui.graph.filter_syntax import parse_filter
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array


@dataclass(frozen=True)
class ListedNodes(Request[Array]):
    packed: bytes
    """Their numbers, in a form that compares quickly."""

    @classmethod
    def of(cls, nodes: ArrayLike) -> "ListedNodes":
        return cls(np.asarray(nodes, np.int32).tobytes())

    def answer(self, analysis: Analysis, job: Job) -> Array:
        return _mask(analysis, np.frombuffer(self.packed, np.int32))


@dataclass(frozen=True)
class NodesWhere(Request[Array]):
    where: str

    def answer(self, analysis: Analysis, job: Job) -> Array:
        return node_sieve(analysis, job).passing(parse_filter(self.where))


@dataclass(frozen=True)
class CascadeAround(Request[Array]):
    """The nodes that drop with this one, or in the largest cascade that one of its edges starts."""

    name: str

    def answer(self, analysis: Analysis, job: Job) -> Array:
        found = NodeRequest(self.name, has_insertion=False).answer(analysis, job)
        return _mask(analysis, found.fallen)


@dataclass(frozen=True)
class LargeCascade(Request[Array]):
    rank: int
    """0 for the largest. Past the last, nobody."""

    def answer(self, analysis: Analysis, job: Job) -> Array:
        member = CascadesRequest().answer(analysis, job).member[self.rank : self.rank + 1]
        if not len(member):
            return _mask(analysis, member)
        return CascadeAround(analysis.graph.names[member[0]]).answer(analysis, job)


def _mask(analysis: Analysis, nodes: Array) -> Array:
    mask = np.zeros(analysis.graph.node_count, bool)
    mask[nodes] = True
    return mask
