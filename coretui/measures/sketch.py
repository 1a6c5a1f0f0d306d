"""Lays out a few nodes so that distances on the page follow distances in the graph.

The method is stress majorisation. The *stress* is the sum over all pairs of
(page distance - graph distance)² / graph distance², and no round increases it.
"""

import numpy as np

from coretui.runtime.kernel import Array

# The number of rounds is fixed, so that the time is too. More would bring the stress a bit lower.
_ROUNDS = 150
# Keeps nodes that coincide from dividing by zero.
_LEAST_DISTANCE = 1e-6
# A layout that is thinner than this, such as that of a path, is not stretched to fill the page.
_LEAST_EXTENT = 0.1


def sketch(edges: Array, x: Array, y: Array) -> Array:
    """Return an (x, y) row from -1 to 1 for each node, starting from the coordinates given."""
    distance = _graph_distances(edges, len(x))
    weight = np.divide(1, distance**2, out=np.zeros_like(distance), where=distance > 0)
    inverse_laplacian = np.linalg.pinv(_laplacian(weight))
    points = np.column_stack((x, y)).astype(float)
    for _ in range(_ROUNDS):
        page_distance = np.linalg.norm(points[:, None] - points, axis=2)
        pull = weight * distance / np.maximum(page_distance, _LEAST_DISTANCE)
        points = inverse_laplacian @ _laplacian(pull) @ points
    return _fit_to_page(points)


def _fit_to_page(points: Array) -> Array:
    """Turn centred points so that their long side goes across, and scale them to -1 to 1."""
    axes_longest_first = np.linalg.eigh(points.T @ points).eigenvectors[:, ::-1]
    points = points @ axes_longest_first
    low = points.min(axis=0)
    high = points.max(axis=0)
    return (2 * points - low - high) / np.maximum(high - low, _LEAST_EXTENT)


def _graph_distances(edges: Array, node_count: int) -> Array:
    """Return the matrix of shortest path lengths, by the Floyd-Warshall algorithm.

    Nodes that no path joins count as one step farther apart than any that one does.
    """
    distance = np.where(np.eye(node_count), 0, np.inf)
    distance[edges[:, 0], edges[:, 1]] = 1
    distance[edges[:, 1], edges[:, 0]] = 1
    for via in range(node_count):
        distance = np.minimum(distance, distance[:, via, None] + distance[via])
    return np.minimum(distance, distance[np.isfinite(distance)].max() + 1)


def _laplacian(weight: Array) -> Array:
    return np.diag(weight.sum(axis=1)) - weight
