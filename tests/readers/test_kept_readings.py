"""Readings that users already rely on, at the places where newer rules could overturn them."""

import numpy as np
import pandas as pd
import pytest
from helpers import run_cli

import coretui

RING = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a"), ("a", "c")]


def edges_of(graph):
    return {"-".join(sorted(graph.names[node] for node in edge)) for edge in graph.edges().tolist()}


def saved(tmp_path, rows):
    np.save(tmp_path / "a.npy", np.array(rows))
    return tmp_path / "a.npy"


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0\n",
        "%%MatrixMarket matrix coordinate pattern general\n3 3 6\n1 2\n2 1\n1 3\n3 1\n2 3\n3 2\n",
    ],
)
def test_a_symmetric_matrix_has_directed_cores(tmp_path, text):
    (tmp_path / "matrix").write_text(text)
    rows = run_cli("rank", tmp_path / "matrix", "--mutual", "--with", "in_core,out_core").rows
    assert [(row["in_core"], row["out_core"]) for row in rows] == [("2", "2")] * 3


def test_repeats_in_matrix_market_are_records(tmp_path):
    path = tmp_path / "m.mtx"
    path.write_text("%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 1\n1 2 -1\n2 3 2\n")
    assert edges_of(coretui.read(path, edges_where="records=2")) == {"1-2"}
    assert edges_of(coretui.read(path, edges_where="weight>0")) == {"1-2", "2-3"}


@pytest.mark.parametrize(
    "cells, condition, kept",
    [
        (["0.50", "0.25"], "w=0.5", {"a-b"}),
        (["0.50", "0.25"], "w!=.5", {"b-c"}),
        (["0.50", "0.5"], "w=0.5", {"b-c"}),
        (["1.10", "1.2"], "w=1.1", set()),
        (["007", "8"], "w=7", set()),
    ],
)
def test_a_number_finds_a_string_that_spells_it(cells, condition, kept):
    frame = pd.DataFrame(RING[:2], columns=["source", "target"]).assign(w=cells)
    assert edges_of(coretui.analyze(frame, edges_where=condition).graph) == kept


@pytest.mark.parametrize(
    "rows, edges",
    [
        ([[0, 3], [3, 0]], {"1-2"}),
        ([[1, 1], [1, 1]], {"1-2"}),
        ([[2, -1, -1], [-1, 2, -1], [-1, -1, 2]], {"1-2", "1-3", "2-3"}),
        ([[4, 1, 2], [1, 5, 3], [2, 3, 6]], {"1-2", "1-3", "2-3"}),
        ([[2, 3, 0, 0], [0, 1, 4, 0], [1, 0, 0, 0], [0, 2, 0, 1]], {"1-2", "1-3", "2-3", "2-4"}),
        (
            [[5, 6, 1, 2001], [6, 7, 3, 2002], [7, 5, 1, 2001], [7, 8, 2, 2003]],
            {"5-6", "5-7", "6-7", "7-8"},
        ),
    ],
)
def test_a_small_square_array(tmp_path, rows, edges):
    graph = coretui.read(saved(tmp_path, rows))
    assert edges_of(graph) == edges
    assert graph.origin.is_guessed


@pytest.mark.parametrize("options", [{"columns": "1,2"}, {"format": "edgelist"}])
def test_options_count_along_the_shorter_side(tmp_path, options):
    path = saved(tmp_path, [[1, 2, 3, 4], [2, 3, 1, 1], [0.5, 0.2, 0.1, 0.7]])
    assert edges_of(coretui.read(path, **options)) == {"1-2", "2-3", "1-3", "1-4"}


def test_both_options_count_the_stored_columns(tmp_path):
    path = saved(tmp_path, [[1, 2, 3, 4], [2, 3, 1, 1]])
    assert edges_of(coretui.read(path, format="edgelist", columns="1,2")) == {"1-2", "2-3"}


def test_numbers_count_a_frames_own_columns():
    index = pd.Index([*"xxyyx"], name="layer")
    frame = pd.DataFrame(RING, index, ["buyer", "seller"])
    graph = coretui.analyze(frame, columns="1,2").graph
    assert edges_of(graph) == {"a-b", "b-c", "c-d", "a-d", "a-c"}


@pytest.mark.parametrize(
    "header, rows",
    [
        ("id,parent_id,weight", [f"{node},{node // 2},{node % 7}" for node in range(2, 30)]),
        ("fecha,desde,hasta,tipo", [f"2024-03-14,n{u},n{u * 3 % 17},t{u % 2}" for u in range(30)]),
    ],
)
def test_titles_that_mean_ends_get_no_warning(tmp_path, header, rows):
    (tmp_path / "e.csv").write_text("\n".join([header, *rows]))
    assert coretui.read(tmp_path / "e.csv").origin.warnings == ()


def test_long_ids_in_an_array_stay_exact(tmp_path):
    path = saved(tmp_path, [[1, 2, 2**60], [2, 3, 2**60 + 1], [3, 4, 2**60 + 2], [4, 1, 5]])
    graph = coretui.read(path, columns="1,2", edges_where=f"col3={2**60 + 1}")
    assert edges_of(graph) == {"2-3"}


@pytest.mark.parametrize(
    "index, options",
    [
        (["layer"], {"columns": "1,2"}),
        (["layer"], {"drop": "3,4"}),
        (["buyer", "seller"], {"columns": "3,4"}),
        (["buyer"], {"columns": "4,1"}),
    ],
)
def test_numbers_count_the_stored_columns_of_parquet(tmp_path, index, options):
    frame = pd.DataFrame(RING, columns=["buyer", "seller"]).assign(layer=[*"xxyyx"], weight=0.5)
    frame.set_index(index).to_parquet(tmp_path / "e.parquet")
    graph = coretui.read(tmp_path / "e.parquet", **options)
    assert edges_of(graph) == {"a-b", "b-c", "c-d", "a-d", "a-c"}
