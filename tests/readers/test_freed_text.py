"""Checks that a graph does not keep the text of its file in memory."""

import gc
import weakref

import pytest

from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_opened
from coretui.readers.source.opening import open_document
from coretui.runtime.job import Job


@pytest.mark.parametrize("row", ["{} {}", "n{},n{}", "{} {} 0.5"])
def test_the_text_is_freed_without_collecting_garbage(tmp_path, row):
    path = tmp_path / "edges.txt"
    path.write_text("\n".join(row.format(node, node * 7 % 50) for node in range(50)))
    gc.disable()
    try:
        opened = open_document(str(path), ReadOptions(), Job())
        source = weakref.ref(opened.source)
        graph = read_opened(opened, str(path))
        del opened
        assert source() is None
    finally:
        gc.enable()
    assert graph.node_count == 50
