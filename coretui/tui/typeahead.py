"""Makes keys that arrive in a burst, as they do over a slow link, act as if typed one by one.

Textual sends each key to whatever has the focus at that instant. Without this, the letters
after `/` or `e` would reach the table and run its commands.

Keys that are typed while a graph loads are kept until it is open. If the import screen or an error
comes in its place, they are dropped, for the user had not seen that.
"""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from textual import events
from textual.app import App

from coretui.tui.keys import Key
from coretui.tui.state.tasks import Tasks

# How long to wait for a widget to handle its messages. One that is being removed never does.
_PATIENCE_SECONDS = 0.25
_POLL_SECONDS = 0.005
# These act on the row under the cursor, so they wait for a sort or a search that is nearly done.
_KEYS_THAT_ACT_ON_A_ROW = ("enter", "space", "y")
# These must work while a graph loads, since they are the ways to end the wait.
_KEYS_THAT_NEVER_WAIT = (Key.INTERRUPT, Key.SUSPEND)
_LETTERS_THAT_END_THE_WAIT = (Key.QUIT, Key.STOP)
# After these keys the user types a text, in which q and x are just letters.
_KEYS_THAT_OPEN_A_LINE = (Key.FIND, Key.FILTER)
_KEYS_THAT_OPEN_DIALOGS = (Key.PALETTE, Key.CHOOSE, Key.EXPORT, Key.INSERT, Key.PLOT)
_KEYS_BY_NAME = {key.textual_name: key for key in Key}


class TypeAhead:
    """A queue of typed keys. Each is released only when the one before it has had its effect."""

    def __init__(self, app: App[Any], tasks: Tasks, is_loading: Callable[[], bool]) -> None:
        """`is_loading` says whether the app has neither a graph nor an error to show yet."""
        self._app = app
        self._tasks = tasks
        self._is_loading = is_loading
        self._waiting: asyncio.Queue[events.Event | Callable[[], object]] = asyncio.Queue()
        self._released: events.Event | None = None
        """The event whose turn it is. It passes `holds` when it reaches the app again."""
        self._early: list[events.Event] = []
        """What was typed for the graph that is loading."""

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

    def replay(self, then: Callable[[], object]) -> None:
        """Act on the keys that were typed while the graph loaded, and after that call `then`."""
        if not self._early:
            then()
            return
        typed_since = [self._waiting.get_nowait() for _ in range(self._waiting.qsize())]
        for item in [*self._early, then, *typed_since]:
            self._waiting.put_nowait(item)
        for _ in typed_since:  # The queue has now counted these twice.
            self._waiting.task_done()
        self._early = []

    async def feed(self) -> None:
        """Post the queued keys to the app one at a time, until this task is cancelled."""
        while True:
            item = await self._waiting.get()
            if isinstance(item, events.Event):
                await self._keep_or_release(item)
            else:
                self._app.call_later(item)
            self._waiting.task_done()

    async def _keep_or_release(self, event: events.Event) -> None:
        has_dialog = len(self._app.screen_stack) > 1
        if has_dialog or not self._is_loading():
            self._early = []  # If any are left, the graph that they were meant for did not open.
        elif self._waits_for_graph(event):
            self._early.append(_as_typed(event))
            return
        self._released = event
        if isinstance(event, events.Key) and event.key in _KEYS_THAT_ACT_ON_A_ROW:
            while self._tasks.imminent:
                await asyncio.sleep(_POLL_SECONDS)
        await self._deliver(event)

    def _waits_for_graph(self, event: events.Event) -> bool:
        """Return whether something that is typed during loading is kept for the graph."""
        key = _key_of(event)
        if key in _KEYS_THAT_NEVER_WAIT:
            return False
        if key in _LETTERS_THAT_END_THE_WAIT:
            return _ends_in_text(self._early)
        if key is Key.HELP:  # Help needs no graph, but must not overtake earlier keys.
            return bool(self._early)
        return True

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


def _as_typed(event: events.Event) -> events.Event:
    """Return Enter for a line feed, which is what a terminal makes of it until the app starts."""
    if isinstance(event, events.Key) and event.key == "ctrl+j":
        return events.Key("enter", "\r")
    return event


def _key_of(event: events.Event) -> Key | None:
    return _KEYS_BY_NAME.get(event.key) if isinstance(event, events.Key) else None


def _ends_in_text(typed: list[events.Event]) -> bool:
    """Return whether the next letter after these events may be part of a text.

    Enter closes a line, but may lead from one dialog to another. Esc closes either.
    """
    closing_keys: tuple[Key, ...] = ()
    for key in map(_key_of, typed):
        if closing_keys:
            if key in closing_keys:
                closing_keys = ()
        elif key in _KEYS_THAT_OPEN_A_LINE:
            closing_keys = (Key.OPEN, Key.BACK)
        elif key in _KEYS_THAT_OPEN_DIALOGS:
            closing_keys = (Key.BACK,)
    return bool(closing_keys)


async def _wait_for_turn(schedule: Callable[[Callable[[], None]], bool]) -> None:
    """Schedule a callback with a widget's `call_later` or the like, and wait until it has run.

    A widget handles its messages in order, so by then it has handled all earlier ones.
    """
    has_run = asyncio.Event()
    if schedule(has_run.set):
        with suppress(TimeoutError):
            async with asyncio.timeout(_PATIENCE_SECONDS):
                await has_run.wait()
