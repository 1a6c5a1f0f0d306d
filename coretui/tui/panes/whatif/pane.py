"""The What-if pane, which lists the user's edits and a proposed plan, with what they change.

A *plan* is a list of edits that would change the most core numbers, or make them sturdier, as long
as its *budget* allows. It follows the user's own edits, and joins them only when the user takes it.
`Planning` keeps it computed, its `Proposal` knows how to ask for it and what to say of it, and
`EditLists` shows it. A chart that sets it beside other methods can take the place of the lists.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from coretui.analysis.base import Request
from coretui.analysis.command import Command
from coretui.analysis.critical import PlanRequest
from coretui.analysis.lists import NodeList, PairsRequest
from coretui.analysis.node_sets import ListedNodes
from coretui.analysis.whatif import WhatIfRequest
from coretui.graph.simple import Graph
from coretui.runtime.errors import count
from coretui.tui.exports import Export, curves_export
from coretui.tui.look import DIM, MARKED
from coretui.tui.panes.base import PaletteCommand
from coretui.tui.panes.editing import NODE_KEYS, EditingPane
from coretui.tui.panes.whatif.dialogs import (
    PURPOSES,
    budget_form,
    core_goal_form,
    edit_form,
    goal_picker,
    method_picker,
    pair_source_picker,
    purpose_picker,
)
from coretui.tui.panes.whatif.heading import fitted, request_line
from coretui.tui.panes.whatif.lists import EditLists
from coretui.tui.panes.whatif.planning import Planning, next_budget
from coretui.tui.panes.whatif.proposal import PAIRS_FROM_FILE, ComparisonChart, Place, Purpose
from coretui.tui.panes.whatif.sturdier import CHOOSE_PAIRS, DROP_ANCHORS
from coretui.tui.paths import ask_existing_file
from coretui.tui.state.offers import Offer
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.curves import LAST_POINT, CurveView
from coretui.whatif.actions import Action
from coretui.whatif.edits import Edit, Trace
from coretui.whatif.goals import NODES, Goal

# A first plan of this size comes quickly, and fits on a small screen.
_FIRST_BUDGET = 10
# The app's three bars, and a list's header with four rows.
_LINES_BESIDES_HEADING = 8
_LIST_COMMANDS: dict[Action, str] = {
    "remove-node": "Remove the nodes listed in a file",
    "anchor": "Anchor the nodes listed in a file",
}
_NEED_A_PLAN = ("choose_budget", "compare", "step_budget", "back")
_NEED_GOALS_AND_METHODS = ("choose_goal", "choose_method")


class WhatIfPane(EditingPane):
    """Lets the user edit by hand, ask for a plan, compare methods, and take a plan's edits."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "p",
            "choose_purpose",
            "plan",
            tooltip="Plan what to remove, insert or anchor, or edges that make it sturdier",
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
        Binding("v", "compare", "view", tooltip="Chart the plan against other methods, or go back"),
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
        self.chart = CurveView(self._text_without_chart)
        self.grids = self.lists.grids
        self.comparing = False
        """Whether the chart is showing in place of the lists."""
        self._comparison_query = self.keep_answered(
            "comparing", self._wanted_comparison, of_original=True, quiet=False
        )
        self._measuring_query = self.keep_answered(
            "measuring the edited graph",
            self._wanted_measures,
            lambda _: self._show_effects(),
            of_original=True,
        )
        self._pairs_file = ""
        """The path of the user's own pairs, for the command line."""
        self._cursor_follows_plan = True
        """Whether the cursor goes to the last edit as more of the plan arrives."""
        self._listed_own_edits: tuple[Edit, ...] = ()
        """The user's edits as they were when the lists were last filled."""
        self._listed_request: Request[object] | None = None
        """The plan that was expected then, if any."""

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
        if trace:
            scores = self.planning.proposal.score_columns(trace, self.planning.plan)
            self.lists.show_edits(trace, scores, cursor_row)
        else:
            self.lists.show_no_edits(self._text_without_edits())
        if self.comparing:
            self._show_comparison()
        self._show_effects()

    def on_grid_moved(self) -> None:
        self._show_effects()

    def _show_effects(self) -> None:
        """Show what the edits up to the cursor do, and start to measure what is still missing."""
        self._measuring_query.sync()
        if place := self._place():
            effects = self.planning.proposal.effects(place, self._measuring_query.answer)
            self.lists.show_effects(effects, self._measuring_query.placeholder)
        else:
            self.lists.show_effects(None)
        self.redraw()

    def _place(self) -> Place[Any] | None:
        """Return the cursor's place among the edits, or None if there are none to show."""
        trace = self.planning.trace
        if not trace or not self.lists.trace:
            return None
        # Until the next update, the lists may still hold a longer trace.
        steps = min(self.lists.edits_to_cursor, len(trace))
        return Place(trace, steps, self.planning.plan)

    def _follow_newest_edit(self, trace: Trace) -> int | None:
        """Note what is new, and return the row for the cursor, or None if it should stay.

        It goes to the user's last edit when their edits have changed, and to the end of a plan
        that was just asked for, or has new marks, or has stopped waiting, until that plan is final.
        """
        row = None
        request = self.planning.proposal.request if self.planning.expects_plan else None
        own_edits = self.workspace.history.edits
        if own_edits != self._listed_own_edits:
            self._listed_own_edits = own_edits
            has_started = request is not None and self._listed_request is None
            self._cursor_follows_plan = has_started or not own_edits
            row = len(own_edits) - 1
        elif request != self._listed_request:
            self._cursor_follows_plan = True
        self._listed_request = request
        if self._cursor_follows_plan:
            self._cursor_follows_plan = not self.planning.is_final
            row = len(trace) - 1
        return row

    def _text_without_edits(self) -> str:
        if not self.planning.is_final:
            return self.placeholder()
        if self.planning.choices.budget:
            return ""  # The heading says why the plan is empty.
        if not self.workspace.history.edits and self.workspace.marked.any():
            return f"No edits yet. K removes the {self.workspace.marked.sum():,} marked."
        return "No edits yet."

    def _text_without_chart(self) -> str:
        return "" if self.planning.obstacle else self.placeholder()

    def _comparison(self) -> ComparisonChart | None:
        answer = self._comparison_query.answer
        return None if answer is None else self.planning.proposal.chart(answer)

    def _show_comparison(self) -> None:
        comparison = self._comparison()
        if comparison is None:
            self.chart.cursor = LAST_POINT
            self.chart.show(None)
        else:
            self.chart.show(comparison.curves, comparison.header, comparison.is_ranked)

    def _wanted_comparison(self) -> Request[object] | None:
        if not self.comparing or self.planning.obstacle:
            return None
        return self.planning.proposal.comparison_request

    def _wanted_measures(self) -> Request[object] | None:
        place = self._place()
        if self.comparing or place is None:
            return None
        return self.planning.proposal.measuring_request(place)

    def _draw_heading(self, width: int, height: int) -> list[Text]:
        proposal = self.planning.proposal
        proposed = proposal.describe(self.comparing) if proposal.choices.budget else []
        paragraphs = [request_line(len(proposal.after), proposed)]
        paragraphs += self._chart_heading() if self.comparing else self._lists_heading()
        return fitted(paragraphs, width, self.app.size.height - _LINES_BESIDES_HEADING)

    def _chart_heading(self) -> list[Text]:
        lines = []
        if obstacle := self.planning.obstacle:
            lines.append(Text(obstacle, MARKED))
        elif comparison := self._comparison():
            lines += [Text(sentence) for sentence in comparison.sentences]
        keys = "←→ budget   ↑↓ method   Space marks it"
        if self.planning.proposal.has_goals_and_methods:
            keys += "   Enter uses it"
        return [*lines, Text(f"{keys}   Esc goes back", DIM)]

    def _lists_heading(self) -> list[Text]:
        remarks = Text(self._remarks(), MARKED)
        place = self._place()
        if place is None:
            return [Text(), remarks]
        return [*self.planning.proposal.summary_lines(place, self._measuring_query.answer), remarks]

    def _remarks(self) -> str:
        """Return what the user should know about the listed plan, such as why it ends early."""
        planning = self.planning
        if not planning.expects_plan:
            return planning.obstacle
        if planning.is_final:
            return planning.proposal.remarks(planning.plan)
        if planning.plan or self.workspace.history.edits:
            return "This plan is unfinished"
        return ""

    # What the app asks of the pane

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        has_plan = self.planning.choices.budget > 0
        if action == "take":
            return self.planning.expects_plan and not self.comparing
        if action in _NEED_GOALS_AND_METHODS:
            return has_plan and self.planning.proposal.has_goals_and_methods
        if action in _NEED_A_PLAN:
            return has_plan
        return True

    def current_nodes(self) -> Sequence[int]:
        return self.lists.current_nodes(self.grid)

    def more_commands(self) -> Sequence[PaletteCommand]:
        commands: list[PaletteCommand] = [
            (f"Plan: {choice.label.lower()}", partial(self._plan_for, choice.value))
            for choice in PURPOSES
        ]
        commands.append((CHOOSE_PAIRS, self._ask_for_pair_source))
        for action, description in _LIST_COMMANDS.items():
            commands.append((description, partial(self._ask_for_node_list, action)))
        if any(edit.action == "anchor" for edit in self.workspace.history.edits):
            commands.append((DROP_ANCHORS, self._drop_anchors))
        return [*commands, ("Reset: drop all edits", self._drop_all_edits)]

    def shown_request(self) -> Request[object]:
        if not self.planning.expects_plan:
            return WhatIfRequest(self.workspace.history.edits)
        proposal = self.planning.proposal
        if proposal.choices.pairs:
            proposal = self.planning.proposal_with(pairs=PairsRequest(self._pairs_file))
        return proposal.comparison_request if self.comparing else proposal.request

    def command(self) -> Command:
        # A plan knows the edits that it follows, whether or not the other panes show them.
        return self.shown_request().command(self.graph)

    def offers(self) -> Sequence[Offer]:
        kind = "What the edits change"
        are_lists_stale = self._listed_own_edits != self.workspace.history.edits
        effects = self.lists.effects
        if effects is None or are_lists_stale:
            return [Offer(kind, "put the cursor on an edit in What-if")]
        changed = self.workspace.in_shown(self.lists.changed_nodes.tolist())
        detail = f"{effects.node_title}s after {count(self.lists.edits_to_cursor, 'edit')}"
        return [Offer(kind, detail, ListedNodes.of(changed))]

    def exports(self) -> Sequence[Export]:
        exports = []
        if chart := self._comparison():
            ending = "comparison.csv"
            exports.append(curves_export("the comparison", ending, chart.curves, chart.table))
        if trace := self.planning.trace:
            exports += self.planning.proposal.exports(trace, self.planning.plan)
        return exports

    # Asking for a plan

    def action_choose_purpose(self) -> None:
        self.app.ask(purpose_picker(self.planning.choices.purpose), self._plan_for)

    def action_choose_method(self) -> None:
        request = self.planning.proposal.request
        if isinstance(request, PlanRequest):
            self.app.ask(method_picker(request), lambda method: self._propose(method=method))

    def action_choose_goal(self) -> None:
        self.app.ask(goal_picker(), self._use_goal_named)

    def action_choose_budget(self) -> None:
        self.app.ask(
            budget_form(self.planning.choices.budget),
            lambda budget: self._change_plan(budget=budget),
        )

    def action_step_budget(self, direction: int) -> None:
        self._change_plan(budget=next_budget(self.planning.choices.budget, direction))

    def _change_plan(self, **changes: Any) -> None:
        """Replace some fields of the plan's choices, and send the cursor to the new plan's end."""
        self._cursor_follows_plan = True
        self.planning.change(**changes)

    def _propose(self, **changes: Any) -> None:
        """Change the plan's choices, and give it a budget if it has none."""
        self._change_plan(budget=self.planning.choices.budget or _FIRST_BUDGET, **changes)

    def _plan_for(self, purpose: Purpose) -> None:
        self._propose(purpose=purpose)

    def _use_goal_named(self, name: str) -> None:
        if name == "core":
            self.app.ask(core_goal_form(), self._use_goal)
        else:
            self._use_goal(Goal(name))

    def _use_goal(self, goal: Goal) -> None:
        # A request spells the default goal as None.
        self._propose(goal=None if goal == NODES else goal)

    def _ask_for_pair_source(self) -> None:
        proposal = self.planning.proposal_with(purpose=self._purpose_of_pairs())
        self.app.ask(pair_source_picker(proposal.pair_sources), self._use_pair_source)

    def _purpose_of_pairs(self) -> Purpose:
        """Return the purpose that new pairs are for: the present one, if that inserts edges."""
        if self.planning.proposal.inserts_edges:
            return self.planning.choices.purpose
        return "insert"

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
        self._propose(purpose=self._purpose_of_pairs(), among=among, pairs=pairs)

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
        elif not trace or len(trace) == len(self.workspace.history.edits):
            self.app.say("The plan has no edits to take.")
        else:
            self.app.say("Move the cursor to the last edit of the plan that you want.")

    def action_load_edits(self) -> None:
        """Ask for a file of edits, and add those to the user's own."""

        def load(path: str) -> None:
            self._load_edits(WhatIfRequest(self.workspace.history.edits, path))

        ask_existing_file(self.app, "Load edits", load)

    def _ask_for_node_list(self, action: Action) -> None:
        """Ask for a file of names, and remove or anchor each of those nodes."""

        def load(path: str) -> None:
            lists = (NodeList(action, path),)
            self._load_edits(WhatIfRequest(self.workspace.history.edits, lists=lists))

        ask_existing_file(self.app, _LIST_COMMANDS[action], load)

    def _load_edits(self, request: WhatIfRequest) -> None:
        """Read a request's files in the background, and make its edits the user's own."""

        def adopt(trace: Trace) -> None:
            # The file was checked against the earlier edits, which may have changed meanwhile.
            if request.earlier == self.workspace.history.edits:
                self._set_own_edits(trace.edits)

        self.workspace.load(request, adopt, self.app.complain)

    def _drop_anchors(self) -> None:
        """Take the anchors out of the user's edits. A plan that waited for this can then start."""
        history = self.workspace.history
        history.set_edits([edit for edit in history.edits if edit.action != "anchor"])
        self._change_plan()

    def _drop_all_edits(self) -> None:
        self.workspace.applied = False
        self._set_own_edits(())

    def _set_own_edits(self, edits: Sequence[Edit]) -> None:
        """Replace the user's edits, and drop the plan, which was made to follow the old ones."""
        self.workspace.history.set_edits(edits)
        self.planning.change(budget=0)

    # The chart, and moving about

    def action_compare(self) -> None:
        """Show the chart in place of the lists, or the lists again."""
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
            if self.planning.proposal.has_goals_and_methods:
                self._change_plan(method=method)
            self.action_compare()
