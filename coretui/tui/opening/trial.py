"""Tries reading options on a file in the background, for the import screen."""

from collections.abc import Callable
from dataclasses import replace

from coretui.readers.options import ReadOptions
from coretui.readers.source.document import Document
from coretui.readers.survey import Survey, survey
from coretui.runtime.job import Job
from coretui.tui.state.launch import Launch
from coretui.tui.state.tasks import Tasks

_TASK = "trying readings"


class ReadingTrial:
    """The options that the user has chosen so far, with undo, and the survey of what they give.

    A *survey* is the reader's account of one attempt: the table's first rows, the graph's size or
    the reason why there is no graph, and other likely ways to read the file.
    """

    def __init__(self, tasks: Tasks, launch: Launch, on_result: Callable[[], object]) -> None:
        """`on_result` is called when an attempt has ended, well or badly."""
        self.launch = launch
        """The file, with the options chosen so far."""
        self.survey: Survey | None = None
        """The last survey. It stays on screen until the next is ready."""
        self.is_current = False
        """Whether the survey is that of the present options."""
        self.problem = ""
        """Why the file cannot be opened, or why the filter that is being typed is not valid."""
        self._tasks = tasks
        self._on_result = on_result
        self._undo_stack: list[ReadOptions] = []
        self._document: Document | None = None
        """The file's decoded text, which most attempts can use again."""

    @property
    def options(self) -> ReadOptions:
        return self.launch.options

    @options.setter
    def options(self, options: ReadOptions) -> None:
        self.launch = replace(self.launch, options=options)

    @property
    def accepted_launch(self) -> Launch:
        """The launch to open. Its options also state what the reader has only guessed."""
        if self.survey is None or not self.is_current:
            return self.launch
        return replace(self.launch, options=replace(self.options, **self.survey.pinned))

    @property
    def can_undo(self) -> bool:
        return bool(self._undo_stack)

    def remember_options(self) -> None:
        """Keep the present options for `undo`."""
        self._undo_stack.append(self.options)

    def undo(self) -> None:
        """Go back to the options that were remembered last."""
        self.options = self._undo_stack.pop()

    def start(self, field_name: str = "", problem: str = "") -> None:
        """Start to survey the present options, with the histogram of `field_name` if there is one.

        `problem` is shown beside the result.
        """
        launch = self.launch
        earlier_document = self._document

        def work(job: Job) -> tuple[Document, Survey]:
            document = launch.open(job, earlier_document)
            return document, survey(document, launch.options, field_name)

        self.is_current = False
        self.problem = problem
        self._tasks.start(_TASK, work, self._succeed, self._fail, quiet=True)

    def cancel(self) -> None:
        self._tasks.drop(_TASK)

    def _succeed(self, result: tuple[Document, Survey]) -> None:
        self._document, self.survey = result
        self.is_current = True
        self._on_result()

    def _fail(self, problem: str) -> None:
        self.problem = problem
        self.survey = None
        self._on_result()
