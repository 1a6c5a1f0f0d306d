"""A table as the reader sees it, with what each rival reading would give."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from coretui.graph.builder import TWO_MODE_NOTE
from coretui.graph.distribution import Distribution, distribution_of
from coretui.graph.pair_records import field_named
from coretui.readers.document_graph import fresh_copy, graph_of
from coretui.readers.options import ReadOptions
from coretui.readers.source.document import Document
from coretui.readers.tables.rivals import Settings, Unclear, runners_up
from coretui.runtime.errors import InputError, count, quote

_BYTES_TRIED = 16 << 20
_MOST_READINGS = 3
_ROWS_SHOWN = 50
_COLUMNS_LISTED = 40


class Reading(NamedTuple):
    settings: Settings
    """What it changes in the options."""
    nodes: int
    edges: int
    is_partial: bool
    """Only the start of a large file was tried."""

    @property
    def size(self) -> str:
        return (
            "over " * self.is_partial + f"{count(self.nodes, 'node')}, {count(self.edges, 'edge')}"
        )


@dataclass(frozen=True)
class Survey:
    titles: list[str]
    """One per column; empty strings without a header."""
    rows: list[list[str]]
    first_column: int
    """The number that `--columns` gives the first one."""
    ends: tuple[int, ...]
    choices: dict[str, str]
    reading: Reading | None
    """None if the options do not settle it."""
    remarks: tuple[str, ...]
    """Its warnings, or why there is none."""
    rivals: list[Reading]
    is_two_mode: bool
    notes: tuple[str, ...]
    fields: list[str]
    attributes: list[str]
    column_fields: list[str]
    """Per column, the name that a filter gives it."""
    distribution: Distribution | None


def survey(opened: Document, options: ReadOptions, field_name: str = "") -> Survey:
    """With the distribution of the named field, before any filter, if there is such a field."""
    document, graph = _start_of(opened, options), None
    document.shown_field = field_name
    try:
        graph = graph_of(document)
        reading = Reading({}, graph.node_count, graph.edge_count, _is_large(opened))
        choices = {"format": graph.origin.format, **graph.origin.choices}
        remarks, rivals = graph.origin.warnings, runners_up(document)
    except InputError as error:
        reading, choices = None, document.choices
        remarks, rivals = (
            ((error.question,), error.rivals) if isinstance(error, Unclear) else ((str(error),), [])
        )
    titles, rows, first_column = _first_rows(document)
    ends = document.memo.get("ends", ())
    is_settled = field_name or options.edges_where  # The user has moved on from the ends.
    tried = (
        []
        if graph and is_settled
        else try_readings(opened, options, rivals or _other_ends(opened, options))
    )
    notes, records = graph.origin.notes if graph else (), document.memo.get("records")
    aliases, distribution = records.aliases if records else {}, None
    if records and field_name:
        with suppress(InputError):
            distribution = distribution_of(field_name, field_named(records, field_name))
    return Survey(
        titles,
        rows,
        first_column,
        ends,
        choices,
        reading,
        remarks,
        tried,
        TWO_MODE_NOTE in notes,
        notes,
        list(records.fields) if records else [],
        list(graph.attributes) if graph else [],
        [aliases.get(f"col{first_column + at}", "") for at in range(len(titles))],
        distribution,
    )


def explain(opened: Document, document: Document, error: Unclear) -> None:
    """Leave only the advice that works, and add notes: the columns, and what each reading gives."""
    readings = try_readings(opened, opened.options, error.rivals)
    titles, rows, first = _first_rows(document)
    if readings:
        error.offer([reading.settings for reading in readings])
    shown = [quote(title, 36)[1:-1] for title in titles[:_COLUMNS_LISTED]]
    sample = max(rows[:5], key=lambda row: sum(map(bool, row)), default=[])
    for number, (title, cell) in enumerate(zip(shown, sample, strict=False), first):
        error.add_note(f"{number:4}  {title.ljust(max(map(len, shown)))}  {quote(cell, 32)[1:-1]}")
    if len(titles) > _COLUMNS_LISTED:
        error.add_note(f"      and {count(len(titles) - _COLUMNS_LISTED, 'more column')}")
    flags = [ReadOptions(**reading.settings).flags() for reading in readings]
    for flag, reading in zip(flags, readings, strict=True):
        error.add_note(f"  {flag.ljust(max(map(len, flags)))}  gives {reading.size}")


def try_readings(
    opened: Document, options: ReadOptions, rivals: Sequence[Settings]
) -> list[Reading]:
    """Those that give a graph. One that raises a further question is followed into its answers."""

    def outcomes(settings: Settings, depth: int) -> Iterator[Reading]:
        document = _start_of(opened, replace(options, **settings))
        try:
            graph = graph_of(document)
        except Unclear as further:
            for more in further.rivals[:2] if depth else ():
                yield from outcomes(settings | more, depth - 1)
        except InputError:
            return
        else:
            if {"bipartite": True} in runners_up(document):
                yield from outcomes(settings | {"bipartite": True}, 0)
            yield Reading(settings, graph.node_count, graph.edge_count, _is_large(opened))

    found = [list(outcomes(settings, 2)) for settings in rivals[:_MOST_READINGS]]
    in_turn = [each[rank] for rank in range(2) for each in found if rank < len(each)]
    return in_turn[:_MOST_READINGS]


def _other_ends(opened: Document, options: ReadOptions) -> list[Settings]:
    """Once the user has chosen the columns: the others that the evidence speaks for."""
    if not options.columns:
        return []
    document = _start_of(opened, replace(options, columns=None))
    try:
        graph_of(document)
        ends = (document.memo["table"].margin + end + 1 for end in document.memo["ends"])
        rivals = [{"columns": ",".join(map(str, ends))}, *runners_up(document)]
    except (InputError, KeyError) as error:
        rivals = error.rivals if isinstance(error, Unclear) else []
    return [rival for rival in rivals if rival.get("columns") not in (None, options.columns)]


def _is_large(opened: Document) -> bool:
    return len(opened.data) > 2 * _BYTES_TRIED and opened.data[:1] not in b"<{["


def _start_of(opened: Document, options: ReadOptions) -> Document:
    document = fresh_copy(opened, options)
    if _is_large(opened):
        document.data = opened.data[: opened.next_line(_BYTES_TRIED)]
    return document


def _first_rows(document: Document) -> tuple[list[str], list[list[str]], int]:
    """As far as the attempt got: nothing for a format that is no table."""
    table, heading = document.memo.get("table"), document.memo.get("heading")
    if table is None:
        return [], [], 1
    rows = [row.cells for row in (heading.body if heading else table.rows)[:_ROWS_SHOWN]]
    titles = (heading and heading.names) or []
    width = max([len(titles), *map(len, rows)])
    padded = [row + [""] * (width - len(row)) for row in (titles, *rows)]
    return padded[0], padded[1:], table.margin + 1
