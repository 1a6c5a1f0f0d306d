"""A widget that shows lines of styled text, drawn by a function for the room there is."""

from collections.abc import Callable, Sequence

from rich import get_console
from rich.cells import cell_len
from rich.segment import Segment
from rich.text import Text
from textual.geometry import Size
from textual.strip import Strip
from textual.widget import Widget

from coretui.tui.look import PLAIN

Draw = Callable[[int, int], Sequence[Text]]
"""A function that takes a width and a height in cells, and returns the lines to show."""


class Canvas(Widget):
    """Shows the lines that `draw(width, height)` returns, until `redraw` asks for new ones.

    With the style `height: auto` the lines decide the height, and `draw` is given a height of 0.
    """

    ALLOW_SELECT = False

    def __init__(self, draw: Draw, id: str | None = None, classes: str | None = None) -> None:
        super().__init__(id=id, classes=classes)
        self._draw = draw
        self._lines_by_size: dict[tuple[int, int], Sequence[Text]] = {}

    def redraw(self) -> None:
        """Draw the lines again, and send them to the terminal only if they have changed."""
        earlier = list(self._lines_by_size.values())
        self._lines_by_size = {}
        if not self.is_mounted or not self.size.width:
            self.refresh(layout=self._has_auto_height)
            return
        lines = self.lines(self.size.width)
        # Lines for several sizes mean a resize, after which we cannot tell which are on screen.
        if len(earlier) == 1 and _look_the_same(earlier[0], lines):
            return
        needs_new_height = self._has_auto_height and len(lines) != self.size.height
        self.refresh(layout=needs_new_height)

    def lines(self, width: int) -> Sequence[Text]:
        """Return the lines for this width. They are drawn once for each size."""
        height = 0 if self._has_auto_height else self.size.height
        if (width, height) not in self._lines_by_size:
            self._lines_by_size[width, height] = self._draw(width, height) if width else []
        return self._lines_by_size[width, height]

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self.lines(width))

    def render_line(self, y: int) -> Strip:
        """Return one line for Textual to paint, cut or padded to the widget's width."""
        width = self.size.width
        lines = self.lines(width)
        if y >= len(lines):
            return Strip.blank(width, PLAIN)
        line = lines[y]
        if cell_len(line.plain.rstrip()) > width:
            line = line.copy()
            line.truncate(width, overflow="ellipsis")
        segments = Segment.apply_style(line.render(self.app.console), PLAIN)
        line_style = self.app.console.get_style(line.style or PLAIN)
        return Strip(segments).apply_style(line_style).adjust_cell_length(width, PLAIN)

    @property
    def _has_auto_height(self) -> bool:
        return self.styles.height is not None and self.styles.height.is_auto


def wrapped(text: Text | str, width: int) -> list[Text]:
    """Break a text at its spaces into lines of at most `width` cells."""
    if isinstance(text, str):
        text = Text(text)
    return list(text.wrap(get_console(), max(1, width)))


def _look_the_same(old_lines: Sequence[Text], new_lines: Sequence[Text]) -> bool:
    """Compare two drawings, including the style of each whole line, which Rich's `==` ignores."""
    if old_lines != new_lines:
        return False
    return all(old.style == new.style for old, new in zip(old_lines, new_lines, strict=True))
