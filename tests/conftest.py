"""Fixtures and settings that all tests share."""

import gc
import os
from pathlib import Path

import pytest

# Hundreds of child processes would each compile the package's source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def pytest_collection_finish():
    """Keep the garbage collector from walking the libraries' objects again and again."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


@pytest.fixture(scope="session")
def data():
    """Return the folder of public graphs, or skip the test. They are not part of the project."""
    folder = os.environ.get("CORETUI_DATA")
    if not folder:
        pytest.skip("CORETUI_DATA is not set to the folder of public graphs")
    return Path(folder)


@pytest.fixture(autouse=True)
def own_state_folder(tmp_path_factory, monkeypatch):
    """Give each test an empty state folder, so that none touches what the user's app has stored."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))


@pytest.fixture
def short_search(monkeypatch):
    """Cut the planner's work, to test what must hold however little a plan has been improved."""
    monkeypatch.setattr("coretui.whatif.planner.search._WORK_PER_EDGE", 200)
    monkeypatch.setattr("coretui.whatif.planner.search.RANDOM_DRAWS", 3)
