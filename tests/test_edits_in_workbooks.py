"""A list of edits in a workbook names the same nodes when it returns, or is not written."""

import pytest

import coretui


def edits_of(name):
    result = coretui.analyze([("x", "y"), ("y", "z"), ("z", "x"), ("x", "w"), ("w", name)])
    return result, result.critical(anchor=1)


@pytest.mark.parametrize("name", ["a\rb", "a\0", "\na", " "])
def test_a_name_that_would_change_is_refused(tmp_path, name):
    _, edits = edits_of(name)
    with pytest.raises(coretui.InputError, match="CSV"):
        edits.save(tmp_path / "edits.xlsx", to="xlsx")


def test_another_odd_name_comes_back(tmp_path):
    result, edits = edits_of(" a\nb")
    edits.save(tmp_path / "edits.xlsx", to="xlsx")
    assert "w" in result.whatif(edits=tmp_path / "edits.xlsx")["node"]
