"""Lays nodes out in concentric rings by core number, with neighbours at similar angles."""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel
from coretui.runtime.streams import stream_key

FEW_NODES = 64
"""Up to this many are drawn with edges and names, so they stand exactly on their rings."""
# With few nodes, the innermost ring has at least this radius, so that its nodes stay apart.
_SMALLEST_RADIUS = 0.3
# With many, they are scattered over this share of their ring's width. The rest is a gap.
_RING_FILLED = 0.45

# More sweeps bring neighbours closer, but all together may visit only about so many neighbours.
_MOST_SWEEPS = 60
_MOST_STEPS = 30_000_000
# Sorting a node costs about as much as visiting this many neighbours.
_STEPS_PER_NODE = 12
# In a sweep, a node's own direction counts for this much, and each neighbour's for 1.
_OWN_WEIGHT = 0.5
# Keeps directions that cancel out from dividing by zero.
_TINY_LENGTH = 1e-9
# Nodes between checks for cancel.
_CHUNK_NODES = 1 << 16


class RingLayout(NamedTuple):
    """The coordinates of the nodes and the radii of the rings. The highest core is innermost."""

    x: Array
    """Per node laid out, a float32 from -1 to 1."""
    y: Array
    ring_core: Array
    """Per ring, from the centre outwards, its core number."""
    ring_radius: Array
    """Per ring, the radius of its middle."""


def lay_out_rings(
    adjacency: Adjacency, nodes: Array, core: Array, sector: Array, seed: int, job: Job
) -> RingLayout:
    """Return a layout of `nodes`, which must come by falling core number.

    `core` and `sector` have an entry for each of them. Nodes of one sector, such as a component,
    share a slice of the circle.
    """
    random = np.random.default_rng(int(stream_key(seed, "rings")))
    angle = _find_angles(adjacency, nodes, sector, random, job)
    ring_starts = np.flatnonzero(np.diff(core, prepend=-1))
    ring_sizes = np.diff(ring_starts, append=len(core))
    if len(nodes) <= FEW_NODES:
        innermost = max(_SMALLEST_RADIUS, np.sqrt(ring_sizes[0] / len(nodes)))
        ring_radius = np.linspace(1, innermost, len(ring_sizes))[::-1]
        radius = np.repeat(ring_radius, ring_sizes)
    else:
        # The cube root gives large shells more room, and still leaves some for the small ones.
        width = np.cbrt(ring_sizes) / np.cbrt(ring_sizes).sum()
        ring_radius = np.cumsum(width) - width / 2
        scatter = _RING_FILLED * (random.random(len(nodes), np.float32) - 0.5)
        radius = np.repeat(ring_radius, ring_sizes) + scatter * np.repeat(width, ring_sizes)
    radius = radius.astype(np.float32)
    x = radius * np.cos(angle)
    y = radius * np.sin(angle)
    return RingLayout(x, y, core[ring_starts], ring_radius)


def _find_angles(
    adjacency: Adjacency, nodes: Array, sector: Array, random: np.random.Generator, job: Job
) -> Array:
    """Return an angle for each node, improved from a random one by several sweeps.

    Each sweep turns every node towards its neighbours, and then spreads all evenly again. In the
    first, only the nodes already turned pull, so each node follows those nearer the centre.
    """
    offsets = adjacency.offsets
    total_degree = int((offsets[nodes + 1] - offsets[nodes]).sum())
    steps_per_sweep = total_degree + _STEPS_PER_NODE * len(nodes)
    sweeps = max(1, min(_MOST_SWEEPS, _MOST_STEPS // steps_per_sweep))
    # This stays zero for the nodes that are not laid out, so that they pull nobody.
    pull_of_node = np.zeros(len(offsets) - 1, np.complex64)
    angle = 2 * np.pi * random.random(len(nodes), np.float32)
    job.begin("rings", sweeps * len(nodes))
    for sweep in range(sweeps):
        direction = np.empty(len(nodes), np.complex64)
        direction.real = np.cos(angle)
        direction.imag = np.sin(angle)
        if sweep:
            pull_of_node[nodes] = direction
        for start in range(0, len(nodes), _CHUNK_NODES):
            chunk = slice(start, start + _CHUNK_NODES)
            _turn_to_neighbours(adjacency, nodes[chunk], direction[chunk], pull_of_node)
            job.advance(len(nodes[chunk]))
        is_last = sweep == sweeps - 1
        angle = _spread_evenly(np.angle(direction), sector if is_last else None)
    return angle


def _spread_evenly(angle: Array, sector: Array | None) -> Array:
    """Return equally spaced angles in the same order, grouped by `sector` if that is given."""
    order = _order_by_angle(angle)
    if sector is not None and sector.min() < sector.max():
        order = order[np.argsort(sector[order], kind="stable")]
    spread = np.empty(len(angle), np.float32)
    spread[order] = np.linspace(-np.pi, np.pi, len(angle), endpoint=False)
    return spread


def _order_by_angle(angle: Array) -> Array:
    """Return the indices that sort angles from -pi to pi, with ties in their given order.

    Each index is packed under its angle in one integer, since plain sorts are faster than argsort.
    """
    fixed_point = ((angle + 4) * 2**27).astype(np.int64)  # Positive, and below 2**30.
    keys = (fixed_point << 32) | np.arange(len(angle))
    keys.sort()
    return keys & 0xFFFFFFFF


@kernel
def _turn_to_neighbours(
    adjacency: Adjacency, nodes: Array, direction: Array, pull_of_node: Array
) -> None:
    """Turn each of the nodes to the mean of its own direction and its neighbours' pulls.

    Both are complex numbers of length 1. `direction` is indexed like `nodes`, and `pull_of_node` by
    node number. The new direction is written to both.
    """
    offsets, neighbours = adjacency
    for index in range(len(nodes)):
        node = nodes[index]
        total = direction[index] * _OWN_WEIGHT
        for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
            total += pull_of_node[neighbour]
        length = np.sqrt(total.real**2 + total.imag**2)
        direction[index] = pull_of_node[node] = total * (1 / (length + _TINY_LENGTH))
