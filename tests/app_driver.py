"""Drives the app with Textual's Pilot: press keys, wait for the workers, read the screen."""

import asyncio
import threading
from contextlib import asynccontextmanager
from functools import wraps
from importlib import import_module

from textual import events
from textual.keys import _character_to_key, key_to_character

from coretui.tui.app import CoreApp
from coretui.tui.state.launch import Launch

SMALL, WIDE = (80, 24), (160, 50)
_PATIENCE_SECONDS = 240  # Against a hang only: a busy machine is slow, more so if numba compiles.


def app_test(test):
    """Let pytest run an `async def` test."""

    @wraps(test)
    def run(*arguments, **fixtures):
        asyncio.run(test(*arguments, **fixtures))

    return run


@asynccontextmanager
async def open_app(path, size=SMALL, ascii_only=False, wait=True, **request):
    """Yield a `Driver` for the app on a file, or with None on the demo.

    With `wait`, all measures are computed first. `request` holds further fields of `Launch`.
    """
    app = CoreApp(Launch(path and str(path), **request), ascii_only)
    async with app.run_test(size=size, notifications=True) as pilot:
        driver = Driver(app, pilot)
        await driver.until(lambda: app.workspace or app.failure)
        await driver.settle(wait)
        yield driver


class Driver:
    """Acts as the user. With `wait=False`, a method waits for keys but not for background work."""

    def __init__(self, app, pilot):
        self.app = app
        self.pilot = pilot

    async def press(self, *keys, wait=True):
        """Press keys one at a time. A key is a character, or a name such as 'enter' or 'ctrl+u'."""
        for key in keys:
            await self.burst(key, wait=wait)

    async def burst(self, *keys, wait=True):
        """Send keys all at once, as over a slow link."""
        for key in keys:
            self.app.post_message(_key_event(key))
        await self.settle(wait)

    async def type(self, text):
        await self.burst(*text)

    async def answer(self, text, wait=True):
        """Replace the text in the focused input, and press Enter."""
        self.app.focused.value = str(text)
        await self.settle(wait)
        await self.press("enter", wait=wait)

    async def run(self, words, wait=True):
        """Run the first command that the palette finds for these words."""
        await self.press(":", wait=wait)
        await self.answer(words, wait=wait)

    async def click(self, text, times=1):
        """Click on the first place where the screen shows this text."""
        y, line = next((y, line) for y, line in enumerate(self.lines) if text in line)
        x = line.index(text)
        widget, region = self.app.get_widget_at(x, y)
        await self.pilot.click(widget, offset=(x - region.x, y - region.y), times=times)
        await self.settle()

    async def resize(self, width, height):
        await self.pilot.resize_terminal(width, height)
        await self.settle()

    async def settle(self, wait=True):
        """Wait until the app is calm for several rounds, since one result may start more work."""
        calm = 0
        async with asyncio.timeout(_PATIENCE_SECONDS):
            while calm < 2 and self.app.return_code is None:
                if wait:  # Spinning would take the processor from the work.
                    await self.until(
                        lambda: not self.app.tasks.running or self.app.return_code is not None
                    )
                await self.pilot.pause(0)
                await self.app.typeahead.settled()
                await self._refreshed()
                calm = 0 if wait and self.app.tasks.running else calm + 1

    async def until(self, condition):
        async with asyncio.timeout(_PATIENCE_SECONDS):
            while not condition():
                await asyncio.sleep(0.01)

    @property
    def lines(self):
        """The screen, or while a dialog is open, that alone."""
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def text(self):
        return "\n".join(self.lines)

    @property
    def prose(self):
        """The screen with its line breaks undone, for finding sentences."""
        return " ".join(self.text.replace("│", " ").split())

    @property
    def status(self):
        return self.lines[-2]

    @property
    def footer(self):
        return self.lines[-1]

    @property
    def messages(self):
        return "\n".join(note.message for note in self.app._notifications)

    @property
    def current_name(self):
        """The name of the node under the cursor."""
        return self.app.workspace.graph.names[self.app.pane.current_nodes()[0]]

    async def _refreshed(self):
        """Wait until the screen has been drawn again."""
        done = asyncio.Event()
        self.app.call_after_refresh(done.set)
        # A screen that is being closed drops its callbacks.
        screen = self.app.screen_stack[-1:]
        await self.until(
            lambda: (
                done.is_set()
                or self.app.return_code is not None
                or self.app.screen_stack[-1:] != screen
            )
        )


def _key_event(key):
    if len(key) == 1:
        return events.Key(_character_to_key(key), key)
    return events.Key(key, key_to_character(key))


def hold(monkeypatch, function, module="base", package="analysis"):
    """Make a function of one of coretui's modules wait until the event that is returned is set.

    Its last argument must be its job, which shows "held" on the status line meanwhile.
    """
    owner = import_module(f"coretui.{package}.{module}")
    gate = threading.Event()
    original = getattr(owner, function)

    def held(*arguments):
        while not gate.wait(0.01):
            arguments[-1].begin("held", 10)
        return original(*arguments)

    monkeypatch.setattr(owner, function, held)
    return gate
