"""The Spread pane, which shows whose seeds carry an outbreak to the most nodes.

Each method picks seeds, from which an SIR epidemic is simulated. The heading sets the selected
method beside random seeds. The pane has three views:

- "reach" charts how far the outbreak of every method has reached at each step.
- "differences" charts the same less one of the curves, which sets close curves apart.
- "states" charts the susceptible, infected and recovered shares for the selected method.

From each of them, Enter leads to a list of the selected method's seeds.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar, Literal

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from coretui.analysis.base import Request
from coretui.analysis.command import Command
from coretui.analysis.lists import SeedSets, SeedsRequest
from coretui.analysis.node_sets import ListedNodes
from coretui.analysis.spread import Spread, SpreadRequest
from coretui.report import spread as report
from coretui.report.two_mode import WITHIN_ONE_SIDE, is_two_mode
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array
from coretui.spread.methods import DEFAULT_METHODS, GREEDY, METHODS
from coretui.spread.scenarios import ScenarioName
from coretui.tui.exports import Export, curves_export, table_export
from coretui.tui.keys import Key, Keyless, bind
from coretui.tui.look import ACCENT, BOLD, DIM
from coretui.tui.panes.base import Pane, node_under_cursor, number_column, row_number_column
from coretui.tui.panes.spread.dialogs import (
    MENU,
    baseline_picker,
    menu_picker,
    methods_checklist,
    own_seeds_key,
    settings_form,
)
from coretui.tui.paths import ask_existing_file
from coretui.tui.state.selection import Selection
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.curves import LAST_POINT, CurveView
from coretui.tui.widgets.grid import Grid

View = Literal["reach", "differences", "states"]
_NEXT_VIEW: dict[View, View] = {"reach": "differences", "differences": "states", "states": "reach"}
_AVERAGE_HAS_NO_SEEDS = "This curve has other seeds in each run. Put the cursor on a method."
_AVERAGE_MEANING = "New random seeds in each run. The methods are judged by it."


class SpreadPane(Pane):
    """Compares the methods, and any seeds of the user's own, on a chart."""

    BINDINGS: ClassVar[list[BindingType]] = [
        bind(Key.BACK, "back", "Back to the chart, or to its first view"),
        bind(Key.OPEN, "open", "List this method's seeds; open a seed"),
        bind(Key.VIEW, "next_view", "The next view: nodes reached, differences or states"),
        bind(Key.CHOOSE, "choose", "Choose the methods, your own seeds or the epidemic"),
        bind(Key.MARK, "highlight", "Mark the curve under the cursor"),
        Binding("right,l", "move_in_time(1)", "A step later", show=False),
        Binding("left,h", "move_in_time(-1)", "A step earlier", show=False),
    ]
    KEYLESS: ClassVar[list[Keyless]] = [
        Keyless(choice.value, f"{choice.label}: {choice.detail}") for choice in MENU
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._chosen = SpreadRequest(DEFAULT_METHODS)
        """The methods and settings that the user chose, without their own seeds."""
        self._own_seeds: SeedSets = {}
        """The user's sets of seeds by name, in the numbers of the original graph."""
        self._view: View = "reach"
        self._lists_seeds = False
        """Whether the list of seeds is showing in place of the view's chart."""
        self._chosen_baseline: str | None = None
        """The curve from which the user chose to see the differences."""
        self._reach_chart = CurveView(self.placeholder)
        self._states_chart = CurveView(self.placeholder)
        self._seed_list = Grid()
        self.grids = [self._reach_chart.grid]
        self._spread_query = self.keep_answered("spreading", self._wanted_spread, quiet=False)

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_heading, classes="text")
        yield self._reach_chart
        yield self._states_chart
        yield self._seed_list

    # The request and its answer

    @property
    def request(self) -> SpreadRequest:
        """Everything that the user has asked for."""
        own_seeds = self._own_seeds_shown()
        if not own_seeds:
            return self._chosen
        # Without a fraction or count, the methods get as many seeds as the user, which is fair.
        return replace(self._chosen, seeds=SeedsRequest(own_seeds), fraction=None, count=None)

    @property
    def result(self) -> Spread | None:
        """The answer on screen, which stays until a newer one is there."""
        return self._spread_query.latest

    def _own_seeds_shown(self) -> SeedSets:
        """Return the user's seeds in the numbers of the graph shown, less any that were removed."""
        seed_sets = {}
        for name, nodes in self._own_seeds.items():
            if remaining := self.workspace.in_shown(nodes):
                seed_sets[name] = tuple(remaining)
        return seed_sets

    def _wanted_spread(self) -> SpreadRequest:
        """Return the request, but leave out the slow greedy method until something is on screen."""
        request = self.request
        quick_methods = tuple(name for name in request.methods if name != GREEDY.name)
        if quick_methods and not self.result:
            return replace(request, methods=quick_methods)
        return request

    @property
    def _selected_method(self) -> str | None:
        """The name of the selected seeds. The average of random seeds has none."""
        selected = self._reach_chart.selected
        if self.result and selected in self.result.seeds:
            return selected
        return None

    @property
    def _baseline(self) -> str | None:
        """The curve that is taken from all curves on screen: by default, that of random seeds."""
        if self._view != "differences" or not self.result:
            return None
        if self._chosen_baseline in self.result.seeds:
            return self._chosen_baseline
        return self.result.average_name

    def _selected_seeds(self) -> Array:
        if self.result and self._selected_method:
            return self.result.seeds[self._selected_method]
        return np.empty(0, np.int64)

    # What the app asks of the pane

    def current_nodes(self) -> Sequence[int]:
        if not self._lists_seeds:
            return ()
        return node_under_cursor(self.grid, self._selected_seeds())

    def text_to_copy(self) -> str:
        """Return the current seed's name or, on a chart, all seeds of the selected method."""
        return super().text_to_copy() or "\n".join(self.graph.names.take(self._selected_seeds()))

    def selection(self) -> Selection | None:
        method = self._selected_method
        result = self._spread_query.answer
        if not (result and method and method in result.seeds):
            return None
        return Selection(f"the seeds of {method}", ListedNodes.of(result.seeds[method]))

    def for_report(self) -> Sequence[Request[object]]:
        return [self.request] if self.result else ()

    def exports(self) -> Sequence[Export]:
        """Offer the chart on screen and the seeds, once every method's result is there."""
        result = self._spread_query.answer_to(self.request)
        if not result:
            return ()
        method = self._selected_method
        if self._view == "states" and method:
            file_name = "states.csv"
            curves = report.state_curves(result, method)
            table = report.state_table(result, method)
        else:
            file_name = "spread.csv"
            curves = report.spread_curves(result, self._baseline)
            table = report.spread_table(result)
        return [
            curves_export("the curves", file_name, curves, table),
            table_export("every method's seeds", "seeds.csv", lambda _: report.seed_table(result)),
        ]

    def urgent_actions(self) -> Sequence[str]:
        return ("open", "next_view", "choose")

    def shown_request(self) -> Request[object]:
        return self.request

    def command(self) -> Command:
        command = super().command()
        if self._lists_seeds:
            return command._replace(remark="Add --save-seeds FILE for the seeds themselves.")
        if self._view != "reach":
            return command._replace(remark="It gives the nodes reached, as in the first view.")
        return command

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action in ("next_view", "highlight"):
            return not self._lists_seeds
        if action == "back":
            return self._lists_seeds or self._view != "reach"
        return True

    # Keys that change what is shown

    def on_grid_moved(self) -> None:
        self.redraw()

    def action_back(self) -> None:
        """Return from the seeds to their chart, or from a chart to the first one."""
        self._show(self._view if self._lists_seeds else "reach")

    def action_next_view(self) -> None:
        """Go to the next chart. That of the states needs a method, and is skipped without one."""
        view = _NEXT_VIEW[self._view]
        if view == "states" and not self._selected_method:
            view = _NEXT_VIEW[view]
            self._explain_missing_seeds()
        self._show(view)

    def action_open(self) -> None:
        """List the selected method's seeds or, in that list, open the seed under the cursor."""
        if self._lists_seeds:
            super().action_open()
        elif self._selected_method:
            self._seed_list.row = 0
            self._show(self._view, lists_seeds=True)
        else:
            self._explain_missing_seeds()

    def _explain_missing_seeds(self) -> None:
        if self.result:
            self.app.say(_AVERAGE_HAS_NO_SEEDS)

    def action_highlight(self) -> None:
        self._chart.highlighting = not self._chart.highlighting
        self.update()

    def action_move_in_time(self, steps: int) -> None:
        self._reach_chart.move_cursor(steps)
        self.update()

    @property
    def _chart(self) -> CurveView:
        """The chart of the present view."""
        return self._states_chart if self._view == "states" else self._reach_chart

    def _show(self, view: View, lists_seeds: bool = False) -> None:
        """Show a view's chart, or the list of seeds in its place."""
        self._view = view
        self._lists_seeds = lists_seeds
        self.grids = [self._seed_list if lists_seeds else self._chart.grid]
        # Greedy arrives late, and must not displace the method whose seeds are being read.
        self._reach_chart.follows_best = not self._shows_one_method
        self.update()
        self.activate(0)

    @property
    def _shows_one_method(self) -> bool:
        return self._lists_seeds or self._view == "states"

    # The menu, and the actions of its rows

    def action_choose(self) -> None:
        def run(action: str) -> None:
            self.call_next(self.app.run_action, action, self)

        self.app.ask(menu_picker(), run)

    def action_set_epidemic(self) -> None:
        self.app.ask(settings_form(self.request, self.graph), self._use_settings)

    def action_choose_baseline(self) -> None:
        if self.result:
            self.app.ask(baseline_picker(self.result), self._use_baseline)
        else:
            self.app.say("There are no curves yet.")

    def action_choose_methods(self) -> None:
        self.app.ask(methods_checklist(self.request, self._own_seeds), self._use_methods)

    def action_use_marked(self) -> None:
        """Make the marked nodes the user's own seeds."""
        marked = np.flatnonzero(self.workspace.marked).tolist()
        if marked:
            self._use_own_seeds({"marked": tuple(marked)})
        else:
            self.app.say("No nodes are marked. In the Nodes pane, Space marks one.")

    def action_load_seeds(self) -> None:
        def load(path: str) -> None:
            self.workspace.load(SeedsRequest(path), self._use_own_seeds, self.app.complain)

        ask_existing_file(self.app, "Load seeds", load)

    def _use_settings(self, request: SpreadRequest) -> None:
        self._chosen = replace(request, seeds=None)
        self.workspace.changed()

    def _use_baseline(self, curve: str) -> None:
        self._chosen_baseline = curve
        self._show("differences")

    def action_use_scenario(self, scenario: ScenarioName) -> None:
        """Switch to a scenario, and drop any number of seeds and rates that would win over it."""
        epidemic = replace(self._chosen.epidemic, beta=None, mu=None)
        self._use_settings(
            replace(self._chosen, scenario=scenario, fraction=None, count=None, epidemic=epidemic)
        )

    def _use_methods(self, ticked: list[str]) -> None:
        """Compare the ticked methods, and forget the user's sets that are not ticked."""
        methods = tuple(method.name for method in METHODS if method.name in ticked)
        self._chosen = replace(self._chosen, methods=methods)
        kept_sets = {
            name: nodes for name, nodes in self._own_seeds.items() if own_seeds_key(name) in ticked
        }
        self._use_own_seeds(kept_sets)

    def _use_own_seeds(self, own_seeds: SeedSets) -> None:
        self._own_seeds = own_seeds
        self.workspace.changed()

    # Drawing

    def lay_out(self) -> None:
        for chart in (self._reach_chart, self._states_chart):
            chart.display = chart is self._chart and not self._lists_seeds
        self._seed_list.display = self._lists_seeds

    def update(self) -> None:
        result = self.result
        self._show_reach(result)
        method = self._selected_method
        if self._shows_one_method and not method:  # It was unticked, or the graph has changed.
            self._show("reach")
        elif result and method and self._shows_one_method:
            self._show_states(result, method)
            self._list_seeds(result.seeds[method])
        self.redraw()

    def _show_reach(self, result: Spread | None) -> None:
        """Chart all methods. If the number of steps has changed, put the cursor on the last."""
        chart = self._reach_chart
        if result is None:
            chart.show(None)
            return
        curves = report.spread_curves(result, self._baseline)
        if chart.curves and len(chart.curves.x) != len(curves.x):
            chart.cursor = LAST_POINT
        chart.show(curves, "at t = {}")

    def _show_states(self, result: Spread, method: str) -> None:
        self._states_chart.cursor = self._reach_chart.cursor
        self._states_chart.show(report.state_curves(result, method), "at t = {}", ranked=False)

    def _list_seeds(self, seeds: Array) -> None:
        columns = [
            row_number_column(len(seeds)),
            self.name_column("seed", seeds),
            number_column("degree", self.graph.degree[seeds]),
        ]
        if cores := self.workspace.cores:
            columns.append(number_column("core", cores.core[seeds]))
        self._seed_list.show(columns, len(seeds))

    def _draw_heading(self, width: int, height: int) -> list[Text]:
        setup = self.request.setup(self.graph, self._own_seeds_shown())
        title = Text(report.describe_setup(setup), BOLD)
        if self.result and not self._spread_query.answer_to(self.request):
            title.append("  (pending)", ACCENT)
        else:
            title.append("  c changes it", DIM)
        threshold = Text(report.describe_threshold(setup))
        return [title, threshold, self._describe_selected_method(), self._describe_lead()]

    def _describe_lead(self) -> Text:
        """Return the heading's last line, which sets the selected seeds beside random ones."""
        method = self._selected_method
        if not self.result or not method:
            return Text()
        return Text(report.describe_lead(self.result, method))

    def _describe_selected_method(self) -> Text:
        """Return the heading's line on the selected method, which depends on the view."""
        method = self._selected_method
        if not self.result:
            return Text()
        if not method:
            return Text.assemble(self.result.average_name, " ", (_AVERAGE_MEANING, DIM))
        if self._lists_seeds:
            return Text(f"The seeds of {method}, in the order chosen. Enter opens one.", DIM)
        if self._view == "states":
            return Text(report.describe_peak(self.result, method))
        seed_degrees = self.graph.degree[self._selected_seeds()]
        if lone_seeds := int(np.count_nonzero(seed_degrees == 0)):
            # They lift the curve and not the verdict, and the two would seem to contradict.
            remark = f"has {count(lone_seeds, 'seed')} without an edge. Only the chart counts them."
            return Text(f"{method} {remark}")
        meanings = {each.name: each.meaning for each in self.request.chosen_methods}
        meaning = meanings.get(method, "Your own seeds.")
        ranks_by_insertion_strength = method.startswith("is_")
        if ranks_by_insertion_strength and is_two_mode(self.graph):
            meaning = f"It is {WITHIN_ONE_SIDE}."
        elif ranks_by_insertion_strength and self.workspace.is_sampled:
            meaning += " From sampled values."
        return Text.assemble(method, " ", (meaning, DIM))
