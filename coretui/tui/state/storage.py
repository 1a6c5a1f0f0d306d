"""Where workspaces are stored: a folder for each graph, with a file for each workspace.

A graph has several workspaces after a fresh start, or when two apps have it open. An app holds a
lock on the file that it saves to, so that a second app takes another.
"""

import hashlib
import os
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from platformdirs import user_state_path

from coretui.export.content import Content
from coretui.export.guard import Guard
from coretui.runtime.errors import InputError

# When a graph gets a new workspace, the oldest ones beyond this number are deleted.
_MOST_WORKSPACES_KEPT = 20
# A temporary file this old is no longer being written: its process was killed.
_ABANDONED_AFTER_SECONDS = 3600
# The folders of released versions have names of this length.
_FOLDER_NAME_LENGTH = 24
_PRIVATE_FILE = 0o600
_PRIVATE_FOLDER = 0o700


def state_folder() -> Path:
    """Return the folder for all that the app remembers: ~/.local/state/coretui on Linux."""
    return user_state_path("coretui", appauthor=False)


def write_privately(path: Path, pieces: Iterable[str]) -> None:
    """Write a file that only the user can read, whole or not at all, or raise InputError."""
    try:
        _make_private_folder(path.parent)
        Guard().write(str(path), Content("json", pieces))
        path.chmod(_PRIVATE_FILE)
    except OSError as error:
        cause = error.strerror or str(error)
        raise InputError(cause.lower(), str(path.parent)) from None


def _make_private_folder(folder: Path) -> None:
    """Make a folder, and each one from the state folder down to it, for the user alone."""
    # `mkdir` gives its mode only to the last folder of a path, so each is made by itself.
    own_parents = [each for each in folder.parents if each.is_relative_to(state_folder())]
    for each in [*reversed(own_parents), folder]:
        each.mkdir(mode=_PRIVATE_FOLDER, parents=True, exist_ok=True)


def _open_locked(path: Path) -> int:
    """Open a file and lock it until it is closed. Raise OSError if it is locked already."""
    descriptor = os.open(path, os.O_CREAT | os.O_RDWR, _PRIVATE_FILE)
    try:
        if sys.platform == "win32":
            import msvcrt

            # Windows locks a range of bytes, which may lie beyond the end of the file.
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        os.close(descriptor)
        raise
    return descriptor


class WorkspaceFile:
    """The file of one workspace, which need not exist yet, and its lock."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock_descriptor: int | None = None

    @property
    def _lock_path(self) -> Path:
        # Each save replaces the file itself, which would lose a lock on it.
        return self.path.with_suffix(".lock")

    def try_lock(self) -> bool:
        """Take the lock, and return False if another app has it or that cannot be told.

        The lock lasts until `unlock`, or until this object or the process ends.
        """
        if self._lock_descriptor is None:
            with suppress(OSError):
                _make_private_folder(self.path.parent)
                self._lock_descriptor = _open_locked(self._lock_path)
        return self._lock_descriptor is not None

    def unlock(self) -> None:
        if self._lock_descriptor is not None:
            os.close(self._lock_descriptor)
            self._lock_descriptor = None

    def delete_unless_in_use(self) -> None:
        if self.try_lock():
            self.path.unlink()
            self.unlock()  # Windows cannot delete a file that is open.
            self._lock_path.unlink()

    def changed_at(self) -> float:
        """Return the Unix time at which the file was last saved, or 0 if it is not there."""
        try:
            return self.path.stat().st_mtime
        except OSError:
            return 0

    def __del__(self) -> None:
        self.unlock()


class WorkspaceFolder:
    """The folder with all the workspaces of one graph."""

    def __init__(self, path: Path) -> None:
        self.path = path

    @classmethod
    def of_graph(cls, identity: str) -> "WorkspaceFolder":
        """Return a graph's folder. `identity` is its real path, or a digest if it has no path."""
        name = hashlib.sha256(os.fsencode(identity)).hexdigest()[:_FOLDER_NAME_LENGTH]
        return cls(state_folder() / "workspaces" / name)

    def files(self) -> list[WorkspaceFile]:
        """Return the stored workspaces, the newest first."""
        try:
            files = [WorkspaceFile(path) for path in self.path.glob("*.json")]
        except OSError:
            return []
        return sorted(files, key=WorkspaceFile.changed_at, reverse=True)

    def new_file(self) -> WorkspaceFile:
        """Return a locked file with a random name, and clear old files out of the folder."""
        file = WorkspaceFile(self.path / f"{os.urandom(6).hex()}.json")
        file.try_lock()
        with suppress(OSError):
            self._delete_old_files()
        return file

    def _delete_old_files(self) -> None:
        for file in self.files()[_MOST_WORKSPACES_KEPT:]:
            file.delete_unless_in_use()
        for unfinished in self.path.glob(".coretui-*.tmp"):
            if unfinished.stat().st_mtime < time.time() - _ABANDONED_AFTER_SECONDS:
                unfinished.unlink()
