import threading

import pytest
from helpers import FAMILIES, analysis_of

from coretui.runtime.errors import Cancelled
from coretui.runtime.job import LARGEST_CHUNK, Job

any_threads = pytest.mark.parametrize("threads", [1, 4])


@any_threads
@pytest.mark.parametrize("total", [0, 1, 3, 100_000])
def test_chunks_cover_every_item_once(threads, total):
    items = []
    Job(threads).in_chunks("work", total, lambda start, stop: items.extend(range(start, stop)))
    assert sorted(items) == list(range(total))


def test_status():
    job = Job()
    job.begin("reading")
    assert job.status == "reading"
    job.begin("cascades", 5)
    job.advance(2)
    assert job.status == "cascades 40%"


@any_threads
def test_cancel_stops_each_thread_after_its_chunk(threads):
    job, chunks = Job(threads), []

    def work(start, stop):
        chunks.append(start)
        job.cancel()

    with pytest.raises(Cancelled):
        job.in_chunks("work", 100 * LARGEST_CHUNK, work)
    assert len(chunks) <= threads


@any_threads
def test_a_failure_reaches_the_caller(threads):
    def work(start, stop):
        if start <= 500 < stop:
            raise KeyError(500)

    with pytest.raises(KeyError):
        Job(threads).in_chunks("work", 1000, work)


def test_a_cancelled_computation_can_be_run_again():
    class CancelledLate(Job):
        def begin(self, stage, total=0):
            super().begin(stage, total)
            self.cancelled = stage == "trying insertions"

    analysis = analysis_of(FAMILIES["karate"])
    fresh = analysis_of(FAMILIES["karate"])
    with pytest.raises(Cancelled):
        analysis.insertion(CancelledLate())
    assert analysis.peek(type(analysis).insertion) is None
    assert (analysis.insertion(Job()).outcomes == fresh.insertion(Job()).outcomes).all()


def test_work_goes_on_with_the_threads_that_did_start(monkeypatch):
    start, started, items = threading.Thread.start, [], []

    def start_only_two(thread):
        if len(started) == 2:
            raise RuntimeError("can't start new thread")
        started.append(start(thread))

    monkeypatch.setattr(threading.Thread, "start", start_only_two)
    Job(16).in_chunks("work", 1000, lambda start, stop: items.extend(range(start, stop)))
    assert sorted(items) == list(range(1000)) and len(started) == 2


def test_only_the_callers_own_scratch_is_needed():
    caller, items = threading.current_thread(), []

    def make_scratch():
        if threading.current_thread() is not caller:
            raise MemoryError

    Job(4).with_scratch("work", 99, make_scratch, lambda _, *bounds: items.extend(range(*bounds)))
    assert items == list(range(99))
