"""Tests the lists of nodes to remove and to anchor."""

import pytest
from helpers import LESMIS, run_cli

import coretui

LEAVERS = ["Valjean", "Gavroche"]


@pytest.mark.parametrize(
    "text",
    [
        "Valjean\nGavroche",
        "\ufeff# They left.\r\n Valjean \r\n\r\nGavroche\r\nValjean\r\n",
        "rank;node\n1;Valjean\n2;Gavroche\n",
        '[{"node": "Valjean"}, {"node": "Gavroche"}]',
    ],
)
@pytest.mark.parametrize(
    ("flag", "single"), [("remove-list", "--remove-node"), ("anchor-list", "--anchor")]
)
def test_a_list_does_what_its_names_do_one_by_one(tmp_path, text, flag, single):
    path = tmp_path / "names.txt"
    path.write_bytes(text.encode())
    expected = run_cli("whatif", LESMIS, single, LEAVERS[0], single, LEAVERS[1])
    assert expected.rows
    assert run_cli("whatif", LESMIS, f"--{flag}", path) == expected
    table = coretui.analyze(LESMIS).whatif(**{flag.replace("-", "_"): path})
    assert table["node"] == [row["node"] for row in expected.rows]


def test_a_bad_list_is_refused_with_its_line(tmp_path):
    path = tmp_path / "names.txt"
    path.write_text("Valjean\nGavrosh\n")
    assert "line 2: no node is named" in run_cli("whatif", LESMIS, "--remove-list", path).err
    path.write_text("Valjean\n")
    both = run_cli("whatif", LESMIS, "--anchor-list", path, "--remove-list", path)
    assert "line 1: 'Valjean' is already removed" in both.err
    path.write_text("# Nobody yet.\n")
    assert "no names in it" in run_cli("whatif", LESMIS, "--anchor-list", path).err


@pytest.mark.parametrize("command", ["whatif", "report"])
@pytest.mark.parametrize("flag", ["--remove-list", "--anchor-list"])
def test_a_list_is_never_written_over(tmp_path, command, flag):
    path = tmp_path / "names.txt"
    path.write_text("Valjean\n")
    assert "this is an input" in run_cli(command, LESMIS, flag, path, "-o", path).err
    assert path.read_text() == "Valjean\n"
