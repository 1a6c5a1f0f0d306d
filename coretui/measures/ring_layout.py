"""Places for nodes in rings by core number, with neighbours at similar angles."""

from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel
from coretui.runtime.streams import stream_key

FEW_NODES = 64
"""Up to this many are drawn with edges and names, so they stand exactly on their rings."""
# Sweeps stop once they have visited this many neighbours; sorting a node costs about twelve.
_STEPS = 30_000_000
_MOST_SWEEPS = 60
_CHUNK_NODES = 1 << 16
_RING_FILLED = 0.45


class RingLayout(NamedTuple):
    x: Array
    """Per node laid out, as `y`: a float32 from -1 to 1. The highest core is at the centre."""
    y: Array
    ring_core: Array
    """Per ring, from the centre outwards: its core number,"""
    ring_radius: Array
    """and the radius of its middle."""


def lay_out_rings(
    adjacency: Adjacency, nodes: Array, core: Array, sector: Array, seed: int, job: Job
) -> RingLayout:
    """`nodes` come by falling core number; `core` and `sector` have an entry for each of them.

    Nodes of one `sector`, such as a component, share a slice of the circle.
    """
    random = np.random.default_rng(int(stream_key(seed, "rings")))
    angle = _angles(adjacency, nodes, sector, random, job)
    starts = np.flatnonzero(np.diff(core, prepend=-1))
    sizes = np.diff(starts, append=len(core))
    if len(nodes) <= FEW_NODES:
        middle = np.linspace(1, max(0.3, np.sqrt(sizes[0] / len(nodes))), len(sizes))[::-1]
        radius = np.repeat(middle, sizes)
    else:
        width = np.cbrt(sizes) / np.cbrt(sizes).sum()
        middle = np.cumsum(width) - width / 2
        offset = _RING_FILLED * (random.random(len(nodes), np.float32) - 0.5)
        radius = np.repeat(middle, sizes) + offset * np.repeat(width, sizes)
    radius = radius.astype(np.float32)
    return RingLayout(radius * np.cos(angle), radius * np.sin(angle), core[starts], middle)


def _angles(
    adjacency: Adjacency, nodes: Array, sector: Array, random: np.random.Generator, job: Job
) -> Array:
    """Each sweep turns every node towards its neighbours, then spreads all evenly again.

    The first starts with nobody placed, so each node follows those nearer the centre.
    """
    offsets = adjacency.offsets
    steps = int((offsets[nodes + 1] - offsets[nodes]).sum()) + 12 * len(nodes)
    sweeps = max(1, min(_MOST_SWEEPS, _STEPS // steps))
    # Zero for the nodes that are not laid out, so that they pull nobody.
    heading = np.zeros(len(offsets) - 1, np.complex64)
    angle = 2 * np.pi * random.random(len(nodes), np.float32)
    job.begin("rings", sweeps * len(nodes))
    for sweep in range(sweeps):
        own = np.empty(len(nodes), np.complex64)
        own.real, own.imag = np.cos(angle), np.sin(angle)
        if sweep:
            heading[nodes] = own
        for start in range(0, len(nodes), _CHUNK_NODES):
            chunk = slice(start, start + _CHUNK_NODES)
            _turn(adjacency, nodes[chunk], own[chunk], heading)
            job.advance(len(nodes[chunk]))
        angle = _spread_evenly(np.angle(own), sector if sweep == sweeps - 1 else None)
    return angle


def _spread_evenly(angle: Array, sector: Array | None) -> Array:
    """The same order round the circle, at equal steps."""
    keys = ((angle + 4) * 2**27).astype(np.int64) << 32 | np.arange(len(angle))
    keys.sort()
    order = keys & 0xFFFFFFFF
    if sector is not None and sector.min() < sector.max():
        order = order[np.argsort(sector[order], kind="stable")]
    spread = np.empty(len(angle), np.float32)
    spread[order] = np.linspace(-np.pi, np.pi, len(angle), endpoint=False)
    return spread


@kernel
def _turn(adjacency: Adjacency, nodes: Array, own: Array, heading: Array) -> None:
    """Set each node's `own` direction, and its `heading`, to the mean with its neighbours'."""
    offsets, neighbours = adjacency
    for at in range(len(nodes)):
        node, pull = nodes[at], own[at] * 0.5
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            pull += heading[neighbour]
        length = np.sqrt(pull.real**2 + pull.imag**2)
        own[at] = heading[node] = pull * (1 / (length + 1e-9))
