"""Noisy copies of a graph: some edges lost, and some distance-2 pairs added."""

import numpy as np

from coretui.graph.simple import Adjacency, Graph, build_adjacency, sorted_distinct
from coretui.measures.candidates import distance_two_pairs
from coretui.measures.cores import peel
from coretui.measures.noise_level import Noise
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.memory import require_memory
from coretui.runtime.streams import below, new_stream, open_stream, scramble, stream_key

# With this many times the pairs wanted, drawing them again and again finds enough new ones.
_PLENTY = 4
_ATTEMPTS_PER_CALL = 200_000


class NoisyCopies:
    """Run r always gives the same copy. Safe to share between threads, each with its own room."""

    def __init__(self, graph: Graph, noise: Noise, seed: int, job: Job) -> None:
        self._graph, self._noise, self._seed, self._job = graph, noise, seed, job
        self.added = round(noise.insert * graph.edge_count)
        require_memory(300 * self.added, f"{self.added:,} inserted pairs")
        self._all_pairs = distance_two_pairs(graph.adjacency, _PLENTY * self.added, job)
        if self._all_pairs is not None:
            self.added = min(self.added, len(self._all_pairs))
        degree = graph.degree.astype(np.int64)
        self._paths_through = np.cumsum(degree * (degree - 1))

    def new_room(self) -> Adjacency:
        offsets, neighbours = self._graph.adjacency
        return Adjacency(
            np.zeros_like(offsets), np.empty(len(neighbours) + 2 * self.added + 1, np.uint32)
        )

    def copy(self, run: int, room: Adjacency) -> Adjacency:
        """Its neighbours are not sorted. It lasts until `room` is used again."""
        extra = build_adjacency(self.added_pairs(run), self._graph.node_count)
        key = stream_key(self._seed, f"loss {run}")
        _copy_noisily(self._graph.adjacency, extra, key, float(self._noise.remove), room)
        copy = Adjacency(room.offsets[:], room.neighbours[: room.offsets[-1]])
        for array in copy:
            array.flags.writeable = False
        return copy

    def core_numbers(self, run: int, room: Adjacency) -> Array:
        return peel(self.copy(run, room), Job(1)).core

    def added_pairs(self, run: int) -> Array:
        """Distinct, and uniform over the distance-2 pairs of the graph as it was given."""
        if not self.added:
            return np.empty((0, 2), np.int64)
        if self._all_pairs is not None:
            chance = np.random.default_rng([self._seed, run])
            return chance.choice(self._all_pairs, self.added, replace=False)
        keys, key, call = np.empty(0, np.int64), stream_key(self._seed, f"gain {run}"), 0
        while len(keys) < self.added:
            self._job.check()
            more = np.empty(self.added - len(keys), np.int64)
            found = _draw_pairs(
                self._graph.adjacency, self._paths_through, key, call, new_stream(), more
            )
            keys, call = sorted_distinct(np.append(keys, more[:found])), call + 1
        return np.column_stack((keys >> 32, keys & 0xFFFFFFFF))


@kernel
def _copy_noisily(
    graph: Adjacency, extra: Adjacency, key: np.uint64, loss: float, copy: Adjacency
) -> None:
    """An edge's luck is a hash of its ends, so both its directions agree."""
    threshold = np.int64(loss * 2.0**53)
    size = 0
    for node in range(len(graph.offsets) - 1):
        for other in graph.neighbours[graph.offsets[node] : graph.offsets[node + 1]]:
            ends = node << 32 | other if node < other else np.int64(other) << 32 | node
            copy.neighbours[size] = other
            size += np.int64(scramble(scramble(np.uint64(ends) + key)) >> 11) >= threshold  # type: ignore[assignment]
        for other in extra.neighbours[extra.offsets[node] : extra.offsets[node + 1]]:
            copy.neighbours[size] = other
            size += 1
        copy.offsets[node + 1] = size


@step
def _first_at_least(values: Array, wanted: int) -> int:
    low, high = 0, len(values)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if values[middle] < wanted else (low, middle)
    return low


@kernel
def _draw_pairs(
    graph: Adjacency, paths_through: Array, key: np.uint64, call: int, stream: Array, keys: Array
) -> int:
    """A uniform two-step path counts if its middle is its ends' smallest common neighbour."""
    offsets, neighbours = graph
    open_stream(stream, key, call, call)
    found = 0
    for _ in range(_ATTEMPTS_PER_CALL):
        middle = _first_at_least(paths_through, below(stream, paths_through[-1]) + 1)
        degree = offsets[middle + 1] - offsets[middle]
        first = below(stream, degree)
        second = (first + 1 + below(stream, degree - 1)) % degree
        u, v = (
            np.int64(neighbours[offsets[middle] + first]),
            np.int64(neighbours[offsets[middle] + second]),
        )
        around_u, around_v = (
            neighbours[offsets[u] : offsets[u + 1]],
            neighbours[offsets[v] : offsets[v + 1]],
        )
        i = j = 0
        while around_u[i] != around_v[j]:
            i, j = i + (around_u[i] < around_v[j]), j + (around_v[j] < around_u[i])
        if around_u[i] != middle:
            continue
        slot = _first_at_least(around_u, v)  # type: ignore[arg-type]
        if slot == len(around_u) or around_u[slot] != v:
            keys[found] = u << 32 | v if u < v else v << 32 | u
            found += 1
            if found == len(keys):
                break
    return found
