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
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    return min([cores, *cgroups.core_limits()])


def threads_that_fit(wanted: int) -> int:
    """Under `ulimit -v`, threads may take a quarter: the work itself needs the rest."""
    limit = address_space_limit()
    return wanted if limit is None else max(1, min(wanted, limit // 4 // _BYTES_PER_THREAD))


def start_thread(work: Callable[[], object]) -> threading.Thread | None:
    """A daemon, so that it never holds up quitting. None if no more threads are to be had."""
    thread = threading.Thread(target=work, daemon=True)
    try:
        thread.start()
    except (RuntimeError, MemoryError):
        return None
    return thread
