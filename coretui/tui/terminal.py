"""Runs the app in a real terminal, and ends it on a signal or when that terminal goes away."""

import os
import select
import signal
import sys

from coretui.export.files import discard_unfinished
from coretui.runtime.threads import start_thread
from coretui.tui.app import CoreApp

# By the shell's convention, a process that a signal ends exits with 128 plus the signal's number.
_SIGNAL_STATUS = 128
_HANGUP_STATUS = 129
# How long a thread may keep the interpreter while another waits. With Python's default of 5 ms,
# a worker that is importing or compiling makes the cursor stutter.
_SWITCH_SECONDS = 0.0005


def run_in_terminal(app: CoreApp) -> None:
    """Run the app until it quits. Call this from the main thread, which handles the signals."""
    sys.setswitchinterval(_SWITCH_SECONDS)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: app.interrupt(_SIGNAL_STATUS + received))
    if sys.platform == "linux":  # Elsewhere, poll does not work on terminals; SIGHUP has to do.
        start_thread(lambda: _end_on_hangup(app))
    app.run()


def _end_on_hangup(app: CoreApp) -> None:
    """Wait until the terminal is closed, then save the work and end the process.

    SIGHUP is not enough: it is ignored under nohup, and never comes without a controlling terminal.
    """
    watcher = select.poll()
    watcher.register(0, select.POLLHUP)
    watcher.poll()
    app.autosave.save_now()
    discard_unfinished()
    os._exit(_HANGUP_STATUS)
