"""Splits the next batch of rows on a second thread, while the caller works on the present one.

Only the text before a line tells whether it lies inside quotes, and names are numbered in the order
in which they appear. So neither step can be shared among threads, but the two can overlap.
"""

from collections.abc import Iterator

from coretui.readers.tables.rows import Rows
from coretui.runtime.job import Job
from coretui.runtime.threads import start_thread


def read_ahead(batches: Iterator[Rows], job: Job) -> Iterator[Rows]:
    """Yield the same batches. An error in splitting is raised in its turn, after those before."""
    rows = next(batches, None)
    while rows is not None:
        following = _NextBatch(batches)
        thread = start_thread(following.split) if job.threads > 1 else None
        try:
            yield rows
        finally:
            if thread:
                thread.join()
        if not thread:
            following.split()
        if following.failure:
            raise following.failure
        job.advance(0)  # The other thread has counted the progress, but only this one can show it.
        rows = following.rows


class _NextBatch:
    """Takes one batch from an iterator, and keeps the outcome for another thread."""

    def __init__(self, batches: Iterator[Rows]) -> None:
        self._batches = batches
        self.rows: Rows | None = None
        self.failure: Exception | None = None

    def split(self) -> None:
        try:
            self.rows = next(self._batches, None)
        except Exception as failure:
            self.failure = failure
