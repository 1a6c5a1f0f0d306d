"""The Node pane's five lists, each of the nodes that are tied to the visited one in some way.

| List | Its nodes |
|---|---|
| REMOVAL | The neighbours, with what cutting the edge to each would do. |
| INSERTION | Possible partners, with what a new edge to each would do. |
| CASCADE | Those that drop when the node's corona falls, or else in its edges' largest cascade. |
| KNOCKOUT | The node itself, and those that would drop if it were removed. |
| ANCHOR | The node itself, and those that would rise if it were anchored. |

A corona is a connected set of vulnerable nodes of one shell, which all drop together.
"""

from functools import partial

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from coretui.analysis.node import Effects, Neighbourhood
from coretui.measures.ego import EdgeEffects
from coretui.report.neighbourhood import effect_words, trials_title
from coretui.report.two_mode import is_two_mode
from coretui.runtime.kernel import Array
from coretui.tui.look import DIM
from coretui.tui.panes.base import Pane, list_title, node_under_cursor, number_column
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.grid import Grid, GridColumn

_ALL_LISTS = range(5)
REMOVAL, INSERTION, CASCADE, KNOCKOUT, ANCHOR = _ALL_LISTS
EDGE_LISTS = (REMOVAL, INSERTION)
"""The lists whose rows are edges of the node. The rows of the others are nodes."""
EFFECT_LISTS = (KNOCKOUT, ANCHOR)
"""The lists that show what an edit of the node itself would do."""

_NO_NODES = np.empty(0, np.int32)
# The widths of the cells that `effect_words` gives, and of a chance with four decimals.
_EFFECT_WIDTH = 15
_TRIALS_WIDTH = 6
# In a lower window, two rows of lists would have too few lines each.
_LINES_FOR_ALL_LISTS = 36


class NodeLists(Vertical):
    """Shows only the active list or, in a large window, the edges above the three lists of nodes.

    Five lists side by side would have to cut their names and columns.
    """

    def __init__(self, pane: Pane) -> None:
        super().__init__()
        self._pane = pane
        self.grids = [Grid() for _ in _ALL_LISTS]
        self._listed_nodes: list[Array] = [_NO_NODES for _ in _ALL_LISTS]
        self._neighbourhood: Neighbourhood | None = None
        self._boxes = [
            Vertical(Canvas(partial(self._draw_titles, index)), self.grids[index])
            for index in _ALL_LISTS
        ]
        self._boxes[CASCADE].styles.width = "1.3fr"  # It has a column more than its neighbours.
        self._edge_row = Horizontal(*self._boxes[:CASCADE])
        self._node_row = Horizontal(*self._boxes[CASCADE:])

    def compose(self) -> ComposeResult:
        yield self._edge_row
        yield self._node_row

    @property
    def _shows_all(self) -> bool:
        return self._pane.is_wide and self.app.size.height >= _LINES_FOR_ALL_LISTS

    def lay_out(self) -> None:
        active = self._pane.active
        self._edge_row.display = self._shows_all or active in EDGE_LISTS
        self._node_row.display = self._shows_all or active not in EDGE_LISTS
        for index, box in enumerate(self._boxes):
            box.display = self._shows_all or index == active

    def current_nodes(self) -> list[int]:
        """Return the node under the active list's cursor, if there is one."""
        return node_under_cursor(self._pane.grid, self._listed_nodes[self._pane.active])

    def show(self, neighbourhood: Neighbourhood | None, effects: Effects | None) -> None:
        """Fill all lists. Those whose answer is still missing show a placeholder."""
        self._neighbourhood = neighbourhood
        self._show_removal(neighbourhood.standing.removal if neighbourhood else None)
        self._show_insertion(neighbourhood.insertion if neighbourhood else None)
        self._show_cascade()
        self._show_effect(KNOCKOUT, effects["knockout"] if effects else None, "removed", "drops")
        self._show_effect(ANCHOR, effects["anchor_gain"] if effects else None, "anchored", "rises")

    def show_nothing(self) -> None:
        """Empty all lists, for a node that is not in the graph shown."""
        self._neighbourhood = None
        for index in _ALL_LISTS:
            self._fill(index, _NO_NODES, [], "")

    def _show_removal(self, ties: EdgeEffects | None) -> None:
        if ties is None:
            self._fill(REMOVAL, _NO_NODES, [], self._pane.placeholder())
            return
        columns = [
            self._pane.name_column("neighbour", ties.others),
            _effect_column("if removed", ties, "drop"),
            number_column("in all", ties.cascade),
            self._core_column(ties.others),
        ]
        self._fill(REMOVAL, ties.others, columns, "It has no neighbours.")

    def _show_insertion(self, ties: EdgeEffects | None) -> None:
        if ties is None:
            self._fill(INSERTION, _NO_NODES, [], self._pane.placeholder())
            return
        columns = [
            self._pane.name_column("partner", ties.others),
            _effect_column("if inserted", ties, "rise"),
            number_column("in all", ties.cascade),
            _trials_column(ties),
            self._core_column(ties.others),
        ]
        self._fill(INSERTION, ties.others, columns, "No edge tried raises anyone.")

    def _show_cascade(self) -> None:
        if self._neighbourhood:
            nodes = self._neighbourhood.cascade
            corona_size = self._neighbourhood.corona_size
            empty = "No edge of this node drops anyone."
        else:
            nodes = _NO_NODES
            corona_size = 0
            empty = self._pane.placeholder()

        def part(row: int) -> str:
            return "corona" if row < corona_size else "falls with it"

        columns = [
            self._pane.name_column("node", nodes),
            self._core_column(nodes),
            GridColumn("part", len("falls with it"), part, left=True),
        ]
        self._fill(CASCADE, nodes, columns, empty)

    def _show_effect(self, index: int, moved: Array | None, done: str, verb: str) -> None:
        """List the node itself, where a key can edit it, and then those that this would move."""
        if moved is None or self._neighbourhood is None:
            self._fill(index, _NO_NODES, [], self._pane.placeholder())
            return
        nodes = np.concatenate(([self._neighbourhood.standing.node], moved))
        columns = [
            self._pane.name_column("node", nodes),
            self._core_column(nodes),
            GridColumn("", len(done), lambda row: verb if row else done, left=True),
        ]
        self._fill(index, nodes, columns, "")

    def _fill(self, index: int, nodes: Array, columns: list[GridColumn], empty: str) -> None:
        self._listed_nodes[index] = nodes
        self.grids[index].show(columns, len(nodes), empty=empty)

    def _core_column(self, nodes: Array) -> GridColumn:
        if self._neighbourhood is None:
            return number_column("its core", _NO_NODES)
        return number_column("its core", self._neighbourhood.standing.core[nodes])

    def _draw_titles(self, index: int, width: int, height: int) -> list[Text]:
        """Draw a list's title or, where it stands alone, all five as tabs; and what it lists."""
        meaning = Text(f" {self.names_and_meanings()[index][1]}", DIM)
        if self._shows_all:
            return [self._title(index, has_count=True), meaning]
        tabs = Text.assemble(*(self._title(each, has_count=True) for each in _ALL_LISTS))
        if tabs.cell_len > width:
            tabs = Text.assemble(*(self._title(each, each == index) for each in _ALL_LISTS))
        return [tabs, meaning]

    def _title(self, index: int, has_count: bool) -> Text:
        title, _ = self.names_and_meanings()[index]
        row_count = len(self._listed_nodes[index])
        if has_count and row_count and index in EFFECT_LISTS:
            title += f" ({row_count - 1:,})"  # The first row is the node itself.
        elif has_count and index not in EFFECT_LISTS:
            title += f" ({row_count:,})"
        return list_title(title, index == self._pane.active)

    def names_and_meanings(self) -> list[tuple[str, str]]:
        """Return each list's name, and a line that says what it holds."""
        tried = "a sample of" if self._pane.workspace.is_sampled else "the"
        new_edges = ("New edges", f"Of {tried} edges that it could gain, those that raise someone")
        if is_two_mode(self._pane.graph):
            new_edges = (
                "Same-side ties",
                "Ties within one side, which a two-mode graph cannot have",
            )
        cascade = ("Cascade", "Who drops if its worst edge is lost")
        if self._neighbourhood and self._neighbourhood.is_own_corona:
            cascade = ("Cascade", "Who drops together with it")
        return [
            ("Edges", "Who would drop if one of its edges were lost"),
            new_edges,
            cascade,
            ("If removed", "Who would drop without it"),
            ("If anchored", "Who would rise if it never left"),
        ]


def _effect_column(header: str, ties: EdgeEffects, verb: str) -> GridColumn:
    """Return the column that says which ends of each edge would drop or rise."""
    return GridColumn(header, _EFFECT_WIDTH, lambda row: effect_words(ties, row, verb), left=True)


def _trials_column(ties: EdgeEffects) -> GridColumn:
    """Return the column of how often each pair was tried: a count, or a chance such as 0.25."""

    def without_trailing_zeros(row: int) -> str:
        return f"{ties.trials[row]:.4f}".rstrip("0").rstrip(".")

    return GridColumn(trials_title(ties), _TRIALS_WIDTH, without_trailing_zeros)
