"""Writes a workspace to its file whenever it has changed."""

import os
import threading
from dataclasses import replace

from coretui.graph.simple import Graph
from coretui.readers.options import ReadOptions
from coretui.runtime.errors import InputError
from coretui.runtime.threads import start_thread
from coretui.tui.state.snapshot import Snapshot
from coretui.tui.state.storage import WorkspaceFile, write_privately
from coretui.tui.state.stored_form import clear_step_cache, encode


class WorkspaceWriter:
    """Writes the snapshots of one workspace, one at a time and always the newest."""

    def __init__(self, file: WorkspaceFile, graph: Graph, options: ReadOptions) -> None:
        """`options` are those with which the graph was read. They are stored with each snapshot."""
        if options.nodes:  # The work may be resumed from another folder.
            options = replace(options, nodes=os.path.abspath(options.nodes))
        self.file = file
        self.failure = ""
        """Why the last write failed, or an empty text if it did not."""
        self._graph = graph
        self._options = options
        self._newest: Snapshot | None = None
        self._written: Snapshot | None = None
        self._writing = threading.Lock()
        clear_step_cache()

    def write_in_background(self, snapshot: Snapshot) -> None:
        """Start to write a snapshot, unless it is already stored.

        Call this regularly: while an earlier write is running, no new one starts.
        """
        self._newest = snapshot
        if snapshot != self._written and not self._writing.locked():
            start_thread(self._write_newest)

    def write_now(self, snapshot: Snapshot) -> None:
        """Write a snapshot, unless it is already stored, and wait until that is done."""
        self._newest = snapshot
        self._write_newest()

    def _write_newest(self) -> None:
        with self._writing:
            snapshot = self._newest
            if snapshot is None or snapshot == self._written:
                return
            try:
                write_privately(self.file.path, encode(snapshot, self._graph, self._options))
            except InputError as error:
                self.failure = str(error)
            else:
                self._written = snapshot
                self.failure = ""
