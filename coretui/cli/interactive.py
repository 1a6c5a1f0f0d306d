"""Handing the terminal to the app. Nothing here may import typer."""

import os
import sys
from dataclasses import replace

from coretui.cli.console import notice, speaks_utf8
from coretui.runtime.threads import start_thread
from coretui.tui.state.launch import Launch


def explore(launch: Launch, ascii_only: bool) -> int:
    """Run the app and return its exit status."""
    path = launch.path
    if not sys.stdout.isatty() or (piped := _take_keyboard()) is None:
        if path not in (None, "-") and not os.path.exists(str(path)):
            notice(f"{path}: no such file or directory")
            return 1
        notice(f"the app needs a terminal; for CSV, run: coretui rank {path or 'GRAPH'}")
        return 2

    from coretui.tui.app import CoreApp
    from coretui.tui.terminal import run_in_terminal

    app = CoreApp(
        replace(launch, stdin=piped), ascii_only or not speaks_utf8(sys.stdout), _compile_the_rest
    )
    errors = os.dup(2)
    os.dup2(1, 2)  # Textual draws on descriptor 2, which may lead to a log file.
    try:
        run_in_terminal(app)
    finally:
        sys.stderr.flush()
        os.dup2(errors, 2)
    if app.failure:
        notice(app.failure)
    return app.return_code or int(bool(app.failure))


def _compile_the_rest() -> None:
    from coretui.analysis.warmup import compile_in_background

    start_thread(compile_in_background)


def _take_keyboard() -> int | None:
    """Put the terminal on descriptor 0, and return one for whatever was there. None: no keyboard.

    Textual reads descriptor 0 itself, so replacing `sys.stdin` would leave the keyboard dead.
    """
    original = os.dup(0)
    if not os.isatty(0):
        try:
            terminal = os.open("CONIN$" if sys.platform == "win32" else "/dev/tty", os.O_RDWR)
        except OSError:
            return None
        os.dup2(terminal, 0)
        os.close(terminal)
    return original
