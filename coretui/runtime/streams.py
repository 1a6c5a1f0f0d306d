"""Random streams for kernels (SplitMix64: Steele, Lea and Flood, 2014).

Every unit of work opens a stream of its own, so results do not depend on which thread runs it.
"""

import math

import numpy as np

from coretui.runtime.kernel import Array, step

NEVER = 2**60
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_FIRST = np.uint64(0xBF58476D1CE4E5B9)
_SECOND = np.uint64(0x94D049BB133111EB)


def new_stream() -> Array:
    """Room for one stream's state. Padded, so that two threads never share a cache line."""
    return np.zeros(16, np.uint64)


def stream_key(seed: int, purpose: str) -> np.uint64:
    """The root of all streams for one purpose, unrelated to those of any other."""
    from hashlib import blake2b

    digest = blake2b(f"{purpose} {seed}".encode(), digest_size=8).digest()
    return np.uint64(int.from_bytes(digest, "little"))


@step
def scramble(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> 30)) * _FIRST
    bits = (bits ^ (bits >> 27)) * _SECOND
    return bits ^ (bits >> 31)


@step
def open_stream(stream: Array, key: np.uint64, major: int, minor: int) -> None:
    """Start the stream numbered (major, minor), such as (node, trial)."""
    stream[0] = scramble(scramble(key + np.uint64(major) * _GOLDEN) + np.uint64(minor) * _GOLDEN)


@step
def uniform(stream: Array) -> float:
    """A float in [0, 1)."""
    stream[0] += _GOLDEN
    return float(np.int64(scramble(stream[0]) >> 11)) * 2.0**-53


@step
def below(stream: Array, bound: int) -> int:
    """An integer in [0, bound)."""
    return int(uniform(stream) * bound)


@step
def tries_until_success(stream: Array, chance: float) -> int:
    """1, 2, ... for independent tries that each succeed with this chance; NEVER for chance 0."""
    draw = uniform(stream)
    if chance >= 1:
        return 1
    failures = math.log(1 - draw) / math.log1p(-chance) if chance > 0 else float(NEVER)
    return 1 + int(failures) if failures < NEVER else NEVER
