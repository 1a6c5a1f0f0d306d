"""What-if: plans of critical edges and nodes, and edits by hand."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from coretui.analysis.critical import DEFAULT_AMONG, ComparisonRequest, PlanRequest
from coretui.analysis.lists import PairsRequest
from coretui.analysis.node_sets import ListedNodes
from coretui.analysis.whatif import SavedGraphRequest, WhatIfRequest
from coretui.graph.simple import Graph
from coretui.report import critical
from coretui.runtime.checks import parse_whole
from coretui.runtime.errors import count
from coretui.tui.command_line import Command, edit_flags
from coretui.tui.exports import Export, curves_export, graph_export, table_export
from coretui.tui.look import ACCENT, BOLD, DIM, MARKED
from coretui.tui.panes.editing import NODE_KEYS, EditingPane
from coretui.tui.panes.whatif.lists import EditLists
from coretui.tui.panes.whatif.planning import Planning
from coretui.tui.paths import ask_existing_file
from coretui.tui.state.offers import Offer
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.curves import CurveView
from coretui.tui.widgets.dialogs import Choice, Form, Picker, Question
from coretui.whatif.actions import ACTIONS, Action
from coretui.whatif.edits import Edit, EditList, Trace
from coretui.whatif.goals import GOALS, NODES, Goal
from coretui.whatif.methods import GREEDY, methods_for

FIRST_BUDGET = 10
_PURPOSES = {
    "remove": "Which ties matter most?",
    "insert": "Which new ties would help most?",
    "remove-node": "Whose loss would hurt most?",
    "anchor": "Whom to keep, whatever happens?",
}
_AMONG = {
    "common2": "pairs with two common neighbours",
    "distance2": "pairs with a common neighbour",
    "any": "all pairs",
    "file": "your own pairs",
}


class WhatIfPane(EditingPane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "p", "choose_action", "plan", tooltip="Plan edges or nodes to remove, insert or anchor"
        ),
        Binding("T", "take", "take", tooltip="Take the plan, up to the cursor, as your own edits"),
        Binding("b", "budget", "budget", tooltip="Set the budget"),
        Binding(
            "t", "goal", "goal", tooltip="Aim at the most nodes, the most levels, or one k-core"
        ),
        Binding("m", "method", "method", tooltip="Choose the method"),
        Binding("v", "compare", "view", tooltip="Compare all methods on a chart, or go back"),
        Binding("escape", "back", "back", tooltip="Leave the chart, or drop the plan"),
        *NODE_KEYS,
        Binding("R", "by_hand('remove')", "cut", tooltip="Remove an edge by its two names"),
        Binding("I", "by_hand('insert')", "join", tooltip="Insert an edge by its two names"),
        Binding("plus,equals_sign", "spend(1)", "more", tooltip="A larger budget"),
        Binding("minus", "spend(-1)", "fewer", tooltip="A smaller budget"),
        Binding("L", "load", "load", tooltip="Load exported edits", show=False),
        Binding(
            "enter",
            "open_node",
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
    shows_edits = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.planning = Planning(self)
        self.lists, self.chart = EditLists(self), CurveView(self.placeholder)
        self.comparing = False
        self._comparison = self.keep_answered(
            "comparing", self._wanted_comparison, of_original=True, quiet=False
        )
        self._pairs_file = ""
        self._wants_end = True
        self._own_edits: tuple[Edit, ...] = ()
        self.grids = [self.lists.edits, self.lists.nodes, self.lists.shells]

    @property
    def graph(self) -> Graph:
        return self.workspace.original.graph

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_heading, classes="text")
        yield from (self.lists, self.chart)

    def lay_out(self) -> None:
        self.lists.display, self.chart.display = not self.comparing, self.comparing

    def update(self) -> None:
        trace, own = self.planning.trace, self.workspace.history.edits
        row = None
        if trace is not None:
            # The cursor goes to the end of a plan just asked for, or to the user's newest edit.
            if own != self._own_edits:
                self._own_edits, self._wants_end, row = own, not own, len(own) - 1
            if self._wants_end:
                self._wants_end, row = not self.planning.is_final, len(trace) - 1
        marks = len(self.marked_without("remove-node")) if not own else 0
        idle = "No edits yet." + f" K removes the {marks:,} marked." * bool(marks)
        goal = self.planning.request.goal
        self.lists.show(
            trace, row, idle if self.planning.is_final else self.placeholder(), goal or NODES
        )
        if self.comparing:
            comparison = self._comparison.answer
            self.chart.cursor = self.chart.cursor if comparison else -1
            self.chart.show(
                critical.comparison_curves(comparison) if comparison else None,
                "at {}" if goal else "F at {}",
            )
        self.redraw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        has_plan = bool(self.planning.request.budget)
        if action in ("take", "back"):
            return has_plan and (action == "back" or not self.comparing)
        return has_plan or action not in ("budget", "goal", "method", "compare", "spend")

    def current_nodes(self) -> Sequence[int]:
        return self.lists.current_nodes(self.grid)

    def more_commands(self) -> Sequence[tuple[str, Callable[[], object]]]:
        plans = (
            (f"Plan: {kind.verb} {kind.thing}s", partial(self.action_plan, action))
            for action, kind in ACTIONS.items()
        )
        return [
            *plans,
            ("Choose the pairs to insert from", self.action_pairs),
            ("Reset: drop all edits", self.action_reset),
        ]

    def command(self) -> Command:
        request = self.planning.request
        if not request.budget:
            return Command("whatif", edit_flags(request.after, self.graph), settings=())
        option = ACTIONS[request.action].option.replace("_", "-")
        arguments: list[object] = [f"--{option}", request.budget]
        if goal := request.goal:
            arguments += ("--core", goal.k) if goal.name == "core" else ("--goal", goal.name)
        arguments += ["--among", request.among] * bool(request.among)
        arguments += ["--pairs", self._pairs_file] * bool(request.pairs)
        arguments += ["--compare"] if self.comparing else ["--method", request.method]
        remark = "It counts changes from the edited graph, not from the original." * bool(
            request.after
        )
        return Command("critical", arguments, after=request.after, remark=remark)

    def offers(self) -> Sequence[Offer]:
        kind, lists = "What the edits change", self.lists
        if not lists.trace or self._own_edits != self.workspace.history.edits:
            return [Offer(kind, "put the cursor on an edit in What-if")]
        changed = ListedNodes.of(self.workspace.in_shown(lists.changed.tolist()))
        return [Offer(kind, f"after {count(lists.steps, 'edit')}", changed)]

    def exports(self) -> Sequence[Export]:
        analysis, trace, history = self.workspace.original, self.lists.trace, self.workspace.history
        exports, goal = [], self.planning.request.goal
        if trace:
            exports = [
                table_export(
                    "the nodes that change", "changed.csv", lambda _: critical.changes_table(trace)
                ),
                table_export(
                    f"the {count(len(trace), 'edit')}"
                    + " with the plan" * (len(trace) > len(history.edits)),
                    "edits.csv",
                    lambda _: critical.plan_table(trace, goal),
                ),
                graph_export(
                    "the edited graph", "edited.csv", SavedGraphRequest(trace.edits), analysis
                ),
            ]
        if comparison := self._comparison.answer:
            shown = critical.comparison_curves(comparison), critical.comparison_table(comparison)
            exports.insert(0, curves_export("the comparison", "comparison.csv", *shown))
        return exports

    def on_grid_moved(self) -> None:
        self.lists.show_effects()
        self.redraw()

    def action_plan(self, action: Action) -> None:
        request = self.planning.request
        method = request.method if action in request.chosen_method.actions else GREEDY.name
        self._ask(action=action, method=method, budget=request.budget or FIRST_BUDGET)

    def action_choose_action(self) -> None:
        choices = [
            Choice(f"{kind.verb.title()} {kind.thing}s", _PURPOSES[action], action)
            for action, kind in ACTIONS.items()
        ]
        now = list(ACTIONS).index(self.planning.request.action)
        self.shell.ask(Picker("Plan", choices, now), self.action_plan)

    def action_goal(self) -> None:
        def aim(goal: Goal) -> None:
            budget = self.planning.request.budget or FIRST_BUDGET
            self._ask(goal=None if goal == NODES else goal, budget=budget)

        def parse(text: str) -> Goal:
            return Goal.from_options(None, parse_whole("K", text)) or NODES

        def chosen(name: str) -> None:
            if name == "core":
                self.shell.ask(Form("The k-core to aim at", [Question("K")], parse), aim)
            else:
                aim(Goal(name))

        self.shell.ask(
            Picker("Goal", [Choice(name, text, name) for name, text in GOALS.items()]), chosen
        )

    def action_method(self) -> None:
        request = self.planning.request
        methods = methods_for(request.action)
        choices = [Choice(method.name, method.meaning, method.name) for method in methods]
        self.shell.ask(
            Picker("Method", choices, methods.index(request.chosen_method)),
            lambda method: self._ask(method=method, budget=request.budget or FIRST_BUDGET),
        )

    def action_budget(self) -> None:
        def parse(text: str) -> int:
            return PlanRequest("remove", parse_whole("the budget", text)).budget

        question = Question("Edits", str(self.planning.request.budget))
        self.shell.ask(Form("Budget", [question], parse), lambda budget: self._ask(budget=budget))

    def action_spend(self, direction: int) -> None:
        budget = self.planning.request.budget
        near = budget - (direction < 0)
        step = 1 if near < 10 else 10 if near < 100 else 50
        self._ask(budget=max(0, (near // step + (direction > 0)) * step))

    def action_pairs(self) -> None:
        def use(among: str | None, pairs: PairsRequest | None = None) -> None:
            self.planning.among, self.planning.pairs = among, pairs
            self.action_plan("insert")

        def load(path: str) -> None:
            self._pairs_file = path
            self.workspace.load(
                PairsRequest(path),
                lambda pairs: use(None, PairsRequest(pairs)),
                self.shell.complain,
            )

        def chosen(among: str) -> None:
            if among == "file":
                ask_existing_file(self.shell, "Pairs to insert from", load)
            else:
                use(among)

        choices = [Choice(among, meaning, among) for among, meaning in _AMONG.items()]
        self.shell.ask(Picker("Insert from", choices), chosen)

    def action_by_hand(self, action: Action) -> None:
        graph, history = self.workspace.original.graph, self.workspace.history

        def parse(*names: str) -> Edit:
            edit = Edit(action, *map(graph.typed_node, names))
            EditList(graph, history.edits).add(action, *edit.nodes)
            return edit

        kind = ACTIONS[action]
        labels = ("One end", "Other end") if kind.thing == "edge" else ("Name",)
        questions = [Question(label, complete=graph.names.complete) for label in labels]
        heading = f"{kind.verb.title()} {'an edge' if kind.thing == 'edge' else 'a node'}"
        self.shell.ask(Form(heading, questions, parse), self.edit_by_hand)

    def action_edit_node(self, action: Action) -> None:
        if marked := self.marked_without(action):
            self.edit_by_hand(*(Edit(action, node) for node in marked))
        else:
            self.action_by_hand(action)

    def action_take(self) -> None:
        if not self.planning.is_final and not self.workspace.tasks.stopped:
            self.shell.say("The plan is not finished yet.")
        elif (trace := self.lists.trace) and self.lists.steps > len(self.workspace.history.edits):
            self.workspace.history.set_edits(trace.edits[: self.lists.steps])
            self.planning.ask(budget=0)
        else:
            self.shell.say("Move the cursor to the last edit of the plan that you want.")

    def action_load(self) -> None:
        history, earlier = self.workspace.history, self.workspace.history.edits

        def adopt(trace: Trace) -> None:
            if earlier == history.edits:
                history.set_edits(trace.edits)
                self.planning.ask(budget=0)

        def load(path: str) -> None:
            self.workspace.load(WhatIfRequest(earlier, path), adopt, self.shell.complain)

        ask_existing_file(self.shell, "Load edits", load)

    def action_reset(self) -> None:
        self.workspace.history.set_edits(())
        self.workspace.applied = False
        self.planning.ask(budget=0)

    def action_compare(self) -> None:
        self.comparing = not self.comparing
        lists = self.lists
        self.grids = (
            [self.chart.grid] if self.comparing else [lists.edits, lists.nodes, lists.shells]
        )
        self.activate(0)
        self._ask(budget=self.planning.request.budget or FIRST_BUDGET * self.comparing)

    def action_back(self) -> None:
        if self.comparing:
            self.action_compare()
        else:
            self._ask(budget=0)

    def action_sideways(self, direction: int) -> None:
        self.chart.move_cursor(direction * self.comparing)
        self.action_switch(direction)
        self.update()

    def action_highlight(self) -> None:
        self.chart.highlighting = not self.chart.highlighting
        self.update()

    def action_open_node(self) -> None:
        if not self.comparing:
            super().action_open_node()
        elif name := self.chart.current:
            self._ask(method=name)
            self.action_compare()

    def _ask(self, **changes: Any) -> None:
        self._wants_end = True
        self.planning.ask(**changes)

    def _wanted_comparison(self) -> ComparisonRequest | None:
        any_method = replace(self.planning.request, method=GREEDY.name)
        return ComparisonRequest(any_method) if self.comparing else None

    def _draw_heading(self, width: int, height: int) -> list[Text]:
        request, trace = self.planning.request, self.lists.trace
        parts = (
            [Text(f"{count(len(request.after), 'edit')} of yours", MARKED)] if request.after else []
        )
        if request.budget:
            kind = ACTIONS[request.action]
            parts.append(Text(f"Proposed: {kind.verb} {count(request.budget, kind.thing)}", BOLD))
            parts += [Text(f"for {critical.goal_title(request.goal)}")] if request.goal else []
            parts.append(Text("all methods" if self.comparing else request.method, ACCENT))
            if request.action == "insert":
                parts.append(
                    Text(
                        "from "
                        + _AMONG["file" if request.pairs else request.among or DEFAULT_AMONG]
                    )
                )
        else:
            parts.append(Text("p proposes a plan; K, A, R and I edit by hand", DIM))
        if self.comparing:
            hint = "←→ budget   ↑↓ method   Space marks it   Enter uses it   Esc goes back"
            return [Text(" · ").join(parts), Text(hint, DIM)]
        remarks = []
        if trace is not None and self.planning.is_final:
            remarks = critical.plan_remarks(trace, request)
        elif trace:
            remarks = ["this plan is unfinished"]
        note = "; ".join(remarks)
        return [
            Text(" · ").join(parts),
            self.lists.headline(),
            Text(note[:1].upper() + note[1:], MARKED),
        ]
