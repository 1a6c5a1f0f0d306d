"""Running the app in a real terminal, and ending when that terminal does."""

import os
import select
import signal
import sys

from coretui.export.files import discard_unfinished
from coretui.runtime.threads import start_thread
from coretui.tui.app import CoreApp

_HUNG_UP = 129
# The default, 5 ms, lets a worker that is importing or compiling make the cursor stutter.
_SWITCH_SECONDS = 0.0005


def run_in_terminal(app: CoreApp) -> None:
    sys.setswitchinterval(_SWITCH_SECONDS)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: app.interrupt(128 + received))
    if sys.platform == "linux":  # Elsewhere, poll does not work on terminals; SIGHUP has to do.
        start_thread(lambda: _end_on_hangup(app))
    app.run()


def _end_on_hangup(app: CoreApp) -> None:
    """SIGHUP is ignored under nohup, and never comes without a controlling terminal."""
    watcher = select.poll()
    watcher.register(0, select.POLLHUP)
    watcher.poll()
    app.save_now()
    discard_unfinished()
    os._exit(_HUNG_UP)
