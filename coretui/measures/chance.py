"""Measures shuffled copies of a graph, to show what its degrees alone would give.

The copies come from a few *chains*. Each chain starts at the graph, swaps edges for a long while,
and then gives a copy after each shorter stretch of swaps.
"""

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Graph
from coretui.measures.profile import Profile, measure_profile
from coretui.measures.shuffle import BYTES_PER_EDGE, Shuffler, allows_a_swap
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.memory import require_memory

CHANCE_MEASURES = ("max_core", "max_core_nodes", "vulnerable", "worst_cascade", "exposure")
"""The parts of a `Profile` that shuffling can change."""
# The number is fixed, so that the copies do not depend on the number of threads. More chains could
# use more cores, but each has to make the long first stretch of swaps.
CHAINS = 8
# Swap attempts for each edge before a chain's first copy, and between two of its copies.
_FIRST_ATTEMPTS = 10
_LATER_ATTEMPTS = 2


class Copies(NamedTuple):
    """What the shuffled copies of a graph were like."""

    values: Array
    """A row for each copy, with a column for each of CHANCE_MEASURES."""
    mean_core: Array
    """Each node's mean core number over the copies."""
    swaps_per_edge: float
    """How many swaps were made for each edge before a chain's first copy, at the least."""
    allows_a_swap: bool
    """If not, the graph is the only one with its degrees, and every copy is the graph itself."""


def shuffle_and_measure(
    graph: Graph, runs: int, seed: int, job: Job, arrived: Callable[[Array], object]
) -> Copies:
    """Measure `runs` shuffled copies. After each, `arrived` gets the rows of `values` so far."""
    if not allows_a_swap(graph):
        profile, cores = measure_profile(graph.adjacency, job)
        values = np.tile(chance_values(profile), (runs, 1))
        return Copies(values, cores.core.astype(float), swaps_per_edge=0, allows_a_swap=False)
    chains = min(CHAINS, runs)
    needed = BYTES_PER_EDGE * graph.edge_count
    require_memory(needed, "shuffling this graph")
    tally = _Tally(graph.node_count, runs, job, arrived)
    first_swaps = []

    def run_chain(shuffler: Shuffler, chain: int) -> None:
        shuffler.start_chain(chain)
        first_swaps.append(shuffler.swap(_FIRST_ATTEMPTS * graph.edge_count, job))
        for run in range(chain, runs, chains):
            if run != chain:
                shuffler.swap(_LATER_ATTEMPTS * graph.edge_count, job)
            profile, cores = measure_profile(shuffler.adjacency(), job.quiet_part())
            tally.add(run, profile, cores.core)

    job.run_tasks("shuffled copies", chains, runs, lambda: Shuffler(graph, seed), run_chain)
    swaps_per_edge = min(first_swaps) / graph.edge_count
    return Copies(tally.values, tally.core_sum / runs, swaps_per_edge, allows_a_swap=True)


def chance_values(profile: Profile) -> Array:
    """Return a profile's values of CHANCE_MEASURES."""
    return np.array([getattr(profile, name) for name in CHANCE_MEASURES], float)


class _Tally:
    """Collects the measures of the copies, from any thread and in any order."""

    def __init__(
        self, node_count: int, runs: int, job: Job, arrived: Callable[[Array], object]
    ) -> None:
        self.values = np.zeros((runs, len(CHANCE_MEASURES)))
        self.core_sum = np.zeros(node_count, np.int64)
        self._is_done = np.zeros(runs, bool)
        self._job = job
        self._arrived = arrived
        self._lock = threading.Lock()

    def add(self, run: int, profile: Profile, core: Array) -> None:
        with self._lock:
            self.values[run] = chance_values(profile)
            self.core_sum += core
            self._is_done[run] = True
            self._arrived(self.values[self._is_done])
            self._job.advance()
