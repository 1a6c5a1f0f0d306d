"""Make docs/screenshot.svg from the running app."""

import asyncio
import os
import re
from pathlib import Path

from coretui.tui.app import CoreApp
from coretui.tui.state.launch import Launch

ROOT = Path(__file__).parent.parent
SIZE = 140, 30


async def photograph() -> str:
    app = CoreApp(Launch(str(ROOT / "sample_graphs" / "lesmis.txt")))
    async with app.run_test(size=SIZE) as pilot:
        while not (app.workspace and app.workspace.is_ready("insertion")) or app.tasks.running:
            if app.failure or app.tasks.stopped:
                raise SystemExit(app.failure or "the measures could not be computed")
            await pilot.pause(0.1)
        await pilot.pause(0.3)
        return app.export_screenshot(title="coretui lesmis.txt")


def self_contained(svg: str) -> str:
    """Without the web fonts and the credit link, viewing it contacts no other host."""
    return re.sub(r"\s*(@font-face\s*\{.*?\}|<!--.*?-->)", "", svg, flags=re.DOTALL)


if __name__ == "__main__":
    os.environ.pop("NO_COLOR", None)
    svg = self_contained(asyncio.run(photograph()))
    # Some viewers would drop the spaces that align the columns.
    svg = svg.replace("<text ", '<text xml:space="preserve" ')
    (ROOT / "docs" / "screenshot.svg").write_text(svg, encoding="utf-8")
