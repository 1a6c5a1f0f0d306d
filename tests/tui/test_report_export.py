"""The app writes the command's report, with its own edits, marks and filter."""

import shlex
from dataclasses import replace

from app_driver import app_test, open_app
from helpers import LESMIS, run_cli
from report_page import read_page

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


@app_test
async def test_it_has_the_present_work_and_the_command_that_repeats_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with open_app(LESMIS) as app:
        workspace = app.app.workspace
        node = workspace.graph.node
        workspace.history.add([Edit("remove-node", node("Cosette"))])
        workspace.history.mark([node("Marius")])
        workspace.view = replace(workspace.view, where="core<8")
        workspace.change_settings(seed=4)
        await app.press("e")
        await app.type("colleague")
        await app.press("enter", "enter")
        await app.press("a", ":")
        await app.type("colleague")
        await app.press("enter")
        await app.answer("applied.html")
    for name, is_applied in (("lesmis-report.html", False), ("applied.html", True)):
        page = read_page(tmp_path / name)
        assert page.section("marked").names == ["Marius"]
        assert page.card("The edits, in order").names == ["Cosette"]
        assert "core<8" in page.section("nodes").text
        assert ("76 nodes" in page.all("header")[0].text) == is_applied
        assert run_cli(*shlex.split(page.all("pre")[0].text)[1:]).status == 0
        assert (tmp_path / "report.html").read_bytes() == (tmp_path / name).read_bytes()
