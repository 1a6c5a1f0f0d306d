"""The insertion dependency graphs, from sampled trials or from exact ones."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.cache import kept
from coretui.analysis.settings import EXACT
from coretui.graph.simple import distinct_pairs
from coretui.measures.chances import Chances, candidates_of, find_chances, new_around
from coretui.measures.ego import Ties, insertion_ties, ties_by_chance
from coretui.measures.exact_insertion import ExactDegrees, measure_exactly
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.memory import require_memory

_PAIRS_AT_ONCE = 1 << 20
_BYTES_PER_ARC = 64


class Degrees(NamedTuple):
    """Per node, summed over so many trials."""

    in_total: Array
    out_total: Array
    trials: int


@dataclass(frozen=True)
class ExactRequest(Request[ExactDegrees]):
    """Whatever trials are set, so that a front end can have them ready before it switches."""

    def answer(self, analysis: Analysis, job: Job) -> ExactDegrees:
        return exact_degrees(analysis, job)


@kept
def _chances(analysis: Analysis, job: Job) -> Chances:
    return find_chances(analysis.graph.adjacency, analysis.candidates, job)


@kept
def exact_degrees(analysis: Analysis, job: Job) -> ExactDegrees:
    adjacency, lifts = analysis.graph.adjacency, analysis.lifts(job)
    return measure_exactly(adjacency, lifts, _chances(analysis, job), job)


def degrees(analysis: Analysis, job: Job) -> Degrees:
    if (trials := analysis.trials) == EXACT:
        return Degrees(*exact_degrees(analysis, job)[:2], 1)
    sampled = analysis.insertion(job)
    return Degrees(sampled.in_total, sampled.out_total, trials)


def ties(analysis: Analysis, node: int, job: Job) -> Ties:
    """The node's candidates with which somebody rises."""
    graph, cores, lifts = analysis.graph, analysis.cores(job), analysis.lifts(job)
    if analysis.trials != EXACT:
        return insertion_ties(cores, lifts, analysis.insertion(job), node, job)
    chances, around = _chances(analysis, job), new_around(graph.node_count)
    return ties_by_chance(
        cores, lifts, node, *candidates_of(graph.adjacency, chances, around, node), job
    )


def dependencies(analysis: Analysis, job: Job, pairs: Array | None = None) -> Array:
    """Sorted (source, target) rows, among `pairs` or else the candidates of all trials."""
    if pairs is None and analysis.trials == EXACT:
        return _every_dependency(analysis, job)
    return analysis.insertion_dependencies(job, pairs)


def _every_dependency(analysis: Analysis, job: Job) -> Array:
    """Among all pairs that have any chance to be drawn."""
    graph, chances = analysis.graph, _chances(analysis, job)
    around, arcs, waiting, size = new_around(graph.node_count), [], [], 0
    for node in range(graph.node_count):
        others = candidates_of(graph.adjacency, chances, around, node)[0]
        others = others[others > node]
        waiting.append(np.column_stack((np.full(len(others), node), others)))
        if (size := size + len(others)) >= _PAIRS_AT_ONCE or node == graph.node_count - 1:
            with job.labelled(f"{100 * node // graph.node_count}% of the nodes"):
                arcs.append(dependencies(analysis, job, np.concatenate(waiting)))
            require_memory(_BYTES_PER_ARC * sum(map(len, arcs)), "the exact dependencies")
            waiting, size = [], 0
        job.check()
    return distinct_pairs(*np.concatenate(arcs).T)
