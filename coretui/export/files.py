"""Puts bytes in a file whole or not at all. Only the guard calls this.

The bytes go to a *draft*, a temporary file in the same folder, which is then renamed.
"""

import os
import re
import stat
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

# A path that names an open file descriptor: /dev/fd/1, /proc/123/fd/1, or the same for a thread.
_DESCRIPTOR_PATH = re.compile(r"(?:/dev|/proc/(?P<process>\d+)(?:/task/\d+)?)/fd/(?P<number>\d+)")
# Linux follows no more symbolic links in one path.
_MOST_LINKS = 40

_unfinished_drafts: set[str] = set()


class _Descriptor(NamedTuple):
    number: int
    is_ours: bool
    """Whether it belongs to this process."""


def write_blocks(path: str, blocks: Iterable[bytes]) -> None:
    """Replace a file by these bytes, or add them to a stream, such as a pipe or /dev/stdout."""
    descriptor = _descriptor_named_by(path)
    if descriptor is not None and descriptor.is_ours:
        _write_to_descriptor(descriptor.number, blocks)
    elif descriptor is not None or (os.path.exists(path) and not os.path.isfile(path)):
        with open(path, "ab") as stream:
            stream.writelines(blocks)
    else:
        _replace_file(os.path.realpath(path), blocks)


def discard_unfinished() -> None:
    """Delete the drafts that are being written, for a process about to end without unwinding."""
    for draft in list(_unfinished_drafts):
        with suppress(OSError):
            os.unlink(draft)


def _descriptor_named_by(path: str) -> _Descriptor | None:
    """Return the open descriptor that a path names, itself or through symbolic links, if any.

    Links are followed one at a time, since such a path is itself a link to the descriptor's file.
    """
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        path = os.path.join(os.path.realpath(folder), name)
        if match := _DESCRIPTOR_PATH.fullmatch(path):
            is_ours = match["process"] in (None, str(os.getpid()))
            return _Descriptor(int(match["number"]), is_ours)
        if not os.path.islink(path):
            return None
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    return None


def _write_to_descriptor(number: int, blocks: Iterable[bytes]) -> None:
    """Write through the descriptor itself, which knows where the shell wants the next byte."""
    for stream in (sys.stdout, sys.stderr):
        if stream is not None:
            stream.flush()  # It may be the same descriptor, and its text comes first.
    with open(number, "wb", closefd=False) as file:
        file.writelines(blocks)


def _replace_file(target: str, blocks: Iterable[bytes]) -> None:
    """Write a draft with the target's permissions, and rename it once it is all on the disk."""
    # A rename would succeed even over a read-only file.
    if os.path.exists(target) and not os.access(target, os.W_OK):
        raise PermissionError("the file is read-only")
    draft = os.path.join(os.path.dirname(target), f".coretui-{os.urandom(6).hex()}.tmp")
    _unfinished_drafts.add(draft)
    try:
        with open(draft, "xb") as file:
            with suppress(OSError):  # The target may be new.
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            file.writelines(blocks)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        with suppress(OSError):  # After the rename, there is no draft.
            os.unlink(draft)
        _unfinished_drafts.discard(draft)
