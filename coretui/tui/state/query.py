"""Keeps the answer to a request up to date. It is how every pane gets its results."""

from collections.abc import Callable
from functools import partial
from typing import Generic, TypeVar

from coretui.analysis.base import Analysis, Request
from coretui.analysis.cache import Computed
from coretui.runtime.job import Job
from coretui.tui.state.tasks import COMPUTING, STOPPED, Tasks

Answer = TypeVar("Answer")


class Query(Generic[Answer]):
    """A standing question. Its owner says which request it wants, and `sync` gets the answer.

    An answer stays valid while the wanted request is equal to its own, and the graph and the
    settings that it read are the same. Work on any other request is cancelled, whether or not the
    owner is on screen.
    """

    def __init__(
        self,
        name: str,
        tasks: Tasks,
        analysis: Callable[[], Analysis],
        wanted: Callable[[], Request[Answer] | None],
        is_shown: Callable[[], bool],
        arrived: Callable[[Answer], object],
        quiet: bool,
        failed: Callable[[Request[Answer], str], object] | None = None,
    ) -> None:
        """Set up a query that runs as the task `name`. Nothing starts before `sync` is called.

        `analysis` gives the graph and settings to ask, and `wanted` the request, or None for none.
        Work starts only while `is_shown` is true, and `arrived` gets each new answer. `quiet` and
        `failed` are as for `Tasks.start`, except that `failed` also gets the request.
        """
        self._name = name
        self._tasks = tasks
        self._analysis = analysis
        self._wanted = wanted
        self._is_shown = is_shown
        self._arrived = arrived
        self._quiet = quiet
        self._failed = failed
        self._asked: tuple[Analysis, Request[Answer]] | None = None
        """What was last started and has no answer yet. If it failed, it is not started again."""
        self._answered_request: Request[Answer] | None = None
        self._computed: Computed[Answer] | None = None
        """The answer to `_answered_request`, with the graph and the settings that it read."""
        self._draft: Answer | None = None
        """The last draft that was seen of the answer to `_asked`."""

    @property
    def answer(self) -> Answer | None:
        """The answer to the request that is wanted now, or None while it is stale or missing."""
        return self.answer_to(self._wanted())

    @property
    def latest(self) -> Answer | None:
        """The last answer, even if stale, to show until the next one comes.

        It is None if the graph has other nodes by now, since its node numbers would be wrong.
        """
        computed = self._computed
        if computed is None or computed.graph.names is not self._analysis().graph.names:
            return None
        return computed.value

    @property
    def so_far(self) -> Answer | None:
        """The answer or, while that is missing, as much of it as has been computed."""
        answer = self.answer
        if answer is not None or self._asked is None:
            return answer
        analysis, request = self._asked
        if (analysis, request) != (self._analysis(), self._wanted()):
            return None
        # The worker removes its draft just before the answer arrives, so the last one is kept.
        draft = request.draft(analysis)
        if draft is not None:
            self._draft = draft
        return self._draft

    @property
    def placeholder(self) -> str:
        """The words to show while there is nothing of the answer yet."""
        return STOPPED if self._tasks.is_stopped(self._name) else COMPUTING

    def describe_progress(self, done: str) -> str:
        """Say that only a part of the answer is there. `done` is that part, such as '3 of 7'."""
        if self._tasks.is_stopped(self._name):
            return f"Stopped at {done}. x restarts."
        return f"{done} so far..."

    def forget(self) -> None:
        """Drop the answer and any work on it, so that the next `sync` starts afresh."""
        self._computed = None
        self._asked = None
        self._tasks.drop(self._name)

    def answer_to(self, request: Request[Answer] | None) -> Answer | None:
        """Return the last answer if it is to this request and still valid, or else None."""
        computed = self._computed
        if computed is None or self._answered_request != request:
            return None
        return computed.value if computed.holds_for(self._analysis()) else None

    def sync(self) -> None:
        """Cancel outdated work, and start on a missing answer if anyone would see it."""
        analysis = self._analysis()
        missing = self._wanted()
        if missing is not None and self.answer_to(missing) is not None:
            missing = None
        if self._asked is not None and self._asked != (analysis, missing):
            self._asked = None
            self._tasks.drop(self._name)
        if missing is not None and self._asked is None and self._is_shown():
            self._start(analysis, missing)

    def _start(self, analysis: Analysis, request: Request[Answer]) -> None:
        def work(job: Job) -> Computed[Answer]:
            return analysis.watch(lambda watched: request.answer(watched, job))

        def done(computed: Computed[Answer]) -> None:
            self._asked = None
            self._draft = None
            self._answered_request = request
            self._computed = computed
            self._arrived(computed.value)

        failed = partial(self._failed, request) if self._failed else None
        self._asked = analysis, request
        self._draft = None
        self._tasks.start(self._name, work, done, failed, quiet=self._quiet)
