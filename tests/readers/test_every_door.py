"""The same numbers give the same graph, whichever file or Python object they come in."""

import igraph
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse
from scipy.io import mmwrite, savemat

from coretui import analyze
from coretui.graph.pair_records import records_per_pair
from coretui.readers.narrow_floats import widen
from coretui.readers.options import ReadOptions
from coretui.readers.python import from_object
from coretui.readers.reading import read_graph
from coretui.runtime.job import Job

BOUNDARY = 0.1234567
"""As a float32 this has seven digits, and is a little more than the double."""
WEIGHTS = np.array([BOUNDARY, 0.1, 0.3, 0.7, 2], np.float32)


def write_text(file, cells):
    file.write("".join(" ".join(map(str, row)) + "\n" for row in cells).encode())


def write_repeats(save):
    """Return a writer that stores each entry as two halves, which add up exactly."""

    def write(file, cells):
        rows, columns = np.tile(np.nonzero(cells), 2)
        save(file, sparse.coo_array((cells[rows, columns] / 2, (rows, columns)), cells.shape))

    return write


def as_doubles(cells):
    return cells.astype(str).astype(float)


def titled(cells):
    return pd.DataFrame(cells).rename(columns=str)


def to_mtx(file, matrix):
    mmwrite(file, matrix, symmetry="general")


# Each file's writer comes with the number of the first node.
MATRIX_FILES = {
    "text": (write_text, 1),
    "csv": (lambda file, cells: titled(cells).to_csv(file), 0),
    "npy": (np.save, 1),
    "npz": (lambda file, cells: np.savez(file, A=cells), 1),
    "npz csr": (lambda file, cells: sparse.save_npz(file, sparse.csr_array(cells)), 1),
    "npz repeats": (write_repeats(sparse.save_npz), 1),
    "mat": (lambda file, cells: savemat(file, {"A": cells}), 1),
    "mat sparse": (
        lambda file, cells: savemat(file, {"A": sparse.csc_array(as_doubles(cells))}),
        1,
    ),
    "mtx": (lambda file, cells: mmwrite(file, sparse.coo_array(cells)), 1),
    "mtx general": (lambda file, cells: to_mtx(file, sparse.coo_array(cells)), 1),
    "mtx dense": (to_mtx, 1),
    "parquet": (lambda file, cells: titled(cells).to_parquet(file), 0),
    "parquet reversed": (lambda file, cells: titled(cells).iloc[::-1].to_parquet(file), 0),
    "arrow": (lambda file, cells: pl.from_pandas(titled(cells)).write_ipc(file), 0),
}
MATRIX_OBJECTS = {
    "numpy": np.array,
    "scipy": sparse.csr_array,
    "lists": lambda cells: as_doubles(cells).tolist(),
    "pandas": pd.DataFrame,
    "pandas reversed": lambda cells: pd.DataFrame(cells).iloc[::-1],
    "polars": lambda cells: pl.from_pandas(titled(cells)),
}
TABLE_FILES = {
    "text": lambda file, table: table.to_csv(file, sep=" ", header=False, index=False),
    "csv": lambda file, table: table.to_csv(file, index=False),
    "npy": lambda file, table: np.save(file, table.to_numpy(np.float32)),
    "npz": lambda file, table: np.savez(file, table.to_numpy(np.float32)),
    "mat": lambda file, table: savemat(file, {"E": table.to_numpy(np.float32)}),
    "parquet": lambda file, table: table.to_parquet(file),
    "parquet index": lambda file, table: table.set_index(["source", "target"]).to_parquet(file),
    "arrow": lambda file, table: pl.from_pandas(table).write_ipc(file),
}
TABLE_OBJECTS = {
    "numpy": lambda table: table.to_numpy(np.float32),
    "lists": lambda table: as_doubles(table.to_numpy(np.float32)).tolist(),
    "pandas": lambda table: table,
    "pandas nullable": lambda table: table.astype({"weight": "Float32"}),
    "pandas untitled": lambda table: table.set_axis(range(table.shape[1]), axis=1),
    "pandas index": lambda table: table.set_index(["source", "target"]),
    "polars": pl.from_pandas,
}


def file_reader(folder, write, data):
    path = folder / "graph"
    with path.open("wb") as file:
        write(file, data)
    return lambda **options: read_graph(str(path), ReadOptions(**options), Job(), True, ("weight",))


def object_reader(source):
    return lambda **options: from_object(source, ReadOptions(**options), Job())


def facts_of(read, first=0):
    """Return all that the measures can see of a source, with its nodes counted from 0."""

    def pairs(graph, ends):
        numbers = np.array(list(map(int, graph.names))) - first
        return list(map(tuple, numbers[ends].tolist()))

    def edges(**options):
        graph = read(**options)
        return set(pairs(graph, graph.edges()))

    graph = read()
    records = graph.reading.records(["weight"], Job()).used
    details = graph.details(Job()) if callable(graph.details) else graph.details
    arcs, weights, weighted_edges = details
    keys = map(frozenset, pairs(graph, records.ends))
    return {
        "nodes": graph.node_count,
        "edges": set(pairs(graph, graph.edges())),
        "records": dict(zip(keys, records_per_pair(records.ends).tolist(), strict=True)),
        "arcs": None if isinstance(arcs, str) else set(pairs(graph, arcs)),
        "weights": dict(zip(pairs(graph, weighted_edges), weights.tolist(), strict=True)),
        "mutual": edges(mutual=True),
        "light": edges(edges_where=f"weight<={BOUNDARY}"),
    }


def expected_facts(node_count, weight_of_arc, is_directed=True):
    """Work out the same facts from a dict of arcs, which has both halves of a symmetric matrix."""
    by_edge = {}
    for arc, weight in weight_of_arc.items():
        by_edge.setdefault(tuple(sorted(arc)), []).append(float(str(weight)))
    return {
        "nodes": node_count,
        "edges": set(by_edge),
        "records": {
            frozenset(edge): len(both) if is_directed else 1 for edge, both in by_edge.items()
        },
        "arcs": set(weight_of_arc),
        "weights": {edge: max(both) for edge, both in by_edge.items()},
        "mutual": {edge for edge, both in by_edge.items() if len(both) == 2},
        "light": {edge for edge, both in by_edge.items() if min(both) <= BOUNDARY},
    }


def random_matrix(kind, size):
    rng = np.random.default_rng(size)
    cells = rng.choice(WEIGHTS, (size, size)) * (rng.random((size, size)) < 0.5)
    cells[0, 1] = BOUNDARY
    upper = np.triu(cells, 1)
    if kind == "symmetric":
        return upper + upper.T
    if kind == "mutual":
        return upper + (upper.T != 0) * np.float32(3)
    return upper + np.tril(cells, -1)


def random_table(height, has_years):
    rng = np.random.default_rng(height)
    size = height // 3 + 2
    arcs = np.argwhere(~np.eye(size, dtype=bool)) + 1
    table = pd.DataFrame(rng.permutation(arcs)[:height], columns=["source", "target"])
    table["weight"] = np.resize(WEIGHTS, height)
    if has_years:
        table["year"] = rng.integers(2000, 2020, height)
    return table


@pytest.mark.parametrize("kind, size", [("symmetric", 4), ("mutual", 7), ("directed", 12)])
@pytest.mark.parametrize("door", [*MATRIX_FILES, *MATRIX_OBJECTS])
def test_a_matrix(tmp_path, door, kind, size):
    cells = random_matrix(kind, size)
    if door in MATRIX_FILES:
        write, first = MATRIX_FILES[door]
        facts = facts_of(file_reader(tmp_path, write, cells), first)
    else:
        facts = facts_of(object_reader(MATRIX_OBJECTS[door](cells)))
    arcs = {(row, column): cells[row, column] for row, column in np.argwhere(cells).tolist()}
    assert facts == expected_facts(size, arcs, is_directed=kind != "symmetric")


@pytest.mark.parametrize("height, has_years", [(3, False), (3, True), (4, True), (30, True)])
@pytest.mark.parametrize("door", [*TABLE_FILES, *(f"{name} object" for name in TABLE_OBJECTS)])
def test_a_table_of_edges(tmp_path, door, height, has_years):
    table = random_table(height, has_years)
    if door in TABLE_FILES:
        read = file_reader(tmp_path, TABLE_FILES[door], table)
    else:
        read = object_reader(TABLE_OBJECTS[door.removesuffix(" object")](table))
    ends = table[["source", "target"]].to_numpy()
    arcs = dict(zip(map(tuple, ends.tolist()), table["weight"].to_numpy(), strict=True))
    assert facts_of(read) == expected_facts(len(np.unique(ends)), arcs)


@pytest.mark.parametrize("door", ["text", "npy", "mtx general", "parquet"])
def test_directed_and_weighted_cores(tmp_path, door):
    cells = random_matrix("directed", 12)
    write, _ = MATRIX_FILES[door]
    ranks = [
        analyze(source).rank("node", with_=["in_core", "s_core"])
        for source in (file_reader(tmp_path, write, cells)(), cells)
    ]
    assert ranks[0]["in_core"] == ranks[1]["in_core"]
    assert ranks[0]["s_core"] == ranks[1]["s_core"]
    by_node = dict(zip(ranks[1]["node"], ranks[1]["in_core"], strict=True))
    assert by_node == dict(enumerate(igraph.Graph.Adjacency((cells > 0).tolist()).coreness("in")))


@pytest.mark.parametrize("narrow, bits", [(np.float16, np.uint16), (np.float32, np.uint32)])
def test_narrow_floats_become_the_decimals_that_numpy_prints(narrow, bits):
    patterns = np.random.default_rng(0).integers(np.iinfo(bits).max, size=20_000, dtype=bits)
    values = np.append(patterns.view(narrow), narrow(0.5) ** np.arange(60, dtype=narrow))
    values = values[np.isfinite(values)]
    is_whole = values == np.floor(values)
    expected = np.where(is_whole, values.astype(float), as_doubles(values))
    assert np.array_equal(widen(values), expected)
