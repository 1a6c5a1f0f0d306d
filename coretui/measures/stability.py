"""Which core numbers survive noise, node by node and for the graph as a whole."""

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

TOP_SHARE = 0.5
CURVE_LEVELS = (0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5)
CURVE_RUNS = 10


class Resilience(NamedTuple):
    """Means over the runs at one level of noise."""

    noise: Noise
    tau: float
    """Kendall's tau-b of the top nodes' core numbers (Laishram et al., 2018). May be NaN."""
    undefined_runs: int
    """The runs that `tau` leaves out, because the top nodes all had one core number."""
    max_core_kept: float
    """The share of the max core's nodes that are in the noisy graph's max core."""
    added: int


class Stability(NamedTuple):
    """Per node, but for `whole`."""

    kept: Array
    dropped: Array
    mean_core: Array
    low: Array
    high: Array
    """The 5th and 95th percentiles: the least core number that so many runs do not exceed."""
    whole: Resilience


class _Histograms:
    """Per node, how many runs gave each core number. Its size does not depend on the runs."""

    def __init__(self, core: Array) -> None:
        self._widths = core.astype(np.int64) + 1
        self._starts = np.cumsum(self._widths) - self._widths
        self._counts = np.zeros(self._widths.sum(), np.int32)

    def add(self, core: Array) -> None:
        if (growth := np.maximum(0, core + 1 - self._widths)).any():
            self._counts = np.insert(
                self._counts, np.repeat(self._starts + self._widths, growth), 0
            )
            self._widths += growth
            self._starts = np.cumsum(self._widths) - self._widths
        self._counts[self._starts + core] += 1

    def summarise(self, core: Array, runs: int, whole: Resilience) -> Stability:
        counts, starts = self._counts, self._starts
        so_far, earlier = np.cumsum(counts, dtype=np.int64), runs * np.arange(len(core))
        values = np.arange(len(counts)) - np.repeat(starts, self._widths)
        kept = counts[starts + core]
        low, high = (
            np.searchsorted(so_far, earlier - (-runs * percent // 100)) - starts
            for percent in (5, 95)
        )
        return Stability(
            kept / runs,
            (so_far[starts + core] - earlier - kept) / runs,
            np.add.reduceat(counts * values, starts) / runs,
            low,
            high,
            whole,
        )


def measure_stability(graph: Graph, core: Array, noise: Noise, seed: int, job: Job) -> Stability:
    histograms = _Histograms(core)
    whole = _run_noise(graph, core, noise, seed, job, "noisy runs", histograms.add)
    return histograms.summarise(core, noise.runs, whole)


def resilience_curve(
    graph: Graph, core: Array, noise: Noise, seed: int, job: Job
) -> list[Resilience]:
    """The same mix of removal and insertion, with the larger of the two at each level."""
    larger = max(noise.remove, noise.insert)
    mix = (noise.remove / larger, noise.insert / larger) if larger else (1, 0)
    return [
        _run_noise(
            graph,
            core,
            Noise(level * mix[0], level * mix[1], min(noise.runs, CURVE_RUNS) if level else 1),
            seed,
            job,
            f"resilience at {level:.0%}, runs",
            lambda _: None,
        )
        for level in CURVE_LEVELS
    ]


def top_nodes(core: Array) -> Array:
    """The TOP_SHARE with the highest core numbers, and all that tie with the last of them."""
    return np.flatnonzero(core >= np.sort(core)[int(len(core) * (1 - TOP_SHARE))])


def _run_noise(
    graph: Graph,
    core: Array,
    noise: Noise,
    seed: int,
    job: Job,
    stage: str,
    record: Callable[[Array], object],
) -> Resilience:
    copies, lock = NoisyCopies(graph, noise, seed, job), threading.Lock()
    top, max_core = top_nodes(core), np.flatnonzero(core == core.max())
    # Exact sums, so that the order in which threads finish cannot show.
    tau_sum, defined, stayed = Fraction(0), 0, 0

    def work(room: Adjacency, start: int, stop: int) -> None:
        nonlocal tau_sum, defined, stayed
        for run in range(start, stop):
            after = copies.core_numbers(run, room)
            tau = kendall_tau_b(core[top], after[top])
            # Where all edges are lost, the max core is gone, though every node ties at 0.
            highest = max(after.max(), min(1, core[max_core[0]]))
            with lock:
                record(after)
                stayed += int(np.count_nonzero(after[max_core] == highest))
                if not np.isnan(tau):
                    tau_sum, defined = tau_sum + Fraction(tau), defined + 1

    job.with_scratch(stage, noise.runs, copies.new_room, work)
    tau = float(tau_sum / defined) if defined else np.nan
    return Resilience(
        noise, tau, noise.runs - defined, stayed / noise.runs / len(max_core), copies.added
    )
