"""The Node pane's five lists, each of the nodes that are tied to the visited one in some way.

| List | Its nodes |
|---|---|
| REMOVAL | The neighbours, with what cutting the edge to each would do. |
| INSERTION | Possible partners, with what a new edge to each would do. |
| CASCADE | Those that drop when the node's corona falls, or else in its edges' largest cascade. |
| KNOCKOUT | Those that would drop if the node were removed. |
| ANCHOR | Those that would rise if the node were anchored. |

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
from coretui.tui.panes.base import Pane, list_title, node_under_cursor, number_column
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.grid import Grid, GridColumn

_ALL_LISTS = range(5)
REMOVAL, INSERTION, CASCADE, KNOCKOUT, ANCHOR = _ALL_LISTS
EFFECT_LISTS = (KNOCKOUT, ANCHOR)
"""The lists that show what an edit of the node itself would do."""

_NO_NODES = np.empty(0, np.int32)
# The widths of the cells that `effect_words` gives, and of a chance with four decimals.
_EFFECT_WIDTH = 15
_TRIALS_WIDTH = 6


class NodeLists(Horizontal):
    """Shows all five lists side by side on a wide terminal, and else only the active one."""

    def __init__(self, pane: Pane) -> None:
        super().__init__()
        self._pane = pane
        self.grids = [Grid() for _ in _ALL_LISTS]
        self._listed_nodes: list[Array] = [_NO_NODES for _ in _ALL_LISTS]
        self._neighbourhood: Neighbourhood | None = None
        self._boxes = [
            Vertical(
                Canvas(partial(self._draw_titles, index)),
                self.grids[index],
                classes="short" if index in EFFECT_LISTS else "",
            )
            for index in _ALL_LISTS
        ]

    def compose(self) -> ComposeResult:
        yield from self._boxes

    def lay_out(self) -> None:
        for index, box in enumerate(self._boxes):
            box.display = self._pane.is_wide or index == self._pane.active

    def current_nodes(self) -> list[int]:
        """Return the node under the active list's cursor, if there is one."""
        return node_under_cursor(self._pane.grid, self._listed_nodes[self._pane.active])

    def show(self, neighbourhood: Neighbourhood | None, effects: Effects | None) -> None:
        """Fill all lists. Those whose answer is still missing show a placeholder."""
        self._neighbourhood = neighbourhood
        self._show_removal(neighbourhood.standing.removal if neighbourhood else None)
        self._show_insertion(neighbourhood.insertion if neighbourhood else None)
        self._show_cascade()
        self._show_effect(KNOCKOUT, effects["knockout"] if effects else None, "drop")
        self._show_effect(ANCHOR, effects["anchor_gain"] if effects else None, "rise")

    def _show_removal(self, ties: EdgeEffects | None) -> None:
        if ties is None:
            self._fill(REMOVAL, _NO_NODES, [], self._pane.placeholder())
            return
        columns = [
            self._pane.name_column("neighbour", ties.others),
            _effect_column("if cut, then", ties, "drop"),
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
            _effect_column("if joined, then", ties, "rise"),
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

    def _show_effect(self, index: int, moved: Array | None, verb: str) -> None:
        """List the nodes that would drop or rise, as `verb` says, or None if not yet known."""
        empty = self._pane.placeholder() if moved is None else f"Nobody would {verb}."
        if moved is None or self._neighbourhood is None:
            moved = _NO_NODES
        columns = [self._pane.name_column(f"would {verb}", moved), self._core_column(moved)]
        self._fill(index, moved, columns, empty)

    def _fill(self, index: int, nodes: Array, columns: list[GridColumn], empty: str) -> None:
        self._listed_nodes[index] = nodes
        self.grids[index].show(columns, len(nodes), empty=empty)

    def _core_column(self, nodes: Array) -> GridColumn:
        if self._neighbourhood is None:
            return number_column("its core", _NO_NODES)
        return number_column("its core", self._neighbourhood.standing.core[nodes])

    def _draw_titles(self, index: int, width: int, height: int) -> list[Text]:
        """Draw the line above a list: its own title or, where it stands alone, all five as tabs."""
        titles = [
            list_title(f"{name} ({len(self._listed_nodes[place]):,})", place == self._pane.active)
            for place, name in enumerate(self._list_names())
        ]
        if self._pane.is_wide:
            return [titles[index]]
        return [Text.assemble(*titles)]

    def _list_names(self) -> list[str]:
        is_own_corona = self._neighbourhood is None or self._neighbourhood.is_own_corona
        new_edges = "Sampled edges" if self._pane.workspace.is_sampled else "New edges"
        if is_two_mode(self._pane.graph):
            new_edges = "Same-side ties"
        return [
            "Edges",
            new_edges,
            "Corona" if is_own_corona else "Cascade",
            "Knockout",
            "Anchor",
        ]


def _effect_column(header: str, ties: EdgeEffects, verb: str) -> GridColumn:
    """Return the column that says which ends of each edge would drop or rise."""
    return GridColumn(header, _EFFECT_WIDTH, lambda row: effect_words(ties, row, verb), left=True)


def _trials_column(ties: EdgeEffects) -> GridColumn:
    """Return the column of how often each pair was tried: a count, or a chance such as 0.25."""

    def without_trailing_zeros(row: int) -> str:
        return f"{ties.trials[row]:.4f}".rstrip("0").rstrip(".")

    return GridColumn(trials_title(ties), _TRIALS_WIDTH, without_trailing_zeros)
