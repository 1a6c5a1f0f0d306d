"""An option without effect gets a warning, and an option with an effect never does."""

import re

import pytest
from helpers import SAMPLES, run_cli

from coretui.cli.session import CommandSession

MESSAGES = SAMPLES / "messages.csv"
VALUES = {
    "--weight": ["words"],
    "--trials": ["2"],
    "--candidates": ["2"],
    "--seed": ["5"],
    "--raw-names": [],
    "--ascii": [],
    "--by": ["degree"],
    "--ascending": [],
    "--with": ["knockout"],
    "--top": ["2"],
    "--view": ["rings"],
    "--where": ["core>3"],
}
SAMPLING = "--trials --candidates --seed"
# A command, whether it is on a terminal, its idle flags, and the flags that it uses.
CASES = [
    ("info", False, "--weight", ""),
    ("rank", False, "--weight --ascii", f"{SAMPLING} --raw-names --by --with --top --where"),
    ("rank", True, "--raw-names", "--ascii --top"),
    ("rank --json", False, "--raw-names", "--ascending"),
    ("rank --trials exact", False, "--seed", "--candidates"),
    ("rank --where s_core>0 --weight words", False, "", ""),
    ("rank --to gexf", False, "--raw-names --ascii", "--weight --top --with --by --seed"),
    ("rank --plot core", False, f"{SAMPLING} --by --ascending --with", "--where --top"),
    ("rank --plot is_od", True, "--top", f"{SAMPLING} --ascii"),
    ("groups --by core", False, f"{SAMPLING} --weight", "--top"),
    ("deps", False, SAMPLING, "--top"),
    ("deps --kind insertion", False, "--weight", SAMPLING),
    ("deps --to graphml", False, "--weight", f"{SAMPLING} --top"),
    ("map", False, "--seed --view --ascii", "--top"),
    ("map", True, "--seed", "--ascii"),
    ("map", True, "", "--view --seed"),
    ("map --to gexf", False, "--top", "--seed"),
    ("node 214", False, "--with --raw-names", f"{SAMPLING} --top"),
    ("node 214 --to csv", False, "", "--with --top --raw-names"),
    ("node 214 --to gexf", False, "--with --top", SAMPLING),
    ("spread --method degree --runs 2", False, "--weight --trials --ascii", "--seed"),
    ("spread --method is_od --runs 2", False, "", SAMPLING),
    ("critical --remove 2 --method random", False, "--trials --weight", "--seed"),
    ("stability --runs 2", False, "--weight --ascii", "--seed"),
    ("stability --runs 2 --curve", True, "", "--seed --ascii"),
    ("chance --runs 2", False, "--weight --ascii", "--seed"),
    ("compare --split date --every month", False, "--weight", "--seed"),
    ("report", False, "--top --weight", "--where"),
]


def warned_of(outcome):
    assert outcome.status == 0, outcome.err
    return set(re.findall(r"warning: (\S+) has no effect", outcome.err))


def with_values(flags):
    return [word for flag in flags.split() for word in (flag, *VALUES[flag])]


@pytest.mark.parametrize(("command", "is_on_terminal", "idle", "used"), CASES)
def test_just_the_idle_flags_are_named_and_they_change_nothing(
    command, is_on_terminal, idle, used, monkeypatch
):
    monkeypatch.setattr(CommandSession, "is_for_people", is_on_terminal)
    name, *rest = command.split()
    plain = run_cli(name, MESSAGES, *rest, *with_values(used))
    assert warned_of(plain) == set()
    with_idle = run_cli(name, MESSAGES, *rest, *with_values(used), *with_values(idle))
    assert warned_of(with_idle) == set(idle.split())
    assert with_idle.out == plain.out


def test_an_option_for_a_second_file_is_used(tmp_path):
    flags = "--json", "--raw-names", "--save-graph", tmp_path / "edited.csv"
    assert warned_of(run_cli("whatif", MESSAGES, *flags)) == set()


def test_the_options_for_tables_are_idle_only_if_no_input_is_a_table(tmp_path):
    path = tmp_path / "g.gexf"
    run_cli("rank", MESSAGES, "--to", "gexf", "-o", path)
    flags = "--delimiter", "comma", "--columns", "2,3", "--header"
    outcome = run_cli("rank", path, *flags)
    assert warned_of(outcome) == {"--delimiter", "--columns", "--header"}
    assert outcome.out == run_cli("rank", path).out
    assert warned_of(run_cli("rank", MESSAGES, *flags)) == set()
    assert warned_of(run_cli("compare", path, MESSAGES, *flags)) == set()


def test_a_command_that_fails_gives_only_its_error():
    outcome = run_cli("groups", MESSAGES, "--by", "nothing", "--seed", 3)
    assert outcome.status == 2
    assert "no effect" not in outcome.err
