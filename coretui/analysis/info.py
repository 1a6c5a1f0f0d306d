"""What was read, and how large is each shell?"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.overview import Pieces, PiecesRequest
from coretui.graph.simple import Graph
from coretui.measures.removal import find_coronas
from coretui.runtime.job import Job


class Info(NamedTuple):
    graph: Graph
    shells: dict[int, int]
    """The size of each that is not empty, lowest first."""
    coronas: int
    pieces: Pieces


@dataclass(frozen=True)
class InfoRequest(Request[Info]):
    def answer(self, analysis: Analysis, job: Job) -> Info:
        graph, cores = analysis.graph, analysis.cores(job)
        shells = {core: size for core, size in enumerate(np.bincount(cores.core).tolist()) if size}
        return Info(
            graph,
            shells,
            len(find_coronas(graph.adjacency, cores).cascade_size),
            PiecesRequest().answer(analysis, job),
        )
