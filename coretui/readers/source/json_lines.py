"""JSON Lines as CSV text, for the table readers."""

import re
from collections.abc import Iterator
from typing import Any

from coretui.readers.source.byte_stream import collect
from coretui.readers.source.document import Document
from coretui.readers.source.json_text import JsonObject, json_parser, json_text
from coretui.readers.source.record_text import account_for_lists, csv_line, mark_as_records
from coretui.runtime.errors import InputError
from coretui.runtime.memory import require_memory

_SUFFIXES = (".jsonl", ".ndjson", ".jsonlines")
_START = re.compile(rb"\s*([{\[][^\n]*[}\]])[ \t]*\n\s*([{\[]?)")
_WHOLE_GRAPH = re.compile(rb'"(?:nodes|links|edges|elements|graphs?)"\s*:\s*[{\[]')
_MEMORY_PER_BYTE = 10
_DEEPEST_FIELD = 4
_MOST_FIELDS = 10_000


def is_json_lines(document: Document) -> bool:
    """A whole value on the first line and another below it, which plain JSON never has."""
    start = _START.match(document.data)
    if not start or (document.options.format or "").lower() == "json":
        return False
    if not start[2]:
        is_record = start[1].startswith(b"{") and not _WHOLE_GRAPH.search(start[1])
        return is_record and document.suffix in _SUFFIXES
    require_memory(_MEMORY_PER_BYTE * len(start[1]), "this JSON")
    try:
        json_parser(document)(start[1].decode())
    except InputError:
        return document.suffix in _SUFFIXES
    return True


def json_lines_as_csv(document: Document) -> None:
    """A column for every key that any record has. Lines that are arrays have no header."""
    require_memory(_MEMORY_PER_BYTE * len(document.data), "this JSON")
    has_header = not document.data.lstrip().startswith(b"[")
    parse, table = json_parser(document), _Table()
    document.job.begin("parsing", len(document.data))
    for number, (_, line) in enumerate(document.lines(), 1):
        document.job.advance(len(line) + 1)
        try:
            table.add(_fields(parse(line), has_header) if line.strip() else {})
        except InputError as error:
            raise InputError(error.cause, line=number) from None
    if not table.columns:
        raise InputError("its records are empty")
    account_for_lists(document, len(table.columns), table.lists)
    document.data = collect(table.lines(document, has_header), "unpacks to", checked=False)
    mark_as_records(document, "jsonl", has_header)


def _fields(record: Any, is_object: bool) -> JsonObject:
    if not isinstance(record, dict if is_object else list):
        raise InputError(f"expected a JSON {'object' if is_object else 'array'} on every line")
    if isinstance(record, list):
        return {str(position): value for position, value in enumerate(record, 1)}
    if isinstance(record.get("data"), dict):  # Cytoscape.js keeps its fields there.
        record = record.pop("data") | record
    return dict(_flattened(record, ()))


def _flattened(record: JsonObject, path: tuple[str, ...]) -> Iterator[tuple[str, Any]]:
    """An inner object's fields are `outer.inner`, and its id stands for the object itself."""
    for key, value in record.items():
        if isinstance(value, dict) and len(path) < _DEEPEST_FIELD:
            yield from _flattened(value, (*path, key))
        else:
            yield ".".join(path if path and key == "id" else (*path, key)), value


class _Table:
    def __init__(self) -> None:
        self.columns: dict[str, None] = {}
        self.lists: dict[str, None] = {}
        self._rows: list[tuple[bytes, int]] = []
        """Each line, and how many columns were known when it was written."""

    def add(self, fields: JsonObject) -> None:
        for key in fields:
            if key not in self.columns:
                self.columns[json_text(key)] = None
        if len(self.columns) > _MOST_FIELDS:
            raise InputError(f"the records have more than {_MOST_FIELDS:,} different keys")
        cells = [self._cell(key, fields.get(key)) for key in self.columns] if fields else []
        self._rows.append((csv_line(cells), len(cells)))
        if len(self._rows) % 4096 == 0:
            require_memory(len(self._rows) * (100 + len(self.columns)), "this table")

    def _cell(self, key: str, value: Any) -> str:
        if isinstance(value, list | dict):
            self.lists[key] = None
            return ""
        return json_text(value) if value == value else ""  # NaN differs from itself.

    def lines(self, document: Document, has_header: bool) -> Iterator[bytes]:
        if has_header:
            yield csv_line(self.columns)
        for line, width in self._rows:
            document.job.check()
            yield line[:-1] + b"," * (len(self.columns) - width) + b"\n" if width else line
