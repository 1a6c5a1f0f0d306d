"""Where workspaces are stored: a folder per graph, and in it a file per line of work.

An app holds a lock on its file, so that a second app on the same graph takes another.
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

_MOST_KEPT = 20
_DRAFT_SECONDS = 3600


def state_folder() -> Path:
    return user_state_path("coretui", appauthor=False)


def write_privately(path: Path, pieces: Iterable[str]) -> None:
    """Whole or not at all. Raises InputError."""
    try:
        _make_private_folder(path.parent)
        Guard().write(str(path), Content("json", pieces))
        path.chmod(0o600)
    except OSError as error:
        raise InputError((error.strerror or str(error)).lower(), str(path.parent)) from None


def _make_private_folder(folder: Path) -> None:
    for each in (
        *(p for p in reversed(folder.parents) if p.is_relative_to(state_folder())),
        folder,
    ):
        each.mkdir(mode=0o700, parents=True, exist_ok=True)


class Slot:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock: int | None = None

    def claim(self) -> bool:
        """False if another app has it, or may have. The lock ends with the process."""
        if self._lock is None and sys.platform != "win32":
            import fcntl

            try:
                _make_private_folder(self.path.parent)
                self._lock = os.open(self.path.with_suffix(".lock"), os.O_CREAT | os.O_RDWR, 0o600)
                fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError:
                self.release()
        return self._lock is not None

    def release(self) -> None:
        if self._lock is not None:
            os.close(self._lock)
            self._lock = None

    def changed_at(self) -> float:
        with suppress(OSError):
            return self.path.stat().st_mtime
        return 0

    def __del__(self) -> None:
        self.release()


class Slots:
    def __init__(self, identity: str) -> None:
        """`identity` is a graph's real path, or for one without, a digest of it."""
        digest = hashlib.sha256(os.fsencode(identity)).hexdigest()[:24]
        self.folder = state_folder() / "workspaces" / digest

    def stored(self) -> list[Slot]:
        """Newest first."""
        with suppress(OSError):
            return sorted(map(Slot, self.folder.glob("*.json")), key=Slot.changed_at, reverse=True)
        return []

    def new(self) -> Slot:
        slot = Slot(self.folder / f"{os.urandom(6).hex()}.json")
        slot.claim()
        with suppress(OSError):
            for old in self.stored()[_MOST_KEPT:]:
                if old.claim():
                    old.path.unlink()
                    old.path.with_suffix(".lock").unlink()
            for draft in self.folder.glob(".coretui-*.tmp"):  # Left by a process that was killed.
                if draft.stat().st_mtime < time.time() - _DRAFT_SECONDS:
                    draft.unlink()
        return slot
