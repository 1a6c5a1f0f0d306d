"""Asking for file names."""

import os
from collections.abc import Callable

from coretui.runtime.errors import InputError
from coretui.tui.shell import Shell
from coretui.tui.widgets.dialogs import Form, Question


def paths_starting(text: str) -> list[str]:
    """Sorted. Folders end in a slash, and hidden files show only once their dot is typed."""
    folder, start = os.path.split(text)
    try:
        with os.scandir(os.path.expanduser(folder) or ".") as entries:
            return sorted(
                text + entry.name[len(start) :] + os.sep * entry.is_dir()
                for entry in entries
                if entry.name.startswith(start) and (start or entry.name[0] != ".")
            )
    except (OSError, ValueError):
        return []


def complete_path(text: str) -> str | None:
    """The text, continued as far as all the files that start with it agree."""
    return os.path.commonprefix(paths_starting(text)) or None  # noqa: RUF071


def existing_file(text: str) -> str:
    path = os.path.expanduser(text.strip())
    if not path:
        raise InputError("give a file name")
    if not os.path.exists(path):
        raise InputError("no such file", path)
    return os.path.abspath(path) if path == "-" else path


def ask_existing_file(app: Shell, heading: str, then: Callable[[str], object]) -> None:
    app.ask(Form(heading, [Question("File", complete=complete_path)], existing_file), then)
