"""Draws a node's removal dependencies as a fan: its sources, the node, and its dependants.

    a (3) ─<>─┐             ┌─<>▶ a (3)
    b (4) ────┼──▶ node ────┼───▶ d (2)
    c (3) ────┘             └───▶ e (3)

The *sources*, on the left, are the neighbours that the node depends on. The *dependants*, on the
right, are those that depend on it. On each side, a *wire* leads from each name to an upright trunk.
"""

from typing import NamedTuple

from rich.cells import cell_len
from rich.text import Text

from coretui.analysis.node import Standing
from coretui.report.text import fit
from coretui.runtime.kernel import Array

MUTUAL = "<>"
"""Marks a neighbour that is both a source and a dependant."""
# The limits of a name's room, in cells: for the node, and for a neighbour with its core number.
_SHORTEST_NAME = 4
_LONGEST_NAME = 24
_SHORTEST_LABEL = 6
_LONGEST_LABEL = 34
# The cells that wires, arrows and their spaces take across the drawing.
_WIRING_WIDTH = 18
_ARROW_IN = "──▶ "
_LINE_OUT = " ──"


class _Entry(NamedTuple):
    """One row of a side: a neighbour, or the count of those that have no room."""

    label: str
    is_mutual: bool

    @property
    def wire(self) -> str:
        return f"─{MUTUAL}" if self.is_mutual else "───"


class _Joints(NamedTuple):
    """The characters at which one side's wires meet its trunk."""

    top: str
    between: str
    bottom: str


_LEFT_JOINTS = _Joints("┐", "┤", "┘")
_RIGHT_JOINTS = _Joints("┌", "├", "└")


def draw_fan(standing: Standing, width: int, height: int, ascii_only: bool) -> list[Text]:
    """Return at most `height` lines: a heading, and a row for each neighbour that has room."""
    ties = standing.removal
    sources = ties.others[ties.moves_node]
    dependants = ties.others[ties.moves_other]
    is_source_mutual = ties.moves_other[ties.moves_node]
    is_dependant_mutual = ties.moves_node[ties.moves_other]

    name_width = max(_SHORTEST_NAME, min(_LONGEST_NAME, width // 4))
    name = fit(standing.graph.names[standing.node], name_width, ascii_only)
    middle_width = cell_len(name) + _WIRING_WIDTH
    label_width = max(_SHORTEST_LABEL, min(_LONGEST_LABEL, (width - middle_width) // 2))
    rows = max(1, min(height - 1, max(len(sources), len(dependants))))
    left = _entries(standing, sources, is_source_mutual, rows, label_width, ascii_only)
    right = _entries(standing, dependants, is_dependant_mutual, rows, label_width, ascii_only)

    left_title, right_title = _titles(len(sources), len(dependants))
    indent = max([len(left_title), *(cell_len(entry.label) for entry in left)])
    legend = (f"   {MUTUAL} mutual" if is_source_mutual.any() else "", "dim")
    heading = Text.assemble(
        (left_title.rjust(indent), "cyan"), " " * middle_width, (right_title, "cyan"), legend
    )
    if heading.cell_len > width:
        heading = Text.assemble((f"{left_title}; {right_title}", "cyan"), legend)
    centre = (rows - 1) // 2
    return [heading, *(_draw_row(row - centre, left, name, right, indent) for row in range(rows))]


def _titles(source_count: int, dependant_count: int) -> tuple[str, str]:
    """Return the headings of the left and the right side."""
    left = f"depends on {source_count:,}" if source_count else "depends on nobody"
    if dependant_count == 0:
        return left, "nobody depends on it"
    verb = "depends" if dependant_count == 1 else "depend"
    return left, f"{dependant_count:,} {verb} on it"


def _entries(
    standing: Standing, nodes: Array, is_mutual: Array, rows: int, width: int, ascii_only: bool
) -> list[_Entry]:
    """Return one side's rows. If the nodes are too many, the last row counts the rest."""
    named = len(nodes) if len(nodes) <= rows else rows - 1
    entries = []
    for index, node in enumerate(nodes[:named].tolist()):
        core = f" ({standing.core[node]})"
        name = fit(standing.graph.names[node], max(2, width - len(core)), ascii_only)
        entries.append(_Entry(name + core, bool(is_mutual[index])))
    if named < len(nodes):
        entries.append(_Entry(f"{len(nodes) - named:,} more", is_mutual=False))
    return entries


def _draw_row(offset: int, left: list[_Entry], name: str, right: list[_Entry], indent: int) -> Text:
    """Return the row that lies `offset` below the node's own."""
    line = Text()
    source = _branch(left, offset, _LEFT_JOINTS)
    if source is None:
        line.append(" " * (indent + len(" ────┤")))
    else:
        entry, joint = source
        padding = " " * (indent - cell_len(entry.label))
        line.append(f"{padding}{entry.label} {entry.wire}─{joint}")
    if offset == 0:
        line.append(_ARROW_IN if left else " " * len(_ARROW_IN))
        line.append(name, "bold")
        line.append(_LINE_OUT if right else "")
    else:
        line.append(" " * (len(_ARROW_IN) + cell_len(name) + len(_LINE_OUT)))
    dependant = _branch(right, offset, _RIGHT_JOINTS)
    if dependant is not None:
        entry, joint = dependant
        line.append(f"{joint}{entry.wire}▶ {entry.label}")
    line.rstrip()
    return line


def _branch(entries: list[_Entry], offset: int, joints: _Joints) -> tuple[_Entry, str] | None:
    """Return a side's entry `offset` rows below the node's, and its joint, if it has one there.

    The entries are centred on the node's row, where the trunk has a further arm to the node.
    """
    index = (len(entries) - 1) // 2 + offset
    if not 0 <= index < len(entries):
        return None
    if len(entries) == 1:
        joint = "─"
    elif index == 0:
        joint = "┬" if offset == 0 else joints.top
    elif index == len(entries) - 1:
        joint = joints.bottom
    else:
        joint = "┼" if offset == 0 else joints.between
    return entries[index], joint
