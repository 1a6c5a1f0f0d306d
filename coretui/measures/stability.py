"""Measures how well core numbers survive noise, for each node and for the graph as a whole.

Each *run* computes the core numbers of one noisy copy of the graph, and compares them with the
original ones.
"""

import threading
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.simple import Graph
from coretui.measures.correlation import kendall_tau_b
from coretui.measures.noise import NoiseRates, NoisyCopies
from coretui.measures.noise_level import Noise
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

# Resilience compares the ranking of this share of the nodes, those with the highest core numbers.
_TOP_SHARE = 0.5
# The levels of noise on the resilience curve, as shares of the edges.
CURVE_LEVELS = (0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5)
# With confidences, the curve goes from no noise to all of it, in these shares.
CONFIDENCE_LEVELS = tuple(tenths / 10 for tenths in range(11))
# The most runs at each level. More would give a smoother curve, and take longer.
_CURVE_RUNS = 10


class Resilience(NamedTuple):
    """Figures for the whole graph, as means over the runs at one level of noise."""

    noise: Noise
    """The noise that was asked for. A point of the curve has a multiple of it."""
    level: float
    """Where it lies on the curve: the larger rate or, with confidences, the share of the noise."""
    remove: float
    """The share of the edges that a run loses on average."""
    insert: float
    """The pairs that a run is to add, as a share of the edges."""
    kept: float
    """The share of the nodes with an edge that keep their core number. NaN if none has an edge."""
    dropped: float
    """The share of those nodes whose core number is lower."""
    max_core: float
    """The highest core number of a copy."""
    original_max_core: int
    max_core_held_runs: int
    """In how many runs the highest core number is at least the original's."""
    max_core_joined: float
    """How many nodes are in the noisy graph's max core and not in the original's."""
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
    in_max_core: Array
    """The share of the runs in which it is in that copy's max core, whatever the copy's k."""
    places_moved: Array
    """How far it moves, up or down, in the order by core number. It is a mean over the runs."""
    dropped: Array
    """The share of the runs in which its core number was lower."""
    mean_core: Array
    low: Array
    """The 5th percentile: the least core number that 5% of the runs do not exceed."""
    high: Array
    """The 95th percentile."""
    resilience: Resilience
    """The figures for the whole graph, from the same runs."""


class _Point(NamedTuple):
    """One level of noise to try."""

    level: float
    rates: NoiseRates
    runs: int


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

    def percentile(self, percent: int, runs: int) -> Array:
        """Return for each node the least core number that this share of the runs do not exceed."""
        running_total = np.cumsum(self._counts, dtype=np.int64)
        total_before_node = runs * np.arange(len(self._starts))  # Every histogram sums to `runs`.
        runs_needed = (runs * percent + 99) // 100
        return np.searchsorted(running_total, total_before_node + runs_needed) - self._starts

    def runs_at(self, core: Array) -> Array:
        """Return for each node how many runs gave it the core number that it has in `core`."""
        return self._counts[self._starts + core]

    def runs_below(self, core: Array) -> Array:
        """Return for each node how many runs gave it less than it has in `core`."""
        total_before_bin = np.cumsum(self._counts, dtype=np.int64) - self._counts
        return total_before_bin[self._starts + core] - total_before_bin[self._starts]

    def sums(self) -> Array:
        """Return each node's core numbers summed over the runs."""
        core_of_bin = np.arange(len(self._counts)) - np.repeat(self._starts, self._widths)
        return np.add.reduceat(self._counts * core_of_bin, self._starts)


class _NodeTally:
    """Sums what the runs do to each node. Threads may share it."""

    def __init__(self, core: Array) -> None:
        self._core = core
        self._without_edge = np.flatnonzero(core == 0)
        self._doubled_places = self._doubled_places_in(core)
        self._lock = threading.Lock()
        self._histograms = _Histograms(core)
        self._runs_in_max_core = np.zeros(len(core), np.int32)
        self._doubled_moves = np.zeros(len(core), np.int64)

    def add(self, after: Array, is_innermost: Array) -> None:
        """Count one run, given its core numbers and a mask of its max core."""
        doubled_moves = np.abs(self._doubled_places_in(after) - self._doubled_places)
        doubled_moves[self._without_edge] = 0
        with self._lock:
            self._histograms.add(after)
            self._runs_in_max_core += is_innermost
            self._doubled_moves += doubled_moves

    def summarise(self, runs: int, resilience: Resilience) -> Stability:
        """Return the statistics of so many runs."""
        return Stability(
            kept=self._histograms.runs_at(self._core) / runs,
            in_max_core=self._runs_in_max_core / runs,
            places_moved=self._doubled_moves / (2 * runs),
            dropped=self._histograms.runs_below(self._core) / runs,
            mean_core=self._histograms.sums() / runs,
            low=self._histograms.percentile(5, runs),
            high=self._histograms.percentile(95, runs),
            resilience=resilience,
        )

    def _doubled_places_in(self, core: Array) -> Array:
        """Return twice each node's place by core number, among those that had an edge at first.

        Nodes that tie share their middle place. Twice that is whole, so its sums are exact.
        """
        shell_sizes = np.bincount(core)
        shell_sizes[0] -= len(self._without_edge)  # No noise gives these an edge.
        nodes_below = np.cumsum(shell_sizes) - shell_sizes
        return (2 * nodes_below + shell_sizes)[core]


class _GraphTally:
    """Sums what the runs do to the graph as a whole. Threads may share it.

    All sums are exact, so that the order in which threads finish cannot show.
    """

    def __init__(self, core: Array) -> None:
        self._core = core
        self._top = _top_nodes(core)
        self._max_core = int(core.max())
        self._innermost = np.flatnonzero(core == self._max_core)
        self._lock = threading.Lock()
        self._tau_sum = Fraction(0)
        self._defined_runs = 0
        self._changed = 0
        self._dropped = 0
        self._max_core_sum = 0
        self._max_core_held_runs = 0
        self._stayed = 0
        self._joined = 0

    def add(self, after: Array, is_innermost: Array) -> None:
        """Count one run, given its core numbers and a mask of its max core."""
        tau = kendall_tau_b(self._core[self._top], after[self._top])
        max_core = int(after.max())
        stayed = int(np.count_nonzero(is_innermost[self._innermost]))
        with self._lock:
            self._changed += int(np.count_nonzero(after != self._core))
            self._dropped += int(np.count_nonzero(after < self._core))
            self._max_core_sum += max_core
            if max_core >= self._max_core:
                self._max_core_held_runs += 1
            self._stayed += stayed
            self._joined += int(np.count_nonzero(is_innermost)) - stayed
            if not np.isnan(tau):
                self._tau_sum += Fraction(tau)
                self._defined_runs += 1

    def summarise(self, noise: Noise, point: _Point, added: int) -> Resilience:
        """Return the means over a point's runs, in each of which `added` pairs were added."""
        runs = point.runs
        chances_to_change = runs * int(np.count_nonzero(self._core)) or np.nan
        return Resilience(
            noise,
            point.level,
            remove=point.rates.mean_loss,
            insert=point.rates.insert,
            kept=1 - self._changed / chances_to_change,
            dropped=self._dropped / chances_to_change,
            max_core=self._max_core_sum / runs,
            original_max_core=self._max_core,
            max_core_held_runs=self._max_core_held_runs,
            max_core_joined=self._joined / runs,
            tau=float(self._tau_sum / self._defined_runs) if self._defined_runs else np.nan,
            undefined_runs=runs - self._defined_runs,
            max_core_kept=self._stayed / runs / len(self._innermost),
            added=added,
        )


def measure_stability(graph: Graph, core: Array, noise: Noise, seed: int, job: Job) -> Stability:
    """Return what `noise.runs` noisy copies do to the graph's core numbers, which are `core`."""
    level = 1 if noise.confidence else max(noise.remove, noise.insert)
    point = _Point(level, NoiseRates.of(graph, noise, job), noise.runs)
    copies = NoisyCopies(graph, point.rates, seed, job)
    whole = _GraphTally(core)
    nodes = _NodeTally(core)
    _make_runs(copies, point.runs, core, [whole, nodes], "noisy runs", job)
    return nodes.summarise(point.runs, whole.summarise(noise, point, copies.added))


def resilience_curve(
    graph: Graph, core: Array, noise: Noise, seed: int, job: Job
) -> list[Resilience]:
    """Return the figures for the whole graph at rising levels of this kind of noise."""
    full_rates = _rates_at_level_one(graph, noise, job)
    curve = []
    for level in CONFIDENCE_LEVELS if noise.confidence else CURVE_LEVELS:
        runs = min(noise.runs, _CURVE_RUNS) if level else 1  # Without noise, all runs are alike.
        point = _Point(level, NoiseRates(level * full_rates.loss, level * full_rates.insert), runs)
        copies = NoisyCopies(graph, point.rates, seed, job)
        whole = _GraphTally(core)
        _make_runs(copies, runs, core, [whole], f"noise at {level:.0%}, runs", job)
        curve.append(whole.summarise(noise, point, copies.added))
    return curve


def _rates_at_level_one(graph: Graph, noise: Noise, job: Job) -> NoiseRates:
    """Return the rates that the curve's levels are shares of.

    With confidences, these are the noise itself. Otherwise removal and insertion keep their ratio,
    and the larger of the two is 1. If both are 0, edges are only removed.
    """
    rates = NoiseRates.of(graph, noise, job)
    if noise.confidence:
        return rates
    larger = max(noise.remove, noise.insert)
    if not larger:
        return NoiseRates(np.ones(1), 0)
    return NoiseRates(rates.loss / larger, rates.insert / larger)


def _top_nodes(core: Array) -> Array:
    """Return the _TOP_SHARE with the highest core numbers, and all that tie with the last."""
    threshold = np.sort(core)[int(len(core) * (1 - _TOP_SHARE))]
    return np.flatnonzero(core >= threshold)


def _make_runs(
    copies: NoisyCopies,
    runs: int,
    core: Array,
    tallies: list[_GraphTally | _NodeTally],
    stage: str,
    job: Job,
) -> None:
    """Compute the core numbers of so many copies, and add each to the tallies."""
    # Where all edges are lost, the max core is gone, although every node ties at 0.
    least_max_core = min(1, core.max())

    def work(buffer: Adjacency, start: int, stop: int) -> None:
        for run in range(start, stop):
            after = copies.core_numbers(run, buffer)
            is_innermost = after == max(after.max(), least_max_core)
            for tally in tallies:
                tally.add(after, is_innermost)

    job.with_scratch(stage, runs, copies.new_buffer, work)
