"""Completes and checks the file names that the user types."""

import os
from collections.abc import Callable

from coretui.runtime.errors import InputError
from coretui.tui.base_app import BaseApp
from coretui.tui.state.paths import as_argument
from coretui.tui.widgets.dialogs import Form, Question


def paths_starting(text: str) -> list[str]:
    """Return the paths that start with a text, sorted and spelled as it is, `~` included.

    Folders end in a slash, and hidden files are listed only once their dot is typed.
    """
    folder, start = os.path.split(text)
    paths = []
    try:
        with os.scandir(os.path.expanduser(folder) or ".") as entries:
            for entry in entries:
                is_hidden = entry.name.startswith(".") and not start
                if entry.name.startswith(start) and not is_hidden:
                    slash = os.sep if entry.is_dir() else ""
                    paths.append(text + entry.name.removeprefix(start) + slash)
    except (OSError, ValueError):
        return []
    return sorted(paths)


def complete_path(text: str) -> str | None:
    """Return the text, continued as far as all the paths that start with it agree."""
    return os.path.commonprefix(paths_starting(text)) or None  # noqa: RUF071


def existing_file(text: str) -> str:
    """Return the path that the user typed. Raise InputError if nothing is there."""
    path = os.path.expanduser(text.strip())
    if not path:
        raise InputError("give a file name")
    if not os.path.exists(path):
        raise InputError("no such file", path)
    return as_argument(path)


def ask_existing_file(app: BaseApp, heading: str, then: Callable[[str], object]) -> None:
    """Ask for the name of a file that exists, and call `then` with it."""
    app.ask(Form(heading, [Question("File", complete=complete_path)], existing_file), then)
