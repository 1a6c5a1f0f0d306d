"""Draws reverse-reachable samples (Borgs et al., 2014) for the SIR model with a limit on its steps.

Fix all the random events of one outbreak: how long each node stays infectious, and at which try it
would infect each neighbour. A *sample* is then the set of nodes from which the infection would
reach one given node, the *root*, in time. Seeds infect the root exactly if the sample holds one of
them, so the share of samples that do estimates their spread.

A node's *delay* is the number of steps that its infection needs to reach the root. The sample is
found by a shortest-path search back from the root, with one bucket of nodes for each delay (Dial's
algorithm). The random events are drawn only as the search needs them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.streams import new_stream, open_stream, tries_until_success
from coretui.spread.sir import Rates

# A kernel call returns once its samples have this many entries. More would save calls, and cost
# memory in each thread.
_ENTRIES_PER_CALL = 1 << 18
_NONE = -1


class Samples(NamedTuple):
    """A list of samples, one after another: sample i is the next `sizes[i]` of `nodes`."""

    sizes: Array
    nodes: Array


class Sampler(NamedTuple):
    """All that decides the samples. They are numbered, and a number always gives the same one."""

    adjacency: Adjacency
    rates: Rates
    key: np.uint64
    """The key of the samples' random streams."""
    roots: Array
    """The roots, which are taken in turn so that each is used equally often."""
    is_seed: Array
    """Marks the seeds chosen so far. A sample that holds one is discarded."""


class _Search(NamedTuple):
    """One thread's scratch. Each bucket is a doubly linked list of the nodes with one delay."""

    sample_of: Array
    """For each node, the sample for which its other entries are valid. This saves clearing them."""
    period: Array
    """For how many steps each node is infectious."""
    delay: Array
    """Each node's smallest delay so far; `steps + 1` if it has none within the limit."""
    following: Array
    preceding: Array
    """Each node's two links in its bucket, or _NONE."""
    bucket_head: Array
    """For each delay, the first node of its bucket. All _NONE between samples."""
    found: Array
    """The nodes of the samples of the present kernel call."""
    stream: Array


class _Part(NamedTuple):
    """What one kernel call drew."""

    samples: Samples
    work: int


def joined_samples(parts: Sequence[Samples]) -> Samples:
    """Return one list of the samples of all parts, in order."""
    sizes = np.concatenate([part.sizes for part in parts])
    nodes = np.concatenate([part.nodes for part in parts])
    return Samples(sizes, nodes)


def draw_samples(
    sampler: Sampler, first: int, count: int, room: int, stage: str, job: Job
) -> tuple[Samples, int | None]:
    """Draw `count` samples, numbered from `first`. Return those without a seed, and the work.

    The work is a count of random draws, and includes the discarded samples. If the samples have
    more than `room` entries, return as many of the first as fit, and None for the work.
    """
    parts: dict[int, _Part] = {}  # By the index of their first sample.

    def has_room_at(start: int) -> bool:
        # Only earlier samples can crowd one out, so the threads' timing changes nothing.
        earlier = [part for index, part in parts.copy().items() if index < start]
        return sum(len(part.samples.nodes) for part in earlier) <= room

    def draw(search: _Search, start: int, stop: int) -> None:
        while start < stop and has_room_at(start):
            sizes = np.zeros(stop - start, np.int64)
            drawn, entries, work = _draw_some(sampler, search, first + start, sizes)
            parts[start] = _Part(Samples(sizes[sizes > 0], search.found[:entries].copy()), work)
            start += drawn

    job.with_scratch(stage, count, lambda: _new_search(sampler), draw)
    needed = [parts[start] for start in sorted(parts) if has_room_at(start)]
    samples = joined_samples([part.samples for part in needed])
    if len(samples.nodes) <= room:
        return samples, sum(part.work for part in needed)
    sizes = samples.sizes[np.cumsum(samples.sizes) <= room]
    return Samples(sizes, samples.nodes[: sizes.sum()]), None


def _new_search(sampler: Sampler) -> _Search:
    node_count = len(sampler.is_seed)
    return _Search(
        sample_of=np.full(node_count, _NONE),
        period=np.full(node_count, _NONE),
        delay=np.full(node_count, _NONE),
        following=np.full(node_count, _NONE),
        preceding=np.full(node_count, _NONE),
        bucket_head=np.full(sampler.rates.steps + 1, _NONE),
        found=np.empty(node_count + _ENTRIES_PER_CALL, np.int32),
        stream=new_stream(),
    )


@step
def _move_to_bucket(search: _Search, node: int, delay: int) -> None:
    """Give a node a smaller delay: take it out of its bucket, if any, and put it in the new one."""
    if search.delay[node] < len(search.bucket_head):
        before = search.preceding[node]
        after = search.following[node]
        if before == _NONE:
            search.bucket_head[search.delay[node]] = after
        else:
            search.following[before] = after
        if after != _NONE:
            search.preceding[after] = before
    old_head = search.bucket_head[delay]
    search.delay[node] = delay
    search.preceding[node] = _NONE
    search.following[node] = old_head
    search.bucket_head[delay] = node
    if old_head != _NONE:
        search.preceding[old_head] = node


@step
def _reach_infectors(
    sampler: Sampler, search: _Search, sample: int, node: int
) -> tuple[bool, int, int]:
    """Put the neighbours that would infect this node in time into the buckets for their delays.

    Return whether one of them is a seed, the largest delay given out, and the work.

    Each neighbour has one try for each step that is left. Its first success counts if it comes
    before the neighbour recovers. All tries are numbered in one row, neighbour after neighbour,
    so a single geometric draw skips all that fail. With 3 steps left, 7 failures skip two
    neighbours, and the third succeeds at its second try.
    """
    offsets, neighbours = sampler.adjacency
    beta, mu, steps = sampler.rates
    own_delay = search.delay[node]
    steps_left = steps - own_delay
    largest_delay = 0
    work = 0
    slot = offsets[node]
    while steps_left and slot < offsets[node + 1]:
        work += 1
        failures = tries_until_success(search.stream, beta) - 1
        slot += failures // steps_left + 1
        if slot > offsets[node + 1]:
            break
        infector = np.int64(neighbours[slot - 1])
        tries = failures % steps_left + 1
        if search.sample_of[infector] != sample:
            search.sample_of[infector] = sample
            search.delay[infector] = steps + 1
            search.period[infector] = tries_until_success(search.stream, mu)
        delay = own_delay + tries
        if tries > search.period[infector] or delay >= search.delay[infector]:
            continue
        if sampler.is_seed[infector]:
            return True, largest_delay, work
        _move_to_bucket(search, infector, delay)  # type: ignore[arg-type]
        if delay > largest_delay:
            largest_delay = delay
    return False, largest_delay, work


@step
def _draw_sample(sampler: Sampler, search: _Search, sample: int, start: int) -> tuple[int, int]:
    """Write one sample to `found[start:]`. Return its size, 0 if it holds a seed, and the work."""
    root = sampler.roots[sample % len(sampler.roots)]
    if sampler.is_seed[root]:
        return 0, 1
    open_stream(search.stream, sampler.key, sample, sample)
    search.sample_of[root] = sample
    search.delay[root] = sampler.rates.steps + 1
    search.period[root] = 0
    _move_to_bucket(search, root, np.int64(0))  # type: ignore[arg-type]
    has_seed = False
    size = delay = last_delay = 0
    work = 1
    while delay <= last_delay:  # This goes on after a seed is found, to empty the buckets.
        node = search.bucket_head[delay]
        search.bucket_head[delay] = _NONE
        while node != _NONE and not has_seed:
            search.found[start + size] = node
            size += 1
            has_seed, largest_delay, draws = _reach_infectors(sampler, search, sample, node)
            if largest_delay > last_delay:
                last_delay = largest_delay
            work += draws
            node = search.following[node]
        delay += 1
    if has_seed:
        return 0, work
    return size, work


@kernel
def _draw_some(sampler: Sampler, search: _Search, first: int, sizes: Array) -> tuple[int, int, int]:
    """Draw samples until `sizes` or `found` is full. Return their count, entries and work."""
    drawn = entries = work = 0
    while drawn < len(sizes) and entries <= _ENTRIES_PER_CALL:
        size, sample_work = _draw_sample(sampler, search, first + drawn, entries)
        sizes[drawn] = size
        entries += size
        work += sample_work
        drawn += 1
    return drawn, entries, work
