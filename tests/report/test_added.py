"""A report takes further questions by their commands, and never answers one of them twice."""

import pytest
from helpers import KARATE, run_cli
from report_page import parse, read_page

import coretui
from coretui.analysis.added import parse_added, spell_added

ADDED = [
    "critical --remove 3 --goal levels",
    "groups --by core",
    "chance --runs 7",
    "spread --method degree --count 2 --mu 0.5 --runs 3",
]


@pytest.mark.parametrize(
    "text",
    [*ADDED, "critical --insert 2 --among any", "harden --insert 2 --where 'core>1' --marked"],
)
def test_a_question_is_spelled_as_it_is_read(text):
    assert spell_added(parse_added(text), coretui.read(KARATE)) == text


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "takes one of"),
        ("rank --by core", "takes one of"),
        ("critical", "give a budget"),
        ("critical graph.txt --anchor 2", "graph.txt"),
        ("critical --anchor two", "whole number"),
        ("critical --anchor 2 --compare", "with a value"),
        ("critical --anchor 2 --seed 1", "--seed"),
        ("harden --insert 2 --edits e.csv", "report itself"),
        ("harden --insert 2 --marked", "--mark"),
        ("groups", "needs --by"),
        ("groups --by 'a", "quote"),
    ],
)
def test_a_bad_question_is_refused(text, complaint, tmp_path):
    outcome = run_cli("report", KARATE, "--add", text, "-o", tmp_path / "report.html")
    assert outcome.status != 0
    assert complaint in " ".join(outcome.err.replace("│", " ").split())


def test_the_command_and_python_show_the_same_answers(tmp_path):
    flags = [word for text in ADDED for word in ("--add", text)]
    outcome = run_cli("report", KARATE, *flags, "--search", "3", "-o", tmp_path / "report.html")
    assert "warning" not in outcome.err
    page = read_page(tmp_path / "report.html")
    result = coretui.analyze(KARATE)
    from_python = parse(result.report(add=ADDED, search="3"))
    texts = [[section.text for section in each.all("section")[:-1]] for each in (page, from_python)]
    assert texts[0] == texts[1]

    plan = result.critical(remove=3, goal="levels")
    ends = [row[end] for row in plan for end in ("source", "target")]
    assert page.card("The plan, in order").names == ends
    assert [title.text for title in page.section("critical").all("h3")] == ["Critical nodes"]
    assert len(page.section("groups").rows) == 4
    assert "7 shuffled copies" in page.section("findings").text
    assert "The outbreak that the sender set up" in page.section("spread").text
    assert "paper's case" not in page.section("spread").text


def test_anchors_among_applied_edits_count_in_their_own_section():
    edits = [{"action": "anchor", "source": "11"}, {"action": "remove-node", "source": "33"}]
    page = parse(coretui.analyze(KARATE).report(edits=edits, apply=True, budget=0, chance=False))
    assert page.card("The edits, in order").names == ["11", "33"]
    assert "after 1 edit," in page.all("header")[0].text
    assert "anchored, raise" not in page.text
