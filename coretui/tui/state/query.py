"""The one way in which the app asks for a result, and knows when it is stale."""

from collections.abc import Callable
from functools import partial
from typing import Generic, TypeVar

from coretui.analysis.base import Analysis, Request
from coretui.analysis.cache import Computed
from coretui.tui.state.tasks import Tasks

Answer = TypeVar("Answer")


class Query(Generic[Answer]):
    """A standing question: its owner says what it wants now, and `sync` does the rest.

    An answer stands while the request is equal and the graph and the settings that it read are
    the same. Work on anything else is cancelled, whether or not the owner is on screen.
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
        self._name = name
        self._tasks = tasks
        self._analysis = analysis
        self._wanted = wanted
        self._is_shown = is_shown
        self._arrived = arrived
        self._quiet = quiet
        self._failed = failed
        self._asked: tuple[Analysis, Request[Answer]] | None = None
        self._answered: tuple[Request[Answer], Computed[Answer]] | None = None

    @property
    def answer(self) -> Answer | None:
        """None while it is stale or missing."""
        return self.answer_to(self._wanted())

    @property
    def latest(self) -> Answer | None:
        """Stale or not: something to show meanwhile, as long as the nodes are the same."""
        computed = self._answered and self._answered[1]
        is_usable = computed and computed.graph.names is self._analysis().graph.names
        return computed.value if computed and is_usable else None

    def answer_to(self, request: Request[Answer] | None) -> Answer | None:
        if self._answered is None or self._answered[0] != request:
            return None
        computed = self._answered[1]
        return computed.value if computed.holds_for(self._analysis()) else None

    def sync(self) -> None:
        """Stop outdated work. Start what is missing, if anyone would see it."""
        analysis, request = self._analysis(), self._wanted()
        if request is not None and self.answer_to(request) is not None:
            request = None
        if self._asked is not None and self._asked != (analysis, request):
            self._asked = None
            self._tasks.drop(self._name)
        if request is not None and self._asked is None and self._is_shown():
            self._start(analysis, request)

    def _start(self, analysis: Analysis, request: Request[Answer]) -> None:
        def done(computed: Computed[Answer]) -> None:
            self._asked, self._answered = None, (request, computed)
            self._arrived(computed.value)

        self._asked = analysis, request
        self._tasks.start(
            self._name,
            lambda job: analysis.watch(lambda watched: request.answer(watched, job)),
            done,
            self._failed and partial(self._failed, request),
            quiet=self._quiet,
        )
