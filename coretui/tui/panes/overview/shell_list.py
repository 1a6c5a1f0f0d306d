"""The columns of the Overview pane's list of shells. A shell is the nodes of one core number."""

from coretui.analysis.overview import Shells
from coretui.tui.panes.base import number_column
from coretui.tui.widgets.grid import MARGIN_CELLS, GridColumn, cells_taken

# A shorter bar could not show what share of a shell is vulnerable.
_NARROWEST_BARS = 4


def shell_columns(shells: Shells, grid_width: int) -> list[GridColumn]:
    """Return columns for each shell's core number, size and vulnerable share, and for its bar."""

    def vulnerable_share(row: int) -> str:
        if shells.core[row] == 0:  # A node without edges cannot drop.
            return ""
        return f"{shells.vulnerable[row] / shells.nodes[row]:.0%}"

    numbers = [
        number_column("core", shells.core),
        number_column("nodes", shells.nodes),
        GridColumn("vuln.", len("100%"), vulnerable_share),
    ]
    room_left = grid_width - MARGIN_CELLS - cells_taken(numbers) - 1
    return [*numbers, _bar_column(shells, max(_NARROWEST_BARS, room_left))]


def _bar_column(shells: Shells, width: int) -> GridColumn:
    """Return a column of bars as long as the shells are large, solid for the vulnerable nodes."""
    cells_per_node = width / shells.nodes.max()

    def bar(row: int) -> str:
        if shells.core[row] == 0:
            return "no edges"
        length = max(1, round(shells.nodes[row] * cells_per_node))
        solid_length = round(length * shells.vulnerable[row] / shells.nodes[row])
        return "█" * solid_length + "░" * (length - solid_length)

    return GridColumn("", width, bar, left=True, is_picture=True)
