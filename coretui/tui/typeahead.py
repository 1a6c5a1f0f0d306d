"""Makes keys that arrive in a burst, as they do over a slow link, act as if typed one by one.

Textual sends each key to whatever has the focus at that instant. Without this, the letters
after `/` or `e` would reach the table and run its commands.
"""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from textual import events
from textual.app import App

from coretui.tui.state.tasks import Tasks

# How long to wait for a widget to handle its messages. One that is being removed never does.
_PATIENCE_SECONDS = 0.25
_POLL_SECONDS = 0.005
# These act on the row under the cursor, so they wait for a sort or a search that is nearly done.
_KEYS_THAT_ACT_ON_A_ROW = ("enter", "space", "y")


class TypeAhead:
    """A queue of typed keys. Each is released only when the one before it has had its effect."""

    def __init__(self, app: App[Any], tasks: Tasks) -> None:
        self._app = app
        self._tasks = tasks
        self._waiting: asyncio.Queue[events.Event] = asyncio.Queue()
        self._released: events.Event | None = None
        """The event whose turn it is. It passes `holds` when it reaches the app again."""

    def holds(self, event: events.Event) -> bool:
        """Queue an event if it is a newly typed key or paste, and return whether it was queued."""
        is_typed = isinstance(event, events.Key | events.Paste) and not event.is_forwarded
        if is_typed and event is not self._released:
            self._waiting.put_nowait(event)
            return True
        return False

    async def settled(self) -> None:
        """Wait until every queued key has had its effect."""
        await self._waiting.join()

    async def feed(self) -> None:
        """Post the queued keys to the app one at a time, until this task is cancelled."""
        while True:
            event = await self._waiting.get()
            self._released = event
            if isinstance(event, events.Key) and event.key in _KEYS_THAT_ACT_ON_A_ROW:
                while self._tasks.imminent:
                    await asyncio.sleep(_POLL_SECONDS)
            await self._deliver(event)
            self._waiting.task_done()

    async def _deliver(self, event: events.Event) -> None:
        """Post an event, and wait until it and the messages that it causes have been handled."""
        app = self._app
        screen = app.screen
        app.post_message(event)
        await _wait_for_turn(app.call_later)
        await self._follow_bubbling()  # The key itself.
        await self._follow_bubbling()  # The messages that its action posted.
        # If it opened or closed a dialog, the next key must find the new screen ready.
        while app.screen is not screen:
            screen = app.screen
            await _wait_for_turn(screen.call_after_refresh)
            await _wait_for_turn(app.call_later)

    async def _follow_bubbling(self) -> None:
        """Wait for each widget in turn, from the focused one up to the app, as a message rises."""
        start = self._app.focused or self._app.screen
        for node in start.ancestors_with_self:
            await _wait_for_turn(node.call_later)


async def _wait_for_turn(schedule: Callable[[Callable[[], None]], bool]) -> None:
    """Schedule a callback with a widget's `call_later` or the like, and wait until it has run.

    A widget handles its messages in order, so by then it has handled all earlier ones.
    """
    has_run = asyncio.Event()
    if schedule(has_run.set):
        with suppress(TimeoutError):
            async with asyncio.timeout(_PATIENCE_SECONDS):
                await has_run.wait()
