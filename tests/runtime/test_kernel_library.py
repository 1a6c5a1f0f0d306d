"""The library of built kernels: it checks its arguments, and is never used unless it fits."""

import json
import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import BOWTIE, run_cli, run_process

import coretui
from coretui.graph.simple import Graph, Origin
from coretui.measures import strengths
from coretui.runtime import kernel_library, kernel_sources
from coretui.runtime.kernel import Compiled
from coretui.runtime.kernel_library import NotBuilt

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a built library")

WITHOUT_NUMBA = "import sys; sys.modules['numba'] = None; from coretui.cli.main import main; main()"


@pytest.fixture
def star_call(monkeypatch):
    """Return the built kernel behind `strengths.star`, and arguments that it accepts."""
    calls = []
    adjacency = Graph.from_integers(np.array([[0, 1], [1, 2]]), Origin()).adjacency
    with monkeypatch.context() as patch:
        patch.setattr(Compiled, "__call__", lambda *call: calls.append(call))
        strengths.star(adjacency, np.array([1.0, 2.0, 4.0]))
    kernel, *arguments = calls[-1]
    return kernel_library.built_kernel(kernel.name), arguments


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


def misaligned(array):
    return np.frombuffer(bytearray(1 + array.nbytes), array.dtype, offset=1)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda array: array.astype(np.float32),
        lambda array: array.astype(np.int64),
        lambda array: array.astype(">f8"),
        lambda array: array.reshape(1, -1),
        lambda array: np.repeat(array, 2)[::2],
        lambda array: array.tolist(),
        lambda array: None,
        read_only,
        misaligned,
    ],
)
def test_an_array_of_another_type_is_refused(star_call, spoil):
    run, arguments = star_call
    with pytest.raises(TypeError):
        run((*arguments[:-1], spoil(arguments[-1])))


def test_too_few_arguments_or_fields_are_refused(star_call):
    run, (adjacency, *others) = star_call
    for arguments in ((adjacency,), (adjacency[:1], *others), (adjacency, *others, 1)):
        with pytest.raises(TypeError):
            run(arguments)


def test_a_call_gives_its_result_and_keeps_no_references(star_call):
    run, arguments = star_call
    watched = [*arguments, *arguments[0], arguments[-1].dtype]
    before = [sys.getrefcount(value) for value in watched]
    assert run(tuple(arguments)) is None
    assert [sys.getrefcount(value) for value in watched] == before
    assert arguments[-1].tolist() == [3.0, 7.0, 6.0]


def truncate(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])


def set_machine(path):
    path.write_text(json.dumps(json.loads(path.read_text()) | {"machine": "z80"}))


@pytest.mark.parametrize(
    ("file", "harm", "cause"),
    [
        ("kernels.so", Path.unlink, "missing"),
        ("kernels.json", Path.unlink, "missing"),
        ("kernels.so", truncate, "damaged"),
        ("kernels.json", truncate, "damaged"),
        ("kernels.json", set_machine, "another processor"),
    ],
)
def test_a_library_that_does_not_fit_is_not_loaded(tmp_path, monkeypatch, file, harm, cause):
    folder = shutil.copytree(kernel_library.BUILT_FOLDER, tmp_path / "built")
    harm(folder / file)
    monkeypatch.setattr(kernel_library, "BUILT_FOLDER", folder)
    with pytest.raises(NotBuilt, match=cause):
        kernel_library._load.__wrapped__()


@pytest.mark.parametrize("command", [("rank", BOWTIE), ("compile",)])
def test_a_changed_constant_without_numba_gets_one_line(tmp_path, command):
    package = shutil.copytree(Path(coretui.__file__).parent, tmp_path / "coretui")
    changed = package / "measures/candidates.py"
    changed.write_text(changed.read_text() + "NO_PARTNER = -2\n")
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "PYTHONSAFEPATH": "1"}
    outcome = run_process(*command, command=[sys.executable, "-c", WITHOUT_NUMBA], env=environment)
    assert (outcome.status, outcome.out) == (1, "")
    assert outcome.err.splitlines()[-1] == (
        f"coretui: {changed} has changed since the kernels were compiled; "
        "install coretui again, or install numba"
    )


def test_kernels_depend_on_the_homes_of_their_constants_tuples_and_steps():
    reached = kernel_sources.reached_files("coretui.measures.insertion.judge")
    assert "measures/candidates.py" in reached  # Only for the constant NO_PARTNER.
    assert "measures/insertion/walk.py" in reached
    assert "runtime/job.py" not in reached
    assert "graph/adjacency.py" in kernel_sources.reached_files("coretui.measures.strengths")


def test_compile_succeeds():
    outcome = run_cli("compile")
    assert (outcome.status, outcome.out) == (0, "")
