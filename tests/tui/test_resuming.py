"""The workspace is saved as it changes, and comes back."""

import json
import os
import random
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import replace

import pytest
from app_driver import app_test, open_app
from helpers import KARATE, LESMIS

from coretui.analysis.settings import Settings
from coretui.readers.options import ReadOptions
from coretui.tui.state.storage import state_folder
from coretui.tui.state.stored_form import StoredWorkspace
from coretui.whatif.edits import Edit


def stored(pattern="*.json"):
    """Return the paths of the stored workspaces of all graphs."""
    return sorted(state_folder().glob(f"workspaces/*/{pattern}"))


def work_of(ui):
    """Return the app's edits and marks, with nodes by name."""
    workspace = ui.app.workspace
    names = workspace.original.graph.names
    edits = [(edit.action, *(names[u] for u in edit.nodes)) for edit in workspace.history.edits]
    return edits, {names[u] for u in workspace.marked.nonzero()[0].tolist()}


async def knock_out(ui, name):
    workspace = ui.app.workspace
    workspace.history.add([Edit("remove-node", workspace.original.graph.names.find(name))])
    workspace.changed()
    await ui.settle()


@app_test
async def test_everything_comes_back_after_ctrl_c_with_its_undo_history(tmp_path):
    graph = shutil.copy(LESMIS, tmp_path)
    async with open_app(graph) as ui:
        await ui.run("collapse cost")
        await ui.press("f")
        await ui.answer("core>2")
        await knock_out(ui, "Marius")
        await ui.press("1", "space", "u", "U")
        await knock_out(ui, "Javert")
        await ui.press("u", "2")
        work = work_of(ui)
        before = ui.app.workspace.snapshot("node")
        await ui.press("ctrl+c")
    async with open_app(graph) as ui:
        assert "Resumed, 1 edit, 1 mark" in ui.messages and "after 1 edit" in ui.status
        now = ui.app.workspace.snapshot(ui.app.current)
        assert work_of(ui) == work and replace(now, steps=()) == replace(before, steps=())
        await ui.press("U")
        assert work_of(ui)[0] == [("remove-node", "Marius"), ("remove-node", "Javert")]
        await ui.press("u", "u", "u")
        assert work_of(ui) == ([], set())
    assert os.listdir(tmp_path) == ["lesmis.txt"]
    assert [path.stat().st_mode & 0o077 for path in (*stored(), state_folder())] == [0, 0]


@app_test
async def test_a_fresh_start_sets_the_work_aside():
    async with open_app(KARATE) as ui:
        await knock_out(ui, "1")
    async with open_app(KARATE, fresh=True) as ui:
        assert work_of(ui) == ([], set()) and not ui.messages
        for command, enters, edits in (("resume other", 1, 1), ("anew", 0, 0)):
            await ui.press(":")
            await ui.answer(command)
            await ui.press(*["enter"] * enters)
            await ui.until(lambda edits=edits: len(work_of(ui)[0]) == edits)


@app_test
async def test_flags_given_now_win_over_saved_ones(tmp_path):
    path = tmp_path / "g.csv"
    path.write_text("from,to,score\na,b,1\nb,c,2\nc,d,3\n")
    options = ReadOptions(edges_where="score>1")
    async with open_app(path, options=options, settings=Settings(trials=3, seed=4)):
        pass
    async with open_app(path) as ui:
        assert "2 edges" in ui.status and "--edges-where 'score>1'" in ui.messages
    given = {"options": ReadOptions(edges_where="score>2"), "flags_given": frozenset(["seed"])}
    async with open_app(path, **given) as ui:
        assert "1 edge " in ui.status and ui.app.workspace.original.settings == Settings(trials=3)


@app_test
async def test_a_changed_graph_keeps_what_applies_by_name(tmp_path):
    path = tmp_path / "g.txt"
    path.write_text("a b\nb c\nc a\nc d\n")
    async with open_app(path) as ui:
        await ui.run("mark all rows")
        await knock_out(ui, "d")
        await knock_out(ui, "a")
    path.write_text("z c\nc b\nb a\n")
    async with open_app(path) as ui:
        assert work_of(ui) == ([("remove-node", "a")], set("abc"))
        assert "1 edit ('remove-node d'); 1 mark ('d')" in ui.messages
    assert sum('"remove-node", "d"' in path.read_text() for path in stored()) == 1


@pytest.mark.parametrize("damage", ["", '{"version": 1, "rea', "[]", '{"version": 1}'])
@app_test
async def test_a_damaged_file_is_set_aside(damage):
    async with open_app(KARATE):
        pass
    stored()[0].write_text(damage)
    async with open_app(KARATE) as ui:
        assert "set aside" in ui.messages and "ready" in ui.status
    assert [path.read_text() for path in stored("*.damaged")] == [damage]


@app_test
async def test_a_later_version_is_left_alone():
    async with open_app(KARATE):
        pass
    (path,) = stored()
    path.write_text(text := json.dumps({"version": 99}))
    async with open_app(KARATE) as ui:
        await ui.press("space")
    assert path.read_text() == text


@app_test
async def test_an_unwritable_folder_is_a_notice_and_quitting_asks(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "file"))
    async with open_app(KARATE) as ui:
        await ui.until(lambda: "not being saved" in ui.messages)
        await knock_out(ui, "1")
        await ui.press("q")
        assert "1 edit could not be saved" in ui.prose and ui.app.return_code is None


@app_test
async def test_two_apps_keep_their_own_work():
    async with open_app(KARATE) as first:
        await knock_out(first, "1")
        first.app.autosave.save_now()
        async with open_app(KARATE) as second:
            assert "Another app" in second.messages
            await knock_out(second, "2")
        await first.press("u")
        await knock_out(first, "3")
    works = sorted(StoredWorkspace(path.read_bytes()).work_summary() for path in stored())
    assert works == [["1 edit"], ["2 edits"]]


_SAVE_FOREVER = """
import itertools, sys
from coretui.tui.state.storage import state_folder, write_privately
for turn in itertools.count():
    pieces = ["[", *[f"{turn},"] * 20_000, f"{turn}]"]
    write_privately(state_folder() / "workspaces" / "g" / "w.json", pieces)
    print(turn, flush=True)
"""


def test_a_kill_in_the_middle_of_saving_leaves_a_whole_file():
    rng = random.Random(0)
    for _ in range(4):
        with subprocess.Popen(
            [sys.executable, "-c", _SAVE_FOREVER], stdout=subprocess.PIPE
        ) as process:
            told = process.stdout.readline()
            time.sleep(rng.uniform(0, 0.05))
            process.send_signal(signal.SIGKILL)
            told += process.stdout.read()
        (turn,) = set(json.loads(stored()[0].read_text()))
        assert turn >= int(told.split()[-1])
