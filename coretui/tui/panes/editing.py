"""The base class of the panes in which the user can edit the graph by hand."""

from collections.abc import Sequence

import numpy as np
from textual.binding import BindingType

from coretui.analysis.whatif import WhatIfRequest
from coretui.report.critical import summary
from coretui.runtime.errors import InputError, count
from coretui.tui.keys import Key, bind
from coretui.tui.panes.base import Pane
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.dialogs import Form, Question
from coretui.whatif.actions import ACTIONS, Action
from coretui.whatif.edits import Edit, EditList, Trace
from coretui.whatif.maintenance import has_core

NODE_KEYS: list[BindingType] = [
    # The pane enables one of these two, so that the footer says what would be removed.
    bind(Key.REMOVE, "remove_marked", "What if the marked nodes were removed?", "remove marked"),
    bind(Key.REMOVE, "edit_node('remove-node')", "What if this node were removed?"),
    bind(Key.ANCHOR, "edit_node('anchor')"),
    bind(Key.INSERT, "insert_from_node", "What if this node had an edge to another?", show=False),
]
# Longer names are cut, so that they do not crowd the effect out of the message.
_LONGEST_NAME_IN_MESSAGE = 20


class EditingPane(Pane):
    """A pane that adds edits to the history, and says what they did once that is computed.

    Edits name their nodes by the numbers of the original graph.
    """

    lists_edits = False
    """Whether the pane itself lists the edits, so that a message need not say where they are."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._edits_to_announce: tuple[Edit, ...] | None = None
        """All edits up to the newest made here, until the user has been told its effect."""
        self._new_edit_count = 0
        """How many of those, at the end, were made by the last key press."""
        self._effect_query = self.keep_answered(
            f"editing in {type(self).__name__}",
            self._wanted_effect,
            self._announce_effect,
            of_original=True,
        )

    def edit_by_hand(self, *edits: Edit) -> None:
        """Make the edits as one step of the history, and say what they did or why they cannot."""
        if not edits:
            return
        history = self.workspace.history
        try:
            history.add(edits)
        except InputError as error:
            self.app.complain(str(error))
            return
        self._edits_to_announce = history.edits
        self._new_edit_count = len(edits)
        # If an edit was undone and is made again, the query has the answer and will not call back.
        if trace := self._effect_query.answer:
            self._announce_effect(trace)
        self.workspace.changed()

    def replace_edits(self, edits: Sequence[Edit]) -> None:
        """Replace all the user's edits, as one step of the history, by some that are possible."""
        self.workspace.history.set_edits(edits)
        self.workspace.changed()

    def action_edit_by_name(self, action: Action) -> None:
        """Ask for the node, or both ends of the edge, to edit, and make that edit."""
        kind = ACTIONS[action]
        if kind.thing == "edge":
            self._ask_for_edit(action, f"{kind.verb.title()} an edge", ["One end", "Other end"])
        else:
            self._ask_for_edit(action, f"{kind.verb.title()} a node", ["Name"])

    def action_insert_from_node(self) -> None:
        """Ask for a partner of the node at hand, and insert an edge between the two."""
        if node := self.node_at_hand():
            name = self.workspace.name(node[0], self.workspace.original.graph)
            heading = f"Insert an edge from {name[:_LONGEST_NAME_IN_MESSAGE]}"
            self._ask_for_edit("insert", heading, ["To"], known=node)
        else:
            self.action_edit_by_name("insert")

    def _ask_for_edit(
        self, action: Action, heading: str, labels: Sequence[str], known: Sequence[int] = ()
    ) -> None:
        """Ask for a name under each label, and make the edit of the `known` nodes and those."""
        graph = self.workspace.original.graph

        def parse(*names: str) -> Edit:
            nodes = [*known, *(graph.typed_node(name) for name in names)]
            # This raises if the edit is not possible after the earlier ones.
            EditList(graph, self.workspace.history.edits).add(action, *nodes)
            return Edit(action, *nodes)

        questions = [Question(label, complete=graph.names.complete) for label in labels]
        self.app.ask(Form(heading, questions, parse), self.edit_by_hand)

    def action_edit_node(self, action: Action) -> None:
        """Remove or anchor the nodes that `nodes_to_edit` gives."""
        edits = [Edit(action, node) for node in self.nodes_to_edit(action)]
        self.edit_by_hand(*edits)

    def nodes_to_edit(self, action: Action) -> Sequence[int]:
        """Return the nodes to remove or anchor: by default, the one under the cursor."""
        return [self.in_original(node) for node in self.current_nodes()[:1]]

    def node_at_hand(self) -> Sequence[int]:
        """Return a list of the node from which a new edge would start, or [] if there is none."""
        return [self.in_original(node) for node in self.current_nodes()[:1]]

    @property
    def has_marks_to_remove(self) -> bool:
        """Whether some marked node is not removed yet. This is quick with any number of marks."""
        marked = self.workspace.marked
        removed = [edit.u for edit in self.workspace.history.edits if edit.action == "remove-node"]
        return bool(np.count_nonzero(marked) > np.count_nonzero(marked[removed]))

    def action_remove_marked(self) -> None:
        self.action_edit_node("remove-node")

    def marked_nodes_to_edit(self, action: Action) -> list[int]:
        """Return the marked nodes that have not had this edit yet, and are not removed."""
        edits = self.workspace.history.edits
        done = {edit.u for edit in edits if edit.action in (action, "remove-node")}
        marked = np.flatnonzero(self.workspace.marked).tolist()
        return [node for node in marked if node not in done]

    def _wanted_effect(self) -> WhatIfRequest | None:
        edits = self.workspace.history.edits
        return WhatIfRequest(edits) if edits is self._edits_to_announce else None

    def _announce_effect(self, trace: Trace) -> None:
        """Say what the newest edits did, as in "Removed a - b: 2 nodes drop."."""
        self._edits_to_announce = None
        new_count = self._new_edit_count
        message = f"{self._name_new_edits(trace)}: {_describe_effect(trace, new_count)}."
        if len(trace) > new_count:
            message += f" So far, {summary(trace)}."
        if not self.lists_edits:
            message += " Press 3 for the list, or u to undo."
        self.app.say(message)

    def _name_new_edits(self, trace: Trace) -> str:
        """Return words such as "Removed a - b" for one edit, or "Anchored 3 nodes" for several."""
        edit = trace.edits[-1]
        kind = ACTIONS[edit.action]
        if self._new_edit_count == 1:
            names = [self.workspace.name(node, trace.graph) for node in edit.nodes]
            edited = " - ".join(name[:_LONGEST_NAME_IN_MESSAGE] for name in names)
        else:
            edited = count(self._new_edit_count, kind.thing)
        return f"{kind.done.title()} {edited}"


def _describe_effect(trace: Trace, edit_count: int) -> str:
    """Say how many nodes the last so many edits move, and how far if any moves more than a level.

    Nodes that those edits remove or anchor are not counted.
    """
    first_move = trace.change_counts[len(trace) - edit_count]
    nodes, _, new_cores = trace.core_changes[first_move:].T
    removed_or_anchored = nodes[~has_core(new_cores)]
    moves = nodes[~np.isin(nodes, removed_or_anchored)]  # Each is one level, in one direction.
    moved_count = len(np.unique(moves))
    verb = "drop" if ACTIONS[trace.edits[-1].action].direction < 0 else "rise"
    if moved_count == 1:
        verb += "s"
    effect = f"{count(moved_count, 'node')} {verb}"
    if len(moves) > moved_count:
        effect += f", by {len(moves):,} levels in all"
    return effect
