"""Background work. Within a group, the newest request wins."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from coretui.runtime.errors import Cancelled, InputError
from coretui.runtime.job import Job
from coretui.runtime.threads import start_thread

Result = TypeVar("Result")
_QUIET_SECONDS = 0.15
_NO_THREAD = "the system allows no more threads"


@dataclass
class _Task:
    job: Job
    work: Callable[[Job], Any]
    done: Callable[[Any], object]
    failed: Callable[[str], object] | None
    shown_from: float
    """The time from which it counts as busy."""


class Tasks:
    """Call it from the app's thread only; the callbacks run there too.

    The threads are daemons rather than Textual's workers, which hold up quitting: a compile
    cannot be interrupted.
    """

    def __init__(
        self,
        threads: int | None,
        post: Callable[..., object],
        changed: Callable[[], object],
        complain: Callable[[str], object],
    ) -> None:
        self._threads = threads
        self._post = post
        self._changed = changed
        self.complain = complain
        self._running: dict[str, _Task] = {}
        self._stopped: dict[str, _Task] = {}

    @property
    def running(self) -> bool:
        return bool(self._running)

    @property
    def busy(self) -> bool:
        """Is anything running that the user should hear of?"""
        return any(task.shown_from <= time.monotonic() for task in self._running.values())

    @property
    def imminent(self) -> bool:
        """Is a quiet task still expected to finish at once?"""
        return any(task.shown_from > time.monotonic() for task in self._running.values())

    @property
    def stopped(self) -> bool:
        return bool(self._stopped)

    @property
    def status(self) -> str:
        """Of the newest task that is not merely waiting for another."""
        statuses = [task.job.status for task in reversed(self._running.values())]
        return min(statuses, key=lambda status: status.startswith("waiting"), default="")

    @property
    def placeholder(self) -> str:
        """What to show where a result is still missing."""
        return "Stopped. X restarts." if self._stopped and not self._running else "Computing..."

    def start(
        self,
        group: str,
        work: Callable[[Job], Result],
        done: Callable[[Result], object],
        failed: Callable[[str], object] | None = None,
        quiet: bool = False,
    ) -> None:
        """`quiet` keeps work that is usually instant off the status line, unless it drags on."""
        self._forget(group)
        shown_from = time.monotonic() + quiet * _QUIET_SECONDS
        task = _Task(Job(self._threads), work, done, failed, shown_from)
        self._running[group] = task
        if not start_thread(partial(self._run, group, task)):
            self._post(self._finish, group, task, self._failure(group, task), _NO_THREAD)
        self._changed()

    def drop(self, *groups: str) -> None:
        """Cancel for good: these groups, or all of them."""
        for group in groups or [*self._running, *self._stopped]:
            self._forget(group)
        self._changed()

    def stop(self) -> None:
        """Cancel everything, but remember it for `restart`."""
        for task in self._running.values():
            task.job.cancel()
        self._stopped.update(self._running)
        self._running.clear()
        self._changed()

    def restart(self) -> None:
        for group, task in list(self._stopped.items()):
            self.start(group, task.work, task.done, task.failed)

    def _forget(self, group: str) -> None:
        self._stopped.pop(group, None)
        if task := self._running.pop(group, None):
            task.job.cancel()

    def _run(self, group: str, task: _Task) -> None:
        failed = self._failure(group, task)
        try:
            outcome = task.done, task.work(task.job)
        except Cancelled:
            return
        except InputError as error:
            outcome = failed, str(error)
        except MemoryError:
            outcome = failed, "there is not enough memory for this"
        except Exception as error:
            outcome = failed, f"{group} failed: {type(error).__name__}: {error}"
        self._post(self._finish, group, task, *outcome)

    def _failure(self, group: str, task: _Task) -> Callable[[str], object]:
        return partial(self._give_up, group, task)

    def _give_up(self, group: str, task: _Task, problem: str) -> None:
        """Unless its owner deals with it, it counts as stopped: results are missing."""
        if task.failed is None or task.failed(problem) is False:
            self._stopped[group] = task
            self.complain(problem)

    def _finish(self, group: str, task: _Task, report: Callable[[Any], object], value: Any) -> None:
        if self._running.get(group) is task:
            del self._running[group]
            report(value)
            self._changed()
