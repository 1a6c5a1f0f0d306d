"""Checks that splitting rows on a second thread changes nothing but the time."""

import threading

import pytest

from coretui.readers.tables.read_ahead import read_ahead
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job


@pytest.mark.parametrize("threads", [1, 2])
def test_batches_and_then_their_error_come_in_order(threads):
    def batches():
        yield from range(5)
        raise InputError("damaged", line=6)

    seen = []
    with pytest.raises(InputError, match="damaged"):
        seen.extend(read_ahead(batches(), Job(threads)))
    assert seen == list(range(5))


def test_stopping_early_leaves_no_thread():
    before = set(threading.enumerate())
    batches = read_ahead(iter(range(5)), Job(2))
    assert next(batches) == 0
    batches.close()
    assert set(threading.enumerate()) <= before
