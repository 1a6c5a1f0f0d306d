"""How often one of a node's own edges drops it, though its Core Strength says it takes more."""

from collections.abc import Iterator

import numpy as np

from coretui.analysis.base import Analysis
from coretui.measures.cores import core_strength
from coretui.report.chart import Curves
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from paper.experiment import Experiment, Facts, FactsByGraph, Findings
from paper.tallies import column_overview, percent, tally

_SCOPES = ("top_core", "all_cores")
_STRENGTHS_DRAWN = np.arange(2, 11)


def _run(analysis: Analysis, job: Job) -> Findings:
    cores, degree = analysis.cores(job), analysis.graph.degree
    strength, fatal_edges = core_strength(cores), analysis.removal(job).in_degree

    def fatal_percent(nodes: Array, edges: Array) -> float:
        return percent(int(fatal_edges[nodes].sum()), int(edges[nodes].sum()))

    is_strong = strength >= 2
    tested = is_strong & (cores.core == cores.core.max()), is_strong
    facts: Facts = {}
    lines = {}
    for scope, nodes in zip(_SCOPES, tested, strict=True):
        total = int(nodes.sum())
        facts[f"{scope}_nodes"] = total
        facts[f"{scope}_nodes_dropped_pct"] = percent(int((fatal_edges[nodes] > 0).sum()), total)
        facts[f"{scope}_removals_pct"] = fatal_percent(nodes, degree)
        # The paper does not say whether it tries edges to lower shells, which never drop the node.
        facts[f"{scope}_supporter_removals_pct"] = fatal_percent(nodes, cores.support)
        lines[scope] = np.array(
            [fatal_percent(nodes & (strength == each), cores.support) for each in _STRENGTHS_DRAWN]
        )
    curves = Curves(_STRENGTHS_DRAWN, lines, "Core Strength", "supporter edges that drop it (%)")
    return Findings(facts, curves)


def _summarise(graphs: FactsByGraph) -> Iterator[str]:
    yield "Nodes of Core Strength 2 or more lose each of their edges in turn."
    for scope in _SCOPES:
        yield _failures(graphs, scope)
        for figure in ("removals", "supporter_removals", "nodes_dropped"):
            yield column_overview(graphs, f"{scope}_{figure}_pct")


def _failures(graphs: FactsByGraph, scope: str) -> str:
    claim = f"one edge drops such a node, in {scope}"
    return tally(claim, graphs, lambda facts: facts[f"{scope}_removals_pct"] > 0)


CORE_STRENGTH = Experiment("core_strength", _run, _summarise)
