"""Matrices as people save them: of counts, with several labels, or several to a file."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import savemat

from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_graph
from coretui.readers.tables.rivals import Unclear
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job

PLANTS = ["Salvia", "Thymus", "Erica", "Lotus", "Rubus", "Cistus", "Acer", "Rosa", "Poa"]


def load(path, **options):
    return read_graph(str(path), ReadOptions(**options), Job())


def visits(height, width, zero_share):
    rng = np.random.default_rng(height * width)
    counts = rng.integers(1, 40, (height, width)) * (rng.random((height, width)) >= zero_share)
    bees = [f"Bee {chr(ord('a') + row)}" for row in range(height)]
    return pd.DataFrame(counts, bees, PLANTS[:width])


LABELS = {
    "names": lambda table: table,
    "titled corner": lambda table: table.rename_axis("species"),
    "number and name": lambda table: table.reset_index(names="species"),
    "group and name": lambda table: table.set_index([table.index.str[:3], table.index]),
    "name and group": lambda table: table.set_index([table.index, table.index.str[:3]]),
}


@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize("shape", [(20, 6, 0.4), (5, 9, 0.5), (25, 8, 0.7)])
def test_counts_are_read_as_a_matrix_or_offered_as_one(tmp_path, labels, shape):
    table = visits(*shape)
    LABELS[labels](table).to_csv(tmp_path / "g")
    try:
        graph = load(tmp_path / "g")
    except Unclear as error:
        assert error.rivals[0] == {"format": "matrix"}
        graph = load(tmp_path / "g", format="matrix")
    assert set(graph.names) == {*table.index, *table.columns}
    assert graph.edge_count == np.count_nonzero(table)


@pytest.mark.parametrize("shape", [(12, 3, 0), (12, 4, 0.2), (20, 7, 0)])
def test_narrow_or_full_counts_are_offered_as_a_matrix(tmp_path, shape):
    visits(*shape).to_csv(tmp_path / "g")
    with pytest.raises(Unclear) as raised:
        load(tmp_path / "g")
    assert raised.value.rivals[0] == {"format": "matrix"}


def test_edges_with_many_flags_are_no_matrix(tmp_path):
    rng = np.random.default_rng(0)
    table = np.hstack((rng.integers(20, size=(80, 2)), rng.random((80, 8)) < 0.2))
    np.save(tmp_path / "g.npy", table)
    np.savetxt(tmp_path / "g.txt", table, "%d")
    assert load(tmp_path / "g.npy").node_count == load(tmp_path / "g.txt").node_count == 20


@pytest.mark.parametrize("save", [savemat, lambda path, arrays: np.savez(path, **arrays)])
def test_sheet_names_a_variable(tmp_path, save):
    path = tmp_path / "g.npz"
    ring = np.roll(np.eye(6), 1, axis=0)
    with path.open("wb") as file:
        save(file, {"before": ring, "after": np.triu(ring + ring.T, 1)[:5, :5]})
    with pytest.raises(Unclear) as raised:
        load(path)
    assert raised.value.rivals == [{"sheet": "before"}, {"sheet": "after"}]
    assert [load(path, sheet=name).edge_count for name in ("before", "AFTER")] == [6, 4]
    with pytest.raises(InputError, match="choose from before, after"):
        load(path, sheet="later")

    with path.open("wb") as file:
        save(file, {"A": ring, "features": np.ones((6, 3))})
    origin = load(path).origin
    assert (origin.choices["array"], origin.warnings) == ("A", ())
    assert "`sheet` chooses another array: 'features'" in origin.notes


def test_a_sparse_matrix_with_a_damaged_height_is_refused(tmp_path):
    savemat(tmp_path / "g.mat", {"A": sparse.csc_array(np.eye(12))})
    data = (tmp_path / "g.mat").read_bytes()
    shape = np.int32([12, 12]).tobytes()
    (tmp_path / "g.mat").write_bytes(data.replace(shape, np.int32([10_092_556, 12]).tobytes()))
    with pytest.raises(InputError, match="probably damaged"):
        load(tmp_path / "g.mat")


@pytest.mark.parametrize(
    "text",
    [
        ",p,q,old,new,big\n0,b,a,0,1,0\n1,c,a,0,0,0\n2,d,a,0,1,1\n3,e,c,0,1,1\n",
        "1,5,8,0\n2,1,2,0\n3,5,6,0\n4,5,6,0\n",
    ],
)
def test_a_few_edges_with_flags_are_no_matrix(tmp_path, text):
    (tmp_path / "g").write_text(text)
    graph = load(tmp_path / "g")
    assert (graph.origin.format, graph.node_count, graph.edge_count) == ("edgelist", 5, 4)
