"""Answers the question: what is there to know of this graph at a glance?"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.overview import (
    Components,
    ComponentsRequest,
    StrengthTest,
    StrengthTestRequest,
)
from coretui.graph.simple import Graph
from coretui.measures.profile import Profile
from coretui.runtime.job import Job


class Worst(NamedTuple):
    """The node or edge whose loss drops the most nodes."""

    nodes: tuple[int, ...]
    """The node, or the two ends of the edge."""
    dropped: int
    ties: int
    """How many other nodes, or edges, drop just as many."""
    next_worst: int = 0
    """For a node, the most that any other node drops."""


class Facts(NamedTuple):
    """The numbers from which `report/findings.py` makes its sentences."""

    graph: Graph
    profile: Profile
    components: Components
    worst_edge: Worst | None
    """None in a graph without edges, as is `worst_node`."""
    worst_node: Worst | None
    strength_test: StrengthTest


@dataclass(frozen=True)
class FactsRequest(Request[Facts]):
    """Asks for the facts that the app's Overview and the report open with."""

    def answer(self, analysis: Analysis, job: Job) -> Facts:
        has_edges = analysis.graph.edge_count > 0
        return Facts(
            graph=analysis.graph,
            profile=analysis.profile(job),
            components=ComponentsRequest().answer(analysis, job),
            worst_edge=_worst_edge(analysis, job) if has_edges else None,
            worst_node=_worst_node(analysis, job) if has_edges else None,
            strength_test=StrengthTestRequest().answer(analysis, job),
        )


def _worst_edge(analysis: Analysis, job: Job) -> Worst:
    """Return an edge that sets off the largest cascade.

    Any edge from a member of that cascade's corona to one of its supporters will do. The neighbour
    with the highest core number is always a supporter.
    """
    core = analysis.cores(job).core
    coronas = analysis.removal(job).coronas
    corona = coronas.cascade_size.argmax()
    member = int(coronas.members[coronas.offsets[corona]])
    neighbours = analysis.graph.neighbours(member)
    supporter = int(neighbours[core[neighbours].argmax()])
    dropped = int(coronas.cascade_size[corona])
    # No edge sets off the cascades of two coronas, so these counts add up.
    edges = int(coronas.sensitive_edges[coronas.cascade_size == dropped].sum())
    return Worst((member, supporter), dropped, ties=edges - 1)


def _worst_node(analysis: Analysis, job: Job) -> Worst:
    knockout = analysis.knockout(job)
    next_worst, dropped = np.partition(knockout, -2)[-2:].tolist()
    ties = int(np.count_nonzero(knockout == dropped)) - 1
    return Worst((int(knockout.argmax()),), dropped, ties, next_worst)
