"""Runs a Python process in a pseudo-terminal, and times how soon its output answers a key."""

import itertools
import os
import re
import select
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

from benchmarks.harness import Skipped, Timing, child_environment

# A process that is silent for this long is taken to hang.
_TIMEOUT_SECONDS = 300
# An error quotes this much of the end of the output.
_QUOTED_BYTES = 2000
_READ_BYTES = 1 << 16
_COLUMNS = 80
_LINES = 24
# A key is timed by the median of this many presses. It is even, so the cursor ends where it began.
_PRESSES = 12
# Each press waits for a silence of over two frames, so that it is not timed by earlier output.
_PAUSE_SECONDS = 0.04

SAME_SPEED = 1.5
"""The target for keys that should be equally fast. Frames come only every 17 ms, so times vary."""


class Session:
    """A running process, to which keys are sent and whose output is awaited.

    The `until` methods return the seconds since keys were last sent, or else since the start.
    """

    def __init__(self, process: subprocess.Popen[bytes], terminal: int, began: float) -> None:
        self._process = process
        self._terminal = terminal
        self._began = began
        self._output = b""

    def send(self, keys: str) -> "Session":
        """Forget the output so far, restart the clock, type the keys, and return this session."""
        self._output = b""
        self._began = time.perf_counter()
        os.write(self._terminal, keys.encode())
        return self

    def until(self, pattern: bytes) -> float:
        """Wait until the output since the last keys matches a regular expression."""
        while not re.search(pattern, self._output):
            if not self._read(_TIMEOUT_SECONDS):
                raise RuntimeError(f"no {pattern!r} in {self._output[-_QUOTED_BYTES:]!r}")
        return time.perf_counter() - self._began

    def until_quiet(self, seconds: float) -> float:
        """Wait for a silence of so many seconds, and return the time at which it began."""
        last_output = time.perf_counter()
        while self._read(seconds):
            last_output = time.perf_counter()
        return last_output - self._began

    def until_exit(self) -> float:
        """Wait for the process to end, and raise an error if it failed."""
        while self._read(_TIMEOUT_SECONDS):
            pass
        if self._process.wait():
            raise RuntimeError(f"it failed: {self._output[-_QUOTED_BYTES:]!r}")
        return time.perf_counter() - self._began

    def _read(self, timeout: float) -> bytes:
        """Record and return the next output. It is empty after a timeout or the process's end."""
        data = b""
        readable, _, _ = select.select([self._terminal], [], [], timeout)
        if readable:
            with suppress(OSError):  # Linux raises this when the other end is closed.
                data = os.read(self._terminal, _READ_BYTES)
        self._output += data
        return data


@contextmanager
def python_session(*arguments: object, **variables: str) -> Iterator[Session]:
    """Run `python ARGUMENTS` in a pseudo-terminal, and kill it when the block ends.

    The keywords are added to its environment.
    """
    if sys.platform == "win32":
        raise Skipped("there are no pseudo-terminals on Windows")
    import termios

    our_end, child_end = os.openpty()
    termios.tcsetwinsize(child_end, (_LINES, _COLUMNS))
    # With a state folder of its own, no run resumes another or touches the user's workspaces.
    state_folder = tempfile.TemporaryDirectory()
    environment = child_environment(
        TERM="xterm-256color",
        COLUMNS=str(_COLUMNS),
        LINES=str(_LINES),
        XDG_STATE_HOME=state_folder.name,
        **variables,
    )
    began = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        stdin=child_end,
        stdout=child_end,
        stderr=child_end,
        env=environment,
        start_new_session=True,
    )
    os.close(child_end)
    try:
        yield Session(process, our_end, began)
    finally:
        process.kill()
        process.wait()
        os.close(our_end)
        state_folder.cleanup()


def app_session(graph: Path) -> AbstractContextManager[Session]:
    """Return a `python_session` of the app, opened on a graph file."""
    return python_session("-m", "coretui", graph)


def time_presses(session: Session, keys: Sequence[str], pattern: bytes) -> Timing:
    """Press the keys in turn, and return the median time until the output matches the pattern."""
    times = []
    for key in itertools.islice(itertools.cycle(keys), _PRESSES):
        session.until_quiet(_PAUSE_SECONDS)
        times.append(session.send(key).until(pattern))
    return Timing(statistics.median(times))
