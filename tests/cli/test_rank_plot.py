"""`rank --plot`, and the method that matches it."""

import json

import pytest
from helpers import LESMIS, run_cli

import coretui


@pytest.mark.parametrize("columns", ["core", "degree,rs_id"])
def test_the_command_and_the_method_give_the_same_counts(columns):
    outcome = run_cli("rank", LESMIS, "--plot", columns, "--where", "core>1", "--json")
    result = coretui.analyze(LESMIS)
    rows = json.loads(outcome.out)
    assert rows == list(result.plot(*columns.split(","), where="core>1"))
    assert sum(row["nodes"] for row in rows) == len(result.rank(where="core>1"))


@pytest.mark.parametrize("columns", ["core", "degree,rs_id"])
def test_both_draw_the_same_figure(columns, tmp_path):
    pytest.importorskip("matplotlib")
    first, second = tmp_path / "a.svg", tmp_path / "b.svg"
    assert run_cli("rank", LESMIS, "--plot", columns, "--figure", first).status == 0
    coretui.analyze(LESMIS).plot(*columns.split(","), figure=second)
    assert first.read_bytes() == second.read_bytes()


@pytest.mark.parametrize("columns", ["", "core,degree,rs_od", "node", "nope"])
def test_bad_columns_are_bad_usage(columns):
    assert run_cli("rank", LESMIS, "--plot", columns).status == 2


def test_a_figure_needs_a_plot(tmp_path):
    pytest.importorskip("matplotlib")
    outcome = run_cli("rank", LESMIS, "--figure", tmp_path / "a.png")
    assert outcome.status == 2 and "--plot" in outcome.err
