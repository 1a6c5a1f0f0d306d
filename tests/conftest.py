import os
from pathlib import Path

import pytest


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
