"""Tables for people."""

from collections.abc import Iterable, Sequence
from typing import Any

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from coretui.analysis.columns import COLUMNS
from coretui.report.table import Cells, NodeCells, ResultTable
from coretui.report.text import fit, number, safe, seven_bit

_LONGEST_NAME = 28
_DECIMALS = {column.name: column.decimals for column in COLUMNS} | {"resilience": 3}
_RULED = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # Rich would exit with status 1.


def print_table(
    table: ResultTable, total: int, key: str, ascii_only: bool, asked: Sequence[str] = ()
) -> None:
    """Columns that do not fit are left out and named; a number is never cut short."""
    console = _Console(highlight=False, markup=False, emoji=False)
    texts = {name: _texts(name, cells, ascii_only) for name, cells in table.cells.items()}
    titles = {name: fit(name, _LONGEST_NAME, ascii_only) for name in texts}
    widths = {name: max(map(cell_len, [titles[name], *cells])) + 1 for name, cells in texts.items()}
    hidden: list[str] = []
    # The widest headers cost most and say least, so the neighbourhood sums go first.
    spare = [name for name in reversed(list(texts)[2:]) if name != key]
    for name in sorted(spare, key=lambda name: (name in asked, not name.endswith("_star"))):
        if sum(widths.values()) <= console.width + 1:
            break
        hidden.append(name)
        del widths[name]
    roomy = sum(widths.values()) + len(widths) <= console.width
    grid = RichTable(
        box=_RULED if ascii_only else box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
        padding=(0, int(roomy), 0, 0),
    )
    for name in widths:
        cells = table.cells[name]
        is_text = isinstance(cells, NodeCells) or any(
            isinstance(cell, str) for cell in cells.tolist()
        )
        style = "bold" if name == key else ""
        grid.add_column(
            Text(titles[name]), justify="left" if is_text else "right", style=style, no_wrap=True
        )
    for row in zip(*(texts[name] for name in widths), strict=True):
        grid.add_row(*map(Text, row))
    console.print(grid)
    remarks = []
    if len(table) < total:
        remarks.append(f"{len(table):,} of {total:,} rows.")
    if hidden:
        remarks.append(
            f"No room for {', '.join(titles[name] for name in texts if name in hidden)}."
        )
    if remarks:
        console.print(" ".join([*remarks, "-o FILE writes everything."]), style="dim")


def print_lines(lines: Iterable[Text], ascii_only: bool) -> None:
    console = _Console()
    for line in lines:
        if ascii_only:
            line.plain = seven_bit(line.plain)
        console.print(line)


def print_facts(facts: Iterable[tuple[str, str]], ascii_only: bool) -> None:
    for label, text in facts:
        print(f"{label:<11} {safe(text, ascii_only)}")


def _texts(column: str, cells: Cells, ascii_only: bool) -> list[str]:
    if isinstance(cells, NodeCells):
        return [fit(name, _LONGEST_NAME, ascii_only) for name in cells.names()]

    def text(value: Any) -> str:
        if value is None or isinstance(value, str):
            return fit(value or "", _LONGEST_NAME, ascii_only)
        if isinstance(value, float) and column not in _DECIMALS and 0 < abs(value) < 0.005:
            return f"{value:.1e}"
        return number(value, _DECIMALS.get(column, 2))

    return list(map(text, cells.tolist()))
