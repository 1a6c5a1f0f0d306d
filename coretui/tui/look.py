"""The app's text styles. They use only the terminal's own 16 colours, so any background works."""

from rich.segment import Segment
from rich.style import Style
from textual.color import Color
from textual.filter import LineFilter

from coretui.report.text import seven_bit

PLAIN = Style()
BOLD = Style(bold=True)
DIM = Style(dim=True)
ACCENT = Style(color="cyan")
HEADING = Style(color="cyan", bold=True)
CURSOR = Style(reverse=True)
MARKED = Style(color="magenta", bold=True)
ALARM = Style(color="red", bold=True)


class SevenBit(LineFilter):
    """Replaces each non-ASCII character on its way to the terminal, even in Textual's borders."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            segment if segment.text.isascii() else segment._replace(text=seven_bit(segment.text))
            for segment in segments
        ]
