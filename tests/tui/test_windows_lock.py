"""Workspaces are locked on Windows too. Its locks and its rule on open files are simulated."""

import os
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import BOWTIE

from coretui.runtime.job import Job
from coretui.tui.state import storage
from coretui.tui.state.history import Step
from coretui.tui.state.launch import Launch
from coretui.tui.state.resuming import open_with_work


@pytest.fixture(autouse=True)
def windows(monkeypatch):
    locked_files = {}  # The inode for each descriptor that holds a lock.
    real_unlink = Path.unlink

    def locking(descriptor, mode, byte_count):
        assert mode == "without waiting" and byte_count > 0
        inode = os.fstat(descriptor).st_ino
        if inode in locked_files.values():
            raise PermissionError
        locked_files[descriptor] = inode

    def close(descriptor):
        locked_files.pop(descriptor, None)
        os.close(descriptor)

    def unlink(path):
        if path.stat().st_ino in locked_files.values():
            raise PermissionError
        real_unlink(path)

    msvcrt = SimpleNamespace(locking=locking, LK_NBLCK="without waiting")
    open_with_work(Launch(None), Job())  # Modules that load later would take `msvcrt` for real.
    monkeypatch.setitem(sys.modules, "msvcrt", msvcrt)
    monkeypatch.setattr(storage, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(storage, "os", SimpleNamespace(**vars(os) | {"close": close}))
    monkeypatch.setattr(Path, "unlink", unlink)


def start():
    opened = open_with_work(Launch(str(BOWTIE)), Job())
    no_changes = Step((), np.empty(0, np.int64))
    opened.writer.write_now(replace(opened.snapshot, steps=(no_changes,)))
    return opened.writer.file


def test_the_next_start_takes_the_same_workspace_and_a_second_app_another():
    first = start()
    first.unlock()
    resumed = start()
    assert resumed.path == first.path
    assert start().path != resumed.path


def test_old_workspaces_are_deleted_with_their_locks(monkeypatch):
    old = start()
    old.unlock()
    monkeypatch.setattr(storage, "_MOST_WORKSPACES_KEPT", 0)
    storage.WorkspaceFolder(old.path.parent).new_file()
    assert not list(old.path.parent.glob(f"{old.path.stem}.*"))
