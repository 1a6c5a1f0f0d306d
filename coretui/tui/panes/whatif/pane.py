"""The What-if pane, which lists the user's edits and a proposed plan, with what they change.

A *plan* is a list of critical edges or nodes, as long as its *budget* allows. It follows the
user's own edits, and joins them only when the user takes it. `Planning` keeps it computed, and
`EditLists` shows it. A chart that compares all methods can take the place of the lists.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from coretui.analysis.base import Request
from coretui.analysis.before_and_after import BeforeAndAfterRequest
from coretui.analysis.command import Command
from coretui.analysis.lists import PairsRequest
from coretui.analysis.method_comparison import MethodComparisonRequest
from coretui.analysis.node_sets import ListedNodes
from coretui.analysis.whatif import SavedGraphRequest, WhatIfRequest
from coretui.graph.simple import Graph
from coretui.report import critical
from coretui.runtime.errors import count
from coretui.tui.exports import Export, curves_export, graph_export, table_export
from coretui.tui.look import DIM
from coretui.tui.panes.base import PaletteCommand
from coretui.tui.panes.editing import NODE_KEYS, EditingPane
from coretui.tui.panes.whatif.dialogs import (
    PAIRS_FROM_FILE,
    action_picker,
    budget_form,
    core_goal_form,
    edit_form,
    goal_picker,
    method_picker,
    pair_source_picker,
)
from coretui.tui.panes.whatif.heading import (
    before_and_after_line,
    left_out_lines,
    remarks_line,
    request_line,
    same_damage_lines,
)
from coretui.tui.panes.whatif.lists import EditLists
from coretui.tui.panes.whatif.planning import Planning, next_budget
from coretui.tui.paths import ask_existing_file
from coretui.tui.state.offers import Offer
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.curves import LAST_POINT, CurveView
from coretui.whatif.actions import ACTIONS, Action
from coretui.whatif.edits import Edit, Trace
from coretui.whatif.goals import NODES, Goal
from coretui.whatif.methods import GREEDY

# A first plan of this size comes quickly, and fits on a small screen.
_FIRST_BUDGET = 10
_NEED_A_PLAN = ("choose_budget", "choose_goal", "choose_method", "compare", "step_budget", "back")


class WhatIfPane(EditingPane):
    """Lets the user edit by hand, ask for a plan, compare methods, and take a plan's edits."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "p", "choose_action", "plan", tooltip="Plan edges or nodes to remove, insert or anchor"
        ),
        Binding("T", "take", "take", tooltip="Take the plan, up to the cursor, as your own edits"),
        Binding("b", "choose_budget", "budget", tooltip="Set the budget"),
        Binding(
            "t",
            "choose_goal",
            "goal",
            tooltip="Aim at the most nodes, the most levels, or one k-core",
        ),
        Binding("m", "choose_method", "method", tooltip="Choose the method"),
        Binding("v", "compare", "view", tooltip="Compare all methods on a chart, or go back"),
        Binding("escape", "back", "back", tooltip="Leave the chart, or drop the plan"),
        *NODE_KEYS,
        Binding("R", "edit_by_name('remove')", "cut", tooltip="Remove an edge by its two names"),
        Binding("I", "edit_by_name('insert')", "join", tooltip="Insert an edge by its two names"),
        Binding("plus,equals_sign", "step_budget(1)", "more", tooltip="A larger budget"),
        Binding("minus", "step_budget(-1)", "fewer", tooltip="A smaller budget"),
        Binding("L", "load_edits", "load", tooltip="Load exported edits", show=False),
        Binding(
            "enter",
            "open",
            "open",
            tooltip="Open this node; on the chart, use this method",
            show=False,
        ),
        Binding("tab", "switch(1)", "list", tooltip="Next list", show=False),
        Binding("right,l", "sideways(1)", "Next list; on the chart, a larger budget", show=False),
        Binding("left,h", "sideways(-1)", "Previous list; on the chart, a smaller one", show=False),
        Binding("space", "highlight", "mark", tooltip="On the chart: mark this method", show=False),
        Binding("shift+tab", "switch(-1)"),
    ]
    lists_edits = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.planning = Planning(self)
        self.lists = EditLists(self)
        self.chart = CurveView(self.placeholder)
        self.grids = self.lists.grids
        self.comparing = False
        """Whether the chart of all methods is showing in place of the lists."""
        self._comparison_query = self.keep_answered(
            "comparing", self._wanted_comparison, of_original=True, quiet=False
        )
        self._before_and_after_query = self.keep_answered(
            "measuring the edited graph",
            self._wanted_before_and_after,
            lambda _: self.redraw(),
            of_original=True,
        )
        self._pairs_file = ""
        """The path of the user's own pairs, for the command line."""
        self._cursor_follows_plan = True
        """Whether the cursor goes to the last edit as more of the plan arrives."""
        self._listed_own_edits: tuple[Edit, ...] = ()
        """The user's edits as they were when the lists were last filled."""

    @property
    def graph(self) -> Graph:
        """The original graph, by whose numbers all edits go."""
        return self.workspace.original.graph

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_heading, classes="text")
        yield self.lists
        yield self.chart

    # Showing the answers

    def lay_out(self) -> None:
        self.lists.display = not self.comparing
        self.chart.display = self.comparing

    def update(self) -> None:
        trace = self.planning.trace
        cursor_row = None if trace is None else self._follow_newest_edit(trace)
        goal = self.planning.request.goal or NODES
        self.lists.show(trace, cursor_row, self._text_without_edits(), goal)
        if self.comparing:
            self._show_comparison()
        self._before_and_after_query.sync()
        self.redraw()

    def on_grid_moved(self) -> None:
        self.lists.show_effects()
        self._before_and_after_query.sync()
        self.redraw()

    def _follow_newest_edit(self, trace: Trace) -> int | None:
        """Note what is new, and return the row for the cursor, or None if it should stay.

        It goes to the user's last edit when their edits have changed, and to the end of a plan
        that was just asked for, until that plan is final.
        """
        row = None
        own_edits = self.workspace.history.edits
        if own_edits != self._listed_own_edits:
            self._listed_own_edits = own_edits
            self._cursor_follows_plan = not own_edits
            row = len(own_edits) - 1
        if self._cursor_follows_plan:
            self._cursor_follows_plan = not self.planning.is_final
            row = len(trace) - 1
        return row

    def _text_without_edits(self) -> str:
        if not self.planning.is_final:
            return self.placeholder()
        if not self.workspace.history.edits and self.workspace.marked.any():
            return f"No edits yet. K removes the {self.workspace.marked.sum():,} marked."
        return "No edits yet."

    def _show_comparison(self) -> None:
        comparison = self._comparison_query.answer
        if comparison is None:
            self.chart.cursor = LAST_POINT
            self.chart.show(None)
            return
        header = "at {}" if self.planning.request.goal else "% at {}"
        self.chart.show(critical.comparison_curves(comparison), header)

    def _wanted_comparison(self) -> MethodComparisonRequest | None:
        if not self.comparing:
            return None
        # With the method fixed, choosing another does not make this answer stale.
        return MethodComparisonRequest(replace(self.planning.request, method=GREEDY.name))

    def _wanted_before_and_after(self) -> BeforeAndAfterRequest | None:
        trace = self.lists.trace
        # Until the next update, the lists may still hold edits of a graph that has been replaced.
        if self.comparing or not trace or trace.graph is not self.graph:
            return None
        return BeforeAndAfterRequest(tuple(trace.edits[: self.lists.edits_to_cursor]))

    def _draw_heading(self, width: int, height: int) -> list[Text]:
        request = self.planning.request
        first_line = request_line(request, self.comparing)
        if self.comparing:
            hint = "←→ budget   ↑↓ method   Space marks it   Enter uses it   Esc goes back"
            return [first_line, Text(hint, DIM)]
        plan = self.planning.plan
        ascii_only = self.workspace.ascii_only
        lines = [first_line, *wrapped(self.lists.headline(), width)]
        if trace := self.lists.trace:
            lines.append(before_and_after_line(self._before_and_after_query.answer, ascii_only))
            lines += left_out_lines(trace)
            lines += same_damage_lines(plan, self.lists.edits_to_cursor - 1)
        remarks = remarks_line(request, plan, self.planning.is_final, ascii_only)
        return [*lines, *wrapped(remarks, width)]

    # What the app asks of the pane

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        has_plan = self.planning.request.budget > 0
        if action == "take":
            return has_plan and not self.comparing
        if action in _NEED_A_PLAN:
            return has_plan
        return True

    def current_nodes(self) -> Sequence[int]:
        return self.lists.current_nodes(self.grid)

    def more_commands(self) -> Sequence[PaletteCommand]:
        plans = [
            (f"Plan: {kind.verb} {kind.thing}s", partial(self._plan_action, action))
            for action, kind in ACTIONS.items()
        ]
        return [
            *plans,
            ("Choose the pairs to insert from", self._ask_for_pair_source),
            ("Reset: drop all edits", self._drop_all_edits),
        ]

    def shown_request(self) -> Request[object]:
        request = self.planning.request
        if not request.budget:
            return WhatIfRequest(request.after)
        if request.pairs:
            request = replace(request, pairs=PairsRequest(self._pairs_file))
        return MethodComparisonRequest(request) if self.comparing else request

    def command(self) -> Command:
        # A plan knows the edits that it follows, whether or not the other panes show them.
        return self.shown_request().command(self.graph)

    def offers(self) -> Sequence[Offer]:
        kind = "What the edits change"
        are_lists_stale = self._listed_own_edits != self.workspace.history.edits
        if not self.lists.trace or are_lists_stale:
            return [Offer(kind, "put the cursor on an edit in What-if")]
        changed = self.workspace.in_shown(self.lists.changed_nodes.tolist())
        detail = f"after {count(self.lists.edits_to_cursor, 'edit')}"
        return [Offer(kind, detail, ListedNodes.of(changed))]

    def exports(self) -> Sequence[Export]:
        exports = []
        if comparison := self._comparison_query.answer:
            curves = critical.comparison_curves(comparison)
            table = critical.comparison_table(comparison)
            exports.append(curves_export("the comparison", "comparison.csv", curves, table))
        if self.lists.trace:
            exports += self._trace_exports(self.lists.trace)
        return exports

    def _trace_exports(self, trace: Trace) -> list[Export]:
        """Offer the changes, the edits and the graph after all listed edits, the plan's too."""
        goal = self.planning.request.goal
        edits_title = f"the {count(len(trace), 'edit')}"
        if len(trace) > len(self.workspace.history.edits):
            edits_title += " with the plan"
        edited_graph = SavedGraphRequest(trace.edits)
        return [
            table_export(
                "the nodes that change", "changed.csv", lambda _: critical.changes_table(trace)
            ),
            table_export(edits_title, "edits.csv", lambda _: critical.plan_table(trace, goal)),
            graph_export("the edited graph", "edited.csv", edited_graph, self.workspace.original),
        ]

    # Asking for a plan

    def action_choose_action(self) -> None:
        self.app.ask(action_picker(self.planning.request.action), self._plan_action)

    def action_choose_method(self) -> None:
        self.app.ask(
            method_picker(self.planning.request), lambda method: self._propose(method=method)
        )

    def action_choose_goal(self) -> None:
        self.app.ask(goal_picker(), self._use_goal_named)

    def action_choose_budget(self) -> None:
        self.app.ask(
            budget_form(self.planning.request.budget),
            lambda budget: self._change_plan(budget=budget),
        )

    def action_step_budget(self, direction: int) -> None:
        self._change_plan(budget=next_budget(self.planning.request.budget, direction))

    def _change_plan(self, **changes: Any) -> None:
        """Replace some fields of the plan's request, and send the cursor to the new plan's end."""
        self._cursor_follows_plan = True
        self.planning.change(**changes)

    def _propose(self, **changes: Any) -> None:
        """Change the plan's request, and give it a budget if it has none."""
        self._change_plan(budget=self.planning.request.budget or _FIRST_BUDGET, **changes)

    def _plan_action(self, action: Action) -> None:
        """Plan one kind of edit, with the present method if that can, and else with greedy."""
        request = self.planning.request
        method = request.method if action in request.chosen_method.actions else GREEDY.name
        self._propose(action=action, method=method)

    def _use_goal_named(self, name: str) -> None:
        if name == "core":
            self.app.ask(core_goal_form(), self._use_goal)
        else:
            self._use_goal(Goal(name))

    def _use_goal(self, goal: Goal) -> None:
        # A request spells the default goal as None.
        self._propose(goal=None if goal == NODES else goal)

    def _ask_for_pair_source(self) -> None:
        self.app.ask(pair_source_picker(), self._use_pair_source)

    def _use_pair_source(self, source: str) -> None:
        if source == PAIRS_FROM_FILE:
            ask_existing_file(self.app, "Pairs to insert from", self._load_pairs)
        else:
            self._plan_insertions(among=source)

    def _load_pairs(self, path: str) -> None:
        self._pairs_file = path
        self.workspace.load(
            PairsRequest(path),
            lambda pairs: self._plan_insertions(pairs=PairsRequest(pairs)),
            self.app.complain,
        )

    def _plan_insertions(self, among: str | None = None, pairs: PairsRequest | None = None) -> None:
        self.planning.among = among
        self.planning.pairs = pairs
        self._plan_action("insert")

    # Changing the user's own edits

    def action_edit_by_name(self, action: Action) -> None:
        """Ask for the node or the edge to edit, and make that edit."""
        form = edit_form(action, self.graph, self.workspace.history.edits)
        self.app.ask(form, self.edit_by_hand)

    def action_edit_node(self, action: Action) -> None:
        """Remove or anchor the marked nodes or, if none is left to edit, ask for a node."""
        if marked := self.marked_nodes_to_edit(action):
            self.edit_by_hand(*(Edit(action, node) for node in marked))
        else:
            self.action_edit_by_name(action)

    def action_take(self) -> None:
        """Make the plan's edits up to the cursor the user's own, unless it is still growing."""
        trace = self.lists.trace
        edit_count = self.lists.edits_to_cursor
        if not self.planning.is_final and not self.workspace.tasks.stopped:
            self.app.say("The plan is not finished yet.")
        elif trace and edit_count > len(self.workspace.history.edits):
            self._set_own_edits(trace.edits[:edit_count])
        else:
            self.app.say("Move the cursor to the last edit of the plan that you want.")

    def action_load_edits(self) -> None:
        """Ask for a file of edits, and add those to the user's own."""
        earlier_edits = self.workspace.history.edits

        def adopt(trace: Trace) -> None:
            # The file was checked against the earlier edits, which may have changed meanwhile.
            if earlier_edits == self.workspace.history.edits:
                self._set_own_edits(trace.edits)

        def load(path: str) -> None:
            self.workspace.load(WhatIfRequest(earlier_edits, path), adopt, self.app.complain)

        ask_existing_file(self.app, "Load edits", load)

    def _drop_all_edits(self) -> None:
        self.workspace.applied = False
        self._set_own_edits(())

    def _set_own_edits(self, edits: Sequence[Edit]) -> None:
        """Replace the user's edits, and drop the plan, which was made to follow the old ones."""
        self.workspace.history.set_edits(edits)
        self.planning.change(budget=0)

    # The chart, and moving about

    def action_compare(self) -> None:
        """Show the chart of all methods in place of the lists, or the lists again."""
        self.comparing = not self.comparing
        self.grids = [self.chart.grid] if self.comparing else self.lists.grids
        self.activate(0)
        if self.comparing:
            self._propose()
        else:
            self._change_plan()

    def action_back(self) -> None:
        """Leave the chart or, in the lists, drop the plan."""
        if self.comparing:
            self.action_compare()
        else:
            self._change_plan(budget=0)

    def action_sideways(self, direction: int) -> None:
        """Move along the chart's budgets or, in the lists, go to the next or the previous one."""
        if self.comparing:
            self.chart.move_cursor(direction)
        else:
            self.action_switch(direction)
        self.update()

    def action_highlight(self) -> None:
        self.chart.highlighting = not self.chart.highlighting
        self.update()

    def action_open(self) -> None:
        """Open the current node or, on the chart, list the plan of the selected method."""
        if not self.comparing:
            super().action_open()
        elif method := self.chart.selected:
            self._change_plan(method=method)
            self.action_compare()
