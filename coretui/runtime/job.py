"""Runs long work in short chunks on all cores, so that it shows progress and can be cancelled."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Generic, TypeVar

from coretui.runtime.errors import Cancelled
from coretui.runtime.threads import available_cores, start_thread, threads_that_fit

Scratch = TypeVar("Scratch")

# Short enough for a prompt cancel, long enough to hide the cost of a kernel call.
CHUNK_SECONDS = 0.02
# Cheap items can be followed by dear ones, so a chunk never grows past this.
LARGEST_CHUNK = 16_384
# A chunk may be this many times the last, so that one quick item cannot mislead for long.
_CHUNK_GROWTH = 8
# Ten reports a second look smooth.
REPORT_SECONDS = 0.1
_LOCK_POLL_SECONDS = 0.05

Progress = Callable[[str, float | None], object]
"""A function that is told the stage and the share of it that is done, or None if unknown."""

compiling = threading.Event()
"""Set while numba compiles, so that front ends can explain the wait."""


class Job:
    """One piece of work: its threads, how far it is, and whether it should stop.

    The worker writes the progress; any other thread may read it or cancel. `progress` is
    called only on the thread that made the job, and at most once in REPORT_SECONDS.
    """

    def __init__(self, threads: int | None = None, progress: Progress | None = None) -> None:
        self.threads = threads_that_fit(threads or available_cores())
        self.cancelled = False
        self.is_waiting = False
        """Whether it only waits for a result that another job is computing."""
        self._parent: Job | None = None
        self._task_failures: list[BaseException] = []
        """What the running tasks have raised. One failure stops the others at their next check."""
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
        """Raise `Cancelled` if the job has been asked to stop."""
        if self.cancelled or self._task_failures:
            raise Cancelled
        if self._parent is not None:
            self._parent.check()

    def quiet_part(self) -> "Job":
        """Return a job for one thread's part of this one. It shows nothing, and stops with this."""
        part = Job(threads=1)
        part._parent = self
        return part

    def begin(self, stage: str, total: int = 0) -> None:
        """Start a stage of `total` items; 0 when the amount is unknown."""
        self.check()
        self._stage = self._label + stage
        self._done = 0
        self._total = total
        self._report()

    @contextmanager
    def labelled(self, label: str) -> Iterator[None]:
        """Say which part of a larger piece of work the stages inside belong to."""
        outer = self._label
        self._label = f"{label}: "
        try:
            yield
        finally:
            self._label = outer

    @contextmanager
    def holding(self, lock: "threading.Lock") -> Iterator[None]:
        """Take a lock that other work may hold for long. The wait can be cancelled."""
        while not lock.acquire(timeout=_LOCK_POLL_SECONDS):
            self.begin("waiting")
            self.is_waiting = True
        self.is_waiting = False
        try:
            yield
        finally:
            lock.release()

    def advance(self, amount: int = 1) -> None:
        """Count so many more items of the stage as done."""
        self._done += amount
        self.check()
        self._report()

    def _report(self) -> None:
        if self._progress is None or threading.get_ident() != self._owner:
            return
        if time.monotonic() >= self._next_report:
            share = min(1.0, self._done / self._total) if self._total else None
            self._progress(self._stage, share)
            self._next_report = time.monotonic() + REPORT_SECONDS

    @property
    def status(self) -> str:
        """A few words for a status line, such as 'cascades 40%'."""
        if compiling.is_set():
            return "compiling (first run only)"
        total = self._total  # It is read once, since the worker may begin a new stage meanwhile.
        if not total:
            return self._stage
        return f"{self._stage} {min(100, 100 * self._done // total)}%"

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
        """Call `work(scratch, start, stop)` likewise, and return each thread's scratch object.

        Chunks start in rising order, but their bounds vary from run to run: an item's result
        must not depend on the chunk that holds it.
        """
        self.begin(stage, total)
        return self._share_out(_SharedRange(self, total, make_scratch, work, largest_chunk), total)

    def run_tasks(
        self,
        stage: str,
        tasks: int,
        total: int,
        make_scratch: Callable[[], Scratch],
        work: Callable[[Scratch, int], object],
        most_threads: int | None = None,
    ) -> None:
        """Call `work(scratch, task)` for a few long tasks, on all threads.

        The tasks check for cancel themselves, and call `advance` until they have counted `total`.
        `most_threads` is for scratch so large that memory may not hold one for each thread.
        """
        self.begin(stage, total)
        # A quiet job counts the tasks, so that they do not count as progress.
        counter = self.quiet_part()
        shared = _SharedRange(
            counter, tasks, make_scratch, lambda scratch, task, _: work(scratch, task), 1
        )
        self._task_failures = shared.failures
        try:
            self._share_out(shared, min(tasks, most_threads or tasks))
        finally:
            self._task_failures = []

    def _share_out(self, shared: "_SharedRange[Scratch]", most_threads: int) -> list[Scratch]:
        """Work through a range on this thread and on extra ones, and raise the first failure."""
        helpers = []
        for _ in range(min(self.threads, most_threads) - 1):
            helper = start_thread(shared.help)
            if helper is None:
                break
            helpers.append(helper)
        shared.take_part(is_needed=True)
        try:
            self._report_until_done(helpers)
        except BaseException as failure:  # Such as Ctrl-C, which must stop the other threads too.
            shared.failures.append(failure)
            for helper in helpers:
                helper.join()
        if shared.failures:
            raise shared.failures[0]
        return shared.scratches

    def _report_until_done(self, helpers: list[threading.Thread]) -> None:
        """Wait for the extra threads, and report their progress, which they cannot do."""
        for helper in helpers:
            helper.join(REPORT_SECONDS)
            while helper.is_alive():
                self._report()
                helper.join(REPORT_SECONDS)


class _SharedRange(Generic[Scratch]):
    """A range of items that several threads work through, each claiming one chunk at a time."""

    def __init__(
        self,
        job: Job,
        total: int,
        make_scratch: Callable[[], Scratch],
        work: Callable[[Scratch, int, int], object],
        largest_chunk: int,
    ) -> None:
        self._job = job
        self._total = total
        self._make_scratch = make_scratch
        self._work = work
        self._largest_chunk = largest_chunk
        self._lock = threading.Lock()
        self._claimed = 0
        self.scratches: list[Scratch] = []
        self.failures: list[BaseException] = []
        """What any thread raised, cancelling included. The first one stops the other threads."""

    def help(self) -> None:
        """Take part as an extra thread."""
        self.take_part(is_needed=False)

    def take_part(self, is_needed: bool) -> None:
        """Work on this thread until all items are claimed or some thread has failed."""
        try:
            scratch = self._make_scratch()
        except BaseException as failure:
            # An extra thread without room for its scratch leaves the work to the others.
            if is_needed or not isinstance(failure, MemoryError):
                self.failures.append(failure)
            return
        self.scratches.append(scratch)
        try:
            self._work_through(scratch)
        except BaseException as failure:
            self.failures.append(failure)

    def _work_through(self, scratch: Scratch) -> None:
        """Work chunk after chunk, sizing each by the last to take about CHUNK_SECONDS."""
        size = 1
        while not self.failures:
            start, stop = self._claim(size)
            if start == stop:
                return
            began = time.perf_counter()
            self._work(scratch, start, stop)
            seconds = max(time.perf_counter() - began, 1e-9)
            timely_size = int((stop - start) / seconds * CHUNK_SECONDS)
            size = max(1, min(timely_size, _CHUNK_GROWTH * size, self._largest_chunk))
            with self._lock:
                self._job.advance(stop - start)

    def _claim(self, size: int) -> tuple[int, int]:
        """Claim the next chunk. Near the end chunks shrink, so that all threads finish together."""
        with self._lock:
            start = self._claimed
            fair_share = max(1, (self._total - start) // self._job.threads)
            self._claimed = min(self._total, start + min(size, fair_share))
            return start, self._claimed
