"""NumPy, SciPy and MATLAB files."""

import io
import pickle

import networkx as nx
import numpy as np
import pytest
from mutations import check_mutations
from scipy import sparse
from scipy.io import mmwrite, savemat

from coretui.graph.notes import NoteKind
from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_graph
from coretui.readers.source import byte_stream
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job

pytestmark = pytest.mark.filterwarnings("error")


def saved(save, *values, **named):
    """Return the bytes that a function such as `np.save` writes."""
    file = io.BytesIO()
    save(file, *values, **named)
    return file.getvalue()


def npy(array):
    return saved(np.save, array)


def npz(**arrays):
    return saved(np.savez_compressed, **arrays)


def mat(compress=True, **variables):
    return saved(savemat, variables, do_compression=compress)


def parts(matrix):
    """Return the arrays of a CSR matrix, named as in files that hold more than the matrix."""
    return {f"adj_{key}": getattr(matrix, key) for key in ("data", "indices", "indptr", "shape")}


FEATURES = np.ones((30, 9))
MATRICES = {
    "npy": npy,
    "npy bool": lambda a: npy(a != 0),
    "npy fortran": lambda a: npy(np.asfortranarray(a, ">f4")[None]),
    "npy nan": lambda a: npy(np.where(a, a, np.nan)),
    "npz dense": lambda a: npz(w=a, x=FEATURES, notes=np.array([{}])),
    "npz csr": lambda a: saved(sparse.save_npz, sparse.csr_array(a)),
    "npz csc": lambda a: saved(sparse.save_npz, sparse.csc_matrix(a), compressed=False),
    "npz coo": lambda a: saved(sparse.save_npz, sparse.coo_array(a)),
    "npz parts": lambda a: npz(**parts(sparse.csr_array(a)), x=FEATURES),
    "mat dense": lambda a: mat(False, W=a, n=30, title="x"),
    "mat sparse": lambda a: mat(False, m=sparse.csc_array(a), g=sparse.csc_array(FEATURES)),
    "mat logical": lambda a: mat(m=sparse.csc_array(a != 0)),
    "mat complex": lambda a: mat(m=sparse.csc_array(a * 1j)),
    "mat struct": lambda a: mat(
        Problem={"name": "x", "A": sparse.csc_array(a), "aux": {"b": FEATURES}}
    ),
}
EDGE_ARRAYS = {
    "rows": npy,
    "columns": lambda ends: npy(ends.T),
    "floats": lambda ends: npy(np.column_stack((ends, np.linspace(0, 1, len(ends))))),
    "counts": lambda ends: npy(np.column_stack((ends, np.arange(len(ends)) % 3))),
    "text": lambda ends: npy(ends.astype(str)),
    "named": lambda ends: npz(edge_index=ends.T, x=FEATURES),
    "apart": lambda ends: npz(src=ends[:, 0], dst=ends[:, 1]),
    "mat": lambda ends: mat(E=ends.astype(float)),
}


def random_network(seed):
    return nx.gnm_random_graph(30, 50, seed, directed=seed % 2)


def edges_of(graph, first=0):
    return {frozenset(int(name) - first for name in graph.names.take(e)) for e in graph.edges()}


@pytest.fixture
def load(tmp_path):
    def load(data, **options):
        (tmp_path / "g").write_bytes(data)
        return read_graph(str(tmp_path / "g"), ReadOptions(**options), Job())

    return load


@pytest.mark.parametrize("writer", MATRICES)
@pytest.mark.parametrize("seed", range(2))
def test_a_matrix_comes_back(load, writer, seed):
    network = random_network(seed)
    graph = load(MATRICES[writer](nx.to_numpy_array(network)))
    assert (graph.node_count, edges_of(graph, 1)) == (30, set(map(frozenset, network.edges)))
    assert (graph.origin.format, graph.origin.warnings) == (writer[:3], ())
    assert graph.origin.has_note(NoteKind.DIRECTIONS) == network.is_directed()
    assert network.is_directed() or not graph.origin.duplicates


@pytest.mark.parametrize("writer", EDGE_ARRAYS)
def test_an_array_of_edges_comes_back(load, writer):
    network = random_network(1)
    graph = load(EDGE_ARRAYS[writer](np.array(network.edges)))
    assert edges_of(graph) == set(map(frozenset, network.edges))


@pytest.mark.parametrize("writer", ["npy", "npz csc", "npz csr", "mat logical"])
def test_a_rectangle_has_two_modes(load, writer):
    graph = load(MATRICES[writer](np.eye(4, 6, 2)))
    assert graph.node_count == 10
    assert {tuple(graph.names.take(edge)) for edge in graph.edges()} == {
        (f"L{row}", f"R{row + 2}") for row in range(1, 5)
    }


def test_a_symmetric_matrix_keeps_both_halves_when_bipartite(load):
    assert load(npy(1 - np.eye(4)), bipartite=True).edge_count == 12


@pytest.mark.parametrize("places", [(0, 2), (1, 2), (1, 3)])
def test_unclear_or_guessed_arrays_name_flags_that_work(load, places):
    network = random_network(1)
    table = np.tile(np.arange(50)[:, None] % 4, places[1] + 1)
    table[:, places] = network.edges
    try:
        guessed = load(npy(table))
    except InputError as error:
        assert error.options[:2] == ("format", "columns")
    else:
        assert f"`columns='{places[0] + 1},{places[1] + 1}'`" in guessed.origin.warnings[0]
        assert "`format='matrix'`" in guessed.origin.warnings[-1]
    graph = load(npy(table), columns=f"{places[0] + 1},{places[1] + 1}")
    assert edges_of(graph) == set(map(frozenset, network.edges))
    assert load(npy(table), format="matrix").edge_count == np.count_nonzero(table)


def test_objects_are_never_unpickled(load, monkeypatch):
    objects = np.array([[1, "a"], [2, {}]], object)
    for name in ("load", "loads"):
        monkeypatch.setattr(pickle, name, lambda *_, **__: pytest.fail("unpickled"))
    for data in (npy(objects), npz(edges=objects)):
        with pytest.raises(InputError, match="pickled"):
            load(data)


EYE = sparse.csr_array(np.eye(4))
REFUSALS = {
    "several graphs": npy(np.ones((2, 5, 5))),
    "several arrays follow": npy(np.eye(4)) * 2,
    "no matrix": npy(np.arange(9)),
    "not clear": npy(np.random.default_rng(0).random((40, 16))),
    "'x', 'y'": mat(x=EYE, y=EYE),
    "tocsr": saved(sparse.save_npz, EYE.todia()),
    "outside": npz(**parts(EYE) | {"adj_indices": np.arange(4) + 1}),
    "memory": saved(sparse.save_npz, sparse.coo_array((10**12, 10**12))),
    "cut off": npy(np.eye(4)).replace(b"(4, 4), }" + b" " * 12, b"(9999999, 9999999), }"),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_refusals(load, cause):
    with pytest.raises(InputError, match=cause):
        load(REFUSALS[cause])


def test_a_second_matrix_is_warned_of(load):
    assert load(mat(A=EYE, B=EYE)).origin.warnings == (
        "'A' was read, not 'B'; choose that with `sheet='B'`",
    )


@pytest.mark.parametrize("write", [npz, mat])
def test_bombs(load, write, monkeypatch):
    monkeypatch.setattr(byte_stream, "memory_limit", lambda: 4_000_000)
    with pytest.raises(InputError, match="unpacks to more"):
        load(write(a=np.eye(600)))


@pytest.mark.parametrize("writer", MATRICES)
def test_damaged_files_load_or_are_refused(load, writer):
    whole = MATRICES[writer](nx.to_numpy_array(nx.path_graph(5)))
    check_mutations(load, whole, damaged=60, seed=writer)
    with pytest.raises(InputError, match="cut off"):
        load(whole[:-9])


def test_dense_matrix_market_with_words(load):
    matrix = np.array([[0, np.inf, 0], [0, np.nan, -np.inf], [np.nan, 0, 0]])
    graph = load(saved(mmwrite, matrix))
    assert edges_of(graph) == {frozenset((1, 2)), frozenset((2, 3))}
    assert "infinite entries count as edges" in graph.origin.notes
