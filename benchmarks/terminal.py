"""A Python process in a pseudo-terminal, timed by the bytes that it sends."""

import os
import re
import select
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from benchmarks.harness import Skipped, environment

_PATIENCE_SECONDS = 300


class Session:
    """Times are in seconds since the last keys were sent, or else since the start."""

    def __init__(self, process: subprocess.Popen[bytes], terminal: int, began: float) -> None:
        self._process = process
        self._terminal = terminal
        self._began = began
        self._output = b""

    def send(self, keys: str) -> "Session":
        self._output, self._began = b"", time.perf_counter()
        os.write(self._terminal, keys.encode())
        return self

    def until(self, pattern: bytes) -> float:
        while not re.search(pattern, self._output):
            if not self._read(_PATIENCE_SECONDS):
                raise RuntimeError(f"no {pattern!r} in {self._output[-2000:]!r}")
        return time.perf_counter() - self._began

    def until_quiet(self, seconds: float) -> float:
        """The time of the last output before so long a silence."""
        last = time.perf_counter()
        while self._read(seconds):
            last = time.perf_counter()
        return last - self._began

    def until_exit(self) -> float:
        while self._read(_PATIENCE_SECONDS):
            pass
        if self._process.wait():
            raise RuntimeError(f"it failed: {self._output[-2000:]!r}")
        return time.perf_counter() - self._began

    def _read(self, seconds: float) -> bytes:
        data = b""
        if select.select([self._terminal], [], [], seconds)[0]:
            with suppress(OSError):  # Linux's way to say that the other end is closed.
                data = os.read(self._terminal, 1 << 16)
        self._output += data
        return data


@contextmanager
def python_session(*arguments: object, **variables: str) -> Iterator[Session]:
    """`python ARGUMENTS` at 80x24."""
    if sys.platform == "win32":
        raise Skipped("there are no pseudo-terminals on Windows")
    import termios

    terminal, far_end = os.openpty()
    termios.tcsetwinsize(far_end, (24, 80))
    state = tempfile.TemporaryDirectory()  # No run resumes another, or touches the user's work.
    variables["XDG_STATE_HOME"] = state.name
    began = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        stdin=far_end,
        stdout=far_end,
        stderr=far_end,
        env=environment(TERM="xterm-256color", COLUMNS="80", LINES="24", **variables),
        start_new_session=True,
    )
    os.close(far_end)
    try:
        yield Session(process, terminal, began)
    finally:
        process.kill()
        process.wait()
        os.close(terminal)
        state.cleanup()
