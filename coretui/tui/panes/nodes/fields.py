"""The Nodes table's columns as they look on screen."""

from functools import partial

import numpy as np
from rich.cells import cell_len

from coretui.analysis.columns import NODE, Column
from coretui.report.columns import column_meaning
from coretui.report.plain_columns import (
    is_reciprocal,
    plain_meaning,
    plain_titles,
    plain_value,
    short_value,
)
from coretui.report.text import fit, sort_mark
from coretui.runtime.kernel import Array
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.grid import Field

_WIDEST_TEXT = 24


class Fields:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._widths: dict[tuple[str, bool], tuple[Array, int]] = {}

    def field(self, column: Column, nodes: Array) -> Field:
        workspace, (header, symbol) = self._workspace, self.titles(column)
        values, spell = column.peek(workspace.analysis), partial(self._spell, column)

        def so_far(row: int) -> str:
            draft = workspace.analysis.drafts.get(column.name)
            return "…" if draft is None else spell(draft[nodes[row]].item()) or "…"

        is_text = column.kind == "text"
        if values is None:
            return Field(header, 1, so_far, left=is_text, symbol=symbol)
        width = self._width(column, values)
        return Field(
            header,
            width,
            lambda row: spell(values[nodes[row]].item()),
            is_text,
            is_text,
            symbol=symbol,
        )

    def titles(self, column: Column) -> tuple[str, str]:
        workspace = self._workspace
        title, symbol = (column.name, "") if workspace.as_in_paper else plain_titles(column)
        title = "~" * self._is_sampled(column) + fit(title, _WIDEST_TEXT, workspace.ascii_only)
        if column.name == workspace.view.by:
            title += sort_mark(
                workspace.view.ascending != self.is_inverted(column), workspace.ascii_only
            )
        return title, symbol

    def meaning(self, column: Column) -> str:
        meaning = column_meaning(column, self._workspace.analysis.noise)
        meaning = plain_meaning(column) if self.is_inverted(column) else meaning
        return f"Sampled; r for exact. {meaning}" if self._is_sampled(column) else meaning

    def is_inverted(self, column: Column) -> bool:
        return is_reciprocal(column) and not self._workspace.as_in_paper

    def starts_ascending(self, column: Column) -> bool:
        """Words from A, and numbers from the highest that shows."""
        return column is NODE or column.kind == "text" or self.is_inverted(column)

    def _is_sampled(self, column: Column) -> bool:
        return column.stage == "insertion" and self._workspace.is_sampled

    def _spell(self, column: Column, value: float) -> str:
        return (short_value if self._workspace.as_in_paper else plain_value)(column, value)

    def _width(self, column: Column, values: Array) -> int:
        """Room for any value. Measuring a million takes too long to do at every key."""
        key = column.name, self._workspace.as_in_paper
        if self._widths.get(key, (None,))[0] is not values:
            known = values[np.isfinite(values)]
            tried = (
                [*known[:: 1 + len(known) // 200], known.min(), known.max()] if len(known) else []
            )
            widest = max((cell_len(self._spell(column, each.item())) for each in tried), default=0)
            self._widths[key] = values, min(_WIDEST_TEXT, max(len("none"), widest))
        return self._widths[key][1]
