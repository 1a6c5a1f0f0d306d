"""Counts how often one of a node's own edges drops it, though its Core Strength says it takes more.

A node *drops* when its core number falls. Its *supporters* are its neighbours with a core number
at least its own. A node of Core Strength 2 or more has a supporter to spare, so it should survive
the loss of any one edge. But that loss can set off a cascade that takes other supporters too.
"""

from collections.abc import Iterator

import numpy as np

from coretui.analysis.base import Analysis
from coretui.measures.cores import core_strength
from coretui.report.chart import Curves
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from paper.experiment import Experiment, Facts, FactsByGraph, Findings
from paper.tallies import column_overview, percent, tally

# The test is made twice: on the nodes of the highest core, and on the nodes of all cores.
_SCOPES = ("top_core", "all_cores")
# The figure has a point for each of these Core Strengths.
_STRENGTHS_DRAWN = np.arange(2, 11)


def _run(analysis: Analysis, job: Job) -> Findings:
    """Find, in each scope, the share of strong nodes that one edge drops, and of such edges."""
    cores = analysis.cores(job)
    degree = analysis.graph.degree
    strength = core_strength(cores)
    # This counts, for each node, its own edges whose removal alone drops it.
    fatal_edges = analysis.removal(job).in_degree

    def fatal_percent(nodes: Array, edges_tried: Array) -> float:
        """Return the percent of tried edges that are fatal, over the nodes of a mask."""
        return percent(int(fatal_edges[nodes].sum()), int(edges_tried[nodes].sum()))

    is_strong = strength >= 2
    in_top_core = cores.core == cores.core.max()
    nodes_by_scope = {"top_core": is_strong & in_top_core, "all_cores": is_strong}
    facts: Facts = {}
    lines = {}
    for scope, nodes in nodes_by_scope.items():
        node_count = int(nodes.sum())
        dropped_count = int(np.count_nonzero(fatal_edges[nodes]))
        facts[f"{scope}_nodes"] = node_count
        facts[f"{scope}_nodes_dropped_pct"] = percent(dropped_count, node_count)
        # The paper does not say whether it tries edges to lower shells, which never drop the node.
        # So we give the share both of all edges and of the edges to supporters.
        facts[f"{scope}_removals_pct"] = fatal_percent(nodes, degree)
        facts[f"{scope}_supporter_removals_pct"] = fatal_percent(nodes, cores.support)
        groups = [nodes & (strength == value) for value in _STRENGTHS_DRAWN]
        lines[scope] = np.array([fatal_percent(group, cores.support) for group in groups])
    curves = Curves(_STRENGTHS_DRAWN, lines, "Core Strength", "supporter edges that drop it (%)")
    return Findings(facts, curves)


def _summarise(graphs: FactsByGraph) -> Iterator[str]:
    """Yield, for each scope, on which graphs Core Strength fails and how often."""
    yield "Nodes of Core Strength 2 or more lose each of their edges in turn."
    for scope in _SCOPES:
        yield _tally_failures(graphs, scope)
        for share in ("removals", "supporter_removals", "nodes_dropped"):
            yield column_overview(graphs, f"{scope}_{share}_pct")


def _tally_failures(graphs: FactsByGraph, scope: str) -> str:
    """Return a line that counts the graphs on which one edge drops some strong node."""
    claim = f"one edge drops such a node, in {scope}"
    return tally(claim, graphs, lambda facts: facts[f"{scope}_removals_pct"] > 0)


CORE_STRENGTH = Experiment("core_strength", _run, _summarise)
