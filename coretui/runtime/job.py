"""Long work in short chunks, on all cores, with progress and cancel."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from coretui.runtime.errors import Cancelled
from coretui.runtime.threads import available_cores, start_thread, threads_that_fit

Scratch = TypeVar("Scratch")

# Short enough for a prompt cancel, long enough to hide the cost of a kernel call.
CHUNK_SECONDS = 0.02
# Cheap items can be followed by dear ones, so a chunk never grows past this.
LARGEST_CHUNK = 16_384
REPORT_SECONDS = 0.1

Progress = Callable[[str, float | None], object]
"""Is told the stage, and the share of it that is done; None if its length is unknown."""

compiling = threading.Event()
"""Set while numba compiles, so that front ends can explain the wait."""
side_processes: list[Any] = []
"""Those that should not outlive this one."""


class Job:
    """One piece of work: its threads, how far it is, and whether it should stop.

    The worker writes the progress; any other thread may read it or cancel. `progress` is
    called only on the thread that made the job, and at most once in REPORT_SECONDS.
    """

    def __init__(self, threads: int | None = None, progress: Progress | None = None) -> None:
        self.threads = threads_that_fit(threads or available_cores())
        self.cancelled = False
        self._label = ""
        self._stage = "working"
        self._done = 0
        self._total = 0
        self._progress = progress
        self._owner = threading.get_ident()
        self._next_report = 0.0

    def cancel(self) -> None:
        self.cancelled = True

    def check(self) -> None:
        if self.cancelled:
            raise Cancelled

    def begin(self, stage: str, total: int = 0) -> None:
        """Start a stage of `total` items; 0 when the amount is unknown."""
        self.check()
        self._stage, self._done, self._total = self._label + stage, 0, total
        self._report()

    @contextmanager
    def labelled(self, label: str) -> Iterator[None]:
        """Say which part of a larger piece of work the stages inside belong to."""
        outer, self._label = self._label, f"{label}: "
        try:
            yield
        finally:
            self._label = outer

    @contextmanager
    def holding(self, lock: "threading.Lock") -> Iterator[None]:
        """Take a lock that other work may hold for long. The wait can be cancelled."""
        while not lock.acquire(timeout=0.05):
            self.begin("waiting")
        try:
            yield
        finally:
            lock.release()

    def advance(self, amount: int = 1) -> None:
        self._done += amount
        self.check()
        self._report()

    def _report(self) -> None:
        if self._progress is None or threading.get_ident() != self._owner:
            return
        if time.monotonic() >= self._next_report:
            self._progress(self._stage, min(1.0, self._done / self._total) if self._total else None)
            self._next_report = time.monotonic() + REPORT_SECONDS

    @property
    def status(self) -> str:
        """A few words for a status line, such as 'cascades 40%'."""
        if compiling.is_set():
            return "compiling (first run only)"
        stage, done, total = self._stage, self._done, self._total
        return f"{stage} {min(100, 100 * done // total)}%" if total else stage

    def in_chunks(self, stage: str, total: int, work: Callable[[int, int], object]) -> None:
        """Call `work(start, stop)` on all threads until range(total) is covered."""
        self.with_scratch(stage, total, lambda: None, lambda _, start, stop: work(start, stop))

    def with_scratch(
        self,
        stage: str,
        total: int,
        make_scratch: Callable[[], Scratch],
        work: Callable[[Scratch, int, int], object],
        largest_chunk: int = LARGEST_CHUNK,
    ) -> list[Scratch]:
        """Like `in_chunks`, with one scratch object per thread. Returns them all.

        Chunks start in rising order, but their bounds vary from run to run: an item's result
        must not depend on the chunk that holds it.
        """
        self.begin(stage, total)
        lock = threading.Lock()
        scratches: list[Scratch] = []
        failures: list[BaseException] = []
        claimed = 0

        def drain(scratch: Scratch) -> None:
            nonlocal claimed
            scratches.append(scratch)
            size = 1
            while not failures:
                with lock:
                    start = claimed
                    fair_share = max(1, (total - start) // self.threads)
                    claimed = stop = min(total, start + min(size, fair_share))
                if start == stop:
                    return
                began = time.perf_counter()
                work(scratch, start, stop)
                speed = (stop - start) / max(time.perf_counter() - began, 1e-9)
                size = max(1, min(int(speed * CHUNK_SECONDS), 8 * size, largest_chunk))
                with lock:
                    self.advance(stop - start)

        def guarded(is_needed: bool = False) -> None:
            try:
                scratch = make_scratch()
                is_needed = True
                drain(scratch)
            except BaseException as failure:
                # A helper without room for its scratch leaves the work to the others.
                if is_needed or not isinstance(failure, MemoryError):
                    failures.append(failure)

        helpers: list[threading.Thread] = []
        while len(helpers) < min(self.threads, total) - 1 and (helper := start_thread(guarded)):
            helpers.append(helper)
        guarded(is_needed=True)
        for helper in helpers:
            helper.join()
        if failures:
            raise failures[0]
        return scratches
