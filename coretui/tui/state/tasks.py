"""Runs the app's background work on threads, and brings each result back to the app's thread."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from coretui.runtime.errors import Cancelled, InputError, InstallationError
from coretui.runtime.job import Job
from coretui.runtime.mentions import with_flags
from coretui.runtime.threads import start_thread

Result = TypeVar("Result")
COMPUTING = "Computing..."
STOPPED = "Stopped. x restarts."
# A quiet task that ends within this time never shows on the status line, which would flicker.
_QUIET_SECONDS = 0.15


@dataclass
class _Task:
    name: str
    job: Job
    work: Callable[[Job], Any]
    done: Callable[[Any], object]
    failed: Callable[[str], object] | None
    shown_from: float
    """The time on the monotonic clock from which the status line shows it."""


class Tasks:
    """The tasks that are running or stopped. Starting one cancels any other of the same name.

    A stopped task is one that the user cancelled, or that failed. It can be restarted.

    Call this class from the app's thread only; the callbacks run there too. The work runs on daemon
    threads, because Textual's workers hold up quitting, and a compile cannot be interrupted.
    """

    def __init__(
        self,
        threads: int | None,
        post: Callable[..., object],
        changed: Callable[[], object],
        complain: Callable[[str], object],
    ) -> None:
        """Set up an empty list of tasks, each of which may use up to `threads` threads.

        `post(function, *arguments)` must call the function on the app's thread. `changed` is called
        when a task starts or ends, and `complain` shows an error to the user.
        """
        self._threads = threads
        self._post = post
        self._changed = changed
        self.complain = complain
        self._running: dict[str, _Task] = {}
        self._stopped: dict[str, _Task] = {}

    @property
    def running(self) -> bool:
        """Whether any task is running."""
        return bool(self._running)

    @property
    def busy(self) -> bool:
        """Whether a task is running that the status line should show."""
        return any(task.shown_from <= time.monotonic() for task in self._running.values())

    @property
    def imminent(self) -> bool:
        """Whether a quiet task has only just started, and is expected to end at once."""
        return any(task.shown_from > time.monotonic() for task in self._running.values())

    @property
    def stopped(self) -> bool:
        """Whether there is a task to restart."""
        return bool(self._stopped)

    def is_stopped(self, name: str) -> bool:
        """Return whether the task of this name was stopped or has failed."""
        return name in self._stopped

    @property
    def status(self) -> str:
        """The progress of the newest task, preferring one that is not waiting for another."""
        newest_first = [task.job for task in reversed(self._running.values())]
        if not newest_first:
            return ""
        return min(newest_first, key=lambda job: job.is_waiting).status

    @property
    def placeholder(self) -> str:
        """The words to show where a result is still missing."""
        if self._stopped and not self._running:
            return STOPPED
        return COMPUTING

    def start(
        self,
        name: str,
        work: Callable[[Job], Result],
        done: Callable[[Result], object],
        failed: Callable[[str], object] | None = None,
        quiet: bool = False,
    ) -> None:
        """Run `work` on a new thread, and then call `done` with its result.

        If it raises, `failed` gets the message. Without `failed`, or if that returns False, the
        user is shown the message and the task counts as stopped. `quiet` keeps work that is usually
        instant off the status line, unless it drags on.
        """
        self._cancel(name)
        shown_from = time.monotonic()
        if quiet:
            shown_from += _QUIET_SECONDS
        task = _Task(name, Job(self._threads), work, done, failed, shown_from)
        self._running[name] = task
        if not start_thread(partial(self._run, task)):
            self._post_failure(task, "the system allows no more threads")
        self._changed()

    def drop(self, *names: str) -> None:
        """Cancel the tasks of these names for good, or with no names, all tasks."""
        for name in names or [*self._running, *self._stopped]:
            self._cancel(name)
        self._changed()

    def stop(self) -> None:
        """Cancel every running task, but remember it for `restart`."""
        for task in self._running.values():
            task.job.cancel()
        self._stopped.update(self._running)
        self._running.clear()
        self._changed()

    def restart(self) -> None:
        """Start every stopped task again from its beginning."""
        for task in list(self._stopped.values()):
            self.start(task.name, task.work, task.done, task.failed)

    def _cancel(self, name: str) -> None:
        self._stopped.pop(name, None)
        if task := self._running.pop(name, None):
            task.job.cancel()

    def _run(self, task: _Task) -> None:
        """Do a task's work on its own thread, and post the outcome to the app's."""
        try:
            result = task.work(task.job)
        except Cancelled:
            return
        except (InputError, InstallationError) as error:
            problem = with_flags(str(error))
        except MemoryError:
            problem = "there is not enough memory for this"
        except Exception as error:
            problem = f"{task.name} failed: {type(error).__name__}: {error}"
        else:
            self._post(self._finish, task, partial(task.done, result))
            return
        self._post_failure(task, problem)

    def _post_failure(self, task: _Task, problem: str) -> None:
        self._post(self._finish, task, partial(self._report_failure, task, problem))

    def _report_failure(self, task: _Task, problem: str) -> None:
        is_handled = task.failed is not None and task.failed(problem) is not False
        if not is_handled:
            self._stopped[task.name] = task
            self.complain(problem)

    def _finish(self, task: _Task, report_outcome: Callable[[], object]) -> None:
        """Report a task's outcome, unless it was cancelled or replaced in the meantime."""
        if self._running.get(task.name) is task:
            del self._running[task.name]
            report_outcome()
            self._changed()
