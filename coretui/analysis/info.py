"""Answers the question: what was read, and how large is each shell?"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.overview import Components, ComponentsRequest
from coretui.graph.simple import Graph
from coretui.measures.removal import find_coronas
from coretui.runtime.job import Job


class Info(NamedTuple):
    """A graph's basic counts."""

    graph: Graph
    shells: dict[int, int]
    """How many nodes have each core number that occurs, lowest first."""
    coronas: int
    """How many connected groups of vulnerable nodes with one core number there are."""
    components: Components


@dataclass(frozen=True)
class InfoRequest(Request[Info]):
    """Asks for the counts that need little more than the core numbers."""

    command_name = "info"
    command_settings = ()

    def answer(self, analysis: Analysis, job: Job) -> Info:
        graph = analysis.graph
        cores = analysis.cores(job)
        sizes = np.bincount(cores.core).tolist()
        shells = {core: size for core, size in enumerate(sizes) if size}
        coronas = find_coronas(graph.adjacency, cores)
        return Info(
            graph, shells, len(coronas.cascade_size), ComponentsRequest().answer(analysis, job)
        )
