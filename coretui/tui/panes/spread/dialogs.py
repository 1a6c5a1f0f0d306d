"""The Spread pane's questions."""

from collections.abc import Sequence
from dataclasses import replace

from coretui.analysis.lists import SeedSets
from coretui.analysis.spread import DEFAULT_FRACTION, SpreadRequest
from coretui.graph.simple import Graph
from coretui.runtime.checks import parse_number, parse_whole
from coretui.spread.methods import METHODS
from coretui.spread.sir import Epidemic, default_beta
from coretui.tui.widgets.checklist import Checklist
from coretui.tui.widgets.dialogs import Choice, Form, Question


def settings_form(request: SpreadRequest, graph: Graph) -> Form[SpreadRequest]:
    epidemic = request.epidemic
    share = f"{100 * (request.fraction or DEFAULT_FRACTION):g}%"
    questions = [
        *([] if request.seeds else [Question("Seeds", str(request.count or share))]),
        Question("Beta, to infect", "" if epidemic.beta is None else f"{epidemic.beta:g}"),
        Question("Mu, to recover", f"{epidemic.mu:g}"),
        Question("Steps", str(epidemic.steps)),
        Question("Runs", str(epidemic.runs)),
    ]

    def parse(*answers: str) -> SpreadRequest:
        seeds, beta, mu, steps, runs = ("", *answers)[-5:]
        is_share = "%" in seeds or "." in seeds
        changed = replace(
            request,
            fraction=parse_number("the fraction of seeds", seeds) if is_share else None,
            count=None if is_share or request.seeds else parse_whole("the count of seeds", seeds),
            epidemic=Epidemic(
                parse_number("beta", beta) if beta.strip() else None,
                parse_number("mu", mu),
                parse_whole("steps", steps),
                parse_whole("runs", runs),
            ),
        )
        changed.setup(graph, {})
        return changed

    seeds = (
        "Each method gets as many seeds as you chose"
        if request.seeds
        else "Seeds are a count or a share"
    )
    hint = f"{seeds}. An empty beta means {default_beta(graph):g}."
    return Form("The outbreak", questions, parse, hint)


def methods_checklist(request: SpreadRequest, own: SeedSets) -> Checklist[str]:
    choices: Sequence[Choice[str]] = [
        *(Choice(method.name, method.meaning, method.name) for method in METHODS),
        *(Choice(name, "Your own seeds.", f"own {name}") for name in own),
    ]
    ticked = [
        *(method.name for method in request.chosen_methods),
        *(f"own {name}" for name in own),
    ]
    return Checklist("Methods to compare", choices, ticked)
