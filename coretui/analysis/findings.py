"""What is there to know of this graph at a glance?"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.overview import Pieces, PiecesRequest, StrengthTest, StrengthTestRequest
from coretui.graph.simple import Graph
from coretui.measures.cores import is_vulnerable
from coretui.runtime.job import Job


class Worst(NamedTuple):
    nodes: tuple[int, ...]
    """The node, or the ends of the edge."""
    dropped: int


class Facts(NamedTuple):
    graph: Graph
    max_core: int
    pieces: Pieces
    vulnerable: int
    worst_edge: Worst | None
    worst_node: Worst | None
    strength_test: StrengthTest


@dataclass(frozen=True)
class FactsRequest(Request[Facts]):
    def answer(self, analysis: Analysis, job: Job) -> Facts:
        graph, cores, coronas = analysis.graph, analysis.cores(job), analysis.removal(job).coronas
        edge = node = None
        if len(coronas.cascade_size):
            corona = coronas.cascade_size.argmax()
            member = int(coronas.members[coronas.offsets[corona]])
            others = graph.neighbours(member)
            ends = member, int(others[cores.core[others].argmax()])
            edge = Worst(ends, int(coronas.cascade_size[corona]))
            knockout = analysis.knockout(job)
            node = Worst((int(knockout.argmax()),), int(knockout.max()))
        return Facts(
            graph,
            int(cores.core.max()),
            PiecesRequest().answer(analysis, job),
            int(np.count_nonzero(is_vulnerable(cores))),
            edge,
            node,
            StrengthTestRequest().answer(analysis, job),
        )
