"""Draws the lines under the import screen's table, which say what the present options give."""

import shlex
from typing import NamedTuple

from rich.style import Style
from rich.text import Text

from coretui.graph.build_options import RECORDS
from coretui.graph.filter_syntax import spell_name
from coretui.readers.options import ReadOptions
from coretui.readers.survey import Survey
from coretui.report.histogram import draw_distribution
from coretui.report.text import safe
from coretui.runtime.mentions import with_flags
from coretui.tui.look import ACCENT, ALARM, BOLD, DIM, HEADING, MARKED
from coretui.tui.opening.offered import OfferedReadings
from coretui.tui.state.filters import name_being_typed
from coretui.tui.state.launch import Launch
from coretui.tui.widgets.canvas import wrapped

# These keep room for the table's rows in a window of 24 lines.
_MOST_LINES_PER_PARAGRAPH = 3
_MOST_LINES_OF_FIELDS = 8
_HISTOGRAM_HEIGHT = 3


class Typesetter(NamedTuple):
    """Sets text for a certain width and terminal."""

    width: int
    ascii_only: bool

    def paragraph(self, text: str, style: Style) -> list[Text]:
        """Return the first few lines of a text, or no lines for an empty one."""
        if not text:
            return []
        lines = wrapped(Text(safe(text, self.ascii_only), style), self.width)
        return lines[:_MOST_LINES_PER_PARAGRAPH]

    def messages(self, messages: list[str], style: Style) -> list[Text]:
        """Return the reader's messages as one paragraph, with options spelled as flags."""
        return self.paragraph("; ".join(map(with_flags, messages)), style)


def draw_outcome(survey: Survey, typesetter: Typesetter) -> list[Text]:
    """Return the graph's size, how it was read, and any warnings."""
    choices = [f"{subject}: {choice}" for subject, choice in survey.choices.items()]
    return _size_and_remarks(survey, [*choices, *survey.notes], typesetter)


def draw_filtering(survey: Survey, typed: str, typesetter: Typesetter) -> list[Text]:
    """Return help with the edge filter that is being typed, and what it leaves of the graph.

    The help is a histogram of the field that the filter names, or else the names of the fields.
    """
    if survey.distribution:
        histogram = draw_distribution(
            survey.distribution, typesetter.width, _HISTOGRAM_HEIGHT, typesetter.ascii_only
        )
        lines = [Text(line, ACCENT) for line in histogram]
    else:
        lines = _list_fields(survey, typed, typesetter)
    return lines + _size_and_remarks(survey, list(survey.notes), typesetter)


def draw_offered(offered: OfferedReadings, options: ReadOptions) -> list[Text]:
    """Return a line for each likely reading, with a mark on the one that has these options."""
    if not offered.readings:
        return []
    flags_width = max(len(reading.flags) for reading in offered.readings)
    lines = [Text.assemble("Likely readings; ", ("v", HEADING), " tries the next:")]
    for reading in offered.readings:
        text = f"{safe(reading.flags):{flags_width}}  {reading.size}"
        if reading.options == options:
            lines.append(Text(f"▶ {text}", MARKED))
        else:
            lines.append(Text(f"  {text}"))
    return lines


def draw_command(launch: Launch, typesetter: Typesetter) -> list[Text]:
    """Return the command that reads the file in the same way."""
    command = f"coretui {shlex.quote(launch.title)} {launch.options.flags()}"
    return typesetter.paragraph(f"To repeat: {command}", DIM)


def _size_and_remarks(survey: Survey, notes: list[str], typesetter: Typesetter) -> list[Text]:
    """Return the graph's size with the notes and the warnings, or else why there is no graph."""
    remarks = list(survey.remarks)
    if survey.reading is None:
        return typesetter.messages(remarks, ALARM)
    return [
        Text(survey.reading.size, BOLD),
        *typesetter.messages(notes, DIM),
        *typesetter.messages(remarks, MARKED),
    ]


def _list_fields(survey: Survey, typed: str, typesetter: Typesetter) -> list[Text]:
    """Return the fields that contain the word being typed, or all of them if none does."""
    names = [spell_name(name) for name in [*survey.fields, RECORDS]]
    word = name_being_typed(typed).strip('"').casefold()
    matches = [name for name in names if word in name.casefold()] or names
    text = safe(f"Fields (Tab completes): {', '.join(matches)}", typesetter.ascii_only)
    lines = wrapped(Text(text, ACCENT), typesetter.width)
    if len(lines) > _MOST_LINES_OF_FIELDS:
        advice = Text(f"... {len(matches):,} in all; type some letters to see others.", DIM)
        return [*lines[: _MOST_LINES_OF_FIELDS - 1], advice]
    return lines
