"""Reproduces the paper's table of run times, and of the work that its algorithms do.

A *corona* is a connected set of nodes of one shell that have no support to spare. One removal for
each corona stands for the removal of every edge, and the *gain* is the share of removals saved.
The *candidate ratio* is the number of insertions that one trial tries, for each edge of the graph.
"""

import time
from collections.abc import Callable, Iterator
from statistics import fmean

from coretui.analysis.base import Analysis
from coretui.analysis.insertion import exact_degrees
from coretui.measures.candidates import candidate_graph
from coretui.runtime.job import Job
from paper.experiment import Experiment, Facts, FactsByGraph, Findings
from paper.tallies import column_overview, percent

# Each time is the best of this many, to leave out compiling and disturbances.
_REPEATS = 5
# These are the computations that are timed, by the name of their column.
_STAGES: dict[str, Callable[[Analysis, Job], object]] = {
    "removal_ms": Analysis.removal,
    "insertion_ms": Analysis.insertion,
    "exact_insertion_ms": exact_degrees,
}


def _run(analysis: Analysis, job: Job) -> Findings:
    """Find the graph's size, its gain, its candidate ratio, and the time of each stage."""
    edge_count = analysis.graph.edge_count
    corona_count = len(analysis.removal(job).coronas.cascade_size)
    partners = analysis.insertion(job).partners
    trial_count = partners.shape[1]
    candidate_counts = [len(candidate_graph(partners, trial)) for trial in range(trial_count)]
    facts: Facts = {
        "nodes": analysis.graph.node_count,
        "edges": edge_count,
        "gain_pct": percent(edge_count - corona_count, edge_count),
        "candidate_ratio": fmean(candidate_counts) / edge_count,
    }
    for column, stage in _STAGES.items():
        facts[column] = min(_milliseconds(stage, analysis) for _ in range(_REPEATS))
    return Findings(facts)


def _milliseconds(stage: Callable[[Analysis, Job], object], analysis: Analysis) -> float:
    """Return the processor time of a stage on one thread, with nothing cached.

    Other work on the machine disturbs processor time less than it does the clock.
    """
    uncached = Analysis(analysis.graph, analysis.settings)
    began = time.thread_time()
    stage(uncached, Job(1))
    return 1000 * (time.thread_time() - began)


def _summarise(graphs: FactsByGraph) -> Iterator[str]:
    """Yield an overview of each column, then each stage's total time over all graphs."""
    yield f"Processor time on one thread, best of {_REPEATS}, with core numbers, without reading."
    for column in ("gain_pct", "candidate_ratio", *_STAGES):
        yield column_overview(graphs, column)
    for column in _STAGES:
        total = sum(facts[column] for facts in graphs.values())
        yield f"{column}, all graphs: {total:.0f}"


RUN_TIMES = Experiment("run_times", _run, _summarise)
