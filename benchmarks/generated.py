"""Large seeded graphs, made quickly."""

from pathlib import Path

import numpy as np

_BLOCK = 1_000_000


def power_law_edges(edges: int, nodes: int, exponent: float = 2.5) -> np.ndarray:
    """Chung and Lu's model: both ends drawn by weight. Some rows repeat or are loops."""
    chance = np.random.default_rng(0)
    shuffled = chance.permutation(nodes).astype(np.int32)
    power = (exponent - 1) / (exponent - 2)
    blocks = (chance.random((min(_BLOCK, edges - done), 2)) for done in range(0, edges, _BLOCK))
    return np.concatenate([shuffled[(nodes * block**power).astype(np.int64)] for block in blocks])


def campus_edges(nodes: int, edges: int) -> np.ndarray:
    """A dense social graph: people meet in small groups, in large ones and anywhere.

    Some rows repeat or are loops.
    """
    chance = np.random.default_rng(0)
    activity, parts = chance.lognormal(0, 0.8, nodes), []
    for group_size, share in ((40, 0.3), (300, 0.5), (nodes, 0.2)):
        people = chance.permutation(nodes)
        bounds = np.append(0, np.cumsum(activity[people]))
        one = np.searchsorted(bounds[1:], chance.uniform(0, bounds[-1], int(share * edges)))
        first = one - one % group_size
        within = chance.uniform(bounds[first], bounds[np.minimum(first + group_size, nodes)])
        parts.append(people[np.column_stack((one, np.searchsorted(bounds[1:], within)))])
    return np.concatenate(parts)


def write_edges(path: Path, edges: np.ndarray, prefix: str = "") -> Path:
    line = f"{prefix}%d {prefix}%d\n"
    with path.open("w") as file:
        for start in range(0, len(edges), _BLOCK):
            block = edges[start : start + _BLOCK]
            file.write(line * len(block) % tuple(block.ravel().tolist()))
    return path


def write_weighted_edges(path: Path, edges: np.ndarray) -> Path:
    """Rows of `u v weight`. The weights are uniform below 1, with six decimals."""
    chance = np.random.default_rng(1)
    with path.open("w") as file:
        for start in range(0, len(edges), _BLOCK):
            block = edges[start : start + _BLOCK]
            rows = np.column_stack((block, chance.integers(10**6, size=len(block))))
            file.write("%d %d 0.%06d\n" * len(rows) % tuple(rows.ravel().tolist()))
    return path
