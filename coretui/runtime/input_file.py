"""A file that was read, remembered so that it is never written over."""

import os
import stat
from typing import NamedTuple


class InputFile(NamedTuple):
    path: str | None
    """With links resolved; None for standard input. An editor that saves it keeps only this."""
    identity: tuple[int, int]
    """Its device and inode, which another name for it shares."""

    @classmethod
    def opened(cls, path: str, status: os.stat_result) -> "InputFile":
        return cls(None if path == "-" else os.path.realpath(path), (status.st_dev, status.st_ino))

    @classmethod
    def at(cls, path: str) -> "InputFile | None":
        """None if there is no such file, which its reader will report."""
        try:
            return cls.opened(path, os.stat(0 if path == "-" else path))
        except (OSError, ValueError):
            return None

    def is_at(self, place: str | int) -> bool:
        """Would writing to this path or descriptor change it? Pipes and terminals lose nothing."""
        try:
            status = os.stat(place)
        except (OSError, ValueError):
            return False
        has_its_path = isinstance(place, str) and os.path.realpath(place) == self.path
        is_same = has_its_path or (status.st_dev, status.st_ino) == self.identity
        return is_same and stat.S_ISREG(status.st_mode)
