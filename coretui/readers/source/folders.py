"""Lists the files of a folder that holds a table in parts, as if the folder were an archive."""

import io
import os
from collections.abc import Iterator
from functools import partial

from coretui.readers.source.archive_members import Member
from coretui.readers.source.part_names import group_parts, is_hive_folder, may_be_part
from coretui.runtime.errors import InputError, count

# These folders mean something for the table beside them, so they are listed as if they were files.
_TELLING_FOLDERS = ("_delta_log", ".hoodie", "_temporary")


def folder_members(folder: str) -> list[Member]:
    """Return the files in a folder and in its Hive folders. Refuse a folder without parts."""
    try:
        members = [
            Member(name, os.path.getsize(path), partial(io.FileIO, path))
            for name, path in _walk(folder)
        ]
    except OSError as error:
        raise InputError(f"{str(error.strerror).lower()}: {error.filename}") from None
    if not group_parts([member.name for member in members]):
        raise InputError("this is a folder; name a graph file in it")
    return members


def is_stored(path: str) -> bool:
    """Tell whether a path is a plain file or a folder, which can be read again. A pipe cannot."""
    return path != "-" and (os.path.isfile(path) or os.path.isdir(path))


def holds_parts(folder: str) -> bool:
    """Tell whether a folder is surely one table in parts, as Spark writes it."""
    try:
        groups = group_parts([name for name, _ in _walk(folder)])
    except OSError:
        return False
    return len(groups) == 1 and groups[0].is_sure


def folder_stamp(folder: str) -> tuple[int, int]:
    """Return the total size of a folder's files and the time of the last change to one."""
    statuses = [os.stat(path) for _, path in _walk(folder)]
    size = sum(status.st_size for status in statuses)
    return size, max((status.st_mtime_ns for status in statuses), default=0)


def lone_part_warning(path: str) -> str | None:
    """Return a warning if a file is one part of a table whose other parts lie beside it."""
    path = os.path.abspath(path)
    folder = os.path.dirname(path)
    while is_hive_folder(os.path.basename(folder)):
        folder = os.path.dirname(folder)
    own_name = os.path.relpath(path, folder).replace(os.sep, "/")
    if not may_be_part(own_name):
        return None
    try:
        names = [name for name, other in _walk(folder) if other == path or os.path.getsize(other)]
    except OSError:
        return None
    for group in group_parts(names):
        if own_name not in group.paths or len(group.paths) == 1:
            continue
        verb = "is only" if group.is_sure else "may be"
        parts = count(len(group.paths), "part")
        return f"this {verb} one of {parts} of a table; name the folder to read them all"
    return None


def _walk(folder: str, prefix: str = "") -> Iterator[tuple[str, str]]:
    """Yield each file's name within the folder, and its path. Only Hive folders are entered."""
    with os.scandir(folder) as scan:
        entries = sorted(scan, key=lambda entry: entry.name)
    for entry in entries:
        name = prefix + entry.name
        if not entry.is_dir():
            # A broken link to a part is listed, so that it is an error and not a gap.
            if entry.is_file() or (entry.is_symlink() and may_be_part(name)):
                yield name, entry.path
        elif entry.name in _TELLING_FOLDERS:
            yield f"{name}/", entry.path
        elif is_hive_folder(entry.name):
            yield from _walk(entry.path, f"{name}/")
