"""The facts of a reading, which spell options as their reader would type them."""

from dataclasses import replace
from types import SimpleNamespace

import coretui
from coretui.graph.notes import Note
from coretui.report.findings import reading_finding
from coretui.report.info import info_facts, info_facts_with_flags, reading_facts, reading_notice


def test_python_gets_keywords_and_terminals_and_pages_get_flags(tmp_path):
    path = tmp_path / "graph.txt"
    path.write_text("1 2\n2 3\n")
    graph = coretui.read(path)
    graph.origin = replace(
        graph.origin, typed_notes=(Note("see `weight`"),), warnings=("try `header=False`",)
    )
    info = SimpleNamespace(
        graph=graph, shells={1: 3}, coronas=1, components=SimpleNamespace(total=1)
    )
    for_python = info_facts(info)
    assert for_python["notes"] + for_python["warnings"] == ["see `weight`", "try `header=False`"]
    for_command = info_facts_with_flags(info)
    assert for_command["notes"] + for_command["warnings"] == ["see --weight", "try --no-header"]
    assert reading_facts(graph)[-2:] == [
        ("simplified", "see --weight"),
        ("warning", "try --no-header"),
    ]
    assert reading_notice(graph).endswith("see --weight")
    assert reading_finding(graph).text == "The reading may be off: try --no-header."
