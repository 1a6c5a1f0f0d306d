"""The app writes the command's report, with all that its panes show."""

from dataclasses import replace

from app_driver import app_test, open_app
from helpers import LESMIS
from report_page import read_page
from shell_line import run_line

from coretui.analysis.settings import Settings
from coretui.runtime.job import Job
from coretui.tui.exports import report_export
from coretui.tui.panes.catalogue import PANES
from coretui.whatif.edits import Edit

TITLE = "Report for a colleague (HTML)"


@app_test
async def test_every_pane_offers_it():
    async with open_app(LESMIS) as app:
        for pane in PANES.values():
            await app.press(pane.key, "e")
            assert TITLE in app.text
            await app.press("escape")


def write_report(ui, path):
    export = report_export(ui.app.workspace, ui.app.launch)
    path.write_text("".join(export.content(Job(), str(path)).pieces), encoding="utf-8")
    return read_page(path)


def assert_its_command_repeats(path):
    run_line(read_page(path).all("pre")[0].text)
    assert path.with_name("report.html").read_bytes() == path.read_bytes()


def planned_names(pane):
    trace = pane.planning.trace
    planned = trace.edits[len(pane.workspace.history.edits) :]
    return [trace.graph.names[node] for edit in planned for node in edit.nodes]


@app_test
async def test_it_has_what_is_on_screen_and_the_command_that_repeats_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with open_app(LESMIS, settings=Settings(seed=4)) as ui:
        workspace = ui.app.workspace
        node = workspace.graph.node
        workspace.history.add([Edit("remove-node", node("Cosette"))])
        workspace.history.mark([node("Marius"), node("Gervais"), node("Myriel")])
        workspace.view = replace(workspace.view, where="core<8", search="mme")
        whatif = ui.app.panes["whatif"]
        whatif.planning.change(budget=3)
        whatif.planning.ask("anchor")
        await ui.press("3", ":")
        await ui.answer("colleague")
        await ui.answer("anchors.html")
        page = read_page(tmp_path / "anchors.html")
        assert page.card("The plan, in order").names == planned_names(whatif)
        assert "anchor 3 nodes, after the sender's 1 edit" in page.all("header")[0].text
        assert "anchored, raise" not in page.text
        assert page.card("The edits, in order").names == ["Cosette"]
        assert "76 nodes" in page.all("header")[0].text
        assert set(page.section("marked").names) == {"Marius", "Gervais", "Myriel"}
        assert "core<8" in page.all("header")[0].text
        found = page.section("found").names
        assert found and all(name.startswith("Mme") for name in found)
        assert set(page.section("nodes").names) <= set(found)
        assert_its_command_repeats(tmp_path / "anchors.html")

        whatif.planning.ask("sturdier-marked")
        await ui.press("b")
        page = write_report(ui, tmp_path / "sturdier.html")
        assert page.section("plan").names == planned_names(whatif) != []
        assert page.section("harden") is None
        assert "77 nodes" in page.all("header")[0].text
        assert_its_command_repeats(tmp_path / "sturdier.html")
