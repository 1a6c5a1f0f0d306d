"""Saving the workspace as it changes."""

import os
import threading
from dataclasses import replace

from coretui.graph.simple import Graph
from coretui.readers.options import ReadOptions
from coretui.runtime.errors import InputError
from coretui.runtime.threads import start_thread
from coretui.tui.state.slots import Slot, Slots, write_privately
from coretui.tui.state.snapshot import Snapshot, encode, forget_encoded


class Keeper:
    def __init__(self, slots: Slots, slot: Slot, graph: Graph, options: ReadOptions) -> None:
        self.slots = slots
        self.slot = slot
        self.failure = ""
        """Why the last attempt failed."""
        self._graph = graph
        self._options = replace(options, nodes=options.nodes and os.path.abspath(options.nodes))
        self._latest: Snapshot | None = None
        self._written: Snapshot | None = None
        self._lock = threading.Lock()
        forget_encoded()

    def keep(self, snapshot: Snapshot) -> None:
        """In the background, if it has changed. Call it often: a busy writer skips its turn."""
        self._latest = snapshot
        if snapshot != self._written and not self._lock.locked():
            start_thread(self._write)

    def flush(self, snapshot: Snapshot) -> None:
        self._latest = snapshot
        self._write()

    def _write(self) -> None:
        with self._lock:
            if (snapshot := self._latest) is None or snapshot == self._written:
                return
            try:
                write_privately(self.slot.path, encode(snapshot, self._graph, self._options))
                self._written, self.failure = snapshot, ""
            except InputError as error:
                self.failure = str(error)
