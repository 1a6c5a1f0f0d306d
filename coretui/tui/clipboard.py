"""Copies text to tmux's buffer or to the terminal's clipboard.

The terminal is asked with the escape sequence OSC 52, which also works over SSH.
"""

import os
import re
import subprocess
from contextlib import suppress

from coretui.report.text import escaped
from coretui.tui.base_app import BaseApp

# The app's thread waits for tmux, so a tmux server that hangs must not hold it for long.
_TMUX_SECONDS = 2
# The notice quotes at most this many characters of a copied line, so that it stays short.
_LONGEST_QUOTE = 60
# When pasted, these would act on a terminal. Tabs and line feeds part the cells and the rows.
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def copy(app: BaseApp, text: str) -> str:
    """Copy a text, with control characters spelled out, and return words that say where it went.

    They promise no more than is known: a terminal never says whether it took the text.
    """
    text = _CONTROL_CHARACTER.sub(lambda found: escaped(found[0]), text)
    # By default, tmux drops a program's own OSC 52 request.
    if os.environ.get("TMUX") and _load_tmux_buffer(text):
        # tmux pastes when the user presses its prefix key (Ctrl+B by default), and then ].
        return "In tmux's buffer (prefix ] pastes)"
    app.copy_to_clipboard(text)
    return "Sent to the terminal's clipboard, if it allows that"


def copy_and_tell(app: BaseApp, text: str) -> None:
    """Copy a text unless it is empty, and notify the user of what went where."""
    if not text:
        return
    destination = copy(app, text)
    line_count = text.count("\n") + 1
    summary = text[:_LONGEST_QUOTE] if line_count == 1 else f"{line_count:,} lines"
    app.say(f"{destination}: {summary}")


def _load_tmux_buffer(text: str) -> bool:
    """Put a text into tmux's paste buffer, and return whether that worked."""
    # -w also passes it on to the terminal, but tmux knows that flag only since version 3.2.
    for flags in (["-w"], []):
        with suppress(OSError, subprocess.SubprocessError):
            subprocess.run(
                ["tmux", "load-buffer", *flags, "-"],
                input=text.encode(),
                capture_output=True,
                timeout=_TMUX_SECONDS,
                check=True,
            )
            return True
    return False
