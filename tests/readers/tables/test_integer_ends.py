"""Checks the shortcut for plain tables against the splitter that reads every table."""

import random

import numpy as np
import pytest

import coretui
from coretui.readers.options import ReadOptions
from coretui.readers.source.document import Document
from coretui.readers.source.source import Source
from coretui.readers.tables import integer_ends
from coretui.readers.tables.integer_ends import read_integer_ends
from coretui.readers.tables.rows import BLANKS, NOT_INTEGER, Dialect, split_rows
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job

NAMES = ["0", "7", "-3", "123456", "2147483647"]
LONG_NAMES = ["2147483648", "-2147483649", "9" * 18]
ODD_CELLS = [
    *("", "07", "-0", "-", "+1", "1.0", "1x", "9" * 19, "1 2", "é"),
    *('"1"', '"a', "#", "# x", "#1", "%", "(0, 1)", "{}", "{'a': 1}"),
]


@pytest.fixture(autouse=True)
def small_windows(monkeypatch):
    monkeypatch.setattr(integer_ends, "WINDOW_BYTES", 30)


def random_text(rng, dialect, width, is_damaged):
    """Return a plain table with padding, comments and empty lines, or one with an odd row."""
    names = NAMES + rng.choice([[], LONG_NAMES])
    rows = []
    for _ in range(rng.randrange(1, 12)):
        row = rng.choices(["0.5", "word", "3"], k=width)
        row[dialect.first] = rng.choice(names)
        row[dialect.second] = rng.choice(names)
        rows.append(row)
    if is_damaged:
        start = rng.randrange(width + 1)
        rng.choice(rows)[start : start + rng.randrange(2)] = rng.sample(ODD_CELLS, rng.randrange(2))
    separator = rng.choice(" \t") if dialect.delimiter == BLANKS else chr(dialect.delimiter)
    lines = []
    for row in rows:
        cells = [rng.choice(["{}", "{}", " {}", "{} "]).format(cell) for cell in row]
        lines.append(separator.join(cells))
        lines += rng.choice([[], [], [], [""], [" "], ["# 1 2"], [' %% "']])
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("is_damaged", [False, True])
def test_the_shortcut_agrees_with_the_splitter_or_gives_up(is_damaged):
    for seed in range(1000 if is_damaged else 150):
        rng = random.Random(seed)
        width = rng.randrange(2, 5)
        columns = sorted(rng.sample(range(width), 2))
        dialect = Dialect(rng.choice([BLANKS, *b"\t,;"]), rng.choice([1, 2]), *columns)
        data = random_text(rng, dialect, width, is_damaged).encode()
        document = Document(Source("table", data), ReadOptions(), Job(1 + seed % 2))

        ends = read_integer_ends(document, dialect, 0, len(data), width)

        if ends is None:
            assert is_damaged, data
            continue
        batches = list(split_rows(document, dialect))
        expected = [value for rows in batches for value in rows.integers().tolist()]
        assert NOT_INTEGER not in expected, data
        assert ends.ravel().tolist() == expected, data
        assert all(rows.widths.max() <= width for rows in batches), data
        assert (ends.dtype == np.int32) == all(abs(value) < 2**31 for value in expected), data


@pytest.mark.parametrize(("row", "cause"), [("7", "two node names"), ("7 8 a b", "4 cells")])
def test_a_damaged_row_far_down_is_reported_with_its_line(tmp_path, row, cause):
    lines = [f"{node} {node * 7 % 1000}" for node in range(2000)]
    lines[1900] = row
    path = tmp_path / "edges.txt"
    path.write_text("\n".join(lines))
    with pytest.raises(InputError, match=cause) as raised:
        coretui.read(path)
    assert raised.value.line == 1901
