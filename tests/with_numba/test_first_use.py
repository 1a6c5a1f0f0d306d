"""Kernels that numba compiles at first use, because the library is missing or stale."""

import os
import subprocess
import sys

import numpy as np
import pytest
from helpers import LESMIS, run_cli, run_process
from terminal_driver import launch

from coretui.graph.simple import Graph, Origin
from coretui.measures.strengths import star
from coretui.runtime import compiler, kernel_cache, kernel_library

HIDE_LIBRARY = """
from coretui.runtime import kernel_library
kernel_library.BUILT_FOLDER /= "missing"
"""
COMMAND_WITHOUT_LIBRARY = [
    sys.executable,
    "-c",
    HIDE_LIBRARY + "from coretui.cli.main import main; main()",
]

# One small kernel is enough, and keeps these quick.
PROGRAM = """
import numpy as np
from coretui.graph.adjacency import Adjacency
from coretui.measures.strengths import star
adjacency = Adjacency(np.array([0, 1, 2], np.int64), np.array([1, 0], np.uint32))
print(star(adjacency, np.array([1.0, 2.0])))
"""


def start(**variables):
    environment = os.environ | {name: str(value) for name, value in variables.items()}
    return subprocess.Popen(
        [sys.executable, "-c", HIDE_LIBRARY + PROGRAM],
        env=environment,
        stdout=subprocess.PIPE,
        text=True,
    )


def answer(process):
    return process.communicate(timeout=200)[0].strip()


def test_two_first_runs_at_once_and_then_a_damaged_cache(tmp_path):
    runs = [start(NUMBA_CACHE_DIR=tmp_path) for _ in range(2)]
    assert [answer(run) for run in runs] == ["[3. 3.]"] * 2
    files = [*tmp_path.rglob("*.nbi"), *tmp_path.rglob("*.nbc")]
    assert len(files) == 2
    for file in files:
        file.write_bytes(file.read_bytes()[:40])
    assert answer(start(NUMBA_CACHE_DIR=tmp_path)) == "[3. 3.]"
    assert all(file.stat().st_size > 40 for file in files)


@pytest.fixture
def homeless(tmp_path, monkeypatch):
    """A home that not even root can write to, and `tmp_path` for temporary files."""
    (tmp_path / "file").touch()
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(
        kernel_cache, "user_cache_dir", lambda *_, **__: tmp_path / "file" / "cache"
    )
    monkeypatch.setattr(kernel_cache.tempfile, "gettempdir", lambda: tmp_path)
    return compiler.compiled_code_folder.__wrapped__


@pytest.mark.skipif(sys.platform == "win32", reason="it has no shared temporary folder")
def test_a_read_only_home_falls_back_on_a_private_folder(tmp_path, homeless):
    folder = homeless()
    assert folder.parent == tmp_path / f"coretui-{os.getuid()}"
    folder.parent.chmod(0o777)
    assert homeless() is None


@pytest.mark.skipif(sys.platform == "win32", reason="it has no shared temporary folder")
def test_a_setgid_temporary_folder_will_do(tmp_path, homeless):
    tmp_path.chmod(0o2777)
    assert homeless().parent == tmp_path / f"coretui-{os.getuid()}"


def test_each_processor_has_a_folder_of_its_own(homeless, monkeypatch):
    folders = {homeless()}
    monkeypatch.setattr("llvmlite.binding.get_host_cpu_name", lambda: "another")
    folders.add(homeless())
    monkeypatch.setenv("NUMBA_CPU_FEATURES", "-avx2")
    assert len(folders | {homeless()}) == 3


def test_rank_gives_the_same_bytes_as_with_the_library(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    outcome = run_process("rank", LESMIS, command=COMMAND_WITHOUT_LIBRARY, env=environment)
    assert outcome == run_cli("rank", LESMIS)
    assert list(tmp_path.rglob("removal.*.nbc"))


def test_other_types_of_arguments_fall_back_on_numba():
    adjacency = Graph.from_integers(np.array([[0, 1]]), Origin()).adjacency
    narrow = adjacency._replace(**{adjacency._fields[1]: adjacency[1].astype(np.uint16)})
    assert star(narrow, np.array([1.0, 2.0])).tolist() == [3.0, 3.0]


def test_compile_rehearses_when_there_is_no_library(monkeypatch):
    def refuse():
        raise kernel_library.NotBuilt("there is none")

    monkeypatch.setattr("coretui.cli.compiling.require_whole_library", refuse)
    outcome = run_cli("compile")
    assert outcome.status == 0
    assert "there is none" in outcome.err and "compiling plans" in outcome.err


@pytest.mark.parametrize(("key", "status"), [("q", 0), ("\x03", 130)])
def test_quitting_during_the_first_compile(tmp_path, key, status):
    with launch(LESMIS, command=COMMAND_WITHOUT_LIBRARY, NUMBA_CACHE_DIR=str(tmp_path)) as terminal:
        terminal.see("compiling")
        terminal.send(key)
        assert terminal.exit_status() == status
        terminal.assert_restored()
        assert b"Traceback" not in terminal.output


def test_kernels_work_without_numbas_private_parts(tmp_path):
    program = """
from coretui.runtime import compiler
compiler._STEP_OPTIONS["gone"] = compiler._KERNEL_OPTIONS["gone"] = True
compiler._forgive_failures = lambda store: store.gone
import coretui
print(coretui.analyze([(1, 2), (2, 3), (1, 3), (3, 4)]).deps("removal").column("source"))
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    outcome = run_process(command=[sys.executable, "-c", HIDE_LIBRARY + program], env=environment)
    assert outcome.out == "[1, 1, 2, 2, 3, 3, 3]\n", outcome.err
