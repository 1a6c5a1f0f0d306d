"""Adds the edits in a file to the user's own: exported edits, or a list of nodes to edit."""

from coretui.analysis.lists import NodeList
from coretui.analysis.whatif import WhatIfRequest
from coretui.tui.panes.editing import EditingPane
from coretui.tui.paths import ask_existing_file
from coretui.whatif.actions import ACTIONS, Action
from coretui.whatif.edits import Trace


def ask_for_edits(pane: EditingPane) -> None:
    """Ask for a file of edits, and add those to the user's own."""

    def load(path: str) -> None:
        _load(pane, WhatIfRequest(pane.workspace.history.edits, path))

    ask_existing_file(pane.app, "Load edits", load)


def ask_for_node_list(pane: EditingPane, action: Action) -> None:
    """Ask for a file of names, and remove or anchor each of those nodes."""

    def load(path: str) -> None:
        lists = (NodeList(action, path),)
        _load(pane, WhatIfRequest(pane.workspace.history.edits, lists=lists))

    heading = f"{ACTIONS[action].verb.title()} the nodes listed in a file"
    ask_existing_file(pane.app, heading, load)


def _load(pane: EditingPane, request: WhatIfRequest) -> None:
    """Read a request's files in the background, and make its edits the user's own."""
    workspace = pane.workspace

    def adopt(trace: Trace) -> None:
        # The file was checked against the earlier edits, which may have changed meanwhile.
        if request.earlier == workspace.history.edits:
            pane.replace_edits(trace.edits)

    workspace.load(request, adopt, pane.app.complain)
