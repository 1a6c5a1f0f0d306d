"""Ends and labels in a pandas index, networkx's views, and Arrow's special kinds of text."""

import re

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

from coretui.readers.options import ReadOptions
from coretui.readers.python import from_object
from coretui.readers.reading import read_graph
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job

KARATE = nx.karate_club_graph()
EDGES = nx.to_pandas_edgelist(KARATE)
ENDS = ["source", "target"]
PAIRS = EDGES[ENDS].set_axis(["p", "q"], axis=1)
SQUARE = nx.to_pandas_adjacency(KARATE).rename(columns=str)
NAMED_SQUARE = SQUARE.rename(index=str).add_prefix("n").add_prefix("n", axis=0)
FRAMES = {
    "agg": EDGES.groupby(ENDS).agg(total=("weight", "sum"), most=("weight", "max")),
    "agg of lists": EDGES.groupby(ENDS).agg({"weight": ["sum", "max"]}),
    "unnamed": EDGES.set_index(ENDS).rename_axis([None, None]),
    "unnamed, two values": EDGES.set_index(ENDS).rename_axis([None, None]).assign(rank=range(78)),
    "target first": EDGES.set_index(ENDS[::-1]),
    "no columns": EDGES.set_index(ENDS)[[]],
    "three levels": EDGES.assign(year=2020).set_index(["year", *ENDS]),
    "one end": EDGES.set_index("source"),
    "one end, one column": PAIRS.set_index("p"),
    "size": EDGES.groupby(ENDS).size(),
    "value_counts": PAIRS.value_counts(),
    "stack": SQUARE.rename_axis(index="gene", columns="gene")
    .rename(index=str)
    .stack()
    .loc[lambda values: values > 0],
    "edge ids": PAIRS.rename_axis("edge").rename(index=lambda row: f"e{row}"),
    "filtered": PAIRS.sample(frac=1, random_state=0),
    "concat": pd.concat({"x": PAIRS[:40], "y": PAIRS[40:].reset_index(drop=True)}),
    "apply": PAIRS.groupby(EDGES["weight"].rename("kind")).apply(lambda rows: rows[::-1]),
    "other levels": EDGES.assign(a=1, b=range(78)).set_index(["a", "b"]),
    "shuffled matrix": SQUARE.sample(frac=1, random_state=0),
    "named matrix": NAMED_SQUARE.rename_axis("gene"),
    "matrix, named range": SQUARE.set_axis(pd.RangeIndex(34, name="node")),
    "matrix, two labels": NAMED_SQUARE.reset_index(names="name").reset_index(),
}


def edges_of(graph):
    return {frozenset(name.lstrip("n") for name in graph.names.take(e)) for e in graph.edges()}


def in_memory(source, **options):
    return from_object(source, ReadOptions(**options), Job())


def from_file(path, **options):
    return read_graph(str(path), ReadOptions(**options), Job())


KARATE_EDGES = {frozenset(map(str, edge)) for edge in KARATE.edges}


@pytest.mark.parametrize("name", FRAMES)
def test_the_index_is_read_for_what_it_is(tmp_path, name):
    source = FRAMES[name]
    assert edges_of(in_memory(source)) == KARATE_EDGES
    if name != "no columns":
        pd.DataFrame(source).to_parquet(tmp_path / "g", row_group_size=20)
        assert edges_of(from_file(tmp_path / "g")) == KARATE_EDGES


def test_the_values_of_a_series_are_weights(tmp_path):
    sizes = pd.concat([EDGES, EDGES[:5]]).groupby(ENDS).size()
    sizes.to_frame().to_parquet(tmp_path / "g")
    assert in_memory(sizes, edges_where="weight>1").edge_count == 5
    assert from_file(tmp_path / "g", edges_where="weight>1").edge_count == 5
    assert edges_of(in_memory(sizes.index)) == KARATE_EDGES


def test_columns_may_name_any_level():
    frame = EDGES.assign(a=EDGES["source"] + 100).set_index("a")
    assert in_memory(frame, columns="a,target").names.find("100") is not None


def test_a_frame_drops_columns_and_lists_members():
    assert edges_of(in_memory(EDGES[["weight", *ENDS]], drop="1")) == KARATE_EDGES
    assert edges_of(in_memory(EDGES.to_numpy()[:, ::-1], drop="1", columns="2,3")) == KARATE_EDGES
    for frame in (pd.DataFrame, pl.DataFrame):
        for teams in ([["a, jr", "b", "c"], ["c", "d"], None], ["a, jr; b; c", "c; d", None]):
            papers = frame({"team": teams, "year": [1, 2, 3]})
            assert in_memory(papers, members="team").edge_count == 4
            assert edges_of(in_memory(papers, members="1", edges_where="year=2")) == {
                frozenset("cd")
            }


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_the_keys_of_a_multigraph_are_neither_ends_nor_weights(kind):
    network = kind()
    network.add_weighted_edges_from([(5, 6, 3), (5, 6, 4), (6, 7, 1), (7, 5, 1)])
    edges = network.edges
    weighted = [
        edges,
        edges(data=True),
        edges(data="weight"),
        edges(keys=True, data="weight"),
        list(edges(data="weight")),
        list(edges(keys=True, data=True)),
        list(edges(keys=True, data="weight")),
        dict(edges),
        nx.get_edge_attributes(network, "weight"),
    ]
    triangle = set(map(frozenset, ["56", "67", "75"]))
    for source in weighted:
        assert edges_of(in_memory(source)) == triangle
        assert edges_of(in_memory(source, edges_where="weight>3")) == {frozenset("56")}
    for source in (edges(keys=False, nbunch=[5, 6, 7]), edges([5, 6, 7], keys=True), list(edges)):
        graph = in_memory(source)
        assert (edges_of(graph), graph.origin.fields) == (triangle, ())
    assert in_memory(edges, mutual=True).edge_count == (0 if network.is_directed() else 3)


@pytest.mark.parametrize("source", [KARATE.nodes, KARATE.degree, {("a", "likes", "b"): 1}])
def test_what_only_looks_like_edges_is_refused(source):
    with pytest.raises(InputError, match=r"has no edges|which two"):
        in_memory(source)


@pytest.mark.parametrize(
    "dtype", [pl.String, pl.Categorical, pl.Enum(["a", "b", "c" * 20]), pl.Binary]
)
def test_the_text_that_polars_writes(tmp_path, dtype):
    frame = pl.DataFrame({"source": ["a", "b"], "target": ["b", "c" * 20]}).cast(dtype)
    for write in (frame.write_ipc, frame.write_ipc_stream):
        write(tmp_path / "g")
        assert list(from_file(tmp_path / "g").names) == ["a", "b", "c" * 20]


def test_a_crosstab_in_parquet_keeps_its_labels(tmp_path):
    rng = np.random.default_rng(0)
    visits = pd.DataFrame({"who": rng.choice([*"abcdefghijk"], 40), "at": rng.integers(7, size=40)})
    table = pd.crosstab(visits["who"], visits["at"]).rename(columns=str)
    table.to_parquet(tmp_path / "g")
    expected = {frozenset(map(str, visit)) for visit in visits.to_numpy()}
    assert edges_of(from_file(tmp_path / "g")) == edges_of(in_memory(table)) == expected


def test_a_guess_about_an_untitled_frame_offers_its_own_labels():
    frame = pd.DataFrame([(0, leaf, 1) for leaf in range(1, 5)])
    offers = re.findall(r"columns='(\d),(\d)'", "".join(in_memory(frame).origin.warnings))
    assert offers and {label for offer in offers for label in offer} <= {"0", "1", "2"}
