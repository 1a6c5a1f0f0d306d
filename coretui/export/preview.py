"""The first rows of a table, for a REPL and for a notebook."""

from html import escape

import numpy as np
from rich.cells import cell_len

from coretui.report.table import Cells, NodeCells, ResultTable
from coretui.report.text import fit
from coretui.runtime.errors import count

_ROWS = 10
_WIDEST_CELL = 32


def as_plain_text(table: ResultTable) -> str:
    padded = []
    for texts in _columns(table):
        width = max(map(cell_len, texts))
        padded.append([" " * (width - cell_len(text)) + text for text in texts])
    return "\n".join([*map("  ".join, zip(*padded, strict=True)), f"[{_size(table)}]"])


def as_html(table: ResultTable) -> str:
    def row(tag: str, texts: tuple[str, ...]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>"

    titles, *rows = zip(*_columns(table), strict=True)
    body = "".join(row("td", texts) for texts in rows)
    # Without these classes, Jupyter typesets the text between two dollar signs.
    return (
        f'<table class="tex2jax_ignore mathjax_ignore"><thead>{row("th", titles)}</thead>'
        f"<tbody>{body}</tbody></table><p>{_size(table)}</p>"
    )


def _size(table: ResultTable) -> str:
    return f"first {_ROWS} of " * (len(table) > _ROWS) + count(len(table), "row")


def _columns(table: ResultTable) -> list[list[str]]:
    return [
        [fit(text, _WIDEST_CELL) for text in (title, *_texts(cells))]
        for title, cells in table[:_ROWS].cells.items()
    ]


def _texts(cells: Cells) -> list[str]:
    return cells.names() if isinstance(cells, NodeCells) else list(map(_text, cells.tolist()))


def _text(value: object) -> str:
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:.6g}"
    return "" if value is None else str(value)
