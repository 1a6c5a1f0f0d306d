"""The What-if pane's dialogs, which ask for the parts of a plan or for an edit by hand."""

from collections.abc import Sequence

from coretui.analysis.critical import PlanRequest
from coretui.graph.simple import Graph
from coretui.runtime.checks import parse_whole
from coretui.tui.panes.whatif.proposal import Purpose
from coretui.tui.widgets.dialogs import Choice, Form, Picker, Question
from coretui.whatif.actions import ACTIONS, Action
from coretui.whatif.edits import Edit, EditList
from coretui.whatif.goals import GOALS, NODES, Goal
from coretui.whatif.methods import methods_for

PURPOSES: list[Choice[Purpose]] = [
    Choice("Remove edges", "Losing which ties lowers the most core numbers?", "remove"),
    Choice("Insert edges", "Which new ties would raise the most core numbers?", "insert"),
    Choice("Remove nodes", "Whose loss would lower the most core numbers?", "remove-node"),
    Choice("Anchor nodes", "Keeping whom would raise the most core numbers?", "anchor"),
    Choice("Make it sturdier", "Which new ties would best guard the core numbers?", "sturdier"),
    Choice("Make marked sturdier", "The same, for the marked nodes only", "sturdier-marked"),
]
"""The plan menu."""


def purpose_picker(present: Purpose) -> Picker[Purpose]:
    """Return a dialog that asks what to plan."""
    purposes = [choice.value for choice in PURPOSES]
    return Picker("Plan", PURPOSES, start=purposes.index(present))


def goal_picker() -> Picker[str]:
    """Return a dialog that asks for the name of a goal. The goal "core" needs a k as well."""
    return Picker("Goal", [Choice(name, meaning, name) for name, meaning in GOALS.items()])


def core_goal_form() -> Form[Goal]:
    """Return a dialog that asks which k-core a plan should aim at."""

    def parse(k: str) -> Goal:
        return Goal.from_options(None, parse_whole("K", k)) or NODES

    return Form("The k-core to aim at", [Question("K")], parse)


def method_picker(request: PlanRequest) -> Picker[str]:
    """Return a dialog that asks for the name of a method that suits the request's action."""
    methods = methods_for(request.action)
    choices = [Choice(method.name, method.meaning, method.name) for method in methods]
    return Picker("Method", choices, start=methods.index(request.chosen_method))


def budget_form(present: int) -> Form[int]:
    """Return a dialog that asks how many edits to plan."""

    def parse(text: str) -> int:
        budget = parse_whole("the budget", text)
        PlanRequest("remove", budget)  # Making a request raises if it cannot have this budget.
        return budget

    return Form("Budget", [Question("Edits", str(present))], parse)


def pair_source_picker(sources: dict[str, str]) -> Picker[str]:
    """Return a dialog that asks for one of these choices of pairs, given with their meanings."""
    choices = [Choice(source, meaning, source) for source, meaning in sources.items()]
    return Picker("Insert from", choices)


def edit_form(action: Action, graph: Graph, earlier_edits: Sequence[Edit]) -> Form[Edit]:
    """Return a dialog that asks for the node, or both ends of the edge, of one edit."""

    def parse(*names: str) -> Edit:
        nodes = [graph.typed_node(name) for name in names]
        # This raises if the edit is not possible after the earlier ones.
        EditList(graph, earlier_edits).add(action, *nodes)
        return Edit(action, *nodes)

    kind = ACTIONS[action]
    if kind.thing == "edge":
        heading = f"{kind.verb.title()} an edge"
        labels = ["One end", "Other end"]
    else:
        heading = f"{kind.verb.title()} a node"
        labels = ["Name"]
    questions = [Question(label, complete=graph.names.complete) for label in labels]
    return Form(heading, questions, parse)
