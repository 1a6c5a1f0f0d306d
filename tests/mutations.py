"""Damages files in seeded ways, and bounds the work that reading them may take.

Work is counted, never timed: it is the number of function calls, and the peak of allocated memory.
Both may grow in step with the size of a file, and no faster. What happens inside one call, such as
a regular expression that backtracks, is not seen here; `readers/test_slow_inputs.py` has those.
"""

import random
import re
import sys
import tracemalloc
from contextlib import contextmanager

from coretui.runtime.errors import InputError

# What any file may cost. A wide table may cost more, since pairs of its first columns are weighed.
FREE_CALLS = 300_000
FREE_CALLS_FOR_TABLES = 3_000_000
FREE_MEMORY = 16 * 2**20
# What each byte may add. A cell of one character takes two bytes, and is looked at several times.
CALLS_PER_BYTE = 100
MEMORY_PER_BYTE = 1000

JUNK = [
    *("", "\n", "\t", " ", *",;:#%*&.-~\\\"'([]{}<", '""', "[]", "{}"),
    *("0", "1", "a", "é", "²", "null", "1e999", "9" * 30),
]
# No machine has room for so many nodes. The numbers pass 32 bits, 64 bits, and what `int` takes.
HUGE_NUMBERS = [b"9" * 11, b"9" * 20, b"9" * 5000]
# Work in the square of this many copies is well above what is free.
COPIES = 1000
# Binary formats declare their types and sizes about this near to their start.
HEADER_BYTES = 600
# The extremes, the digit 9, and the codes by which MATLAB marks a sparse matrix and an array.
TELLING_BYTES = [0, 1, 5, 14, 57, 255]

_NUMBER = re.compile(rb"[0-9]+")
_TOKEN = re.compile(rb"\w+|\W")
_LINE = re.compile(rb".{0,40}\n")


class TooMuchWork(BaseException):
    """Stops a reading at its bound. It is no `Exception`, so that no reader can catch it."""


@contextmanager
def bounded_work(size, free_calls=FREE_CALLS):
    """Fail as soon as the calls are too many for `size` bytes, or in the end if the memory was."""
    most_calls = free_calls + CALLS_PER_BYTE * size
    calls = 0

    def count(frame, event, argument):
        nonlocal calls
        if event in ("call", "c_call"):
            calls += 1
            if calls > most_calls:
                raise TooMuchWork(f"over {most_calls:,} calls for {size:,} bytes")

    tracemalloc.start()
    sys.setprofile(count)
    try:
        yield
    finally:
        sys.setprofile(None)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
    if peak > FREE_MEMORY + MEMORY_PER_BYTE * size:
        raise TooMuchWork(f"{peak:,} bytes of memory for {size:,} bytes")


def with_junk(rng, text):
    """Return the text with a few pieces replaced by characters that mean something to parsers."""
    for _ in range(rng.choice([1, 1, 2, 3])):
        start = rng.randrange(len(text) + 1)
        text = text[:start] + rng.choice(JUNK) + text[start + rng.choice([0, 1, 1, 5, 30, 999]) :]
    return text


def with_other_byte(rng, data):
    """Return the data with one byte changed, often in its header, or now and then cut off."""
    position = rng.randrange(min(len(data), rng.choice([HEADER_BYTES, len(data)])))
    if rng.random() < 0.1:
        return data[:position]
    byte = rng.choice([*TELLING_BYTES, rng.randrange(256)])
    return data[:position] + bytes([byte]) + data[position + 1 :]


def with_huge_number(rng, data):
    """Return the data with one number made huge. Early ones, which declare sizes, are favoured."""
    numbers = list(_NUMBER.finditer(data))
    if not numbers:
        return data
    number = rng.choice(numbers[: rng.choice([3, len(numbers)])])
    return data[: number.start()] + rng.choice(HUGE_NUMBERS) + data[number.end() :]


def with_huge_size(rng, data):
    """Return binary data in which four bytes spell the largest size that 32 bits can."""
    start = 4 * rng.randrange(len(data) // 4)
    return data[:start] + b"\xff\xff\xff\x7f" + data[start + 4 :]


def with_repeated_tokens(rng, data):
    """Return the data with a few tokens in a row, or the end of a line, repeated many times."""
    pieces = list(rng.choice([_TOKEN, _TOKEN, _LINE]).finditer(data + b"\n"))
    first = rng.randrange(len(pieces))
    last = first
    if pieces[first].re is _TOKEN:
        last = min(first + rng.randrange(4), len(pieces) - 1)
    start = pieces[first].start()
    return data[:start] + data[start : pieces[last].end()] * COPIES + data[start:]


def check_mutations(read, original, damaged, seed=0, free_calls=FREE_CALLS):
    """Check that a file reads, and that its mutations read or are refused with a one-line error.

    `original` is text or bytes, and `read` takes the same. It is tried on `damaged` copies with
    small faults. Then each way to enlarge a file is tried under a bound on work.
    Counting slows reading down several times, so the many small faults go without it.
    """
    assert read(original) is not None  # It also imports and compiles what the reading needs.
    rng = random.Random(seed)
    is_text = isinstance(original, str)
    damage = with_junk if is_text else with_other_byte
    for _ in range(damaged):
        check_read_or_refused(read, damage(rng, original))
    data = original.encode() if is_text else original
    enlargements = [with_huge_number if is_text else with_huge_size, with_repeated_tokens]
    for enlarge in enlargements:
        mutated = enlarge(rng, data)
        check_work(read, mutated.decode(errors="ignore") if is_text else mutated, free_calls)


def check_work(read, content, free_calls):
    """Check that some text or bytes are read or refused within the bound on work."""
    modules = len(sys.modules)
    try:
        with bounded_work(len(content), free_calls):
            check_read_or_refused(read, content)
    except TooMuchWork:
        if len(sys.modules) == modules:
            raise
        check_work(read, content, free_calls)  # The work went into an import, so count again.


def check_read_or_refused(read, content):
    """Check that reading ends with a result, or with an error of one line."""
    try:
        read(content)
    except InputError as error:
        assert "\n" not in str(error)
