"""Chooses what the map shows: the view that it opens on, and the pieces that its menu lists."""

from coretui.analysis.core_map import CoreMap
from coretui.measures.core_tree import WHOLE_GRAPH
from coretui.report.core_map import name_members, piece_title
from coretui.report.skyline import peak_of
from coretui.runtime.errors import count
from coretui.tui.widgets.dialogs import Choice, Picker

# A block's width goes with the cube root of its nodes. So with this share of the nodes, a tower's
# top is within a cell or so of its foot's width on either side.
_SHARE_IN_A_FLAT_TOP = 0.9


def has_flat_skyline(core_map: CoreMap) -> bool:
    """Return whether the skyline is one rectangle: a single tower, about as wide at its top."""
    if len(core_map.peaks) != 1 or not core_map.nodes_with_edges:
        return False
    top = peak_of(core_map.tree, int(core_map.peaks[0]))
    return bool(core_map.tree.nodes[top] >= _SHARE_IN_A_FLAT_TOP * core_map.nodes_with_edges)


def piece_picker(core_map: CoreMap, ascii_only: bool) -> Picker[int]:
    """Return a list of the whole graph and the towers' tops, which answers with a piece."""
    tree = core_map.tree
    choices = [Choice(piece_title(WHOLE_GRAPH), "", WHOLE_GRAPH)]
    for foot in core_map.peaks.tolist():
        top = peak_of(tree, foot)
        label = f"{piece_title(top)}: {tree.k[top]}-core of {count(int(tree.nodes[top]), 'node')}"
        choices.append(Choice(label, name_members(core_map, top, ascii_only), top))
    return Picker("Go to a peak", choices)
