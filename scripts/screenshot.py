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
POLL_SECONDS = 0.1
# This is long enough for a key to start its work, and for a result to be drawn.
SETTLING_SECONDS = 0.3


async def photograph() -> str:
    """Return the demo's Map pane as SVG, with the cursor on top of a tower."""
    app = CoreApp(Launch(None))
    async with app.run_test(size=SIZE) as pilot:
        while not has_all_measures(app):
            if app.failure or app.tasks.stopped:
                raise SystemExit(app.failure or "the measures could not be computed")
            await pilot.pause(POLL_SECONDS)
        await pilot.press("6", "pageup")
        await pilot.pause(SETTLING_SECONDS)
        while app.tasks.running:
            await pilot.pause(POLL_SECONDS)
        await pilot.pause(SETTLING_SECONDS)
        return app.export_screenshot(title="coretui --demo")


def has_all_measures(app: CoreApp) -> bool:
    if app.workspace is None or app.tasks.running:
        return False
    return app.workspace.is_ready("insertion")


def self_contained(svg: str) -> str:
    """Remove the web fonts and the credit link, so that viewing the picture contacts no host."""
    return re.sub(r"\s*(@font-face\s*\{.*?\}|<!--.*?-->)", "", svg, flags=re.DOTALL)


def main() -> None:
    os.environ.pop("NO_COLOR", None)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_STATE_HOME"] = folder  # The user's own saved work must not show.
        svg = self_contained(asyncio.run(photograph()))
    # Some viewers would drop the spaces that align the columns.
    svg = svg.replace("<text ", '<text xml:space="preserve" ')
    (ROOT / "docs" / "screenshot.svg").write_text(svg, encoding="utf-8")


if __name__ == "__main__":
    main()
