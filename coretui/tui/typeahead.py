"""Keys that arrive in a burst, as they do over a slow link, act as if typed one by one.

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

# A widget that is being removed never answers.
_PATIENCE_SECONDS = 0.25
_POLL_SECONDS = 0.005
# These wait for a sort or a search that is about to change the rows.
_ACT_ON_A_ROW = ("enter", "space", "y")


class TypeAhead:
    def __init__(self, app: App[Any], tasks: Tasks) -> None:
        self._app = app
        self._tasks = tasks
        self._waiting: asyncio.Queue[events.Event] = asyncio.Queue()
        self._released: events.Event | None = None

    def holds(self, event: events.Event) -> bool:
        """Take a newly typed key, to be posted again in its turn."""
        is_typed = isinstance(event, events.Key | events.Paste) and not event.is_forwarded
        if is_typed and event is not self._released:
            self._waiting.put_nowait(event)
            return True
        return False

    async def settled(self) -> None:
        await self._waiting.join()

    async def feed(self) -> None:
        app = self._app
        while True:
            self._released = await self._waiting.get()
            while getattr(self._released, "key", "") in _ACT_ON_A_ROW and self._tasks.imminent:
                await asyncio.sleep(_POLL_SECONDS)
            screen = app.screen
            app.post_message(self._released)
            await _reached(app.call_later)
            # Queues are in order: follow the key up to the app, then what its action posted.
            for _ in range(2):
                for node in (app.focused or app.screen).ancestors_with_self:
                    await _reached(node.call_later)
            while app.screen is not screen:
                screen = app.screen
                await _reached(screen.call_after_refresh)
                await _reached(app.call_later)
            self._waiting.task_done()


async def _reached(schedule: Callable[[Callable[[], None]], bool]) -> None:
    turn = asyncio.Event()
    if schedule(turn.set):
        with suppress(TimeoutError):
            async with asyncio.timeout(_PATIENCE_SECONDS):
                await turn.wait()
