"""Defines the app's text styles, and the filter that keeps its output to ASCII.

The styles use only the terminal's own 16 colours, so any background works.
"""

from rich.segment import Segment
from rich.style import Style
from textual.color import Color
from textual.filter import LineFilter

from coretui.report.text import seven_bit

PLAIN = Style()
BOLD = Style(bold=True)
DIM = Style(dim=True)
ACCENT = Style(color="cyan")
"""For prompts, hints and the present state, such as the filter or the running task."""
HEADING = Style(color="cyan", bold=True)
CURSOR = Style(reverse=True)
MARKED = Style(color="magenta", bold=True)
"""For marked nodes, and for what must not be overlooked, such as edits and warnings."""
ALARM = Style(color="red", bold=True)
"""For errors."""


class SevenBit(LineFilter):
    """Replaces each non-ASCII character on its way to the terminal, even in Textual's borders.

    The app installs this filter when it is started with `ascii_only`. A character becomes its
    ASCII stand-in if `seven_bit` has one, and otherwise a ? for each cell of its width.
    """

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            segment if segment.text.isascii() else segment._replace(text=seven_bit(segment.text))
            for segment in segments
        ]
