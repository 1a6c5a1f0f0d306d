"""Chooses the seeds that spread furthest, by greedy maximum coverage of random samples.

A *sample* is the set of nodes that would infect one random node, its *root*, in one random
outbreak (see `reverse.py`). A seed *covers* the samples that hold it, and the share of samples
that are covered estimates the spread. So each next seed is the node in the most uncovered samples.

Seeds are chosen in growing batches, with more samples drawn before each. A sample is dropped
as soon as it is covered, so once the hubs are chosen, samples are small and cheap.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Graph
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.streams import stream_key
from coretui.spread.reverse import Sampler, Samples, draw_samples, joined_samples
from coretui.spread.sir import Rates

MOST_ENTRIES = 8_000_000
"""The limit on the summed size of all samples held at once, which bounds the memory."""

# More samples give better seeds and take longer. Sampling stops at the first of two limits: on
# its work, and on the number of samples. Work is counted in random draws, not seconds, so that any
# machine gets the same seeds.
_MOST_WORK = 30_000_000
_SAMPLES_PER_NODE = 400
_SAMPLES_FOR_SMALL_GRAPHS = 100_000
# A batch's *effort* is its share of those limits: its share of the seeds, but at least this,
# since the first batches have a single seed each.
_LEAST_EFFORT = 0.03
# Each batch multiplies the number of seeds by this. Larger batches mean fewer passes over the
# samples, but more seeds chosen from the same ones.
_BATCH_GROWTH = 1.6

# A batch's samples are drawn in waves. The first is small, since nothing is known of their cost.
_FIRST_WAVE = 64
# A wave is at most this many times all earlier ones, whose cost is only an estimate of its own.
_MOST_WAVE_GROWTH = 7
# No further wave is drawn unless the limits allow this many times what has been drawn.
_LEAST_HEADROOM = 1.05


class _Coverage(NamedTuple):
    """The samples, indexed both ways: from a sample to its nodes, and back."""

    sample_offsets: Array
    nodes: Array
    """Sample s holds `nodes[sample_offsets[s]:sample_offsets[s + 1]]`."""
    node_offsets: Array
    samples: Array
    """Node u is in `samples[node_offsets[u]:node_offsets[u + 1]]`; see `_index_by_node`."""
    is_uncovered: Array
    """Marks the samples that hold no seed."""
    uncovered_count: Array
    """For each node, how many uncovered samples hold it."""


def greedy_seeds(graph: Graph, count: int, rates: Rates, seed: int, job: Job) -> Array:
    """Return `count` seeds in the order of their choice. `seed` seeds the random numbers."""
    sampler = Sampler(
        graph.adjacency,
        rates,
        # The simulator has another key, so the seeds are not scored on the draws that chose them.
        key=stream_key(seed, "influence"),
        roots=np.random.default_rng(seed).permutation(graph.node_count),
        is_seed=np.zeros(graph.node_count, bool),
    )
    by_degree = np.argsort(-graph.degree, kind="stable")
    chosen = np.empty(count, np.int64)
    samples = Samples(np.empty(0, np.int64), np.empty(0, np.int32))
    chosen_count = 0
    next_sample = 0
    while chosen_count < count:
        stage = f"sampling for seed {chosen_count + 1:,} of {count:,}"
        batch_end = min(count, max(chosen_count + 1, int(chosen_count * _BATCH_GROWTH)))
        effort = max(_LEAST_EFFORT, (batch_end - chosen_count) / count)
        samples, next_sample = _draw_more(sampler, samples, next_sample, effort, stage, job)
        samples = _cover(samples, by_degree, sampler.is_seed, chosen[chosen_count:batch_end])
        chosen_count = batch_end
    return chosen


def _draw_more(
    sampler: Sampler, samples: Samples, first: int, effort: float, stage: str, job: Job
) -> tuple[Samples, int]:
    """Draw the samples numbered from `first`, until this share of one of the limits is reached.

    Return the old and new samples together, and the number of the next sample to draw.
    """
    node_count = len(sampler.roots)
    most_samples = effort * max(_SAMPLES_FOR_SMALL_GRAPHS, _SAMPLES_PER_NODE * node_count)
    most_work = effort * _MOST_WORK
    most_entries = MOST_ENTRIES - len(samples.nodes)
    parts = [samples]
    drawn = entries = work = 0
    wave = max(1, min(_FIRST_WAVE, MOST_ENTRIES // node_count))
    while wave > 0:
        room = most_entries - entries
        part, part_work = draw_samples(sampler, first + drawn, wave, room, stage, job)
        parts.append(part)
        drawn += wave
        if part_work is None:
            break  # Out of room: rare, huge samples made this wave larger than expected.
        entries += len(part.nodes)
        work += part_work
        headroom = min(most_samples / drawn, most_work / work, most_entries / max(1, entries))
        if headroom <= _LEAST_HEADROOM:
            break
        wave = int(drawn * min(headroom - 1, _MOST_WAVE_GROWTH))
    return joined_samples(parts), first + drawn


def _cover(samples: Samples, preference: Array, is_seed: Array, chosen: Array) -> Samples:
    """Fill `chosen` with new seeds, mark them, and return the samples that stay uncovered.

    `preference` lists all nodes in the order that breaks ties.
    """
    sample_count_of = np.bincount(samples.nodes, minlength=len(is_seed))
    coverage = _Coverage(
        sample_offsets=np.append(0, np.cumsum(samples.sizes)),
        nodes=samples.nodes,
        node_offsets=np.append(np.cumsum(sample_count_of), len(samples.nodes)),
        samples=np.empty(len(samples.nodes), np.int32),
        is_uncovered=np.ones(len(samples.sizes), bool),
        uncovered_count=sample_count_of,
    )
    _choose_seeds(coverage, preference, is_seed, chosen)
    is_kept = coverage.is_uncovered
    return Samples(samples.sizes[is_kept], samples.nodes[np.repeat(is_kept, samples.sizes)])


@step
def _index_by_node(coverage: _Coverage) -> None:
    """Fill `samples` by a counting sort.

    Each node's offset begins at the end of its slice, and moves down to the start.
    """
    offsets = coverage.sample_offsets
    for sample in range(len(coverage.is_uncovered)):
        for node in coverage.nodes[offsets[sample] : offsets[sample + 1]]:
            coverage.node_offsets[node] -= 1
            coverage.samples[coverage.node_offsets[node]] = sample


@step
def _cover_samples_of(coverage: _Coverage, seed: int) -> None:
    """Mark the samples that hold a new seed as covered, and take them from their nodes' counts."""
    offsets = coverage.sample_offsets
    for sample in coverage.samples[coverage.node_offsets[seed] : coverage.node_offsets[seed + 1]]:
        if coverage.is_uncovered[sample]:
            coverage.is_uncovered[sample] = False
            for node in coverage.nodes[offsets[sample] : offsets[sample + 1]]:
                coverage.uncovered_count[node] -= 1


@kernel
def _choose_seeds(coverage: _Coverage, preference: Array, is_seed: Array, chosen: Array) -> None:
    """Fill `chosen`, always with the node that is in the most uncovered samples.

    Counts only go down, so one pass can take every node that still has the highest count.
    """
    _index_by_node(coverage)
    chosen_count = 0
    while chosen_count < len(chosen):
        highest = 0
        for count in coverage.uncovered_count:
            highest = count if count > highest else highest
        for node in preference:
            if coverage.uncovered_count[node] < highest or is_seed[node]:
                continue
            is_seed[node] = True
            _cover_samples_of(coverage, node)
            chosen[chosen_count] = node
            chosen_count += 1
            if chosen_count == len(chosen):
                break
