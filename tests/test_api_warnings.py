"""Python callers get a reading's warnings through `warnings`, at their own line."""

import pandas as pd
import pytest

import coretui

CUT_SHORT = "# Nodes: 3 Edges: 9\n1 2\n2 3\n"


@pytest.mark.parametrize("function", [coretui.read, coretui.analyze])
def test_a_files_warning_points_at_the_caller(function, tmp_path):
    (tmp_path / "edges.txt").write_text(CUT_SHORT)
    with pytest.warns(coretui.InputWarning, match="edges.txt: it declares 9 edges") as caught:
        function(tmp_path / "edges.txt")
    assert [warning.filename for warning in caught] == [__file__]
    assert issubclass(coretui.InputWarning, UserWarning)


def test_an_objects_warning_points_at_the_caller():
    frame = pd.DataFrame({"a": ["x", "y"], "b": ["y", None]})
    with pytest.warns(coretui.InputWarning, match="1 row without both ends") as caught:
        coretui.analyze(frame, columns=("a", "b"))
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.filterwarnings("error")
def test_a_graph_that_was_read_does_not_warn_again(tmp_path):
    (tmp_path / "edges.txt").write_text(CUT_SHORT)
    with pytest.warns(coretui.InputWarning):
        graph = coretui.read(tmp_path / "edges.txt")
    assert len(coretui.analyze(graph).info()["warnings"]) == 1


@pytest.mark.parametrize("option", ["drop", "members", "key"])
@pytest.mark.parametrize("value", [True, 1.5, b"a", [None]])
def test_a_column_is_a_title_or_a_number(option, value):
    with pytest.raises(coretui.InputError, match=f"`{option}` is"):
        coretui.analyze([(1, 2)], **{option: value})
