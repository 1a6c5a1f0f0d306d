"""Notices the *margins* of a labelled matrix: totals and remarks that would pass as nodes.

Pivot tables and `crosstab(margins=True)` end in a row and a column of totals. As a node, such a
margin would be joined to all others, and would raise every core number.
"""

import re
from collections.abc import Sequence

import numpy as np

from coretui.readers.formats.matrix_layout import MatrixLayout, is_entry
from coretui.readers.source.document import Document
from coretui.readers.tables.rivals import Settings
from coretui.readers.tables.text_table import TextTable
from coretui.runtime.errors import quote
from coretui.runtime.kernel import Array
from coretui.runtime.mentions import mention

_TOTALS = re.compile(
    r"All|(?i:(?:(?:grand|row|column|col)[ _.]?)?(?:totals?|sums?|totale|summe|somme|suma|gesamt))"
)
_LEAST_SUMS = 4
"""So many entries must each be the sum of several others, before that is no chance."""
_MOST_MARGINS = 4
"""A table that ends in more columns of words than this is no matrix."""


def matrix_settings(table: TextTable, layout: MatrixLayout) -> Settings:
    """Return the settings that read a table as a matrix, without any margin on its right."""
    settings: Settings = {"format": "matrix"}
    titles = layout.column_names
    if not (titles and layout.has_row_names) or table.document.options.drop:
        return settings
    entries = layout.entries()
    margins: list[int] = []
    for column in reversed(range(len(titles))[-_MOST_MARGINS:]):
        cells = [row[column] for row in entries if column < len(row)]
        has_words = sum(not is_entry(cell) for cell in cells) > len(cells) / 2
        if not has_words and not _TOTALS.fullmatch(titles[column]):
            break
        margins.insert(0, table.column_number(layout.first_entry + column))
    if margins and len(titles) - len(margins) > 2:
        settings["drop"] = ",".join(map(str, margins))
    return settings


def warn_of_totals(
    document: Document,
    ends: Array,
    values: Array,
    rows: Sequence[object],
    columns: Sequence[object],
) -> bool:
    """Warn if a matrix's last column or last row holds totals, and return whether one does.

    `ends` has the row and the column of each entry in `values`. The others are the labels.
    """
    has_column = _ends_in_totals(columns, ends, values)
    has_row = _ends_in_totals(rows, ends[:, ::-1], values)
    if has_column:
        title = str(columns[-1])
        document.warn(
            f"the column {quote(title)} seems to hold totals, but became a node; "
            f"leave it out with {mention('drop', title)}"
        )
    if has_row:
        title = str(rows[-1])
        document.warn(f"the row {quote(title)} seems to hold totals, but became a node; remove it")
    return has_column or has_row


def _ends_in_totals(columns: Sequence[object], ends: Array, values: Array) -> bool:
    """Return whether the last column is titled like totals, or has the sum of each row."""
    if len(columns) <= 2 or values.dtype.kind not in "iuf":
        return False
    if _TOTALS.fullmatch(str(columns[-1])):
        return True
    is_last = ends[:, 1] == len(columns) - 1
    if np.count_nonzero(is_last) < _LEAST_SUMS:
        return False
    with np.errstate(all="ignore"):
        totals = values[is_last].astype(float)
        # This cheap test rules out nearly every matrix.
        if not np.isclose(2 * totals.sum(), values.sum(dtype=float)):
            return False
        rows = ends[is_last, 0]
        row_sums = np.bincount(ends[:, 0], values)[rows]
        has_several_terms = np.bincount(ends[:, 0])[rows] > 2
        is_exact = np.allclose(2 * totals, row_sums)
    return bool(is_exact and np.count_nonzero(has_several_terms) >= _LEAST_SUMS)
