"""Options are declared once, and every front end agrees on them."""

import inspect
import shlex
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import typer.main
from helpers import LESMIS, run_cli

import coretui
from coretui.analysis.collapse import CollapseRequest
from coretui.analysis.command import spell_command
from coretui.analysis.core_map import MapRequest
from coretui.analysis.critical import PlanRequest
from coretui.analysis.deps import DepsRequest
from coretui.analysis.groups import GroupsRequest
from coretui.analysis.harden import AgainstRandomRequest, HardenRequest
from coretui.analysis.info import InfoRequest
from coretui.analysis.method_comparison import MethodComparisonRequest
from coretui.analysis.node import NodeRequest
from coretui.analysis.plots import PlotRequest
from coretui.analysis.rank import RankRequest
from coretui.analysis.settings import Settings
from coretui.analysis.spread import SpreadRequest
from coretui.analysis.stability import ResilienceRequest, StabilityRequest
from coretui.analysis.whatif import WhatIfRequest
from coretui.cli.commands import build_app
from coretui.cli.session import CommandSession
from coretui.measures.noise_level import Noise
from coretui.readers.options import ReadOptions
from coretui.runtime.errors import InputError
from coretui.runtime.mentions import mention, with_flags
from coretui.runtime.options import declared_fields
from coretui.spread.sir import Epidemic
from coretui.whatif.goals import Goal

REQUESTS = [
    InfoRequest(),
    RankRequest("degree", True, "core>=3 and rs_od>0", more=("onion", "knockout")),
    PlotRequest(("core", "1/rs_id"), "degree>1"),
    GroupsRequest("core"),
    MapRequest("rings", 2),
    NodeRequest("Javert"),
    DepsRequest("insertion"),
    PlanRequest("remove-node", 2, "degree", goal=Goal("core", 5)),
    PlanRequest("insert", 2, "core", among="any", goal=Goal("levels")),
    MethodComparisonRequest(PlanRequest("remove", 2)),
    WhatIfRequest(named=(("anchor", "Myriel"), ("remove", "Babet", "Gavroche"))),
    SpreadRequest(("degree", "kshell"), fraction=0.1, epidemic=Epidemic(0.2, 0.5, 3, 4)),
    SpreadRequest(("degree",), epidemic=Epidemic(mu=0.01), scenario="few-seeds"),
    HardenRequest(3, "any", where="core>=2"),
    AgainstRandomRequest(HardenRequest(2)),
    CollapseRequest(("Javert", "Myriel")),
    StabilityRequest(Noise(0.1, 0.02, 5)),
    ResilienceRequest(Noise(0.2, runs=2)),
]


@pytest.mark.parametrize("request_", REQUESTS, ids=lambda request: type(request).__name__)
def test_the_command_that_a_request_spells_asks_that_request(request_, monkeypatch):
    asked = []
    ask = CommandSession.ask

    def note_and_ask(session, request):
        asked.append((request, session.analysis.settings.seed))
        return ask(session, request)

    monkeypatch.setattr(CommandSession, "ask", note_and_ask)
    graph = coretui.read(LESMIS)
    command = request_.command(graph)
    line = spell_command(command, str(LESMIS), ReadOptions(header=False), graph, Settings(seed=7))
    outcome = run_cli(*shlex.split(line)[1:])
    assert outcome.status == 0, outcome.err
    assert (request_, 7 if command.settings else 0) in asked


# These say how a command prints, or are Python's through `analyze` and `Table.save`.
_NOT_KEYWORDS = {
    *("graph", "output", "json", "as_json", "to", "raw_names", "top", "ascii_only", "threads"),
    *(each.name for each in (*declared_fields(ReadOptions), *declared_fields(Settings))),
}
_SPELLED_OTHERWISE = {"more": "with_", "names": "nodes", "plot": "x", "marks": "mark"}
_OWN_METHODS = {"curve": "resilience", "edits": "after"}
_MORE_METHODS = {"rank": ["plot"]}


def test_every_flag_of_a_question_has_its_keyword_in_python():
    for name, command in typer.main.get_command(build_app()).commands.items():
        if name in ("open", "compile"):
            continue
        methods = [getattr(coretui.Result, each) for each in (name, *_MORE_METHODS.get(name, ()))]
        keywords = {each for method in methods for each in inspect.signature(method).parameters}
        if "edits" in keywords:  # Its rows can hold any edit.
            keywords |= {"remove", "insert", "remove_node", "anchor"}
        flags = {_SPELLED_OTHERWISE.get(each.name, each.name) for each in command.params}
        assert flags - _NOT_KEYWORDS - set(_OWN_METHODS) <= keywords, name


@pytest.mark.parametrize("function", [coretui.read, coretui.analyze])
def test_every_reading_option_is_a_keyword_with_the_same_default(function):
    parameters = inspect.signature(function).parameters
    for declared in declared_fields(ReadOptions):
        assert parameters[declared.name].default == declared.default


@pytest.mark.parametrize("method", ["stability", "resilience"])
def test_python_draws_the_same_resilience_figure_as_the_command(method, tmp_path):
    curve = ["--curve"] if method == "resilience" else []
    run_cli("stability", LESMIS, "--runs", "20", *curve, "--figure", tmp_path / "command.svg")
    getattr(coretui.analyze(LESMIS), method)(runs=20, figure=tmp_path / "python.svg")
    assert (tmp_path / "python.svg").read_bytes() == (tmp_path / "command.svg").read_bytes()


@pytest.mark.parametrize(
    ("option", "value"),
    [
        *(("header", value) for value in ("no", "False", 0, 1, [])),
        ("bipartite", "false"),
        ("mutual", "no"),
        ("mutual", 2),
        ("component", True),
    ],
)
def test_a_switch_takes_no_text_and_the_message_names_the_keyword(option, value):
    with pytest.raises(InputError, match=f"`{option}` is") as raised:
        coretui.read(LESMIS, **{option: value})
    assert raised.value.options == (option,)


@pytest.mark.parametrize("yes", [True, 1, np.True_])
def test_a_switch_takes_numpys_bools_and_one(yes):
    assert coretui.read(LESMIS, bipartite=yes).names[0].startswith("L")


_VALID_CALLS = {
    "plot": {"x": "core"},
    "groups": {"by": "core"},
    "annotate": {"network": nx.Graph([("Javert", "Myriel")])},
    "node": {"name": "Javert"},
    "deps": {"kind": "insertion"},
    "harden": {"insert": 1},
    "critical": {"insert": 1, "method": "degree"},
}


def _parameters():
    functions = {"read": coretui.read, "analyze": coretui.analyze}
    for owner in (coretui.Result, coretui.Table):
        for name, member in vars(owner).items():
            if inspect.isfunction(member) and not name.startswith("_"):
                functions[f"{owner.__name__}.{name}"] = member
    for name, function in functions.items():
        for parameter in inspect.signature(function).parameters.values():
            is_named = parameter.kind != parameter.VAR_POSITIONAL
            # A table's `column` raises a KeyError, as a mapping does.
            if parameter.name != "self" and is_named and name != "Table.column":
                yield name, parameter.name


@pytest.mark.parametrize(("function", "parameter"), list(_parameters()))
def test_an_argument_of_the_wrong_type_gets_an_input_error(
    function, parameter, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    owner, _, name = function.rpartition(".")
    result = coretui.analyze(LESMIS)
    if owner == "Result":
        call = getattr(result, name)
        valid = _VALID_CALLS.get(name, {})
    elif owner == "Table":
        call, valid = getattr(result.groups("core"), name), {"path": "table.csv"}
    else:
        call = getattr(coretui, name)
        valid = {"path" if name == "read" else "source": LESMIS}
    for wrong in (object(), 2.5j, [object()]):
        with pytest.raises(InputError):
            call(**{**valid, parameter: wrong})
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize(
    ("message", "on_the_command_line"),
    [
        (f"use {mention('edges_where')}", "use --edges-where"),
        (f"use {mention('header', False)}", "use --no-header"),
        (f"use {mention('mutual', True)}", "use --mutual"),
        (f"use {mention('columns', 'a b,c')}", "use --columns 'a b,c'"),
        (
            f"the file's cell 'a `b`' needs {mention('top', 3)}",
            "the file's cell 'a `b`' needs --top 3",
        ),
    ],
)
def test_mentions_become_flags_and_the_users_text_stays(message, on_the_command_line):
    assert with_flags(message) == on_the_command_line
