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


def size(graph):
    return f"{graph.node_count} nodes, {graph.edge_count} edges"


@app_test
async def test_an_unclear_file_opens_the_import_screen(unclear):
    expected = coretui.read(unclear, columns=(3, 4))
    async with open_app(unclear) as ui:
        assert "3 lender" in ui.text and "[b]" in ui.text and "it is not clear" in ui.prose
        line = next(line for line in ui.lines if "--columns 3,4" in line)
        assert size(expected) in line
        await ui.press(line.split()[0])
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
        await ui.press("t")
        assert size(coretui.read(unclear, columns=(2, 4), bipartite=True)) in ui.text
        await ui.press("H")
        assert "--columns 2,4 --no-header --bipartite" in ui.prose
        await ui.press("s")
        assert "no,witness,lender" in ui.text
        await ui.press("u", "u", "u")
        assert ui.prose.count("To repeat: coretui loans.csv --columns 2,4 w filter") == 1
        await ui.press("escape")
        assert "choose with --columns" in ui.prose and ui.app.failure


@app_test
async def test_the_open_file_can_be_read_again_even_from_a_pipe():
    reading, writing = os.pipe()
    os.write(writing, KARATE.read_bytes())
    os.close(writing)
    async with open_app("-", stdin=reading) as ui:
        await ui.press("O")
        assert "34 nodes, 78 edges" in ui.text
        await ui.burst("t", "enter")
        await ui.until(lambda: ui.app.workspace.graph.names[0].startswith("L"))
    os.close(reading)


@app_test
async def test_an_encoding_can_be_given(tmp_path):
    (tmp_path / "g.txt").write_bytes("Анна Борис\nБорис Вера\nВера Анна\n".encode("cp1251"))
    async with open_app(tmp_path / "g.txt") as ui:
        await ui.press("O", "E")
        await ui.answer("cp1251")
        await ui.press("enter")
        await ui.until(lambda: "Борис" in ui.text and ui.app.workspace)


@app_test
async def test_recent_files_and_completion():
    async with open_app(KARATE) as ui:
        await ui.press("o")
        await ui.type(str(BOWTIE.parent))
        await ui.press("enter")
        assert "lesmis.txt" in ui.text
        await ui.burst("b", "tab", "enter")
        await ui.until(lambda: "bowtie.txt · 5 nodes" in ui.status)
    async with open_app(None) as ui:
        await ui.press("o", "down", "enter")
        await ui.until(lambda: "karate.txt · 34 nodes" in ui.status)
