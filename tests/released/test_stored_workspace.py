"""Workspaces that users have stored. They must open in every later release.

Never change the literals here, or the files in 45f9b07-workspaces/: for a new version, add another.
The app of that release stored those files. Only the folder's path was replaced, by {folder}.
"""

import hashlib
import json
import os
import shutil
from pathlib import Path

import pytest
from app_driver import app_test, open_app
from helpers import SAMPLES

from coretui.analysis.settings import Settings
from coretui.measures.noise_level import Noise
from coretui.tui.state.storage import state_folder

GRAPH = "from,to,score\nAnn,Bob,5\nBob,Zoë,5\nZoë,Ann,5\nZoë,Dee,5\nDee,Eve,1\n"
VERSION_1 = r"""
{"version": 1, "graph": "g.csv", "reading": {"bipartite": null, "edges_where": "score>1",
"mutual": false, "component": null, "nodes": null, "label": null, "weight": null, "format": null,
"delimiter": null, "columns": null, "header": null, "encoding": null}, "settings": {"trials":
"exact", "candidates": 3, "seed": 7, "noise": {"remove": 0.1, "insert": 0.2, "runs": 30}}, "view":
{"by": "degree", "ascending": true, "where": "core>0", "search": "b"}, "node": "Bob", "now": 2,
"applied": true, "shown": ["degree", "core"], "as_in_paper": false, "pane": "node", "steps": [
{"keep": 0, "add": [], "flip": []},
{"keep": 0, "add": [], "flip": ["Zo\u00eb"]},
{"keep": 0, "add": [["remove", "Ann", "Bob"]], "flip": []},
{"keep": 1, "add": [["remove-node", "Dee"]], "flip": []}
]}
"""
STORED_BY_45F9B07 = Path(__file__).parent / "45f9b07-workspaces"
_LONG_AGO = 1_000_000_000  # A time of last change by which to tell that a file was written again.


def store(text, graph):
    """Put a workspace where the released app keeps those of this graph, and return its path."""
    digest = hashlib.sha256(os.fsencode(graph.resolve())).hexdigest()[:24]
    path = state_folder() / "workspaces" / digest / "0123456789ab.json"
    path.parent.mkdir(parents=True)
    path.write_text(text)
    os.utime(path, (_LONG_AGO, _LONG_AGO))
    return path


def frozen_text(name, folder):
    return (STORED_BY_45F9B07 / name).read_text().replace("{folder}", folder.as_posix())


def assert_contains(now, then):
    """Assert that JSON data has all of its earlier content. An object may have gained keys."""
    if not isinstance(then, dict):
        assert now == then
        return
    for key, value in then.items():
        assert_contains(now[key], value)


def assert_saved_again(path, text):
    """Assert that the app has replaced the stored file by one that lost nothing."""
    assert path.stat().st_mtime > _LONG_AGO
    assert_contains(json.loads(path.read_text()), json.loads(text))


@pytest.fixture
def messages(tmp_path, monkeypatch):
    """The graph of the stored workspaces, with its node table beside it."""
    for name in ("messages.csv", "people.csv"):
        shutil.copy(SAMPLES / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path / "messages.csv"


@app_test
async def test_version_1(tmp_path):
    graph = tmp_path / "g.csv"
    graph.write_text(GRAPH, encoding="utf-8")
    store(VERSION_1, graph)
    async with open_app(graph) as ui:
        workspace = ui.app.workspace
        names = workspace.original.graph.names
        assert "Resumed, 1 edit, 1 mark" in ui.messages and "after 1 edit" in ui.status
        assert workspace.original.graph.edge_count == 4 and ui.app.current == "node"
        assert names[workspace.node] == "Bob" and workspace.marked[names.find("Zoë")]
        assert workspace.shown == ["degree", "core"]
        view = workspace.view
        assert (view.by, view.ascending, view.where, view.search) == ("degree", True, "core>0", "b")
        assert workspace.original.settings == Settings("exact", 3, 7, Noise(0.1, 0.2, 30))
        await ui.press("U")
        edits = [(edit.action, names[edit.u]) for edit in workspace.history.edits]
        assert edits == [("remove", "Ann"), ("remove-node", "Dee")]


@app_test
async def test_edits_that_were_not_applied_resume_showing_the_graph_before_them(tmp_path):
    graph = tmp_path / "g.csv"
    graph.write_text(GRAPH, encoding="utf-8")
    store(VERSION_1.replace('"applied": true', '"applied": false'), graph)
    async with open_app(graph) as ui:
        assert "before 1 edit" in ui.status and "4 edges" in ui.status and "b after" in ui.footer
        await ui.press("b")
        assert "after 1 edit (b: before)" in ui.status and "3 edges" in ui.status
        await ui.press("b", "U")
        assert "after 2 edits" in ui.status


@app_test
async def test_a_workspace_with_much_in_it_resumes_whole(messages):
    text = frozen_text("whatif.json", messages.parent)
    path = store(text, messages)
    async with open_app(messages.name) as ui:
        workspace = ui.app.workspace
        original = workspace.original.graph
        assert ui.app.current == "whatif"
        assert (original.node_count, original.edge_count) == (120, 472)
        assert (workspace.graph.node_count, workspace.graph.edge_count) == (119, 466)
        assert workspace.marked.sum() == 11 and workspace.marked[original.names.find("konoru")]
        assert original.names[workspace.node] == "bigevo"
        assert workspace.original.settings == Settings(4, 3, 7, Noise(0.1, 0.02, 20))
        view = workspace.view
        assert (view.by, view.ascending, view.search) == ("rs_id", True, "o")
        assert view.where == "core>=2 and team!=Design"
        await ui.press("U")
        actions = [edit.action for edit in workspace.history.edits]
        assert actions == ["remove", "insert", "remove-node", "anchor"]
        await ui.press("u")
    assert_saved_again(path, text)


@app_test
async def test_a_workspace_left_in_the_groups_pane_resumes_there(messages):
    text = frozen_text("groups.json", messages.parent)
    path = store(text, messages)
    async with open_app(messages.name) as ui:
        workspace = ui.app.workspace
        assert ui.app.current == "groups" and "Field sales" in ui.text
        assert workspace.graph.edge_count == 356
        assert workspace.as_in_paper and workspace.view.where == "team=Platform"
        assert workspace.original.settings.trials == "exact"
        assert workspace.marked[workspace.graph.names.find("219")]
    assert_saved_again(path, text)


@app_test
async def test_recent_files_are_still_offered(messages):
    state_folder().mkdir(parents=True)
    (state_folder() / "recent.json").write_text(frozen_text("recent.json", messages.parent))
    async with open_app(SAMPLES / "bowtie.txt") as ui:
        await ui.run("open another file")
        assert "messages.csv" in ui.text
