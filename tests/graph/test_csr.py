"""Checks the CSR arrays, and the numbering of integer names, against sets and sorting."""

import networkx as nx
import numpy as np
import pytest

from coretui.graph import csr, integer_names
from coretui.runtime.errors import Cancelled
from coretui.runtime.job import Job


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    """Cut even small graphs into many parts and buckets."""
    monkeypatch.setattr(csr, "_KEYS_PER_BUCKET", 16)
    monkeypatch.setattr(csr, "_EDGES_PER_PART", 7)
    monkeypatch.setattr(csr, "_LEAST_EDGES_PER_COUNT", 1)
    monkeypatch.setattr(csr, "_KEYS_PER_CALL", 50)
    monkeypatch.setattr(integer_names, "_EDGES_PER_PART", 7)


def in_some_form(ends, seed):
    """Return the same pairs in one of the types and memory layouts that readers give."""
    read_only = ends.copy()
    read_only.flags.writeable = False
    return [ends, read_only, np.asfortranarray(ends), ends[:, ::-1].copy()[:, ::-1]][seed % 4]


@pytest.mark.parametrize("seed", range(60))
def test_rows_are_the_sorted_neighbours(seed):
    rng = np.random.default_rng(seed)
    # With 2**20 nodes, the bits that a key has left limit the size of a bucket.
    node_count = int(rng.choice([1, 2, 16, 17, 200, 2**16, 2**20]))
    nodes = np.append(rng.integers(node_count, size=40), [0, node_count - 1])
    ends = rng.choice(nodes, (rng.choice([0, 1, 30, 400]), 2))
    ends = in_some_form(ends.astype(rng.choice(["int32", "int64"])), seed)

    (offsets, neighbours), loops = csr.sort_into_rows(ends, node_count, Job(1 + seed % 3))

    expected = nx.Graph((u, v) for u, v in ends.tolist() if u != v)
    degrees = np.zeros(node_count, int)
    for node, degree in expected.degree:
        degrees[node] = degree
    assert np.array_equal(offsets, np.append(0, np.cumsum(degrees)))
    assert neighbours.tolist() == [v for u in sorted(expected) for v in sorted(expected[u])]
    assert loops == sum(u == v for u, v in ends.tolist())


@pytest.mark.parametrize("seed", range(40))
def test_integer_names_are_numbered_by_value(seed):
    rng = np.random.default_rng(seed)
    lowest, highest = [(0, 50), (1, 400), (-5, 50), (0, 2**31), (-(2**63), 2**63)][seed % 5]
    values = rng.integers(lowest, highest, size=150)
    if highest <= 2**31 and rng.random() < 0.7:
        values = values.astype(np.int32)
    ends = in_some_form(rng.choice(values, (rng.choice([0, 1, 200]), 2)), seed)
    before = ends.tolist()
    may_overwrite = rng.random() < 0.5

    numbers, names = integer_names.number_integers(ends, Job(1 + seed % 3), may_overwrite)

    expected = sorted({name for pair in before for name in pair})
    assert list(names) == list(map(str, expected))
    assert [[expected[u], expected[v]] for u, v in numbers.tolist()] == before
    assert may_overwrite or ends.tolist() == before


def test_building_can_be_cancelled():
    job = Job(progress=lambda stage, share: job.cancel())
    with pytest.raises(Cancelled):
        csr.sort_into_rows(np.arange(100).reshape(-1, 2), 100, job)
