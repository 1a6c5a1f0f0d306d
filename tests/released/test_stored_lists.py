"""Files as released versions wrote them. Users keep these: add examples, never change one."""

import pytest
from helpers import run_cli

import coretui

GRAPH = 'source,target\n=a,b\n=a,m\nb,m\n"c, Jr.",d\n"c, Jr.",m\nd,m\n'
EDITS = {
    "csv": """\
step,action,source,target,changed,changed_pct
1,remove,'=a,b,2,40.0
2,remove,'=a,m,2,40.0
3,insert,b,"c, Jr.",1,20.0
""",
    "raw-names": """\
step,action,source,target,changed,changed_pct
1,remove,=a,b,2,40.0
2,remove,=a,m,2,40.0
3,insert,b,"c, Jr.",1,20.0
""",
    "json": """\
[
{"step": 1, "action": "remove", "source": "=a", "target": "b", "changed": 2, "changed_pct": 40.0},
{"step": 2, "action": "remove", "source": "=a", "target": "m", "changed": 2, "changed_pct": 40.0},
{"step": 3, "action": "insert", "source": "b", "target": "c, Jr.", "changed": 1,
 "changed_pct": 20.0}
]
""",
}
SAVED_GRAPH = """\
source,target
b,"c, Jr."
b,m
"c, Jr.",d
"c, Jr.",m
d,m
'=a,'=a
"""


@pytest.mark.parametrize("text", EDITS.values(), ids=EDITS)
def test_an_edits_file_still_loads(tmp_path, text):
    graph, edits, saved = (tmp_path / name for name in ("graph.csv", "edits", "saved.csv"))
    graph.write_text(GRAPH)
    edits.write_text(text)
    outcome = run_cli("whatif", graph, "--edits", edits, "--save-graph", saved)
    assert outcome.out.split() == ["node,core_before,core_after", "'=a,2,0"]
    assert saved.read_text() == SAVED_GRAPH


def test_a_saved_graph_still_loads(tmp_path):
    (tmp_path / "saved.csv").write_text(SAVED_GRAPH)
    degrees = {row["node"]: row["degree"] for row in coretui.analyze(tmp_path / "saved.csv").rank()}
    assert degrees == {"=a": 0, "b": 2, "c, Jr.": 3, "d": 2, "m": 3}
