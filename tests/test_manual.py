"""The examples in the README and the manual run, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest
from helpers import LESMIS, SAMPLES, run_cli

import coretui
from coretui.cli.commands import COMMANDS, Heading

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def headless_commands(code):
    for line in code.replace("\\\n", " ").splitlines():
        words = shlex.split(line.removeprefix("$ "), comments=True) if "coretui " in line else []
        if words[:1] == ["coretui"] and words[1] in COMMANDS and words[1] != "open":
            yield words[1:]


def examples(page):
    return [
        (language, code)
        for language, code in BLOCK.findall(page.read_text(encoding="utf-8"))
        if language == "python" or (language in ("sh", "console") and any(headless_commands(code)))
    ]


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(SAMPLES, "sample_graphs")
    graph = LESMIS.read_text().replace("Myriel", "Ann").replace("Javert", "Bob")
    Path("graph.txt").write_text(graph.replace("Napoleon", "Cy"))
    Path("later.txt").write_text(graph)
    Path("mine.txt").write_text("Ann\nBob\n")
    Path("leavers.txt").write_text("Valjean\nCosette\n")
    Path("staff.txt").write_text("Ann\nBob\n")
    edges = pd.DataFrame({"source": [*"ab"], "target": [*"bc"]})
    edges.to_excel("survey.xlsx", sheet_name="Wave 2", index=False)
    Path("output/edges.parquet").mkdir(parents=True)
    edges.to_parquet("output/edges.parquet/part-00000.parquet")
    for language, code in examples(page):
        if language == "python":
            exec(code, {"coretui": coretui})
            continue
        outcomes = [(words, run_cli(*words)) for words in headless_commands(code)]
        assert [(words, outcome.err) for words, outcome in outcomes if outcome.status] == []
        if language == "console":
            lines = code.replace("\\\n", " ").splitlines()
            shown = [line for line in lines if not line.startswith(("$ ", "coretui: "))]
            assert "".join(outcome.out for _, outcome in outcomes).splitlines() == shown


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    links = {
        page: {
            (page.parent / link).resolve()
            for link in re.findall(
                r"\]\(([\w./-]+)(?:#[\w-]*)?\)", page.read_text(encoding="utf-8")
            )
        }
        for page in PAGES
    }
    assert [target for targets in links.values() for target in targets if not target.exists()] == []
    assert {page.resolve() for page in PAGES[1:]} <= links[PAGES[0]]


def anchors_of(page):
    """Return the anchors that GitHub makes of a page's headings."""
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    headings = re.findall(r"^#+ (.+)", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links_to_sections_lead_to_headings():
    broken = []
    for page in [*PAGES, ROOT / "CONTRIBUTING.md"]:
        text = page.read_text(encoding="utf-8")
        for path, anchor in re.findall(r"\]\(([\w./-]*)#([\w-]+)\)", text):
            target = page.parent / (path or page.name)
            if anchor not in anchors_of(target):
                broken.append((page.name, path, anchor))
    assert broken == []


def test_the_readme_asks_the_questions_of_the_help_with_the_same_commands():
    readme = PAGES[0].read_text(encoding="utf-8")
    asked = {}
    for question, code in re.findall(r"^# (.+\?)\n((?:coretui .+\n)+)", readme, re.MULTILINE):
        asked |= {line.split()[1]: question for line in code.splitlines()}
    assert asked == {
        name: entry.heading.value
        for name, entry in COMMANDS.items()
        if entry.heading is not Heading.SET_UP
    }
