"""The run-time table: the work that coronas save, the candidates tried, and our times."""

import time
from collections.abc import Callable, Iterator
from statistics import fmean

from coretui.analysis.base import Analysis
from coretui.analysis.insertion import exact_degrees
from coretui.measures.candidates import candidate_graph
from coretui.runtime.job import Job
from paper.experiment import Experiment, FactsByGraph, Findings
from paper.tallies import column_overview, percent

_REPEATS = 5
_STAGES: dict[str, Callable[[Analysis, Job], object]] = {
    "removal_ms": Analysis.removal,
    "insertion_ms": Analysis.insertion,
    "exact_insertion_ms": exact_degrees,
}


def _run(analysis: Analysis, job: Job) -> Findings:
    edges = analysis.graph.edge_count
    coronas = len(analysis.removal(job).coronas.cascade_size)
    partners = analysis.insertion(job).partners
    candidates = fmean(len(candidate_graph(partners, trial)) for trial in range(partners.shape[1]))
    times = {
        column: min(_milliseconds(stage, analysis) for _ in range(_REPEATS))
        for column, stage in _STAGES.items()
    }
    return Findings(
        {
            "nodes": analysis.graph.node_count,
            "edges": edges,
            "gain_pct": percent(edges - coronas, edges),
            "candidate_ratio": candidates / edges,
            **times,
        }
    )


def _milliseconds(stage: Callable[[Analysis, Job], object], analysis: Analysis) -> float:
    """Processor time on one thread, which other work on the machine disturbs least."""
    with_nothing_kept = Analysis(analysis.graph, analysis.settings)
    began = time.thread_time()
    stage(with_nothing_kept, Job(1))
    return 1000 * (time.thread_time() - began)


def _summarise(graphs: FactsByGraph) -> Iterator[str]:
    yield f"Processor time on one thread, best of {_REPEATS}, with core numbers, without reading."
    for column in ("gain_pct", "candidate_ratio", *_STAGES):
        yield column_overview(graphs, column)
    for column in _STAGES:
        yield f"{column}, all graphs: {sum(facts[column] for facts in graphs.values()):.0f}"


RUN_TIMES = Experiment("run_times", _run, _summarise)
