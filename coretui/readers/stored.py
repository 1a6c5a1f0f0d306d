"""The lists that users store: edits and seeds. Every released form must stay readable."""

import csv
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from coretui.readers.options import ReadOptions
from coretui.readers.source.opening import open_document
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job


class Record(NamedTuple):
    file: str
    line: int | None
    cells: dict[str, str]
    is_guarded: bool
    """Whether names may carry the ' that keeps spreadsheets from running them."""

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Put this record's file and line on an InputError."""
        try:
            yield
        except InputError as error:
            raise InputError(error.cause, self.file, self.line) from None


def read_records(
    path: str,
    job: Job,
    needed: Sequence[str],
    bare: str | None = None,
    may_be_empty: Sequence[str] = (),
) -> list[Record]:
    """Rows of CSV, as a spreadsheet may have saved it again, or of our JSON.

    With `bare`, a file without a header is one such value on each line.
    """
    document = open_document(path, ReadOptions(), job)
    if document.binary:
        raise document.error("this is a file of arrays; save the list as CSV")
    name, text = document.name, document.data.decode()
    if text.lstrip().startswith("[") and text.lstrip()[1:].lstrip()[:1] in ("{", "]"):
        return _from_json(name, text, needed)
    lines = [line + "\n" for line in text.split("\n")]
    for delimiter in ",;\t":
        rows = _rows(name, lines, delimiter)
        header = [cell.strip().lower() for cell in next(rows, (0, []))[1]]
        if {*needed, *may_be_empty} <= set(header):
            records = [
                Record(name, line, dict(zip(header, row, strict=False)), True) for line, row in rows
            ]
            return _complete(records, needed)
    if bare is None:
        raise InputError(
            f"expected a header with the columns {', '.join((*needed, *may_be_empty))}", name, 1
        )
    numbered = enumerate((line.strip() for line in lines), 1)
    return [
        Record(name, at, {bare: line}, True)
        for at, line in numbered
        if line and not line.startswith("# ")
    ]


def _rows(name: str, lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    # Spreadsheets do not quote a name that starts with a space.
    is_spaced = any(f'{delimiter} "' in line for line in lines) or f"{delimiter} " in lines[0]
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=is_spaced)
    try:
        for row in reader:
            if any(cell.strip() for cell in row) and not (
                len(row) == 1 and row[0].startswith("# ")
            ):
                yield reader.line_num, row
    except csv.Error as error:
        raise InputError(str(error), name, reader.line_num) from None


def _from_json(name: str, text: str, needed: Sequence[str]) -> list[Record]:
    try:
        rows = json.loads(text)
        records = [
            Record(
                name,
                None,
                {key: str(value) for key, value in row.items() if value is not None},
                False,
            )
            for row in rows
        ]
    except (ValueError, AttributeError, RecursionError) as error:
        line = getattr(error, "lineno", None)
        raise InputError("expected a JSON list of row objects", name, line) from None
    return _complete(records, needed)


def _complete(records: list[Record], needed: Sequence[str]) -> list[Record]:
    for record in records:
        for column in needed:
            if not record.cells.get(column):
                raise InputError(f"a row has no {column}", record.file, record.line)
    return records
