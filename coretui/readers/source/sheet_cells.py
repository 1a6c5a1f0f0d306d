"""Gets the cells of a workbook's sheets as text, from whichever library can give them.

calamine is fast and reads every kind of workbook. openpyxl reads only .xlsx, and is used for what
calamine cannot do: a sheet with a far-away cell, and whole numbers too long for a float.
"""

import io
import marshal
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from coretui.readers.source import calamine_process
from coretui.readers.source.calamine_process import NEEDS_PASSWORD, row_texts
from coretui.readers.source.extras import import_extra
from coretui.runtime.errors import Cancelled, InputError
from coretui.runtime.job import Job
from coretui.runtime.memory import memory_limit, require_memory

SheetRows = list[list[str]]
"""A sheet from its cell A1 on. No row ends in an empty cell."""

_MOST_ROWS = 2**20  # Excel's own limit.
# What calamine's process may use: a base, and a share that grows with the workbook's unpacked size.
# More would let a far-away cell fill the memory before it fails.
_BASE_MEMORY = 256 * 2**20
_MEMORY_PER_BYTE = 40
_BASE_SECONDS = 5
_BYTES_PER_SECOND = 500_000
_SECONDS_BETWEEN_CANCEL_CHECKS = 0.05
# A rough allowance, in bytes, for a cell from openpyxl. It is checked now and then.
_MEMORY_PER_CELL = 64
_ROWS_PER_MEMORY_CHECK = 1024


class _Unreadable(Exception):
    """One library has failed on the workbook. The other may still read it."""


@dataclass(frozen=True)
class Workbook:
    """The bytes of a workbook, from which sheets are read on demand."""

    data: bytes
    suffix: str
    """Its kind: .xlsx, .xlsb, .xls or .ods."""
    unpacked_size: int
    job: Job

    def titles(self) -> list[str]:
        """Return the titles of all worksheets, in order."""
        return self._ask(None, is_exact=False)

    def rows(self, titles: list[str], has_long_numbers: bool) -> dict[str, SheetRows]:
        """Return the rows of some sheets, by title. Error cells are empty."""
        self.job.begin("reading the sheet")
        return self._ask(titles, is_exact=has_long_numbers)

    def _ask(self, titles: list[str] | None, is_exact: bool) -> Any:
        """Return the answer of the first library that has one. `is_exact` puts openpyxl first."""
        calamine = import_extra("python_calamine", "xlsx", self.suffix)
        library_folder = Path(calamine.__file__).parents[1]
        readers: list[Callable[[list[str] | None], Any]] = []
        readers.append(partial(self._from_calamine, library_folder))
        if self.suffix == ".xlsx":
            readers.append(self._from_openpyxl)
        if is_exact:
            readers.reverse()
        for read in readers:
            with suppress(_Unreadable):
                return read(titles)
        raise InputError(
            f"the {self.suffix} workbook is damaged, or has a stray cell far from its table; "
            "save the sheet as CSV"
        )

    def _from_calamine(self, library_folder: Path, titles: list[str] | None) -> Any:
        """Run `calamine_process.py`, which says why it is a process, and return its answer."""
        memory = min(_BASE_MEMORY + _MEMORY_PER_BYTE * self.unpacked_size, memory_limit())
        seconds = _BASE_SECONDS + self.unpacked_size // _BYTES_PER_SECOND
        request = marshal.dumps((str(library_folder), memory, seconds, self.data, titles))
        # Without the user's settings and site-packages, Python starts several times faster.
        command = [sys.executable, "-I", "-S", calamine_process.__file__]
        pipe = subprocess.PIPE
        try:
            process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
        except OSError:
            raise _Unreadable from None
        with process:
            try:
                answer = self._exchange(process, request)
            finally:
                process.kill()
        if process.returncode == NEEDS_PASSWORD:
            raise InputError("the workbook needs a password; save it without one")
        if process.returncode or not answer:
            raise _Unreadable
        return marshal.loads(answer)

    def _exchange(self, process: "subprocess.Popen[bytes]", request: bytes) -> bytes:
        """Send a process its request, and wait for its output unless the job is cancelled."""
        assert process.stdin is not None
        with suppress(BrokenPipeError), process.stdin:  # Its exit status tells of a failure.
            process.stdin.write(request)
        process.stdin = None  # Or `communicate` would flush the closed pipe.
        while True:
            self.job.check()
            with suppress(subprocess.TimeoutExpired):
                return process.communicate(timeout=_SECONDS_BETWEEN_CANCEL_CHECKS)[0]

    def _from_openpyxl(self, titles: list[str] | None) -> Any:
        """Return the same answer as `_from_calamine`."""
        with _using_openpyxl():
            import openpyxl

            book = openpyxl.load_workbook(io.BytesIO(self.data), read_only=True, data_only=True)
            if not book.worksheets:  # It finds none in Strict Open XML.
                raise _Unreadable
            if titles is None:
                return [sheet.title for sheet in book.worksheets]
            return {title: list(self._openpyxl_rows(book[title])) for title in titles}

    def _openpyxl_rows(self, sheet: Any) -> Iterator[list[str]]:
        # Some programs declare too small a range of cells, which would cut rows off.
        sheet.reset_dimensions()
        cells_seen = 0
        for number, cells in enumerate(sheet.iter_rows(), 1):
            if number > _MOST_ROWS:
                raise InputError(f"the sheet has more than {_MOST_ROWS:,} rows")
            if not cells:
                yield []
                continue
            self.job.check()
            texts = row_texts(list(map(_openpyxl_value, cells)))
            cells_seen += len(texts)
            if number % _ROWS_PER_MEMORY_CHECK == 0:
                require_memory(_MEMORY_PER_CELL * cells_seen, "this sheet")
            yield texts


def _openpyxl_value(cell: Any) -> object:
    """Return a cell's value as calamine would: an error is empty, and `_x000D_` is a character."""
    value = cell.value
    if value is None or cell.data_type == "e":
        return ""
    if isinstance(value, str) and "_x" in value:
        from openpyxl.utils.escape import unescape

        return unescape(value).encode(errors="replace").decode()
    return value


@contextmanager
def _using_openpyxl() -> Iterator[None]:
    """Silence openpyxl's warnings about styles, and give its many kinds of failure one type."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, Cancelled, MemoryError):
        raise
    except Exception:
        raise _Unreadable from None
