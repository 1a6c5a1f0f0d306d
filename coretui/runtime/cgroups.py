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
    """In bytes."""
    for folder in _groups("memory"):
        for name in ("memory.max", "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):  # No limit is written as "max".
                yield int((folder / name).read_text())


def core_limits() -> Iterator[int]:
    """Each CPU quota, rounded up to whole cores."""
    for folder in _groups("cpu"):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):
                text = " ".join((folder / name).read_text() for name in names)
                quota, period = map(int, text.split())
                if quota > 0 and period > 0:
                    yield math.ceil(quota / period)


@cache
def _groups(controller: str) -> list[Path]:
    """The folders of our group and of all above it, as far as they are mounted."""
    try:
        memberships = [line.split(":", 2) for line in _lines("cgroup")]
        mounts = [line.split() for line in _lines("mountinfo") if " - cgroup" in line]
    except OSError:
        return []
    folders = []
    for _, controllers, group in memberships:
        for mount in mounts:
            root, place, kind, options = mount[3], mount[4], mount[-3], mount[-1]
            is_ours = controller in set(controllers.split(",")) & set(options.split(","))
            if is_ours or (kind == "cgroup2" and not controllers):
                # A container sees only its own part of the tree, mounted as if it were all.
                path = PurePosixPath(group)
                inner = path.relative_to(root) if path.is_relative_to(root) else PurePosixPath()
                folders += [Path(place, part) for part in (inner, *inner.parents)]
    return folders


def _lines(name: str) -> list[str]:
    return (PROCESS / name).read_text(errors="replace").splitlines()
