"""Copying, and saying no more of it than is known."""

import os
import subprocess
from contextlib import suppress
from typing import Any

from textual.app import App


def copy(app: App[Any], text: str) -> str:
    """Returns where it went. No terminal says whether it took the text."""
    if os.environ.get("TMUX"):  # By default, tmux drops a program's own request to the terminal.
        for flags in (["-w"], []):  # -w, since tmux 3.2, passes it on to the terminal.
            with suppress(OSError, subprocess.SubprocessError):
                command = ["tmux", "load-buffer", *flags, "-"]
                subprocess.run(
                    command, input=text.encode(), capture_output=True, timeout=2, check=True
                )
                return "In tmux's buffer (prefix ] pastes)"
    app.copy_to_clipboard(text)
    return "Sent to the terminal's clipboard, if it allows that"
