"""The lines under the import screen's grid: what the present options give."""

import shlex

from rich.style import Style
from rich.text import Text

from coretui.readers.options import ReadOptions
from coretui.readers.survey import Survey
from coretui.report.histogram import draw_distribution
from coretui.report.text import safe
from coretui.tui.look import ACCENT, ALARM, BOLD, DIM, HEADING, MARKED
from coretui.tui.state.launch import Launch
from coretui.tui.widgets.canvas import wrapped

_MOST_LINES = 3
_HISTOGRAM_HEIGHT = 3


def paragraph(text: str, style: Style, width: int, ascii_only: bool) -> list[Text]:
    return wrapped(Text(safe(text, ascii_only), style), width)[:_MOST_LINES] if text else []


def draw_outcome(
    found: Survey, launch: Launch, is_typing: bool, width: int, ascii_only: bool
) -> list[Text]:
    def say(text: str, style: Style) -> list[Text]:
        return paragraph(text, style, width, ascii_only)

    lines = [Text("─" * width, DIM)]
    if is_typing and found.distribution:
        drawn = draw_distribution(found.distribution, width, _HISTOGRAM_HEIGHT, ascii_only)
        lines += (Text(line, ACCENT) for line in drawn)
    elif is_typing:
        lines += say(f"Fields: {', '.join([*found.fields, 'records'])}", ACCENT)
    if found.reading:
        how = [f"{key}: {value}" for key, value in found.choices.items() if not is_typing]
        done = [note for note in found.notes if not note.endswith("ignored")]
        lines += [Text(found.reading.size, BOLD), *say("; ".join(how + done), DIM)]
    lines += say("; ".join(found.remarks), MARKED if found.reading else ALARM)
    flags = [ReadOptions(**rival.settings).flags() for rival in found.rivals]
    for key, (flag, rival) in enumerate(zip(flags, found.rivals, strict=True), 1):
        lines.append(
            Text.assemble((f"{key} ", HEADING), f"{flag:{max(map(len, flags))}}  {rival.size}")
        )
    if found.reading and not is_typing:
        lines += say(
            f"To repeat: coretui {shlex.quote(launch.title)} {launch.options.flags()}", DIM
        )
    return lines
