"""Public docstrings name every parameter, and their examples hold."""

import doctest
import inspect
import pathlib
import re

import networkx
import pytest

import coretui

BOWTIE = {"m": ["a", "b", "c", "d"], "a": ["b"], "c": ["d"]}
PUBLIC = {
    **{name: getattr(coretui, name) for name in ("read", "analyze", "Result", "Table")},
    **{
        f"{owner.__name__}.{name}": member
        for owner in (coretui.Result, coretui.Table)
        for name, member in vars(owner).items()
        if not name.startswith("_")
    },
}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_holds(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    given = {module.__name__: module for module in (coretui, networkx, pathlib)}
    given |= {"bowtie": BOWTIE, "result": coretui.analyze(BOWTIE)}
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, given, name, None, 0)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isfunction(PUBLIC[name])])
def test_parameters_and_errors_are_described(name):
    text, parameters = PUBLIC[name].__doc__, set(inspect.signature(PUBLIC[name]).parameters)
    described = ", ".join(re.findall(r"(?m)^ +([\w, ]+): ", text)).split(", ")
    assert parameters - {"self"} <= set(described)
    assert "Raises:" in text or parameters == {"self"}
