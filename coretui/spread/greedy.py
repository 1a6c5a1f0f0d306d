"""Influence maximisation: always the seed that meets the most samples that no seed meets yet.

Seeds are chosen in growing batches, with more samples drawn before each. A sample is dropped
as soon as it meets a seed, so once the hubs are chosen, samples are small and cheap.
"""

import numpy as np

from coretui.graph.simple import Graph
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel
from coretui.runtime.streams import stream_key
from coretui.spread.reverse import Sampler, Samples, draw_samples
from coretui.spread.sir import Rates

MOST_ENTRIES = 8_000_000
"""Of all samples held at once."""
# Each batch gets its share of these, by its share of the seeds. Work is counted in draws, not
# seconds, so that any machine gets the same seeds.
_MOST_WORK = 30_000_000
_ROOTS_PER_NODE = 400
_LEAST_ROOTS = 100_000
_LEAST_EFFORT = 0.03
_BATCH_GROWTH = 1.6


def greedy_seeds(graph: Graph, count: int, rates: Rates, seed: int, job: Job) -> Array:
    size = graph.node_count
    roots = np.random.default_rng(seed).permutation(size)
    # The simulator's streams have another key, so these seeds are scored on fresh luck.
    sampler = Sampler(
        graph.adjacency, rates, stream_key(seed, "influence"), roots, np.zeros(size, bool)
    )
    by_degree = np.argsort(-graph.degree, kind="stable")
    chosen, done, drawn = np.empty(count, np.int64), 0, 0
    samples = Samples(np.empty(0, np.int64), np.empty(0, np.int32))
    while done < count:
        stage = f"sampling for seed {done + 1:,} of {count:,}"
        goal = min(count, max(done + 1, int(done * _BATCH_GROWTH)))
        effort = max(_LEAST_EFFORT, (goal - done) / count)
        samples, drawn = _top_up(sampler, samples, drawn, effort, stage, job)
        samples = _cover(samples, by_degree, sampler.is_seed, chosen[done:goal])
        done = goal
    return chosen


def _top_up(
    sampler: Sampler, samples: Samples, drawn: int, effort: float, stage: str, job: Job
) -> tuple[Samples, int]:
    """Draw in waves, each sized by what the earlier ones cost, until a limit is reached."""
    parts, kept = [samples], len(samples.nodes)
    most_roots = effort * max(_LEAST_ROOTS, _ROOTS_PER_NODE * len(sampler.roots))
    roots = entries = work = 0
    wave = max(1, min(64, MOST_ENTRIES // len(sampler.roots)))
    while wave > 0:
        free = MOST_ENTRIES - kept - entries
        part, part_work = draw_samples(sampler, drawn + roots, wave, free, stage, job)
        parts.append(part)
        roots += wave
        if part_work is None:
            break  # Rare, huge samples made this wave larger than the earlier ones promised.
        entries, work = entries + len(part.nodes), work + part_work
        room = min(
            most_roots / roots, effort * _MOST_WORK / work, (MOST_ENTRIES - kept) / max(1, entries)
        )
        wave = int(roots * min(room - 1, 7)) if room > 1.05 else 0
    return Samples(*map(np.concatenate, zip(*parts, strict=True))), drawn + roots


def _cover(samples: Samples, preference: Array, is_seed: Array, chosen: Array) -> Samples:
    """Fill `chosen`, and return the samples that are still not met."""
    meets = np.bincount(samples.nodes, minlength=len(is_seed))
    starts, ends = np.append(0, np.cumsum(samples.sizes)), np.cumsum(meets)
    is_open = np.ones(len(samples.sizes), bool)
    holders = np.empty(len(samples.nodes), np.int32)
    _choose(samples.nodes, starts, meets, ends, holders, is_open, preference, is_seed, chosen)
    return Samples(samples.sizes[is_open], samples.nodes[np.repeat(is_open, samples.sizes)])


@kernel
def _choose(
    nodes: Array,
    starts: Array,
    meets: Array,
    bounds: Array,
    holders: Array,
    is_open: Array,
    preference: Array,
    is_seed: Array,
    chosen: Array,
) -> None:
    """`meets` only falls, so one pass can take every node that still has the highest count."""
    for sample in range(len(is_open)):
        for node in nodes[starts[sample] : starts[sample + 1]]:
            bounds[node] -= 1  # From the end of the node's stretch of `holders` to its start.
            holders[bounds[node]] = sample
    done = 0
    while done < len(chosen):
        most = 0
        for count in meets:
            most = count if count > most else most
        for seed in preference:
            if meets[seed] < most or is_seed[seed] or done == len(chosen):
                continue
            is_seed[seed], chosen[done] = True, seed
            done += 1
            end = bounds[seed + 1] if seed + 1 < len(bounds) else len(holders)
            for sample in holders[bounds[seed] : end]:
                if is_open[sample]:
                    is_open[sample] = False
                    for node in nodes[starts[sample] : starts[sample + 1]]:
                        meets[node] -= 1
