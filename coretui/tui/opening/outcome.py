"""Draws the lines under the import screen's table, which say what the present options give."""

import shlex
from typing import NamedTuple

from rich.style import Style
from rich.text import Text

from coretui.graph.build_options import RECORDS
from coretui.readers.options import ReadOptions
from coretui.readers.survey import Survey
from coretui.report.histogram import draw_distribution
from coretui.report.text import safe
from coretui.runtime.mentions import with_flags
from coretui.tui.look import ACCENT, ALARM, BOLD, DIM, HEADING, MARKED
from coretui.tui.state.launch import Launch
from coretui.tui.widgets.canvas import wrapped

# These keep room for the table's rows in a window of 24 lines.
_MOST_LINES_PER_PARAGRAPH = 3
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


def draw_outcome(
    survey: Survey, launch: Launch, is_typing: bool, typesetter: Typesetter
) -> list[Text]:
    """Return the graph's size, how it was read, any warnings, and the other likely readings.

    While the user types an edge filter, help on its fields takes the place of how it was read.
    """
    lines = [Text("─" * typesetter.width, DIM)]
    if is_typing:
        lines += _help_on_fields(survey, typesetter)
    if survey.reading:
        choices = [f"{subject}: {choice}" for subject, choice in survey.choices.items()]
        notes = list(survey.notes)
        lines.append(Text(survey.reading.size, BOLD))
        lines += typesetter.messages(notes if is_typing else choices + notes, DIM)
    # With a reading these are warnings. Without one, they say why there is none.
    lines += typesetter.messages(list(survey.remarks), MARKED if survey.reading else ALARM)
    lines += _rival_readings(survey)
    if survey.reading and not is_typing:
        command = f"coretui {shlex.quote(launch.title)} {launch.options.flags()}"
        lines += typesetter.paragraph(f"To repeat: {command}", DIM)
    return lines


def _help_on_fields(survey: Survey, typesetter: Typesetter) -> list[Text]:
    """Return a histogram of the field that the filter names, or else the names of all fields."""
    if not survey.distribution:
        return typesetter.paragraph(f"Fields: {', '.join([*survey.fields, RECORDS])}", ACCENT)
    histogram = draw_distribution(
        survey.distribution, typesetter.width, _HISTOGRAM_HEIGHT, typesetter.ascii_only
    )
    return [Text(line, ACCENT) for line in histogram]


def _rival_readings(survey: Survey) -> list[Text]:
    """Return a line for each other likely reading: its key, its flags and its graph's size."""
    flags = [ReadOptions(**rival.settings).flags() for rival in survey.rivals]
    flags_width = max(map(len, flags), default=0)
    lines = []
    for index, rival in enumerate(survey.rivals):
        key = (f"{index + 1} ", HEADING)
        lines.append(Text.assemble(key, f"{flags[index]:{flags_width}}  {rival.size}"))
    return lines
