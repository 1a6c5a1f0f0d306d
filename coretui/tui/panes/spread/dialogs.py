"""The Spread pane's menu, and the dialogs to which its rows lead."""

from dataclasses import replace

from coretui.analysis.lists import SeedSets
from coretui.analysis.spread import Spread, SpreadRequest
from coretui.graph.simple import Graph
from coretui.runtime.checks import parse_number, parse_whole
from coretui.runtime.errors import OptionError, quote
from coretui.spread.methods import METHODS
from coretui.spread.scenarios import SCENARIOS, ScenarioName
from coretui.spread.sir import Epidemic, default_beta
from coretui.tui.widgets.checklist import Checklist
from coretui.tui.widgets.dialogs import Choice, Form, Picker, Question

MENU = [
    Choice("Methods", "choose the ways of picking seeds to compare", "choose_methods"),
    Choice("Marked seeds", "start the outbreak from the marked nodes", "use_marked"),
    Choice("Seeds from a file", "start it from a list of names", "load_seeds"),
    Choice("Epidemic", "set the seed count, beta, mu, steps and runs", "set_epidemic"),
    *(
        Choice(f"Scenario {each.name}", each.meaning, f"use_scenario('{each.name}')")
        for each in SCENARIOS.values()
    ),
    Choice("Differences", "choose the curve to measure the others from", "choose_baseline"),
]
"""All that can be chosen in the pane. Each row's value is one of the pane's actions."""


def menu_picker() -> Picker[str]:
    """Return the pane's menu, which answers with an action."""
    return Picker("What do you want to change?", MENU)


def baseline_picker(spread: Spread) -> Picker[str]:
    """Return a list of the curves, which answers with the name of one."""
    names = [spread.average_name, *spread.seeds]
    return Picker("Show differences from", [Choice(name, "", name) for name in names])


def settings_form(request: SpreadRequest, graph: Graph) -> Form[SpreadRequest]:
    """Return a form that asks for the scenario, the seeds and the rates, and gives a new request.

    What is left empty follows the scenario and the graph. If the user has seeds of their own,
    those fix the number, and it is not asked for.
    """
    questions = [Question("Scenario", request.scenario)]
    if request.seeds:
        about_seeds = "Each method gets as many seeds as you chose."
    else:
        about_seeds = "Seeds are a count or a share, such as 50 or 5%."
        questions.append(Question("Seeds", _spell_seeds(request)))
    questions += _epidemic_questions(request.epidemic)

    def parse(scenario: str, *answers: str) -> SpreadRequest:
        if request.seeds:
            fraction = count = None
            epidemic = _parse_epidemic(*answers)
        else:
            fraction, count = _parse_seeds(answers[0])
            epidemic = _parse_epidemic(*answers[1:])
        changed = replace(
            request,
            scenario=_parse_scenario(scenario),
            fraction=fraction,
            count=count,
            epidemic=epidemic,
        )
        changed.setup(graph, {})  # This raises if the graph has too few nodes for the seeds.
        return changed

    hint = [f"{each.name}: {each.meaning}." for each in SCENARIOS.values()]
    hint.append(f"Empty fields follow the scenario. An empty beta is {default_beta(graph):g}.")
    hint.append(about_seeds)
    return Form("The epidemic", questions, parse, "\n".join(hint))


def _spell_seeds(request: SpreadRequest) -> str:
    if request.fraction is not None:
        return f"{100 * request.fraction:g}%"
    if request.count is not None:
        return str(request.count)
    return ""


def _epidemic_questions(epidemic: Epidemic) -> list[Question]:
    return [
        Question("Beta, to infect", "" if epidemic.beta is None else f"{epidemic.beta:g}"),
        Question("Mu, to recover", "" if epidemic.mu is None else f"{epidemic.mu:g}"),
        Question("Steps", str(epidemic.steps)),
        Question("Runs", str(epidemic.runs)),
    ]


def _parse_scenario(text: str) -> ScenarioName:
    """Return the one scenario whose name starts with the text."""
    typed = text.strip().lower()
    matches = [each.name for each in SCENARIOS.values() if each.name.startswith(typed)]
    if len(matches) != 1:
        raise OptionError(f"the scenario is {' or '.join(SCENARIOS)}, not {quote(text)}")
    return matches[0]


def _parse_epidemic(beta: str, mu: str, steps: str, runs: str) -> Epidemic:
    return Epidemic(
        beta=parse_number("beta", beta) if beta.strip() else None,
        mu=parse_number("mu", mu) if mu.strip() else None,
        steps=parse_whole("steps", steps),
        runs=parse_whole("runs", runs),
    )


def _parse_seeds(text: str) -> tuple[float | None, int | None]:
    """Return (fraction, None) for a text such as 5% or 0.05, and (None, count) for one like 5."""
    if not text.strip():
        return None, None
    if "%" in text or "." in text:
        return parse_number("the fraction of seeds", text), None
    return None, parse_whole("the count of seeds", text)


def methods_checklist(request: SpreadRequest, own_seeds: SeedSets) -> Checklist[str]:
    """Return a checklist of the methods, and of the user's own sets of seeds.

    It answers with the names of the ticked methods, and the `own_seeds_key` of the ticked sets.
    """
    methods = [Choice(method.name, method.meaning, method.name) for method in METHODS]
    own_sets = [Choice(name, "Your own seeds.", own_seeds_key(name)) for name in own_seeds]
    ticked = [method.name for method in request.chosen_methods]
    ticked += [choice.value for choice in own_sets]
    return Checklist("Methods to compare", [*methods, *own_sets], ticked)


def own_seeds_key(name: str) -> str:
    """Return the checklist's value for a set of the user's, which may be named like a method."""
    return f"own {name}"
