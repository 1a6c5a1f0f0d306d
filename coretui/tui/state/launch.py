"""Which graph the app should open, and how."""

import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from coretui.analysis.settings import Settings
from coretui.readers.options import ReadOptions
from coretui.runtime.job import Job

if TYPE_CHECKING:
    from coretui.graph.simple import Graph


@dataclass(frozen=True)
class Launch:
    path: str | None
    """None for the demo, - for piped input."""
    options: ReadOptions = field(default_factory=ReadOptions)
    settings: Settings = field(default_factory=Settings)
    threads: int | None = None
    stdin: int = 0
    """The descriptor of piped input, since 0 is the keyboard by now."""

    @property
    def title(self) -> str:
        if self.path is None:
            return "demo"
        return "stdin" if self.path == "-" else os.path.basename(self.path) or self.path

    def load(self, job: Job) -> "Graph":
        """Runs in a worker, imports included, so that the first frame waits for none of it."""
        job.begin("reading")
        from coretui.analysis.warmup import compile_ahead

        compile_ahead(job)
        if self.path is None:
            from coretui.readers.demo import demo_edges
            from coretui.readers.python import from_edges

            return from_edges(demo_edges(), name="demo", format="generated")
        from coretui.readers.reading import read_graph

        return read_graph(self.path, self.options, job, self.stdin)
