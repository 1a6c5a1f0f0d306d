"""How many threads to use, and starting them where the system may say no."""

import os
import threading
from collections.abc import Callable
from functools import cache

from coretui.runtime import cgroups
from coretui.runtime.memory import address_space_limit

# What a thread reserves with glibc: a stack of 8 MB and a heap of 64 MB.
_BYTES_PER_THREAD = 72 * 2**20


@cache
def available_cores() -> int:
    """Return how many cores this process may use, within any job's or container's quota."""
    cores = os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    return min([cores, *cgroups.core_limits()])


def threads_that_fit(wanted: int) -> int:
    """Return how many of the wanted threads there is room for under `ulimit -v`."""
    limit = address_space_limit()
    if limit is None:
        return wanted
    room = limit // 4  # The work itself needs the rest.
    return max(1, min(wanted, room // _BYTES_PER_THREAD))


def start_thread(work: Callable[[], object]) -> threading.Thread | None:
    """Start a thread that never holds up quitting. Return None if the system refuses one."""
    thread = threading.Thread(target=work, daemon=True)
    try:
        thread.start()
    except (RuntimeError, MemoryError):
        return None
    return thread
