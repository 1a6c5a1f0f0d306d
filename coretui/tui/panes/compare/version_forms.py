"""The forms that ask for versions to compare: filters, files, or the width of intervals."""

import math
from collections.abc import Sequence
from functools import partial

from coretui.analysis.compare import CompareRequest, RecordVersions, parse_every
from coretui.graph.build_options import RECORDS
from coretui.graph.fields import as_text
from coretui.graph.filter_syntax import spell_name
from coretui.graph.simple import Graph
from coretui.graph.splitting import SECONDS_PER_DAY
from coretui.runtime.checks import parse_number
from coretui.runtime.errors import InputError
from coretui.tui.paths import complete_path, existing_file
from coretui.tui.state.filters import complete_name
from coretui.tui.widgets.dialogs import Form, Question
from coretui.tui.widgets.entry import Complete

# A form has this many lines, or one more than are filled. So it grows each time that it is full.
_FEWEST_LINES = 5
_FEWEST_VERSIONS = 2
# A field with one of these in its name serves as the example of a filter by date.
_WORDS_FOR_TIME = ("date", "time")
_ALL_RECORDS = "all"
"""The word to type for the empty filter, since an empty line of the form is no version."""


def filters_form(graph: Graph, earlier: Sequence[str]) -> Form[CompareRequest]:
    """Return a form that asks for two or more edge filters, and proposes the earlier ones."""
    fields = [spell_name(name) for name in (*graph.origin.fields, RECORDS)]
    texts = [text or _ALL_RECORDS for text in earlier]
    questions = _version_lines(texts, partial(complete_name, names=fields), first_number=1)
    hint = (
        f"Write a filter on each line, such as {RECORDS}>=2, or {_ALL_RECORDS} for no filter. "
        f"Dates and Unix times take a date: {_date_example(fields)}. "
        f"The edges have these fields: {', '.join(fields)}. "
        f"({RECORDS} is how often a pair is listed.)"
    )
    return Form("A version for each filter", questions, _parse_filters, hint)


def _date_example(fields: Sequence[str]) -> str:
    """Return two filters by date, on a field of this graph if one is named like a time."""
    timed = [name for name in fields if any(word in name.lower() for word in _WORDS_FOR_TIME)]
    field = timed[0] if timed else "FIELD"
    return f"{field}<2024-04 or {field}>=2024-04-15"


def _parse_filters(*lines: str) -> CompareRequest:
    texts = [line.strip() for line in lines if line.strip()]
    if len(texts) < _FEWEST_VERSIONS:
        raise InputError(f"give at least two filters; {_ALL_RECORDS} keeps every record")
    filters = tuple("" if text == _ALL_RECORDS else text for text in texts)
    return CompareRequest(records=RecordVersions(when=filters))


def files_form(title: str, earlier: Sequence[str]) -> Form[CompareRequest]:
    """Return a form that asks for the files that follow the open one, which is called `title`."""
    questions = _version_lines(earlier, complete_path, first_number=2)
    hint = (
        "Write a file on each line. The files are read with the options of the open one, and "
        "nodes are matched by name."
    )
    return Form(f"Later versions of {title}", questions, _parse_files, hint)


def _parse_files(*lines: str) -> CompareRequest:
    paths = tuple(existing_file(line) for line in lines if line.strip())
    if not paths:
        raise InputError("give at least one file")
    return CompareRequest(others=paths)


def _version_lines(texts: Sequence[str], complete: Complete, first_number: int) -> list[Question]:
    """Return a line for each of some texts, and empty ones for further versions."""
    empty_lines = [""] * max(1, _FEWEST_LINES - len(texts))
    return [
        Question(f"Version {number}", text, complete, is_optional=number > _FEWEST_VERSIONS)
        for number, text in enumerate([*texts, *empty_lines], start=first_number)
    ]


def width_form(field: str, proposed: float) -> Form[CompareRequest]:
    """Return a form that asks how wide the intervals of a field are to be."""

    def parse(text: str) -> CompareRequest:
        return CompareRequest(records=RecordVersions(split=field, every=parse_every(text)))

    return Form(f"Intervals of {field}", [Question("Width", as_text(proposed))], parse)


def days_form(field: str, proposed: float, units_per_second: int) -> Form[CompareRequest]:
    """Return the same for a field of Unix times. It asks for days, and not the field's units."""
    units_per_day = units_per_second * SECONDS_PER_DAY

    def parse(text: str) -> CompareRequest:
        days = parse_number("the length in days", text)
        if not 0 < days < math.inf:
            raise InputError("give a number of days above 0")
        return CompareRequest(records=RecordVersions(split=field, every=days * units_per_day))

    days = proposed / units_per_day
    text = str(round(days)) if days >= 1 else f"{days:.1g}"
    hint = "A fraction works too: 0.25 is six hours."
    return Form(f"Intervals of {field}", [Question("Length in days", text)], parse, hint)
