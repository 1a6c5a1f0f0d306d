"""Sets of nodes that the map can highlight. Each answer is a mask of the graph's nodes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coretui.analysis.base import Analysis, Request
from coretui.analysis.filters import nodes_where
from coretui.analysis.node import NodeRequest
from coretui.analysis.overview import CascadesRequest
from coretui.graph.names import Names
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array


@dataclass(frozen=True)
class ListedNodes(Request[Array]):
    """Asks for the nodes of a list."""

    packed: bytes
    """The nodes' numbers as bytes, so that two requests compare quickly."""

    @classmethod
    def of(cls, nodes: ArrayLike) -> "ListedNodes":
        return cls(np.asarray(nodes, np.int32).tobytes())

    @property
    def nodes(self) -> Array:
        return np.frombuffer(self.packed, np.int32)

    def answer(self, analysis: Analysis, job: Job) -> Array:
        return _mask(analysis, self.nodes)


@dataclass(frozen=True)
class NamesakesOf(Request[Array]):
    """Asks for the nodes that have the names of some nodes of another graph, such as a version."""

    listed: ListedNodes
    names: Names
    """The names of the other graph, by whose numbers `listed` goes."""

    def answer(self, analysis: Analysis, job: Job) -> Array:
        own_names = analysis.graph.names
        if own_names is self.names:
            return self.listed.answer(analysis, job)
        mask = np.zeros(analysis.graph.node_count, bool)
        for name in self.names.take(self.listed.nodes):
            job.check()
            node = own_names.find(name)
            if node is not None:
                mask[node] = True
        return mask


@dataclass(frozen=True)
class NodesWhere(Request[Array]):
    """Asks for the nodes that meet a filter."""

    where: str

    def answer(self, analysis: Analysis, job: Job) -> Array:
        return nodes_where(self.where, analysis, job)


@dataclass(frozen=True)
class CascadeAround(Request[Array]):
    """Asks who drops with a node, or else in the largest cascade that one of its edges starts."""

    name: str

    def answer(self, analysis: Analysis, job: Job) -> Array:
        found = NodeRequest(self.name, has_insertion=False).answer(analysis, job)
        return _mask(analysis, found.cascade)


@dataclass(frozen=True)
class LargeCascade(Request[Array]):
    """Asks for the nodes of one of the graph's largest cascades."""

    rank: int
    """0 is the largest. A rank past the last cascade gives no nodes."""

    def answer(self, analysis: Analysis, job: Job) -> Array:
        members = CascadesRequest().answer(analysis, job).member
        if self.rank >= len(members):
            return np.zeros(analysis.graph.node_count, bool)
        name = analysis.graph.names[members[self.rank]]
        return CascadeAround(name).answer(analysis, job)


def _mask(analysis: Analysis, nodes: Array) -> Array:
    mask = np.zeros(analysis.graph.node_count, bool)
    mask[nodes] = True
    return mask
