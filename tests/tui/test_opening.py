"""The import screen, and choosing a file."""

import os
import random

import pytest
from app_driver import app_test, open_app
from helpers import BOWTIE, KARATE

import coretui


@pytest.fixture
def unclear(tmp_path):
    chance = random.Random(0)
    rows = [",".join(chance.sample(["[b]", *"abcdefghijk"], 3)) for _ in range(30)]
    path = tmp_path / "loans.csv"
    path.write_text(
        "\n".join(["no,witness,lender,borrower", *(f"{n},{row}" for n, row in enumerate(rows))])
    )
    return path


async def choose(ui, *answers):
    """Open the menu of reading options, and answer it and the dialogs that follow."""
    await ui.press("c")
    for answer in answers:
        await ui.answer(answer)


def size(graph):
    return f"{graph.node_count} nodes, {graph.edge_count} edges"


@app_test
async def test_an_unclear_file_opens_the_import_screen(unclear):
    expected = coretui.read(unclear, columns=(3, 4))
    async with open_app(unclear) as ui:
        assert "3 lender" in ui.text and "[b]" in ui.text and "it is not clear" in ui.prose
        line = next(line for line in ui.lines if "--columns 3,4" in line)
        assert size(expected) in line
        offered = [line.strip() for line in ui.lines if line.startswith("   --columns")]
        assert len(offered) == 3
        for reading in offered + offered[: offered.index(line.strip()) + 1]:
            await ui.press("v")
            assert f"▶ {reading}" in ui.text
        assert "▶3 lender ▶4 borrower" in ui.prose
        assert "To repeat: coretui loans.csv --columns 3,4" in ui.prose
        await ui.press("enter")
        await ui.until(lambda: ui.app.workspace)
        assert ui.app.workspace.graph.edges().tolist() == expected.edges().tolist()
        assert not ui.app.failure


@app_test
async def test_keys_change_the_reading_and_undo_it(unclear):
    async with open_app(unclear) as ui:
        await ui.burst("l", "space", "l", "l", "space")
        await choose(ui, "two-mode")
        assert size(coretui.read(unclear, columns=(2, 4), bipartite=True)) in ui.text
        await choose(ui, "header")
        assert "--columns 2,4 --no-header --bipartite" in ui.prose
        await choose(ui, "separator", "tab")
        assert "no,witness,lender" in ui.text
        await ui.press("u", "u", "u")
        assert ui.prose.count("To repeat: coretui loans.csv --columns 2,4 Enter open") == 1
        await ui.press("escape")
        assert "choose with --columns" in ui.prose and ui.app.failure


@app_test
async def test_the_menu_has_every_option_and_the_filter_every_field(tmp_path):
    fields = [f"evidence_of_kind_{letter}" for letter in "abcdefghijklmn"] + ["combined_score"]
    rows = [["source", "target", *fields], *([a, b, *"1" * 15] for a, b in ("ab", "bc", "ca"))]
    (tmp_path / "wide.csv").write_text("\n".join(map(",".join, rows)))
    async with open_app(tmp_path / "wide.csv") as ui:
        await ui.run("file is read")
        await choose(ui, "mutual")
        await ui.press("c")
        for row in ("Separator comma", "Header yes", "Mutual pairs yes", "Weight automatic"):
            assert row in ui.prose
        await ui.press("escape", "u", "f")
        assert all(field in ui.prose for field in fields)
        await ui.burst(*"com", "tab", *">0", "enter")
        assert "--edges-where 'combined_score>0'" in ui.prose


@app_test
async def test_the_open_file_can_be_read_again_even_from_a_pipe():
    reading, writing = os.pipe()
    os.write(writing, KARATE.read_bytes())
    os.close(writing)
    async with open_app("-", stdin=reading) as ui:
        await ui.run("file is read")
        assert "34 nodes, 78 edges" in ui.text
        await ui.burst("c", *"two", "enter", "enter")
        await ui.until(lambda: ui.app.workspace.graph.names[0].startswith("L"))
    os.close(reading)


@app_test
async def test_an_encoding_can_be_given(tmp_path):
    (tmp_path / "g.txt").write_bytes("Анна Борис\nБорис Вера\nВера Анна\n".encode("cp1251"))
    async with open_app(tmp_path / "g.txt") as ui:
        await ui.run("file is read")
        await choose(ui, "encoding", "cp1251")
        await ui.press("enter")
        await ui.until(lambda: "Борис" in ui.text and ui.app.workspace)


@app_test
async def test_recent_files_and_completion():
    async with open_app(KARATE) as ui:
        await ui.run("open another")
        await ui.type(str(BOWTIE.parent))
        await ui.press("enter")
        assert "lesmis.txt" in ui.text
        await ui.burst("b", "tab", "enter")
        await ui.until(lambda: "bowtie.txt · 5 nodes" in ui.status)
    async with open_app(None) as ui:
        await ui.run("open another")
        await ui.press("down", "enter")
        await ui.until(lambda: "karate.txt · 34 nodes" in ui.status)
