"""The What-if pane, which asks its questions, and lists edits and a plan with what they change.

A *plan* is a list of edits that answers one of the questions, as long as its *budget* allows. It
follows the user's own edits, and joins them when the user accepts it. `PlanChooser` asks for its
choices, `Planning` keeps it computed, its `Proposal` knows what to say of it, and `WhatIfView`
shows it. This module has the keys.
"""

from collections.abc import Sequence
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from coretui.analysis.base import Request
from coretui.analysis.command import Command
from coretui.analysis.lists import PairsRequest
from coretui.analysis.node_sets import ListedNodes
from coretui.analysis.whatif import WhatIfRequest
from coretui.graph.simple import Graph
from coretui.runtime.errors import count
from coretui.tui.exports import Export, curves_export
from coretui.tui.keys import Key, Keyless, bind
from coretui.tui.panes.base import PaletteCommand
from coretui.tui.panes.editing import EditingPane
from coretui.tui.panes.whatif import loading
from coretui.tui.panes.whatif.choosing import PlanChooser
from coretui.tui.panes.whatif.planning import Planning
from coretui.tui.panes.whatif.proposal import Purpose
from coretui.tui.panes.whatif.questions import QUESTIONS
from coretui.tui.panes.whatif.sturdier import DROP_ANCHORS
from coretui.tui.panes.whatif.view import WhatIfView
from coretui.tui.state.selection import Selection
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.dialogs import Choice, Picker
from coretui.whatif.actions import Action
from coretui.whatif.edits import Edit


class WhatIfPane(EditingPane):
    """Answers a question with a plan, compares methods, and lists the user's own edits."""

    # Of the bindings that share a key, `check_action` enables one at a time.
    BINDINGS: ClassVar[list[BindingType]] = [
        bind(Key.OPEN, "answer", "Answer this question with a plan", word="answer"),
        bind(Key.OPEN, "accept", "Make the plan, up to the cursor, your edits", word="accept"),
        bind(Key.OPEN, "use_method", "List this method's plan", word="use"),
        bind(Key.OPEN, "open", "Open this node"),
        bind(Key.CHOOSE, "choose", "Choose the number of edits, the goal, the method or the pairs"),
        bind(Key.VIEW, "compare", "Compare the plan with other methods, or go back", "compare"),
        bind(Key.PLOT, "compare"),
        bind(Key.BACK, "back", "Leave the chart, or go back to the questions"),
        bind(Key.REMOVE, "edit_edge('remove')", "What if this edge were removed?", "remove edge"),
        bind(
            Key.REMOVE, "remove_marked", "What if the marked nodes were removed?", "remove marked"
        ),
        bind(Key.REMOVE, "edit_node('remove-node')", "What if a node were removed?", "remove node"),
        bind(Key.INSERT, "edit_edge('insert')", "What if this edge were inserted?", "insert edge"),
        bind(Key.INSERT, "insert_from_node", "What if a new edge joined nodes that you name?"),
        bind(Key.ANCHOR, "edit_node('anchor')"),
        bind(Key.MARK, "highlight", "Make this method stand out on the chart", show=False),
        Binding("tab", "switch(1)", "list", tooltip="Next list", show=False),
        Binding("right,l", "sideways(1)", "Next list; on the chart, more edits", show=False),
        Binding("left,h", "sideways(-1)", "Previous list; on the chart, fewer edits", show=False),
        Binding("shift+tab", "switch(-1)"),
    ]
    KEYLESS: ClassVar[list[Keyless]] = [
        Keyless("edit_by_name('remove')", "Remove an edge by its two names"),
        Keyless("edit_by_name('insert')", "Insert an edge by its two names"),
        Keyless("edit_by_name('remove-node')", "Remove a node by its name"),
        Keyless("edit_by_name('anchor')", "Anchor a node by its name"),
        Keyless("load_edits", "Load edits from a file"),
        Keyless("load_nodes('remove-node')", "Remove the nodes listed in a file"),
        Keyless("load_nodes('anchor')", "Anchor the nodes listed in a file"),
        Keyless("drop_anchors", DROP_ANCHORS),
        Keyless("drop_edits", "Reset: drop all edits"),
    ]
    lists_edits = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.planning = Planning(self)
        self.view = WhatIfView(self, self.planning)
        self.lists = self.view.lists
        self.chart = self.view.chart
        self.grids = self.view.wanted_grids()
        self._chooser = PlanChooser(self, self.planning)

    @property
    def graph(self) -> Graph:
        """The original graph, by whose numbers all edits go."""
        return self.workspace.original.graph

    def compose(self) -> ComposeResult:
        yield self.view

    def lay_out(self) -> None:
        self.view.lay_out()

    def update(self) -> None:
        self._arrange()
        self.view.show_answers()

    def _arrange(self) -> None:
        """Show the parts that are wanted now. The active list stays so if it is among them."""
        active_grid = self.grid
        self.grids = self.view.wanted_grids()
        if active_grid in self.grids:
            self.active = self.grids.index(active_grid)
            self.lay_out()
        else:
            self.activate(0)

    def on_grid_moved(self) -> None:
        self.view.show_effects()

    # What the app asks of the pane

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        edits = self.workspace.history.edits
        match action, parameters:
            case (("answer" | "accept" | "use_method" | "open"), _):
                return action == self._action_of_enter()
            case "compare", _:
                return self.planning.is_asked
            case "back", _:
                return not self.view.is_on_questions
            case "highlight", _:
                return self.view.comparing
            case "edit_edge", (edge_action,):
                return edge_action == self._possible_edge_action()
            case "remove_marked", _:
                return self._can_edit_nodes and self.has_marks_to_remove
            case "edit_node", ("remove-node",):
                return self._can_edit_nodes and not self.has_marks_to_remove
            case "edit_node", _:
                return self._can_edit_nodes
            case "insert_from_node", _:
                return self._possible_edge_action() != "insert"
            case "drop_anchors", _:
                return any(edit.action == "anchor" for edit in edits)
            case "drop_edits", _:
                return bool(edits)
        return True

    @property
    def _can_edit_nodes(self) -> bool:
        """Whether the cursor is neither on the chart, nor out of sight, nor on an edge."""
        if self.view.comparing or self.lists.is_cursor_hidden:
            return False
        return len(self.current_nodes()) < 2

    def _action_of_enter(self) -> str:
        if self.view.is_on_questions:
            return "answer"
        if self.view.comparing:
            return "use_method"
        planned_to_cursor, _ = self.view.count_planned()
        if planned_to_cursor and self.lists.is_on_edits:
            return "accept"
        return "open" if self.current_nodes() else ""

    def _possible_edge_action(self) -> Action | None:
        """Return what can be done to the edge under the cursor: "remove" if it exists by now."""
        edit = self.lists.current_edit
        if edit is None or edit.action not in ("remove", "insert"):
            return None
        planned_to_cursor, _ = self.view.count_planned()
        if planned_to_cursor:
            return edit.action
        return "remove" if edit.action == "insert" else "insert"

    def urgent_actions(self) -> Sequence[str]:
        return [self._action_of_enter(), "choose", "compare", "remove_marked"]

    def current_nodes(self) -> Sequence[int]:
        return self.lists.current_nodes()

    def node_at_hand(self) -> Sequence[int]:
        return self.current_nodes() if self._can_edit_nodes else ()

    def more_commands(self) -> Sequence[PaletteCommand]:
        return [(f"Plan: {each.text}", partial(self._ask, each.purpose)) for each in QUESTIONS]

    @property
    def has_command(self) -> bool:
        return self.planning.expects_plan or bool(self.workspace.history.edits)

    def shown_request(self) -> Request[object]:
        if not self.planning.expects_plan:
            return WhatIfRequest(self.workspace.history.edits)
        proposal = self.planning.proposal
        if proposal.choices.pairs:
            proposal = self.planning.proposal_with(pairs=PairsRequest(self._chooser.pairs_file))
        return proposal.comparison_request if self.view.comparing else proposal.request

    def command(self) -> Command:
        # A plan knows the edits that it follows, whether or not the other panes show them.
        return self.shown_request().command(self.graph)

    def for_report(self) -> Sequence[Request[object]]:
        return [self.planning.proposal.request_for_report] if self.planning.expects_plan else []

    def selection(self) -> Selection | None:
        are_lists_stale = self.view.cursor.listed_own_edits != self.workspace.history.edits
        effects = self.lists.effects
        if effects is None or are_lists_stale:
            return None
        changed = self.workspace.in_shown(self.lists.changed_nodes.tolist())
        words = f"the {effects.node_title}s after {count(self.lists.edits_to_cursor, 'edit')}"
        return Selection(words, ListedNodes.of(changed))

    def exports(self) -> Sequence[Export]:
        exports = []
        if chart := self.view.comparison():
            ending = "comparison.csv"
            exports.append(curves_export("the comparison", ending, chart.curves, chart.table))
        if trace := self.planning.trace:
            exports += self.planning.proposal.exports(trace, self.planning.plan)
        return exports

    # Asking for a plan, and accepting it

    def action_answer(self) -> None:
        self._ask(self.view.questions.selected.purpose)

    def _ask(self, purpose: Purpose) -> None:
        self.view.questions.select(purpose)
        self.planning.ask(purpose)
        self.activate(0)

    def action_choose(self) -> None:
        """Open the menu for the plan that is showing, or for the question under the cursor."""
        if not self.planning.is_asked:
            self.planning.change(purpose=self.view.questions.selected.purpose)
        self._chooser.open_menu()

    def action_accept(self) -> None:
        """Make the plan's edits up to the cursor the user's own, unless it is still growing.

        Whoever reads a plan from the top leaves the cursor on its first row, so there we ask.
        """
        to_cursor, planned = self.view.count_planned()
        if not self.planning.is_final and not self.workspace.tasks.stopped:
            self.app.say("The plan is not finished yet.")
        elif to_cursor == 1 and planned > 1:
            choices = [
                Choice(f"All {planned:,} edits", "", planned),
                Choice("Only the first", "which is under the cursor", 1),
            ]
            self.app.ask(Picker("Accept how much of the plan?", choices), self._accept_first)
        else:
            self._accept_first(to_cursor)

    def _accept_first(self, accepted: int) -> None:
        trace = self.lists.trace
        if trace is None:
            return
        _, planned = self.view.count_planned()
        self.replace_edits(trace.edits[: len(self.view.cursor.listed_own_edits) + accepted])
        self.activate(0)
        part = "the plan's" if accepted == planned else f"{accepted:,} of the plan's"
        self.app.say(f"Accepted {part} {count(planned, 'edit')}. Press u to undo.")

    # Changing the user's own edits

    def replace_edits(self, edits: Sequence[Edit]) -> None:
        """Replace the user's edits, and drop the plan, which was made to follow the old ones."""
        self._drop_plan()
        super().replace_edits(edits)

    def _drop_plan(self) -> None:
        self.planning.is_asked = False
        self.view.comparing = False

    def action_edit_edge(self, action: Action) -> None:
        """Remove or insert only the edge under the cursor."""
        self.edit_by_hand(Edit(action, *self.current_nodes()))

    def action_edit_node(self, action: Action) -> None:
        """Remove or anchor the marked nodes, or else the one under the cursor, or else ask."""
        if nodes := self.marked_nodes_to_edit(action) or self.current_nodes():
            self.edit_by_hand(*(Edit(action, node) for node in nodes))
        else:
            self.action_edit_by_name(action)

    def action_load_edits(self) -> None:
        loading.ask_for_edits(self)

    def action_load_nodes(self, action: Action) -> None:
        loading.ask_for_node_list(self, action)

    def action_drop_anchors(self) -> None:
        """Take the anchors out of the user's edits. A plan that waited for this can then start."""
        edits = self.workspace.history.edits
        super().replace_edits([edit for edit in edits if edit.action != "anchor"])

    def action_drop_edits(self) -> None:
        self.replace_edits(())

    # The chart, and moving about

    def action_compare(self) -> None:
        """Show the chart in place of the lists, or the lists again."""
        self.view.comparing = not self.view.comparing
        self.workspace.changed()

    def action_back(self) -> None:
        """Leave the chart or, in the lists, drop any plan and go to the questions."""
        if self.view.comparing:
            self.action_compare()
            return
        self._drop_plan()
        self.workspace.changed()
        self.activate(0)

    def action_sideways(self, direction: int) -> None:
        """Move along the chart's budgets or, in the lists, go to the next or the previous one."""
        if self.view.comparing:
            self.chart.move_cursor(direction)
        else:
            self.action_switch(direction)
        self.update()

    def action_highlight(self) -> None:
        self.chart.highlighting = not self.chart.highlighting
        self.update()

    def action_use_method(self) -> None:
        """Leave the chart for the plan of the method that is selected there."""
        if method := self.chart.selected:
            if self.planning.proposal.has_goals_and_methods:
                self.planning.change(method=method)
            self.action_compare()

    def action_open(self) -> None:
        """Open the node under the cursor. A double click comes here too, and answers a question."""
        if self.view.is_on_questions:
            self.action_answer()
        elif self.view.comparing:
            self.action_use_method()
        else:
            super().action_open()
