"""A file that was read, remembered so that it is never written over."""

import os
import stat
from typing import NamedTuple


class InputFile(NamedTuple):
    """An input, known both by its path and by its place on the disk."""

    path: str | None
    """The path with links resolved; None for standard input. It stays when an editor saves anew."""
    identity: tuple[int, int]
    """Its device and inode, which another name for it shares."""

    @classmethod
    def opened(cls, path: str, status: os.stat_result) -> "InputFile":
        """Describe a file that is open, from its status."""
        real_path = None if path == "-" else os.path.realpath(path)
        return cls(real_path, (status.st_dev, status.st_ino))

    @classmethod
    def at(cls, path: str) -> "InputFile | None":
        """Describe the file at a path. If there is none, return None; its reader will say so."""
        try:
            return cls.opened(path, os.stat(0 if path == "-" else path))
        except (OSError, ValueError):
            return None

    def is_at(self, place: str | int) -> bool:
        """Say whether writing to a path or a descriptor would change this file.

        Writing to a pipe or a terminal that was read from loses nothing.
        """
        try:
            status = os.stat(place)
        except (OSError, ValueError):
            return False
        has_its_path = isinstance(place, str) and os.path.realpath(place) == self.path
        is_same = has_its_path or (status.st_dev, status.st_ino) == self.identity
        return is_same and stat.S_ISREG(status.st_mode)
