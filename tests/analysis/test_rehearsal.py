"""Compiling everything ahead."""

import os
import subprocess
import sys

from helpers import run_process

from coretui.runtime import kernel, kernel_cache

LEFT_OUT = """
import pkgutil, coretui
from importlib import import_module
from coretui.cli.main import run
from coretui.runtime.kernel import Compiled
assert run(["compile"]) == 0
compiled = {
    value
    for module in pkgutil.walk_packages(coretui.__path__, "coretui.")
    if "__main__" not in module.name
    for value in vars(import_module(module.name)).values()
    if isinstance(value, Compiled)
}
functions = [value._function for value in compiled]
reached = {id(each.__globals__.get(name)) for each in functions for name in each.__code__.co_names}
for value in compiled:
    loaded = len(value._dispatcher.signatures if value._dispatcher else ())
    # One that compiled code calls is not loaded when its caller comes from the cache.
    if not value._is_step and loaded != 1 and (loaded or id(value) not in reached):
        print(value.__module__, value.__name__)
"""


def test_the_command_compiles_every_kernel_once():
    done = subprocess.run([sys.executable, "-c", LEFT_OUT], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
    assert kernel.all_compiled_mark().exists()


def test_the_side_process_ends_with_its_parent(tmp_path):
    command = [sys.executable, "-m", "coretui.analysis.rehearsal"]
    outcome = run_process(command=command, env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)})
    assert outcome.status == 0 and not list(tmp_path.rglob("complete-*"))


def test_a_read_only_cache_is_copied_to_the_users_own(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "_roots", lambda: [tmp_path / "shared", tmp_path / "own"])
    shared = kernel_cache.cache_folder.__wrapped__()
    (shared / "measures").mkdir()
    for name in ("measures/a.nbi", "measures/a.1.nbc", "complete-1"):
        (shared / name).write_text(name)
    writable = kernel_cache.tempfile.TemporaryFile
    monkeypatch.setattr(
        kernel_cache.tempfile,
        "TemporaryFile",
        lambda dir: writable(dir=dir / "no" if dir == shared else dir),
    )
    own = kernel_cache.cache_folder.__wrapped__()
    assert own.parent.name == "own" and (own / "measures/a.1.nbc").read_text() == "measures/a.1.nbc"
