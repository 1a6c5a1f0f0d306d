"""Asking for file names."""

import os
from collections.abc import Callable

from coretui.runtime.errors import InputError
from coretui.tui.shell import Shell
from coretui.tui.widgets.dialogs import Form, Question


def complete_path(text: str) -> str | None:
    """The text, continued as far as all the files that start with it agree."""
    folder, start = os.path.split(text)
    try:
        with os.scandir(os.path.expanduser(folder) or ".") as entries:
            names = [
                entry.name + (os.sep if entry.is_dir() else "")
                for entry in entries
                if entry.name.startswith(start)
            ]
    except (OSError, ValueError):
        return None
    return text + os.path.commonprefix(names)[len(start) :] if names else None  # noqa: RUF071


def existing_file(text: str) -> str:
    path = os.path.expanduser(text.strip())
    if not path:
        raise InputError("give a file name")
    if not os.path.exists(path):
        raise InputError("no such file", path)
    return os.path.abspath(path) if path == "-" else path


def ask_existing_file(app: Shell, heading: str, then: Callable[[str], object]) -> None:
    app.ask(Form(heading, [Question("File", complete=complete_path)], existing_file), then)
