"""The insertion dependency graph and its measures, from sampled trials or from exact ones.

In that graph, a target depends on a source if a new edge between them raises the target's core
number. A trial draws some candidate edges for each node. Exact trials weigh every possible
candidate by its chance of being drawn.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.cache import kept
from coretui.analysis.settings import EXACT
from coretui.graph.simple import distinct_pairs
from coretui.measures import ego
from coretui.measures.insertion import chances, exact
from coretui.measures.strengths import inverse_mean, star
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.memory import require_memory

# All possible candidates are far too many to hold, so they are judged in batches of this size.
_PAIRS_AT_ONCE = 1 << 20
# What one dependency takes while the batches are joined and sorted.
_BYTES_PER_DEPENDENCY = 64


class _Degrees(NamedTuple):
    """Each node's degrees in the insertion dependency graph, summed over some trials."""

    in_total: Array
    out_total: Array
    trials: int


@dataclass(frozen=True)
class ExactRequest(Request["exact.ExactDegrees"]):
    """Asks for exact trials whatever is set, so that the app has them before it switches."""

    def answer(self, analysis: Analysis, job: Job) -> "exact.ExactDegrees":
        return exact_degrees(analysis, job)


@kept
def _chances(analysis: Analysis, job: Job) -> "chances.Chances":
    return chances.find_chances(analysis.graph.adjacency, analysis.candidates, job)


@kept
def exact_degrees(analysis: Analysis, job: Job) -> "exact.ExactDegrees":
    """Return each node's expected degrees in the dependency graph of one trial."""
    verdicts = analysis.verdicts(job)
    return exact.measure_exactly(analysis.graph.adjacency, verdicts, _chances(analysis, job), job)


def _degrees(analysis: Analysis, job: Job) -> _Degrees:
    trials = analysis.trials
    if trials == EXACT:
        expected = exact_degrees(analysis, job)
        return _Degrees(expected.in_mean, expected.out_mean, trials=1)
    sampled = analysis.insertion(job)
    return _Degrees(sampled.in_total, sampled.out_total, trials)


def in_strength(analysis: Analysis, job: Job) -> Array:
    """Return the column `is_id`: one over each node's mean in-degree."""
    degrees = _degrees(analysis, job)
    return inverse_mean(degrees.in_total, degrees.trials)


def out_strength(analysis: Analysis, job: Job) -> Array:
    """Return the column `is_od`: each node's mean out-degree."""
    degrees = _degrees(analysis, job)
    return degrees.out_total / degrees.trials


def neighbourhood_in_strength(analysis: Analysis, job: Job) -> Array:
    """Return the column `is_id_star`: `is_id` summed over each node and its neighbours."""
    strength = in_strength(analysis, job)
    if analysis.trials == EXACT:
        # A node that is never raised counts as n. One that is rarely raised must not outweigh it.
        strength = np.minimum(strength, analysis.graph.node_count)
    # Rounding makes equal sums tie, whatever the order of their terms.
    return np.round(star(analysis.graph.adjacency, strength, job), 6)


def neighbourhood_out_strength(analysis: Analysis, job: Job) -> Array:
    """Return the column `is_od_star`: `is_od` summed over each node and its neighbours."""
    degrees = _degrees(analysis, job)
    sums = star(analysis.graph.adjacency, degrees.out_total.astype(float), job) / degrees.trials
    if analysis.trials == EXACT:
        # Sampled totals are whole numbers and add up exactly. Expected ones need rounding to tie.
        return np.round(sums, 9)
    return sums


def ties(analysis: Analysis, node: int, job: Job) -> "ego.EdgeEffects":
    """Return the node's candidate edges that raise somebody."""
    graph = analysis.graph
    cores = analysis.cores(job)
    verdicts = analysis.verdicts(job)
    if analysis.trials != EXACT:
        return ego.sampled_insertion_effects(cores, verdicts, analysis.insertion(job), node, job)
    scratch = chances.new_near_scratch(graph.node_count)
    partners, partner_chances = chances.candidates_of(
        graph.adjacency, _chances(analysis, job), scratch, node
    )
    return ego.insertion_effects(cores, verdicts, node, partners, partner_chances, job)


def dependencies(analysis: Analysis, job: Job, pairs: Array | None = None) -> Array:
    """Return sorted (source, target) rows, among `pairs` or else the candidates of all trials."""
    if pairs is None and analysis.trials == EXACT:
        return _every_dependency(analysis, job)
    return analysis.insertion_dependencies(job, pairs)


def _every_dependency(analysis: Analysis, job: Job) -> Array:
    """Return the dependencies among all pairs that have any chance of being drawn."""
    graph = analysis.graph
    all_chances = _chances(analysis, job)
    scratch = chances.new_near_scratch(graph.node_count)
    found: list[Array] = []
    batch: list[Array] = []
    batch_size = 0
    for node in range(graph.node_count):
        partners, _ = chances.candidates_of(graph.adjacency, all_chances, scratch, node)
        partners = partners[partners > node]
        batch.append(np.column_stack((np.full(len(partners), node), partners)))
        batch_size += len(partners)
        if batch_size >= _PAIRS_AT_ONCE or node == graph.node_count - 1:
            with job.labelled(f"{100 * node // graph.node_count}% of the nodes"):
                found.append(analysis.insertion_dependencies(job, np.concatenate(batch)))
            found_count = sum(len(rows) for rows in found)
            require_memory(_BYTES_PER_DEPENDENCY * found_count, "the exact dependencies")
            batch = []
            batch_size = 0
        job.check()
    sources, targets = np.concatenate(found).T
    return distinct_pairs(sources, targets)
