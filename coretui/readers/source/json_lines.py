"""Converts JSON Lines, which has one JSON record on each line, to CSV for the table readers."""

import re
from collections.abc import Iterator
from typing import Any

from coretui.readers.source.byte_stream import collect
from coretui.readers.source.document import Document
from coretui.readers.source.json_text import (
    JsonObject,
    json_parser,
    json_text,
    require_memory_for_json,
)
from coretui.readers.source.record_text import (
    account_for_lists,
    converted_from_records,
    csv_line,
    list_as_cell,
)
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.runtime.memory import require_memory

_SUFFIXES = (".jsonl", ".ndjson", ".jsonlines")
_START = re.compile(rb"\s*(?P<first_line>[{\[][^\n]*[}\]])[ \t]*\n\s*(?P<next_bracket>[{\[]?)")
_WHOLE_GRAPH = re.compile(rb'"(?:nodes|links|edges|elements|graphs?)"\s*:\s*[{\[]')
# Objects within objects become columns down to this depth. Deeper ones are left out, as lists are.
_DEEPEST_FIELD = 4
# Every row gets a cell for every key, so records that use their data as keys must be stopped.
_MOST_FIELDS = 10_000
# For the same reason, the cells for keys that records lack may only grow with the file's size.
_BLANK_CELLS_FOR_ANY_FILE = 2**23
_BLANK_CELLS_PER_BYTE = 32
# A rough allowance, in bytes, for what Python keeps with each row. It is checked now and then.
_MEMORY_PER_ROW = 100
_ROWS_PER_MEMORY_CHECK = 4096


def is_json_lines(document: Document) -> bool:
    """Tell whether a document that starts like JSON is JSON Lines.

    It is if the first line is a whole value and another starts below it, which plain JSON never
    has. The file's suffix decides when there is a single record, or the first one is broken.
    """
    start = _START.match(document.data)
    if not start or (document.options.format or "").lower() == "json":
        return False
    first_line = start["first_line"]
    has_suffix = document.source.suffix in _SUFFIXES
    if not start["next_bracket"]:
        is_record = first_line.startswith(b"{") and not _WHOLE_GRAPH.search(first_line)
        return is_record and has_suffix
    require_memory_for_json(len(first_line))
    parse = json_parser(document)
    try:
        parse(first_line.decode())
    except InputError:
        return has_suffix
    return True


def json_lines_as_csv(document: Document) -> Document:
    """Return the document as CSV text, with a column for every key that any record has.

    The records are all objects, or all arrays. Arrays give a table without a header.
    """
    require_memory_for_json(len(document.data))
    are_objects = not document.data.lstrip().startswith(b"[")
    parse = json_parser(document)
    table = _GrowingTable(len(document.data), keeps_lists=bool(document.options.members))
    document.job.begin("parsing", len(document.data))
    for number, (_, line) in enumerate(document.lines(), 1):
        document.job.advance(len(line) + 1)
        try:
            table.add_row(_fields_of(parse(line), are_objects) if line.strip() else {})
        except InputError as error:
            raise InputError(error.cause, line=document.source.line_after(number - 1)) from None
    if not table.columns:
        raise InputError("its records are empty")
    account_for_lists(document, list(table.columns), table.list_columns)
    lines = table.csv_lines(document.job, with_header=are_objects)
    text = collect(lines, "unpacks to", checked=False)
    strings = table.columns.keys() - table.not_only_strings
    return converted_from_records(document, text, "jsonl", are_objects, strings)


def _fields_of(record: Any, must_be_object: bool) -> JsonObject:
    """Return one record's values by column title. An array's titles are 1, 2 and so on."""
    if not must_be_object:
        if not isinstance(record, list):
            raise InputError("expected a JSON array on every line")
        return {str(position): value for position, value in enumerate(record, 1)}
    if not isinstance(record, dict):
        raise InputError("expected a JSON object on every line")
    if isinstance(record.get("data"), dict):  # Cytoscape.js keeps its fields there.
        record = record.pop("data") | record
    return dict(_flattened(record, ()))


def _flattened(record: JsonObject, outer_keys: tuple[str, ...]) -> Iterator[tuple[str, Any]]:
    """Yield an object's titles and values, with an inner object's fields titled `outer.inner`.

    An inner object's `id` stands for the object itself, and takes its title.
    """
    for key, value in record.items():
        if isinstance(value, dict) and len(outer_keys) < _DEEPEST_FIELD:
            yield from _flattened(value, (*outer_keys, key))
        elif outer_keys and key == "id":
            yield ".".join(outer_keys), value
        else:
            yield ".".join((*outer_keys, key)), value


class _GrowingTable:
    """CSV lines for records that may bring new columns at any time.

    Each row is written with the columns known so far, and padded when all are known.
    """

    def __init__(self, file_bytes: int, keeps_lists: bool) -> None:
        self._keeps_lists = keeps_lists
        self._most_blank_cells = _BLANK_CELLS_FOR_ANY_FILE + _BLANK_CELLS_PER_BYTE * file_bytes
        self._blank_cells = 0
        self.columns: dict[str, int] = {}
        """The position of each title."""
        self.list_columns: dict[str, None] = {}
        """The titles under which some record has a list or an object."""
        self.not_only_strings: set[str] = set()
        """The titles under which some record has a number or a boolean."""
        self._rows: list[tuple[bytes, int]] = []
        """Each row's CSV line, and its number of cells."""

    def add_row(self, fields: JsonObject) -> None:
        """Add a record. One without fields becomes an empty line, to keep the line numbers."""
        for key in fields:
            if key not in self.columns:
                self.columns[json_text(key)] = len(self.columns)
        if len(self.columns) > _MOST_FIELDS:
            raise InputError(f"the records have more than {_MOST_FIELDS:,} different keys")
        cells = [""] * len(self.columns) if fields else []
        for key, value in fields.items():
            cells[self.columns[key]] = self._cell(key, value)
        self._blank_cells += len(cells) - len(fields)
        if self._blank_cells > self._most_blank_cells:
            raise InputError("its records share too few of their keys to make a table")
        self._rows.append((csv_line(cells), len(cells)))
        if len(self._rows) % _ROWS_PER_MEMORY_CHECK == 0:
            require_memory(len(self._rows) * (_MEMORY_PER_ROW + len(self.columns)), "this table")

    def _cell(self, key: str, value: Any) -> str:
        """Spell a value. NaN is empty, and usually so is a list, whose column is remembered."""
        if isinstance(value, list | dict):
            self.list_columns[key] = None
            return json_text(list_as_cell(value)) if self._keeps_lists else ""
        is_nan = value != value
        if value is not None and not is_nan and not isinstance(value, str):
            self.not_only_strings.add(key)
        return "" if is_nan else json_text(value)

    def csv_lines(self, job: Job, with_header: bool) -> Iterator[bytes]:
        """Yield the table's lines, with each row that is not empty padded to the full width."""
        if with_header:
            yield csv_line(self.columns)
        for line, width in self._rows:
            job.check()
            if width:
                padding = b"," * (len(self.columns) - width)
                yield line[:-1] + padding + b"\n"
            else:
                yield line
