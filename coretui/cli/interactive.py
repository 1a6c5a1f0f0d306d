"""Hands the terminal to the app. Nothing here may import typer, which would delay the start."""

import os
import sys
from dataclasses import replace

from coretui.cli.console import notice, speaks_utf8
from coretui.tui.state.launch import Launch

_STDIN, _STDOUT, _STDERR = 0, 1, 2


def explore(launch: Launch, ascii_only: bool) -> int:
    """Run the app and return its exit status."""
    piped_input = _take_keyboard() if sys.stdout.isatty() else None
    if piped_input is None:
        return _refuse_without_terminal(launch.path)

    from coretui.tui.app import CoreApp
    from coretui.tui.terminal import run_in_terminal

    ascii_only = ascii_only or not speaks_utf8(sys.stdout)
    app = CoreApp(replace(launch, stdin=piped_input), ascii_only)
    # Textual draws on standard error, which may lead to a log file.
    original_stderr = os.dup(_STDERR)
    os.dup2(_STDOUT, _STDERR)
    try:
        run_in_terminal(app)
    finally:
        sys.stderr.flush()
        os.dup2(original_stderr, _STDERR)
    if app.failure:
        notice(app.failure)
        return app.return_code or 1
    return app.return_code or 0


def _refuse_without_terminal(path: str | None) -> int:
    """Say why the app cannot open, and return the exit status."""
    if path is not None and path != "-" and not os.path.exists(path):
        notice(f"{path}: no such file or directory")
        return 1
    notice(f"the app needs a terminal; for CSV, run: coretui rank {path or 'GRAPH'}")
    return 2


def _take_keyboard() -> int | None:
    """Put the terminal on standard input, and return a descriptor for whatever was there.

    Textual reads descriptor 0 itself, so replacing `sys.stdin` would leave the keyboard dead. The
    result is None if there is no terminal to read keys from.
    """
    original = os.dup(_STDIN)
    if os.isatty(_STDIN):
        return original
    device = "CONIN$" if sys.platform == "win32" else "/dev/tty"
    try:
        terminal = os.open(device, os.O_RDWR)
    except OSError:
        return None
    os.dup2(terminal, _STDIN)
    os.close(terminal)
    return original
