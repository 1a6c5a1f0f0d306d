"""Places for a few nodes, such that distances on the page follow distances in the graph."""

import numpy as np

from coretui.runtime.kernel import Array

_ROUNDS = 150


def sketch(edges: Array, x: Array, y: Array) -> Array:
    """An (x, y) row per node, from -1 to 1, by stress majorisation from the places given."""
    distance = _distances(edges, len(x))
    weight = np.divide(1, distance**2, out=np.zeros_like(distance), where=distance > 0)
    solver, place = np.linalg.pinv(_laplacian(weight)), np.column_stack((x, y)).astype(float)
    for _ in range(_ROUNDS):
        apart = np.linalg.norm(place[:, None] - place, axis=2)
        place = solver @ _laplacian(weight * distance / np.maximum(apart, 1e-6)) @ place
    # The long side goes across, as screens are wide.
    place = place @ np.linalg.eigh(place.T @ place).eigenvectors[:, ::-1]
    low, high = place.min(axis=0), place.max(axis=0)
    return (2 * place - low - high) / np.maximum(high - low, 0.1)


def _distances(edges: Array, size: int) -> Array:
    """Nodes that no path joins count as a little farther than any that one does."""
    distance = np.where(np.eye(size), 0, np.inf)
    distance[edges[:, 0], edges[:, 1]] = distance[edges[:, 1], edges[:, 0]] = 1
    for via in range(size):
        distance = np.minimum(distance, distance[:, via, None] + distance[via])
    return np.minimum(distance, distance[np.isfinite(distance)].max() + 1)


def _laplacian(weight: Array) -> Array:
    return np.diag(weight.sum(axis=1)) - weight
