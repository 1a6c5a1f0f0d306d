"""A canvas for a chart, which can be drawn either in braille dots or in ASCII."""

from typing import cast

from textual.widget import Widget

from coretui.tui.base_app import BaseApp
from coretui.tui.widgets.canvas import Canvas, Draw


class Chart(Canvas):
    """A canvas that fills its container, and tells its `draw` function which form to use."""

    def __init__(self, draw: Draw) -> None:
        super().__init__(draw, classes="chart")

    @property
    def uses_braille(self) -> bool:
        """Whether the terminal can show braille, and the user has not asked for ASCII."""
        app = cast(BaseApp, self.app)
        return not (app.ascii_only or app.plain_charts)


def shows_chart(widget: Widget) -> bool:
    """Return whether a widget is a visible chart, or has one inside it."""
    if not widget.display:
        return False
    return isinstance(widget, Chart) or any(shows_chart(child) for child in widget.children)
