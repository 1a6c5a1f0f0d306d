"""`drop` and `members` give the same graph through every door, and keep the source's numbers."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import coretui
from coretui.runtime.errors import InputError

LOANS = {"n": [1, 2, 3], "giver": list("abc"), "x": list("uvw"), "taker": list("bca")}
PAPERS = {
    "id": ["p1", "p2", "p3", "p4"],
    "authors": [["Lee, A.", "Ray, Bo", "Cy"], ["Cy", 'Di "D"'], ["Ed"], None],
    "year": [2001, 2002, 2003, 2004],
}
WRITERS = {
    "csv": lambda frame, path: frame.to_csv(path, index=False),
    "xlsx": lambda frame, path: frame.to_excel(path, index=False),
    "parquet": lambda frame, path: frame.to_parquet(path),
    "jsonl": lambda frame, path: frame.to_json(path, orient="records", lines=True),
}


@pytest.fixture(params=[*WRITERS, "pandas", "polars"])
def through_door(request, tmp_path):
    def source_of(columns):
        if request.param == "polars":
            return pl.DataFrame(columns)
        frame = pd.DataFrame(columns)
        if request.param == "pandas":
            return frame
        path = tmp_path / f"table.{request.param}"
        WRITERS[request.param](frame, path)
        return path

    return source_of


def graph_of(source, **options):
    return coretui.analyze(source, **options).graph


def edges_of(graph):
    return {frozenset(graph.names.take(edge)) for edge in graph.edges()}


@pytest.mark.parametrize("columns", [None, (2, 4), ("giver", "taker")])
def test_numbers_stay_the_sources_own(through_door, columns):
    source = through_door(LOANS | {"w": [1, 5, 5]})
    graph = graph_of(source, drop=[1, "x"], columns=columns, edges_where="col5>2")
    assert edges_of(graph) == {frozenset("bc"), frozenset("ca")}
    assert graph.origin.choices["columns"] == "2 (giver), 4 (taker)"


def test_a_matrix_loses_a_column_of_labels(through_door):
    cells = {"a": [0, 1, 1], "b": [1, 0, 0], "c": [1, 0, 0]}
    source = through_door({"kind": list("xxy"), "name": list("abc"), **cells})
    assert edges_of(graph_of(source, drop="kind")) == {frozenset("ab"), frozenset("ac")}


def test_real_lists_are_members(through_door):
    source = through_door(PAPERS)
    graph = graph_of(source, members="authors", drop=1)
    assert sorted(graph.names) == ["Cy", 'Di "D"', "Ed", "Lee, A.", "Ray, Bo"]
    assert graph.edge_count == 4
    assert graph_of(source, members=2, edges_where="year>2001").edge_count == 1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("titles", [("id", "authors"), tuple(PAPERS)])
def test_real_lists_are_pointed_out(through_door, titles):
    source = through_door({title: PAPERS[title][:3] for title in titles})
    with pytest.raises((InputError, coretui.InputWarning), match="`members='authors'`"):
        graph_of(source)


def test_a_dropped_list_is_no_obstacle(through_door):
    source = through_door({"a": list("xy"), "neighbours": [["p", "q"], ["r"]], "b": list("yz")})
    assert edges_of(graph_of(source, drop="neighbours")) == {frozenset("xy"), frozenset("yz")}


def test_members_of_a_frame_stay_the_callers_objects():
    frame = pd.DataFrame({"team": [{7, 8}, (8, 9), np.array([9, 7])]})
    assert sorted(coretui.analyze(frame, members="team").rank()["node"]) == [7, 8, 9]


def test_an_arrays_columns_keep_their_numbers():
    array = np.array([[9, 1, 2, 5], [8, 2, 3, 1]])
    graph = graph_of(array, drop=1, columns=(2, 3), edges_where="col4>2")
    assert edges_of(graph) == {frozenset("12")}


def test_a_list_of_rows_has_columns_too():
    rows = [("p1", 1, 2, ["a", "b"]), ("p2", 2, 3, ["b", "c", "d"])]
    assert sorted(coretui.analyze(rows, drop=(1, 4)).rank()["node"]) == [1, 2, 3]
    assert graph_of(rows, members=4).edge_count == 4


def test_offers_and_the_list_of_columns_use_the_files_numbers(tmp_path):
    chance = np.random.default_rng(0)
    rows = [",".join(chance.choice(list("abcdefghijk"), 4, replace=False)) for _ in range(30)]
    (tmp_path / "t.csv").write_text("\n".join(["witness,clerk,lender,borrower", *rows]))
    with pytest.raises(InputError, match="columns='3,4'") as raised:
        coretui.read(tmp_path / "t.csv", drop="clerk", header=True)
    assert [note.split()[0] for note in raised.value.__notes__[:3]] == ["1", "3", "4"]


@pytest.mark.parametrize("option", ["drop", "members"])
def test_a_source_without_columns_is_refused(option, tmp_path):
    (tmp_path / "g.dot").write_text("graph { a -- b }")
    with pytest.raises(InputError, match=f"`{option}` needs a table"):
        coretui.read(tmp_path / "g.dot", **{option: "1"})
    with pytest.raises(InputError, match=f"`{option}` does not apply"):
        coretui.analyze({1: [2]}, **{option: "1"})
