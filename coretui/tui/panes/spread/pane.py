"""Spread: which seeds reach the most nodes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import ClassVar, Literal

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from coretui.analysis.lists import SeedSets, SeedsRequest
from coretui.analysis.node_sets import ListedNodes
from coretui.analysis.spread import Spread, SpreadRequest
from coretui.report import spread as report
from coretui.spread.methods import DEFAULT_METHODS, GREEDY, METHODS
from coretui.tui.command_line import Command
from coretui.tui.exports import Export, curves_export, table_export
from coretui.tui.look import ACCENT, BOLD, DIM
from coretui.tui.panes.base import Pane, number_field
from coretui.tui.panes.spread.dialogs import methods_checklist, settings_form
from coretui.tui.paths import ask_existing_file
from coretui.tui.state.offers import Offer
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.curves import CurveView
from coretui.tui.widgets.grid import Field, Grid

Mode = Literal["all", "states", "seeds"]


class SpreadPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,backspace", "back", "back", tooltip="Back to the chart of all methods"),
        Binding("enter", "open_node", "open", tooltip="List this method's seeds; open a seed"),
        Binding("m", "methods", "method", tooltip="Choose the methods to compare"),
        Binding("v", "states", "view", tooltip="This method's susceptible, infected and recovered"),
        Binding("space", "highlight", "mark", tooltip="Mark the curve under the cursor"),
        Binding("D", "difference", "diff", tooltip="Show differences from this method, or not"),
        Binding("n", "use_marked", "use marked", tooltip="Seed the nodes marked in the Nodes pane"),
        Binding("L", "load", "load", tooltip="Load your own seeds from a file", show=False),
        Binding("right,l", "time(1)", "A step later", show=False),
        Binding("left,h", "time(-1)", "A step earlier", show=False),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._asked = SpreadRequest(DEFAULT_METHODS)
        self._own: SeedSets = {}
        """By the original's numbers."""
        self.mode: Mode = "all"
        self.baseline: str | None = None
        self.chart, self.states = CurveView(self.placeholder), CurveView(self.placeholder)
        self.seed_list = Grid()
        self.grids = [self.chart.grid]
        self._spread = self.keep_answered("spreading", self._wanted, quiet=False)

    @property
    def result(self) -> Spread | None:
        """The one on screen, which stays until a newer one is there."""
        return self._spread.latest

    @property
    def _own_shown(self) -> SeedSets:
        """The user's seeds, without any that are removed."""
        own = {name: tuple(self.workspace.in_shown(nodes)) for name, nodes in self._own.items()}
        return {name: nodes for name, nodes in own.items() if nodes}

    @property
    def request(self) -> SpreadRequest:
        if not (own := self._own_shown):
            return self._asked
        # The methods get as many seeds, or the comparison would be unfair.
        return replace(self._asked, seeds=SeedsRequest(own), fraction=None, count=None)

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_heading, classes="text")
        yield from (self.chart, self.states, self.seed_list)

    def lay_out(self) -> None:
        self.chart.display = self.mode == "all"
        self.states.display = self.mode == "states"
        self.seed_list.display = self.mode == "seeds"

    def current_nodes(self) -> Sequence[int]:
        return (
            self._seeds()[self.grid.row : self.grid.row + 1].tolist()
            if self.mode == "seeds"
            else ()
        )

    def text_to_copy(self) -> str:
        return super().text_to_copy() or "\n".join(self.workspace.graph.names.take(self._seeds()))

    def offers(self) -> Sequence[Offer]:
        name, result = self.chart.current, self._spread.answer
        if not (result and name and name in result.seeds):
            return [Offer("The seeds", "put the cursor on a method in Spread")]
        return [Offer("The seeds", name, ListedNodes.of(result.seeds[name]))]

    def exports(self) -> Sequence[Export]:
        if not (result := self._spread.answer_to(self.request)):
            return ()
        if self.mode == "states" and (name := self.chart.current):
            shown = (
                "states.csv",
                report.state_curves(result, name),
                report.state_table(result, name),
            )
        else:
            shown = (
                "spread.csv",
                report.spread_curves(result, self.baseline),
                report.spread_table(result),
            )
        return [
            curves_export("the curves", *shown),
            table_export("every method's seeds", "seeds.csv", lambda _: report.seed_table(result)),
        ]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action in ("difference", "states"):
            return self.mode != "seeds" and (action == "states" or self.mode == "all")
        return action != "back" or self.mode != "all" or self.baseline is not None

    def on_grid_moved(self) -> None:
        self.redraw()

    def action_back(self) -> None:
        self.baseline = None if self.mode == "all" else self.baseline
        self._set_mode("all")

    def action_states(self) -> None:
        self._set_mode("all" if self.mode == "states" else "states")

    def action_open_node(self) -> None:
        if self.mode == "seeds":
            super().action_open_node()
        else:
            self.seed_list.row = 0
            self._set_mode("seeds")

    def action_difference(self) -> None:
        self.baseline = None if self.baseline == self.chart.current else self.chart.current
        self.update()

    def action_highlight(self) -> None:
        view = self.states if self.mode == "states" else self.chart
        view.highlighting = not view.highlighting
        self.update()

    def action_time(self, steps: int) -> None:
        self.chart.move_cursor(steps)
        self.update()

    def edit_settings(self) -> bool:
        self.shell.ask(settings_form(self.request, self.workspace.graph), self._ask)
        return True

    def more_commands(self) -> Sequence[tuple[str, Callable[[], object]]]:
        return [("Set the seed count, beta, mu, steps and runs", self.edit_settings)]

    def command(self) -> Command:
        request = self.request
        options = {"fraction": request.fraction, "count": request.count, **vars(request.epidemic)}
        usual = vars(SpreadRequest().epidemic)
        chosen = [(name, value) for name, value in options.items() if value != usual.get(name)]
        chosen += [
            ("method", name)
            for name in request.methods
            if request.methods != DEFAULT_METHODS or request.seeds
        ]
        chosen += [("seeds", "seeds.txt")] * bool(request.seeds)
        remark = "seeds.txt stands for your own seeds, one name a line." * bool(request.seeds)
        arguments = [word for name, value in chosen for word in (f"--{name}", value)]
        return Command("spread", arguments, after=self.edits_applied, remark=remark)

    def action_methods(self) -> None:
        def adopt(ticked: list[str]) -> None:
            methods = tuple(method.name for method in METHODS if method.name in ticked)
            own = {name: nodes for name, nodes in self._own.items() if f"own {name}" in ticked}
            self._asked = replace(self._asked, methods=methods)
            self._use_own(own)

        self.shell.ask(methods_checklist(self.request, self._own), adopt)

    def action_use_marked(self) -> None:
        if marked := tuple(np.flatnonzero(self.workspace.marked).tolist()):
            self._use_own({"marked": marked})
        else:
            self.shell.say("No nodes are marked. In the Nodes pane, Space marks one.")

    def action_load(self) -> None:
        def load(path: str) -> None:
            self.workspace.load(SeedsRequest(path), self._use_own, self.shell.complain)

        ask_existing_file(self.shell, "Load seeds", load)

    def _use_own(self, own: SeedSets) -> None:
        self._own = own
        self.workspace.changed()

    def _ask(self, request: SpreadRequest) -> None:
        self._asked = replace(request, seeds=None)
        self.workspace.changed()

    def _wanted(self) -> SpreadRequest:
        """With nothing on screen yet, the others should not wait for greedy."""
        quick = tuple(name for name in self.request.methods if name != GREEDY.name)
        return replace(self.request, methods=quick) if quick and not self.result else self.request

    def _set_mode(self, mode: Mode) -> None:
        self.mode = mode if self.result else "all"
        grids = {"all": self.chart.grid, "states": self.states.grid, "seeds": self.seed_list}
        self.grids = [grids[self.mode]]
        # Greedy arrives late, and must not displace the method whose seeds are being read.
        self.chart.follows_best = self.mode == "all"
        self.update()
        self.activate(0)

    def _seeds(self) -> np.ndarray:
        name = self.chart.current
        return self.result.seeds[name] if self.result and name else np.empty(0, np.int64)

    def update(self) -> None:
        result = self.result
        if result and self.baseline not in result.seeds:
            self.baseline = None
        curves = report.spread_curves(result, self.baseline) if result else None
        if curves and self.chart.curves and len(curves.x) != len(self.chart.curves.x):
            self.chart.cursor = -1
        self.chart.show(curves, "at t = {}")
        if result and (name := self.chart.current) and self.mode != "all":
            self.states.cursor = self.chart.cursor
            self.states.show(report.state_curves(result, name), "at t = {}", ranked=False)
            seeds, cores = self._seeds(), self.workspace.cores
            fields = [
                Field("#", len(str(len(seeds))), lambda row: str(row + 1)),
                self.name_field("seed", seeds),
                number_field("degree", self.workspace.graph.degree[seeds]),
                *([number_field("core", cores.core[seeds])] if cores else []),
            ]
            self.seed_list.show(fields, len(seeds))
        self.redraw()

    def _draw_heading(self, width: int, height: int) -> list[Text]:
        title = Text(report.describe_setup(self.request.setup(self.graph, self._own_shown)), BOLD)
        if self.result and not self._spread.answer_to(self.request):
            title.append("  (results pending)", ACCENT)
        name = self.chart.current
        if not self.result or not name:
            return [title, Text()]
        if self.mode == "states":
            return [title, Text(report.describe_peak(self.result, name))]
        if self.mode == "seeds":
            return [title, Text(f"The seeds of {name}, in the order chosen. Enter opens one.", DIM)]
        meanings = {method.name: method.meaning for method in self.request.chosen_methods}
        meaning = meanings.get(name, "Your own seeds.")
        if name.startswith("is_") and self.workspace.is_sampled:
            meaning += " Sampled; r in Nodes gives exact."
        return [title, Text.assemble(name, " ", (meaning, DIM))]
