"""The cache of compiled kernels, where little or nothing can be written."""

import os
import subprocess
import sys

import pytest
from helpers import run_process

from coretui.measures.insertion import judge
from coretui.runtime import kernel, kernel_cache

# One small kernel is enough, and keeps these quick.
PROGRAM = """
import numpy as np
from coretui.graph.simple import Graph, Origin
from coretui.measures.strengths import star
print(star(Graph.from_integers(np.array([[0, 1]]), Origin()).adjacency, np.array([1.0, 2.0])))
"""


def start(**variables):
    environment = os.environ | {name: str(value) for name, value in variables.items()}
    return subprocess.Popen(
        [sys.executable, "-c", PROGRAM], env=environment, stdout=subprocess.PIPE, text=True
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
    return kernel_cache.cache_folder.__wrapped__


@pytest.mark.skipif(sys.platform == "win32", reason="it has no shared temporary folder")
def test_a_read_only_home_falls_back_on_a_private_folder(tmp_path, homeless):
    folder = homeless()
    assert folder.parent == tmp_path / f"coretui-{os.getuid()}"
    folder.parent.chmod(0o777)
    assert homeless() is None


def test_a_kernel_waits_only_for_its_own_module_or_the_other_process_end(monkeypatch):
    monkeypatch.setattr(kernel, "_compiled_elsewhere", {})
    monkeypatch.setattr(kernel, "side_processes", [])
    program = "print('early', flush=True); input()"
    process = subprocess.Popen(
        [sys.executable, "-c", program], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    )
    kernel.leave_to(process, ["early", "late"])
    early, late = kernel._compiled_elsewhere.values()
    assert early.wait(200) and not late.is_set()
    process.kill()
    assert late.wait(200)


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


def test_an_imported_constant_is_part_of_the_fingerprint(monkeypatch):
    before = kernel._fingerprint.__wrapped__(judge.__name__)
    monkeypatch.setattr(judge, "NO_PARTNER", -2)
    assert kernel._fingerprint.__wrapped__(judge.__name__) != before


def test_kernels_work_without_numbas_private_parts(tmp_path):
    program = """
from coretui.runtime import compiler
compiler._STEP_OPTIONS["gone"] = compiler._KERNEL_OPTIONS["gone"] = True
compiler._forgive_failures = lambda store: store.gone
import coretui
print(coretui.analyze([(1, 2), (2, 3), (1, 3), (3, 4)]).deps("removal").column("source"))
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    outcome = run_process(command=[sys.executable, "-c", program], env=environment)
    assert outcome.out == "[1, 1, 2, 2, 3, 3, 3]\n", outcome.err
