import threading
import time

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
    assert (analysis.insertion(Job()).in_total == fresh.insertion(Job()).in_total).all()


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


@any_threads
def test_tasks_each_run_once_and_count_their_own_progress(threads):
    job = Job(threads)
    tasks = []
    job.run_tasks("chains", 6, 12, lambda: None, lambda _, task: tasks.append(task))
    assert sorted(tasks) == list(range(6))
    assert job.status == "chains 0%"


def test_a_failed_task_stops_the_others_at_their_next_check():
    job = Job(2)
    both_run = threading.Barrier(2, timeout=10)
    finished = []

    def work(_, task):
        both_run.wait()
        if threading.current_thread() is threading.main_thread():
            raise KeyboardInterrupt
        for _ in range(1000):
            time.sleep(0.01)
            job.check()
        finished.append(task)

    with pytest.raises(KeyboardInterrupt):
        job.run_tasks("chains", 2, 2, lambda: None, work)
    assert finished == []
    job.check()  # The job itself is not cancelled.


def test_waiting_for_another_thread_reports_progress_and_can_be_interrupted():
    both_run = threading.Barrier(2, timeout=10)
    ended = []

    def progress(stage, share):
        if share:
            raise KeyboardInterrupt

    def work(_, task):
        both_run.wait()
        if threading.current_thread() is threading.main_thread():
            return
        try:
            for _ in range(1000):
                time.sleep(0.01)
                job.advance()
        except Cancelled:
            ended.append(task)
            raise

    job = Job(2, progress)
    with pytest.raises(KeyboardInterrupt):
        job.run_tasks("chains", 2, 1000, lambda: None, work)
    assert len(ended) == 1
