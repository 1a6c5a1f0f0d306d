"""The What-if pane's plan that makes core numbers sturdier."""

import csv
import io
import shlex
import subprocess
import sys
from collections import Counter

import networkx as nx
import pytest
from app_driver import WIDE, app_test, hold, open_app
from helpers import KARATE, LESMIS, run_cli, write_edges

import coretui
from coretui.readers.options import ReadOptions
from coretui.report.harden import exposure_in_short

WHOLE = "make it sturdier"
MARKED = "marked nodes sturdier"
TWO_MODE = ReadOptions(bipartite=True)


async def plan(ui, what):
    await ui.run(f"plan: {what}")


async def choose(ui, *answers):
    """Open the plan's menu, and give these answers to it and to the dialogs that follow."""
    await ui.press("c")
    for answer in answers:
        await ui.answer(answer)


async def export(ui, words, path):
    """Save the export that these words pick, and return its text."""
    await ui.press("e")
    await ui.answer(words)
    await ui.answer(path)
    return path.read_bytes().decode()


async def edit(ui, what, *names):
    await ui.run(f"{what} by name")
    for name in names:
        await ui.answer(name)


async def mark(ui, *names):
    workspace = ui.app.workspace
    workspace.history.mark([workspace.original.graph.node(name) for name in names])
    workspace.changed()
    await ui.settle()


def network_of(ui):
    graph = ui.app.workspace.original.graph
    return nx.Graph(graph.names.take(ends) for ends in graph.edges())


def planned_edges(ui):
    workspace = ui.app.workspace
    edits = ui.app.pane.lists.trace.edits[len(workspace.history.edits) :]
    return [tuple(workspace.original.graph.names[node] for node in each.nodes) for each in edits]


def exposures(network):
    """Count for each node the edges whose loss drops it, by trying each."""
    core = nx.core_number(network)
    counts = Counter()
    for edge in network.edges:
        without = nx.core_number(nx.restricted_view(network, [], [edge]))
        counts.update(node for node in core if without[node] < core[node])
    return counts


def run_copied_command(ui):
    """Give the command of the present view to a shell, as if pasted, and return its output."""
    app = ui.app
    line = app.launch.command_line(app.pane.command(), app.workspace.original)
    program = f'coretui() {{ {shlex.quote(sys.executable)} -m coretui "$@"; }}'
    script = f"{program}\n{line}\n".encode()
    done = subprocess.run(["bash"], input=script, capture_output=True, check=False)
    assert done.returncode == 0 and b"warning" not in done.stderr, done.stderr
    return done.stdout.decode()


def write_two_mode(path):
    women = nx.davis_southern_women_graph()
    return write_edges(path, [[name.replace(" ", "_") for name in edge] for edge in women.edges])


@app_test
async def test_a_small_screen_gives_the_four_gains_of_the_command():
    rows = run_cli("harden", LESMIS, "--insert", 10, "--gains").rows
    exposure, cascade, vulnerable, dropped = (
        (float(row["before"]), float(row["after"])) for row in rows
    )
    async with open_app(LESMIS) as ui:
        await plan(ui, WHOLE)
        assert "exposure {:,.0f} → {:,.0f}".format(*exposure) in ui.text
        assert "Worst cascade {:.0f} → {:.0f}".format(*cascade) in ui.text
        assert "vulnerable {:.1%} → {:.1%}".format(*vulnerable) in ui.text
        assert "{:.1f} → {:.1f} nodes drop".format(*dropped) in ui.text
        assert "sturdier node" in ui.text and "0 nodes changed" not in ui.text


@app_test
async def test_the_gain_follows_the_cursor_and_counts_from_the_users_edits():
    async with open_app(KARATE, WIDE) as ui:
        network = network_of(ui)
        cut = next(iter(network.edges))
        await edit(ui, "remove an edge", *cut)
        network.remove_edge(*cut)
        before = exposures(network)
        await plan(ui, WHOLE)
        await ui.press("home")
        assert "Max core" in ui.text and "sturdier node" not in ui.text
        for edge in planned_edges(ui)[:3]:
            await ui.press("down")
            network.add_edge(*edge)
            after = exposures(network)
            assert f"exposure {before.total()} → {after.total()}" in ui.text
            nodes, old, new, shells = ui.app.pane.lists.effects.changes
            names = ui.app.workspace.original.graph.names.take(nodes)
            assert dict(zip(names, old - new, strict=True)) == before - after
            assert (shells.before - shells.after).sum() == before.total() - after.total()


@app_test
async def test_exports_are_what_the_command_writes(tmp_path):
    harden = ["harden", LESMIS, "--insert", 9, "--among", "any"]
    async with open_app(LESMIS) as ui:
        await plan(ui, WHOLE)
        await choose(ui, 9)
        await choose(ui, "pairs", "all pairs")
        assert await export(ui, "plan's", tmp_path / "plan.csv") == run_cli(*harden).out
        assert await export(ui, "gains", tmp_path / "gains.csv") == run_cli(*harden, "--gains").out
        await ui.press("v")
        assert "random" in ui.text and "Enter uses it" not in ui.text
        compared = run_cli(*harden, "--compare").out
        assert await export(ui, "comparison", tmp_path / "comparison.csv") == compared
        await ui.press("enter")
        assert "sturdier node" in ui.text
        await plan(ui, "edges hurt")
        assert "remove 9 edges to lower core numbers · greedy" in ui.text


@app_test
async def test_a_taken_plan_still_shows_its_gain_and_can_be_undone():
    async with open_app(LESMIS) as ui:
        network = network_of(ui)
        before = exposures(network).total()
        await plan(ui, WHOLE)
        network.add_edges_from(planned_edges(ui)[:2])
        await ui.press("home", "down", "enter")
        assert len(ui.app.workspace.history.edits) == 2
        after = exposures(network).total()
        assert f"no core number changes; exposure {before} → {after}" in ui.text
        await ui.press("u")
        assert not ui.app.workspace.history.edits


@app_test
async def test_goals_and_methods_are_not_offered_but_are_kept_for_other_plans():
    async with open_app(KARATE, WIDE) as ui:
        await plan(ui, "edges hurt")
        await choose(ui, "method", "degree")
        await plan(ui, WHOLE)
        await ui.press("c")
        assert "Pairs to join" in ui.text and "Method" not in ui.text and "Goal" not in ui.text
        await ui.press("escape")
        await ui.press("v", "enter")
        await plan(ui, "edges hurt")
        assert "remove 10 edges to lower core numbers · degree" in ui.text


@app_test
async def test_a_plan_for_marked_nodes_waits_for_marks_and_follows_them():
    async with open_app(LESMIS) as ui:
        network = network_of(ui)
        before = exposures(network)
        await plan(ui, MARKED)
        assert "No node is marked" in ui.text and "Enter accept" not in ui.footer
        await ui.press("v")
        assert "No node is marked" in ui.text and "Computing" not in ui.text
        await ui.press("escape")
        names = ["Marius", "Cosette", "Joly", "Mabeuf"]
        await mark(ui, *names)
        network.add_edges_from(planned_edges(ui))
        after = exposures(network)
        sums = [sum(counts[name] for name in names) for counts in (before, after)]
        assert "4 marked nodes" in ui.text and "their exposure {} → {}".format(*sums) in ui.text
        await ui.press("u")
        assert "No node is marked" in ui.text and not ui.app.tasks.stopped


@app_test
async def test_anchors_hold_the_plan_up_until_they_are_dropped():
    async with open_app(LESMIS) as ui:
        await edit(ui, "anchor a node", "Myriel")
        await edit(ui, "remove an edge", "Babet", "Gavroche")
        await plan(ui, WHOLE)
        assert "not defined with anchors, so this plan waits" in ui.prose
        await ui.run("drop the anchors")
        assert [each.action for each in ui.app.workspace.history.edits] == ["remove"]
        assert planned_edges(ui) and "same core numbers" in ui.text


@app_test
async def test_an_anchor_that_was_removed_is_no_obstacle():
    async with open_app(LESMIS) as ui:
        await edit(ui, "anchor a node", "Myriel")
        await edit(ui, "remove a node", "Myriel")
        await plan(ui, WHOLE)
        assert planned_edges(ui)


@pytest.mark.parametrize(
    ("edges", "why"),
    [
        (["aa"], "The graph has no edges"),
        (["ab", "ac", "ad"], "without raising a core number, so the plan is empty. To try"),
    ],
)
@app_test
async def test_an_empty_plan_says_why(tmp_path, edges, why):
    async with open_app(write_edges(tmp_path / "tiny.txt", edges)) as ui:
        await plan(ui, WHOLE)
        assert why in ui.prose and "--among" not in ui.text
        await ui.press("v")
        assert why in ui.prose
        await ui.press("right", "enter")
        assert "Enter accept" not in ui.text
        await ui.press("tab", "y", "Y", "escape", "e", "escape")
        assert ui.app.return_code is None and not ui.app.tasks.stopped


@app_test
async def test_a_two_mode_graph_is_offered_only_pairs_across_its_sides(tmp_path):
    async with open_app(write_two_mode(tmp_path / "women.txt"), options=TWO_MODE) as ui:
        await ui.press("3", "down", "down", "down")
        await choose(ui, "pairs", "common2")
        await plan(ui, WHOLE)
        assert "so they are not used" in ui.prose and "nearest pairs across" in ui.prose
        assert {(u[0], v[0]) for u, v in planned_edges(ui)} == {("L", "R")}
        await choose(ui, "pairs")
        assert "common" not in ui.text
        await ui.answer("your own")
        await ui.answer(write_edges(tmp_path / "pairs.txt", [["RE1", "RE2"]]))
        assert "on the same side" in ui.messages
        assert planned_edges(ui) and not ui.app.tasks.stopped
        await edit(ui, "insert an edge", "RE1", "RE2")
        assert "joins two nodes of one side" in ui.prose


@app_test
async def test_it_shows_progress_and_can_be_stopped_and_restarted(monkeypatch, tmp_path):
    async with open_app(LESMIS) as ui:
        await plan(ui, WHOLE)
        gate = hold(monkeypatch, "sturdiness_of", "harden")
        await ui.press("c")
        await ui.answer(9, wait=False)
        await ui.until(lambda: "held" in ui.status)
        await ui.press("enter", wait=False)
        assert "not finished" in ui.messages
        await ui.press("x")
        assert "unfinished" in ui.text
        gate.set()
        await ui.press("x")
        rows = csv.DictReader(io.StringIO(await export(ui, "plan's", tmp_path / "plan.csv")))
        assert list(rows) == run_cli("harden", LESMIS, "--insert", 9).rows
        assert "unfinished" not in ui.text


@pytest.mark.parametrize(
    ("after", "share"), [(9_997, "-0.03%"), (4, "-99.96%"), (0, "-100%"), (12_500, "+25%")]
)
def test_a_share_is_not_rounded_to_nothing_or_to_everything(after, share):
    assert exposure_in_short(10_000, after, "->").endswith(f"({share})")


@app_test
async def test_the_copied_command_keeps_sides_edits_and_marks(tmp_path):
    async with open_app(write_two_mode(tmp_path / "women.txt"), options=TWO_MODE) as ui:
        await edit(ui, "remove a node", "RE7")
        await edit(ui, "remove an edge", "LEvelyn_Jefferson", "RE1")
        await mark(ui, *ui.app.workspace.original.graph.names.take(range(8, 28)), "RE7")
        await plan(ui, MARKED)
        assert planned_edges(ui)
        assert run_copied_command(ui) == await export(ui, "plan's", tmp_path / "plan.csv")
        await ui.press("v")
        assert run_copied_command(ui) == await export(ui, "comparison", tmp_path / "chart.csv")


@app_test
async def test_the_copied_command_takes_any_number_of_marks_with_any_names(tmp_path):
    awkward = ["# one", "=two", "it's", 'a "b", c', "-5", "%s", "$(x)"]
    # Together these are longer than the 128 kB that Linux allows for one argument.
    names = [*awkward, *(f"node {number:0>100}" for number in range(1500))]
    path = tmp_path / "ring.graphml"
    nx.write_graphml(nx.cycle_graph(names), path)
    async with open_app(path) as ui:
        await mark(ui, *names[:-1])
        await plan(ui, MARKED)
        assert planned_edges(ui)
        assert run_copied_command(ui) == await export(ui, "plan's", tmp_path / "plan.csv")


def test_python_takes_the_edits_and_marks_that_the_command_reads(tmp_path):
    edits = tmp_path / "edits.csv"
    edits.write_text("action,source,target\nremove-node,Valjean,\n")
    marks = tmp_path / "marks.txt"
    marks.write_text("Marius\nJoly\n")
    harden = ["harden", LESMIS, "--insert", 2, "--edits", edits, "--marks", marks]
    table = coretui.analyze(LESMIS).harden(2, edits=edits, mark=["Marius", "Joly"])
    assert table["exposure"] == [int(row["exposure"]) for row in run_cli(*harden).rows] != []
    marks.write_text("Marius\nNobody\n")
    refused = run_cli(*harden)
    assert refused.status != 0 and "marks.txt: no node goes by 'Nobody'" in refused.err
