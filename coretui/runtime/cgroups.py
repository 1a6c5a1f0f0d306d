"""The limits that Linux control groups put on this process: SLURM's, systemd's or a container's.

A limit on any group above ours counts too, and both versions of cgroups may be mounted at once.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

PROCESS = Path("/proc/self")


def memory_limits() -> Iterator[int]:
    """Yield each limit on this process's memory, in bytes."""
    for folder in _groups("memory"):
        for name in ("memory.max", "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):  # No limit is written as "max".
                yield int((folder / name).read_text())


def core_limits() -> Iterator[int]:
    """Yield each CPU quota, rounded up to whole cores."""
    for folder in _groups("cpu"):
        # Version 2 keeps the quota and its period in one file, and version 1 in two.
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):
                text = " ".join((folder / name).read_text() for name in names)
                quota, period = map(int, text.split())
                if quota > 0 and period > 0:
                    yield math.ceil(quota / period)


@cache
def _groups(controller: str) -> list[Path]:
    """Return the folders of our group and of all above it, as far as they are mounted."""
    try:
        memberships = [line.split(":", 2) for line in _lines("cgroup")]
        mounts = [line.split() for line in _lines("mountinfo") if " - cgroup" in line]
    except OSError:
        return []
    folders = []
    for _, controllers, group in memberships:
        for mount in mounts:
            # See mountinfo in the manual page proc(5) for these fields.
            _, _, _, root, mount_point, *_, file_system, _, options = mount
            is_version_1 = controller in controllers.split(",") and controller in options.split(",")
            is_version_2 = file_system == "cgroup2" and not controllers
            if is_version_1 or is_version_2:
                folders += _folders_up_from(PurePosixPath(group), root, mount_point)
    return folders


def _folders_up_from(group: PurePosixPath, root: str, mount_point: str) -> list[Path]:
    """Return a group's folder and those above it, where the tree from `root` down is mounted.

    A container sees only its own part of the tree, mounted as if it were all.
    """
    inner = group.relative_to(root) if group.is_relative_to(root) else PurePosixPath()
    return [Path(mount_point, part) for part in (inner, *inner.parents)]


def _lines(name: str) -> list[str]:
    """Return the lines of one of the files that describe this process."""
    return (PROCESS / name).read_text(errors="replace").splitlines()
