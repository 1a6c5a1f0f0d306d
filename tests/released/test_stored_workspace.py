"""Workspaces that users have stored. They must open in every later release.

Never change the literals here: for a new version, add another.
"""

import hashlib
import os

from app_driver import app_test, open_app

from coretui.analysis.settings import Settings
from coretui.measures.noise_level import Noise
from coretui.tui.state.slots import state_folder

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


@app_test
async def test_version_1(tmp_path):
    graph = tmp_path / "g.csv"
    graph.write_text(GRAPH, encoding="utf-8")
    digest = hashlib.sha256(os.fsencode(graph.resolve())).hexdigest()[:24]
    (folder := state_folder() / "workspaces" / digest).mkdir(parents=True)
    (folder / "0123456789ab.json").write_text(VERSION_1)
    async with open_app(graph) as ui:
        workspace = ui.app.workspace
        names = workspace.original.graph.names
        assert "Resumed, 1 edit, 1 mark" in ui.messages and "1 edit applied" in ui.status
        assert workspace.original.graph.edge_count == 4 and ui.app.current == "node"
        assert names[workspace.node] == "Bob" and workspace.marked[names.find("Zoë")]
        assert workspace.shown == ["degree", "core"]
        view = workspace.view
        assert (view.by, view.ascending, view.where, view.search) == ("degree", True, "core>0", "b")
        assert workspace.original.settings == Settings("exact", 3, 7, Noise(0.1, 0.2, 30))
        await ui.press("U")
        edits = [(edit.action, names[edit.u]) for edit in workspace.history.edits]
        assert edits == [("remove", "Ann"), ("remove-node", "Dee")]
