"""Reads sheets with python-calamine. `sheet_cells.py` runs this file as a process of its own.

calamine keeps a sheet as a full rectangle, so one far-away cell can ask for hundreds of gigabytes.
Rust ends the whole process when that fails, and prints to the terminal when it panics. Here
neither does harm. To start quickly, this file imports nothing of coretui.

Standard input holds one request and standard output gets the answer, both in `marshal`'s format.
"""

import io
import marshal
import sys
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

NEEDS_PASSWORD = 3
"""The exit status for a workbook that is encrypted."""


def row_texts(values: Sequence[object]) -> list[str]:
    """Return a row's values as texts, without its trailing empty cells."""
    if values.count("") == len(values):
        return []
    texts = list(map(_spell, values))
    while texts and not texts[-1]:
        texts.pop()
    return texts


def _spell(value: object) -> str:
    """Return a cell's value as text, with 2.0 as '2' and all dates in one form."""
    if isinstance(value, str):
        return value.strip("\r\n")
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if type(value) is date:  # calamine drops a time of midnight.
        return f"{value} 00:00:00"
    return "" if value is None else str(value)


def _limit_resources(memory_bytes: int, seconds: int) -> None:
    """Have the system end this process if it needs more than that, and leave no core dump."""
    if sys.platform == "win32":
        return
    import resource

    limits = {
        resource.RLIMIT_CORE: 0,
        resource.RLIMIT_AS: memory_bytes,
        resource.RLIMIT_CPU: seconds,
    }
    for kind, limit in limits.items():
        with suppress(ValueError, OSError):  # A lower limit is in force, or the system has none.
            resource.setrlimit(kind, (limit, limit))


def _answer(data: bytes, titles: list[str] | None) -> object:
    """Return the rows of each sheet in `titles`, or with None, the titles of all worksheets."""
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        sys.exit(NEEDS_PASSWORD)
    if titles is None:
        sheets = workbook.sheets_metadata
        return [sheet.name for sheet in sheets if sheet.typ == SheetTypeEnum.WorkSheet]
    rows_by_title = {}
    for title in titles:
        sheet = workbook.get_sheet_by_name(title)
        rows = []
        if sheet.start is not None:
            # The empty rows above the first cell are given, but not the empty columns to its left.
            margin = [""] * sheet.start[1]
            for values in sheet.iter_rows():
                texts = row_texts(values)
                rows.append(margin + texts if texts else texts)
        rows_by_title[title] = rows
    return rows_by_title


def _main() -> None:
    library_folder, memory_bytes, seconds, data, titles = marshal.loads(sys.stdin.buffer.read())
    sys.path.append(library_folder)
    _limit_resources(memory_bytes, seconds)
    sys.stdout.buffer.write(marshal.dumps(_answer(data, titles)))  # type: ignore[arg-type]


if __name__ == "__main__":
    _main()
