"""A canvas for a picture that has a braille form and an ASCII one."""

from typing import cast

from textual.widget import Widget

from coretui.tui.shell import Shell
from coretui.tui.widgets.canvas import Canvas, Draw


class Chart(Canvas):
    def __init__(self, draw: Draw) -> None:
        super().__init__(draw, classes="chart")

    @property
    def is_smooth(self) -> bool:
        shell = cast(Shell, self.app)
        return not (shell.ascii_only or shell.plain_charts)


def shows_chart(within: Widget) -> bool:
    return within.display and (isinstance(within, Chart) or any(map(shows_chart, within.children)))
