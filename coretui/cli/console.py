"""Shows notices and progress on standard error, and ends the process."""

import os
import sys
import threading
from contextlib import suppress
from typing import NoReturn, TextIO

from coretui.export.files import discard_unfinished
from coretui.report.text import safe
from coretui.runtime.job import Job
from coretui.runtime.mentions import with_flags
from coretui.runtime.threads import start_thread

_TICK_SECONDS = 0.15  # Work that ends sooner shows no progress, and so does not flicker.
_lock = threading.RLock()
_watched: Job | None = None
"""The job whose progress is being shown."""
_drawn_width = 0
"""How many characters of the progress line are on the screen."""


def speaks_utf8(stream: TextIO) -> bool:
    """Say whether the terminal behind a stream can be trusted to show UTF-8.

    The stream's encoding is not enough. Python claims UTF-8 under the C locale, and under a locale
    that came over SSH but that the server lacks.
    """
    locale = _users_locale()
    if locale in ("C", "POSIX"):
        return False
    codeset = locale.partition(".")[2]
    if codeset and not codeset.lower().startswith("utf"):
        return False
    return (stream.encoding or "").lower().startswith("utf")


def _users_locale() -> str:
    """Return the locale that the environment names for characters, or '' if it names none."""
    # Under the C locale, Python sets LC_CTYPE itself, which then says nothing about the terminal.
    is_coerced = sys.flags.utf8_mode and os.environ.get("LC_CTYPE") in ("C.UTF-8", "UTF-8")
    variables = ("LC_ALL", "LANG") if is_coerced else ("LC_ALL", "LC_CTYPE", "LANG")
    for variable in variables:
        if os.environ.get(variable):
            return os.environ[variable]
    return ""


def fill_closed_streams() -> None:
    """Open the null device in place of any standard stream that the process was started without.

    Otherwise the next file opened would get that stream's number, and all that is sent there.
    Writing to a closed standard output must still fail, so its stand-in is read-only.
    """
    stand_ins = (
        ("stdin", os.O_RDONLY, "r"),
        ("stdout", os.O_RDONLY, "w"),
        ("stderr", os.O_WRONLY, "w"),
    )
    for descriptor, (name, access, mode) in enumerate(stand_ins):
        if getattr(sys, name) is None:
            os.dup2(os.open(os.devnull, access), descriptor)
            setattr(sys, name, os.fdopen(descriptor, mode, encoding="utf-8", closefd=False))


def notice(message: str, *details: str) -> None:
    """Print a message for the person on stderr, with any details on the lines below it."""
    lines = [safe(with_flags(line)) for line in (f"coretui: {message}", *details)]
    with _lock, suppress(OSError):
        _draw("")
        print(*lines, sep="\n", file=sys.stderr, flush=True)


def show_progress(job: Job) -> None:
    """Keep one line on the job's status until `hide_progress`, if stderr is a terminal."""
    global _watched
    if not sys.stderr.isatty():
        return
    _watched = job

    def tick() -> None:
        while not threading.Event().wait(_TICK_SECONDS):
            with _lock, suppress(OSError):
                if _watched is not job:
                    return
                _draw(f"{job.status} ...")

    start_thread(tick)


def hide_progress() -> None:
    """Stop showing progress, and wipe its line."""
    global _watched
    with _lock, suppress(OSError):
        _watched = None
        _draw("")


def leave(status: int) -> NoReturn:
    """End the process at once. A normal exit would wait for any compile, and take numba apart."""
    discard_unfinished()
    hide_progress()
    os._exit(status)


def _draw(line: str) -> None:
    """Write over the progress line, and leave the cursor at its start."""
    global _drawn_width
    if line or _drawn_width:
        # This bypasses Python's buffer, which a signal handler must not re-enter.
        os.write(2, f"\r{line.ljust(_drawn_width)}\r".encode())
        _drawn_width = len(line)
