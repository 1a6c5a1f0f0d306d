"""Checks the steps that handle a large text in chunks, at the borders of those chunks."""

import itertools
import re

import pytest

import coretui
from coretui.readers.source import decode
from coretui.readers.source.byte_stream import collect
from coretui.readers.tables import text_table


def test_every_mix_of_line_ends_becomes_lf(monkeypatch):
    monkeypatch.setattr(decode, "CHUNK_BYTES", 2)
    for letters in itertools.product(b"a\r\n", repeat=6):
        data = bytes(letters)
        expected = data.replace(b"\r\r\n", b"\n")
        assert decode._with_lf(data) == re.sub(rb"\r\n?", b"\n", expected)


@pytest.mark.parametrize("size", [0, 3, 8, 9, 5_000_000])
def test_a_file_may_grow_or_shrink_while_it_is_read(size):
    assert collect([b"1 2\n", b"2 3\n"], "holds", size=size) == b"1 2\n2 3\n"


def test_a_marked_line_is_found_in_a_later_window(tmp_path, monkeypatch):
    monkeypatch.setattr(text_table, "WINDOW_BYTES", 20)
    lines = [f"n{node} n{node * 7 % 50}" for node in range(50)]
    lines[40] = "#tag n3"
    path = tmp_path / "edges.txt"
    path.write_text("\n".join(lines))
    with pytest.warns(coretui.InputWarning, match="line 41.*'#tag' were read as comments"):
        coretui.read(path)
