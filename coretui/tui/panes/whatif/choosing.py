"""The What-if pane's menu, in which the user chooses a plan's size, goal, method and pairs."""

from collections.abc import Callable, Sequence
from functools import partial

from textual.widgets import Input

from coretui.analysis.critical import PlanRequest
from coretui.analysis.lists import PairsRequest
from coretui.report.critical import goal_title
from coretui.runtime.checks import parse_whole, require_whole
from coretui.runtime.errors import InputError
from coretui.runtime.kernel import Array
from coretui.tui.panes.base import Pane
from coretui.tui.panes.whatif.planning import Planning
from coretui.tui.panes.whatif.proposal import PAIRS_FROM_FILE
from coretui.tui.paths import ask_existing_file
from coretui.tui.widgets.dialogs import Choice, Form, Picker, Question
from coretui.whatif.goals import GOALS, NODES, Goal
from coretui.whatif.methods import methods_for

Run = Callable[[], object]

_NUMBER_OF_EDITS = "Number of edits"
# This is the most that a request takes.
_MOST_EDITS = 10**9


class PlanChooser:
    """Asks for the choices of a plan, and hands them to `Planning`."""

    def __init__(self, pane: Pane, planning: Planning) -> None:
        self._pane = pane
        self._planning = planning
        self.pairs_file = ""
        """The path of the user's own pairs, for the command line."""

    def open_menu(self) -> None:
        """List the choices that matter to the present kind of plan, each with its value."""
        proposal = self._planning.proposal
        request = proposal.request
        entries: list[Choice[Run]] = [
            Choice(_NUMBER_OF_EDITS, f"{proposal.choices.budget:,}", self._ask_for_budget)
        ]
        if isinstance(request, PlanRequest):
            goal = f"the most {goal_title(request.goal or NODES)}"
            entries.append(Choice("Goal", goal, self._ask_for_goal))
            entries.append(Choice("Method", request.method, partial(self._ask_for_method, request)))
        if proposal.inserts_edges:
            pairs = proposal.pair_sources[proposal.pair_source]
            entries.append(Choice("Pairs to join", pairs, self._ask_for_pairs))
        self._pane.app.ask(_PlanMenu(entries, self._use_typed_budget), lambda run: run())

    def _ask_for_budget(self) -> None:
        question = Question(_NUMBER_OF_EDITS, str(self._planning.choices.budget))
        self._pane.app.ask(
            Form("How many edits should the plan have?", [question], _parse_budget),
            lambda budget: self._planning.change(budget=budget),
        )

    def _use_typed_budget(self, text: str) -> None:
        try:
            self._planning.change(budget=_parse_budget(text))
        except InputError as error:
            self._pane.app.complain(str(error))

    def _ask_for_goal(self) -> None:
        choices = [Choice(name, meaning, name) for name, meaning in GOALS.items()]
        present = self._planning.choices.goal or NODES
        picker = Picker("What should the plan count?", choices, list(GOALS).index(present.name))
        self._pane.app.ask(picker, self._use_goal_named)

    def _use_goal_named(self, name: str) -> None:
        if name == "core":
            form = Form("The k-core to aim at", [Question("K")], _parse_core_goal)
            self._pane.app.ask(form, self._use_goal)
        else:
            self._use_goal(Goal(name))

    def _use_goal(self, goal: Goal) -> None:
        # A request spells the default goal as None.
        self._planning.change(goal=None if goal == NODES else goal)

    def _ask_for_method(self, request: PlanRequest) -> None:
        methods = methods_for(request.action)
        choices = [Choice(method.name, method.meaning, method.name) for method in methods]
        picker = Picker("Method", choices, start=methods.index(request.chosen_method))
        self._pane.app.ask(picker, lambda method: self._planning.change(method=method))

    def _ask_for_pairs(self) -> None:
        proposal = self._planning.proposal
        sources = proposal.pair_sources
        choices = [Choice(source, meaning, source) for source, meaning in sources.items()]
        start = list(sources).index(proposal.pair_source)
        picker = Picker("Which pairs may a new edge join?", choices, start)
        self._pane.app.ask(picker, self._use_pair_source)

    def _use_pair_source(self, source: str) -> None:
        if source == PAIRS_FROM_FILE:
            ask_existing_file(self._pane.app, "Pairs to insert from", self._load_pairs)
        else:
            self._planning.change(among=source, pairs=None)

    def _load_pairs(self, path: str) -> None:
        def use(pairs: Array) -> None:
            self.pairs_file = path
            self._planning.change(among=None, pairs=PairsRequest(pairs))

        self._pane.workspace.load(PairsRequest(path), use, self._pane.app.complain)


class _PlanMenu(Picker[Run]):
    """A menu that takes a typed number as the number of edits, the commonest thing to change."""

    def __init__(self, entries: Sequence[Choice[Run]], use_number: Callable[[str], None]) -> None:
        super().__init__("Type the number of edits, or choose what to change", entries)
        self._entries = entries
        self._use_number = use_number

    def on_input_changed(self, event: Input.Changed) -> None:
        """Offer the typed number. Textual then calls the picker's own handler, which lists it."""
        typed = event.value.strip()
        if typed.isdecimal():
            self._choices = [Choice(_NUMBER_OF_EDITS, typed, partial(self._use_number, typed))]
        else:
            self._choices = self._entries


def _parse_budget(text: str) -> int:
    budget = parse_whole("the number of edits", text)
    require_whole("the number of edits", budget, 1, _MOST_EDITS)
    return budget


def _parse_core_goal(k: str) -> Goal:
    return Goal.from_options(None, parse_whole("K", k)) or NODES
