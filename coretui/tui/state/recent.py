"""The files that were opened last. Losing this list costs nothing, so failures are silent."""

import json
import os
from contextlib import suppress
from pathlib import Path

from platformdirs import user_state_path

from coretui.export.content import Content
from coretui.export.guard import Guard
from coretui.runtime.errors import InputError

_MOST_KEPT = 12


def recent_files() -> list[str]:
    """Newest first, and only those that are still there."""
    try:
        paths = json.loads(_list_file().read_bytes())["files"]
        return [path for path in paths if isinstance(path, str) and os.path.isfile(path)]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def remember_file(path: str) -> None:
    paths = list(dict.fromkeys([os.path.abspath(path), *recent_files()]))[:_MOST_KEPT]
    with suppress(OSError, InputError):
        _list_file().parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        text = json.dumps({"version": 1, "files": paths})
        Guard().write(str(_list_file()), Content("json", [text]))


def _list_file() -> Path:
    return user_state_path("coretui", appauthor=False) / "recent.json"
