"""How the measures and attributes look in the Nodes table: headers, cells and meanings."""

import numpy as np
from rich.cells import cell_len

from coretui.analysis.columns import NODE, Column
from coretui.report.columns import column_meaning, short_value
from coretui.report.text import fit, sort_mark
from coretui.report.two_mode import WITHIN_ONE_SIDE, is_two_mode
from coretui.runtime.kernel import Array
from coretui.tui.panes.nodes.order import shown_order
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.dialogs import Choice
from coretui.tui.widgets.grid import GridColumn

# Longer headers and values are cut, to leave room for other columns.
_WIDEST_TEXT = 24
# A column's width is judged by about this many of its values, and by its extremes.
_VALUES_MEASURED = 200
_NOT_YET_COMPUTED = "…"


class ColumnDisplay:
    """Turns the columns of the analysis into those of the grid."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._known_widths: dict[str, tuple[Array, int]] = {}
        """The values last measured and their width, by the column's name."""

    def grid_column(self, column: Column, nodes: Array) -> GridColumn:
        """Return the grid column that shows a column's values for these nodes, one to a row."""
        header = self.header(column)
        is_text = column.kind == "text"
        values = column.peek(self._workspace.analysis)
        if values is None:
            return GridColumn(
                header,
                len(_NOT_YET_COMPUTED),
                lambda row: self._draft_text(column, nodes[row]),
                left=is_text,
            )
        return GridColumn(
            header,
            self._width(column, values),
            lambda row: short_value(column, values[nodes[row]].item()),
            left=is_text,
            shrinks=is_text,
        )

    def header(self, column: Column) -> str:
        """Return a column's name, with "~" if it is sampled and an arrow if it sorts the rows."""
        workspace = self._workspace
        header = fit(column.name, _WIDEST_TEXT, workspace.ascii_only)
        if self._is_sampled(column):
            header = f"~{header}"
        order = shown_order(workspace)
        if column.name == order.by:
            header += sort_mark(order.ascending, workspace.ascii_only)
        return header

    def meaning(self, column: Column) -> str:
        """Return the sentence that explains the column's values."""
        meaning = column_meaning(column, self._workspace.analysis.noise)
        if column.is_sampled and is_two_mode(self._workspace.graph):
            return f"It is {WITHIN_ONE_SIDE}. {meaning}"
        return f"Sampled. {meaning}" if self._is_sampled(column) else meaning

    def _is_sampled(self, column: Column) -> bool:
        return column.is_sampled and self._workspace.is_sampled

    def _draft_text(self, column: Column, node: int) -> str:
        """Return a cell of a column that is being computed. Some give out values as they go."""
        draft = self._workspace.analysis.drafts.get(column.name)
        if draft is None:
            return _NOT_YET_COMPUTED
        return short_value(column, draft[node].item()) or _NOT_YET_COMPUTED

    def _width(self, column: Column, values: Array) -> int:
        """Return the room that the values need. It is kept, as a scan at every key would lag."""
        if column.name in self._known_widths:
            measured_values, width = self._known_widths[column.name]
            if measured_values is values:
                return width
        width = self._measure_width(column, values)
        self._known_widths[column.name] = (values, width)
        return width

    def _measure_width(self, column: Column, values: Array) -> int:
        width = len("-inf")
        finite = values[np.isfinite(values)]
        if len(finite):
            stride = 1 + len(finite) // _VALUES_MEASURED
            for value in [*finite[::stride], finite.min(), finite.max()]:
                width = max(width, cell_len(short_value(column, value.item())))
        return min(_WIDEST_TEXT, width)


def column_choices(workspace: Workspace) -> list[Choice[str]]:
    """Return every column but the node's name for a menu, starting with those in the table."""
    shown_names = [column.name for column in workspace.columns]
    choices = []
    for name in dict.fromkeys([*shown_names, *workspace.all_columns]):
        if name != NODE.name:
            meaning = column_meaning(workspace.all_columns[name], workspace.analysis.noise)
            choices.append(Choice(name, meaning, name))
    return choices
