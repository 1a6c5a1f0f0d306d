"""How few edges would drop a node?"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.graph.simple import Graph
from coretui.measures.collapse import Collapse
from coretui.measures.cores import core_strength
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array


class Collapses(NamedTuple):
    """The arrays have a row for each of `found.nodes`."""

    graph: Graph
    found: Collapse
    core: Array
    core_strength: Array


@dataclass(frozen=True)
class CollapseRequest(Request[Collapses]):
    names: tuple[str, ...] = ()
    """With none, every node."""

    def answer(self, analysis: Analysis, job: Job) -> Collapses:
        graph, nodes = analysis.graph, np.array([*map(analysis.graph.node, self.names)])
        found = analysis.collapse_of(job, nodes) if self.names else analysis.collapse(job)
        cores = analysis.cores(job)
        return Collapses(graph, found, cores.core[found.nodes], core_strength(cores)[found.nodes])
