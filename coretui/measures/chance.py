"""Measures shuffled copies of a graph, to show what its degrees alone would give.

The copies come from a few *chains*. Each chain starts at the graph, swaps edges for a long while,
and then gives a copy after each shorter stretch of swaps.
"""

import threading
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Graph
from coretui.measures.profile import Profile, measure_profile
from coretui.measures.shuffle import BYTES_PER_EDGE, Shuffler, allows_a_swap
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.memory import memory_limit, require_memory

CHANCE_MEASURES = ("max_core", "max_core_nodes", "vulnerable", "worst_cascade", "exposure")
"""The parts of a `Profile` that shuffling can change."""
# The number is fixed, so that the copies do not depend on the number of threads. It is also the
# most cores that are used. Each chain has to make the long first stretch of swaps, so for 100
# copies, 16 chains would make a quarter more attempts, and 32 would make three quarters more.
CHAINS = 8
# Swap attempts for each edge between two copies. This is a *round*, the unit of progress.
_ATTEMPTS_PER_ROUND = 2
# A chain makes so many rounds, or ten attempts for each edge, before its first copy.
_FIRST_ROUNDS = 5
# What measuring a copy takes beside its shuffler: the arrays of its cores and its cascades.
_MEASURING_BYTES_PER_EDGE = 8
_MEASURING_BYTES_PER_NODE = 100
# The threads may fill this share of the memory. The graph and its other results need the rest.
_MEMORY_SHARE = 0.5
# The rows so far are passed on once they have grown by this factor. Passing them on after every
# copy would take time in the square of the runs.
_GROWTH_BETWEEN_DRAFTS = 1.05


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
    """Measure `runs` shuffled copies. As they come, `arrived` gets the rows of `values` so far."""
    if not allows_a_swap(graph):
        profile, cores = measure_profile(graph.adjacency, job)
        values = np.tile(chance_values(profile), (runs, 1))
        return Copies(values, cores.core.astype(float), swaps_per_edge=0, allows_a_swap=False)
    chains = min(CHAINS, runs)
    most_threads = _threads_with_room(graph)
    tally = _Tally(graph.node_count, runs, arrived)
    first_swaps = []
    progress_lock = threading.Lock()

    def make_round(shuffler: Shuffler) -> int:
        swaps = shuffler.swap(_ATTEMPTS_PER_ROUND * graph.edge_count, job)
        with progress_lock:
            job.advance()
        return swaps

    def run_chain(shuffler: Shuffler, chain: int) -> None:
        shuffler.start_chain(chain)
        first_swaps.append(sum(make_round(shuffler) for _ in range(_FIRST_ROUNDS)))
        for run in range(chain, runs, chains):
            if run != chain:
                make_round(shuffler)
            profile, cores = measure_profile(shuffler.adjacency(), job.quiet_part())
            tally.add(run, profile, cores.core)

    rounds = chains * _FIRST_ROUNDS + runs - chains
    new_shuffler = partial(Shuffler, graph, seed)
    job.run_tasks("shuffled copies", chains, rounds, new_shuffler, run_chain, most_threads)
    swaps_per_edge = min(first_swaps) / graph.edge_count
    return Copies(tally.values, tally.core_sum / runs, swaps_per_edge, allows_a_swap=True)


def _threads_with_room(graph: Graph) -> int:
    """Return how many threads can each hold a copy. Refuse the graph if not even one can."""
    needed = (BYTES_PER_EDGE + _MEASURING_BYTES_PER_EDGE) * graph.edge_count
    needed += _MEASURING_BYTES_PER_NODE * graph.node_count
    require_memory(needed, "shuffling this graph")
    return max(1, int(_MEMORY_SHARE * memory_limit() / needed))


def chance_values(profile: Profile) -> Array:
    """Return a profile's values of CHANCE_MEASURES."""
    return np.array([getattr(profile, name) for name in CHANCE_MEASURES], float)


class _Tally:
    """Collects the measures of the copies, from any thread and in any order."""

    def __init__(self, node_count: int, runs: int, arrived: Callable[[Array], object]) -> None:
        self.values = np.zeros((runs, len(CHANCE_MEASURES)))
        self.core_sum = np.zeros(node_count, np.int64)
        self._is_done = np.zeros(runs, bool)
        self._done = 0
        self._done_at_last_draft = 0
        self._arrived = arrived
        self._lock = threading.Lock()

    def add(self, run: int, profile: Profile, core: Array) -> None:
        with self._lock:
            self.values[run] = chance_values(profile)
            self.core_sum += core
            self._is_done[run] = True
            self._done += 1
            if self._done >= _GROWTH_BETWEEN_DRAFTS * self._done_at_last_draft:
                self._done_at_last_draft = self._done
                self._arrived(self.values[self._is_done])
