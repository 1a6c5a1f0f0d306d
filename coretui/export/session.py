"""One use of a graph by a command or a Python call: it asks questions and writes files."""

from collections.abc import Iterable

from coretui.analysis.base import Analysis, Answer, Request
from coretui.export.content import Content
from coretui.export.guard import Guard
from coretui.runtime.job import Job


class Session:
    """Asks requests of one graph, and writes files without harm to any input.

    Making one refuses any of `outputs` that could not be written, before long work is done.
    """

    def __init__(
        self,
        analysis: Analysis,
        job: Job,
        request: Request[object],
        outputs: Iterable[str | None] = (),
        raw_names: bool = False,
        other_inputs: Iterable[str] = (),
    ) -> None:
        """`other_inputs` are files that are read besides the graph's and the request's."""
        self.analysis = analysis
        self.job = job
        self.raw_names = raw_names
        """Whether CSV files get no ' before names that a spreadsheet would run."""
        self.guard = Guard.of(analysis.graph, [*request.inputs, *other_inputs])
        self.guard.check(*outputs)

    def ask(self, request: Request[Answer]) -> Answer:
        return request.answer(self.analysis, self.job)

    def write(self, path: str, content: Content) -> None:
        self.guard.write(path, content)
