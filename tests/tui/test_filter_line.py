"""One line holds the edge filter and the node filter, in every pane."""

import json
import threading

import pytest
from app_driver import app_test, open_app

from coretui.readers.options import ReadOptions
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.tui.state.filters import FilterNames, Filters
from coretui.tui.state.launch import Launch
from coretui.tui.state.storage import state_folder

# The edges have a `cost`, and that is also a measure of the nodes.
EDGES = """\
source,target,score,day,cost,sent by
a,b,0.95,2020-01-05,1,x
b,c,0.92,2020-01-06,1,x
c,a,0.91,2020-01-07,2,y
c,d,0.75,2020-02-05,2,y
d,e,0.71,2020-02-06,3,y
e,f,0.10,2020-02-07,3,y
"""


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "g.csv"
    path.write_text(EDGES)
    return path


@pytest.fixture
def names(path):
    return FilterNames(Launch(str(path)).load(Job()))


async def set_filter(ui, line):
    await ui.press("f")
    await ui.answer(line)


@pytest.mark.parametrize(
    ("line", "edges", "nodes"),
    [
        ("", "", ""),
        ("core>1 and score>=0,9, degree<3", "score>=0,9", "core>1 degree<3"),
        ("(score>1 or day<2020-02) core=2", "score>1 or day<2020-02", "core=2"),
        ("edge.cost>1 node.cost<2 abs(SCORE)>0", "cost>1 abs(SCORE)>0", "cost<2"),
        ("'sent by'='1' (node=a | (node=b core>1))", '"sent by"="1"', "node=a or node=b core>1"),
        ("col3>0 records>1 (col4=1 or col4=2)", "col3>0 records>1 (col4=1 or col4=2)", ""),
    ],
)
def test_each_condition_goes_where_its_name_belongs(names, line, edges, nodes):
    filters = names.split(line, Filters())
    assert filters == (edges, nodes)
    assert names.split(names.join(filters), Filters()) == filters


def test_another_spelling_of_the_present_filter_is_no_change(names):
    present = Filters("score > 1 and score < 2", "core == 2")
    assert names.split(names.join(present), present) == present


@pytest.mark.parametrize(
    ("line", "explanation"),
    [
        ("cost>1", "write edge.cost or node.cost"),
        ("score>1 or core>1", "'or' cannot join"),
        ("scroe>1", "did you mean score?"),
        ("core strength>1", "did you mean core_strength?"),
        ("score>", "expected a value"),
    ],
)
def test_a_bad_line_is_explained(names, line, explanation):
    with pytest.raises(InputError) as error:
        names.split(line, Filters())
    assert explanation in str(error.value)


@pytest.mark.parametrize(
    ("typed", "completed"),
    [
        ("core>1 sc", "core>1 score"),
        ("(weak", "(weak_edges"),
        ("sent", '"sent by"'),
        ("cost", "edge.cost"),
        ("core", None),
        ("node=sc", None),
    ],
)
def test_names_are_completed_and_values_are_not(names, typed, completed):
    assert names.complete(typed) == completed


@app_test
async def test_a_filter_replaces_the_one_before_and_can_be_undone(path):
    async with open_app(path) as ui:
        assert "no filter" in ui.status
        await ui.press("5")
        await set_filter(ui, "score>=0.9 core>1")
        assert "edges: score>=0.9 · list of nodes only: core>1" in ui.lines[-3]
        assert "3 edges" in ui.status and ui.app.current == "overview"
        await ui.press("f")
        assert ui.app.focused.value == "score>=0.9 core>1"
        await ui.answer("score>=0.7")
        assert "5 edges" in ui.status and ui.app.workspace.view.where == ""
        await ui.press("1")
        for period in ("day<2020-02", "day>=2020-02"):
            await set_filter(ui, f"{period} degree>0")
            assert "3 edges" in ui.status and period in ui.lines[-3]
        await ui.press("escape")
        assert "6 edges" in ui.status and "no filter" in ui.status
        await ui.press("u", "u", "u")
        assert "5 edges" in ui.status
        await ui.press("U")
        assert "day<2020-02" in ui.lines[-3]
        await set_filter(ui, "")
        assert "6 edges" in ui.status


@app_test
async def test_a_bad_or_cancelled_filter_changes_nothing(path):
    async with open_app(path, options=ReadOptions(edges_where="score>0.5")) as ui:
        await ui.press("f")
        await ui.answer("cost>1")
        assert "write edge.cost or node.cost" in ui.prose
        await ui.answer("score>2")
        assert "the max score is 0.95" in ui.prose and ui.app.focused.value == "score>2"
        await ui.burst("ctrl+u", *"sc", "tab")
        assert ui.app.focused.value == "score" and "0.1 score 0.95" in ui.prose
        await ui.press("escape")
        assert ui.app.workspace.filters == ("score>0.5", "") and "u undo" not in ui.footer


@app_test
async def test_work_that_a_filter_rules_out_comes_back_even_after_a_restart(path):
    async with open_app(path, options=ReadOptions(component="largest")) as ui:
        await ui.press("/")
        await ui.answer("d")
        await ui.press("space", "r", "escape")
        await set_filter(ui, "score>=0.9")
        assert "kept for another filter: 1 edit ('remove-node d'); 1 mark ('d')" in ui.messages
        await ui.press("r")
    (stored,) = state_folder().glob("workspaces/*/*.json")
    assert json.loads(stored.read_text())["version"] == 1
    async with open_app(path) as ui:
        assert "after 1 edit" in ui.status and "score>=0.9" in ui.lines[-3]
        await set_filter(ui, "")
        assert "after 2 edits" in ui.status and ui.app.workspace.marked.sum() == 1
        await ui.press("u", "u", "u")
        assert "after 1 edit" in ui.status and ui.app.workspace.filters == ("", "")


@app_test
async def test_a_filter_typed_while_the_file_is_being_read_wins(path, monkeypatch):
    gate = threading.Event()
    load = Launch.load
    async with open_app(path) as ui:
        monkeypatch.setattr(Launch, "load", lambda *given: gate.wait() and load(*given))
        await ui.press("f")
        await ui.answer("score>=0.9", wait=False)
        await ui.press("f", wait=False)
        gate.set()
        await ui.answer("core>1")
        assert ui.app.workspace.filters == ("", "core>1") and "6 edges" in ui.status


@app_test
async def test_every_name_of_a_wide_table_can_be_scrolled_to(tmp_path):
    path = tmp_path / "wide.csv"
    titles = [f"a_rather_long_measurement_{number}" for number in range(24)]
    path.write_text(f"source,target,{','.join(titles)}\na,b{',1' * len(titles)}\n")
    async with open_app(path) as ui:
        await ui.press("f")
        assert titles[-1] not in ui.text and "more names" in ui.footer
        await ui.burst(*["down"] * 9)
        assert titles[-1] in ui.text and "s_core" in ui.text
