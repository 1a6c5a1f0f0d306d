"""The Spread pane, which shows whose seeds carry an outbreak to the most nodes.

Each method picks seeds, from which an SIR epidemic is simulated. The heading sets the selected
method beside random seeds. The pane has three modes:

- "all" charts how far the outbreak of every method has reached at each step.
- "states" charts the susceptible, infected and recovered shares for the selected method.
- "seeds" lists the seeds of the selected method.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import ClassVar, Literal

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from coretui.analysis.base import Request
from coretui.analysis.lists import SeedSets, SeedsRequest
from coretui.analysis.node_sets import ListedNodes
from coretui.analysis.spread import Spread, SpreadRequest
from coretui.report import spread as report
from coretui.report.two_mode import WITHIN_ONE_SIDE, is_two_mode
from coretui.runtime.kernel import Array
from coretui.spread.methods import DEFAULT_METHODS, GREEDY, METHODS
from coretui.spread.scenarios import SCENARIOS, Scenario
from coretui.tui.exports import Export, curves_export, table_export
from coretui.tui.look import ACCENT, BOLD, DIM
from coretui.tui.panes.base import (
    PaletteCommand,
    Pane,
    node_under_cursor,
    number_column,
    row_number_column,
)
from coretui.tui.panes.spread.dialogs import methods_checklist, own_seeds_key, settings_form
from coretui.tui.paths import ask_existing_file
from coretui.tui.state.offers import Offer
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.curves import LAST_POINT, CurveView
from coretui.tui.widgets.grid import Grid

Mode = Literal["all", "states", "seeds"]
_AVERAGE_MEANING = "New random seeds in each run. The methods are judged by it."


class SpreadPane(Pane):
    """Compares the methods, and any seeds of the user's own, on a chart."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,backspace", "back", "back", tooltip="Back to the chart of all methods"),
        Binding("enter", "open", "open", tooltip="List this method's seeds; open a seed"),
        Binding("m", "choose_methods", "method", tooltip="Choose the methods to compare"),
        Binding("v", "states", "view", tooltip="This method's susceptible, infected and recovered"),
        Binding("space", "highlight", "mark", tooltip="Mark the curve under the cursor"),
        Binding("D", "difference", "diff", tooltip="Show differences from this method, or not"),
        Binding("n", "use_marked", "use marked", tooltip="Seed the nodes marked in the Nodes pane"),
        Binding("L", "load_seeds", "load", tooltip="Load your own seeds from a file", show=False),
        Binding("right,l", "move_in_time(1)", "A step later", show=False),
        Binding("left,h", "move_in_time(-1)", "A step earlier", show=False),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._chosen = SpreadRequest(DEFAULT_METHODS)
        """The methods and settings that the user chose, without their own seeds."""
        self._own_seeds: SeedSets = {}
        """The user's sets of seeds by name, in the numbers of the original graph."""
        self._mode: Mode = "all"
        self._baseline: str | None = None
        """The method whose curve is subtracted from all curves, if any."""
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

    def _selected_seeds(self) -> Array:
        if self.result and self._selected_method:
            return self.result.seeds[self._selected_method]
        return np.empty(0, np.int64)

    # What the app asks of the pane

    def current_nodes(self) -> Sequence[int]:
        if self._mode != "seeds":
            return ()
        return node_under_cursor(self.grid, self._selected_seeds())

    def text_to_copy(self) -> str:
        """Return the current seed's name or, on a chart, all seeds of the selected method."""
        return super().text_to_copy() or "\n".join(self.graph.names.take(self._selected_seeds()))

    def offers(self) -> Sequence[Offer]:
        method = self._selected_method
        result = self._spread_query.answer
        if not (result and method and method in result.seeds):
            return [Offer("The seeds", "put the cursor on a method in Spread")]
        return [Offer("The seeds", method, ListedNodes.of(result.seeds[method]))]

    def exports(self) -> Sequence[Export]:
        """Offer the chart on screen and the seeds, once every method's result is there."""
        result = self._spread_query.answer_to(self.request)
        if not result:
            return ()
        method = self._selected_method
        if self._mode == "states" and method:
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

    def more_commands(self) -> Sequence[PaletteCommand]:
        commands: list[PaletteCommand] = [
            ("Set the scenario, seed count, beta, mu and runs", self.edit_settings)
        ]
        for scenario in SCENARIOS.values():
            title = f"Scenario {scenario.name}: {scenario.meaning}"
            commands.append((title, partial(self._use_scenario, scenario)))
        return commands

    def shown_request(self) -> Request[object]:
        return self.request

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "difference":
            return self._mode == "all"
        if action == "states":
            return self._mode != "seeds"
        if action == "back":
            return self._mode != "all" or self._baseline is not None
        return True

    # Keys that change what is shown

    def on_grid_moved(self) -> None:
        self.redraw()

    def action_back(self) -> None:
        """Return to the chart of all methods or, if that is showing, stop showing differences."""
        if self._mode == "all":
            self._baseline = None
        self._set_mode("all")

    def action_states(self) -> None:
        self._set_mode("all" if self._mode == "states" else "states")

    def action_open(self) -> None:
        """List the selected method's seeds or, in that list, open the seed under the cursor."""
        if self._mode == "seeds":
            super().action_open()
        else:
            self._seed_list.row = 0
            self._set_mode("seeds")

    def action_difference(self) -> None:
        """Make the selected curve the baseline or, if it is that already, have no baseline."""
        curve = self._reach_chart.selected
        self._baseline = None if self._baseline == curve else curve
        self.update()

    def action_highlight(self) -> None:
        chart = self._states_chart if self._mode == "states" else self._reach_chart
        chart.highlighting = not chart.highlighting
        self.update()

    def action_move_in_time(self, steps: int) -> None:
        self._reach_chart.move_cursor(steps)
        self.update()

    def _set_mode(self, mode: Mode) -> None:
        """Switch to a mode. Unless some seeds are selected, only the chart of all can show."""
        self._mode = mode if self._selected_method else "all"
        if self.result and self._mode != mode:
            self.app.say("This curve has other seeds in each run. Choose a method's.")
        grid_of_mode = {
            "all": self._reach_chart.grid,
            "states": self._states_chart.grid,
            "seeds": self._seed_list,
        }
        self.grids = [grid_of_mode[self._mode]]
        # Greedy arrives late, and must not displace the method whose seeds are being read.
        self._reach_chart.follows_best = self._mode == "all"
        self.update()
        self.activate(0)

    # Keys that change the request

    def edit_settings(self) -> bool:
        self.app.ask(settings_form(self.request, self.graph), self._use_settings)
        return True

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

    def _use_scenario(self, scenario: Scenario) -> None:
        """Switch to a scenario, and drop any number of seeds and rates that would win over it."""
        epidemic = replace(self._chosen.epidemic, beta=None, mu=None)
        self._use_settings(
            replace(
                self._chosen, scenario=scenario.name, fraction=None, count=None, epidemic=epidemic
            )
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
        self._reach_chart.display = self._mode == "all"
        self._states_chart.display = self._mode == "states"
        self._seed_list.display = self._mode == "seeds"

    def update(self) -> None:
        result = self.result
        self._show_reach(result)
        method = self._selected_method
        if result and method and self._mode != "all":
            self._show_states(result, method)
            self._list_seeds(result.seeds[method])
        self.redraw()

    def _show_reach(self, result: Spread | None) -> None:
        """Chart all methods. If the number of steps has changed, put the cursor on the last."""
        chart = self._reach_chart
        if result is None:
            chart.show(None)
            return
        if self._baseline not in result.reached().lines:
            self._baseline = None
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
            title.append("  S: scenario", DIM)
        threshold = Text(report.describe_threshold(setup))
        return [title, threshold, self._describe_selected_method(), self._describe_lead()]

    def _describe_lead(self) -> Text:
        """Return the heading's last line, which sets the selected seeds beside random ones."""
        method = self._selected_method
        if not self.result or not method:
            return Text()
        return Text(report.describe_lead(self.result, method))

    def _describe_selected_method(self) -> Text:
        """Return the heading's line on the selected method, which depends on the mode."""
        method = self._selected_method
        if not self.result:
            return Text()
        if not method:
            return Text.assemble(self.result.average_name, " ", (_AVERAGE_MEANING, DIM))
        if self._mode == "states":
            return Text(report.describe_peak(self.result, method))
        if self._mode == "seeds":
            return Text(f"The seeds of {method}, in the order chosen. Enter opens one.", DIM)
        meanings = {each.name: each.meaning for each in self.request.chosen_methods}
        meaning = meanings.get(method, "Your own seeds.")
        ranks_by_insertion_strength = method.startswith("is_")
        if ranks_by_insertion_strength and is_two_mode(self.graph):
            meaning = f"It is {WITHIN_ONE_SIDE}."
        elif ranks_by_insertion_strength and self.workspace.is_sampled:
            meaning += " Sampled; r in Nodes gives exact."
        return Text.assemble(method, " ", (meaning, DIM))
