"""Runs coretui in a real pseudo-terminal, and reads its screen."""

import os
import re
import select
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pyte
import pytest
from helpers import COMMAND

termios = pytest.importorskip("termios")

PATIENCE_SECONDS = 240  # Against a hang only.
_SETTINGS = ("LANG", "LC_ALL", "LC_CTYPE", "NO_COLOR", "COLORTERM", "COLUMNS", "LINES", "TMUX")
# In its own session, the process makes the terminal its controlling one, as a login does.
_LOGIN = """
import fcntl, os, signal, sys, termios
fcntl.ioctl(1, termios.TIOCSCTTY, 0)
signal.signal(signal.SIGHUP, getattr(signal, sys.argv[1]))
os.environ.pop("LC_CTYPE", None)  # This Python may have set it.
os.execv(sys.argv[2], sys.argv[2:])
"""


class Terminal:
    """A pseudo-terminal of 80x24 and its screen. The test has the near end, the app the far one."""

    def __init__(self):
        self.near, self.far = os.openpty()
        termios.tcsetwinsize(self.far, (24, 80))
        self.modes = termios.tcgetattr(self.far)
        self.screen = pyte.Screen(80, 24)
        self.stream = pyte.ByteStream(self.screen)
        self.output = b""
        self.process = None

    @property
    def text(self):
        return "\n".join(self.screen.display)

    def read(self, seconds):
        """Wait up to so many seconds for output, put it on the screen, and return it."""
        is_readable, _, _ = select.select([self.near], [], [], seconds)
        data = os.read(self.near, 1 << 16) if is_readable else b""
        self.output += data
        # pyte would print the end of the keyboard protocol's sequences.
        self.stream.feed(re.sub(rb"\x1b\[[<>]\d*u", b"", data))
        return data

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            has_ended = self.process.poll() is not None
            assert self.read(0.05) or not has_ended or condition(), self.text
            assert time.monotonic() < deadline, self.text

    def see(self, text):
        self.until(lambda: text in self.text)

    def send(self, keys):
        os.write(self.near, keys.encode())

    def exit_status(self):
        self.until(lambda: self.process.poll() is not None)
        while self.read(0):
            pass
        return self.process.returncode

    def assert_restored(self):
        assert termios.tcgetattr(self.near) == self.modes
        for used, restored in (("1049h", "1049l"), ("25l", "25h"), ("1000h", "1000l")):
            assert self.output.rfind(f"[?{restored}".encode()) > self.output.rfind(
                f"[?{used}".encode()
            )


@contextmanager
def launch(*arguments, stdin=None, on_hangup="SIG_DFL", shell=(), command=COMMAND, **variables):
    """Run coretui in a new terminal, through the command `shell` if one is given."""
    terminal = Terminal()
    inherited = {name: value for name, value in os.environ.items() if name not in _SETTINGS}
    terminal.process = subprocess.Popen(
        [sys.executable, "-c", _LOGIN, on_hangup, *shell, *command, *map(str, arguments)],
        stdin=terminal.far if stdin is None else stdin,
        stdout=terminal.far,
        stderr=terminal.far,
        env={**inherited, "TERM": "xterm", "LANG": "C.UTF-8", **variables},
        start_new_session=True,
    )
    try:
        yield terminal
    finally:
        terminal.process.kill()
        terminal.process.wait()
        for descriptor in (terminal.near, terminal.far):
            with suppress(OSError, TypeError):
                os.close(descriptor)
