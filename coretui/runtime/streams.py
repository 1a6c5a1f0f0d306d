"""Random streams for kernels (SplitMix64: Steele, Lea and Flood, 2014).

Every unit of work opens a stream of its own, so results do not depend on which thread runs it.
"""

import math

import numpy as np

from coretui.runtime.kernel import Array, step

NEVER = 2**60
"""A number of tries that no run reaches, and that can still be added to without overflow."""
# SplitMix64's published constants. The state grows by the first, and the others mix its bits.
_INCREMENT = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MULTIPLIER = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MULTIPLIER = np.uint64(0x94D049BB133111EB)


def new_stream() -> Array:
    """Make room for one stream's state, padded so that two threads never share a cache line."""
    return np.zeros(16, np.uint64)


def stream_key(seed: int, purpose: str) -> np.uint64:
    """Return the key of all streams for one purpose, unrelated to those of any other."""
    from hashlib import blake2b

    digest = blake2b(f"{purpose} {seed}".encode(), digest_size=8).digest()
    return np.uint64(int.from_bytes(digest, "little"))


@step
def scramble(bits: np.uint64) -> np.uint64:
    """Mix 64 bits, so that numbers that are close give results that look unrelated."""
    bits = (bits ^ (bits >> 30)) * _FIRST_MULTIPLIER
    bits = (bits ^ (bits >> 27)) * _SECOND_MULTIPLIER
    return bits ^ (bits >> 31)


@step
def open_stream(stream: Array, key: np.uint64, major: int, minor: int) -> None:
    """Start the stream numbered (major, minor), such as (node, trial)."""
    major_key = scramble(key + np.uint64(major) * _INCREMENT)
    stream[0] = scramble(major_key + np.uint64(minor) * _INCREMENT)


@step
def uniform(stream: Array) -> float:
    """Draw a float in [0, 1)."""
    stream[0] += _INCREMENT
    # A float holds 53 of the 64 bits.
    return float(np.int64(scramble(stream[0]) >> 11)) * 2.0**-53


@step
def below(stream: Array, bound: int) -> int:
    """Draw an integer in [0, bound)."""
    return int(uniform(stream) * bound)


@step
def tries_until_success(stream: Array, chance: float) -> int:
    """Draw how many tries it takes until one succeeds: 1 or more, or NEVER for a chance of 0."""
    draw = uniform(stream)
    if chance >= 1:
        return 1
    failures = math.log(1 - draw) / math.log1p(-chance) if chance > 0 else float(NEVER)
    return 1 + int(failures) if failures < NEVER else NEVER
