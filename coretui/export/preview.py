"""Shows the first rows of a table: as plain text for a REPL, and as HTML for a notebook."""

import math
from html import escape

from rich.cells import cell_len

from coretui.report.table import Cells, NodeCells, ResultTable
from coretui.report.text import fit
from coretui.runtime.errors import count

# A preview should take little of the screen, whatever the table holds.
_MOST_ROWS = 10
_WIDEST_CELL = 32


def as_plain_text(table: ResultTable) -> str:
    """Return the titles and the first rows, set flush right, and a line on the table's size."""
    padded_columns = []
    for texts in _shown_columns(table):
        width = max(map(cell_len, texts))
        padded_columns.append([" " * (width - cell_len(text)) + text for text in texts])
    lines = ["  ".join(row) for row in zip(*padded_columns, strict=True)]
    return "\n".join([*lines, f"[{_describe_size(table)}]"])


def as_html(table: ResultTable) -> str:
    """Return the titles and the first rows as an HTML table, and a line on the table's size."""
    titles, *rows = zip(*_shown_columns(table), strict=True)
    head = _html_row("th", titles)
    body = "".join(_html_row("td", texts) for texts in rows)
    # Without these classes, Jupyter typesets the text between two dollar signs.
    return (
        f'<table class="tex2jax_ignore mathjax_ignore"><thead>{head}</thead>'
        f"<tbody>{body}</tbody></table><p>{_describe_size(table)}</p>"
    )


def _html_row(element: str, texts: tuple[str, ...]) -> str:
    cells = "".join(f"<{element}>{escape(text)}</{element}>" for text in texts)
    return f"<tr>{cells}</tr>"


def _describe_size(table: ResultTable) -> str:
    rows = count(len(table), "row")
    return f"first {_MOST_ROWS} of {rows}" if len(table) > _MOST_ROWS else rows


def _shown_columns(table: ResultTable) -> list[list[str]]:
    """Return each column as its title followed by its first cells, all cut to fit."""
    columns = []
    for title, cells in table[:_MOST_ROWS].cells.items():
        texts = [title, *_cell_texts(cells)]
        columns.append([fit(text, _WIDEST_CELL) for text in texts])
    return columns


def _cell_texts(cells: Cells) -> list[str]:
    if isinstance(cells, NodeCells):
        return cells.names()
    return [_value_text(value) for value in cells.tolist()]


def _value_text(value: object) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.6g}"
    return "" if value is None else str(value)
