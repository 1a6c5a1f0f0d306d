"""Makes noisy copies of a graph, in which some edges are lost and some distance-2 pairs added."""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.confidence import slot_confidences
from coretui.graph.simple import Graph, build_adjacency, sorted_distinct
from coretui.measures.candidates import distance_two_pairs
from coretui.measures.cores import peel
from coretui.measures.noise_level import Noise
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.memory import require_memory
from coretui.runtime.streams import below, new_stream, open_stream, scramble, stream_key

# If the graph has this many times the pairs wanted, random draws soon find enough distinct ones.
# Otherwise all pairs are listed, and chosen from.
_SURPLUS_FOR_SAMPLING = 4
# Sampled paths between checks for cancel.
_ATTEMPTS_PER_CALL = 200_000
# An estimate of the memory for listing, drawing and storing pairs, per pair added.
_BYTES_PER_ADDED_PAIR = 300
# A pair u < v is packed into one key, with u in the high half.
_HALF_BITS = 32
_LOW_HALF = (1 << _HALF_BITS) - 1
# A hash is cut to the 53 bits that a float has, to be compared with a chance.
_CHANCE_BITS = 53


class NoiseRates(NamedTuple):
    """Noise as it applies to one graph: how likely its edges are to go, and how many come."""

    loss: Array
    """The chance of being lost: one for all edges, or one for each entry of their adjacency."""
    insert: float
    """The pairs to add, as a share of the edges."""

    @classmethod
    def of(cls, graph: Graph, noise: Noise, job: Job) -> "NoiseRates":
        """Return the rates of some noise. Confidences may need the graph's file read again."""
        if noise.confidence is None:
            return cls(np.array([noise.remove], float), noise.insert)
        return cls(1 - slot_confidences(graph, noise.confidence, job), noise.insert)

    @property
    def mean_loss(self) -> float:
        """The share of the edges that a copy loses on average."""
        return float(self.loss.mean()) if len(self.loss) else 0.0


class NoisyCopies:
    """The noisy copies of one graph. The copy for a given seed and run is always the same.

    Threads may share this object, but each needs a buffer of its own.
    """

    def __init__(self, graph: Graph, rates: NoiseRates, seed: int, job: Job) -> None:
        self._graph = graph
        self._thresholds = (rates.loss * 2.0**_CHANCE_BITS).astype(np.int64)
        self._seed = seed
        self._job = job
        self.added = round(rates.insert * graph.edge_count)
        """How many pairs each copy gains. It is less than asked for if the graph has too few."""
        require_memory(_BYTES_PER_ADDED_PAIR * self.added, f"{self.added:,} inserted pairs")
        enough_to_sample = _SURPLUS_FOR_SAMPLING * self.added
        self._all_pairs = distance_two_pairs(graph.adjacency, enough_to_sample, job)
        if self._all_pairs is not None:
            self.added = min(self.added, len(self._all_pairs))
        degree = graph.degree.astype(np.int64)
        self._cumulative_paths = np.cumsum(degree * (degree - 1))

    def new_buffer(self) -> Adjacency:
        """Return arrays that are large enough to hold any copy."""
        offsets, neighbours = self._graph.adjacency
        capacity = len(neighbours) + 2 * self.added + 1
        return Adjacency(np.zeros_like(offsets), np.empty(capacity, np.uint32))

    def copy(self, run: int, buffer: Adjacency) -> Adjacency:
        """Return a run's copy, with unsorted neighbours. It lasts until `buffer` is used again."""
        extra = build_adjacency(self.added_pairs(run), self._graph.node_count)
        key = stream_key(self._seed, f"loss {run}")
        _copy_with_noise(self._graph.adjacency, extra, key, self._thresholds, buffer)
        copy = Adjacency(buffer.offsets[:], buffer.neighbours[: buffer.offsets[-1]])
        for view in copy:
            view.flags.writeable = False  # Like a graph's own, or kernels would be compiled twice.
        return copy

    def core_numbers(self, run: int, buffer: Adjacency) -> Array:
        """Return the core numbers of a run's copy."""
        return peel(self.copy(run, buffer), Job(1)).core

    def added_pairs(self, run: int) -> Array:
        """Return the pairs that a run adds: distinct, and uniform over those at distance 2.

        Distances are those of the original graph, before any edge is lost.
        """
        if not self.added:
            return np.empty((0, 2), np.int64)
        if self._all_pairs is None:
            return self._sample_pairs(run)
        random = np.random.default_rng([self._seed, run])
        return random.choice(self._all_pairs, self.added, replace=False)

    def _sample_pairs(self, run: int) -> Array:
        """Draw pairs with replacement until enough distinct ones are found."""
        key = stream_key(self._seed, f"gain {run}")
        packed = np.empty(0, np.int64)
        call = 0
        while len(packed) < self.added:
            self._job.check()
            more = np.empty(self.added - len(packed), np.int64)
            found = _draw_pairs(
                self._graph.adjacency, self._cumulative_paths, key, call, new_stream(), more
            )
            packed = sorted_distinct(np.append(packed, more[:found]))
            call += 1
        return np.column_stack((packed >> _HALF_BITS, packed & _LOW_HALF))


@step
def _pack(u: int, v: int) -> int:
    """Return the key of a pair, whichever end is given first."""
    if u < v:
        return (u << _HALF_BITS) | v
    return (v << _HALF_BITS) | u


@kernel
def _copy_with_noise(
    graph: Adjacency, extra: Adjacency, key: np.uint64, thresholds: Array, copy: Adjacency
) -> None:
    """Write to `copy` the graph's edges that are not lost, and all those of `extra`.

    An edge is lost if a hash of its two ends is below its threshold, so both its directions agree.
    There is one threshold for all edges, or one for each entry of `graph.neighbours`.
    """
    stride = 1 if len(thresholds) > 1 else 0
    position = 0
    size = 0
    for node in range(len(graph.offsets) - 1):
        for other in graph.neighbours[graph.offsets[node] : graph.offsets[node + 1]]:
            edge = np.uint64(_pack(node, np.int64(other)))  # type: ignore[arg-type]
            draw = np.int64(scramble(scramble(edge + key)) >> (64 - _CHANCE_BITS))
            copy.neighbours[size] = other  # Kept only if the size grows: faster than a branch.
            size += draw >= thresholds[position]
            position += stride
        for other in extra.neighbours[extra.offsets[node] : extra.offsets[node + 1]]:
            copy.neighbours[size] = other
            size += 1
        copy.offsets[node + 1] = size


@step
def _first_at_least(values: Array, wanted: int) -> int:
    """Return the index of the first of the sorted values that is at least `wanted`."""
    low = 0
    high = len(values)
    while low < high:
        middle = (low + high) >> 1
        if values[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low


@step
def _smallest_common(first: Array, second: Array) -> int:
    """Return the smallest value that two sorted arrays share. There must be one."""
    i = j = 0
    while first[i] != second[j]:
        first_is_behind = first[i] < second[j]
        i += first_is_behind
        j += not first_is_behind
    return first[i]


@kernel
def _draw_pairs(
    graph: Adjacency,
    cumulative_paths: Array,
    key: np.uint64,
    call: int,
    stream: Array,
    packed: Array,
) -> int:
    """Fill `packed` with uniform pairs at distance 2, and return how many were found in this call.

    A uniform path u-middle-v is accepted if u and v are not adjacent, and `middle` is their
    smallest common neighbour. Each pair has one such middle, so all are equally likely.
    `cumulative_paths` is the running total of the paths that have each node as their middle.
    """
    offsets, neighbours = graph
    open_stream(stream, key, call, call)
    found = 0
    for _ in range(_ATTEMPTS_PER_CALL):
        middle = _first_at_least(cumulative_paths, below(stream, cumulative_paths[-1]) + 1)
        degree = offsets[middle + 1] - offsets[middle]
        first = below(stream, degree)
        second = (first + 1 + below(stream, degree - 1)) % degree
        u = np.int64(neighbours[offsets[middle] + first])
        v = np.int64(neighbours[offsets[middle] + second])
        around_u = neighbours[offsets[u] : offsets[u + 1]]
        around_v = neighbours[offsets[v] : offsets[v + 1]]
        if _smallest_common(around_u, around_v) != middle:
            continue
        slot = _first_at_least(around_u, v)  # type: ignore[arg-type]
        if slot == len(around_u) or around_u[slot] != v:
            packed[found] = _pack(u, v)  # type: ignore[arg-type]
            found += 1
            if found == len(packed):
                break
    return found
