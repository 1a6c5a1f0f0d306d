"""The files that were opened last. Losing this list costs nothing, so failures are silent."""

import json
import os
from contextlib import suppress

from coretui.runtime.errors import InputError
from coretui.tui.state.slots import state_folder, write_privately

_MOST_KEPT = 12
_FILE = "recent.json"


def recent_files() -> list[str]:
    """Newest first, and only those that are still there."""
    try:
        paths = json.loads((state_folder() / _FILE).read_bytes())["files"]
        return [path for path in paths if isinstance(path, str) and os.path.isfile(path)]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def remember_file(path: str) -> None:
    paths = list(dict.fromkeys([os.path.abspath(path), *recent_files()]))[:_MOST_KEPT]
    with suppress(InputError):
        write_privately(state_folder() / _FILE, [json.dumps({"version": 1, "files": paths})])
