"""Prints tables, charts and sentences for a person at a terminal."""

import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from rich.cells import cell_len
from rich.console import Console
from rich.segment import Segments
from rich.text import Text

from coretui.analysis.columns import COLUMNS
from coretui.cli.console import hide_progress, speaks_utf8
from coretui.cli.grid import GridColumn, grid_segments
from coretui.report import chart as charts
from coretui.report.table import Cells, NodeCells, ResultTable
from coretui.report.text import fit, number, safe, seven_bit
from coretui.runtime.mentions import with_flags

WIDEST_CHART = 120
"""Wider charts only stretch, and are harder to read."""
WIDEST_PROSE = 100
_NARROWEST_PROSE = 20
_LONGEST_NAME = 28  # Two such names and their numbers fit in 80 columns.
_CHART_ROWS = range(12, 31)
_ROWS_AROUND_CHART = 5  # The table's head, a remark and the prompt.
_ALWAYS_SHOWN = 2  # A table's first columns say what its rows are.
_DECIMALS = {column.name: column.decimals for column in COLUMNS} | {"resilience": 3}
_USUAL_DECIMALS = 2
_SHOWN_AS_ZERO = 0.005  # With the usual decimals, anything smaller would read as 0.00.
_MINOR_COLUMNS = frozenset(column.name for column in COLUMNS if column.is_minor)
# A number that was written out for people, such as 1,204, 73% or <1%. An empty cell passes.
_WRITTEN_NUMBER = re.compile(r"(?:[+<>-]?[0-9][0-9,.]*%?)?")


class _Console(Console):
    """A console that leaves a closed pipe to the caller. rich would exit with status 1."""

    def on_broken_pipe(self) -> None:
        raise BrokenPipeError


def print_table(
    table: ResultTable, total: int, key: str, ascii_only: bool, asked: Sequence[str] = ()
) -> None:
    """Print the first rows of a table of `total` rows, with the column `key` in bold.

    A number is never cut short. Columns that do not fit are left out and named, and those that were
    `asked` for are the last to go.
    """
    console = _Console(highlight=False, markup=False, emoji=False)
    texts = {name: _cell_texts(name, cells, ascii_only) for name, cells in table.cells.items()}
    titles = {name: fit(name, _LONGEST_NAME, ascii_only) for name in texts}
    shown = _columns_that_fit(_widths(titles, texts), console.width, key, asked)
    shown_titles = {name: titles[name] for name in shown}
    console.print(_grid(table, shown_titles, texts, console.width, key, ascii_only), crop=False)
    hidden = [titles[name] for name in texts if name not in shown]
    _print_what_is_missing(console, len(table), total, hidden)


def print_all_columns(
    table: ResultTable, total: int, key: str, ascii_only: bool, break_before: str = ""
) -> None:
    """Print a table as `print_table` does, but without leaving out any column.

    If it is too wide, its titles take two lines. If it still is, it goes on in further tables that
    repeat its first column. One of those starts at the column `break_before`.
    """
    console = _Console(highlight=False, markup=False, emoji=False)
    texts = {name: _cell_texts(name, cells, ascii_only) for name, cells in table.cells.items()}
    first, first_cells = next(iter(table.cells.items()))
    # Names that differ only at their ends, as filters often do, need all the room there is.
    longest_name = max(_LONGEST_NAME, console.width // 2)
    texts[first] = [fit(str(name), longest_name, ascii_only) for name in first_cells.tolist()]

    def parts_with(titles: dict[str, str]) -> list[dict[str, str]]:
        parts = _parts_that_fit(_widths(titles, texts), console.width, break_before)
        return [{name: titles[name] for name in part} for part in parts]

    on_one_line = parts_with({name: name for name in texts})
    on_two_lines = parts_with({name: _on_two_lines(name) for name in texts})
    parts = on_two_lines if len(on_two_lines) < len(on_one_line) else on_one_line
    for index, titles in enumerate(parts):
        if index:
            console.print()
        console.print(_grid(table, titles, texts, console.width, key, ascii_only), crop=False)
    _print_what_is_missing(console, len(table), total, hidden=[])


def _on_two_lines(title: str) -> str:
    """Break a title after its last underscore, if it has one."""
    start, underscore, end = title.rpartition("_")
    return f"{start}_\n{end}" if underscore else title


def _widths(titles: dict[str, str], texts: dict[str, list[str]]) -> dict[str, int]:
    """Return the cells that each column takes, with its title."""
    return {
        name: max(map(cell_len, [*title.split("\n"), *texts[name]]))
        for name, title in titles.items()
    }


def _parts_that_fit(widths: dict[str, int], room: int, break_before: str) -> list[list[str]]:
    """Share the columns out among tables that fit, each of which starts with the first column."""

    def fits(names: Sequence[str]) -> bool:
        gaps = len(names) - 1
        return sum(widths[name] for name in names) + gaps <= room

    first, *others = widths
    if fits(list(widths)):
        return [list(widths)]
    parts = [[first, *others[:1]]]
    for name in others[1:]:
        if name == break_before or not fits([*parts[-1], name]):
            parts.append([first])
        parts[-1].append(name)
    return parts


def _grid(
    table: ResultTable,
    titles: dict[str, str],
    texts: dict[str, list[str]],
    room: int,
    key: str,
    ascii_only: bool,
) -> Segments:
    """Lay out the columns that have `titles`, with text flush left and numbers flush right."""
    columns = [
        GridColumn(title, texts[name], _holds_text(table.cells[name]), is_bold=name == key)
        for name, title in titles.items()
    ]
    return Segments(grid_segments(columns, room, ascii_only))


def _print_what_is_missing(console: Console, rows: int, total: int, hidden: Sequence[str]) -> None:
    """Say which rows and columns a table has left out, if any."""
    remarks = []
    if rows < total:
        remarks.append(f"{rows:,} of {total:,} rows.")
    if hidden:
        remarks.append(f"No room for {', '.join(hidden)}.")
    if remarks:
        console.print(" ".join([*remarks, "-o FILE writes everything."]), style="dim")


def _columns_that_fit(
    widths: dict[str, int], room: int, key: str, asked: Sequence[str]
) -> list[str]:
    """Leave columns out, the minor ones first and then from the right, until the rest fit."""
    shown = list(widths)
    optional = [name for name in reversed(shown[_ALWAYS_SHOWN:]) if name != key]
    optional.sort(key=lambda name: (name in asked, name not in _MINOR_COLUMNS))
    for name in optional:
        gaps = len(shown) - 1
        if sum(widths[each] for each in shown) + gaps <= room:
            break
        shown.remove(name)
    return shown


def _holds_text(cells: Cells) -> bool:
    """Say whether a column has names or words, and not just numbers in any form."""
    if isinstance(cells, NodeCells):
        return True
    texts = [cell for cell in cells.tolist() if isinstance(cell, str)]
    return not all(map(_WRITTEN_NUMBER.fullmatch, texts))


def _cell_texts(column: str, cells: Cells, ascii_only: bool) -> list[str]:
    if isinstance(cells, NodeCells):
        return [fit(name, _LONGEST_NAME, ascii_only) for name in cells.names()]
    return [_cell_text(column, value, ascii_only) for value in cells.tolist()]


def _cell_text(column: str, value: Any, ascii_only: bool) -> str:
    if value is None or isinstance(value, str):
        return fit(value or "", _LONGEST_NAME, ascii_only)
    if column in _DECIMALS:
        return number(value, _DECIMALS[column])
    if isinstance(value, float) and 0 < abs(value) < _SHOWN_AS_ZERO:
        return f"{value:.1e}"
    return number(value, _USUAL_DECIMALS)


def print_lines(lines: Iterable[Text], ascii_only: bool) -> None:
    """Print styled lines, such as those of a picture."""
    hide_progress()
    console = _Console()
    for line in lines:
        if ascii_only:
            line.plain = seven_bit(line.plain)
        console.print(line)


def print_remark(remark: str) -> None:
    """Print a dim line below a result."""
    print_lines([Text(with_flags(remark), "dim")], ascii_only=False)


def print_paragraph(text: str, indent: str = "") -> None:
    """Print sentences: wrapped on a terminal, and otherwise as one line."""
    hide_progress()
    lines = [safe(with_flags(text), not speaks_utf8(sys.stdout))]
    if sys.stdout.isatty():
        width = min(WIDEST_PROSE, shutil.get_terminal_size().columns) - len(indent)
        lines = textwrap.wrap(lines[0], max(_NARROWEST_PROSE, width))
    for line in lines:
        print(indent + line)


def print_facts(facts: Iterable[tuple[str, str]], ascii_only: bool) -> None:
    """Print labelled lines, with their texts aligned."""
    for label, text in facts:
        print(f"{label:<11} {safe(with_flags(text), ascii_only)}")


def print_curves(curves: "charts.Curves", ascii_only: bool, is_small: bool = False) -> None:
    """Draw curves, leaving room on the screen for a table with a row for each, or for more."""
    width, height = shutil.get_terminal_size()
    free_rows = height - len(curves.lines) - _ROWS_AROUND_CHART
    rows = max(_CHART_ROWS[0], min(_CHART_ROWS[-1], free_rows))
    if is_small:
        rows = _CHART_ROWS[0]
    if not ascii_only:
        # Each curve is named at its end. The names need some slack, and the axis three rows.
        rows = max(rows, 3 * len(curves.lines) // 2 + 3)
    if curves.as_bars:
        rows = len(curves.x) + 1  # All of them, below a title.
    chart = charts.draw_chart(curves, min(width, WIDEST_CHART), rows, smooth=not ascii_only)
    print_lines([*chart, Text()], ascii_only=False)
