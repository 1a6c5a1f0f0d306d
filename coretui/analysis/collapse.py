"""Answers the question: how few edges would drop a node?"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.graph.simple import Graph
from coretui.measures.collapse import Collapse
from coretui.measures.cores import core_strength
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.options import option


class Collapses(NamedTuple):
    """The edges that drop some nodes. The arrays have a row for each of `found.nodes`."""

    graph: Graph
    found: Collapse
    core: Array
    core_strength: Array


@dataclass(frozen=True)
class CollapseRequest(Request[Collapses]):
    """Asks for the fewest edges, anywhere in the graph, whose removal drops each named node."""

    command_name = "collapse"
    command_settings = ()

    names: tuple[str, ...] = option(
        (), "The nodes; all if none is named.", metavar="[NAME]...", is_argument=True
    )

    def answer(self, analysis: Analysis, job: Job) -> Collapses:
        graph = analysis.graph
        if self.names:
            nodes = np.array([graph.node(name) for name in self.names])
            found = analysis.collapse_of(job, nodes)
        else:
            found = analysis.collapse(job)
        cores = analysis.cores(job)
        return Collapses(graph, found, cores.core[found.nodes], core_strength(cores)[found.nodes])
