import gc
import os
from pathlib import Path

import pytest

# Hundreds of child processes would each compile the package's source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def pytest_collection_finish():
    """The collector need not walk the libraries' million objects again and again."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


@pytest.fixture(scope="session")
def data():
    """The folder of public graphs, which are other people's and not part of the project."""
    folder = os.environ.get("CORETUI_DATA")
    if not folder:
        pytest.skip("CORETUI_DATA is not set to the folder of public graphs")
    return Path(folder)


@pytest.fixture(autouse=True)
def own_state_folder(tmp_path_factory, monkeypatch):
    """No test reads or changes what the user's own app has stored."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))


@pytest.fixture
def short_search(monkeypatch):
    """For what must hold of a plan however little it has been improved."""
    monkeypatch.setattr("coretui.whatif.planner.search._WORK_PER_EDGE", 200)
    monkeypatch.setattr("coretui.whatif.planner.search.RANDOM_DRAWS", 3)
