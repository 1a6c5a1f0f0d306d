"""A guessed reading is shown once, and the import screen's menu takes every option."""

from dataclasses import replace

import numpy as np
import pytest
from app_driver import app_test, open_app

from coretui.readers.options import ReadOptions
from coretui.runtime.job import Job
from coretui.tui.state.history import Step
from coretui.tui.state.launch import Launch
from coretui.tui.state.resuming import UnacceptedGuess, open_with_work


@pytest.fixture
def guessed(tmp_path):
    path = tmp_path / "teams.tsv"
    path.write_text("p1\ta;b;c\np2\tc;d\np3\td;a\np4\te\n")
    return path


def save_work(launch):
    opened = open_with_work(launch, Job())
    no_changes = Step((), np.empty(0, np.int64))
    opened.writer.write_now(replace(opened.snapshot, steps=(no_changes,)))


@app_test
async def test_enter_accepts_a_guess_and_the_next_start_does_not_ask(guessed):
    async with open_app(guessed, wait=False) as ui:
        await ui.until(lambda: "To repeat" in ui.text)
        assert ui.app.workspace is None
        assert "--members 2" in ui.prose
        await ui.press("enter", wait=False)
        await ui.until(lambda: ui.app.workspace)
        assert ui.app.opener.launch.options.columns == "1,2"
        ui.app.autosave.close()
    opened = open_with_work(Launch(str(guessed)), Job())
    assert opened.launch.options.columns == "1,2"
    assert not opened.graph.origin.is_guessed
    with pytest.raises(UnacceptedGuess):
        open_with_work(Launch(str(guessed), fresh=True), Job())


def test_work_that_was_saved_on_a_guess_resumes_unasked(guessed):
    save_work(Launch(str(guessed), accepts_guess=True))
    opened = open_with_work(Launch(str(guessed)), Job())
    assert opened.graph.origin.is_guessed and not opened.problems


def test_members_displace_saved_columns(guessed):
    save_work(Launch(str(guessed), ReadOptions(columns="1,2", header=False)))
    opened = open_with_work(Launch(str(guessed), ReadOptions(members="2")), Job())
    assert opened.launch.options.flags() == "--no-header --members 2"


@app_test
async def test_the_menu_drops_columns_and_takes_members(tmp_path):
    path = tmp_path / "teams.csv"
    path.write_text('no,team,who\n1,red,"a;b;c"\n2,blue,"c;d"\n3,green,"d;a"\n4,pink,e\n')
    async with open_app(path) as ui:
        for option, value in [("drop", "1"), ("members", "who")]:
            await ui.press("c")
            await ui.answer(option)
            await ui.answer(value)
        assert "2 team ▶3 who" in ui.prose and "5 nodes, 5 edges" in ui.prose
        assert "--drop 1 --members who" in ui.prose
        await ui.burst("space", "l", "space")
        assert "--columns 2,3 --drop 1" in ui.prose and "--members" not in ui.prose
