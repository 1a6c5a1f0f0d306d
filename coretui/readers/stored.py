"""Reads the lists that users store, such as edits and seeds. Every released form must stay valid.

A list is CSV with a header, a JSON list of objects, or for a single column, one value per line.
"""

import csv
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from coretui.readers.options import ReadOptions
from coretui.readers.source.opening import open_document
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job

# We write commas, but a spreadsheet may save the list again with either of the others.
_DELIMITERS = ",;\t"
# The space matters, since a name may start with #.
_COMMENT_START = "# "


class StoredRow(NamedTuple):
    """One row of a stored list."""

    file: str
    line: int | None
    """The row's line number. None in JSON."""
    cells: dict[str, str]
    """The row's texts, by the titles of their columns."""
    is_guarded: bool
    """Whether names may carry the ' that keeps spreadsheets from running them as formulas."""

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Put this row's file and line on any InputError that is raised inside."""
        try:
            yield
        except InputError as error:
            raise InputError(error.cause, self.file, self.line) from None


def read_stored_rows(
    path: str,
    job: Job,
    needed: Sequence[str],
    bare: str | None = None,
    may_be_empty: Sequence[str] = (),
) -> list[StoredRow]:
    """Return the rows of a stored list.

    Every row must fill the columns `needed`. A CSV header must have those and `may_be_empty`. If
    it does not, and `bare` names a column, the file is read as one value of that column per line.
    """
    document = open_document(path, ReadOptions(), job)
    if document.source.binary:
        raise document.error("this is a file of arrays; save the list as CSV")
    name = document.source.name
    text = document.data.decode()
    if _is_json_list(text):
        return _require_filled(_json_rows(name, text), needed)
    lines = [line + "\n" for line in text.split("\n")]
    titles = (*needed, *may_be_empty)
    rows = _csv_rows(name, lines, titles)
    if rows is not None:
        return _require_filled(rows, needed)
    if bare is None:
        raise InputError(f"expected a header with the columns {', '.join(titles)}", name, 1)
    return _bare_rows(name, lines, bare)


def _is_json_list(text: str) -> bool:
    """Tell whether a text starts as a JSON list that is empty or holds objects."""
    text = text.lstrip()
    return text.startswith("[") and text[1:].lstrip().startswith(("{", "]"))


def _json_rows(name: str, text: str) -> list[StoredRow]:
    rows = []
    try:
        for row in json.loads(text):
            cells = {key: str(value) for key, value in row.items() if value is not None}
            rows.append(StoredRow(name, None, cells, is_guarded=False))
    except (ValueError, AttributeError, RecursionError) as error:
        line = getattr(error, "lineno", None)
        raise InputError("expected a JSON list of row objects", name, line) from None
    return rows


def _csv_rows(name: str, lines: list[str], titles: Sequence[str]) -> list[StoredRow] | None:
    """Return the rows below the header, or None if no delimiter gives a header with `titles`."""
    for delimiter in _DELIMITERS:
        rows = _split_lines(name, lines, delimiter)
        _, first_cells = next(rows, (0, []))
        header = [cell.strip().lower() for cell in first_cells]
        if set(titles) <= set(header):
            return [
                StoredRow(name, line, dict(zip(header, cells, strict=False)), is_guarded=True)
                for line, cells in rows
            ]
    return None


def _split_lines(name: str, lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the line number and the cells of each CSV row that is neither blank nor a comment."""
    # Spreadsheets do not quote a name that starts with a space. So a space after a delimiter is
    # padding only if the header has one too, or if one stands before a quote.
    is_padded = f"{delimiter} " in lines[0] or any(f'{delimiter} "' in line for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=is_padded)
    try:
        for cells in reader:
            # In quotes, white space is a name.
            has_quotes = '"' in lines[reader.line_num - 1]
            is_blank = not any(cell if has_quotes else cell.strip() for cell in cells)
            is_comment = len(cells) == 1 and cells[0].startswith(_COMMENT_START)
            if not is_blank and not is_comment:
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(str(error), name, reader.line_num) from None


def _bare_rows(name: str, lines: list[str], title: str) -> list[StoredRow]:
    """Return each line that is neither blank nor a comment as a row with the one column `title`."""
    rows = []
    for number, line in enumerate(lines, 1):
        value = line.strip()
        if value and not value.startswith(_COMMENT_START):
            rows.append(StoredRow(name, number, {title: value}, is_guarded=True))
    return rows


def _require_filled(rows: list[StoredRow], needed: Sequence[str]) -> list[StoredRow]:
    """Return the rows, or raise an InputError at the first that lacks a `needed` cell."""
    for row in rows:
        for title in needed:
            if not row.cells.get(title):
                raise InputError(f"a row has no {title}", row.file, row.line)
    return rows
