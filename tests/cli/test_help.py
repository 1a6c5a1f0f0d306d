"""What --help says."""

import re
import shlex
from pathlib import Path

import pytest
from helpers import LESMIS, run_cli

from coretui.analysis.columns import COLUMNS
from coretui.cli.commands import COMMANDS, build_app, example_of


def help_of(*command):
    return " ".join(run_cli(*command, "--help").out.replace("│", " ").split())


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_an_example_that_runs(command, tmp_path, monkeypatch):
    assert f"Example: {example_of(command)}" in help_of(command)
    assert "<bool>" not in help_of(command) + help_of()
    if command not in ("open", "compile"):
        monkeypatch.chdir(tmp_path)
        graph = LESMIS.read_text().replace("Myriel", "Ann").replace("Javert", "Bob")
        Path("graph.txt").write_text(graph.replace("Napoleon", "Cy"))
        outcome = run_cli(*shlex.split(example_of(command))[1:])
        assert outcome.status == 0, outcome.err


def test_the_values_on_offer_are_listed():
    assert all(column.name in help_of("rank") for column in COLUMNS)
    assert "is_od_star" in help_of("critical") and "kshell" in help_of("spread")


def test_the_list_of_commands_has_each_summary():
    listing = help_of()
    for command in build_app().registered_commands:
        summary = command.callback.__doc__.splitlines()[0]
        assert f"{command.name} {summary}" in listing


def test_each_command_is_listed_under_its_question():
    listed = {}
    for panel in run_cli("--help").out.split("╭─ ")[1:]:
        heading = panel.partition(" ─")[0]
        listed |= dict.fromkeys(re.findall(r"^│ ([a-z]+) ", panel, re.MULTILINE), heading)
    assert listed == {name: entry.heading.value for name, entry in COMMANDS.items()}


@pytest.mark.parametrize(("typed", "offer"), [("ra", "rank"), ("rank g --to gr", "graphml")])
def test_the_shell_completes_commands_and_their_values(typed, offer, monkeypatch):
    monkeypatch.setenv("_CORETUI_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", f"coretui {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    assert run_cli().out.split() == [offer]
