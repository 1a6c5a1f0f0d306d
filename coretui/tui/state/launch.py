"""Which graph the app should open, and how."""

import os
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from coretui.analysis.settings import Settings
from coretui.readers.options import ReadOptions
from coretui.runtime.job import Job

if TYPE_CHECKING:
    from coretui.graph.simple import Graph
    from coretui.readers.source.document import Document


@dataclass(frozen=True)
class Launch:
    path: str | None
    """None for the demo, - for piped input."""
    options: ReadOptions = field(default_factory=ReadOptions)
    settings: Settings = field(default_factory=Settings)
    threads: int | None = None
    stdin: int = 0
    """The descriptor of piped input, since 0 is the keyboard by now."""
    flags_given: frozenset[str] = frozenset()
    """The settings that count as given even at their default value."""
    fresh: bool = False
    """Leave the saved workspace aside."""
    earlier: str | None = None
    """The name of a saved workspace to resume in place of the newest."""
    resumes_options: bool = True
    """False where `options` are the user's whole choice."""
    _piped: "list[Document]" = field(default_factory=list, compare=False)
    """A pipe can be read only once, so its text is kept for other readings."""

    @property
    def title(self) -> str:
        if self.path is None:
            return "demo"
        return "stdin" if self.path == "-" else os.path.basename(self.path) or self.path

    @property
    def settings_given(self) -> dict[str, Any]:
        usual = vars(Settings())
        chosen = vars(self.settings).items()
        return {
            name: value
            for name, value in chosen
            if name in self.flags_given or value != usual[name]
        }

    def load(self, job: Job) -> "Graph":
        """Runs in a worker, imports included, so that the first frame waits for none of it."""
        job.begin("reading")
        from coretui.analysis.warmup import compile_ahead

        compile_ahead(job)
        from coretui.readers.reading import read_opened

        return read_opened(self.open(job), self.path or "-")

    def open(self, job: Job, earlier: "Document | None" = None) -> "Document":
        """`earlier` is used again if the options that it was decoded with still hold."""
        from coretui.readers.source.opening import open_bytes, open_document

        options = self.options
        if self.path is None:
            from coretui.readers.demo import demo_text

            return open_bytes("demo", demo_text().encode(), options, job)
        if earlier and (earlier.options.encoding, earlier.options.format) != (
            options.encoding,
            options.format,
        ):
            earlier = None
        if opened := self._piped[0] if self.path == "-" and self._piped else earlier:
            return replace(opened, options=options, job=job)
        opened = open_document(self.path, options, job, self.stdin)
        if self.path == "-":
            self._piped.append(opened)
        return opened
