"""Keys that are typed while a graph loads."""

import threading
from contextlib import asynccontextmanager

import pytest
from app_driver import SMALL, Driver, app_test
from helpers import KARATE

from coretui.tui.app import CoreApp
from coretui.tui.opening.opener import GraphOpener
from coretui.tui.state.launch import Launch


@pytest.fixture
def gate(monkeypatch):
    """Make reading wait until the event that is returned is set."""
    event = threading.Event()
    load = Launch.load
    monkeypatch.setattr(Launch, "load", lambda *arguments: event.wait() and load(*arguments))
    yield event
    event.set()


@asynccontextmanager
async def loading(path):
    app = CoreApp(Launch(str(path)))
    async with app.run_test(size=SMALL, notifications=True) as pilot:
        ui = Driver(app, pilot)
        await ui.until(lambda: app.tasks.running)
        yield ui


@app_test
async def test_they_act_in_order_and_hide_no_warning(gate, monkeypatch):
    monkeypatch.setattr(GraphOpener, "greet", lambda opener, _: opener._app.complain("Beware"))
    async with loading(KARATE) as ui:
        await ui.burst(*"/qx", "ctrl+j", *"56", wait=False)
        gate.set()
        await ui.until(lambda: ui.app.workspace)
        await ui.settle()
        assert ui.app.current == "map" and ui.messages == "Beware"


@pytest.mark.parametrize("keys", [["/", "a", "enter", "q"], ["/", "ctrl+c"]])
@app_test
async def test_quitting_does_not_wait(gate, keys):
    async with loading(KARATE) as ui:
        await ui.burst(*keys, wait=False)
        assert ui.app.return_code is not None


@app_test
async def test_they_do_not_answer_the_import_screen_or_outlive_it(gate, tmp_path):
    path = tmp_path / "teams.tsv"
    path.write_text("p1\ta;b;c\np2\tc;d\np3\td;a\np4\te\n")
    async with loading(path) as ui:
        await ui.burst("enter", "5", wait=False)
        gate.set()
        await ui.until(lambda: "To repeat" in ui.text)
        await ui.press("enter")
        await ui.until(lambda: ui.app.workspace)
        await ui.settle()
        assert ui.app.current == "nodes"
