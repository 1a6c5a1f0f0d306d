"""Generates large graphs quickly, from fixed seeds, and writes them as edge lists.

An edge list is an array with a row of two node numbers for each edge. Some of the generated rows
repeat or are self-loops, as in real files.
"""

from pathlib import Path

import numpy as np

# Edges are drawn and written this many at a time, to bound the memory of the temporary values.
_BLOCK_EDGES = 1_000_000
# The kinds of group on a campus: the people in each, and the share of all edges made inside them.
# A size of None is the whole campus.
_CAMPUS_GROUPS = ((40, 0.3), (300, 0.5), (None, 0.2))
# The standard deviation of the logarithm of a person's activity. More gives larger hubs.
_ACTIVITY_SIGMA = 0.8


def power_law_edges(edge_count: int, node_count: int, exponent: float = 2.5) -> np.ndarray:
    """Return the edges of a Chung–Lu graph whose degrees follow a power law.

    Both ends of each edge are drawn independently. Raising a uniform number to a power favours the
    low ranks, which become the hubs. Ranks are then shuffled, so that hubs have arbitrary numbers.
    """
    generator = np.random.default_rng(0)
    node_of_rank = generator.permutation(node_count).astype(np.int32)
    power = (exponent - 1) / (exponent - 2)
    blocks = []
    for start in range(0, edge_count, _BLOCK_EDGES):
        block_size = min(_BLOCK_EDGES, edge_count - start)
        uniform = generator.random((block_size, 2))
        ranks = (node_count * uniform**power).astype(np.int64)
        blocks.append(node_of_rank[ranks])
    return np.concatenate(blocks)


def campus_edges(node_count: int, edge_count: int) -> np.ndarray:
    """Return the edges of a dense social graph.

    People meet in small groups, in large groups and anywhere, each in proportion to a log-normal
    *activity* of their own.
    """
    generator = np.random.default_rng(0)
    activity = generator.lognormal(0, _ACTIVITY_SIGMA, node_count)
    parts = []
    for group_size, share in _CAMPUS_GROUPS:
        count = int(share * edge_count)
        parts.append(_edges_in_groups(activity, group_size or node_count, count, generator))
    return np.concatenate(parts)


def _edges_in_groups(
    activity: np.ndarray, group_size: int, edge_count: int, generator: np.random.Generator
) -> np.ndarray:
    """Split the people into random groups, and return edges that each stay inside one group.

    The people stand in a shuffled line, where each takes up a stretch as long as their activity,
    and each `group_size` in a row are a group. So a uniform point on the line picks a person by
    activity. An edge's source is drawn from the whole line, and its target from the source's group.
    """
    node_count = len(activity)
    line = generator.permutation(node_count)
    bounds = np.append(0, np.cumsum(activity[line]))
    source_points = generator.uniform(0, bounds[-1], edge_count)
    sources = np.searchsorted(bounds[1:], source_points)
    group_start = sources - sources % group_size
    group_stop = np.minimum(group_start + group_size, node_count)
    target_points = generator.uniform(bounds[group_start], bounds[group_stop])
    targets = np.searchsorted(bounds[1:], target_points)
    return line[np.column_stack((sources, targets))]


def write_edges(path: Path, edges: np.ndarray, prefix: str = "") -> Path:
    """Write a line `u v` for each edge, with `prefix` before each number, and return the path."""
    line = f"{prefix}%d {prefix}%d\n"
    with path.open("w") as file:
        for start in range(0, len(edges), _BLOCK_EDGES):
            file.write(_format_rows(line, edges[start : start + _BLOCK_EDGES]))
    return path


def write_weighted_edges(path: Path, edges: np.ndarray) -> Path:
    """Write a line `u v weight` for each edge, and return the path.

    The weights are uniform below 1, with six decimals.
    """
    generator = np.random.default_rng(1)
    with path.open("w") as file:
        for start in range(0, len(edges), _BLOCK_EDGES):
            block = edges[start : start + _BLOCK_EDGES]
            millionths = generator.integers(10**6, size=len(block))
            file.write(_format_rows("%d %d 0.%06d\n", np.column_stack((block, millionths))))
    return path


def _format_rows(line: str, rows: np.ndarray) -> str:
    """Return `line % row` for all rows, joined. One large `%` is faster than one for each row."""
    template = line * len(rows)
    return template % tuple(rows.ravel().tolist())
