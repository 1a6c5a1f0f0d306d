"""Remembers the files that were opened last. Losing the list costs little, so errors are silent."""

import json
import os
from contextlib import suppress

from coretui.runtime.errors import InputError
from coretui.tui.state.storage import state_folder, write_privately

_MOST_KEPT = 12
_FILE = "recent.json"


def recent_files() -> list[str]:
    """Return the paths of the recent files that still exist, the newest first."""
    try:
        paths = json.loads((state_folder() / _FILE).read_bytes())["files"]
        return [path for path in paths if isinstance(path, str) and os.path.exists(path)]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def remember_file(path: str) -> None:
    """Put a file at the top of the list."""
    newest = os.path.abspath(path)
    older = [each for each in recent_files() if each != newest]
    text = json.dumps({"version": 1, "files": [newest, *older][:_MOST_KEPT]})
    with suppress(InputError):
        write_privately(state_folder() / _FILE, [text])
