"""The Spread pane: the chart and its views, changing the request, own seeds and exports."""

import threading
from dataclasses import replace

import pytest
from app_driver import SMALL, WIDE, app_test, open_app
from helpers import KARATE, LESMIS, run_cli, write_edges

from coretui.spread import methods
from coretui.whatif.edits import EditList


async def choose(ui, words, wait=True):
    """Open the pane's menu, and choose the row that these words find."""
    await ui.press("c", wait=wait)
    await ui.answer(words, wait=wait)


async def set_rates(ui, *values, wait=True):
    """Fill in the settings form: the seeds, beta, mu, steps and runs, as far as they are given."""
    await choose(ui, "epidemic", wait=wait)
    _scenario, *boxes = ui.app.screen.query("Input")
    for box, value in zip(boxes, values, strict=False):
        box.value = str(value)
    await ui.press("enter", wait=wait)


async def export(ui, choice, path):
    """Save the export in that row of the menu to the path, and return its text."""
    await ui.press("e", *["down"] * choice, "enter")
    await ui.answer(path)
    return path.read_bytes().decode()


@pytest.fixture
def greedy_gate(monkeypatch):
    """Make the greedy method wait until the yielded event is set."""
    gate = threading.Event()
    original = methods.greedy_seeds

    def held(*arguments):
        while not gate.wait(0.01):
            arguments[-1].begin("held")
        return original(*arguments)

    monkeypatch.setattr(methods, "greedy_seeds", held)
    yield gate
    gate.set()


@app_test
async def test_the_average_of_random_seeds_is_a_baseline_without_seeds():
    async with open_app(LESMIS) as ui:
        await ui.press("4")
        grid = ui.app.pane.grid
        names = [grid.columns[1].cell(row) for row in range(grid.row_count)]
        grid.move_to(names.index("average random"))
        await ui.press("enter", "v")
        assert "other seeds in each run" in ui.messages and "less average random" in ui.text
        assert "…" not in "".join(ui.lines[5:])
        await ui.press("v")
        assert "less average random" not in ui.text and "nodes reached" in ui.text


@pytest.mark.parametrize(("size", "ascii_only"), [(SMALL, True), (WIDE, False)])
@app_test
async def test_the_cursor_lists_the_commands_values_best_first(size, ascii_only):
    rows = [row for row in run_cli("spread", LESMIS).rows if row["t"] == "14"]
    rows.sort(key=lambda row: -float(row["reached_pct"]))
    async with open_app(LESMIS, size, ascii_only) as ui:
        await ui.press("4", "right", "left")
        assert "at t = 14" in ui.lines[5]
        listed = ui.lines[6 : 6 + len(rows) + 1]
        of_methods = [line for line in listed if line.split()[-4:-2] != ["average", "random"]]
        for row, line in zip(rows, of_methods, strict=True):
            error = f"{'+-' if ascii_only else '±'}{float(row['stderr']):.2f}"
            assert line.split()[-3:] == [row["method"], f"{float(row['reached_pct']):.2f}", error]


@app_test
async def test_the_views_and_their_exports(tmp_path):
    saved = tmp_path / "saved.csv"
    command = run_cli("spread", LESMIS, "--save-seeds", saved)
    async with open_app(LESMIS) as ui:
        await ui.press("4", "space")
        await choose(ui, "differences")
        await ui.answer("greedy")
        await ui.run("charts in ASCII")
        assert "less greedy" in ui.text and "greedy 0.00 ±0.00" in ui.prose and "...." in ui.text
        assert await export(ui, 0, tmp_path / "curves.csv") == command.out
        assert await export(ui, 1, tmp_path / "seeds.csv") == saved.read_text()
        await ui.press("v")
        assert "The infected share" in ui.text and "with the seeds of greedy" in ui.text
        states = await export(ui, 0, tmp_path / "states.csv")
        assert states.startswith("state,t,nodes_pct,stderr\nsusceptible,0,")
        await ui.press("enter", "down")
        second = [line for line in saved.read_text().split() if line.startswith("greedy,")][1]
        assert second == f"greedy,{ui.current_name}"
        (seed,) = ui.app.pane.current_nodes()
        await ui.press("enter")
        assert (ui.app.current, ui.app.workspace.node) == ("node", seed)


@app_test
async def test_bad_settings_are_refused_and_the_newest_request_wins(greedy_gate, tmp_path):
    async with open_app(KARATE) as ui:
        await ui.press("4", wait=False)
        for values, message in [((35,), "more than the graph's"), ((3, 2), "from 0 to 1")]:
            await set_rates(ui, *values, wait=False)
            assert message in ui.prose
            await ui.press("escape", wait=False)
        await set_rates(ui, 5, 0.5, wait=False)
        await set_rates(ui, "10%", 0.2, 0.3, 4, 7, wait=False)
        await ui.until(lambda: "held" in ui.app.tasks.status)
        await ui.press("x")
        assert "pending" in ui.text and "stopped" in ui.status
        greedy_gate.set()
        await ui.press("x")
        assert "pending" not in ui.text and "at t = 4" in ui.text
        options = "--fraction", 0.1, "--beta", 0.2, "--mu", 0.3, "--steps", 4, "--runs", 7
        assert await export(ui, 0, tmp_path / "a.csv") == run_cli("spread", KARATE, *options).out


@app_test
async def test_late_greedy_does_not_displace_the_seeds_being_read(greedy_gate):
    async with open_app(LESMIS) as ui:
        await ui.press("4", wait=False)
        await ui.until(lambda: ui.app.pane.result)
        await ui.press("enter", wait=False)
        heading = ui.lines[3]
        greedy_gate.set()
        await ui.settle()
        assert "The seeds of" in heading and ui.lines[3] == heading


@app_test
async def test_outdated_work_stops_while_hidden_and_resumes_when_shown(greedy_gate):
    async with open_app(LESMIS) as ui:
        await ui.press("4", wait=False)
        await ui.until(lambda: ui.app.pane.result)
        await ui.press("1", wait=False)
        workspace = ui.app.workspace
        edits = EditList(workspace.graph)
        edits.add("remove-node", 0)
        workspace.history.add(edits.edits)
        workspace.applied = True
        workspace.changed()
        await ui.settle()  # This would hang if the held greedy had not been cancelled.
        assert workspace.analysis is not workspace.original
        await ui.press("u")
        greedy_gate.set()
        await ui.press("4")
        assert "greedy" in ui.app.pane.result.seeds and "pending" not in ui.text


@app_test
async def test_a_stopped_chart_says_so(greedy_gate):
    async with open_app(KARATE) as ui:
        pane = ui.app.panes["spread"]
        pane._chosen = replace(pane.request, methods=("greedy",))
        await ui.press("4", wait=False)
        assert "Computing..." in ui.text
        await ui.press("x")
        assert "Stopped. x restarts." in ui.text and "Computing" not in ui.text


@app_test
async def test_own_seeds_and_the_choice_of_methods(tmp_path):
    path = tmp_path / "seeds.txt"
    async with open_app(KARATE) as ui:
        await ui.press("4")
        await choose(ui, "marked")
        assert "No nodes are marked" in ui.messages
        await ui.press("1", "space", "space", "4")
        await choose(ui, "marked")
        assert "2 seeds" in ui.text and len(ui.app.pane.result.seeds["marked"]) == 2
        for text in ("1\nnobody\n", "1\n2\n3\n"):
            path.write_text(text)
            await choose(ui, "file")
            await ui.answer(path)
            assert ("no node is named" in ui.messages) == ("nobody" in text)
        await choose(ui, "methods")
        await ui.press("space", "down", "space", "enter")
        sizes = {name: len(seeds) for name, seeds in ui.app.pane.result.seeds.items()}
        names = "rs_id", "is_od", "kshell", "degree", "random", "greedy", "own"
        assert sizes == dict.fromkeys(names, 3)
        assert ui.app.pane.for_report() == [ui.app.pane.request]


@pytest.mark.parametrize("edge", [(1, 1), (1, 2)], ids=["no edges", "one edge"])
@app_test
async def test_every_view_of_a_tiny_graph_with_one_run_of_no_steps(tmp_path, edge):
    async with open_app(write_edges(tmp_path / "g.txt", [edge, (3, 3)])) as ui:
        await ui.press("4")
        await set_rates(ui, 1, "", 1, 0, 1)
        await ui.press("right", "left", "v", "space", "v")
        assert "peaks at" in ui.text and "nan" not in ui.text
        await ui.press("enter", "enter")
        assert ui.app.current == "node"


@app_test
async def test_seeds_without_an_edge_are_pointed_out(tmp_path):
    async with open_app(write_edges(tmp_path / "g.txt", [(1, 2), (3, 3)])) as ui:
        await ui.press("4")
        await set_rates(ui, 3)
        assert "has 1 seed without an edge. Only the chart counts them." in ui.text


@app_test
async def test_an_unchanged_form_leaves_beta_to_follow_the_graph():
    async with open_app(KARATE) as ui:
        await ui.press("4")
        await set_rates(ui)
        assert ui.app.pane.request.epidemic.beta is None


@app_test
async def test_the_form_sets_the_scenario_and_the_command_repeats_it(tmp_path):
    async with open_app(LESMIS) as ui:
        await ui.press("4")
        assert "paper: 15 seeds" in ui.text
        assert "above the epidemic threshold" in ui.text
        await choose(ui, "epidemic")
        await ui.answer("many")
        assert "the scenario is paper or few-seeds" in ui.prose
        await ui.answer("few")
        assert "few-seeds: 7 seeds" in ui.text
        assert "Clearly more: " in ui.text and "; average random " in ui.text
        words = ui.app.pane.shown_request().command(ui.app.pane.graph)[1]
        assert words == ["--scenario", "few-seeds"]
        assert await export(ui, 0, tmp_path / "a.csv") == run_cli("spread", LESMIS, *words).out


@app_test
async def test_a_scenario_from_the_palette_replaces_the_seeds_and_rates():
    async with open_app(LESMIS) as ui:
        await ui.press("4")
        await set_rates(ui, 3, 0.5, 0.5, 4)
        await ui.run("scenario few-seeds")
        assert "few-seeds: 7 seeds (9.09%), beta 0.09, mu 1, 4 steps" in ui.text
