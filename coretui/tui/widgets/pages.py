"""Shows sentences above a chart, and divides them into pages where the room is short."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from rich.text import Text

from coretui.tui.look import ACCENT
from coretui.tui.widgets.canvas import Draw, wrapped
from coretui.tui.widgets.chart import Chart

# Long lines are hard to read, however wide the window is.
_WIDEST_PROSE = 110


class Illustration(NamedTuple):
    """The chart that follows the sentences."""

    draw: Draw
    least_height: int
    """With less room than this below the sentences, the chart gets a page of its own."""


class _Page(NamedTuple):
    lines: Sequence[Text]
    has_chart: bool = False


class Pages(Chart):
    """Sentences and then a chart. If they do not fit at once, the last line says that Tab turns."""

    def __init__(
        self,
        sentences: Callable[[], Sequence[str]],
        illustration: Callable[[], Illustration | None],
    ) -> None:
        """The functions give what there is to show now. The sentences must be safe to display."""
        super().__init__(self._draw_page)
        self._sentences = sentences
        self._illustration = illustration
        self._index = 0

    @property
    def has_more(self) -> bool:
        """Whether there is another page to turn to."""
        return len(self._divide(*self.size)) > 1

    def turn(self, direction: int) -> None:
        """Go to the next page (1) or the previous one (-1). After the last comes the first."""
        self._index = (self._index + direction) % len(self._divide(*self.size))
        self.redraw()

    def turn_to_start(self) -> None:
        self._index = 0

    def _divide(self, width: int, height: int) -> list[_Page]:
        """Return the pages for a size. There is always at least one."""
        lines = []
        for sentence in self._sentences():
            lines += wrapped(sentence, min(width, _WIDEST_PROSE))
        chart = self._illustration()
        chart_height = 1 + chart.least_height if chart else 0  # A blank line comes before it.
        if len(lines) + chart_height <= height:
            return [_Page(lines, has_chart=chart is not None)]
        room = max(1, height - 1)  # The last line says how to go on.
        pages = [_Page(lines[start : start + room]) for start in range(0, len(lines), room)]
        if chart is None:
            return pages
        if pages and len(pages[-1].lines) + chart_height <= room:
            return [*pages[:-1], pages[-1]._replace(has_chart=True)]
        return [*pages, _Page([], has_chart=True)]

    def _draw_page(self, width: int, height: int) -> list[Text]:
        pages = self._divide(width, height)
        index = min(self._index, len(pages) - 1)
        room = height if len(pages) == 1 else height - 1
        lines = list(pages[index].lines)
        chart = self._illustration()
        if chart and pages[index].has_chart:
            if lines:
                lines.append(Text())
            lines += chart.draw(width, room - len(lines))
        if len(pages) == 1:
            return lines
        lines = lines[: max(1, room)]
        return [*lines, Text(f"Tab shows {_describe_next(pages, index)}.", ACCENT)]


def _describe_next(pages: Sequence[_Page], index: int) -> str:
    """Say what is on the page after this one."""
    if index == len(pages) - 1:
        return "the findings again"
    following = pages[index + 1]
    if not following.lines:
        return "the chart"
    if following.has_chart:
        return "more findings, and the chart"
    return "more findings"
