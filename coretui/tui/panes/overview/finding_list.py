"""The Overview pane's list of findings, each in full, with the current one explained below it."""

from collections.abc import Sequence
from typing import NamedTuple

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.geometry import Size
from textual.strip import Strip

from coretui.report.findings import Finding
from coretui.report.text import fit
from coretui.tui.look import DIM, HEADING, MARKED, PLAIN
from coretui.tui.widgets.canvas import wrapped
from coretui.tui.widgets.grid import MARGIN_CELLS, Grid

# Room is kept for this many findings and lines of explanation, so that the lists below stay put
# when the findings arrive and as the cursor moves.
_LINES_KEPT_FOR_FINDINGS = 6
_LINES_KEPT_FOR_DETAIL = 3
# Only an account of how a file was read runs longer, and Enter shows all of that.
_MOST_DETAIL_LINES = 5
# In a lower window the lists need the lines that would explain the current finding.
_HEIGHT_FOR_DETAIL = 20
# These lines of the window are left to the app's bars and to the lists below.
_LINES_FOR_THE_REST = 8
_INDENT = "  "
_DETAIL_MARK = "└ "


class _Line(NamedTuple):
    """One line on screen, of a finding or of its explanation."""

    row: int
    """The index of the finding."""
    text: str
    style: Style


class FindingList(Grid):
    """A grid whose rows take as many lines as their sentences need."""

    def __init__(self, id: str) -> None:
        super().__init__(id)
        self.styles.height = "auto"
        self._header = ""
        self._findings: Sequence[Finding] = ()

    def show_findings(self, header: str, findings: Sequence[Finding]) -> None:
        """Replace the findings, whose texts must be safe to print."""
        self._header = header
        self._findings = findings
        self.show([], len(findings))
        self.refresh(layout=True)

    def move_to(self, row: int, column: int | None = None) -> None:
        super().move_to(row, column)
        self.refresh(layout=True)

    def on_click(self, event: events.Click) -> None:
        """Move the cursor to the clicked finding, and report a double click."""
        event.prevent_default()  # The base class takes each line for a row.
        if event.chain == 2:  # The first click has moved the lines, so the place says nothing.
            self.post_message(self.Chosen(self))
        elif line := self._line_at(event.y):
            self.move_to(line.row)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        sentences = sum(len(self._sentence_lines(row, width)) for row in range(self.row_count))
        lines = max(_LINES_KEPT_FOR_FINDINGS, sentences)
        if self._has_room_for_detail:
            lines += max(_LINES_KEPT_FOR_DETAIL, len(self._detail_lines(width)))
        return min(1 + lines, max(2, viewport.height - _LINES_FOR_THE_REST))

    def render_line(self, y: int) -> Strip:
        width = self.size.width
        if y == 0:
            return Strip([Segment(f" {self._header}", HEADING)]).adjust_cell_length(width, PLAIN)
        line = self._line_at(y)
        if line is None:
            return Strip.blank(width, PLAIN)
        return Strip([Segment(f" {line.text}", line.style)]).adjust_cell_length(width, line.style)

    @property
    def _has_room_for_detail(self) -> bool:
        return self.app.size.height >= _HEIGHT_FOR_DETAIL

    def _line_at(self, y: int) -> _Line | None:
        """Return the line at a height. If not all fit, they scroll to show the current finding."""
        lines = []
        for row in range(self.row_count):
            lines += self._sentence_lines(row, self.size.width)
            if row == self.row:
                lines += self._detail_lines(self.size.width)
        current = [at for at, line in enumerate(lines) if line.row == self.row]
        if y < 1 or not current:
            return None
        hidden_below = current[-1] + 1 - (self.size.height - 1)
        top = min(current[0], max(0, hidden_below))
        at = top + y - 1
        return lines[at] if at < len(lines) else None

    def _sentence_lines(self, row: int, width: int) -> list[_Line]:
        finding = self._findings[row]
        style = MARKED if finding.is_alarming else PLAIN
        if row == self.row:
            style += self._cursor_style()
        first, *_ = _wrapped(finding.text, width - MARGIN_CELLS)
        texts = [first]
        if rest := finding.text[len(first) :].strip():
            more = _wrapped(rest, width - MARGIN_CELLS - len(_INDENT))
            texts += [_INDENT + text for text in more]
        return [_Line(row, text, style) for text in texts]

    def _detail_lines(self, width: int) -> list[_Line]:
        """Return the explanation of the current finding, with a mark that ties it to that."""
        if not self._has_room_for_detail or not self._findings:
            return []
        room = width - MARGIN_CELLS - len(_INDENT)
        texts = _wrapped(self._findings[self.row].detail, room)
        if len(texts) > _MOST_DETAIL_LINES:
            last = _MOST_DETAIL_LINES - 1
            texts[last:] = [fit(" ".join(texts[last:]), room)]
        marked = [_DETAIL_MARK + texts[0], *(_INDENT + text for text in texts[1:])]
        return [_Line(self.row, text, DIM) for text in marked]


def _wrapped(text: str, width: int) -> list[str]:
    return [line.plain.rstrip() for line in wrapped(text, width)]
