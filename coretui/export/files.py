"""Putting bytes in a file whole or not at all. Only the guard calls this."""

import os
import re
import stat
import sys
from collections.abc import Iterable
from contextlib import suppress

_DESCRIPTOR = re.compile(r"(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d+)")
_MOST_LINKS = 40
_unfinished: set[str] = set()


def write_blocks(path: str, blocks: Iterable[bytes]) -> None:
    """A file is replaced. A stream, such as a pipe or /dev/stdout, is added to."""
    named = _named_descriptor(path)
    if named and named[1] in (None, str(os.getpid())):
        # Through the descriptor itself, which knows where the shell wants the next byte.
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        with open(int(named[2]), "wb", closefd=False) as file:
            file.writelines(blocks)
    elif named or (os.path.exists(path) and not os.path.isfile(path)):
        with open(path, "ab") as file:
            file.writelines(blocks)
    else:
        _replace(os.path.realpath(path), blocks)


def discard_unfinished() -> None:
    """For a process that is about to end without unwinding."""
    for draft in list(_unfinished):
        with suppress(OSError):
            os.unlink(draft)


def _named_descriptor(path: str) -> re.Match[str] | None:
    """The process and number, if the path or a link on its way names an open descriptor."""
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        path = os.path.join(os.path.realpath(folder), name)
        if (named := _DESCRIPTOR.fullmatch(path)) or not os.path.islink(path):
            return named
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    return None


def _replace(target: str, blocks: Iterable[bytes]) -> None:
    if os.path.exists(target) and not os.access(target, os.W_OK):
        raise PermissionError("the file is read-only")
    draft = os.path.join(os.path.dirname(target), f".coretui-{os.urandom(6).hex()}.tmp")
    _unfinished.add(draft)
    try:
        with open(draft, "xb") as file:
            with suppress(OSError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            file.writelines(blocks)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.unlink(draft)
        _unfinished.discard(draft)
