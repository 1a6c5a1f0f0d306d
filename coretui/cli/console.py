"""Notices and progress on stderr, and ending the process."""

import os
import sys
import threading
from contextlib import suppress
from typing import NoReturn, TextIO

from coretui.export.files import discard_unfinished
from coretui.report.text import safe
from coretui.runtime.job import Job, side_processes
from coretui.runtime.mentions import with_flags
from coretui.runtime.threads import start_thread

_TICK_SECONDS = 0.15
_lock = threading.RLock()
_watched: Job | None = None
_drawn = 0


def speaks_utf8(stream: TextIO) -> bool:
    """Python claims UTF-8 under the C locale, and under one from SSH that the server lacks."""
    is_coerced = sys.flags.utf8_mode and os.environ.get("LC_CTYPE") in ("C.UTF-8", "UTF-8")
    variables = ("LC_ALL", "LANG") if is_coerced else ("LC_ALL", "LC_CTYPE", "LANG")
    locale = next(filter(None, map(os.environ.get, variables)), "")
    codesets = stream.encoding or "", locale.partition(".")[2] or "utf"
    return locale not in ("C", "POSIX") and all(name.lower().startswith("utf") for name in codesets)


def fill_closed_streams() -> None:
    """Or the next file opened would get a standard stream's number, and all that is sent there.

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
    global _watched
    with _lock, suppress(OSError):
        _watched = None
        _draw("")


def leave(status: int) -> NoReturn:
    """End now. A normal exit would wait for a compile in progress, then take numba apart."""
    discard_unfinished()
    for process in side_processes:
        process.kill()
    hide_progress()
    os._exit(status)


def _draw(line: str) -> None:
    global _drawn
    if line or _drawn:
        # Past Python's buffer, which a signal handler must not re-enter.
        os.write(2, f"\r{line.ljust(_drawn)}\r".encode())
        _drawn = len(line)
