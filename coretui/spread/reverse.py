"""Reverse-reachable samples (Borgs et al., 2014) for the SIR model within its horizon.

A sample is the set of nodes from which one outbreak's luck would carry the infection to one root
in time. Seeds reach the root exactly if they meet the sample, so the share of samples that they
meet estimates their spread.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.streams import new_stream, open_stream, tries_until_success
from coretui.spread.sir import Rates

_BUFFER = 1 << 18
_NONE = -1


class Samples(NamedTuple):
    """Sample i is the next `sizes[i]` of `nodes`."""

    sizes: Array
    nodes: Array


class Sampler(NamedTuple):
    adjacency: Adjacency
    rates: Rates
    key: np.uint64
    roots: Array
    """Taken in turn, so that every node is the root equally often."""
    is_seed: Array


class _Search(NamedTuple):
    """One thread's scratch. Nodes wait in one doubly linked list per delay."""

    sample_of: Array
    """The sample for which the node's other entries are valid."""
    period: Array
    delay: Array
    following: Array
    preceding: Array
    first_at: Array
    found: Array
    stream: Array


def draw_samples(
    sampler: Sampler, first: int, count: int, room: int, stage: str, job: Job
) -> tuple[Samples, int | None]:
    """Those of samples first, first + 1, ... that meet no seed, and the work that all took.

    If they have more than `room` entries: as many of the first as fit, and None for the work.
    """
    size = len(sampler.is_seed)
    parts: dict[int, tuple[Array, Array, int]] = {}

    def entries_before(start: int) -> int:
        return sum(len(part[1]) for at, part in parts.copy().items() if at < start)

    def new_search() -> _Search:
        first_at = np.full(sampler.rates.steps + 1, _NONE)
        found = np.empty(size + _BUFFER, np.int32)
        return _Search._make([*np.full((5, size), _NONE), first_at, found, new_stream()])

    def draw(search: _Search, start: int, stop: int) -> None:
        # Only earlier samples can crowd one out, so the threads' timing changes nothing.
        while start < stop and entries_before(start) <= room:
            sizes = np.zeros(stop - start, np.int64)
            done, used, work = _draw(sampler, search, first + start, sizes)
            parts[start] = sizes[sizes > 0], search.found[:used].copy(), work
            start += done

    job.with_scratch(stage, count, new_search, draw)
    needed = [parts[start] for start in sorted(parts) if entries_before(start) <= room]
    sizes, nodes = (np.concatenate([part[column] for part in needed]) for column in (0, 1))
    if len(nodes) <= room:
        return Samples(sizes, nodes), sum(part[2] for part in needed)
    sizes = sizes[np.cumsum(sizes) <= room]
    return Samples(sizes, nodes[: sizes.sum()]), None


@step
def _schedule(search: _Search, node: int, delay: int) -> None:
    """Put a node in the list for this delay, and out of that for a longer one."""
    if search.delay[node] < len(search.first_at):
        before, after = search.preceding[node], search.following[node]
        if before == _NONE:
            search.first_at[search.delay[node]] = after
        else:
            search.following[before] = after
        if after != _NONE:
            search.preceding[after] = before
    after = search.first_at[delay]
    search.delay[node], search.preceding[node], search.following[node] = delay, _NONE, after
    search.first_at[delay] = node
    if after != _NONE:
        search.preceding[after] = node


@step
def _search_back(sampler: Sampler, search: _Search, sample: int, used: int) -> tuple[int, int]:
    """Add the sample to `found[used:]`. Returns its size, 0 if it met a seed, and the work.

    A neighbour's first successful try on a node counts if it comes before the neighbour
    recovers. Tries are numbered neighbour by neighbour, so one draw skips all that fail.
    """
    (offsets, neighbours), (beta, mu, steps) = sampler.adjacency, sampler.rates
    root = sampler.roots[sample % len(sampler.roots)]
    if sampler.is_seed[root]:
        return 0, 1
    open_stream(search.stream, sampler.key, sample, sample)
    search.sample_of[root], search.delay[root], search.period[root] = sample, steps + 1, 0
    size = work = now = latest = 0
    _schedule(search, root, np.int64(now))  # type: ignore[arg-type]
    while now <= latest:
        node = search.first_at[now]
        search.first_at[now] = _NONE
        left = steps - now
        while node != _NONE and size >= 0:
            search.found[used + size] = node
            size += 1
            slot = offsets[node]
            while left and slot < offsets[node + 1]:
                work += 1
                failures = tries_until_success(search.stream, beta) - 1
                slot += failures // left + 1
                if slot > offsets[node + 1]:
                    break
                source, wait = np.int64(neighbours[slot - 1]), failures % left + 1
                if search.sample_of[source] != sample:
                    search.sample_of[source], search.delay[source] = sample, steps + 1
                    search.period[source] = tries_until_success(search.stream, mu)
                if wait > search.period[source] or now + wait >= search.delay[source]:
                    continue
                if sampler.is_seed[source]:
                    size = -1  # The lists are still gone through, to empty them.
                    break
                _schedule(search, source, now + wait)  # type: ignore[arg-type]
                latest = now + wait if now + wait > latest else latest
            node = search.following[node]
        now += 1
    return (size if size > 0 else 0), work + 1


@kernel
def _draw(sampler: Sampler, search: _Search, first: int, sizes: Array) -> tuple[int, int, int]:
    """Returns the samples done, the entries of `found` used, and the work."""
    done = used = work = 0
    while done < len(sizes) and used <= _BUFFER:
        sizes[done], steps_taken = _search_back(sampler, search, first + done, used)
        used += sizes[done]
        work += steps_taken
        done += 1
    return done, used, work
