"""Collapse and stability in the Nodes, Node and Overview panes."""

import csv
import io

from app_driver import WIDE, app_test, hold, open_app
from helpers import BOWTIE, LESMIS, run_cli, write_edges

from coretui.tui.messages import ListNodes


async def add_columns(ui):
    await ui.run("add the collapse cost")
    await ui.run("add the noise columns")


async def export(ui, path):
    """Save the pane's first export to the path, and return its rows."""
    await ui.press("e", "enter")
    await ui.answer(path)
    return list(csv.DictReader(io.StringIO(path.read_text())))


async def fill_in(ui, *answers):
    """Type an answer into each input of the open form, and submit it."""
    for answer in answers:
        ui.app.focused.value = str(answer)
        await ui.press("tab")
    await ui.press("enter")


def agrees(rows, outcome, *columns):
    """Return whether there are rows, each with a command's values for its node in these columns."""
    expected = {row["node"]: row for row in outcome.rows}
    return rows and all(
        row[name] == expected[row["node"]][name] for row in rows for name in columns
    )


@app_test
async def test_the_columns_sort_filter_export_and_follow_the_noise(tmp_path):
    async with open_app(LESMIS) as ui:
        await add_columns(ui)
        await ui.press("s")
        ui.app.pane.post_message(ListNodes("cost>1 kept<1"))
        await ui.settle()
        assert "5% of edges lost, 200 runs" in ui.text
        rows = await export(ui, tmp_path / "first.csv")
        assert agrees(rows, run_cli("collapse", LESMIS), "cost")
        assert agrees(rows, run_cli("stability", LESMIS), "kept", "mean_core")
        kept = [float(row["kept"]) for row in rows]
        assert kept == sorted(kept, reverse=True) and kept[0] < 1
        assert all(int(row["cost"]) > 1 for row in rows)

        await ui.press("5", "c")
        await fill_in(ui, "20%", "0.1", 30)
        await ui.press("1")
        await ui.run("trials and seed")
        await fill_in(ui, 5, 10, 7)
        rows = await export(ui, tmp_path / "second.csv")
        options = "--remove", 0.2, "--insert", 0.1, "--runs", 30, "--seed", 7
        assert agrees(rows, run_cli("stability", LESMIS, *options), "kept", "mean_core")
        assert ui.app.pane.ranking.nodes.size == len(rows)


@app_test
async def test_a_witness_becomes_edits_and_the_columns_follow(tmp_path):
    middle = next(row["node"] for row in run_cli("collapse", BOWTIE).rows if row["cost"] == "2")
    async with open_app(BOWTIE) as ui:
        await add_columns(ui)
        await ui.press("2", "/")
        await ui.answer(middle)
        await ui.press("v")
        assert "Core Strength says 3 edges must go; these 2 are enough, and no fewer" in ui.prose
        await ui.press("enter")
        assert len(ui.app.workspace.history.edits) == 2
        await ui.press("2", "v")
        assert "these 3 are enough" in ui.prose
        graph = ui.app.workspace.graph
        edited = write_edges(tmp_path / "edited.txt", map(graph.names.take, graph.edges()))
        await ui.press("1")
        rows = await export(ui, tmp_path / "rank.csv")
        assert agrees(rows, run_cli("collapse", edited), "core", "cost")
        assert agrees(rows, run_cli("stability", edited), "kept", "mean_core")


@app_test
async def test_a_long_witness_keeps_each_edge_on_one_line(tmp_path):
    star = write_edges(tmp_path / "star.txt", [("hub", f"leaf{leaf}") for leaf in range(12)])
    async with open_app(star) as ui:
        await ui.press("2", "/")
        await ui.answer("hub")
        await ui.press("v")
        assert all(f"hub - leaf{leaf}" in ui.text for leaf in range(12))


@app_test
async def test_the_curve_bad_rates_stop_and_restart(tmp_path, monkeypatch):
    async with open_app(LESMIS, WIDE) as ui:
        gate = hold(monkeypatch, "measure_stability", "stability", "measures")
        await ui.press("5", "v", "x", wait=False)
        assert "stopped" in ui.status
        gate.set()
        await ui.press("x")
        assert "Core resilience is 0." in ui.prose and "stay innermost" in ui.text
        rows = await export(ui, tmp_path / "curve.csv")
        assert rows == run_cli("stability", LESMIS, "--curve", "--with", "kept,max_core").rows
        await ui.press("c")
        await fill_in(ui, "10", "0", "5")
        assert "edges lost must be from 0% to 100%" in ui.prose


@app_test
async def test_the_first_finding_has_its_explanation_right_below():
    async with open_app(BOWTIE) as ui:
        await ui.press("5")
        below_first = next(at for at, line in enumerate(ui.lines) if "└ Each of them" in line)
        assert "The innermost part" in "".join(ui.lines[below_first - 2 : below_first])


@app_test
async def test_undefined_tau_and_a_node_that_cannot_drop(tmp_path):
    path = write_edges(tmp_path / "triangle.txt", [(1, 2), (2, 3), (3, 1), (4, 4)])
    async with open_app(path) as ui:
        await ui.press("5", "v", "left")
        assert "resilience is undefined" in ui.prose and "nan" not in ui.text
        await ui.run("add the collapse cost")
        await ui.press("s", "s")
        assert "nan" not in ui.text and ui.app.pane.ranking.nodes[-1] == 3
        await ui.press("2", "/")
        await ui.answer("4")
        await ui.press("v")
        assert "A node of core 0 cannot drop." in ui.text
