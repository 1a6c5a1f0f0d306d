"""Shows a table as the reader sees it, with the graph that each rival reading would give.

The app's import screen draws a `Survey`, and the commands and the API add the same findings to an
`Unclear` error. Throughout, `opened` is the file as it was opened, and stays untouched. Each
attempt at reading it works on a copy of its own.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from coretui.graph.distribution import Distribution, distribution_of
from coretui.graph.notes import NoteKind
from coretui.graph.pair_records import field_named
from coretui.graph.records import Records
from coretui.graph.simple import Graph, Origin
from coretui.readers.document_graph import RECORDS_READ, graph_of
from coretui.readers.options import ReadOptions
from coretui.readers.pinning import pinned_settings
from coretui.readers.source.document import Document
from coretui.readers.tables.edge_table import END_COLUMNS, HEADING
from coretui.readers.tables.ends import POSSIBLE_ENDS, settings_for_ends
from coretui.readers.tables.rivals import Settings, Unclear, mention_settings, runners_up
from coretui.readers.tables.text_table import TABLE
from coretui.runtime.errors import InputError, count, quote
from coretui.runtime.mentions import with_flags

# Every reading that is tried builds a graph, so these limits bound the time that a survey takes.
_BYTES_TRIED = 16 << 20
_MOST_COLUMNS_TRIED = 20_000
_MOST_READINGS = 3
_MOST_FURTHER_QUESTIONS = 2
_ANSWERS_TRIED = 2
_READINGS_PER_RIVAL = 2

# These limits keep what is shown to about a screen.
_ROWS_SHOWN = 50
_COLUMNS_LISTED = 40
_LONGEST_TITLE = 36
_LONGEST_EXAMPLE = 32
_ROWS_SEARCHED_FOR_EXAMPLE = 5


class Reading(NamedTuple):
    """One way to read a file, and the size of the graph that it gives."""

    settings: Settings
    """What it changes in the options."""
    nodes: int
    edges: int
    is_partial: bool
    """Only the start of a large file was tried."""

    @property
    def size(self) -> str:
        """The graph's size in words."""
        size = f"{count(self.nodes, 'node')}, {count(self.edges, 'edge')}"
        return f"over {size}" if self.is_partial else size


@dataclass(frozen=True)
class Survey:
    """What came of reading a file with some options, whether or not that gave a graph."""

    titles: list[str]
    """A title for each column; empty strings without a header."""
    rows: list[list[str]]
    """The first rows of data, each with a cell for every column."""
    numbers: list[int]
    """The number by which options know each column."""
    ends: tuple[int, ...]
    """The positions in `titles` of the source and the target. Empty if they were not settled."""
    choices: dict[str, str]
    """What the reader settled on, such as the separator."""
    reading: Reading | None
    """None if the options do not give a graph."""
    remarks: tuple[str, ...]
    """The reading's warnings, or why there is no reading. They may mention options."""
    rivals: list[Reading]
    """Other readings that give a graph, best first."""
    is_two_mode: bool
    """The sources and the targets were read as two kinds of node."""
    notes: tuple[str, ...]
    """The notes on this reading, without the routine ones on directions and weights."""
    fields: list[str]
    """The names of the values that the edges have."""
    attributes: list[str]
    """The names of the values that the nodes have."""
    column_fields: list[str]
    """For each column, the name that a filter gives it, or an empty string."""
    distribution: Distribution | None
    """The values of the field that was asked for, before any filter, if there is such a field."""
    pinned: Settings
    """If the reading is a guess, the settings that give it for certain."""


class _Grid(NamedTuple):
    """The start of a table, as in the fields of `Survey` with the same names."""

    titles: list[str]
    rows: list[list[str]]
    numbers: list[int]


def survey(opened: Document, options: ReadOptions, field_name: str = "") -> Survey:
    """Try to read a file with some options, and return what came of it.

    `field_name` names a field of the edges whose distribution is wanted.
    """
    document = replace(_copy_for_attempt(opened, options), extra_field=field_name)
    graph = None
    reading = None
    try:
        graph = graph_of(document)
    except Unclear as error:
        choices = document.log.worded_choices()
        remarks: tuple[str, ...] = (error.question,)
        rivals = error.rivals
    except InputError as error:
        choices = document.log.worded_choices()
        remarks = (str(error),)
        rivals = []
    else:
        reading = _reading_of(opened, {}, graph)
        choices = {"format": graph.origin.format, **graph.origin.choices}
        remarks = graph.origin.warnings
        rivals = runners_up(document)

    # A user who is working on a filter has accepted the reading, and need not wait for others.
    is_filtering = field_name or options.edges_where
    rival_readings = []
    if not (graph and is_filtering):
        rival_readings = _try_rivals(opened, options, rivals or _other_ends(opened, options))

    grid = _grid_of(document)
    origin = graph.origin if graph else Origin()
    records = document.findings.get(RECORDS_READ)
    aliases = records.aliases if records else {}
    return Survey(
        titles=grid.titles,
        rows=grid.rows,
        numbers=grid.numbers,
        ends=document.findings.get(END_COLUMNS) or (),
        choices=choices,
        reading=reading,
        remarks=remarks,
        rivals=rival_readings,
        is_two_mode=origin.has_note(NoteKind.TWO_MODE),
        notes=tuple(note.text for note in origin.typed_notes if not note.is_routine),
        fields=list(records.fields) if records else [],
        attributes=list(graph.attributes) if graph else [],
        column_fields=[aliases.get(f"col{number}", "") for number in grid.numbers],
        distribution=_distribution(records, field_name),
        pinned=pinned_settings(document, graph) if graph else {},
    )


def explain(opened: Document, document: Document, error: Unclear) -> None:
    """Improve the error that the attempt `document` raised.

    Its advice is reduced to the readings that work. It gets notes that list the table's columns,
    and the size of the graph that each reading gives.
    """
    grid = _grid_of(document)
    readings = []
    if len(grid.titles) <= _MOST_COLUMNS_TRIED:
        readings = _try_rivals(opened, document.options, error.rivals)
    if readings:
        error.offer([reading.settings for reading in readings])
    for line in (*_list_columns(grid), *_list_readings(readings)):
        error.add_note(line)


def _list_columns(grid: _Grid) -> Iterator[str]:
    """Yield a line for each column, with its number, its title and an example."""
    titles = [_as_shown(title, _LONGEST_TITLE) for title in grid.titles[:_COLUMNS_LISTED]]
    title_width = max(map(len, titles), default=0)
    first_rows = grid.rows[:_ROWS_SEARCHED_FOR_EXAMPLE]
    fullest_row = max(first_rows, key=lambda row: len(row) - row.count(""), default=[])
    for number, title, cell in zip(grid.numbers, titles, fullest_row, strict=False):
        yield f"{number:4}  {title.ljust(title_width)}  {_as_shown(cell, _LONGEST_EXAMPLE)}"
    if len(grid.titles) > _COLUMNS_LISTED:
        yield f"      and {count(len(grid.titles) - _COLUMNS_LISTED, 'more column')}"


def _as_shown(text: str, limit: int) -> str:
    """Return the user's text made fit for a message, without quotes if that is safe."""
    quoted = quote(text, limit)
    # Outside quotes, a word in backticks would be taken for the mention of an option.
    return quoted if "`" in quoted else quoted[1:-1]


def _list_readings(readings: list[Reading]) -> Iterator[str]:
    """Yield a line for each reading, with its options and the size of its graph."""
    mentions = [mention_settings(reading.settings) for reading in readings]
    # The padding is measured on the flags, so that the sizes line up in a terminal.
    widths = [len(with_flags(options)) for options in mentions]
    for options, width, reading in zip(mentions, widths, readings, strict=True):
        padding = " " * (max(widths) - width)
        yield f"  {options}{padding}  gives {reading.size}"


def _try_rivals(
    opened: Document, options: ReadOptions, rivals: Sequence[Settings]
) -> list[Reading]:
    """Return the readings that give a graph: each rival's best, and then each one's second best."""
    found_per_rival = [
        list(_working_readings(opened, options, settings, _MOST_FURTHER_QUESTIONS))
        for settings in rivals[:_MOST_READINGS]
    ]
    readings = []
    for rank in range(_READINGS_PER_RIVAL):
        readings += [found[rank] for found in found_per_rival if rank < len(found)]
    return readings[:_MOST_READINGS]


def _working_readings(
    opened: Document, options: ReadOptions, settings: Settings, questions_left: int
) -> Iterator[Reading]:
    """Yield the readings with these settings that give a graph, best first.

    Each is complete: if the settings lead to a further question or leave the ends in doubt, the
    best answers are added to them and tried in turn.
    """
    document = _copy_for_attempt(opened, replace(options, **settings))
    try:
        graph = graph_of(document)
    except Unclear as question:
        if questions_left:
            for answer in question.rivals[:_ANSWERS_TRIED]:
                yield from _working_readings(opened, options, settings | answer, questions_left - 1)
        return
    except InputError:
        return
    possible_ends = document.findings.get(POSSIBLE_ENDS)
    if possible_ends:
        for answer in possible_ends[:_ANSWERS_TRIED]:
            yield from _working_readings(opened, options, settings | answer, 0)
        return
    bipartite = {"bipartite": True}
    if bipartite in runners_up(document):  # The reader has warned of two kinds of node.
        yield from _working_readings(opened, options, settings | bipartite, 0)
    yield _reading_of(opened, settings, graph)


def _reading_of(opened: Document, settings: Settings, graph: Graph) -> Reading:
    return Reading(settings, graph.node_count, graph.edge_count, _is_tried_in_part(opened))


def _other_ends(opened: Document, options: ReadOptions) -> list[Settings]:
    """Return the pairs of columns that the evidence speaks for, besides the user's own choice."""
    if not options.columns:
        return []
    document = _copy_for_attempt(opened, replace(options, columns=None))
    try:
        graph_of(document)
    except Unclear as question:
        rivals = question.rivals
    except InputError:
        return []
    else:
        table = document.findings.get(TABLE)
        ends = document.findings.get(END_COLUMNS)
        if table is None or ends is None:  # Left to itself, the reader sees no table of edges.
            return []
        chosen = settings_for_ends(table, ends)
        rivals = [chosen, *runners_up(document)]
    return [rival for rival in rivals if rival.get("columns") not in (None, options.columns)]


def _distribution(records: Records | None, field_name: str) -> Distribution | None:
    if not records or not field_name:
        return None
    try:
        return distribution_of(field_name, field_named(records, field_name))
    except InputError:
        return None


def _is_tried_in_part(document: Document) -> bool:
    """Return whether only the start of a file is tried. XML and JSON cannot be cut short."""
    is_large = len(document.data) > 2 * _BYTES_TRIED
    return is_large and not document.data.startswith((b"<", b"{", b"["))


def _copy_for_attempt(document: Document, options: ReadOptions) -> Document:
    """Return a fresh copy of an opened file, or of its start if it is large."""
    copy = document.new_attempt(options)
    if _is_tried_in_part(document):
        return copy.with_data(document.data[: document.next_line(_BYTES_TRIED)])
    return copy


def _grid_of(document: Document) -> _Grid:
    """Return the table as far as an attempt got with it. It is empty for other formats."""
    table = document.findings.get(TABLE)
    if table is None:
        return _Grid([], [], [])
    titles: list[str] = []
    body = table.rows
    heading = document.findings.get(HEADING)
    if heading:
        titles = heading.titles or []
        body = heading.body
    rows = [row.cells for row in body[:_ROWS_SHOWN]]
    width = max(map(len, [titles, *rows]))

    def padded(cells: list[str]) -> list[str]:
        return cells + [""] * (width - len(cells))

    return _Grid(padded(titles), list(map(padded, rows)), table.column_numbers(width))
