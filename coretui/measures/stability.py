"""Measures how well core numbers survive noise, for each node and for the graph as a whole.

Each *run* computes the core numbers of one noisy copy of the graph, and compares them with the
original ones.
"""

import threading
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency, Graph
from coretui.measures.correlation import kendall_tau_b
from coretui.measures.noise import NoisyCopies
from coretui.measures.noise_level import Noise
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

# Resilience compares the ranking of this share of the nodes, those with the highest core numbers.
_TOP_SHARE = 0.5
# The levels of noise on the resilience curve, as shares of the edges.
CURVE_LEVELS = (0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5)
# The most runs at each level. More would give a smoother curve, and take longer.
_CURVE_RUNS = 10


class Resilience(NamedTuple):
    """Figures for the whole graph, as means over the runs at one level of noise."""

    noise: Noise
    tau: float
    """Kendall's tau-b of the top nodes' core numbers (Laishram et al., 2018). May be NaN."""
    undefined_runs: int
    """How many runs `tau` leaves out, because the top nodes all had one core number."""
    max_core_kept: float
    """The share of the max core's nodes that are in the noisy graph's max core."""
    added: int
    """How many pairs each run added."""


class Stability(NamedTuple):
    """What the runs did to the core numbers. Each array has one entry per node."""

    kept: Array
    """The share of the runs in which the node kept its core number."""
    dropped: Array
    """The share of the runs in which its core number was lower."""
    mean_core: Array
    low: Array
    """The 5th percentile: the least core number that 5% of the runs do not exceed."""
    high: Array
    """The 95th percentile."""
    resilience: Resilience
    """The figures for the whole graph, from the same runs."""


class _Histograms:
    """Counts for each node how many runs gave it each core number.

    The histograms lie end to end in one array. Each has a bin for every core number from 0 to the
    highest that its node has had, so the size does not depend on the number of runs.
    """

    def __init__(self, core: Array) -> None:
        self._widths = core.astype(np.int64) + 1
        self._starts = np.cumsum(self._widths) - self._widths
        self._counts = np.zeros(self._widths.sum(), np.int32)

    def add(self, core: Array) -> None:
        """Count one run's core numbers, and first widen the histograms that they exceed."""
        growth = np.maximum(0, core + 1 - self._widths)
        if growth.any():
            ends = self._starts + self._widths
            self._counts = np.insert(self._counts, np.repeat(ends, growth), 0)
            self._widths += growth
            self._starts = np.cumsum(self._widths) - self._widths
        self._counts[self._starts + core] += 1

    def summarise(self, core: Array, runs: int, resilience: Resilience) -> Stability:
        """Return the statistics of so many runs, given the original core numbers."""
        counts = self._counts
        starts = self._starts
        running_total = np.cumsum(counts, dtype=np.int64)
        total_before_node = runs * np.arange(len(core))  # Every histogram sums to `runs`.
        core_of_bin = np.arange(len(counts)) - np.repeat(starts, self._widths)

        def percentile(percent: int) -> Array:
            runs_needed = (runs * percent + 99) // 100
            return np.searchsorted(running_total, total_before_node + runs_needed) - starts

        same = counts[starts + core]
        same_or_lower = running_total[starts + core] - total_before_node
        return Stability(
            same / runs,
            (same_or_lower - same) / runs,
            np.add.reduceat(counts * core_of_bin, starts) / runs,
            percentile(5),
            percentile(95),
            resilience,
        )


def measure_stability(graph: Graph, core: Array, noise: Noise, seed: int, job: Job) -> Stability:
    """Return what `noise.runs` noisy copies do to the graph's core numbers, which are `core`."""
    histograms = _Histograms(core)
    resilience = _run_noise(graph, core, noise, seed, job, "noisy runs", histograms.add)
    return histograms.summarise(core, noise.runs, resilience)


def resilience_curve(
    graph: Graph, core: Array, noise: Noise, seed: int, job: Job
) -> list[Resilience]:
    """Return the resilience at each of CURVE_LEVELS.

    Removal and insertion keep the ratio that they have in `noise`, and the larger of the two is set
    to the level. If both are 0, edges are only removed.
    """
    larger = max(noise.remove, noise.insert)
    removal_share = noise.remove / larger if larger else 1
    insertion_share = noise.insert / larger if larger else 0
    curve = []
    for level in CURVE_LEVELS:
        runs = min(noise.runs, _CURVE_RUNS) if level else 1  # Without noise, all runs are alike.
        scaled = Noise(level * removal_share, level * insertion_share, runs)
        stage = f"resilience at {level:.0%}, runs"
        curve.append(_run_noise(graph, core, scaled, seed, job, stage, lambda _: None))
    return curve


def _top_nodes(core: Array) -> Array:
    """Return the _TOP_SHARE with the highest core numbers, and all that tie with the last."""
    threshold = np.sort(core)[int(len(core) * (1 - _TOP_SHARE))]
    return np.flatnonzero(core >= threshold)


def _run_noise(
    graph: Graph,
    core: Array,
    noise: Noise,
    seed: int,
    job: Job,
    stage: str,
    record: Callable[[Array], object],
) -> Resilience:
    """Make all runs and return their means. `record` gets each run's cores, under a lock."""
    copies = NoisyCopies(graph, noise, seed, job)
    top = _top_nodes(core)
    max_core = np.flatnonzero(core == core.max())
    # Where all edges are lost, the max core is gone, although every node ties at 0.
    least_max_core = min(1, core.max())
    lock = threading.Lock()
    tau_sum = Fraction(0)  # An exact sum, so that the order in which threads finish cannot show.
    defined_runs = 0
    stayed_in_max_core = 0

    def work(buffer: Adjacency, start: int, stop: int) -> None:
        nonlocal tau_sum, defined_runs, stayed_in_max_core
        for run in range(start, stop):
            after = copies.core_numbers(run, buffer)
            tau = kendall_tau_b(core[top], after[top])
            highest = max(after.max(), least_max_core)
            with lock:
                record(after)
                stayed_in_max_core += int(np.count_nonzero(after[max_core] == highest))
                if not np.isnan(tau):
                    tau_sum += Fraction(tau)
                    defined_runs += 1

    job.with_scratch(stage, noise.runs, copies.new_buffer, work)
    return Resilience(
        noise,
        tau=float(tau_sum / defined_runs) if defined_runs else np.nan,
        undefined_runs=noise.runs - defined_runs,
        max_core_kept=stayed_in_max_core / noise.runs / len(max_core),
        added=copies.added,
    )
