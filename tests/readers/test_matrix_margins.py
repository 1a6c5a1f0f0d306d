"""Totals and remarks beside a matrix, and sizes that no entries bear out."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from helpers import run_cli

import coretui

NAMES = [f"P{letter}" for letter in "abcdefghijkl"]
SQUARE = pd.DataFrame(nx.to_numpy_array(nx.gnm_random_graph(12, 25, 1), dtype=int), NAMES, NAMES)
VISITS = pd.DataFrame(
    np.random.default_rng(0).poisson(0.9, (12, 8)), NAMES, [f"Apis {name}" for name in NAMES[:8]]
)


@pytest.mark.parametrize("title", ["Total", "All", "Yhteensä"])
@pytest.mark.parametrize("is_file", [True, False])
def test_totals_get_a_warning(tmp_path, title, is_file):
    source = SQUARE.assign(**{title: SQUARE.sum(axis=1)})
    source.loc[title] = source.sum()
    if is_file:
        source.to_csv(tmp_path / "m.csv")
        source = tmp_path / "m.csv"
    of_column, of_row = coretui.analyze(source).graph.origin.warnings
    assert "drop" in of_column and title in of_column and title in of_row


def test_a_question_offers_to_drop_a_margin(tmp_path):
    VISITS.assign(group=[*"pqr"] * 4).to_csv(tmp_path / "m.csv")
    size = f"20 nodes, {np.count_nonzero(VISITS)} edges"
    message = " ".join(run_cli("info", tmp_path / "m.csv").err.split())
    assert f"--format matrix --drop 10 gives {size}" in message


@pytest.mark.parametrize("matrix", [SQUARE, VISITS])
def test_a_plain_matrix_is_quiet(tmp_path, matrix):
    matrix.to_csv(tmp_path / "m.csv")
    origin = coretui.read(tmp_path / "m.csv").origin
    assert (origin.format, origin.warnings) == ("matrix", ())


@pytest.mark.parametrize(
    "text",
    [
        "%%MatrixMarket matrix coordinate pattern general\n2 600000 2\n1 1\n2 5\n",
        "DL nr=2 nc=600000 format=edgelist2\ndata:\n1 1\n2 5\n",
    ],
)
def test_a_huge_empty_rectangle_is_doubted(tmp_path, text):
    (tmp_path / "m").write_text(text)
    with pytest.raises(coretui.InputError, match="probably damaged"):
        coretui.read(tmp_path / "m")
