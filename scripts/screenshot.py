"""Make docs/screenshot.svg from the running app."""

import asyncio
import os
import re
import tempfile
from pathlib import Path

from coretui.tui.app import CoreApp
from coretui.tui.state.launch import Launch

ROOT = Path(__file__).parent.parent
SIZE = 100, 27


async def photograph() -> str:
    app = CoreApp(Launch(None))
    async with app.run_test(size=SIZE) as pilot:
        while not (app.workspace and app.workspace.is_ready("insertion")) or app.tasks.running:
            if app.failure or app.tasks.stopped:
                raise SystemExit(app.failure or "the measures could not be computed")
            await pilot.pause(0.1)
        await pilot.press("6", "pageup")
        await pilot.pause(0.3)
        while app.tasks.running:
            await pilot.pause(0.1)
        await pilot.pause(0.3)
        return app.export_screenshot(title="coretui --demo")


def self_contained(svg: str) -> str:
    """Without the web fonts and the credit link, viewing it contacts no other host."""
    return re.sub(r"\s*(@font-face\s*\{.*?\}|<!--.*?-->)", "", svg, flags=re.DOTALL)


if __name__ == "__main__":
    os.environ.pop("NO_COLOR", None)
    with tempfile.TemporaryDirectory() as os.environ["XDG_STATE_HOME"]:
        svg = self_contained(asyncio.run(photograph()))
    # Some viewers would drop the spaces that align the columns.
    svg = svg.replace("<text ", '<text xml:space="preserve" ')
    (ROOT / "docs" / "screenshot.svg").write_text(svg, encoding="utf-8")
