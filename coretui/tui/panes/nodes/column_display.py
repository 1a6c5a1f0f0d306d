"""How the measures and attributes look in the Nodes table: headers, cells and meanings.

The table has two forms. The paper's form uses the names and values of the paper. The plain form
uses everyday titles, and shows a measure that the paper defines as 1/count as the count itself.
Such a column is called *inverted* here, because its order on screen is that of its values reversed.
"""

import numpy as np
from rich.cells import cell_len

from coretui.analysis.columns import NODE, Column
from coretui.report.columns import column_meaning, describe_noise
from coretui.report.plain_columns import (
    plain_meaning,
    plain_titles,
    plain_value,
    short_value,
)
from coretui.report.text import fit, sort_mark
from coretui.report.two_mode import WITHIN_ONE_SIDE, is_two_mode
from coretui.runtime.kernel import Array
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.grid import GridColumn

# Longer headers and values are cut, to leave room for other columns.
_WIDEST_TEXT = 24
# A column's width is judged by about this many of its values, and by its extremes.
_VALUES_MEASURED = 200
_NOT_YET_COMPUTED = "…"


class ColumnDisplay:
    """Turns the columns of the analysis into those of the grid, in the form that is chosen."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._known_widths: dict[tuple[str, bool], tuple[Array, int]] = {}
        """The values last measured and their width, by the column's name and the table's form."""

    def grid_column(self, column: Column, nodes: Array) -> GridColumn:
        """Return the grid column that shows a column's values for these nodes, one to a row."""
        header, subheader = self.headers(column)
        is_text = column.kind == "text"
        values = column.peek(self._workspace.analysis)
        if values is None:
            return GridColumn(
                header,
                len(_NOT_YET_COMPUTED),
                lambda row: self._draft_text(column, nodes[row]),
                left=is_text,
                subheader=subheader,
            )
        return GridColumn(
            header,
            self._width(column, values),
            lambda row: self._value_text(column, values[nodes[row]].item()),
            left=is_text,
            shrinks=is_text,
            subheader=subheader,
        )

    def headers(self, column: Column) -> tuple[str, str]:
        """Return both lines of a column's header. "~" marks sampling, and an arrow the sorting."""
        workspace = self._workspace
        header, subheader = (column.name, "") if workspace.as_in_paper else plain_titles(column)
        header = fit(header, _WIDEST_TEXT, workspace.ascii_only)
        if self._is_sampled(column):
            header = f"~{header}"
        if column.name == workspace.view.by:
            ascends_on_screen = workspace.view.ascending != self._is_inverted(column)
            header += sort_mark(ascends_on_screen, workspace.ascii_only)
        return header, subheader

    def title(self, column: Column) -> str:
        """Return what the column is called in the present form, without any marks."""
        return column.name if self._workspace.as_in_paper else plain_titles(column)[0]

    def meaning(self, column: Column) -> str:
        """Return the sentence that explains the column's values as they are shown."""
        if self._is_inverted(column):
            meaning = plain_meaning(column)
        else:
            meaning = column_meaning(column, self._workspace.analysis.noise)
        if column.is_sampled and is_two_mode(self._workspace.graph):
            return f"It is {WITHIN_ONE_SIDE}. {meaning}"
        return f"Sampled; r for exact. {meaning}" if self._is_sampled(column) else meaning

    def starts_ascending(self, column: Column) -> bool:
        """Return whether a first sort ascends. It puts A, or the highest number shown, on top."""
        return column is NODE or column.kind == "text" or self._is_inverted(column)

    def _is_inverted(self, column: Column) -> bool:
        return column.is_reciprocal and not self._workspace.as_in_paper

    def _is_sampled(self, column: Column) -> bool:
        return column.is_sampled and self._workspace.is_sampled

    def _value_text(self, column: Column, value: float) -> str:
        if self._workspace.as_in_paper:
            return short_value(column, value)
        return plain_value(column, value)

    def _draft_text(self, column: Column, node: int) -> str:
        """Return a cell of a column that is being computed. Some give out values as they go."""
        draft = self._workspace.analysis.drafts.get(column.name)
        if draft is None:
            return _NOT_YET_COMPUTED
        return self._value_text(column, draft[node].item()) or _NOT_YET_COMPUTED

    def _width(self, column: Column, values: Array) -> int:
        """Return the room that the values need. It is kept, as a scan at every key would lag."""
        key = (column.name, self._workspace.as_in_paper)
        if key in self._known_widths:
            measured_values, width = self._known_widths[key]
            if measured_values is values:
                return width
        width = self._measure_width(column, values)
        self._known_widths[key] = (values, width)
        return width

    def _measure_width(self, column: Column, values: Array) -> int:
        width = len("none")  # The word for an infinite value.
        finite = values[np.isfinite(values)]
        if len(finite):
            stride = 1 + len(finite) // _VALUES_MEASURED
            for value in [*finite[::stride], finite.min(), finite.max()]:
                width = max(width, cell_len(self._value_text(column, value.item())))
        return min(_WIDEST_TEXT, width)


def columns_to_offer(workspace: Workspace) -> list[Column]:
    """Return every column but the node's name for a menu, starting with those in the table."""
    shown_names = [column.name for column in workspace.columns]
    names = dict.fromkeys([*shown_names, *workspace.all_columns])
    return [workspace.all_columns[name] for name in names if name != NODE.name]


def menu_meaning(workspace: Workspace, column: Column) -> str:
    """Return the sentence that explains a column in a menu, with the present noise filled in."""
    return plain_meaning(column).replace("{noise}", describe_noise(workspace.analysis.noise))
